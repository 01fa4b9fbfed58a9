#include "race.hpp"

#include <pge/flint.h>

// Before FLINT 3.1, an fmpz_mod_mat_t holds its modulus, and its functions take no context.
#if __FLINT_RELEASE < 30100
#define MODULUS p
#define CTX
#else
#define MODULUS ctx
#define CTX , ctx
#endif

void flint_nmod(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    nmod_mat_t A, B, X;
    slong rank;
    int invertible;
    flint_set_num_threads(threads());
    for (auto M : {A, B, X})
        nmod_mat_init(M, side_of(a), side_of(a), Modulus(a).p[0]);
    check(pge_to_nmod_mat(A, a, nullptr));
    check(pge_to_nmod_mat(B, b, nullptr));
    race("product", [&] { nmod_mat_mul(X, A, B); }, [&] { return pge_nmod_mat_mul(X, A, B, nullptr); });
    race("rank", [&] { nmod_mat_rank(A); }, [&] { return pge_nmod_mat_rank(A, nullptr, &rank); });
    race("inverse", [&] { nmod_mat_inv(X, A); }, [&] { return pge_nmod_mat_inv(X, A, nullptr, &invertible); });
    for (auto M : {A, B, X})
        nmod_mat_clear(M);
}

void flint_fq_nmod(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    const Modulus modulus(a);
    nmod_poly_t polynomial;
    fq_nmod_ctx_t ctx;
    fq_nmod_mat_t A, B, X;
    slong rank;
    int invertible;
    flint_set_num_threads(threads());
    nmod_poly_init(polynomial, modulus.p[0]);
    for (uint32_t k = 0; k <= modulus.degree; k++)
        nmod_poly_set_coeff_ui(polynomial, k, modulus.coefficients[k]);
    fq_nmod_ctx_init_modulus(ctx, polynomial, "x");
    for (auto M : {A, B, X})
        fq_nmod_mat_init(M, side_of(a), side_of(a), ctx);
    check(pge_to_fq_nmod_mat(A, a, ctx, nullptr));
    check(pge_to_fq_nmod_mat(B, b, ctx, nullptr));
    race("product", [&] { fq_nmod_mat_mul(X, A, B, ctx); }, [&] { return pge_fq_nmod_mat_mul(X, A, B, ctx, nullptr); });
    race("rank", [&] { fq_nmod_mat_rank(A, ctx); }, [&] { return pge_fq_nmod_mat_rank(A, ctx, nullptr, &rank); });
    race("inverse", [&] { fq_nmod_mat_inv(X, A, ctx); },
         [&] { return pge_fq_nmod_mat_inv(X, A, ctx, nullptr, &invertible); });
    for (auto M : {A, B, X})
        fq_nmod_mat_clear(M, ctx);
    fq_nmod_ctx_clear(ctx);
    nmod_poly_clear(polynomial);
}

void flint_fmpz_mod(const pge_matrix *a, const pge_matrix *b, const Race &race) {
    const Modulus modulus(a);
    fmpz_t p = {0};
    fmpz_mod_ctx_t ctx;
    fmpz_mod_mat_t A, B, X;
    slong rank;
    int invertible;
    flint_set_num_threads(threads());
    fmpz_set_ui_array(p, reinterpret_cast<const ulong *>(modulus.p), modulus.words);
    fmpz_mod_ctx_init(ctx, p);
    for (auto M : {A, B, X})
        fmpz_mod_mat_init(M, side_of(a), side_of(a), MODULUS);
    check(pge_to_fmpz_mod_mat(A, a, ctx, nullptr));
    check(pge_to_fmpz_mod_mat(B, b, ctx, nullptr));
    race("product", [&] { fmpz_mod_mat_mul(X, A, B CTX); },
         [&] { return pge_fmpz_mod_mat_mul(X, A, B, ctx, nullptr); });
    race("rank", [&] { fmpz_mod_mat_rank(A CTX); }, [&] { return pge_fmpz_mod_mat_rank(A, ctx, nullptr, &rank); });
    race("inverse", [&] { fmpz_mod_mat_inv(X, A CTX); },
         [&] { return pge_fmpz_mod_mat_inv(X, A, ctx, nullptr, &invertible); });
    for (auto M : {A, B, X})
        fmpz_mod_mat_clear(M CTX);
    fmpz_mod_ctx_clear(ctx);
    fmpz_clear(p);
}
