# GAP's operations with acceleration off and on, at the sizes where that makes little difference.

# The columns of gap/thresholds.gi, each with the fields that stand for it.
Bench.classes := [
    rec(orders := [2], plain := false),
    rec(orders := [3], plain := false),
    rec(orders := [4, 16, 256], plain := false),
    rec(orders := [5, 13, 251], plain := false),
    rec(orders := [9, 243], plain := false),
    rec(orders := [2, 257, 2^16, 3^10], plain := true),
    rec(orders := [2^61 - 1, 2^40, 3^20], plain := true),
];

Bench.sides := [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024];

# Rows and columns, in units of the shorter side.
Bench.square := [[1, 1]];
Bench.anyShape := [[1, 1], [1, 8], [8, 1]];

# `work` takes the matrix, and a square one that fits on its right.
Bench.operations := rec(
    rank := rec(shapes := Bench.anyShape, work := {A, B} -> RankMat(A)),
    determinant := rec(shapes := Bench.square, work := {A, B} -> DeterminantMat(A)),
    triangulized := rec(shapes := Bench.anyShape, work := {A, B} -> TriangulizedMat(A)),
    nullspace := rec(shapes := Bench.anyShape, work := {A, B} -> NullspaceMat(A)),
    triangulizedNullspace := rec(shapes := Bench.anyShape, work := {A, B} -> TriangulizedNullspaceMat(A)),
    solution := rec(shapes := Bench.anyShape, work := {A, B} -> SolutionMat(A, A[1])),
    inverse := rec(shapes := Bench.square, work := {A, B} -> InverseMutable(A)),
    product := rec(shapes := Bench.anyShape, work := {A, B} -> A * B),
);

Bench.inputs := NewDictionary([], true);

# Square inputs are invertible. A product's right factor has the shorter side as its width.
Bench.Input := function(class, q, m, n)
    local A;
    A := LookupDictionary(Bench.inputs, [class.plain, q, m, n]);
    if A = fail then
        repeat
            A := Bench.Random(m, n, q);
        until m <> n or PGE_RankMat(A) = n;
        if class.plain then
            A := List([1 .. m], i -> List([1 .. n], j -> A[i][j]));
        fi;
        AddDictionary(Bench.inputs, [class.plain, q, m, n], A);
    fi;
    return A;
end;

# The time with acceleration over the time without: the best of some turns of a millisecond or more each.
Bench.Ratio := function(class, name, q, side, shape, turns)
    local A, B, work, count, batch, best, turn, k;
    A := Bench.Input(class, q, side * shape[1], side * shape[2]);
    B := Bench.Input(class, q, side * shape[2], side);
    work := Bench.operations.(name).work;
    count := 1;
    batch := function()
        local i;
        for i in [1 .. count] do
            work(A, B);
        od;
    end;
    PGE_Accelerate(false);
    while Bench.Time(batch) < 500000 do
        count := 2 * count;
    od;
    best := [infinity, infinity];
    for turn in [1 .. turns] do
        for k in [1, 2] do
            PGE_Accelerate(k = 2);
            best[k] := Minimum(best[k], Bench.Time(batch));
        od;
    od;
    PGE_Accelerate(false);
    return best[2] / best[1];
end;

# A threshold is the first side at which pge is ahead by a tenth, for every field and shape.
Bench.Thresholds := function(number)
    local class, measured, name, wins;
    class := Bench.classes[number];
    measured := _PGE.thresholds;
    _PGE.thresholds := ShallowCopy(measured);
    for name in Set(RecNames(Bench.operations)) do
        _PGE.thresholds.(name) := 0 * measured.(name);
        wins := side -> ForAll(Bench.operations.(name).shapes, shape -> ForAll(class.orders,
                                   q -> Bench.Ratio(class, name, q, side, shape, 3) < 9 / 10));
        Print("class ", number, ", ", name, ": ", First(Bench.sides, wins), "\n");
    od;
    _PGE.thresholds := measured;
end;

# Tiny sides, which pay for the decision, and sides from just below each threshold to half as much again.
# The baseline has the package's methods installed and switched off.
Bench.Slowdown := function(number)
    local class, worst, name, threshold, side, shape, q, ratio;
    class := Bench.classes[number];
    worst := [0];
    for name in Set(RecNames(Bench.operations)) do
        threshold := _PGE.thresholds.(name)[number];
        for side in Set([1, 2, threshold - 1, threshold, threshold + 1, QuoInt(3 * threshold, 2)]) do
            for shape in Bench.operations.(name).shapes do
                for q in class.orders do
                    ratio := Bench.Ratio(class, name, q, side, shape, 3);
                    if ratio > 1 + 1 / 20 then    # look closer, since it may be noise
                        ratio := Bench.Ratio(class, name, q, side, shape, 40);
                    fi;
                    worst := Maximum(worst, [ratio, name, q, side * shape]);
                od;
            od;
        od;
    od;
    Print("class ", number, ": worst ratio ", Bench.Decimal(worst[1], 2), ", for ", worst[2], " over GF(",
          worst[3], ") at ", worst[4], "\n");
end;
