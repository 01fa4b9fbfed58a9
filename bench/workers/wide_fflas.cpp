// FFPACK::Invert over Givaro's integers, whose products go through residues and BLAS.
#include <fflas-ffpack/fflas-ffpack.h>
#include <givaro/modular-integer.h>

#include "wide.hpp"

extern "C" void openblas_set_num_threads(int threads);

namespace {

using namespace bench;
using Givaro::Integer;

Integer integer(const WideJob &job, const uint64_t *words) {
    Integer x;
    mpz_import(x.get_mpz(), job.limbs, -1, 8, 0, 0, words);
    return x;
}

Words invert(const WideJob &job) {
    const Givaro::Modular<Integer> field(integer(job, job.prime.data()));
    const size_t n = job.n;
    std::vector<Integer> a(n * n), b(n * n);
    Words out(job.entries.size());
    openblas_set_num_threads(job.threads);
    job.for_entries([&](size_t i, size_t j, size_t at) { a[i * n + j] = integer(job, &job.entries[at]); });
    job.timed([&] {
        int nullity = 0;
        FFPACK::Invert(field, n, a.data(), n, b.data(), n, nullity);
        require(nullity == 0, "the matrix is singular");
    });
    job.for_entries(
        [&](size_t i, size_t j, size_t at) { mpz_export(&out[at], nullptr, -1, 8, 0, 0, b[i * n + j].get_mpz()); });
    return out;
}

} // namespace

int main(int argc, char **argv) { return wide_main(argc, argv, invert); }
