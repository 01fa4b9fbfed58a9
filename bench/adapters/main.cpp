// Each adapter against its host, with conversion, and the size from which it is the faster. Hosts that can use
// threads get as many as pge. Each figure is the least of several turns, or the only turn of a slow host.
//
//     bench-hosts [N [TYPE...]]
#include "race.hpp"

#include <algorithm>
#include <chrono>
#include <climits>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

struct Kind {
    std::string type, order;
    Run *run;
    // Limits on the side where a host would take minutes. They hold unless the type is asked for by name.
    long inverse_limit = LONG_MAX, limit = LONG_MAX;
};

static const Kind KINDS[] = {
    {"mzd_t", "2", m4ri_mzd},
    {"nmod_mat_t", "251", flint_nmod},
    {"nmod_mat_t", "2^60-93", flint_nmod},
    {"fq_nmod_mat_t", "2^8", flint_fq_nmod, 400, 400},
    {"fmpz_mod_mat_t", "2^127-1", flint_fmpz_mod, 400, 400},
    {"F2m", "2", pari_F2m},
    {"Flm", "251", pari_Flm},
    {"Flm", "2^60-93", pari_Flm},
    {"FpM", "2^127-1", pari_FpM, 400},
    {"mat_GF2", "2", ntl_GF2},
    {"mat_zz_p", "251", ntl_zz_p},
    {"mat_zz_p", "2^60-93", ntl_zz_p},
    {"mat_ZZ_p", "2^127-1", ntl_ZZ_p, 400},
    {"mat_GF2E", "2^8", ntl_GF2E, 400},
};

void check(pge_status status) {
    if (status != PGE_OK) {
        std::fprintf(stderr, "bench-hosts: %s\n", pge_last_error());
        std::exit(1);
    }
}

long side_of(const pge_matrix *a) {
    uint64_t rows;
    check(pge_matrix_shape(a, &rows, nullptr));
    return rows;
}

long threads() {
    uint32_t count;
    check(pge_threads_in_use(nullptr, &count));
    return count;
}

Modulus::Modulus(const pge_matrix *a) {
    pge_field *field;
    check(pge_matrix_field(a, &field));
    check(pge_field_describe_wide(field, nullptr, &words, &degree));
    check(pge_field_characteristic_wide(field, p, capacity));
    if (degree > 1)
        check(pge_field_polynomial_wide(field, coefficients, capacity));
    pge_field_free(field);
}

static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

static double seconds(const std::function<void()> &work) {
    const double start = now();
    work();
    return now() - start;
}

struct Times {
    double host = INFINITY, adapter = INFINITY;
};

// The two take turns for `budget` seconds on each operation, or only on the one that is named.
static std::map<std::string, Times> measure(const Kind &kind, long n, double budget, const std::string &only = "") {
    std::map<std::string, Times> times;
    pge_field *field;
    pge_matrix *a, *b;
    check(pge_field_from_text(kind.order.c_str(), nullptr, &field));
    check(pge_matrix_random_of_rank(field, n, n, n, 1, nullptr, &a));
    check(pge_matrix_random_of_rank(field, n, n, n, 2, nullptr, &b));
    kind.run(a, b, [&](const char *operation, std::function<void()> host, std::function<pge_status()> adapter) {
        if (!only.empty() && only != operation)
            return;
        Times &least = times[operation];
        const double start = now();
        do {
            least.adapter = std::min(least.adapter, seconds([&] { check(adapter()); }));
            least.host = std::min(least.host, seconds(host));
        } while (now() - start < budget);
    });
    pge_matrix_free(a);
    pge_matrix_free(b);
    pge_field_free(field);
    return times;
}

// For each operation, the size that follows the last at which the host is faster. The search ends after three
// sizes in a row at which the adapter wins them all.
static std::map<std::string, long> break_even(const Kind &kind, long limit) {
    std::map<std::string, long> sizes;
    int wins = 0;
    for (long n = 2; n <= limit && wins < 3;) {
        const long next = n + (n + 3) / 4;
        wins++;
        for (const auto &[operation, times] : measure(kind, n, 0.01)) {
            sizes.emplace(operation, n);
            if (times.host < times.adapter) {
                sizes[operation] = next;
                wins = 0;
            }
        }
        n = next;
    }
    return sizes;
}

static void report(const Kind &kind, long side, bool is_limited) {
    for (const auto &[operation, size] : break_even(kind, side)) {
        const long limit = operation == "inverse" ? kind.inverse_limit : kind.limit;
        const long n = is_limited ? std::min(side, limit) : side;
        const Times times = measure(kind, n, 0.25, operation)[operation];
        std::printf("| `%s` | GF(%s) | %ld | %s | %.2f | %.2f | %.1f | %s%ld |\n", kind.type.c_str(),
                    kind.order.c_str(), n, operation.c_str(), 1e3 * times.host, 1e3 * times.adapter,
                    times.host / times.adapter, size > side ? "over " : "", std::min(size, side));
    }
    std::fflush(stdout);
}

int main(int argc, char **argv) {
    const long n = argc > 1 ? std::atol(argv[1]) : 1000;
    const std::vector<std::string> types(argv + std::min(argc, 2), argv + argc);
    const auto is_known = [](const std::string &type) {
        return std::any_of(std::begin(KINDS), std::end(KINDS), [&](const Kind &kind) { return kind.type == type; });
    };
    if (n < 2 || !std::all_of(types.begin(), types.end(), is_known)) {
        std::fputs("usage: bench-hosts [N [TYPE...]], with N >= 2, and types like Flm or mat_GF2\n", stderr);
        return 2;
    }
    std::printf("%ld threads; times in ms\n\n", threads());
    std::puts("| type | field | n | operation | host | adapter | ratio | the host is faster below |");
    std::puts("|---|---|---|---|---|---|---|---|");
    for (const Kind &kind : KINDS)
        if (types.empty() || std::count(types.begin(), types.end(), kind.type))
            report(kind, n, types.empty());
}
