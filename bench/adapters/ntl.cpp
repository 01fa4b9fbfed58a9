#include "race.hpp"

#include <NTL/BasicThreadPool.h>
#include <pge/ntl.hpp>

using namespace NTL;

template <class T> static void run(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    Mat<T> A, B, X;
    T d;
    if (AvailableThreads() != threads())
        SetNumThreads(threads());
    check(pge_to_ntl(A, a, nullptr));
    check(pge_to_ntl(B, b, nullptr));
    race("product", [&] { mul(X, A, B); }, [&] { return pge_ntl_mul(X, A, B, nullptr); });
    race("determinant", [&] { determinant(d, A); }, [&] { return pge_ntl_determinant(d, A, nullptr); });
    race("inverse", [&] { inv(X, A); }, [&] { return pge_ntl_inv(X, A, nullptr); });
}

void ntl_GF2(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    run<GF2>(a, b, race);
}

void ntl_zz_p(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    zz_p::init(Modulus(a).p[0]);
    run<zz_p>(a, b, race);
}

void ntl_ZZ_p(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    const Modulus modulus(a);
    ZZ_p::init(ZZFromBytes(reinterpret_cast<const unsigned char *>(modulus.p), 8 * modulus.words));
    run<ZZ_p>(a, b, race);
}

void ntl_GF2E(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    const Modulus modulus(a);
    GF2X polynomial;
    for (uint32_t k = 0; k <= modulus.degree; k++)
        SetCoeff(polynomial, k, modulus.coefficients[k]);
    GF2E::init(polynomial);
    run<GF2E>(a, b, race);
}
