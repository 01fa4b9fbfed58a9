/*
 * Functions for gp to `install`. Licence: MIT OR Apache-2.0.
 *
 * This header defines them, so one file of a shared object includes it. Link that with -lpge, and not with -lpari.
 *
 * - The entries are t_FFELT of one field, or t_INTMOD of one prime modulus, with any integers and fractions among
 *   them. Results are of the same kind. If there are only integers and fractions, the last argument is the prime p,
 *   and results are integers in [0, p).
 * - Failures are PARI's errors, and are raised when pge has freed its memory.
 */

#ifndef PGE_PARI_GP_H
#define PGE_PARI_GP_H

#include <pge/pari.h>

/* ---- Entries ---- */

/* The residue of an integer, a fraction or a t_INTMOD, or NULL if it has none modulo p. */
static inline GEN pge_host_gp_residue(GEN x, GEN p) {
    switch (typ(x)) {
    case t_INT:
        return pge_host_pari_is_reduced(x, p) ? x : modii(x, p);
    case t_FRAC:
        return dvdii(gel(x, 2), p) ? NULL : Rg_to_Fp(x, p);
    case t_INTMOD:
        return equalii(gel(x, 1), p) ? gel(x, 2) : NULL;
    default:
        return NULL;
    }
}

/* Writes so many coefficients of a ZX or an integer. */
static inline void pge_host_gp_read_coefficients(GEN x, long count, uint64_t *to, long words) {
    const bool is_constant = typ(x) == t_INT;
    const long given = is_constant ? 1 : lgpol(x);
    for (long k = 0; k < count; k++, to += words)
        pge_host_pari_read_integer(k >= given ? gen_0 : is_constant ? x : gel(x, k + 2), to, words);
}

static inline long pge_host_gp_read(const pge_host_pari_ring *ring, GEN column, uint64_t *to) {
    const long words = pge_host_pari_words(ring);
    const pari_sp before = avma;
    for (long i = 1; i < lg(column); i++, to += words * ring->degree) {
        GEN x = gel(column, i);
        bool is_element = typ(x) == t_FFELT && ring->sample && FF_samefield(x, ring->sample);
        GEN value = is_element ? FF_to_FpXQ_i(x) : pge_host_gp_residue(x, ring->p);
        if (!value)
            return i;
        pge_host_gp_read_coefficients(value, ring->degree, to, words);
        set_avma(before);
    }
    return 0;
}

static inline GEN pge_host_gp_make_intmods(const pge_host_pari_ring *ring, const uint64_t *from, long height) {
    const long words = pge_host_pari_words(ring);
    GEN column = cgetg(height + 1, t_COL);
    GEN p = icopy(ring->p);
    for (long i = 1; i <= height; i++, from += words)
        gel(column, i) = mkintmod(pge_host_pari_make_integer(from, words), p);
    return column;
}

static inline GEN pge_host_gp_make_ffelts(const pge_host_pari_ring *ring, const uint64_t *from, long height) {
    const long words = pge_host_pari_words(ring);
    const long variable = FF_var(ring->sample);
    GEN column = cgetg(height + 1, t_COL);
    for (long i = 1; i <= height; i++) {
        const pari_sp before = avma;
        GEN x = cgetg(ring->degree + 2, t_POL);
        x[1] = evalvarn(variable);
        for (long k = 0; k < ring->degree; k++, from += words)
            gel(x, k + 2) = pge_host_pari_make_integer(from, words);
        x = Fq_to_FF(ZX_renormalize(x, lg(x)), ring->sample);
        gel(column, i) = gerepileupto(before, gcopy(x));
    }
    return column;
}

/* ---- The field ---- */

/* The first entry of this type, or NULL. */
static inline GEN pge_host_gp_find(GEN A, long type) {
    for (long j = 1; A && j < lg(A); j++)
        for (long i = 1; typ(gel(A, j)) == t_COL && i < lg(gel(A, j)); i++)
            if (typ(gcoeff(A, i, j)) == type)
                return gcoeff(A, i, j);
    return NULL;
}

static inline GEN pge_host_gp_find_in_either(GEN A, GEN B, long type) {
    GEN x = pge_host_gp_find(A, type);
    return x ? x : pge_host_gp_find(B, type);
}

static inline bool pge_host_gp_is_empty(GEN A) {
    return !A || lg(A) == 1 || lgcols(A) == 1;
}

/* The field of the entries of A and B. B and p may be NULL. */
static inline pge_host_pari_ring pge_host_gp_ring(const char *name, GEN A, GEN B, GEN p) {
    static const pge_host_pari_kind integers = {"a matrix", t_COL, PGE_LAYOUT_WORDS, pge_host_gp_read,
                                                pge_host_FpC_make};
    static const pge_host_pari_kind intmods = {"a matrix", t_COL, PGE_LAYOUT_WORDS, pge_host_gp_read,
                                               pge_host_gp_make_intmods};
    static const pge_host_pari_kind ffelts = {"a matrix", t_COL, PGE_LAYOUT_COEFFICIENTS, pge_host_gp_read,
                                              pge_host_gp_make_ffelts};
    pge_host_pari_ring ring = {&integers, 0, p, NULL, NULL, 1};
    GEN intmod;
    if (typ(A) != t_MAT)
        pari_err_TYPE(name, A);
    if (B && typ(B) != t_MAT)
        pari_err_TYPE(name, B);
    if (p && typ(p) != t_INT)
        pari_err_TYPE(name, p);

    ring.sample = pge_host_gp_find_in_either(A, B, t_FFELT);
    intmod = pge_host_gp_find_in_either(A, B, t_INTMOD);
    if (ring.sample) {
        long words = lgefint(FF_p_i(ring.sample)) - 2;
        ring.kind = &ffelts;
        ring.p = FF_p_i(ring.sample);
        ring.degree = FF_f(ring.sample);
        ring.polynomial = cgetg((ring.degree + 1) * words + 1, t_VECSMALL);
        pge_host_gp_read_coefficients(FpX_normalize(FF_mod(ring.sample), ring.p), ring.degree + 1,
                                      (uint64_t *)(ring.polynomial + 1), words);
    } else if (intmod) {
        ring.kind = &intmods;
        ring.p = gel(intmod, 1);
    } else if (!p && pge_host_gp_is_empty(A) && pge_host_gp_is_empty(B)) {
        /* Results then hold only 0 and 1, which are the same in every field. */
        ring.p = gen_2;
    }

    if (!ring.p)
        pari_err(e_MISC, "%s: no entry is a Mod or a t_FFELT, so give the prime p", name);
    if (p && !equalii(p, ring.p))
        pari_err_MODULUS(name, p, ring.p);
    return ring;
}

/* ---- Calls ---- */

/* Raises a failure as an error. A job that was interrupted starts again, if the user leaves the break loop for it. */
static inline void pge_host_gp_run(const char *name, pge_host_pari_job *job, GEN A, GEN B, GEN p, void *out) {
    pge_host_pari_ring ring = pge_host_gp_ring(name, A, B, p);
    pge_status status;
    do
        status = pge_host_pari_run(job, ring, A, B, NULL, out);
    while (status == PGE_ERROR_CANCELLED && !PARI_SIGINT_block);
    if (status && !strcmp(pge_last_error(), PGE_HOST_PARI_OVERFLOW))
        pari_err(e_STACK);
    if (status)
        pari_err(e_MISC, "%s: %s", name, pge_last_error());
}

/* B may be a column, and then the result is one. It is NULL if there is no inverse or solution. */
static inline GEN pge_host_gp_matrix(const char *name, pge_host_pari_job *job, GEN A, GEN B, GEN p) {
    const pari_sp before = avma;
    const bool is_column = B && typ(B) == t_COL;
    GEN result = NULL;
    pge_host_gp_run(name, job, A, is_column ? mkmat(B) : B, p, &result);
    if (!result)
        return gc_NULL(before);
    return is_column ? gerepilecopy(before, gel(result, 1)) : gerepileupto(before, result);
}

static inline GEN pge_host_gp_invertible(const char *name, GEN result, GEN A) {
    if (!result)
        pari_err_INV(name, A);
    return result;
}

/* ---- The interface. Each is like gp's function of the same name, and p may be NULL. ---- */

#ifdef __cplusplus
extern "C" {
#endif

/* The code for `install` is "GDG". */

GEN pge_gp_matrank(GEN A, GEN p) {
    const pari_sp before = avma;
    long rank = 0;
    pge_host_gp_run("pge_matrank", pge_host_pari_rank, A, NULL, p, &rank);
    set_avma(before);
    return stoi(rank);
}

GEN pge_gp_matdet(GEN A, GEN p) {
    const pari_sp before = avma;
    GEN det = pge_host_gp_matrix("pge_matdet", pge_host_pari_det, A, NULL, p);
    return gerepilecopy(before, gcoeff(det, 1, 1));
}

GEN pge_gp_matker(GEN A, GEN p) {
    return pge_host_gp_matrix("pge_matker", pge_host_pari_ker, A, NULL, p);
}

GEN pge_gp_matimage(GEN A, GEN p) {
    return pge_host_gp_matrix("pge_matimage", pge_host_pari_image, A, NULL, p);
}

/* A^-1 */
GEN pge_gp_matinv(GEN A, GEN p) {
    return pge_host_gp_invertible("pge_matinv", pge_host_gp_matrix("pge_matinv", pge_host_pari_inv, A, NULL, p), A);
}

GEN pge_gp_matcharpoly(GEN A, GEN p) {
    const pari_sp before = avma;
    GEN coefficients = pge_host_gp_matrix("pge_matcharpoly", pge_host_pari_charpoly, A, NULL, p);
    return gerepilecopy(before, pge_host_pari_polynomial(gel(coefficients, 1)));
}

/* The code is "GGDG", and B may be a column. */

/* A * B */
GEN pge_gp_matmul(GEN A, GEN B, GEN p) {
    return pge_host_gp_matrix("pge_matmul", pge_host_pari_mul, A, B, p);
}

GEN pge_gp_matsolve(GEN A, GEN B, GEN p) {
    GEN X = pge_host_gp_matrix("pge_matsolve", pge_host_pari_gauss, A, B, p);
    return pge_host_gp_invertible("pge_matsolve", X, A);
}

GEN pge_gp_matinverseimage(GEN A, GEN B, GEN p) {
    GEN X = pge_host_gp_matrix("pge_matinverseimage", pge_host_pari_invimage, A, B, p);
    return X ? X : cgetg(1, typ(B));
}

#ifdef __cplusplus
}
#endif

#endif /* PGE_PARI_GP_H */
