//! Counts the 21-mers in reads of a genome, packed at two bits a base.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

const K: usize = 21;

/// Reads of 150 bases, with one base in 200 drawn anew.
pub(crate) fn input(_: &Text) -> Vec<Vec<u8>> {
    let mut random = Random::new(12);
    let genome = Vec::from_iter((0..120_000).map(|_| *random.pick(b"ACGT")));
    let read = |_| {
        let start = random.below(genome.len() - 150);
        let call = |&base| if random.below(200) == 0 { *random.pick(b"ACGT") } else { base };
        genome[start..start + 150].iter().map(call).collect()
    };
    (0..4000).map(read).collect()
}

#[inline(never)]
pub(crate) fn run(reads: &[Vec<u8>]) -> u64 {
    let mut counts: HashMap<u64, u32> = HashMap::new();
    for read in reads {
        let mut kmer = 0;
        for (i, &base) in read.iter().enumerate() {
            // These two bits tell the four letters apart.
            kmer = (kmer << 2 | u64::from(base >> 1 & 3)) & ((1 << (2 * K)) - 1);
            if i + 1 >= K {
                *counts.entry(kmer).or_insert(0) += 1;
            }
        }
    }
    counts.values().map(|&count| u64::from(count * count)).sum()
}
