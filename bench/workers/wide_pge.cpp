// pge_inverse.
#include "wide.hpp"

namespace {

using namespace bench;

Words invert(const WideJob &job) {
    Owned<pge_options> options{nullptr, pge_options_free};
    Owned<pge_matrix> inverse{nullptr, pge_matrix_free};
    create(options, pge_options_new);
    check(pge_options_set_threads(options.get(), job.threads));
    job.timed([&] { create(inverse, pge_inverse, job.matrix, options.get()); });
    return job.entries_of(inverse.get());
}

} // namespace

int main(int argc, char **argv) { return wide_main(argc, argv, invert); }
