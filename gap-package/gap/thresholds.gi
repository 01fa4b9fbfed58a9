# The least side at which GAP's operations go to pge. A row has one column for each class of matrix:
#
#   1-5  compressed rows over GF(2); GF(3); GF(2^d); GF(p); GF(p^d), p odd
#   6    plain rows that start with an element of a field of at most 2^16 elements
#   7    plain rows over larger fields
#
# Measured by `make bench ARGS=thresholds' with GAP 4.12.1 on two cores of an Intel Xeon (2.6 GHz, AVX-512),
# and raised to at least 16 (8 in the last column), below which there are only microseconds to gain.
# The product's entry in column 6 is raised further, to where `make bench ARGS=slowdown' shows no loss.

_PGE.thresholds := rec(
    rank                  := [128, 192, 256, 96, 256, 128, 12],
    determinant           := [128,  16,  96, 16, 192,  64, 12],
    triangulized          := [128,  96, 192, 64, 192,  64,  8],
    nullspace             := [ 16,  16, 128, 16, 128,  48,  8],
    triangulizedNullspace := [128,  96, 128, 48, 192,  96,  8],
    solution              := [192,  96, 128, 64, 128,  64, 12],
    inverse               := [128,  64,  96, 64, 128,  64,  8],
    product               := [ 96,  48,  48, 48,  48,  32,  8],
);
