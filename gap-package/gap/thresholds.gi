# The least side at which GAP's operations go to pge. A row has one column for each class of matrix:
#
#   1-5  compressed rows over GF(2); GF(3); GF(2^d); GF(p); GF(p^d), p odd
#   6    plain rows that start with an element of a field of at most 2^16 elements
#   7    plain rows over larger fields
#
# Measured by `make bench ARGS=thresholds' with GAP 4.12.1 on two cores with AVX-512: the first eight rows on an
# Intel Xeon (2.6 GHz), and the others on an AMD EPYC (Zen 4). They are raised to at least 16 (8 in the last
# column), below which there are only microseconds to gain, and further where `make bench ARGS=slowdown' shows a loss.

_PGE.thresholds := MakeImmutable(rec(
    rank                     := [128, 192, 256,  96, 256, 128,  12],
    determinant              := [128,  16,  96,  16, 192,  64,  12],
    triangulized             := [128,  96, 192,  64, 192,  64,   8],
    nullspace                := [ 16,  16, 128,  16, 128,  48,   8],
    triangulizedNullspace    := [128,  96, 128,  48, 192,  96,   8],
    solution                 := [192,  96, 128,  64, 128,  64,  12],
    inverse                  := [128,  64,  96,  64, 128,  64,   8],
    product                  := [128,  48,  48,  48,  48,  32,   8],
    rankDestructive          := [256, 192, 256,  96, 256, 128,  12],
    determinantDestructive   := [256,  16, 128,  16, 192,  64,  12],
    triangulize              := [192,  96, 192,  64, 192,  64,   8],
    nullspaceDestructive     := [ 96,  48, 128,  64, 128,  48,   8],
    solutionDestructive      := [192,  96, 128,  64, 128,  64,  12],
    semiEchelon              := [768, 192, 384, 128, 256, 128,  12],
    transformation           := [512, 128, 256, 128, 192,  96,   8],
    power                    := [128,  48,  64,  48,  48,  32,   8],
    order                    := [384, 128, 192, 128, 128,  64,  16],
    value                    := [128,  64,  96,  64,  96,  32,   8],
    characteristicPolynomial := [ 16,  16,  64,  16,  48,  24,   8],
    minimalPolynomial        := [192, 128, 384, 128, 384, 192,  24],
    spin                     := [192, 128, 512, 128, 384, 192,  32],

    # These use GAP's own arithmetic in a shorter way, and are not measured. For the first two the number is a
    # polynomial's length, and the first column of `factors' serves for every field.
    factors                  := [ 16,  16,  16,  16,  16,  16,  16],
    division                 := [ 32,  32,  32,  32,  32,  32,  32],
    entrywise                := [ 32,  32,  32,  32,  32,  32,  32],
));
