/* Checks that reach every kind of kernel, against arithmetic that owes nothing to the library. */
#ifndef ARITHMETIC_H
#define ARITHMETIC_H

#include "check.h"

/* Primes for each width of entry, and for each method within one. */
static const uint64_t PRIMES[] = {
    2, 3, 5, 7, 13, 251, 257, 4093, 65521, 65537, 2147483647, 4294967291, 4294967311,
    4503599627370449, 9223372036854775783u, 18446744073709551557u,
};

static const uint64_t PRIME_POWERS[] = {4, 9, 25, 256, 1331, 65536, 4294967296, 4611686014132420609};

/* Compares a row and a column of a product, and its diagonal, with sums of 128-bit products. */
static inline void check_product(uint64_t p, uint64_t n, const pge_options *options) {
    pge_matrix *a = random_matrix(p, n, n + 3, 1), *b = random_matrix(p, n + 3, n, 2), *c;
    OK(pge_mul(a, b, options, &c));
    for (uint64_t at = 0; at < 3 * n; at++) {
        const uint64_t i = at < n ? n - 1 : at % n, j = at >= 2 * n ? n - 1 : at % n;
        unsigned __int128 sum = 0;
        for (uint64_t k = 0; k < n + 3; k++)
            sum = (sum + (unsigned __int128)entry(a, i, k) * entry(b, k, j)) % p;
        CHECK(entry(c, i, j) == sum);
    }
    pge_matrix_free(a);
    pge_matrix_free(b);
    pge_matrix_free(c);
}

/* Eliminates a matrix with a planted rank. */
static inline void check_elimination(uint64_t order, uint64_t n, const pge_options *options) {
    pge_matrix *a = of_rank(order, n, n + 5, n - 7);
    CHECK(checked_rank(a, options) == n - 7);
    pge_matrix_free(a);
}

static inline void check_every_field(uint64_t n, const pge_options *options) {
    for (size_t i = 0; i < COUNT(PRIMES); i++) {
        check_product(PRIMES[i], n, options);
        check_elimination(PRIMES[i], n, options);
    }
    for (size_t i = 0; i < COUNT(PRIME_POWERS); i++)
        check_elimination(PRIME_POWERS[i], n, options);
}

#endif
