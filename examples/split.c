/* Splits a module with the MeatAxe: the symmetric group on N points (40 by default), acting on pairs of
 * them over GF(7).
 *
 * The program prints the dimensions of the factors in a composition series, from the bottom up.
 */
#include <inttypes.h>
#include <pge.h>
#include <stdio.h>
#include <stdlib.h>

enum { P = 7, SEED = 1 };

static void check(pge_status status) {
    if (status != PGE_OK) {
        fprintf(stderr, "pge: %s\n", pge_last_error());
        exit(1);
    }
}

static uint64_t *numbers(uint64_t count) {
    uint64_t *array = calloc(count, sizeof *array);
    if (!array) {
        perror("split");
        exit(1);
    }
    return array;
}

static uint64_t pair(uint64_t i, uint64_t j) {
    return i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i;
}

/* Writes the image of each pair under the cycle (0, 1, ..., length - 1). */
static void cycle(uint64_t points, uint64_t length, uint64_t *images) {
    for (uint64_t i = 0; i < points; i++)
        for (uint64_t j = 0; j < i; j++)
            images[pair(i, j)] = pair(i < length ? (i + 1) % length : i, j < length ? (j + 1) % length : j);
}

/* A transposition and a long cycle generate the group. */
static pge_module *on_pairs(uint64_t points) {
    const uint64_t pairs = pair(points, 0);
    uint64_t *images = numbers(2 * pairs);
    cycle(points, 2, images);
    cycle(points, points, images + pairs);

    pge_field *field;
    pge_module *module;
    check(pge_field_new(P, &field));
    check(pge_module_from_permutations(field, images, pairs, 2, &module));
    pge_field_free(field);
    free(images);
    return module;
}

int main(int argc, char **argv) {
    const int points = argc > 1 ? atoi(argv[1]) : 40;
    if (points < 2) {
        fprintf(stderr, "usage: %s [POINTS, at least 2]\n", argv[0]);
        return 2;
    }
    pge_module *module = on_pairs(points);
    pge_composition *composition;
    check(pge_module_chop(module, SEED, false, NULL, &composition));

    uint64_t length;
    check(pge_composition_count(composition, NULL, &length));
    uint64_t *series = numbers(length);
    check(pge_composition_series(composition, series, length));
    for (uint64_t i = 0; i < length; i++) {
        pge_module *factor;
        uint64_t dimension;
        check(pge_composition_factor(composition, series[i], NULL, NULL, &factor));
        check(pge_module_shape(factor, &dimension, NULL));
        printf("%" PRIu64 "\n", dimension);
        pge_module_free(factor);
    }
    free(series);
    pge_composition_free(composition);
    pge_module_free(module);
    return 0;
}
