/*
 * pge for PARI's F2m, Flm and FpM. Licence: MIT OR Apache-2.0.
 *
 * The adapter is all in headers: link with -lpge -lpari. For gp, see pge/pari_gp.h.
 *
 * - A function takes the arguments of PARI's function of the same name. Then come options, which may be NULL,
 *   and a pointer for what PARI's function returns.
 * - It returns a pge_status, and raises no error of PARI's: a full stack gives PGE_ERROR_OUT_OF_MEMORY. After a
 *   failure nothing has changed, and pge_last_error() gives the cause.
 * - A result is all that is left on PARI's stack, and shares nothing with the inputs, which are not changed.
 * - p must be a prime below 2^1024, and the entries must lie in [0, p).
 * - An interrupt or alarm reaches PARI's handler at the end of the call, when pge has freed its memory. With NULL
 *   options it cancels the computation first. A callback in other options can watch PARI_SIGINT_pending.
 */

#ifndef PGE_PARI_H
#define PGE_PARI_H

#include <pge/pari_operations.h>

/* ---- Copies A into a new matrix, which the caller frees with `pge_matrix_free` ---- */

static inline pge_status pge_from_F2m(GEN A, const pge_options *o, pge_matrix **out) {
    return pge_host_pari_run(pge_host_pari_from, pge_host_F2(), A, NULL, o, out);
}

static inline pge_status pge_from_Flm(GEN A, ulong p, const pge_options *o, pge_matrix **out) {
    return pge_host_pari_run(pge_host_pari_from, pge_host_Fl(p), A, NULL, o, out);
}

static inline pge_status pge_from_FpM(GEN A, GEN p, const pge_options *o, pge_matrix **out) {
    return pge_host_pari_run(pge_host_pari_from, pge_host_Fp(p), A, NULL, o, out);
}

/* ---- Copies `a`, which must be over GF(p), onto PARI's stack ---- */

static inline pge_status pge_to_F2m(const pge_matrix *a, const pge_options *o, GEN *out) {
    return pge_host_pari_convert(pge_host_F2(), a, o, out);
}

static inline pge_status pge_to_Flm(const pge_matrix *a, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_convert(pge_host_Fl(p), a, o, out);
}

static inline pge_status pge_to_FpM(const pge_matrix *a, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_convert(pge_host_Fp(p), a, o, out);
}

/* ---- The rank ---- */

static inline pge_status pge_F2m_rank(GEN A, const pge_options *o, long *rank) {
    return pge_host_pari_run(pge_host_pari_rank, pge_host_F2(), A, NULL, o, rank);
}

static inline pge_status pge_Flm_rank(GEN A, ulong p, const pge_options *o, long *rank) {
    return pge_host_pari_run(pge_host_pari_rank, pge_host_Fl(p), A, NULL, o, rank);
}

static inline pge_status pge_FpM_rank(GEN A, GEN p, const pge_options *o, long *rank) {
    return pge_host_pari_run(pge_host_pari_rank, pge_host_Fp(p), A, NULL, o, rank);
}

/* ---- The determinant ---- */

static inline pge_status pge_F2m_det(GEN A, const pge_options *o, ulong *det) {
    return pge_host_pari_small_det(pge_host_F2(), A, o, det);
}

static inline pge_status pge_Flm_det(GEN A, ulong p, const pge_options *o, ulong *det) {
    return pge_host_pari_small_det(pge_host_Fl(p), A, o, det);
}

static inline pge_status pge_FpM_det(GEN A, GEN p, const pge_options *o, GEN *det) {
    return pge_host_pari_run_reshaped(pge_host_pari_det, pge_host_pari_first_entry, pge_host_Fp(p), A, o, det);
}

/* ---- PARI's own basis of the x with A x = 0, as columns ---- */

static inline pge_status pge_F2m_ker(GEN A, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_ker, pge_host_F2(), A, NULL, o, out);
}

static inline pge_status pge_Flm_ker(GEN A, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_ker, pge_host_Fl(p), A, NULL, o, out);
}

static inline pge_status pge_FpM_ker(GEN A, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_ker, pge_host_Fp(p), A, NULL, o, out);
}

/* ---- The first independent columns of A ---- */

static inline pge_status pge_F2m_image(GEN A, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_image, pge_host_F2(), A, NULL, o, out);
}

static inline pge_status pge_Flm_image(GEN A, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_image, pge_host_Fl(p), A, NULL, o, out);
}

static inline pge_status pge_FpM_image(GEN A, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_image, pge_host_Fp(p), A, NULL, o, out);
}

/* ---- The inverse of a square A, or NULL if A is singular ---- */

static inline pge_status pge_F2m_inv(GEN A, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_inv, pge_host_F2(), A, NULL, o, out);
}

static inline pge_status pge_Flm_inv(GEN A, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_inv, pge_host_Fl(p), A, NULL, o, out);
}

static inline pge_status pge_FpM_inv(GEN A, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_inv, pge_host_Fp(p), A, NULL, o, out);
}

/* ---- The X with A X = B, or NULL if there is none or the columns of A are dependent ---- */

static inline pge_status pge_F2m_gauss(GEN A, GEN B, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_gauss, pge_host_F2(), A, B, o, out);
}

static inline pge_status pge_Flm_gauss(GEN A, GEN B, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_gauss, pge_host_Fl(p), A, B, o, out);
}

static inline pge_status pge_FpM_gauss(GEN A, GEN B, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_gauss, pge_host_Fp(p), A, B, o, out);
}

/* ---- The X with A X = B that uses only the first independent columns of A, or NULL if there is none ---- */

static inline pge_status pge_F2m_invimage(GEN A, GEN B, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_invimage, pge_host_F2(), A, B, o, out);
}

static inline pge_status pge_Flm_invimage(GEN A, GEN B, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_invimage, pge_host_Fl(p), A, B, o, out);
}

static inline pge_status pge_FpM_invimage(GEN A, GEN B, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_invimage, pge_host_Fp(p), A, B, o, out);
}

/* ---- The product A B ---- */

static inline pge_status pge_F2m_mul(GEN A, GEN B, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_mul, pge_host_F2(), A, B, o, out);
}

static inline pge_status pge_Flm_mul(GEN A, GEN B, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_mul, pge_host_Fl(p), A, B, o, out);
}

static inline pge_status pge_FpM_mul(GEN A, GEN B, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run(pge_host_pari_mul, pge_host_Fp(p), A, B, o, out);
}

/* ---- The characteristic polynomial, as an Flx or an FpX in the variable 0 ---- */

static inline pge_status pge_Flm_charpoly(GEN A, ulong p, const pge_options *o, GEN *out) {
    return pge_host_pari_run_reshaped(pge_host_pari_charpoly, pge_host_pari_Flx, pge_host_Fl(p), A, o, out);
}

static inline pge_status pge_FpM_charpoly(GEN A, GEN p, const pge_options *o, GEN *out) {
    return pge_host_pari_run_reshaped(pge_host_pari_charpoly, pge_host_pari_polynomial, pge_host_Fp(p), A, o, out);
}

#endif /* PGE_PARI_H */
