// The part of pge/ntl.hpp that converts matrices. None of it is interface. Licence: MIT OR Apache-2.0.

#ifndef PGE_NTL_CONVERT_HPP
#define PGE_NTL_CONVERT_HPP

#include <NTL/ZZ_limbs.h>
#include <NTL/mat_GF2.h>
#include <NTL/mat_GF2E.h>
#include <NTL/mat_ZZ_p.h>
#include <NTL/mat_lzz_p.h>
#include <pge/host.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>

static_assert(NTL_BITS_PER_LONG == 64, "pge needs an NTL with words of 64 bits");

namespace pge_host_ntl {

// Runs a step that calls NTL, and turns an exception into a status.
template <class Step> pge_status attempt(Step step) {
    try {
        return step();
    } catch (const std::bad_alloc &) {
        pge_host_explain("NTL cannot allocate memory for a conversion");
        return PGE_ERROR_OUT_OF_MEMORY;
    } catch (const std::exception &error) {
        pge_host_explain("NTL failed in a conversion: %s", error.what());
        return PGE_ERROR_INVALID_ARGUMENT;
    }
}

inline pge_status no_modulus(const char *type) {
    pge_host_explain("%s has no modulus on this thread", type);
    return PGE_ERROR_NOT_A_FIELD;
}

// An integer as so many words. With GMP these are its limbs.
inline void read_integer(const NTL::ZZ &x, uint64_t *to, long words) {
#if NTL_ZZ_NBITS == 64
    for (long k = 0; k < words; k++)
        to[k] = k < x.size() ? ZZ_limbs_get(x)[k] : 0;
#else
    BytesFromZZ(reinterpret_cast<unsigned char *>(to), x, 8 * words);
#endif
}

inline void write_integer(NTL::ZZ &x, const uint64_t *from, long words) {
#if NTL_ZZ_NBITS == 64
    ZZ_limbs_set(x, reinterpret_cast<const NTL::ZZ_limb_t *>(from), words);
#else
    ZZFromBytes(x, reinterpret_cast<const unsigned char *>(from), 8 * words);
#endif
}

// How a row of each type is held. `words` and the copies may be called once `field` has succeeded. `read` gives the
// number of entries before the first that does not fit its words; pge itself refuses other unreduced ones.
template <class T> struct Entries;

template <> struct Entries<NTL::GF2> {
    static const uint32_t layout = PGE_LAYOUT_PACKED;

    static uint64_t words() { return 1; }

    static pge_status field(pge_field **out) { return pge_field_new(2, out); }

    static long read(const NTL::vec_GF2 &row, uint64_t *to) {
        std::copy_n(row.rep.elts(), row.rep.length(), to);
        return row.length();
    }

    static void write(NTL::vec_GF2 &row, const uint64_t *from) { std::copy_n(from, row.rep.length(), row.rep.elts()); }
};

template <> struct Entries<NTL::zz_p> {
    static const uint32_t layout = PGE_LAYOUT_U64;

    static uint64_t words() { return 1; }

    static pge_status field(pge_field **out) {
        if (!NTL::zz_pInfo)
            return no_modulus("zz_p");
        const uint64_t p = NTL::zz_p::modulus();
        return pge_host_residue_field(&p, 1, out);
    }

    static long read(const NTL::vec_zz_p &row, uint64_t *to) {
        for (const NTL::zz_p &x : row)
            *to++ = rep(x);
        return row.length();
    }

    static void write(NTL::vec_zz_p &row, const uint64_t *from) {
        for (NTL::zz_p &x : row)
            x.LoopHole() = *from++;
    }
};

template <> struct Entries<NTL::ZZ_p> {
    static const uint32_t layout = PGE_LAYOUT_WORDS;

    static uint64_t words() { return (NumBits(NTL::ZZ_p::modulus()) + 63) / 64; }

    static pge_status field(pge_field **out) {
        if (!NTL::ZZ_pInfo)
            return no_modulus("ZZ_p");
        uint64_t p[PGE_HOST_MAX_WORDS];
        read_integer(NTL::ZZ_p::modulus(), p, PGE_HOST_MAX_WORDS);
        return pge_host_residue_field(p, words(), out);
    }

    static long read(const NTL::vec_ZZ_p &row, uint64_t *to) {
        const long count = words();
        for (long j = 0; j < row.length(); j++, to += count) {
            const NTL::ZZ &x = rep(row[j]);
            if (sign(x) < 0 || NumBits(x) > 64 * count)
                return j;
            read_integer(x, to, count);
        }
        return row.length();
    }

    static void write(NTL::vec_ZZ_p &row, const uint64_t *from) {
        const long count = words();
        for (long j = 0; j < row.length(); j++, from += count)
            write_integer(row[j].LoopHole(), from, count);
    }
};

// The bits of a GF2X are those of pge's element number.
template <> struct Entries<NTL::GF2E> {
    static const uint32_t layout = PGE_LAYOUT_WORDS;

    static uint64_t words() { return (NTL::GF2E::degree() + 63) / 64; }

    static pge_status field(pge_field **out) {
        if (!NTL::GF2EInfo)
            return no_modulus("GF2E");
        const uint64_t two = 2;
        const long degree = NTL::GF2E::degree();
        std::unique_ptr<uint64_t[]> coefficients(new (std::nothrow) uint64_t[degree + 1]);
        if (!coefficients)
            return pge_host_allocated(false, 8 * (degree + 1));
        for (long k = 0; k <= degree; k++)
            coefficients[k] = IsOne(coeff(NTL::GF2E::modulus().val(), k));
        return pge_field_from_polynomial_wide(&two, 1, degree, coefficients.get(), out);
    }

    static long read(const NTL::vec_GF2E &row, uint64_t *to) {
        const long count = words();
        for (long j = 0; j < row.length(); j++) {
            const NTL::WordVector &x = rep(row[j]).xrep;
            if (x.length() > count)
                return j;
            for (long k = 0; k < count; k++)
                *to++ = k < x.length() ? x[k] : 0;
        }
        return row.length();
    }

    static void write(NTL::vec_GF2E &row, const uint64_t *from) {
        const long count = words();
        for (NTL::GF2E &entry : row) {
            NTL::GF2X &x = entry.LoopHole();
            x.xrep.SetLength(count);
            for (long k = 0; k < count; k++)
                x.xrep[k] = *from++;
            x.normalize();
        }
    }
};

// ---- An array of NTL's vectors as a host's matrix. The moduli belong to the calling thread, so it does all this. ----

template <class T> pge_status field(const pge_host *, pge_field **out) {
    return Entries<T>::field(out);
}

template <class T> NTL::Vec<T> &row_of(const pge_host_band *band, uint64_t row) {
    return static_cast<NTL::Vec<T> *>(band->host->matrix)[band->first + row];
}

template <class T> pge_status read_band(pge_host_band *band, uint64_t count, void *) {
    for (uint64_t i = 0; i < count; i++) {
        const uint64_t copied = Entries<T>::read(row_of<T>(band, i), pge_host_band_row(band, i));
        if (copied < band->host->cols) {
            pge_host_explain("the entry at row %" PRIu64 ", column %" PRIu64 " (counting from 0) is not reduced",
                             band->first + i, copied);
            return PGE_ERROR_BAD_ENTRY;
        }
    }
    return PGE_OK;
}

template <class T> pge_status write_band(pge_host_band *band, uint64_t count, void *) {
    return attempt([&] {
        for (uint64_t i = 0; i < count; i++)
            Entries<T>::write(row_of<T>(band, i), pge_host_band_row(band, i));
        return PGE_OK;
    });
}

template <class T> pge_host_band band_of(const pge_host *host) {
    return {host, Entries<T>::layout, Entries<T>::words(), 0, nullptr};
}

template <class T> pge_status read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_copy_bands(band_of<T>(host), PGE_HOST_BAND_BYTES, read_band<T>, nullptr, to, nullptr, o);
}

template <class T> pge_status write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_copy_bands(band_of<T>(host), PGE_HOST_BAND_BYTES, write_band<T>, nullptr, nullptr, from, o);
}

// Results are new matrices of the right shape, so none is ever zeroed.
template <class T> pge_host view(const NTL::Vec<T> *rows, uint64_t count, uint64_t length) {
    static const pge_host_type type = {field<T>, read<T>, write<T>, nullptr};
    return {&type, const_cast<NTL::Vec<T> *>(rows), nullptr, count, length};
}

template <class T> pge_host view(const NTL::Mat<T> &A) {
    return view(rep(A).elts(), A.NumRows(), A.NumCols());
}

template <class T> pge_host view(const NTL::Vec<T> &row) {
    return view(&row, 1, row.length());
}

// Replaces X by a copy of `a`, or leaves it as it is.
template <class T> pge_status assign(NTL::Mat<T> &X, const pge_matrix *a, const pge_options *o) {
    NTL::Mat<T> copy;
    uint64_t rows = 0, cols = 0;
    pge_status status = pge_matrix_shape(a, &rows, &cols);
    // NTL cannot allocate entries without a modulus.
    if (!status)
        status = pge_host_check_field(view(copy), a);
    if (!status)
        status = attempt([&] {
            copy.SetDims(rows, cols);
            return PGE_OK;
        });
    if (!status)
        status = pge_host_export(view(copy), a, o);
    if (!status)
        X.swap(copy);
    return status;
}

} // namespace pge_host_ntl

#endif // PGE_NTL_CONVERT_HPP
