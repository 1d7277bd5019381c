// The udb3 workload on boost::unordered_flat_map. It takes the arguments and prints the lines of
// the child process in main.rs.
#include <boost/unordered/unordered_flat_map.hpp>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>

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

int main(int argc, char **argv) {
    const bool counting = std::string(argv[argc - 1]) == "1";
    const auto start = std::chrono::steady_clock::now();
    const uint64_t baseline = peak_bytes();
    boost::unordered_flat_map<uint32_t, uint32_t, Mix> map;
    uint64_t state = 1, checksum = 0;
    uint32_t index = 0;
    for (uint32_t inputs = 10000000; inputs <= 80000000; inputs += 7000000) {
        for (; index < inputs; ++index) {
            state += 0x9e3779b97f4a7c15;
            const uint32_t key = uint32_t(mix(state) % (inputs / 4)) * 0x45d9f3b;
            if (counting) {
                checksum += ++map[key];
            } else if (auto [entry, inserted] = map.try_emplace(key, index); inserted) {
                ++checksum;
            } else {
                map.erase(entry);
            }
        }
        const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
        std::cout << inputs << ' ' << map.size() << ' ' << checksum << ' ' << seconds.count() << ' '
                  << peak_bytes() - baseline << '\n';
    }
}
