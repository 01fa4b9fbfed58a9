// Prints the digest of the inverse that a multiplier file stands for, so that the output of a
// command can be checked against the workers' results.
#include "matrix_file.hpp"

#include <cinttypes>
#include <cstdio>

int main(int argc, char **argv) {
    if (argc != 3) {
        std::fprintf(stderr, "usage: %s MULTIPLIER CHARACTERISTIC\n", argv[0]);
        return 2;
    }
    try {
        bench::HostMatrix matrix = bench::MatrixFile(argv[1]).read();
        matrix.negate(std::stoull(argv[2]));
        std::printf("%016" PRIx64 "\n", matrix.digest());
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        return 1;
    }
}
