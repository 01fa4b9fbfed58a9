// FLINT's nmod_mat_charpoly and fq_nmod_mat_charpoly, in the shared library that python-flint ships.
#include "charpoly.hpp"

// The wheel has no headers, so every type is opaque, with ample room for its fields.
struct Opaque {
    uint64_t room[128];
};

extern "C" {
void flint_set_num_threads(int threads);
void nmod_mat_init(Opaque *matrix, long rows, long cols, unsigned long modulus);
unsigned long *nmod_mat_entry_ptr(const Opaque *matrix, long row, long col);
void nmod_mat_charpoly(Opaque *polynomial, const Opaque *matrix);
void nmod_poly_init(Opaque *polynomial, unsigned long modulus);
unsigned long nmod_poly_get_coeff_ui(const Opaque *polynomial, long power);
void nmod_poly_set_coeff_ui(Opaque *polynomial, long power, unsigned long value);
void fq_nmod_ctx_init_conway_ui(Opaque *field, unsigned long p, long degree, const char *name);
void fq_nmod_init(Opaque *element, const Opaque *field);
void fq_nmod_mat_init(Opaque *matrix, long rows, long cols, const Opaque *field);
void fq_nmod_mat_entry_set(Opaque *matrix, long row, long col, const Opaque *element, const Opaque *field);
void fq_nmod_mat_charpoly(Opaque *polynomial, const Opaque *matrix, const Opaque *field);
void fq_nmod_poly_init(Opaque *polynomial, const Opaque *field);
void fq_nmod_poly_get_coeff(Opaque *element, const Opaque *polynomial, long power, const Opaque *field);
}

namespace {

using namespace bench;

Coefficients over_prime_field(const CharpolyJob &job) {
    const long n = job.input.size();
    Opaque matrix, polynomial;
    nmod_mat_init(&matrix, n, n, job.characteristic);
    nmod_poly_init(&polynomial, job.characteristic);
    for (long i = 0; i < n; i++) {
        unsigned long *row = nmod_mat_entry_ptr(&matrix, i, 0);
        job.read_row(i, [row](size_t j, uint64_t x) { row[j] = x; });
    }
    job.timed([&] { nmod_mat_charpoly(&polynomial, &matrix); });
    Coefficients numbers;
    for (long power = 0; power <= n; power++) numbers.push_back(nmod_poly_get_coeff_ui(&polynomial, power));
    return numbers;
}

Coefficients over_extension(const CharpolyJob &job) {
    const long n = job.input.size();
    const uint64_t p = job.characteristic;
    long degree = 0;
    for (uint64_t order = 1; order < job.input.order(); order *= p) degree++;
    Opaque field, element, matrix, polynomial;
    fq_nmod_ctx_init_conway_ui(&field, p, degree, "x");
    fq_nmod_init(&element, &field);
    fq_nmod_mat_init(&matrix, n, n, &field);
    fq_nmod_poly_init(&polynomial, &field);
    for (long i = 0; i < n; i++) {
        job.read_row(i, [&](size_t j, uint64_t x) {
            for (long k = 0; k < degree; k++, x /= p) nmod_poly_set_coeff_ui(&element, k, x % p);
            fq_nmod_mat_entry_set(&matrix, i, j, &element, &field);
        });
    }
    job.timed([&] { fq_nmod_mat_charpoly(&polynomial, &matrix, &field); });
    Coefficients numbers(n + 1);
    for (long power = 0; power <= n; power++) {
        fq_nmod_poly_get_coeff(&element, &polynomial, power, &field);
        for (long k = degree - 1; k >= 0; k--) {
            numbers[power] = numbers[power] * p + nmod_poly_get_coeff_ui(&element, k);
        }
    }
    return numbers;
}

Coefficients run(const CharpolyJob &job) {
    flint_set_num_threads(job.threads);
    return job.input.order() == job.characteristic ? over_prime_field(job) : over_extension(job);
}

} // namespace

int main(int argc, char **argv) { return charpoly_main(argc, argv, run); }
