/* The 2-rank of the projective plane over GF(2^k), for k from 2 to 8 (7 by default).
 *
 * The program echelonises the point-line incidence matrix over GF(2), checks that
 * trafo * A = rref, and compares the rank with Hamada's formula, 3^k + 1.
 */
#include <inttypes.h>
#include <pge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void check(pge_status status) {
    if (status != PGE_OK) {
        fprintf(stderr, "pge: %s\n", pge_last_error());
        exit(1);
    }
}

static double seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The product in GF(2^k), modulo an irreducible polynomial. */
static unsigned times(unsigned a, unsigned b, unsigned k) {
    static const unsigned polynomial[] = {0, 0, 0x7, 0xb, 0x13, 0x25, 0x43, 0x83, 0x11d};
    unsigned product = 0;
    for (; b; b >>= 1, a <<= 1, a ^= (a >> k) * polynomial[k])
        product ^= (b & 1) * a;
    return product;
}

/* Point (x, y) is column x q + y. The q + 1 points at infinity follow, one for each slope. */
static pge_matrix *incidence_matrix(const pge_field *gf2, unsigned k) {
    static uint8_t line[256 * 256 + 256 + 1];
    const unsigned q = 1u << k, n = q * q + q + 1;
    pge_matrix *a;
    check(pge_matrix_new(gf2, n, n, &a));
    for (unsigned i = 0; i < n; i++) {
        const unsigned slope = i / q, offset = i % q; /* slope q is vertical, and q + 1 infinity */
        memset(line, 0, n);
        for (unsigned t = 0; t < q; t++)
            line[slope < q ? t * q + (times(slope, t, k) ^ offset) : (slope == q ? offset : q) * q + t] = 1;
        line[q * q + (slope < q ? slope : q)] = 1;
        check(pge_matrix_set_rows(a, i, 1, PGE_LAYOUT_U8, line, n));
    }
    return a;
}

int main(int argc, char **argv) {
    const int k = argc > 1 ? atoi(argv[1]) : 7;
    if (k < 2 || k > 8) {
        fprintf(stderr, "usage: %s [k], with k from 2 to 8\n", argv[0]);
        return 2;
    }
    pge_field *gf2;
    check(pge_field_new(2, &gf2));
    pge_matrix *a = incidence_matrix(gf2, (unsigned)k);

    pge_echelon *echelon;
    const double start = seconds();
    check(pge_echelonize(a, NULL, &echelon));
    const double time = seconds() - start;

    uint64_t n, rank, hamada = 1;
    pge_matrix *trafo, *rref, *product;
    bool equal;
    check(pge_matrix_shape(a, &n, NULL));
    check(pge_get_rank(echelon, &rank));
    check(pge_get_trafo(echelon, &trafo));
    check(pge_get_rref(echelon, &rref));
    check(pge_mul(trafo, a, NULL, &product));
    check(pge_matrix_equal(product, rref, &equal));
    for (int i = 0; i < k; i++)
        hamada *= 3;

    uint32_t threads;
    char kernel[64];
    check(pge_threads_in_use(NULL, &threads));
    check(pge_kernel_in_use(gf2, kernel, sizeof kernel));
    printf("The plane over GF(%d): a %" PRIu64 " x %" PRIu64 " matrix over GF(2)\n", 1 << k, n, n);
    printf("rank %" PRIu64 " (Hamada's formula gives %" PRIu64 ")\n", rank, hamada + 1);
    printf("trafo * A %s rref\n", equal ? "equals" : "DIFFERS FROM");
    printf("%.3f s, %" PRIu32 " threads, kernel %s\n", time, threads, kernel);

    pge_matrix_free(product);
    pge_matrix_free(rref);
    pge_matrix_free(trafo);
    pge_echelon_free(echelon);
    pge_matrix_free(a);
    pge_field_free(gf2);
    return equal && rank == hamada + 1 ? 0 : 1;
}
