/*
 * What the adapters' conversions add to pge's time. Each figure is the least of several turns.
 *
 *     adapters [N [ORDER...]]    ORDER is P for nmod_mat_t, P^D for fq_nmod_mat_t, or m4ri
 */
#define _POSIX_C_SOURCE 200809L

#include <pge/flint.h>
#include <pge/m4ri.h>

#include <flint/ulong_extras.h>
#include <string.h>
#include <time.h>

static void check(pge_status status) {
    if (status != PGE_OK) {
        fprintf(stderr, "adapters: %s\n", pge_last_error());
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

/* Lowers `*least` to the time since `*start`, and starts the clock again. */
static void lap(double *start, double *least) {
    double seconds = now() - *start;
    if (!*least || seconds < *least)
        *least = seconds;
    *start = now();
}

/* The steps of the adapters' inverse and echelon form, timed one by one. */
static void measure(const char *type, const char *order, pge_host host) {
    double in = 0, inverse = 0, inverse_out = 0, rref = 0, rref_out = 0, begin;
    pge_field *field;
    pge_matrix *input;
    check(host.type->field(&host, &field));
    check(pge_matrix_random_of_rank(field, host.rows, host.rows, host.rows, 1, NULL, &input));
    begin = now();
    for (int turn = 0; turn < 2 || (turn < 50 && now() - begin < 3); turn++) {
        pge_matrix *a, *b;
        uint64_t rank;
        check(pge_host_export(host, input, NULL));
        double start = now();
        check(pge_host_import(host, NULL, &a));
        lap(&start, &in);
        check(pge_inverse(a, NULL, &b));
        lap(&start, &inverse);
        check(pge_host_export(host, b, NULL));
        lap(&start, &inverse_out);
        check(pge_host_reduce(&a, NULL, &rank));
        lap(&start, &rref);
        check(pge_host_export(host, a, NULL));
        lap(&start, &rref_out);
        pge_matrix_free(a);
        pge_matrix_free(b);
    }
    printf("| `%s` | GF(%s) | %.2f | %.2f | %.1f | %.0f%% | %.1f | %.0f%% |\n", type, order, 1e3 * in,
           1e3 * inverse_out, 1e3 * inverse, 100 * (in + inverse_out) / inverse, 1e3 * rref,
           100 * (in + rref_out) / rref);
    fflush(stdout);
    pge_matrix_free(input);
    pge_field_free(field);
}

static void extension_field(const char *order, slong n, uint64_t p, unsigned degree) {
    uint64_t coefficients[64], q = 1;
    pge_field *field;
    nmod_poly_t modulus;
    fq_nmod_ctx_t ctx;
    fq_nmod_mat_t A;
    for (unsigned i = 0; i < degree; i++)
        q = q > UINT64_MAX / p ? 0 : q * p;
    check(pge_field_new(q, &field));
    check(pge_field_polynomial(field, coefficients, 64));
    nmod_poly_init(modulus, p);
    for (unsigned i = 0; i <= degree; i++)
        nmod_poly_set_coeff_ui(modulus, i, coefficients[i]);
    fq_nmod_ctx_init_modulus(ctx, modulus, "x");
    fq_nmod_mat_init(A, n, n, ctx);
    measure("fq_nmod_mat_t", order, pge_host_fq(A, ctx));
    fq_nmod_mat_clear(A, ctx);
    fq_nmod_ctx_clear(ctx);
    nmod_poly_clear(modulus);
    pge_field_free(field);
}

static void run(const char *order, slong n) {
    uint64_t p = 0;
    unsigned degree = 0;
    int parts = sscanf(order, "%" SCNu64 "^%u", &p, &degree);
    if (!strcmp(order, "m4ri")) {
        mzd_t *A = mzd_init(n, n);
        measure("mzd_t", "2", pge_host_mzd(A));
        mzd_free(A);
    } else if (parts < 1 || !n_is_prime(p) || n < 1) {
        fprintf(stderr, "usage: adapters [N [P | P^D | m4ri]...], where P is prime\n");
        exit(2);
    } else if (parts == 2) {
        extension_field(order, n, p, degree);
    } else {
        nmod_mat_t A;
        nmod_mat_init(A, n, n, p);
        measure("nmod_mat_t", order, pge_host_nmod(A));
        nmod_mat_clear(A);
    }
}

int main(int argc, char **argv) {
    const char *orders[] = {"m4ri", "3", "251", "65521", "2147483647", "3^2", "2^8", "251^2", "65521^2"};
    slong n = argc > 1 ? atol(argv[1]) : 4096;
    uint32_t threads;
    check(pge_threads_in_use(NULL, &threads));
    flint_set_num_threads(threads);
    printf("n = %ld, %u threads, FLINT %s; times in ms\n\n", (long)n, (unsigned)threads, FLINT_VERSION);
    puts("| type | field | in | out | inverse | added | echelon form | added |\n|---|---|---|---|---|---|---|---|");
    for (int i = 2; i < argc; i++)
        run(argv[i], n);
    for (size_t i = 0; argc <= 2 && i < sizeof orders / sizeof *orders; i++)
        run(orders[i], n);
}
