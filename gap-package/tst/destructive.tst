# The semi-echelon and destructive operations by way of pge.
gap> START_TEST("destructive");
gap> ReadPackage("pge", "tst/helpers.g");;
gap> orders := [2, 3, 4, 5, 9, 17, 256, 257, 2^9, 65537, 2^61 - 1, 2^17, 3^11];;
gap> inputs := q -> [RandomInvertibleMat(5, GF(q)), T.Deficient(7, 5, 3, q), T.Deficient(4, 9, 3, q),
>                    T.Deficient(5, 5, 2, q), NullMat(3, 3, GF(q))];;

# Those that leave their argument alone.
gap> keeping := [SemiEchelonMat, SemiEchelonMatTransformation, BaseMat,
>                A -> SumIntersectionMat(A, Concatenation([Sum(A)], List(A{[1, 2]}, Reversed)))];;
gap> for q in orders do
>   for input in inputs(q) do
>     for A in T.Mutabilities(input, q) do
>       look := T.Look(A);
>       for k in [1 .. 3] do T.SameAccelerated({} -> keeping[k](A), k, q, look); od;
>       T.Alike({} -> keeping[4](A), q, look);
>       T.Expect(A = input and T.Look(A) = look, "input intact", q);
>     od;
>     A := Last(T.Forms(input, q));
>     T.SameAccelerated({} -> SumIntersectionMat(A, A), q);
>   od;
> od;

# Those that may destroy it.
gap> destroying := [RankMatDestructive, NullspaceMatDestructive, TriangulizedNullspaceMatDestructive,
>     BaseMatDestructive, SemiEchelonMatDestructive, SemiEchelonMatTransformationDestructive,
>     A -> SolutionMatDestructive(A, A[2] + A[3]), A -> SolutionMatDestructive(A, A[3] + Z(Characteristic(A)))];;
gap> for q in orders do
>   for input in inputs(q) do
>     for A in T.Forms(input, q) do
>       for k in [1 .. Length(destroying)] do T.SameAccelerated({} -> destroying[k](T.Twin(A)), k, q, T.Look(A)); od;
>       if Length(A) = Length(A[1]) then T.SameAccelerated({} -> DeterminantMatDestructive(T.Twin(A)), q); fi;
>     od;
>   od;
> od;

# What becomes of the argument, also where some of its rows are immutable.
gap> after := function(operation, A) A := T.Twin(A); operation(A); return A; end;;
gap> for q in orders do
>   for input in inputs(q) do
>     for A in Filtered(T.Mutabilities(input, q), IsMutable) do
>       calls := T.Alike({} -> after(TriangulizeMat, A), q, T.Look(A));
>       T.Expect(calls = 1 or _PGE.IsCompressedMatrix(A) and Length(Set(A, IsMutable)) = 2, "through pge", q);
>     od;
>     for A in T.Forms(input, q) do T.SameAccelerated({} -> after(SemiEchelonMatDestructive, A), q); od;
>   od;
> od;

# The rows stay the same objects, and an immutable row is never changed.
gap> A := T.Rows(RandomInvertibleMat(4, GF(5)), 5);; rows := ShallowCopy(A);;
gap> vectors := T.AlwaysAccelerated({} -> SemiEchelonMatDestructive(A).vectors);;
gap> ListN(rows, vectors, IsIdenticalObj);
[ true, true, true, true ]
gap> A := T.Rows(T.Random(4, 4, 5), 5);; A[2] := Immutable(A[1] + Z(5));; row := A[2];; copy := ShallowCopy(row);;
gap> T.AlwaysAccelerated(function() TriangulizeMat(A); return row = copy; end);
true

# A row that occurs twice, and rows that are stored in different ways, stay with GAP.
gap> twice := function() local A; A := T.Rows([[1, 2], [2, 2]] * Z(5), 5); return A{[1, 2, 1]}; end;;
gap> mixed := {} -> [CopyToVectorRep([Z(2), Z(2)], 2), CopyToVectorRep([Z(4), Z(2)], 4), [Z(2), Z(4)]];;
gap> List([twice, mixed], make -> T.Alike(function() local A; A := make(); TriangulizeMat(A); return A; end));
[ 0, 0 ]
gap> List([twice, mixed], make -> T.Alike({} -> SemiEchelonMatDestructive(make())));
[ 0, 0 ]

# An immutable argument gets GAP's error.
gap> T.AlwaysAccelerated({} -> T.Calls({} -> T.Fails({} -> RankMatDestructive(Immutable(IdentityMat(3, GF(5)))))));
0

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("destructive");
