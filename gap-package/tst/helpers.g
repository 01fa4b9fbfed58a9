# What the tests share. A check prints nothing unless it fails.

T := rec();

# Each side of every change of packing, of representation in GAP, and of integer size.
T.orders := [2, 3, 4, 5, 7, 8, 9, 13, 16, 17, 27, 128, 243, 251, 256,
             257, 2^9, 11^3, 3^10, 65521, 2^16,
             65537, 2^31 - 1, 2^32 + 15, 2^60 - 93, 2^61 - 1, 2^64 - 59,
             2^17, 2^33, 2^63, 3^11, 3^40, 5^7, 17^4, 251^3, 257^2, 65537^2];

T.Expect := function(holds, what...)
    if holds <> true then
        Print("failed: ", what, "\n");
    fi;
end;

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

# MakeImmutable alone misses the last row of a compressed matrix in GAP 4.12.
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
    if not IsList(x) then
        return [];
    elif Length(x) = 0 or not IsList(x[1]) then
        return [IsMutable(x), IsMutable(x) and IsLockedRepresentationVector(x)];
    fi;
    return [IsMutable(x), _PGE.IsCompressedMatrix(x),
            List([1 .. Length(x)], i -> [T.Look(x[i]), _PGE.IsCompressedRow(x[i])])];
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
         List(SumIntersectionMat(T.Plain(A), T.Plain(C)), T.Reduced)]];
    if m = n then
        Add(cases, ["DeterminantMat", PGE_DeterminantMat, DeterminantMat(A)]);
        Add(cases, ["Inverse", PGE_Inverse, Inverse(A)]);
    fi;
    return cases;
end;

# Runs `work` with all of GAP's operations going through pge, however small the matrix.
T.AlwaysAccelerated := function(work)
    local measured, name, value;
    measured := ShallowCopy(_PGE.thresholds);
    for name in RecNames(measured) do
        _PGE.thresholds.(name) := 0 * measured.(name);
    od;
    PGE_Accelerate(true);
    _PGE.thresholds := measured;
    value := work();
    PGE_Accelerate(false);
    return value;
end;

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

# Checks that `work` goes through pge when accelerated, and that nobody can tell from its value.
T.SameAccelerated := function(work, what...)
    local own, value, calls;
    own := work();
    calls := T.AlwaysAccelerated({} -> T.Calls(function() value := work(); end));
    T.Expect(calls > 0, "through pge", what);
    T.Expect(value = own, "value", what);
    T.Expect(T.Look(value) = T.Look(own), "mutability and representation", what);
end;

# What a new GAP prints when `lines` are typed into it.
T.OtherGap := function(flags, lines)
    local output;
    output := "";
    Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), "sh"),
            InputTextString(JoinStringsWithSeparator(Concatenation(lines, [""]), "\n")),
            OutputTextString(output, true),
            Concatenation(["-c", "exec \"$0\" \"$@\" 2>&1", GAPInfo.SystemCommandLine[1],
                           "-q", "-A", "-r", "-l", JoinStringsWithSeparator(GAPInfo.RootPaths, ";")], flags));
    return output;
end;

# A reporter that sends SIGINT the first time. No statement of GAP follows, so the signal is still pending
# when the library goes on.
T.Interrupter := function()
    T.reports := 0;
    return function(percentage)
        T.reports := T.reports + 1;
        return T.reports = 1 and IO_kill(IO_getpid(), IO.SIGINT);
    end;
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
