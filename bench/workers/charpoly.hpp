// What the workers for the characteristic polynomial share.
//
//     WORKER FILE CHARACTERISTIC THREADS SECONDS
//
// prints the time on one line, and on the next the element numbers from the constant on. Conversion
// is not timed. After SECONDS of computing, SIGALRM ends the process.
#pragma once

#include <unistd.h>

#include <vector>

#include "worker.hpp"

namespace bench {

using Coefficients = std::vector<uint64_t>;

struct CharpolyJob {
    HostMatrix input;
    uint64_t characteristic;
    int threads;
    unsigned limit;

    // As HostMatrix::read_row, but also for GF(2), whose rows are bits.
    template <class Take> void read_row(size_t i, Take take) const {
        if (input.entry_bits() > 1) return input.read_row(i, take);
        const auto *bytes = reinterpret_cast<const uint8_t *>(input.row(i));
        for (size_t j = 0; j < input.size(); j++) take(j, bytes[j / 8] >> (j % 8) & 1);
    }

    template <class Action> void timed(Action action) const {
        alarm(limit);
        std::printf("%.6e\n", seconds_of(action));
        alarm(0);
    }
};

inline int charpoly_main(int argc, char **argv, Coefficients (*run)(const CharpolyJob &)) {
    if (argc != 5) {
        std::fprintf(stderr, "usage: %s FILE CHARACTERISTIC THREADS SECONDS\n", argv[0]);
        return 2;
    }
    try {
        const unsigned limit = std::stoul(argv[4]);
        const CharpolyJob job{MatrixFile(argv[1]).read(), std::stoull(argv[2]), std::stoi(argv[3]), limit};
        for (const uint64_t number : run(job)) std::printf("%" PRIu64 " ", number);
        std::printf("\n");
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        return 1;
    }
}

} // namespace bench
