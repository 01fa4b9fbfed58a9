// M4RI over GF(2): the reduced echelon form of [A | I]. The identity starts on a word boundary,
// so that conversion is a plain copy.
#include <m4ri/m4ri.h>

#include "worker.hpp"

namespace {

using namespace bench;

using Routine = rci_t (*)(mzd_t *, int full);

class Solver {
public:
    Solver(Routine routine, const HostMatrix &input)
        : routine_(routine), n_(input.size()), offset_(8 * input.stride()),
          both_(mzd_init(n_, offset_ + n_)) {
        for (rci_t i = 0; i < n_; i++) {
            std::memcpy(mzd_row(both_, i), input.row(i), input.stride());
            mzd_write_bit(both_, i, offset_ + i, 1);
        }
    }
    Solver(const Solver &) = delete;
    ~Solver() { mzd_free(both_); }

    void eliminate() { routine_(both_, 1); }

    void store(HostMatrix &output) const {
        require(mzd_read_bit(both_, n_ - 1, n_ - 1), "the matrix is singular");
        for (rci_t i = 0; i < n_; i++) {
            std::memcpy(output.row(i), mzd_row(both_, i) + offset_ / 64, output.stride());
        }
    }

private:
    Routine routine_;
    rci_t n_, offset_;
    mzd_t *both_;
};

rci_t four_russians(mzd_t *matrix, int full) { return mzd_echelonize_m4ri(matrix, full, 0); }

Outcome run(const Job &job) {
    require(job.input.order() == 2, "M4RI works over GF(2) only");
    return measure<Solver>(job, choose<Routine>(job.routine, {{"naive", mzd_echelonize_naive},
                                                              {"m4ri", four_russians},
                                                              {"pluq", mzd_echelonize_pluq}}));
}

} // namespace

int main(int argc, char **argv) { return worker_main(argc, argv, run); }
