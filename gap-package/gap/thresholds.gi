_PGE.thresholds := rec(
    rank := [128, 64, 64, 64, 64, 16, 4],
    determinant := [128, 64, 64, 64, 64, 16, 4],
    triangulized := [128, 64, 64, 64, 64, 16, 4],
    nullspace := [128, 64, 64, 64, 64, 16, 4],
    triangulizedNullspace := [128, 64, 64, 64, 64, 16, 4],
    solution := [128, 64, 64, 64, 64, 16, 4],
    inverse := [128, 64, 64, 64, 64, 16, 4],
    product := [128, 64, 64, 64, 64, 16, 4],
);
