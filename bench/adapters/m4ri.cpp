#include "race.hpp"

#include <pge/m4ri.h>

void m4ri_mzd(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    mzd_t *A, *B, *X = mzd_init(side_of(a), side_of(a));
    rci_t rank;
    check(pge_to_mzd(nullptr, a, nullptr, &A));
    check(pge_to_mzd(nullptr, b, nullptr, &B));
    race("product", [&] { mzd_mul(X, A, B, 0); }, [&] { return pge_mzd_mul(X, A, B, nullptr, nullptr); });
    race("rank", [&] { mzd_echelonize(mzd_copy(X, A), 0); }, [&] { return pge_mzd_rank(A, nullptr, &rank); });
    race("inverse", [&] { mzd_inv_m4ri(X, A, 0); }, [&] { return pge_mzd_inv(X, A, nullptr, nullptr); });
    for (mzd_t *M : {A, B, X})
        mzd_free(M);
}
