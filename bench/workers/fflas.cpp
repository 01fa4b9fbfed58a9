// FFLAS-FFPACK over odd prime fields: ReducedRowEchelonForm with transformation, on balanced
// residues of the type BENCH_ELEMENT (float, double or int64_t; a build for each).
#define __FFLASFFPACK_USE_OPENMP 1

// GCC 12 warns about its own AVX-512 intrinsics once they are inlined, system header or not.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <fflas-ffpack/fflas-ffpack.h>
#include <givaro/modular-balanced.h>
#pragma GCC diagnostic pop

#include "worker.hpp"

extern "C" {
void openblas_set_num_threads(int threads);
char *openblas_get_corename();
}

namespace {

using namespace bench;

using Element = BENCH_ELEMENT;
using Field = Givaro::ModularBalanced<Element>;

struct Routine {
    FFPACK::FFPACK_LU_TAG method;
    bool own_threads; // FFLAS-FFPACK's OpenMP tasks instead of OpenBLAS's threads
};

struct Context {
    Field field;
    Routine routine;
    int threads;
};

class Solver {
public:
    Solver(const Context &context, const HostMatrix &input)
        : context_(context), n_(input.size()), rows_(n_), cols_(n_),
          matrix_(FFLAS::fflas_new(context.field, n_, n_)) {
        const int64_t p = input.order();
        for (size_t i = 0; i < n_; i++) {
            input.read_row(i, [row = matrix_ + i * n_, p](size_t j, int64_t x) {
                row[j] = static_cast<Element>(x > p / 2 ? x - p : x);
            });
        }
    }
    Solver(const Solver &) = delete;
    ~Solver() { FFLAS::fflas_delete(matrix_); }

    void eliminate() {
        const auto &[field, routine, threads] = context_;
        const size_t rank =
            routine.own_threads
                ? FFPACK::pReducedRowEchelonForm(field, n_, n_, matrix_, n_, rows_.data(),
                                                 cols_.data(), true, threads, routine.method)
                : FFPACK::ReducedRowEchelonForm(field, n_, n_, matrix_, n_, rows_.data(),
                                                cols_.data(), true, routine.method);
        require(rank == n_, "the matrix is singular");
    }

    // The result is the inverse of the matrix with its pivots moved to the diagonal.
    void store(HostMatrix &output) {
        FFPACK::applyP(context_.field, FFLAS::FflasRight, FFLAS::FflasNoTrans, n_, 0, n_, matrix_,
                       n_, rows_.data());
        FFPACK::applyP(context_.field, FFLAS::FflasLeft, FFLAS::FflasTrans, n_, 0, n_, matrix_, n_,
                       cols_.data());
        const int64_t p = output.order();
        for (size_t i = 0; i < n_; i++) {
            output.write_row(i, [row = matrix_ + i * n_, p](size_t j) {
                const auto x = static_cast<int64_t>(row[j]);
                return x < 0 ? x + p : x;
            });
        }
    }

private:
    const Context &context_;
    size_t n_;
    std::vector<size_t> rows_, cols_;
    Element *matrix_;
};

Outcome run(const Job &job) {
    const uint64_t p = job.characteristic;
    require(job.input.order() == p && p > 2 && p <= static_cast<uint64_t>(Field::maxCardinality()),
            "the field does not fit this element type");
    const Routine routine =
        choose<Routine>(job.routine, {{"tile", {FFPACK::FfpackTileRecursive, false}},
                                      {"tile-openmp", {FFPACK::FfpackTileRecursive, true}},
                                      {"gauss-jordan", {FFPACK::FfpackGaussJordanTile, false}}});
    openblas_set_num_threads(routine.own_threads ? 1 : job.threads);
    Outcome outcome =
        measure<Solver>(job, Context{Field(static_cast<Element>(p)), routine, job.threads});
    outcome.kernel = openblas_get_corename();
    return outcome;
}

} // namespace

int main(int argc, char **argv) { return worker_main(argc, argv, run); }
