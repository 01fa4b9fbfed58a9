// FFPACK::CharPoly over small prime fields, with its own choice of method.
#define __FFLASFFPACK_USE_OPENMP 1

// GCC 12 warns about its own AVX-512 intrinsics once they are inlined, system header or not.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <fflas-ffpack/fflas-ffpack.h>
#include <givaro/givpoly1.h>
#include <givaro/modular.h>
#pragma GCC diagnostic pop

#include "charpoly.hpp"

extern "C" void openblas_set_num_threads(int threads);

namespace {

using namespace bench;

using Field = Givaro::Modular<float>;
using Ring = Givaro::Poly1Dom<Field>;

Coefficients run(const CharpolyJob &job) {
    require(job.input.order() == job.characteristic && job.characteristic < 1024,
            "this worker takes prime fields below 1024 only");
    const size_t n = job.input.size();
    std::vector<float> matrix(n * n);
    for (size_t i = 0; i < n; i++) {
        job.read_row(i, [row = &matrix[i * n]](size_t j, uint64_t x) { row[j] = x; });
    }
    openblas_set_num_threads(job.threads);
    const Field field(job.characteristic);
    const Ring ring(field);
    Ring::Element polynomial;
    job.timed([&] { FFPACK::CharPoly(ring, polynomial, n, matrix.data(), n); });
    return Coefficients(polynomial.begin(), polynomial.end());
}

} // namespace

int main(int argc, char **argv) { return charpoly_main(argc, argv, run); }
