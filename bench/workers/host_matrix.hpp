// The square array in ordinary memory that every library is fed from and reads back into.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

namespace bench {

// Rows of element numbers, each row padded with zeros to whole 64-bit words. An entry takes one
// bit over GF(2), first entry lowest, and otherwise the narrowest unsigned integer that holds it.
class HostMatrix {
public:
    HostMatrix(uint64_t order, size_t size)
        : order_(order), size_(size), row_words_((size * entry_bits() + 63) / 64),
          bytes_(size * stride()) {}

    uint64_t order() const { return order_; }
    size_t size() const { return size_; }
    size_t stride() const { return 8 * row_words_; }
    uint8_t *row(size_t i) { return bytes_.data() + i * stride(); }
    const uint8_t *row(size_t i) const { return bytes_.data() + i * stride(); }

    unsigned entry_bits() const {
        if (order_ == 2) return 1;
        unsigned bits = 8;
        while (bits < 64 && (order_ - 1) >> bits) bits *= 2;
        return bits;
    }

    // Calls use(j, number) for each entry of row i. Not for GF(2).
    template <class Use> void read_row(size_t i, Use use) const {
        with_entry_type([&, from = row(i), n = size_](auto entry) {
            for (size_t j = 0; j < n; j++) {
                std::memcpy(&entry, from + j * sizeof entry, sizeof entry);
                use(j, entry);
            }
        });
    }

    // Sets entry j of row i to number(j), in rising order of j. Not for GF(2).
    template <class Number> void write_row(size_t i, Number number) {
        with_entry_type([&, to = row(i), n = size_](auto entry) {
            for (size_t j = 0; j < n; j++) {
                entry = static_cast<decltype(entry)>(number(j));
                std::memcpy(to + j * sizeof entry, &entry, sizeof entry);
            }
        });
    }

    void negate(uint64_t characteristic) {
        if (characteristic == 2) return;
        std::vector<uint64_t> table(order_ <= 65536 ? order_ : 0);
        for (size_t x = 0; x < table.size(); x++) table[x] = negative(x, characteristic);
        std::vector<uint64_t> negated(size_);
        for (size_t i = 0; i < size_; i++) {
            read_row(i, [&](size_t j, uint64_t x) {
                negated[j] = x < table.size() ? table[x] : negative(x, characteristic);
            });
            write_row(i, [&](size_t j) { return negated[j]; });
        }
    }

    // Each step is a bijection of the state, so a change confined to one word always shows.
    uint64_t digest() const {
        uint64_t state = size_;
        for (size_t at = 0; at < bytes_.size(); at += 8) {
            uint64_t word;
            std::memcpy(&word, &bytes_[at], 8);
            state = (state ^ word) * 0x9e3779b97f4a7c15;
            state ^= state >> 29;
        }
        return state;
    }

private:
    template <class Body> void with_entry_type(Body body) const {
        switch (entry_bits()) {
        case 8: return body(uint8_t{});
        case 16: return body(uint16_t{});
        case 32: return body(uint32_t{});
        default: return body(uint64_t{});
        }
    }

    // The digits of an element number in base p are the element's coefficients.
    static uint64_t negative(uint64_t number, uint64_t p) {
        uint64_t result = 0;
        for (uint64_t weight = 1; number != 0; number /= p, weight *= p) {
            if (number % p != 0) result += (p - number % p) * weight;
        }
        return result;
    }

    uint64_t order_;
    size_t size_;
    size_t row_words_;
    std::vector<uint8_t> bytes_;
};

} // namespace bench
