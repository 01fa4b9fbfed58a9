/* Splits a module as the MeatAxe does: the symmetric group on N points (40 by default), acting on
 * pairs of them over GF(7).
 *
 * An eigenvector of an element of the algebra often lies in a proper submodule, and spinning finds that.
 * The program prints the dimensions of the pieces that it can split no further.
 */
#include <inttypes.h>
#include <pge.h>
#include <stdio.h>
#include <stdlib.h>

enum { P = 7, TRIES = 12 };

static void check(pge_status status) {
    if (status != PGE_OK) {
        fprintf(stderr, "pge: %s\n", pge_last_error());
        exit(1);
    }
}

static uint64_t pair(uint64_t i, uint64_t j) {
    return i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i;
}

/* How the cycle (0, 1, ..., length - 1) acts on the pairs. */
static pge_matrix *cycle(const pge_field *field, uint64_t points, uint64_t length) {
    const uint64_t n = pair(points, 0);
    pge_matrix *g;
    check(pge_matrix_new(field, n, n, &g));
    for (uint64_t i = 0; i < points; i++)
        for (uint64_t j = 0; j < i; j++) {
            const uint64_t image = pair(i < length ? (i + 1) % length : i, j < length ? (j + 1) % length : j);
            check(pge_matrix_set_entry(g, pair(i, j), image, 1));
        }
    return g;
}

/* An eigenvector of `a` as a row, or NULL if no eigenvalue is in the field. */
static pge_matrix *eigenvector(const pge_matrix *a, uint64_t n) {
    uint64_t *polynomial = calloc(n + 1, sizeof *polynomial);
    pge_matrix *shifted, *kernel, *vector = NULL;
    check(pge_charpoly(a, NULL, polynomial, n + 1));
    for (uint64_t root = 0; root < P && !vector; root++) {
        uint64_t value = 0;
        for (uint64_t k = n + 1; k-- > 0;) value = (value * root + polynomial[k]) % P;
        if (value != 0) continue;
        check(pge_evaluate(a, (uint64_t[]){(P - root) % P, 1}, 2, NULL, &shifted));
        check(pge_left_nullspace(shifted, NULL, &kernel));
        check(pge_select_rows(kernel, (uint64_t[]){0}, 1, NULL, &vector));
        pge_matrix_free(shifted);
        pge_matrix_free(kernel);
    }
    free(polynomial);
    return vector;
}

/* Prints the dimensions of the pieces, and frees the two generators. */
static void split(pge_matrix *g[2]) {
    uint64_t n, dimension;
    pge_matrix *element, *next, *sub[2] = {NULL}, *quotient[2];
    check(pge_matrix_shape(g[0], &n, NULL));
    check(pge_add(g[0], g[1], NULL, &element));
    for (int try = 0; try < TRIES && !sub[0]; try++) {
        check(pge_mul_add(g[try % 2], element, g[try % 3 % 2], NULL, &next));
        pge_matrix_free(element);
        element = next;
        pge_matrix *seed = eigenvector(element, n);
        if (!seed) continue;
        pge_basis *basis;
        check(pge_spin(seed, (const pge_matrix *[]){g[0], g[1]}, 2, UINT64_MAX, NULL, &basis));
        check(pge_basis_dimension(basis, &dimension));
        for (int i = 0; i < 2 && dimension < n; i++) check(pge_basis_action(basis, g[i], NULL, &sub[i], &quotient[i]));
        pge_basis_free(basis);
        pge_matrix_free(seed);
    }
    pge_matrix_free(element);
    pge_matrix_free(g[0]);
    pge_matrix_free(g[1]);
    if (sub[0]) {
        split(sub);
        split(quotient);
    } else {
        printf("%" PRIu64 "\n", n);
    }
}

int main(int argc, char **argv) {
    const int points = argc > 1 ? atoi(argv[1]) : 40;
    if (points < 2) {
        fprintf(stderr, "usage: %s [POINTS, at least 2]\n", argv[0]);
        return 2;
    }
    pge_field *field;
    check(pge_field_new(P, &field));
    split((pge_matrix *[]){cycle(field, points, 2), cycle(field, points, points)});
    pge_field_free(field);
    return 0;
}
