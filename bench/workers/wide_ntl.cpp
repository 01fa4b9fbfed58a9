// NTL's inverses. The routines are ZZ_p, ZZ_pE and GF2E.
#include <NTL/BasicThreadPool.h>
#include <NTL/mat_GF2E.h>
#include <NTL/mat_ZZ_p.h>
#include <NTL/mat_ZZ_pE.h>

#include "wide.hpp"

namespace {

using namespace bench;
using namespace NTL;

ZZ integer(const WideJob &job, const uint64_t *words) {
    return ZZFromBytes(reinterpret_cast<const unsigned char *>(words), 8 * job.limbs);
}

void read(const WideJob &job, const uint64_t *words, ZZ_p &x) { conv(x, integer(job, words)); }

void read(const WideJob &, const uint64_t *words, GF2 &x) { x = *words; }

void write(const WideJob &job, const ZZ_p &x, uint64_t *words) {
    BytesFromZZ(reinterpret_cast<unsigned char *>(words), rep(x), 8 * job.limbs);
}

void write(const WideJob &, const GF2 &x, uint64_t *words) { *words = rep(x); }

template <class Polynomial> Polynomial polynomial(const WideJob &job, const uint64_t *words, size_t count) {
    Polynomial result;
    typename Polynomial::coeff_type coefficient;
    for (size_t k = 0; k < count; k++) {
        read(job, words + k * job.limbs, coefficient);
        SetCoeff(result, k, coefficient);
    }
    return result;
}

template <class Element> void read(const WideJob &job, const uint64_t *words, Element &x) {
    conv(x, polynomial<typename Element::rep_type>(job, words, job.degree));
}

template <class Element> void write(const WideJob &job, const Element &x, uint64_t *words) {
    for (size_t k = 0; k < job.degree; k++) write(job, coeff(rep(x), k), words + k * job.limbs);
}

template <class Element> Words over(const WideJob &job) {
    Mat<Element> a(INIT_SIZE, job.n, job.n), b;
    Words out(job.entries.size());
    job.for_entries([&](size_t i, size_t j, size_t at) { read(job, &job.entries[at], a[i][j]); });
    job.timed([&] { inv(b, a); });
    job.for_entries([&](size_t i, size_t j, size_t at) { write(job, b[i][j], &out[at]); });
    return out;
}

template <class Element> Words over_extension(const WideJob &job) {
    Element::init(polynomial<typename Element::rep_type>(job, job.polynomial.data(), job.degree + 1));
    return over<Element>(job);
}

Words invert(const WideJob &job) {
    SetNumThreads(job.threads);
    ZZ_p::init(integer(job, job.prime.data()));
    using Routine = Words (*)(const WideJob &);
    return choose<Routine>(job.routine,
                           {{"ZZ_p", over<ZZ_p>}, {"ZZ_pE", over_extension<ZZ_pE>}, {"GF2E", over_extension<GF2E>}})(job);
}

} // namespace

int main(int argc, char **argv) { return wide_main(argc, argv, invert); }
