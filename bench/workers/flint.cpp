// FLINT over prime fields: nmod_mat_inv, in the shared library that python-flint ships. Calling it
// directly keeps the interpreter's cost out of FLINT's times.
#include "worker.hpp"

// The wheel has no headers, so the matrix is treated as opaque, with ample room for its fields.
struct NmodMat {
    uint64_t room[32];
};

extern "C" {
extern char flint_version[];
void flint_set_num_threads(int threads);
void nmod_mat_init(NmodMat *matrix, long rows, long cols, unsigned long modulus);
void nmod_mat_clear(NmodMat *matrix);
unsigned long *nmod_mat_entry_ptr(const NmodMat *matrix, long row, long col);
int nmod_mat_inv(NmodMat *inverse, const NmodMat *matrix);
}

namespace {

using namespace bench;

class Solver {
public:
    Solver(uint64_t prime, const HostMatrix &input) : n_(input.size()) {
        nmod_mat_init(&matrix_, n_, n_, prime);
        nmod_mat_init(&inverse_, n_, n_, prime);
        for (long i = 0; i < n_; i++) {
            unsigned long *row = nmod_mat_entry_ptr(&matrix_, i, 0);
            input.read_row(i, [row](size_t j, uint64_t x) { row[j] = x; });
        }
    }
    Solver(const Solver &) = delete;
    ~Solver() {
        nmod_mat_clear(&matrix_);
        nmod_mat_clear(&inverse_);
    }

    void eliminate() { require(nmod_mat_inv(&inverse_, &matrix_), "the matrix is singular"); }

    void store(HostMatrix &output) const {
        for (long i = 0; i < n_; i++) {
            const unsigned long *row = nmod_mat_entry_ptr(&inverse_, i, 0);
            output.write_row(i, [row](size_t j) { return row[j]; });
        }
    }

private:
    long n_;
    NmodMat matrix_, inverse_;
};

Outcome run(const Job &job) {
    require(job.input.order() == job.characteristic && job.characteristic > 2,
            "this worker takes odd prime fields only");
    flint_set_num_threads(job.threads);
    Outcome outcome = measure<Solver>(job, job.characteristic);
    outcome.version = flint_version;
    return outcome;
}

} // namespace

int main(int argc, char **argv) { return worker_main(argc, argv, run); }
