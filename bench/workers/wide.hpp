// What the workers for wide fields share.
//
//     WORKER FIELD N ROUTINE THREADS SECONDS
//
// inverts a random N x N matrix, and prints the time without conversion: that of one call if it takes SECONDS or more,
// and else the mean of repeated ones. pge makes the matrix, and its own inverse must equal the worker's.
#pragma once

#include <functional>
#include <vector>

#include "owned.hpp"

namespace bench {

using Words = std::vector<uint64_t>;

// Each element is `degree` coefficients, and each of those `limbs` words, the least significant first.
struct WideJob {
    size_t n, limbs, degree;
    Words prime, polynomial, entries;
    std::string routine;
    int threads;
    double seconds;
    const pge_matrix *matrix;

    size_t place(size_t row, size_t col, size_t power) const { return ((row * n + col) * degree + power) * limbs; }

    Words entries_of(const pge_matrix *a) const {
        Words words(place(n, 0, 0));
        check(pge_matrix_get_rows(a, 0, n, PGE_LAYOUT_COEFFICIENTS, words.data(), 8 * place(1, 0, 0)));
        return words;
    }

    // Calls `visit` with the row, the column and the place of each entry.
    void for_entries(const std::function<void(size_t, size_t, size_t)> &visit) const {
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++) visit(i, j, place(i, j, 0));
    }

    template <class Action> void timed(Action action) const {
        const double once = seconds_of(action);
        std::printf("%.6e\n", once < seconds ? mean_seconds_of(action, seconds) : once);
    }
};

// `invert` gives the entries of the inverse.
inline int wide_main(int argc, char **argv, Words (*invert)(const WideJob &)) {
    if (argc != 6) {
        std::fprintf(stderr, "usage: %s FIELD N ROUTINE THREADS SECONDS\n", argv[0]);
        return 2;
    }
    try {
        Owned<pge_field> field{nullptr, pge_field_free};
        Owned<pge_matrix> matrix{nullptr, pge_matrix_free}, inverse{nullptr, pge_matrix_free};
        const size_t n = std::stoul(argv[2]);
        uint64_t limbs = 0;
        uint32_t degree = 0;
        create(field, pge_field_from_text, argv[1], nullptr);
        create(matrix, pge_matrix_random, field.get(), n, n, 1);
        check(pge_field_describe_wide(field.get(), nullptr, &limbs, &degree));

        WideJob job{n,  limbs,   degree, Words(limbs), Words((degree + 1) * limbs), {}, argv[3], std::stoi(argv[4]),
                    std::stod(argv[5]), matrix.get()};
        check(pge_field_characteristic_wide(field.get(), job.prime.data(), limbs));
        check(pge_field_polynomial_wide(field.get(), job.polynomial.data(), job.polynomial.size()));
        job.entries = job.entries_of(matrix.get());
        const Words found = invert(job);
        create(inverse, pge_inverse, matrix.get(), nullptr);
        require(found == job.entries_of(inverse.get()), "the inverse is not pge's");
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        return 1;
    }
}

} // namespace bench
