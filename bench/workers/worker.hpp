// What the workers share: the command line, the clock and the report.
//
//     WORKER FILE CHARACTERISTIC ROUTINE THREADS SECONDS
//
// inverts the matrix in FILE and prints one line of JSON: the time of one inversion, a digest of
// the inverse, and the library's kernel or version where it tells them. With SECONDS = 0 one
// elimination is timed, without conversion. Otherwise the whole way from the host array and back,
// allocation and release included, is repeated for that long and the mean is reported. The rows
// then come in many orders, since a processor learns the branches that one tiny matrix takes.
//
// A library takes part through a class with
//     Solver(context, input)   allocates and converts in
//     eliminate()              computes the echelon form with its transformation
//     store(output)            converts the transformation out
// and a destructor that frees everything. The context (field and routine) is made once, untimed.
#pragma once

#include <algorithm>
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <map>
#include <numeric>
#include <random>

#include "matrix_file.hpp"

namespace bench {

struct Job {
    HostMatrix input;
    uint64_t characteristic;
    std::string routine;
    int threads;
    double repeat_seconds;
};

struct Outcome {
    double seconds;
    HostMatrix inverse;
    std::string kernel = "";
    std::string version = "";
};

inline void require(bool condition, const char *complaint) {
    if (!condition) throw std::runtime_error(complaint);
}

template <class Value>
Value choose(const std::string &name, const std::map<std::string, Value> &choices) {
    const auto found = choices.find(name);
    if (found == choices.end()) throw std::runtime_error("unknown routine " + name);
    return found->second;
}

template <class Action> double seconds_of(Action action) {
    const auto start = std::chrono::steady_clock::now();
    action();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Runs in growing batches, so that reading the clock costs nothing that counts. The first call
// warms caches and starts thread pools, and is left out.
template <class Action> double mean_seconds_of(Action action, double at_least) {
    action();
    double total = 0;
    size_t calls = 0;
    while (total < at_least) {
        const size_t batch = 1 + calls / 4;
        total += seconds_of([&] {
            for (size_t k = 0; k < batch; k++) action();
        });
        calls += batch;
    }
    return total / static_cast<double>(calls);
}

// Copies of a matrix with its rows shuffled, as many as fill a part of the second-level cache.
inline std::vector<HostMatrix> shuffled_copies(const HostMatrix &input) {
    const size_t count = std::max<size_t>(1, (128 << 10) / (input.size() * input.stride()));
    std::vector<HostMatrix> copies(count, input);
    std::vector<size_t> order(input.size());
    std::iota(order.begin(), order.end(), 0);
    std::mt19937 random(1);
    for (HostMatrix &copy : copies) {
        std::shuffle(order.begin(), order.end(), random);
        for (size_t i = 0; i < order.size(); i++) std::memcpy(copy.row(i), input.row(order[i]), input.stride());
    }
    return copies;
}

template <class Solver, class Context> Outcome measure(const Job &job, const Context &context) {
    Outcome outcome{0, HostMatrix(job.input.order(), job.input.size())};
    if (job.repeat_seconds > 0) {
        const auto round_trip = [&](const HostMatrix &input) {
            Solver solver(context, input);
            solver.eliminate();
            solver.store(outcome.inverse);
        };
        const std::vector<HostMatrix> inputs = shuffled_copies(job.input);
        size_t next = 0;
        const auto next_trip = [&] {
            round_trip(inputs[next]);
            if (++next == inputs.size()) next = 0;
        };
        outcome.seconds = mean_seconds_of(next_trip, job.repeat_seconds);
        round_trip(job.input);
    } else {
        Solver solver(context, job.input);
        outcome.seconds = seconds_of([&] { solver.eliminate(); });
        solver.store(outcome.inverse);
    }
    return outcome;
}

inline int worker_main(int argc, char **argv, Outcome (*run)(const Job &)) {
    if (argc != 6) {
        std::fprintf(stderr, "usage: %s FILE CHARACTERISTIC ROUTINE THREADS SECONDS\n", argv[0]);
        return 2;
    }
    try {
        const Outcome outcome = run({MatrixFile(argv[1]).read(), std::stoull(argv[2]), argv[3],
                                     std::stoi(argv[4]), std::stod(argv[5])});
        std::printf("{\"seconds\": %.6e, \"digest\": \"%016" PRIx64
                    "\", \"kernel\": \"%s\", \"version\": \"%s\"}\n",
                    outcome.seconds, outcome.inverse.digest(), outcome.kernel.c_str(),
                    outcome.version.c_str());
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        return 1;
    }
}

} // namespace bench
