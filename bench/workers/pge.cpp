// pge through its C interface, with the default options.
#include "owned.hpp"

namespace {

using namespace bench;

uint32_t layout_of(const HostMatrix &matrix) {
    switch (matrix.entry_bits()) {
    case 1: return PGE_LAYOUT_PACKED;
    case 8: return PGE_LAYOUT_U8;
    case 16: return PGE_LAYOUT_U16;
    case 32: return PGE_LAYOUT_U32;
    default: return PGE_LAYOUT_U64;
    }
}

class Solver {
public:
    Solver(const pge_field *field, const HostMatrix &input) {
        const uint64_t n = input.size();
        create(matrix_, pge_matrix_new, field, n, n);
        check(pge_matrix_set_rows(matrix_.get(), 0, n, layout_of(input), input.row(0),
                                  input.stride()));
    }

    void eliminate() {
        create(echelon_, pge_echelonize, matrix_.get(), nullptr);
        create(multiplier_, pge_get_multiplier, echelon_.get());
    }

    void store(HostMatrix &output) const {
        uint64_t rank = 0;
        check(pge_get_rank(echelon_.get(), &rank));
        require(rank == output.size(), "the matrix is singular");
        check(pge_matrix_get_rows(multiplier_.get(), 0, rank, layout_of(output), output.row(0),
                                  output.stride()));
    }

private:
    Owned<pge_matrix> matrix_{nullptr, pge_matrix_free};
    Owned<pge_echelon> echelon_{nullptr, pge_echelon_free};
    Owned<pge_matrix> multiplier_{nullptr, pge_matrix_free};
};

Outcome run(const Job &job) {
    Owned<pge_field> field{nullptr, pge_field_free};
    create(field, pge_field_new, job.input.order());
    Outcome outcome = measure<Solver>(job, field.get());
    outcome.inverse.negate(job.characteristic); // the multiplier is minus the inverse
    return outcome;
}

} // namespace

int main(int argc, char **argv) { return worker_main(argc, argv, run); }
