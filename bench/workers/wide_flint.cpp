// FLINT's inverses, in the shared library that python-flint ships. The routines are fmpz_mod, mpn_mod and fq_nmod.
#include "wide.hpp"

// The wheel has no headers, so every type is opaque, with ample room for its fields. An fmpz is a word.
struct Opaque {
    uint64_t room[256];
};

extern "C" {
void flint_set_num_threads(int threads);
void fmpz_set_ui_array(long *integer, const uint64_t *words, long count);
void fmpz_get_ui_array(uint64_t *words, long count, const long *integer);
void fmpz_mod_ctx_init(Opaque *ring, const long *modulus);
void fmpz_mod_mat_init(Opaque *matrix, long rows, long cols, const Opaque *ring);
long *fmpz_mod_mat_entry(const Opaque *matrix, long row, long col);
int fmpz_mod_mat_inv(Opaque *inverse, const Opaque *matrix, const Opaque *ring);
int gr_ctx_init_mpn_mod(Opaque *ring, const long *modulus);
int gr_ctx_set_is_field(Opaque *ring, int truth);
void gr_mat_init(Opaque *matrix, long rows, long cols, Opaque *ring);
uint64_t *gr_mat_entry_ptr(Opaque *matrix, long row, long col, Opaque *ring);
int gr_mat_inv(Opaque *inverse, const Opaque *matrix, Opaque *ring);
void nmod_poly_init(Opaque *polynomial, unsigned long modulus);
unsigned long nmod_poly_get_coeff_ui(const Opaque *polynomial, long power);
void nmod_poly_set_coeff_ui(Opaque *polynomial, long power, unsigned long value);
void fq_nmod_ctx_init_modulus(Opaque *field, const Opaque *polynomial, const char *name);
void fq_nmod_mat_init(Opaque *matrix, long rows, long cols, const Opaque *field);
Opaque *fq_nmod_mat_entry(const Opaque *matrix, long row, long col);
int fq_nmod_mat_inv(Opaque *inverse, const Opaque *matrix, const Opaque *field);
}

namespace {

using namespace bench;

constexpr int T_TRUE = 0, GR_SUCCESS = 0;

Words by_fmpz_mod(const WideJob &job) {
    Opaque ring, a, b;
    Words out(job.entries.size());
    long p = 0;
    fmpz_set_ui_array(&p, job.prime.data(), job.limbs);
    fmpz_mod_ctx_init(&ring, &p);
    fmpz_mod_mat_init(&a, job.n, job.n, &ring);
    fmpz_mod_mat_init(&b, job.n, job.n, &ring);
    job.for_entries([&](size_t i, size_t j, size_t at) {
        fmpz_set_ui_array(fmpz_mod_mat_entry(&a, i, j), &job.entries[at], job.limbs);
    });
    job.timed([&] { require(fmpz_mod_mat_inv(&b, &a, &ring), "the matrix is singular"); });
    job.for_entries(
        [&](size_t i, size_t j, size_t at) { fmpz_get_ui_array(&out[at], job.limbs, fmpz_mod_mat_entry(&b, i, j)); });
    return out;
}

Words by_mpn_mod(const WideJob &job) {
    Opaque ring, a, b;
    Words out(job.entries.size());
    long p = 0;
    fmpz_set_ui_array(&p, job.prime.data(), job.limbs);
    require(gr_ctx_init_mpn_mod(&ring, &p) == GR_SUCCESS, "mpn_mod does not take this modulus");
    gr_ctx_set_is_field(&ring, T_TRUE);
    gr_mat_init(&a, job.n, job.n, &ring);
    gr_mat_init(&b, job.n, job.n, &ring);
    job.for_entries([&](size_t i, size_t j, size_t at) {
        std::copy_n(&job.entries[at], job.limbs, gr_mat_entry_ptr(&a, i, j, &ring));
    });
    job.timed([&] { require(gr_mat_inv(&b, &a, &ring) == GR_SUCCESS, "the matrix is singular"); });
    job.for_entries(
        [&](size_t i, size_t j, size_t at) { std::copy_n(gr_mat_entry_ptr(&b, i, j, &ring), job.limbs, &out[at]); });
    return out;
}

Words by_fq_nmod(const WideJob &job) {
    Opaque polynomial, field, a, b;
    Words out(job.entries.size());
    nmod_poly_init(&polynomial, job.prime[0]);
    for (size_t k = 0; k <= job.degree; k++) nmod_poly_set_coeff_ui(&polynomial, k, job.polynomial[k]);
    fq_nmod_ctx_init_modulus(&field, &polynomial, "x");
    fq_nmod_mat_init(&a, job.n, job.n, &field);
    fq_nmod_mat_init(&b, job.n, job.n, &field);
    job.for_entries([&](size_t i, size_t j, size_t at) {
        for (size_t k = 0; k < job.degree; k++)
            nmod_poly_set_coeff_ui(fq_nmod_mat_entry(&a, i, j), k, job.entries[at + k]);
    });
    job.timed([&] { require(fq_nmod_mat_inv(&b, &a, &field), "the matrix is singular"); });
    job.for_entries([&](size_t i, size_t j, size_t at) {
        for (size_t k = 0; k < job.degree; k++) out[at + k] = nmod_poly_get_coeff_ui(fq_nmod_mat_entry(&b, i, j), k);
    });
    return out;
}

Words invert(const WideJob &job) {
    flint_set_num_threads(job.threads);
    using Routine = Words (*)(const WideJob &);
    return choose<Routine>(job.routine, {{"fmpz_mod", by_fmpz_mod}, {"mpn_mod", by_mpn_mod}, {"fq_nmod", by_fq_nmod}})(job);
}

} // namespace

int main(int argc, char **argv) { return wide_main(argc, argv, invert); }
