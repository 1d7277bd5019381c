"""Times SciPy for the matching benchmark, which starts this script and talks to it by pipe.

Input: a line "LEFT RIGHT EDGES", the edges as little-endian u32 pairs, then one line per request.
Output: "ready", then for each request two lines: "BUILD_SECONDS" and "MATCH_SECONDS SIZE".
"""

import sys
from time import perf_counter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

requests = sys.stdin.buffer
left, right, count = map(int, requests.readline().split())
edges = np.frombuffer(requests.read(8 * count), dtype="<u4").reshape(count, 2)
rows, columns = (edges[:, end].astype(np.int32) for end in (0, 1))
present = np.ones(count, dtype=bool)
print("ready", flush=True)

for _ in requests:
    start = perf_counter()
    graph = csr_array((present, (rows, columns)), shape=(left, right))
    print(perf_counter() - start, flush=True)
    start = perf_counter()
    partners = maximum_bipartite_matching(graph, perm_type="column")
    print(perf_counter() - start, np.count_nonzero(partners >= 0), flush=True)
    del graph, partners  # Freed here, off the clock.
