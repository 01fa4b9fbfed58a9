// The header from C++: beside the standard headers, with smart pointers, exceptions and threads.
#include "check.h"

#include <cfenv>
#include <cmath>
#include <future>
#include <memory>
#include <stdexcept>
#include <vector>

struct Free {
    void operator()(pge_matrix *a) const { pge_matrix_free(a); }
    void operator()(pge_options *o) const { pge_options_free(o); }
};
using Matrix = std::unique_ptr<pge_matrix, Free>;

struct Failure : std::runtime_error {
    pge_status status;
    explicit Failure(pge_status status) : std::runtime_error(pge_last_error()), status(status) {}
};

static Matrix inverse(const Matrix &a, const pge_options *options) {
    pge_matrix *result;
    if (const pge_status status = pge_inverse(a.get(), options, &result))
        throw Failure(status);
    return Matrix(result);
}

int main() {
    const std::unique_ptr<pge_options, Free> options(options_with(2, 16));
    const Matrix a(of_rank(25, 50, 50, 50));
    auto elsewhere = std::async(std::launch::async, [&] { return inverse(a, options.get()); });
    CHECK(same(times(elsewhere.get().get(), a.get()), identity(25, 50)));

    // An exception may be thrown inside the callback, if it is caught there too.
    std::vector<double> fractions;
    const auto record = [](double fraction, void *user) noexcept {
        try {
            throw fraction;
        } catch (double caught) {
            static_cast<std::vector<double> *>(user)->push_back(caught);
        }
        return 0;
    };
    OK(pge_options_set_progress(options.get(), record, &fractions));
    inverse(a, options.get());
    CHECK(fractions.front() == 0 && fractions.back() == 1);

    try {
        inverse(Matrix(of_rank(25, 50, 50, 49)), options.get());
    } catch (const Failure &failure) {
        CHECK(failure.status == PGE_ERROR_SINGULAR && strstr(failure.what(), "rank is 49"));
        return 0;
    }
    return 1;
}
