# GAP's operations with acceleration off and on, at the sizes where that makes little difference.

# The columns of gap/thresholds.gi, each with the fields and the forms of matrix that stand for it. GAP has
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

# `work` takes the matrix, and one that fits on its right.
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

# The time with acceleration over the time without: the best of some turns of 0.3 ms or more each.
Bench.Ratio := function(name, case, side, turns)
    local A, B, work, count, batch, best, turn, k;
    A := Bench.Input(case[1], case[2], side * case[3][1], side * case[3][2]);
    B := Bench.Input(case[1], case[2], side * case[3][2], side);
    work := Bench.operations.(name).work;
    count := 1;
    batch := function()
        local i;
        for i in [1 .. count] do
            work(A, B);
        od;
    end;
    PGE_Accelerate(false);
    best := [Bench.Time(batch), infinity];
    while best[1] < 300000 do
        count := 2 * count;
        best[1] := Bench.Time(batch);
    od;
    for turn in [1 .. turns] do
        for k in [2, 1] do
            PGE_Accelerate(k = 2);
            best[k] := Minimum(best[k], Bench.Time(batch));
        od;
    od;
    return best[2] / best[1];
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

Bench.Thresholds := function(number)
    local measured, name;
    measured := _PGE.thresholds;
    _PGE.thresholds := ShallowCopy(measured);
    for name in Set(RecNames(Bench.operations)) do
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
                ratio := Bench.Ratio(name, case, side, 1);
                if ratio > 1 + 1 / 20 then    # look closer, since it may be noise
                    ratio := Median(List([1 .. 3], retry -> Bench.Ratio(name, case, side, 10)));
                fi;
                worst := Maximum(worst, [ratio, name, case[1], case[2], side * case[3]]);
            od;
        od;
    od;
    Bench.PrintWorst(Concatenation("class ", String(number)), worst);
end;

# Tiny matrices, which stay with GAP but pay for the decision. Methods cannot be removed, so this process
# stays as it is, and forked ones take turns with and without acceleration.
Bench.Overhead := function()
    local cases, time, best, turn, k, job;
    cases := Cartesian(Set(RecNames(Bench.operations)), [2, 7, 257], ["compressed", "rows", "plain"], [1, 2, 4]);
    cases := Filtered(cases, case -> case[2] <= 256 or case[3] = "plain");
    time := function(case)
        local A, work;
        A := Bench.Input(case[2], case[3], case[4], case[4]);
        work := Bench.operations.(case[1]).work;
        return Minimum(List([1 .. 8], turn -> Bench.Time(function()
            local i;
            for i in [1 .. 40] do
                work(A, A);
            od;
        end)));
    end;
    Perform(cases, time);
    best := List([1, 2], k -> List(cases, case -> infinity));
    for turn in [1 .. 30] do
        for k in [1, 2] do
            job := BackgroundJobByFork(function()
                PGE_Accelerate(k = 2);
                return List(cases, time);
            end, [], rec(TerminateImmediately := true));
            best[k] := ListN(best[k], Pickup(job), Minimum);
        od;
    od;
    Bench.PrintWorst("tiny matrices", Maximum(ListN(best[1], best[2], cases,
                                                    {off, on, case} -> Concatenation([on / off], case))));
end;
