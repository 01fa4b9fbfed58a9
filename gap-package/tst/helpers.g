# What the tests share. A check prints nothing unless it fails.

T := rec();

# The tests' loops have functions that use these before the loop has bound them.
Perform(["A", "B", "F", "M", "R", "basis", "class", "coefficients", "count", "dividend", "divisor", "e", "f",
         "frozen", "generators", "input", "k", "limit", "module", "name", "one", "options", "q", "row", "seed",
         "value", "work", "x"], function(name)
    if not IsBoundGlobal(name) then
        ASS_GVAR(name, fail);
    fi;
end);

# Each side of every change of packing, of representation in GAP, and of integer size.
T.orders := [2, 3, 4, 5, 7, 8, 9, 13, 16, 17, 27, 128, 243, 251, 256,
             257, 2^9, 11^3, 3^10, 65521, 2^16,
             65537, 2^31 - 1, 2^32 + 15, 2^60 - 93, 2^61 - 1, 2^64 - 59,
             2^17, 2^33, 2^63, 3^11, 3^40, 5^7, 17^4, 251^3, 257^2, 65537^2,
             2^64, 2^65, 2^64 + 13, 2^127 - 1, 3^41, 65537^4];

# HPC-GAP itself cannot make a vector over such a field immutable.
T.GapCopes := q -> not IsHPCGAP or IsPrimeInt(q) or SmallestRootInt(q) <= 256;
T.orders := Filtered(T.orders, T.GapCopes);

T.Expect := function(holds, what...)
    if holds <> true then
        Print("failed: ", what, "\n");
    fi;
end;

# The text of the error that `work` raises, which is not shown, or fail.
T.ErrorOf := function(work)
    local own, text, finished;
    own := ERROR_OUTPUT;
    text := "";
    MakeReadWriteGlobal("ERROR_OUTPUT");
    ERROR_OUTPUT := OutputTextString(text, true);
    finished := CALL_WITH_CATCH(work, [])[1];
    ERROR_OUTPUT := own;
    MakeReadOnlyGlobal("ERROR_OUTPUT");
    if finished then
        return fail;
    fi;
    return text;
end;

T.Fails := work -> T.ErrorOf(work) <> fail;

T.Plain := A -> List([1 .. Length(A)], i -> List([1 .. Length(A[i])], j -> A[i][j]));

T.Random := {m, n, q} -> List([1 .. m], i -> List([1 .. n], j -> Random(GF(q))));

# Of rank r at most, with a zero first column and a dependent second row where there is room.
T.Deficient := function(m, n, r, q)
    local A, row;
    A := T.Plain(T.Random(m, r, q) * T.Random(r, n, q));
    for row in A do
        row[1] := 0 * Z(q);
    od;
    if m > 2 then
        A[2] := A[1] * Z(q);
    fi;
    return A;
end;

T.Disguised := {A, q} -> T.Plain(A ^ RandomInvertibleMat(Length(A), GF(q)));

# A permutation with cycles of these lengths.
T.Cycles := lengths -> Product([1 .. Length(lengths)],
                               k -> CycleFromList(Sum(lengths{[1 .. k - 1]}) + [1 .. lengths[k]]));

# Random, singular, scalar, zero, nilpotent, with equal blocks, and with unequal ones.
T.Squares := function(q)
    local one, block;
    one := IdentityMat(6, GF(q));
    block := T.Random(2, 2, q);
    return [T.Random(7, 7, q), T.Deficient(6, 6, 3, q), T.Plain(Z(q) * one), T.Plain(0 * one),
            T.Disguised(Concatenation(one{[2, 3]}, [0 * one[1]], one{[5]}, 0 * one{[1, 2]}), q),
            T.Disguised(KroneckerProduct(one{[1 .. 3]}{[1 .. 3]}, block), q),
            T.Disguised(PermutationMat(T.Cycles([4, 2, 2]), 11, GF(q)), q)];
end;

# A new row that is compressed over GF(q), or plain for q = 0.
T.StoredOver := function(row, q)
    if q = 0 then
        return T.Plain([row])[1];
    fi;
    return CopyToVectorRep(T.Plain([row])[1], q);
end;

T.Rows := function(A, q)
    return List(T.Plain(A), row -> CopyToVectorRep(row, q));
end;

T.Compressed := function(A, q)
    A := T.Rows(A, q);
    ConvertToMatrixRep(A, q);
    return A;
end;

# The matrix as plain lists and, if GAP can, as compressed rows and as a compressed matrix.
T.Forms := function(A, q)
    if q > 256 then
        return [T.Plain(A)];
    fi;
    return [T.Plain(A), T.Rows(A, q), T.Compressed(A, q)];
end;

# MakeImmutable alone misses the last row of a compressed matrix over GF(2).
T.Frozen := function(A)
    Perform(A, MakeImmutable);
    return MakeImmutable(A);
end;

# Each of the forms mutable, with immutable rows, with every other row immutable, and immutable.
T.Mutabilities := function(A, q)
    local all, frozen, form;
    all := List(T.Forms(A, q), T.Frozen);
    for frozen in [[], [1 .. Length(A)], Filtered([1 .. Length(A)], IsOddInt),
                   Filtered([1 .. Length(A)], IsEvenInt)] do
        for form in T.Forms(A, q) do
            Perform(frozen, i -> MakeImmutable(form[i]));
            Add(all, form);
        od;
    od;
    return all;
end;

# All that a caller can tell of a value besides what it equals, but for the locks on immutable rows.
T.Look := function(x)
    if IsRecord(x) then
        return [IsMutable(x), List(Set(RecNames(x)), name -> T.Look(x.(name)))];
    elif IsPlistMatrixRep(x) then
        return ["matrix object", IsMutable(x), Size(BaseDomain(x)), List([1 .. NrRows(x)], i -> T.Look(x[i]))];
    elif IsPlistVectorRep(x) then
        return ["vector object", IsMutable(x), Size(BaseDomain(x)), IsPlistRep(Unpack(x))];
    elif not IsList(x) then
        return [];
    elif Length(x) = 0 or not (IsList(x[1]) or IsRecord(x[1])) then
        return [IsMutable(x), IsMutable(x) and IsLockedRepresentationVector(x), _PGE_STORAGE([x])];
    elif IsGF2MatrixRep(x) and not IsMutable(x) then
        # GAP can leave the last row mutable by mistake. accelerate.tst checks that pge does not.
        return [false, true, Concatenation(List([1 .. Length(x) - 1], i -> T.Look(x[i])), [T.Look(Immutable(Last(x)))])];
    fi;
    return [IsMutable(x), _PGE.IsCompressedMatrix(x), List([1 .. Length(x)], i -> T.Look(x[i]))];
end;

# A copy that looks the same.
T.Twin := function(A)
    local twin, i;
    twin := List([1 .. Length(A)], i -> ShallowCopy(A[i]));
    for i in [1 .. Length(A)] do
        if not IsMutable(A[i]) then
            MakeImmutable(twin[i]);
        fi;
    od;
    if not IsMutable(A) then
        MakeImmutable(twin);
    fi;
    return _PGE.CompressedLike(A, twin, rec(q := _PGE_STORAGE(A)));
end;

T.Reduced := function(A)
    return Filtered(TriangulizedMat(T.Plain(A)), row -> not IsZero(row));
end;

# The records that the definitions give, from GAP's own functions.
T.Records := function(A)
    local m, n, semi, rows, cols, otherRows, otherCols, vectors, inverse, coeffs, heads;
    m := Length(A);
    n := Length(A[1]);
    semi := SemiEchelonMatTransformation(A);
    otherRows := List(semi.relations, row -> Last(PositionsProperty(row, x -> not IsZero(x))));
    rows := Difference([1 .. m], otherRows);
    vectors := T.Reduced(A);
    cols := List(vectors, PositionNonZero);
    otherCols := Difference([1 .. n], cols);
    heads := ListWithIdenticalEntries(n, 0);
    heads{cols} := [1 .. Length(cols)];
    inverse := [];
    coeffs := List(rows, i -> ListWithIdenticalEntries(m, Zero(A[1][1])));
    if rows <> [] then
        inverse := Inverse(A{rows}{cols});
        coeffs{[1 .. Length(rows)]}{rows} := inverse;
    fi;
    return rec(
        echelon := rec(vectors := vectors, heads := heads),
        transformation := rec(vectors := vectors, heads := heads, coeffs := coeffs, relations := semi.relations),
        compact := rec(rank := Length(rows), rowSelect := BlistList([1 .. m], rows),
                       colSelect := BlistList([1 .. n], cols), multiplier := -inverse,
                       cleaner := List(T.Plain(semi.relations), row -> row{rows}),
                       remnant := List(vectors, row -> -row{otherCols})));
end;

# Triples of a name, a function of pge and what GAP gives, for the plain matrix A over GF(q).
T.Cases := function(A, q)
    local m, n, records, B, C, inside, outside, cases;
    m := Length(A);
    n := Length(A[1]);
    records := T.Records(A);
    B := T.Random(n, 3, q);
    C := Concatenation(T.Random(2, n, q), [Sum(A)]);
    inside := T.Random(1, m, q)[1] * A;
    outside := T.Random(1, n, q)[1];
    cases := [
        ["EchelonMat", PGE_EchelonMat, records.echelon],
        ["EchelonMatTransformation", PGE_EchelonMatTransformation, records.transformation],
        ["Echelize", PGE_Echelize, records.compact],
        ["RankMat", PGE_RankMat, RankMat(A)],
        ["TriangulizedMat", PGE_TriangulizedMat, TriangulizedMat(A)],
        ["NullspaceMat", PGE_NullspaceMat, NullspaceMat(A)],
        ["TriangulizedNullspaceMat", PGE_TriangulizedNullspaceMat, TriangulizedNullspaceMat(A)],
        ["SolutionMat", {M, o} -> PGE_SolutionMat(M, inside, o), SolutionMat(A, inside)],
        ["SolutionMat, at random", {M, o} -> PGE_SolutionMat(M, outside, o), SolutionMat(A, outside)],
        ["Product", {M, o} -> PGE_Product(M, B, o), A * B],
        ["SumIntersectionMat", {M, o} -> PGE_SumIntersectionMat(M, C, o),
         List(SumIntersectionMat(T.Plain(A), T.Plain(C)), T.Reduced)],
        ["SemiEchelonMat", PGE_SemiEchelonMat, SemiEchelonMat(A)],
        ["SemiEchelonMatTransformation", PGE_SemiEchelonMatTransformation, SemiEchelonMatTransformation(A)]];
    if m = n then
        Add(cases, ["DeterminantMat", PGE_DeterminantMat, DeterminantMat(A)]);
        Add(cases, ["Inverse", PGE_Inverse, Inverse(A)]);
    fi;
    return cases;
end;

# Runs `work` while a switch is on, and no threshold holds anything back.
T.Always := switch -> function(work)
    local measured, zero, name, value;
    measured := _PGE.thresholds;
    zero := rec();
    for name in RecNames(measured) do
        zero.(name) := 0 * measured.(name);
    od;
    _PGE.thresholds := MakeImmutable(zero);
    switch(true);
    value := work();
    _PGE.thresholds := measured;
    switch(false);
    return value;
end;

T.AlwaysAccelerated := T.Always(PGE_Accelerate);
T.AlwaysNative := T.Always(PGE_AccelerateMeatAxe);

# How many computations pge starts during `work`.
T.Calls := function(work)
    local before;
    before := _PGE_COUNTS().started;
    work();
    return _PGE_COUNTS().started - before;
end;

# Compares every function with GAP on some forms of one matrix, with acceleration off and on.
T.CompareForms := function(forms, q, options)
    local A, cases, compare;
    A := T.Plain(forms[1]);
    cases := T.Cases(T.Plain(A), q);
    compare := function()
        local k, look, case;
        for k in [1 .. Length(forms)] do
            look := T.Look(forms[k]);
            for case in cases do
                T.Expect(case[2](forms[k], options) = case[3], case[1], q, DimensionsMat(A), k);
            od;
            T.Expect(forms[k] = A and T.Look(forms[k]) = look, "input intact", q, k);
        od;
        return true;
    end;
    compare();
    T.AlwaysAccelerated(compare);
end;

T.Compare := function(A, q, options)
    T.CompareForms(T.Forms(A, q), q, options);
end;

# The value of `work` from fixed random sources, and what those would give next.
T.Seeded := function(work)
    local states, value;
    states := [Reset(GlobalMersenneTwister, 1), Reset(GlobalRandomSource, 1)];
    value := work();
    value := [value, List([GlobalMersenneTwister, GlobalRandomSource], source -> Random(source, 1, 2^27))];
    Reset(GlobalMersenneTwister, states[1]);
    Reset(GlobalRandomSource, states[2]);
    return value;
end;

# Checks that nobody can tell from its value whether `work` was accelerated. Returns the calls of pge.
T.Alike := function(work, what...)
    local own, value, calls;
    own := work();
    calls := T.AlwaysAccelerated({} -> T.Calls(function() value := work(); end));
    T.Expect(value = own, "value", what);
    T.Expect(T.Look(value) = T.Look(own), "mutability and representation", what, T.Look(own), T.Look(value));
    return calls;
end;

# The same, and that it goes through pge.
T.SameAccelerated := function(work, what...)
    T.Expect(T.Alike(work, what) > 0, "through pge", what);
end;

# Runs `work` with `handler` in the place of the progress reports.
T.WithReporter := function(handler, work)
    local own, result;
    own := _PGE.Reporter;
    _PGE.Reporter := name -> handler;
    SetInfoLevel(InfoPGE, 1);
    result := CALL_WITH_CATCH(work, []);
    SetInfoLevel(InfoPGE, 0);
    _PGE.Reporter := own;
    return result;
end;
