# GAP's operations with acceleration off and on, at the sizes where that makes little difference.

# The columns of gap/operations.gi, each with the fields and the forms of matrix that stand for it. GAP has
# different methods for a compressed matrix and for a list of compressed rows.
Bench.classes := [
    rec(orders := [2], forms := ["compressed", "rows"], reach := 128),
    rec(orders := [3], forms := ["compressed", "rows"], reach := 128),
    rec(orders := [4, 16, 256], forms := ["compressed", "rows"], reach := 128),
    rec(orders := [5, 13, 251], forms := ["compressed", "rows"], reach := 128),
    rec(orders := [9, 243], forms := ["compressed", "rows"], reach := 128),
    rec(orders := [2, 257, 2^16, 3^10], forms := ["plain"], reach := 64),
    rec(orders := [2^61 - 1, 2^40, 3^20], forms := ["plain"], reach := 16),
];

Bench.sides := [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024];

# Rows and columns, in units of the shorter side.
Bench.square := [[1, 1]];
Bench.anyShape := [[1, 1], [1, 6], [6, 1]];

# `work` takes the matrix, and one that fits on its right. If it `destroys` the first, it gets a new copy
# each time, which is not timed.
Bench.Operation := {shapes, work} -> rec(shapes := shapes, work := work, destroys := false);
Bench.Destructive := {shapes, work} -> rec(shapes := shapes, work := work, destroys := true);

Bench.FieldOf := function(A)
    if IsInt(_PGE_STORAGE(A)) and _PGE_STORAGE(A) > 0 then
        return GF(_PGE_STORAGE(A));
    fi;
    return Field(A[1]);
end;

Bench.operations := rec(
    rank := Bench.Operation(Bench.anyShape, {A, B} -> RankMat(A)),
    determinant := Bench.Operation(Bench.square, {A, B} -> DeterminantMat(A)),
    triangulized := Bench.Operation(Bench.anyShape, {A, B} -> TriangulizedMat(A)),
    nullspace := Bench.Operation(Bench.anyShape, {A, B} -> NullspaceMat(A)),
    triangulizedNullspace := Bench.Operation(Bench.anyShape, {A, B} -> TriangulizedNullspaceMat(A)),
    solution := Bench.Operation(Bench.anyShape, {A, B} -> SolutionMat(A, A[1])),
    inverse := Bench.Operation(Bench.square, {A, B} -> InverseMutable(A)),
    product := Bench.Operation(Bench.anyShape, {A, B} -> A * B),
    rankDestructive := Bench.Destructive(Bench.anyShape, {A, B} -> RankMatDestructive(A)),
    determinantDestructive := Bench.Destructive(Bench.square, {A, B} -> DeterminantMatDestructive(A)),
    triangulize := Bench.Destructive(Bench.anyShape, function(A, B) TriangulizeMat(A); end),
    nullspaceDestructive := Bench.Destructive(Bench.anyShape, {A, B} -> NullspaceMatDestructive(A)),
    solutionDestructive := Bench.Destructive(Bench.anyShape, {A, B} -> SolutionMatDestructive(A, ShallowCopy(A[1]))),
    semiEchelon := Bench.Destructive(Bench.anyShape, {A, B} -> SemiEchelonMatDestructive(A)),
    transformation := Bench.Destructive(Bench.anyShape, {A, B} -> SemiEchelonMatTransformationDestructive(A)),
    power := Bench.Operation(Bench.square, {A, B} -> A ^ 2),
    order := Bench.Operation(Bench.square, {A, B} -> OrderMatTrial(A, 2 * Length(A))),
    value := Bench.Operation(Bench.square, {A, B} -> Value(X(Bench.FieldOf(A), 1) ^ 2 + 1, A, A ^ 0)),
    characteristicPolynomial := Bench.Operation(Bench.square, {A, B} -> CharacteristicPolynomial(A)),
    minimalPolynomial := Bench.Operation(Bench.square, {A, B} -> MinimalPolynomial(A)),
    spin := Bench.Operation(Bench.square, {A, B} -> SMTX.SpinnedBasis(ShallowCopy(A[1]), [A, B], Bench.FieldOf(A))),
);

Bench.inputs := rec();

# Square inputs are invertible.
Bench.Input := function(q, form, m, n)
    local key, A;
    key := String([q, m, n]);
    if not IsBound(Bench.inputs.(key)) then
        repeat
            Bench.inputs.(key) := Bench.Random(m, n, q);
        until m <> n or PGE_RankMat(Bench.inputs.(key)) = n;
    fi;
    A := Bench.inputs.(key);
    if form = "rows" then
        return List([1 .. m], i -> ShallowCopy(A[i]));
    elif form = "plain" and q <= 256 then
        return List([1 .. m], i -> List([1 .. n], j -> A[i][j]));
    fi;
    return A;
end;

# Triples of an order, a form and a shape.
Bench.Cases := function(number, name)
    return Cartesian(Bench.classes[number].orders, Bench.classes[number].forms, Bench.operations.(name).shapes);
end;

Bench.Copy := A -> _PGE.CompressedLike(A, List([1 .. Length(A)], i -> ShallowCopy(A[i])), rec(q := _PGE_STORAGE(A)));

Bench.TimeOperation := function(operation, A, B, count)
    local inputs, work;
    inputs := ListWithIdenticalEntries(count, A);
    if operation.destroys then
        Apply(inputs, Bench.Copy);
    fi;
    work := operation.work;
    Reset(GlobalMersenneTwister, 1);
    return Bench.Time(function()
        local input;
        for input in inputs do
            work(input, B);
        od;
    end);
end;

# The time with acceleration over the time without: the best of some turns of 0.3 ms or more each.
Bench.RatioOn := function(operation, A, B, turns)
    local count, best, turn, k;
    count := 1;
    PGE_Accelerate(false);
    best := [Bench.TimeOperation(operation, A, B, count), infinity];
    while best[1] < 300000 do
        count := 2 * count;
        best[1] := Bench.TimeOperation(operation, A, B, count);
    od;
    for turn in [1 .. turns] do
        for k in [2, 1] do
            PGE_Accelerate(k = 2);
            best[k] := Minimum(best[k], Bench.TimeOperation(operation, A, B, count));
        od;
    od;
    return best[2] / best[1];
end;

Bench.Ratio := function(name, case, side, turns)
    return Bench.RatioOn(Bench.operations.(name), Bench.Input(case[1], case[2], side * case[3][1], side * case[3][2]),
                         Bench.Input(case[1], case[2], side * case[3][2], side), turns);
end;

# The least side from which pge stays ahead by a tenth. A lead can shrink again, so the search goes on until
# the lead is threefold, or has lasted from half the side and is twofold.
Bench.Threshold := function(name, case)
    local threshold, side, ratio;
    threshold := fail;
    for side in Bench.sides do
        ratio := Bench.Ratio(name, case, side, 2);
        if ratio > 9 / 10 then
            threshold := fail;
        elif threshold = fail then
            threshold := side;
        fi;
        if ratio < 1 / 3 or threshold <> fail and side >= Maximum(64, 2 * threshold) and ratio < 1 / 2 then
            break;
        fi;
    od;
    return threshold;
end;

# GAP's operations call each other. So while one is measured, the others have the thresholds in the file.
Bench.Thresholds := function(number)
    local measured, name;
    measured := _PGE.thresholds;
    for name in Set(RecNames(Bench.operations)) do
        _PGE.thresholds := ShallowCopy(measured);
        _PGE.thresholds.(name) := 0 * measured.(name);
        Print("class ", number, ", ", name, ": ",
              Maximum(List(Bench.Cases(number, name), case -> Bench.Threshold(name, case))), "\n");
    od;
    _PGE.thresholds := measured;
end;

Bench.PrintWorst := function(label, worst)
    Print(label, ": worst ratio ", Bench.Decimal(worst[1], 2), ", for ", worst[2], " over GF(", worst[3], "), ",
          worst[4], ", at ", worst[5], "\n");
end;

# Looks closer at a slowdown, since it may be noise. `measure` takes the number of turns.
Bench.CheckedRatio := function(measure)
    local ratio;
    ratio := measure(1);
    if ratio > 1 + 1 / 20 then
        return Median(List([1 .. 3], retry -> measure(7)));
    fi;
    return ratio;
end;

# Sides from just below each threshold to half as much again, or to the class's `reach'.
Bench.Slowdown := function(number)
    local reach, worst, name, threshold, sides, side, case, ratio;
    reach := Bench.classes[number].reach;
    worst := [0];
    for name in Set(RecNames(Bench.operations)) do
        threshold := _PGE.thresholds.(name)[number];
        sides := Union([threshold - 1, threshold + 1],
                       Filtered(Bench.sides, n -> threshold <= n and n <= Maximum(3 * threshold / 2, reach)));
        for case in Bench.Cases(number, name) do
            for side in sides do
                ratio := Bench.CheckedRatio(turns -> Bench.Ratio(name, case, side, turns));
                worst := Maximum(worst, [ratio, name, case[1], case[2], side * case[3]]);
            od;
        od;
    od;
    Bench.PrintWorst(Concatenation("class ", String(number)), worst);
end;

# Tiny matrices, which stay with GAP but pay for the decision.
Bench.Overhead := function()
    local cases, ratio;
    cases := Cartesian(Set(RecNames(Bench.operations)), [2, 7, 257], ["compressed", "rows", "plain"], [1, 2, 4]);
    cases := Filtered(cases, case -> case[2] <= 256 or case[3] = "plain");
    ratio := case -> Bench.CheckedRatio(turns -> Bench.Ratio(case[1], [case[2], case[3], [1, 1]], case[4], turns));
    Bench.PrintWorst("tiny matrices", Maximum(List(cases, case -> Concatenation([ratio(case)], case))));
end;

# Matrices of side n on which GAP has little to do.
Bench.EasyInputs := function(q, n)
    local A, one, masked;
    A := Bench.Random(n, n, q);
    one := IdentityMat(n, GF(q));
    masked := function(columns)
        local rows, i, chosen;
        rows := List(one, ShallowCopy);
        for i in [1 .. n] do
            chosen := columns(i);
            rows[i]{chosen} := A[i]{chosen};
        od;
        return rows;
    end;
    return [["permutation", Permuted(one, Random(SymmetricGroup(n)))],
            ["echelon", masked(i -> [i + 1 .. n])],
            ["reduced", masked(i -> [Maximum(i, QuoInt(n, 2)) + 1 .. n]){[1 .. QuoInt(n, 2)]}],
            ["band", masked(i -> [Maximum(1, i - 4) .. Minimum(n, i + 4)])],
            ["blocks", masked(i -> [QuoInt(i - 1, 8) * 8 + 1 .. Minimum(n, QuoInt(i - 1, 8) * 8 + 8)])],
            ["five in a row", masked(i -> Set([1 .. 5], k -> Random(1, n)))],
            ["rank 2", List([1 .. n], i -> Random(GF(q)) * A[1] + Random(GF(q)) * A[2])]];
end;

Bench.Easy := function(q, n)
    local input, A, worst, name, operation, ratio;
    for input in Bench.EasyInputs(q, n) do
        A := _PGE.Compress(List(input[2], ShallowCopy), rec(q := q));
        worst := [0];
        for name in Set(RecNames(Bench.operations)) do
            operation := Bench.operations.(name);
            if Length(A) = n or operation.shapes <> Bench.square and name <> "product" then
                ratio := Bench.CheckedRatio(turns -> Bench.RatioOn(operation, A, A, turns));
                worst := Maximum(worst, [ratio, name, q, input[1], n]);
            fi;
        od;
        Bench.PrintWorst("easy input", worst);
    od;
end;
