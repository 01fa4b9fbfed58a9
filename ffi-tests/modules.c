/* Polynomials and modules. */
#include "check.h"

static pge_field *two, *four;

/* A polynomial over GF(2), from its digits with the constant first. */
static pge_polynomial *binary(const char *text) {
    uint64_t numbers[16], count = strlen(text);
    pge_polynomial *f;
    for (uint64_t i = 0; i < count; i++)
        numbers[i] = (uint64_t)(text[i] - '0');
    OK(pge_polynomial_new(two, numbers, count, &f));
    return f;
}

/* Whether a polynomial has these digits. It frees it. */
static bool is(pge_polynomial *f, const char *text) {
    uint64_t numbers[16], count;
    char found[17] = "";
    OK(pge_polynomial_length(f, &count));
    OK(pge_polynomial_coefficients(f, numbers, COUNT(numbers)));
    for (uint64_t i = 0; i < count; i++)
        found[i] = (char)('0' + numbers[i]);
    pge_polynomial_free(f);
    return strcmp(found, text) == 0;
}

static void polynomials(void) {
    pge_polynomial *f = binary("1001"), *g = binary("101"), *none = binary(""), *h, *rest;
    pge_factors *list;
    uint64_t number;
    CHECK(pge_polynomial_add(f, g, NULL, &h) == PGE_OK && is(h, "0011"));
    CHECK(pge_polynomial_sub(f, f, NULL, &h) == PGE_OK && is(h, ""));
    CHECK(pge_polynomial_gcd(f, g, NULL, &h) == PGE_OK && is(h, "11"));
    CHECK(pge_polynomial_divide(f, g, NULL, &h, &rest) == PGE_OK && is(h, "01") && is(rest, "11"));
    /* Squaring takes x^2 + 1 to x + 1 and back, and this squares 64 times. */
    CHECK(pge_polynomial_power_mod(g, (uint64_t[]){0, 1}, 2, f, NULL, &h) == PGE_OK && is(h, "101"));

    OK(pge_polynomial_mul(f, g, NULL, &rest));
    OK(pge_polynomial_factor(rest, UINT64_MAX, NULL, &list));
    CHECK(is(rest, "101101") && pge_factors_count(list, &number) == PGE_OK && number == 2);
    CHECK(pge_factors_get(list, 0, &number, &h) == PGE_OK && is(h, "11") && number == 3);
    CHECK(pge_factors_get(list, 1, NULL, &h) == PGE_OK && is(h, "111"));
    FAILS(pge_factors_get(list, 2, NULL, &h), PGE_ERROR_INVALID_ARGUMENT, "no factor 2");
    pge_factors_free(list);

    FAILS(pge_polynomial_factor(none, 1, NULL, &list), PGE_ERROR_INVALID_ARGUMENT, "zero");
    FAILS(pge_polynomial_divide(f, none, NULL, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "zero");
    FAILS(pge_polynomial_new(two, (uint64_t[]){2}, 1, &h), PGE_ERROR_INVALID_ARGUMENT, "coefficient 2");
    FAILS(pge_polynomial_coefficients(f, &number, 1), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    CHECK(is(f, "1001") && is(g, "101") && is(none, ""));
}

static void polynomials_of_a_matrix(void) {
    pge_matrix *a = digits(2, "0100 0010 1000 0001"), *b, *c;
    pge_polynomial *f;
    pge_factors *list;
    uint64_t order[2] = {9, 9};
    CHECK(pge_polynomial_characteristic(a, NULL, &f) == PGE_OK && is(f, "11011"));
    CHECK(pge_polynomial_minimal(a, NULL, &f) == PGE_OK && is(f, "1001"));
    OK(pge_invariant_factors(a, NULL, &list));
    CHECK(pge_factors_get(list, 0, NULL, &f) == PGE_OK && is(f, "11"));
    pge_factors_free(list);
    CHECK(pge_order(a, NULL, order, 2) == PGE_OK && order[0] == 3 && order[1] == 0);
    FAILS(pge_order(a, NULL, order, 0), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    /* 2^64 is 1 modulo 3. */
    CHECK(pge_power_wide(a, (uint64_t[]){0, 1}, 2, true, NULL, &b) == PGE_OK && same(b, times(a, a)));
    OK(pge_over(a, four, NULL, &b));
    OK(pge_over(b, two, NULL, &c));
    CHECK(same(b, digits(4, "0100 0010 1000 0001")) && same(a, c));
    CHECK(strcmp(pge_status_text(PGE_ERROR_OUT_OF_REACH), "out of reach") == 0);
}

/* It frees the module. */
static uint64_t dimension_of(pge_module *m) {
    uint64_t dimension;
    OK(pge_module_shape(m, &dimension, NULL));
    pge_module_free(m);
    return dimension;
}

static pge_matrix *generator(const pge_module *m) {
    pge_matrix *a;
    OK(pge_module_generator(m, 0, &a));
    return a;
}

/* The cyclic group of order 3 on its points. */
static void constructions(const pge_module *m) {
    pge_matrix *seed = digits(2, "110"), *basis, *again;
    pge_module *made, *sub;
    uint64_t script[6];
    CHECK(pge_module_tensor(m, m, NULL, &made) == PGE_OK && dimension_of(made) == 9);
    CHECK(pge_module_symmetric_power(m, 2, NULL, &made) == PGE_OK && dimension_of(made) == 6);
    CHECK(pge_module_exterior_power(m, 3, NULL, &made) == PGE_OK && dimension_of(made) == 1);
    OK(pge_module_dual(m, NULL, &made));
    bool is_permutation;
    CHECK(pge_module_permutation(made, 0, script, 3, &is_permutation) == PGE_OK && is_permutation && script[0] == 1);
    CHECK(same(generator(made), digits(2, "010 001 100")) && dimension_of(made) == 3);

    OK(pge_module_split(m, seed, NULL, &basis, &sub, &made));
    CHECK(same(basis, digits(2, "101 011")) && dimension_of(sub) == 2 && dimension_of(made) == 1);
    OK(pge_module_standard_basis(m, seed, NULL, script, COUNT(script), &basis));
    CHECK(memcmp(script, (uint64_t[]){0, PGE_SEED, 0, 0}, 4 * sizeof *script) == 0);
    OK(pge_module_replay(m, script, 2, seed, NULL, &again));
    FAILS(pge_module_in_basis(m, basis, NULL, &made), PGE_ERROR_INVALID_ARGUMENT, "2 vectors are no basis");
    CHECK(same(basis, digits(2, "110 011")) && same(again, digits(2, "110 011")));
    FAILS(pge_module_from_permutations(two, (uint64_t[]){1, 1}, 2, 1, &made), PGE_ERROR_INVALID_ARGUMENT, "no permutation");
    FAILS(pge_module_new(NULL, 0, &made), PGE_ERROR_INVALID_ARGUMENT, "at least one");
    pge_matrix_free(seed);
}

static void sparse_generators(void) {
    pge_sparse *swap, *fold;
    pge_module *m;
    uint64_t points[] = {0, 1}, ones[] = {1, 1}, images[2];
    bool is_permutation;
    OK(pge_sparse_new(two, 2, 2, points, (uint64_t[]){1, 0}, ones, 2, &swap));
    OK(pge_sparse_new(two, 2, 2, points, (uint64_t[]){1, 1}, ones, 2, &fold));
    FAILS(pge_module_from_sparse((const pge_sparse *[]){swap, NULL}, 2, NULL, &m), PGE_ERROR_INVALID_ARGUMENT, "a generator");
    OK(pge_module_from_sparse((const pge_sparse *[]){fold, swap}, 2, NULL, &m));
    CHECK(pge_module_permutation(m, 0, images, 2, &is_permutation) == PGE_OK && !is_permutation);
    CHECK(pge_module_permutation(m, 1, images, 2, &is_permutation) == PGE_OK && is_permutation && images[0] == 1);
    CHECK(same(generator(m), digits(2, "01 01")) && dimension_of(m) == 2);
    pge_sparse_free(swap);
    pge_sparse_free(fold);
}

static void factors(const pge_module *m) {
    pge_composition *c;
    pge_module *factor, *other;
    pge_matrix *found, *turn = digits(2, "01 11");
    uint64_t count, length, multiplicity, degree, series[2];
    char name[32];
    OK(pge_module_chop(m, 1, true, NULL, &c));
    CHECK(pge_composition_count(c, &count, &length) == PGE_OK && count == 2 && length == 2);
    CHECK(pge_composition_series(c, series, 2) == PGE_OK && series[0] + series[1] == 1);
    CHECK(pge_composition_name(c, 1, name, sizeof name) == PGE_OK && strcmp(name, "2a") == 0);
    FAILS(pge_composition_name(c, 1, name, 2), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    CHECK(pge_composition_factor(c, 1, &multiplicity, &degree, &factor) == PGE_OK && multiplicity == 1 && degree == 2);
    OK(pge_composition_basis(c, &found));
    CHECK(pge_module_in_basis(m, found, NULL, &other) == PGE_OK && dimension_of(other) == 3);
    pge_matrix_free(found);
    pge_composition_free(c);

    CHECK(pge_module_proper_submodule(m, 1, NULL, &found) == PGE_OK && found != NULL);
    pge_matrix_free(found);
    CHECK(pge_module_proper_submodule(factor, 1, NULL, &found) == PGE_OK && found == NULL);
    CHECK(pge_module_irreducibility(factor, 1, NULL, &found, &degree) == PGE_OK && found == NULL && degree == 2);
    CHECK(pge_module_splitting_degree(factor, NULL, &degree) == PGE_OK && degree == 2);
    CHECK(pge_module_isomorphism(factor, m, NULL, &found) == PGE_OK && found == NULL);
    OK(pge_module_new((const pge_matrix *[]){turn}, 1, &other));
    OK(pge_module_isomorphism(factor, other, NULL, &found));
    pge_matrix *own = generator(factor);
    CHECK(same(times(own, found), times(found, turn)) && dimension_of(other) == 2);
    pge_matrix_free(own);
    pge_matrix_free(found);
    pge_matrix_free(turn);

    OK(pge_module_over(factor, four, NULL, &other));
    OK(pge_module_chop(other, 1, false, NULL, &c));
    CHECK(pge_composition_count(c, &count, NULL) == PGE_OK && count == 2);
    FAILS(pge_composition_basis(c, &found), PGE_ERROR_NOT_COMPUTED, "basis");
    pge_composition_free(c);
    pge_module_free(other);
    pge_module_free(factor);
}

static void structure(const pge_module *m) {
    pge_matrices *list;
    pge_composition *c;
    pge_matrix *map, *turn = generator(m);
    uint64_t count, lengths[3];
    OK(pge_module_homomorphisms(m, m, NULL, &list));
    CHECK(pge_matrices_count(list, &count) == PGE_OK && count == 3);
    FAILS(pge_matrices_get(list, 3, &map), PGE_ERROR_INVALID_ARGUMENT, "no matrix 3");
    OK(pge_matrices_get(list, 2, &map));
    pge_matrices_free(list);
    CHECK(same(times(map, turn), times(turn, map)));
    pge_matrix_free(map);
    pge_matrix_free(turn);
    OK(pge_module_invariant_forms(m, NULL, &list));
    CHECK(pge_matrices_count(list, &count) == PGE_OK && count == 3);
    pge_matrices_free(list);

    /* The module is the direct sum of its two factors. */
    pge_status (*const ways[])(const pge_module *, uint64_t, const pge_options *, pge_composition **) = {
        pge_module_socle_series, pge_module_radical_series, pge_module_decompose};
    for (size_t way = 0; way < COUNT(ways); way++) {
        OK(ways[way](m, 1, NULL, &c));
        CHECK(pge_composition_layers(c, lengths, 3, &count) == PGE_OK && count == 1 && lengths[0] == 2);
        pge_composition_free(c);
    }
    OK(pge_module_socle(m, NULL, &map));
    CHECK(pge_matrix_shape(map, &count, NULL) == PGE_OK && count == 3);
    pge_matrix_free(map);
    OK(pge_module_radical(m, NULL, &map));
    CHECK(pge_matrix_shape(map, &count, NULL) == PGE_OK && count == 0);
    pge_matrix_free(map);
}

int main(void) {
    pge_module *m;
    OK(pge_field_new(2, &two));
    OK(pge_field_new(4, &four));
    polynomials();
    polynomials_of_a_matrix();
    OK(pge_module_from_permutations(two, (uint64_t[]){1, 2, 0}, 3, 1, &m));
    constructions(m);
    sparse_generators();
    factors(m);
    structure(m);
    pge_module_free(m);
    pge_field_free(two);
    pge_field_free(four);
    return 0;
}
