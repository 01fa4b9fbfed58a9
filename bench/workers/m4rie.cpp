// M4RIE over GF(2^d): the reduced echelon form of [A | I].
#include <m4rie/m4rie.h>

#include <memory>

#include "worker.hpp"

namespace {

using namespace bench;

using Routine = rci_t (*)(mzed_t *, int full);

struct Context {
    const gf2e *field;
    Routine routine;
};

class Solver {
public:
    Solver(const Context &context, const HostMatrix &input)
        : routine_(context.routine), n_(input.size()), both_(mzed_init(context.field, n_, 2 * n_)) {
        for (rci_t i = 0; i < n_; i++) {
            input.read_row(i, [&](rci_t j, word x) { mzed_add_elem(both_, i, j, x); });
            mzed_add_elem(both_, i, n_ + i, 1);
        }
    }
    Solver(const Solver &) = delete;
    ~Solver() { mzed_free(both_); }

    void eliminate() { routine_(both_, 1); }

    void store(HostMatrix &output) const {
        require(mzed_read_elem(both_, n_ - 1, n_ - 1) == 1, "the matrix is singular");
        for (rci_t i = 0; i < n_; i++) {
            output.write_row(i, [&](rci_t j) { return mzed_read_elem(both_, i, n_ + j); });
        }
    }

private:
    Routine routine_;
    rci_t n_;
    mzed_t *both_;
};

// Element numbers agree with pge's only modulo the Conway polynomial. Bit k stands for x^k.
word conway_polynomial(uint64_t order) {
    switch (order) {
    case 4: return 0x7;
    case 256: return 0x11d;
    default: throw std::runtime_error("no polynomial listed for GF(" + std::to_string(order) + ")");
    }
}

Outcome run(const Job &job) {
    const std::unique_ptr<gf2e, void (*)(gf2e *)> field(
        gf2e_init(conway_polynomial(job.input.order())), gf2e_free);
    const Routine routine = choose<Routine>(
        job.routine, {{"newton-john", mzed_echelonize_newton_john}, {"ple", mzed_echelonize_ple}});
    return measure<Solver>(job, Context{field.get(), routine});
}

} // namespace

int main(int argc, char **argv) { return worker_main(argc, argv, run); }
