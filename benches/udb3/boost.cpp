// The udb3 workload on boost::unordered_flat_map. It takes the arguments and the requests of
// contestant.rs, and replies alike.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

struct Mix {
    using is_avalanching = void;  // Otherwise Boost would mix the hash again.
    size_t operator()(uint32_t key) const { return mix(key); }
};

static uint64_t peak_bytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {}
    uint64_t kilobytes = 0;
    status >> kilobytes;
    return 1024 * kilobytes;
}

using Map = boost::unordered_flat_map<uint32_t, uint32_t, Mix>;
using Keys = std::vector<uint32_t>;

// SLICE in main.rs.
static const size_t SLICE = 250000;

[[gnu::noinline]] static uint64_t count(Map &map, const Keys &keys) {
    uint64_t checksum = 0;
    for (const uint32_t key : keys) checksum += ++map[key];
    return checksum;
}

[[gnu::noinline]] static uint64_t toggle(Map &map, const Keys &keys, uint32_t index) {
    uint64_t checksum = 0;
    for (const uint32_t key : keys) {
        if (auto [entry, inserted] = map.try_emplace(key, index++); inserted) {
            ++checksum;
        } else {
            map.erase(entry);
        }
    }
    return checksum;
}

int main(int argc, char **argv) {
    const bool counting = std::string(argv[argc - 1]) == "1";
    // Written to now, so that it does not count as the table's memory.
    Keys keys(SLICE, 1);
    const uint64_t baseline = peak_bytes();
    Map map;
    uint64_t state = 1, checksum = 0;
    for (uint32_t done = 0, until, distinct; std::cin >> until >> distinct; done = until) {
        keys.resize(until - done);
        for (uint32_t &key : keys) {
            state += 0x9e3779b97f4a7c15;
            key = uint32_t(mix(state) % distinct) * 0x45d9f3b;
        }
        const auto start = std::chrono::steady_clock::now();
        checksum += counting ? count(map, keys) : toggle(map, keys, done);
        const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
        std::cout << map.size() << ' ' << checksum << ' ' << seconds.count() << ' '
                  << std::max(peak_bytes(), baseline) - baseline << std::endl;
    }
}
