// Reads a square matrix in Meataxe64's binary format, independently of pge's own reader.
// Checksums are not verified: a damaged file shows as a mismatch of results.
#pragma once

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <string>

#include "host_matrix.hpp"

namespace bench {

class MatrixFile {
public:
    explicit MatrixFile(const std::string &path) : path_(path), file_(path, std::ios::binary) {}

    HostMatrix read() {
        uint64_t header[8];
        read_block(header);
        if (header[0] != 1 || header[1] != 1 || header[2] < 2 || header[3] != header[4]) {
            throw std::runtime_error(path_ + " is not a square Meataxe64 matrix");
        }
        HostMatrix matrix(header[2], header[3]);
        if (matrix.order() > 2 && matrix.order() <= 16) {
            read_shared_bytes(matrix);
        } else {
            const size_t row_bytes = (matrix.size() * matrix.entry_bits() + 7) / 8;
            for (size_t i = 0; i < matrix.size(); i++) read_payload(matrix.row(i), row_bytes);
        }
        return matrix;
    }

private:
    static constexpr size_t block_bytes = 64;
    static constexpr uint8_t literal_block = 0x0a, zero_run_block = 0x0b;

    // Over the smallest fields a byte holds several entries as digits in base q, first one lowest.
    void read_shared_bytes(HostMatrix &matrix) {
        const size_t q = matrix.order(), n = matrix.size();
        size_t per_byte = 0;
        for (size_t power = q; power <= 256; power *= q) per_byte++;
        uint8_t digits[256][8] = {};
        for (size_t byte = 0; byte < 256; byte++) {
            for (size_t k = 0, rest = byte; k < per_byte; k++, rest /= q) digits[byte][k] = rest % q;
        }
        std::vector<uint8_t> packed((n + per_byte - 1) / per_byte), entries(n + 8);
        for (size_t i = 0; i < n; i++) {
            read_payload(packed.data(), packed.size());
            for (size_t k = 0; k < packed.size(); k++) {
                std::memcpy(&entries[k * per_byte], digits[packed[k]], 8);
            }
            std::memcpy(matrix.row(i), entries.data(), n);
        }
    }

    void read_payload(uint8_t *to, size_t count) {
        while (count > 0) {
            if (used_ == decoded_.size()) decode_block();
            const size_t step = std::min(count, decoded_.size() - used_);
            to = std::copy_n(&decoded_[used_], step, to);
            used_ += step;
            count -= step;
        }
    }

    void decode_block() {
        uint8_t block[block_bytes];
        read_block(block);
        used_ = 0;
        decoded_.clear();
        if (block[0] == literal_block) {
            decoded_.assign(block + 1, block + block_bytes);
        } else if (block[0] == zero_run_block) {
            for (size_t k = 2; k < block_bytes; k += 2) {
                decoded_.resize(decoded_.size() + block[k]);
                decoded_.push_back(block[k + 1]);
            }
        } else {
            throw std::runtime_error(path_ + " has a data block of unknown kind");
        }
    }

    void read_block(void *to) {
        if (!file_.read(static_cast<char *>(to), block_bytes)) {
            throw std::runtime_error(path_ + " is missing or cut short");
        }
    }

    std::string path_;
    std::ifstream file_;
    std::vector<uint8_t> decoded_;
    size_t used_ = 0;
};

} // namespace bench
