# Matrices as people hold them.
gap> START_TEST("inputs");
gap> ReadPackage("pge", "tst/helpers.g");;

# Mixed subfields, whose common field may be a large one.
gap> mixed := {m, n, orders} -> List([1 .. m], i -> List([1 .. n], j -> Random(GF(Random(orders)))));;
gap> for pair in [[[2, 4, 8], 64], [[3, 9, 81], 81], [[4, 2^5], 2^10], [[4, 2^9], 2^18], [[2, 2^17], 2^17],
>                 [[16, 2^10, 2^20], 2^20], [[2^17, 2^34], 2^34], [[65537, 65537^2], 65537^2]] do
>   if T.GapCopes(pair[2]) then T.CompareForms([mixed(5, 5, pair[1])], pair[2], rec()); fi;
> od;
gap> DefaultFieldOfMatrix(PGE_Inverse([[Z(4), Z(8)], [Z(2), 0 * Z(2)]]));
GF(2^6)

# Elements written over a larger field than they need.
gap> A := [[Z(16)^5, Z(2^10)^341], [Z(2, 20)^((2^20 - 1) / 3), 0 * Z(2, 20)]];;
gap> PGE_Inverse(A) = Inverse([[Z(4), Z(4)], [Z(4), 0 * Z(2)]]);
true
gap> DefaultFieldOfMatrix(PGE_Inverse(A));
GF(2^2)
gap> PGE_DeterminantMat([[Z(2, 40)^((2^40 - 1) / (2^20 - 1))]]) = Z(2, 20);
true
gap> PGE_DeterminantMat([[ZmodnZObj(FamilyObj(Z(7)), 3)]]);
Z(7)

# Rows compressed over different fields, among plain ones.
gap> for orders in [[2, 4, 16], [3, 9, 81], [4, 8, 64], [4, 32, 2^10], [8, 128, 2^21]] do
>   A := Concatenation(T.Rows(T.Random(2, 7, orders[1]), orders[1]), T.Random(2, 7, orders[1]),
>                      T.Rows(T.Random(2, 7, orders[2]), orders[2]), T.Random(1, 7, orders[3]));
>   T.CompareForms([A], orders[3], rec());
> od;

# The option `field' may be larger or smaller than the field that the rows are compressed over.
gap> A := T.Random(6, 6, 3);;
gap> T.CompareForms([A, T.Compressed(A, 3), T.Compressed(A, 9)], 3, rec(field := GF(3)));
gap> T.CompareForms([A, T.Compressed(A, 3), T.Compressed(A, 9)], 3, rec(field := 27));
gap> T.CompareForms([A, T.Compressed(A, 9)], 3, rec(field := GF(3, 12)));
gap> Q_VEC8BIT(PGE_TriangulizedMat(T.Compressed(A, 9))[1]);
9
gap> Q_VEC8BIT(PGE_TriangulizedMat(T.Compressed(A, 9), rec(field := 3))[1]);
3

# Rows that GAP has shortened in place.
gap> for q in [2, 3, 5, 16] do
>   A := T.Rows(T.Random(5, 12, q), q);
>   Perform(A, Remove);
>   T.CompareForms([A], q, rec());
> od;

# Matrix objects give matrix objects.
gap> unpacked := function(x)
>   if IsRecord(x) then return List(Set(RecNames(x)), name -> unpacked(x.(name)));
>   elif _PGE.IsMatrixObject(x) then return Unpack(x);
>   elif IsList(x) then return List([1 .. Length(x)], i -> unpacked(x[i]));
>   fi;
>   return x;
> end;;
gap> for pair in [[IsPlistMatrixRep, 2], [IsPlistMatrixRep, 9], [IsPlistMatrixRep, 257],
>                 [IsPlistMatrixRep, 2^17], [IsZmodnZMatrixRep, 7], [IsZmodnZMatrixRep, 65537]] do
>   q := pair[2];
>   for A in [T.Plain(RandomInvertibleMat(5, GF(q))), T.Deficient(5, 5, 3, q)] do
>     M := NewMatrix(pair[1], GF(q), 5, T.Plain(A));
>     for case in T.Cases(A, q) do
>       T.Expect(unpacked(case[2](M, rec())) = unpacked(case[3]), case[1], q);
>     od;
>     T.Expect(Unpack(M) = A, "input intact", q);
>     T.Expect(pair[1](PGE_Product(M, M)) and PGE_Product(M, M) = Matrix(A * A, 5, M), "product", q);
>     T.Expect(PGE_TriangulizedMat(M) = TriangulizedMat(M), "triangulized", q);
>     T.Expect(PGE_Inverse(M) = InverseMutable(M), "inverse", q);
>     T.Expect(PGE_SolutionMat(M, M[1]) = SolutionMat(A, A[1]), "solution", q);
>     T.Expect(PGE_RankMat(List([1 .. 5], i -> M[i])) = RankMat(A), "vector objects", q);
>   od;
> od;
gap> M := Matrix(GF(257), [[1, 2], [2, 4]] * Z(257));;
gap> PGE_NullspaceMat(M) = NullspaceMat(M);
true
gap> BaseDomain(PGE_Product(M, [[Z(257, 2)], [Z(257)]]));
GF(257^2)

# Other lists.
gap> A := BlockMatrix([[1, 2, [[Z(5)]]], [2, 1, [[Z(5)^2]]]], 2, 2);;
gap> PGE_Inverse(A) = Inverse(T.Plain(A));
true

# Empty shapes.
gap> [PGE_RankMat([]), PGE_TriangulizedMat([]), PGE_NullspaceMat([]), PGE_Inverse([])];
[ 0, [  ], [  ], [  ] ]
gap> PGE_EchelonMatTransformation([]);
rec( coeffs := [  ], heads := [  ], relations := [  ], vectors := [  ] )
gap> PGE_DeterminantMat([], rec(field := 5));
Z(5)^0
gap> [PGE_RankMat([[], []]), PGE_TriangulizedMat([[], []]), PGE_Product([[], []], [])];
[ 0, [ [  ], [  ] ], [ [  ], [  ] ] ]
gap> PGE_NullspaceMat([[], []], rec(field := 3)) = IdentityMat(2, GF(3));
true
gap> [PGE_SolutionMat([], [0 * Z(3)]), PGE_SolutionMat([], [Z(3)]), PGE_Product([], [[Z(3)]])];
[ [  ], fail, [  ] ]
gap> PGE_SumIntersectionMat([], [[Z(3), Z(3)]]) = [[[Z(3)^0, Z(3)^0]], []];
true
gap> PGE_SumIntersectionMat([], []);
[ [  ], [  ] ]
gap> PGE_Product(ZeroMatrix(3, 0, M), ZeroMatrix(0, 4, M)) = ZeroMatrix(3, 4, M);
true
gap> NrCols(PGE_Product(ZeroMatrix(0, 2, M), ZeroMatrix(2, 4, M)));
4
gap> PGE_EchelonMat(ZeroMatrix(0, 2, M));
rec( heads := [ 0, 0 ], vectors := [  ] )

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("inputs");
