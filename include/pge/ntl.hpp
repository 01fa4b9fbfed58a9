// pge for NTL's mat_GF2, mat_zz_p, mat_ZZ_p and mat_GF2E, from C++11 on. Licence: MIT OR Apache-2.0.
//
// The adapter is all in headers: link with -lpge -lntl.
//
// - A function takes the arguments of NTL's function of the same name. Then come options, which may be null, and
//   a pointer for what NTL's function returns, if it returns anything.
// - It returns a pge_status, and throws nothing. After a failure nothing has changed, and pge_last_error() gives
//   the cause.
// - A destination takes the shape of the result, and may be an input.
// - The field is that of the calling thread's modulus: a prime below 2^1024, or an irreducible polynomial of degree
//   up to 2048. Others give PGE_ERROR_NOT_A_FIELD.

#ifndef PGE_NTL_HPP
#define PGE_NTL_HPP

#include <pge/ntl_convert.hpp>

// ---- The adapter's own parts ----

namespace pge_host_ntl {

// A pge_matrix that is freed at the end of its scope.
struct Matrix {
    pge_matrix *handle = nullptr;

    Matrix() = default;
    Matrix(const Matrix &) = delete;
    Matrix &operator=(const Matrix &) = delete;
    ~Matrix() { pge_matrix_free(handle); }
};

// What can be assigned an element: a T &, but for GF2.
template <class T> using Element = typename NTL::Vec<T>::reference;

template <class T> pge_status import_square(const NTL::Mat<T> &A, const pge_options *o, Matrix &a) {
    pge_status status = pge_host_check_shape(view(A), "A", A.NumRows(), A.NumRows());
    return status ? status : pge_host_import(view(A), o, &a.handle);
}

// X = compute(a)
template <class T> pge_status evaluate(NTL::Mat<T> &X, pge_host_unary *compute, const Matrix &a, const pge_options *o) {
    Matrix result;
    pge_status status = compute(a.handle, o, &result.handle);
    return status ? status : assign(X, result.handle, o);
}

template <class T> pge_status store_determinant(Element<T> d, const NTL::Mat<T> &det) {
    return attempt([&] {
        d = det.get(0, 0);
        return PGE_OK;
    });
}

// Solves A x = b for columns, which are given and returned as rows.
inline pge_status solve_column(const pge_matrix *a, const pge_matrix *b, const pge_options *o, pge_matrix **x) {
    Matrix column, solution;
    pge_status status = pge_transpose(b, o, &column.handle);
    if (!status)
        status = pge_solve_right(a, column.handle, o, &solution.handle);
    return status ? status : pge_transpose(solution.handle, o, x);
}

template <class T>
pge_status solve(pge_host_binary *compute, Element<T> d, NTL::Vec<T> &x, const NTL::Mat<T> &A, const NTL::Vec<T> &b,
                 const pge_options *o) {
    Matrix a, right_side, solution;
    NTL::Mat<T> det, X;
    pge_status status = import_square(A, o, a);
    if (!status)
        status = pge_host_check_shape(view(b), "b", 1, A.NumRows());
    if (!status && x.fixed())
        status = pge_host_check_shape(view(x), "x, whose length is fixed,", 1, A.NumRows());
    if (!status)
        status = pge_host_import(view(b), o, &right_side.handle);
    if (!status)
        status = evaluate(det, pge_host_determinant_row, a, o);
    if (!status && !IsZero(det)) {
        status = compute(a.handle, right_side.handle, o, &solution.handle);
        if (!status)
            status = assign(X, solution.handle, o);
        if (!status)
            status = attempt([&] {
                x = X[0];
                return PGE_OK;
            });
    }
    return status ? status : store_determinant<T>(d, det);
}

template <class T> pge_status reduce(const NTL::Mat<T> &A, const pge_options *o, Matrix &rref, uint64_t &rank) {
    pge_status status = pge_host_import(view(A), o, &rref.handle);
    return status ? status : pge_host_reduce(&rref.handle, o, &rank);
}

} // namespace pge_host_ntl

// ---- The interface ----

// Copies A into a new matrix, which the caller frees with `pge_matrix_free`.
template <class T> pge_status pge_from_ntl(const NTL::Mat<T> &A, const pge_options *o, pge_matrix **out) {
    return pge_host_import(pge_host_ntl::view(A), o, out);
}

// Copies `a`, which must be over the current field, into X.
template <class T> pge_status pge_to_ntl(NTL::Mat<T> &X, const pge_matrix *a, const pge_options *o) {
    return pge_host_ntl::assign(X, a, o);
}

// X = A B
template <class T>
pge_status pge_ntl_mul(NTL::Mat<T> &X, const NTL::Mat<T> &A, const NTL::Mat<T> &B, const pge_options *o) {
    pge_host_ntl::Matrix a, b, product;
    pge_status status = pge_host_check_shape(pge_host_ntl::view(B), "B", A.NumCols(), B.NumCols());
    if (!status)
        status = pge_from_ntl(A, o, &a.handle);
    if (!status)
        status = pge_from_ntl(B, o, &b.handle);
    if (!status)
        status = pge_mul(a.handle, b.handle, o, &product.handle);
    return status ? status : pge_to_ntl(X, product.handle, o);
}

// Gives the rank of A, for less work than `pge_ntl_gauss`.
template <class T> pge_status pge_ntl_rank(const NTL::Mat<T> &A, const pge_options *o, long *rank) {
    uint64_t found = 0;
    pge_status status = pge_host_require(rank != nullptr, "the output");
    if (!status)
        status = pge_host_rank(pge_host_ntl::view(A), o, &found);
    if (!status)
        *rank = found;
    return status;
}

// Puts M in row echelon form, which unlike NTL's is the reduced one. `rank` may be null.
template <class T> pge_status pge_ntl_gauss(NTL::Mat<T> &M, const pge_options *o, long *rank) {
    pge_host_ntl::Matrix rref;
    uint64_t found = 0;
    pge_status status = pge_host_ntl::reduce(M, o, rref, found);
    if (!status)
        status = pge_to_ntl(M, rref.handle, o);
    if (!status && rank)
        *rank = found;
    return status;
}

// Sets X to the rows of the reduced echelon form of A that are not zero.
template <class T> pge_status pge_ntl_image(NTL::Mat<T> &X, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix rref, basis;
    uint64_t rank = 0;
    pge_status status = pge_host_ntl::reduce(A, o, rref, rank);
    if (!status)
        status = pge_matrix_submatrix(rref.handle, 0, 0, rank, A.NumCols(), &basis.handle);
    return status ? status : pge_to_ntl(X, basis.handle, o);
}

// Sets the rows of X to a basis of the x with x A = 0. It is NTL's own, but for a mat_zz_p or a zero mat_ZZ_p.
template <class T> pge_status pge_ntl_kernel(NTL::Mat<T> &X, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix a;
    pge_status status = pge_from_ntl(A, o, &a.handle);
    if (!status)
        status = pge_host_ntl::evaluate(X, pge_left_nullspace, a, o);
    // NTL lists the vectors in the opposite order.
    for (long i = 0; !status && i < X.NumRows() / 2; i++)
        X[i].swap(X[X.NumRows() - 1 - i]);
    return status;
}

// d = det A
template <class T>
pge_status pge_ntl_determinant(pge_host_ntl::Element<T> d, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix a;
    NTL::Mat<T> det;
    pge_status status = pge_host_ntl::import_square(A, o, a);
    if (!status)
        status = pge_host_ntl::evaluate(det, pge_host_determinant_row, a, o);
    return status ? status : pge_host_ntl::store_determinant<T>(d, det);
}

// Sets X to the inverse of A, or gives PGE_ERROR_SINGULAR.
template <class T> pge_status pge_ntl_inv(NTL::Mat<T> &X, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix a;
    pge_status status = pge_host_ntl::import_square(A, o, a);
    return status ? status : pge_host_ntl::evaluate(X, pge_inverse, a, o);
}

// d = det A, and X is the inverse of A unless d = 0. The determinant costs a third more.
template <class T>
pge_status pge_ntl_inv(pge_host_ntl::Element<T> d, NTL::Mat<T> &X, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix a;
    NTL::Mat<T> det;
    pge_status status = pge_host_ntl::import_square(A, o, a);
    if (!status)
        status = pge_host_ntl::evaluate(det, pge_host_determinant_row, a, o);
    if (!status && !IsZero(det))
        status = pge_host_ntl::evaluate(X, pge_inverse, a, o);
    return status ? status : pge_host_ntl::store_determinant<T>(d, det);
}

// d = det A, and x A = b unless d = 0.
template <class T>
pge_status pge_ntl_solve(pge_host_ntl::Element<T> d, NTL::Vec<T> &x, const NTL::Mat<T> &A, const NTL::Vec<T> &b,
                         const pge_options *o) {
    return pge_host_ntl::solve(pge_solve_left, d, x, A, b, o);
}

// d = det A, and A x = b unless d = 0.
template <class T>
pge_status pge_ntl_solve(pge_host_ntl::Element<T> d, const NTL::Mat<T> &A, NTL::Vec<T> &x, const NTL::Vec<T> &b,
                         const pge_options *o) {
    return pge_host_ntl::solve(pge_host_ntl::solve_column, d, x, A, b, o);
}

// Sets f to the characteristic polynomial of A, as NTL's CharPoly does. Include the header of f's type.
template <class T> pge_status pge_ntl_charpoly(typename T::poly_type &f, const NTL::Mat<T> &A, const pge_options *o) {
    pge_host_ntl::Matrix a;
    NTL::Mat<T> coefficients;
    pge_status status = pge_host_ntl::import_square(A, o, a);
    if (!status)
        status = pge_host_ntl::evaluate(coefficients, pge_host_charpoly_row, a, o);
    return status ? status : pge_host_ntl::attempt([&] {
        conv(f, coefficients[0]);
        return PGE_OK;
    });
}

#endif // PGE_NTL_HPP
