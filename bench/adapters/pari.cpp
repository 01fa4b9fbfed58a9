#include "race.hpp"

#include <pge/pari.h>

// Empties PARI's stack, and gives a race that drops each result from it.
static Race start(const Race &race) {
    if (!pari_mainstack) {
        pari_init_opts(1UL << 31, 0, INIT_JMPm | INIT_DFTm);
        pari_mt_nbthreads = threads();
    }
    set_avma(pari_mainstack->top);
    return [&race](const char *operation, std::function<void()> host, std::function<pge_status()> adapter) {
        const pari_sp top = avma;
        race(operation, [&] { host(), set_avma(top); }, [&] { return gc_int(top, adapter()); });
    };
}

void pari_F2m(const pge_matrix *a, const pge_matrix *b, const Race &plain) {
    const Race race = start(plain);
    GEN A, B, X;
    ulong d;
    check(pge_to_F2m(a, nullptr, &A));
    check(pge_to_F2m(b, nullptr, &B));
    race("product", [&] { F2m_mul(A, B); }, [&] { return pge_F2m_mul(A, B, nullptr, &X); });
    race("determinant", [&] { F2m_det(A); }, [&] { return pge_F2m_det(A, nullptr, &d); });
    race("inverse", [&] { F2m_inv(A); }, [&] { return pge_F2m_inv(A, nullptr, &X); });
}

void pari_Flm(const pge_matrix *a, const pge_matrix *b, const Race &plain) {
    const Race race = start(plain);
    const ulong p = Modulus(a).p[0];
    GEN A, B, X;
    ulong d;
    check(pge_to_Flm(a, p, nullptr, &A));
    check(pge_to_Flm(b, p, nullptr, &B));
    race("product", [&] { Flm_mul(A, B, p); }, [&] { return pge_Flm_mul(A, B, p, nullptr, &X); });
    race("determinant", [&] { Flm_det(A, p); }, [&] { return pge_Flm_det(A, p, nullptr, &d); });
    race("inverse", [&] { Flm_inv(A, p); }, [&] { return pge_Flm_inv(A, p, nullptr, &X); });
}

void pari_FpM(const pge_matrix *a, const pge_matrix *b, const Race &plain) {
    const Race race = start(plain);
    const Modulus modulus(a);
    GEN p = pge_host_pari_make_integer(modulus.p, modulus.words), A, B, X;
    check(pge_to_FpM(a, p, nullptr, &A));
    check(pge_to_FpM(b, p, nullptr, &B));
    race("product", [&] { FpM_mul(A, B, p); }, [&] { return pge_FpM_mul(A, B, p, nullptr, &X); });
    race("determinant", [&] { FpM_det(A, p); }, [&] { return pge_FpM_det(A, p, nullptr, &X); });
    race("inverse", [&] { FpM_inv(A, p); }, [&] { return pge_FpM_inv(A, p, nullptr, &X); });
}
