// pge/ntl.hpp against NTL's own functions.
#include <NTL/GF2EX.h>
#include <NTL/GF2XFactoring.h>
#include <NTL/mat_poly_ZZ_p.h>
#include <NTL/mat_poly_lzz_p.h>
#include <pge/ntl.hpp>

#include "check.h"

using namespace NTL;

static const pge_options *options;

template <class T> static Mat<T> random_mat(long rows, long cols) {
    Mat<T> A;
    random(A, rows, cols);
    return A;
}

template <class T> static long rank_of(Mat<T> A) {
    return gauss(A);
}

template <class T> static void check_same_row_space(const Mat<T> &X, const Mat<T> &Y) {
    CHECK(X.NumRows() == Y.NumRows() && X.NumCols() == Y.NumCols());
    Mat<T> both = X;
    both.SetDims(2 * X.NumRows(), X.NumCols());
    for (long i = 0; i < Y.NumRows(); i++)
        both[X.NumRows() + i] = Y[i];
    CHECK(rank_of(X) == rank_of(Y) && rank_of(both) == rank_of(X));
}

template <class T> static void check_reduced(const Mat<T> &R, long rank) {
    long pivot = -1;
    for (long i = 0; i < R.NumRows(); i++) {
        CHECK(bool(IsZero(R[i])) == (i >= rank));
        if (i >= rank)
            continue;
        const long previous = pivot;
        for (pivot = 0; IsZero(R[i][pivot]);)
            pivot++;
        CHECK(pivot > previous && IsOne(R[i][pivot]));
        for (long above = 0; above < i; above++)
            CHECK(IsZero(R[above][pivot]));
    }
}

template <class T> static void check_kernel(const Mat<T> &ours, const Mat<T> &theirs) {
    CHECK(ours == theirs);
}

static void check_kernel(const mat_zz_p &ours, const mat_zz_p &theirs) {
    check_same_row_space(ours, theirs);
}

// NTL has CharPoly for two of the types. For the others, f(t) is det(t - A) at a random t.
template <class T> static void check_charpoly(const typename T::poly_type &f, const Mat<T> &A) {
    T t, value;
    Mat<T> shifted;
    random(t);
    diag(shifted, A.NumRows(), t);
    for (long k = deg(f); k >= 0; k--)
        value = value * t + coeff(f, k);
    CHECK(deg(f) == A.NumRows() && value == determinant(shifted - A));
}

static void check_charpoly(const zz_pX &f, const mat_zz_p &A) {
    zz_pX expected;
    CharPoly(expected, A);
    CHECK(f == expected);
}

static void check_charpoly(const ZZ_pX &f, const mat_ZZ_p &A) {
    ZZ_pX expected;
    CharPoly(expected, A);
    CHECK(f == expected);
}

template <class T> static void square(const Mat<T> &A) {
    const Mat<T> noise = random_mat<T>(2, A.NumRows());
    Mat<T> expected, X = A;
    T det, d;
    inv(det, expected, A);
    const bool is_singular = IsZero(det);

    OK(pge_ntl_determinant(d, A, options));
    CHECK(d == det);
    CHECK(pge_ntl_inv(X, X, options) == (is_singular ? PGE_ERROR_SINGULAR : PGE_OK));
    CHECK(X == (is_singular ? A : expected));
    X = noise;
    d += 1;
    OK(pge_ntl_inv(d, X, A, options));
    CHECK(d == det && X == (is_singular ? noise : expected));

    // The solutions overwrite their right sides, which are rows of a matrix.
    X = noise;
    d += 1;
    OK(pge_ntl_solve(d, X[0], A, X[0], options));
    CHECK(d == det && X[0] == (is_singular ? noise[0] : noise[0] * expected));
    d += 1;
    OK(pge_ntl_solve(d, A, X[1], X[1], options));
    CHECK(d == det && X[1] == (is_singular ? noise[1] : expected * noise[1]));

    typename T::poly_type f;
    OK(pge_ntl_charpoly(f, A, options));
    check_charpoly(f, A);
}

template <class T> static void all_operations(const Mat<T> &A) {
    const Mat<T> B = random_mat<T>(A.NumCols(), 3);
    Mat<T> X, expected = A;
    const long expected_rank = gauss(expected);
    pge_matrix *a;
    long rank = -1;

    OK(pge_from_ntl(A, options, &a));
    OK(pge_to_ntl(X, a, options));
    CHECK(X == A);
    pge_matrix_free(a);

    OK(pge_ntl_mul(X, X, B, options));
    CHECK(X == A * B);

    OK(pge_ntl_rank(A, options, &rank));
    CHECK(rank == expected_rank);

    X = A;
    rank = -1;
    OK(pge_ntl_gauss(X, options, &rank));
    CHECK(rank == expected_rank);
    check_reduced(X, rank);
    check_same_row_space(X, expected);

    X.SetDims(rank, A.NumCols());
    OK(pge_ntl_image(expected, A, options));
    CHECK(expected == X);

    X = A;
    kernel(expected, A);
    OK(pge_ntl_kernel(X, X, options));
    if (!IsZero(A))
        check_kernel(X, expected);
    else
        check_same_row_space(X, expected);

    if (A.NumRows() == A.NumCols())
        square(A);
}

// `side` is that of the largest square.
template <class T> static void over_current_field(long side) {
    const long shapes[][2] = {{0, 0}, {0, 3}, {3, 0}, {1, 1}, {9, 5}, {7, 63}, {7, 64}, {7, 65}, {65, 4}, {side, side}};
    all_operations(Mat<T>(INIT_SIZE, 3, 2));
    for (const long *shape : shapes) {
        const long rows = shape[0], cols = shape[1], rank = std::min(rows, cols) / 2;
        Mat<T> deficient = random_mat<T>(rows, rank) * random_mat<T>(rank, cols);
        for (long i = 0; i < rows; i += 5)
            clear(deficient[i]);
        all_operations(deficient);
        all_operations(random_mat<T>(rows, cols));
    }
}

// Before any modulus is set.
template <class T> static void without_modulus() {
    Mat<T> A;
    pge_matrix *a = zero(2, 2, 2);
    FAILS(pge_ntl_kernel(A, A, nullptr), PGE_ERROR_NOT_A_FIELD, "no modulus");
    FAILS(pge_to_ntl(A, a, nullptr), PGE_ERROR_NOT_A_FIELD, "no modulus");
    pge_matrix_free(a);
}

static void wrong_shapes() {
    zz_p::init(7);
    const mat_zz_p wide = random_mat<zz_p>(2, 3), unit = ident_mat_zz_p(2);
    mat_zz_p X = wide;
    zz_p d;
    vec_zz_p x;
    pge_matrix *a = zero(5, 2, 2);
    FAILS(pge_ntl_mul(X, wide, wide, nullptr), PGE_ERROR_INVALID_ARGUMENT, "B is 2 x 3, but must be 3 x 3");
    FAILS(pge_ntl_inv(X, wide, nullptr), PGE_ERROR_INVALID_ARGUMENT, "A is 2 x 3");
    FAILS(pge_ntl_determinant(d, wide, nullptr), PGE_ERROR_INVALID_ARGUMENT, "A is 2 x 3");
    FAILS(pge_ntl_solve(d, x, unit, wide[0], nullptr), PGE_ERROR_INVALID_ARGUMENT, "b is 1 x 3");
    FAILS(pge_ntl_solve(d, X[0], unit, unit[0], nullptr), PGE_ERROR_INVALID_ARGUMENT, "fixed");
    FAILS(pge_ntl_rank(wide, nullptr, nullptr), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_to_ntl(X, a, nullptr), PGE_ERROR_INVALID_ARGUMENT, "GF(5)");
    CHECK(X == wide);
    pge_matrix_free(a);
}

// A matrix that was made under one modulus, and is used under another.
template <class T, class Modulus> static void refused(const Modulus &first, const Modulus &second, pge_status status) {
    T::init(first);
    Mat<T> A = random_mat<T>(4, 4);
    T::init(second);
    CHECK(pge_ntl_gauss(A, nullptr, nullptr) == status);
    CHECK(status != PGE_ERROR_BAD_ENTRY || strstr(pge_last_error(), "at row 0"));
}

static GF2X irreducible(long degree) {
    return BuildRandomIrred(BuildSparseIrred_GF2X(degree));
}

int main() {
    const ZZ one(1);
    pge_options *threaded = options_with(2, 16);
    SetSeed(one);
    without_modulus<zz_p>();
    without_modulus<ZZ_p>();
    without_modulus<GF2E>();

    for (long side : {63, 64, 65, 200})
        over_current_field<GF2>(side);
    for (long p : {2L, 3L, 251L, (1L << 32) - 5, (1L << 32) + 15, (1L << 60) - 93}) {
        zz_p::init(p);
        over_current_field<zz_p>(65);
        options = options ? nullptr : threaded;
    }
    for (const ZZ &p : {ZZ(2), (one << 32) - 5, (one << 32) + 15, (one << 64) - 59, (one << 64) + 13,
                        (one << 128) - 159, (one << 128) + 51}) {
        ZZ_p::init(p);
        over_current_field<ZZ_p>(20);
        options = options ? nullptr : threaded;
    }
    for (long degree : {1, 8, 64, 65, 128}) {
        GF2E::init(irreducible(degree));
        over_current_field<GF2E>(20);
        options = options ? nullptr : threaded;
    }

    // Several bands.
    zz_p::init(251);
    all_operations(random_mat<zz_p>(9, 5000));

    wrong_shapes();
    refused<zz_p>(65521L, 3L, PGE_ERROR_BAD_ENTRY);
    refused<zz_p>(7L, 9L, PGE_ERROR_NOT_A_FIELD);
    refused<ZZ_p>((one << 128) - 159, (one << 64) + 13, PGE_ERROR_BAD_ENTRY);
    refused<ZZ_p>((one << 128) - 159, (one << 64) - 59, PGE_ERROR_BAD_ENTRY);
    refused<ZZ_p>(ZZ(7), (one << 128) + 1, PGE_ERROR_NOT_A_FIELD);
    refused<ZZ_p>(ZZ(7), (one << 4000) + 1, PGE_ERROR_NOT_A_FIELD);
    refused<GF2E>(irreducible(64), irreducible(8), PGE_ERROR_BAD_ENTRY);
    refused<GF2E>(irreducible(128), irreducible(64), PGE_ERROR_BAD_ENTRY);
    refused<GF2E>(irreducible(2), sqr(irreducible(4)), PGE_ERROR_NOT_A_FIELD);
    refused<GF2E>(irreducible(2), BuildSparseIrred_GF2X(2049), PGE_ERROR_NOT_A_FIELD);
    pge_options_free(threaded);
}
