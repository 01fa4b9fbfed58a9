/* The functions that serve a layer on top of the interface. */
#include "check.h"

static int stop(double fraction, void *user) {
    (void)fraction, (void)user;
    return 1;
}

static void options_are_copied(void) {
    pge_options *original = options_with(3, 0), *copy;
    pge_matrix *a = random_matrix(5, 4, 4, 1);
    uint32_t threads, by_default;
    uint64_t rank;

    OK(pge_options_set_progress(original, stop, NULL));
    OK(pge_options_copy(original, &copy));
    OK(pge_threads_in_use(copy, &threads));
    CHECK(threads == 3 && pge_rank(a, copy, &rank) == PGE_ERROR_CANCELLED);
    OK(pge_options_set_progress(copy, NULL, NULL));
    CHECK(pge_rank(a, original, &rank) == PGE_ERROR_CANCELLED);
    pge_options_free(original);
    OK(pge_rank(a, copy, &rank));
    pge_options_free(copy);

    OK(pge_options_copy(NULL, &copy));
    OK(pge_threads_in_use(copy, &threads));
    OK(pge_threads_in_use(NULL, &by_default));
    CHECK(threads == by_default);
    FAILS(pge_options_copy(copy, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    pge_options_free(copy);
    pge_matrix_free(a);
}

static void errors_are_set(void) {
    pge_set_last_error("host: it failed");
    CHECK(!strcmp(pge_last_error(), "host: it failed"));
    pge_set_last_error(pge_last_error() + 6);
    CHECK(!strcmp(pge_last_error(), "it failed"));
    pge_set_last_error(NULL);
    CHECK(!strcmp(pge_last_error(), "the message is NULL"));
}

int main(void) {
    options_are_copied();
    errors_are_set();
}
