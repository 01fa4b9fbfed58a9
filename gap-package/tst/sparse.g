# What the tests of sparse matrices share.

T.FewEntries := function(m, n, q)
    local A, k;
    A := T.Plain(NullMat(m, n, GF(q)));
    for k in [1 .. m + n] do
        A[Random(1, m)][Random(1, n)] := Random(GF(q));
    od;
    return A;
end;

T.SparseRecord := function(A, q)
    local indices;
    indices := List(A, row -> PositionsProperty(row, x -> not IsZero(x)));
    return rec(nrows := Length(A), ncols := Length(A[1]), indices := indices, ring := GF(q),
               entries := List([1 .. Length(A)], i -> A[i]{indices[i]}));
end;

T.Dense := function(S)
    local A, i;
    if not IsRecord(S) then
        return ValueGlobal("ConvertSparseMatrixToMatrix")(S);
    fi;
    A := List([1 .. S.nrows], i -> ListWithIdenticalEntries(S.ncols, Zero(S.ring)));
    for i in [1 .. S.nrows] do
        A[i]{S.indices[i]} := S.entries[i];
    od;
    return A;
end;

T.CompareSparse := function(A, q, sparse, options)
    local S, left, right, echelon, basis, null, compact;
    S := sparse(A, q);
    left := T.Random(2, Length(A), q);
    right := T.Random(Length(A[1]), 3, q);
    null := PGE_NullspaceMat(A, rec(field := q));
    compact := PGE_Echelize(A);
    echelon := PGE_EchelonMat(S, options);
    echelon.vectors := T.Dense(echelon.vectors);
    basis := T.Dense(PGE_SparseNullspaceMat(S, options));
    T.Expect(PGE_RankMat(S, options) = RankMat(A), "rank", q);
    T.Expect(echelon = PGE_EchelonMat(A), "echelon", q);
    T.Expect(PGE_RankProfiles(S, options) = PGE_RankProfiles(A), "profiles", q);
    T.Expect(PGE_RankProfiles(A) = rec(rows := Positions(compact.rowSelect, true),
                                       cols := Positions(compact.colSelect, true)), "dense profiles", q);
    T.Expect(T.Dense(PGE_TriangulizedMat(S, options)) = PGE_TriangulizedMat(A), "triangulized", q);
    T.Expect(T.Dense(PGE_NullspaceMat(S, options)) = null, "null space", q);
    T.Expect(PGE_TriangulizedMat(basis, rec(field := q)) = PGE_TriangulizedMat(null), "sparse basis", q);
    T.Expect(T.Dense(PGE_Homology([], S, options)) = null, "homology", q);
    T.Expect(T.Dense(PGE_TransposedSparseMat(S, options)) = TransposedMat(A), "transpose", q);
    T.Expect(PGE_Product(left, S, options) = left * A and PGE_Product(S, right, options) = A * right, q);
    T.Expect(T.Dense(PGE_Product(S, PGE_TransposedSparseMat(S), options)) = A * TransposedMat(A), "square", q);
    T.Expect(PGE_SolutionMat(S, left[1] * A, options) = PGE_SolutionMat(A, left[1] * A), "solution", q);
    if Length(A) = Length(A[1]) then
        T.Expect(PGE_DeterminantMat(S, options) = PGE_DeterminantMat(A), "determinant", q);
    fi;
end;
