// What the hosts' files share with main.cpp.
#pragma once

#include <functional>
#include <pge.h>

// Times the host's routine against the adapter's, which includes the conversions.
using Race =
    std::function<void(const char *operation, std::function<void()> host, std::function<pge_status()> adapter)>;

void check(pge_status status);
long side_of(const pge_matrix *a);
long threads();

// The characteristic and the polynomial of a matrix's field, which a host needs to set its modulus.
struct Modulus {
    static const int capacity = 256;
    uint64_t p[capacity] = {}, coefficients[capacity] = {}, words = 0;
    uint32_t degree = 0;

    explicit Modulus(const pge_matrix *a);
};

// Each converts two invertible matrices to a host's type, and calls `race` for each operation.
using Run = void(const pge_matrix *a, const pge_matrix *b, const Race &race);
Run m4ri_mzd, flint_nmod, flint_fq_nmod, flint_fmpz_mod, pari_F2m, pari_Flm, pari_FpM, ntl_GF2, ntl_zz_p, ntl_ZZ_p,
    ntl_GF2E;
