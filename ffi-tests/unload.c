/* dlopen, a parallel call, and dlclose at once, on a thread that ends only afterwards.
 * The argument is the path of the library, which this program is not linked with. */
#include <dlfcn.h>
#include <pge.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d\n", __LINE__), exit(1)))
#define CALL(name) ((__typeof__(name) *)symbol(library, #name))

static void *symbol(void *library, const char *name) {
    void *address = dlsym(library, name);
    CHECK(address);
    return address;
}

static void *load_and_unload(void *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    CHECK(library);
    pge_field *field;
    pge_options *options;
    pge_matrix *a;
    uint64_t rank;
    CHECK(CALL(pge_field_new)(6, &field) == PGE_ERROR_NOT_A_FIELD && *CALL(pge_last_error)());
    CHECK(!CALL(pge_field_new)(9, &field) && !CALL(pge_options_new)(&options));
    CHECK(!CALL(pge_options_set_threads)(options, 4) && !CALL(pge_options_set_block_size)(options, 16));
    CHECK(!CALL(pge_matrix_random_of_rank)(field, 60, 60, 41, 1, NULL, &a));
    CHECK(!CALL(pge_rank)(a, options, &rank) && rank == 41);
    CALL(pge_matrix_free)(a);
    CALL(pge_options_free)(options);
    CALL(pge_field_free)(field);
    CHECK(!dlclose(library));
    return NULL;
}

int main(int argc, char **argv) {
    CHECK(argc == 2 && !dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD));
    for (int i = 0; i < 20; i++) {
        pthread_t thread;
        CHECK(!pthread_create(&thread, NULL, load_and_unload, argv[1]) && !pthread_join(thread, NULL));
    }
    load_and_unload(argv[1]);
    return 0;
}
