# GAP's operations on matrix objects by way of pge.
gap> START_TEST("objects");
gap> ReadPackage("pge", "tst/helpers.g");;
gap> object := {A, q} -> NewMatrix(IsPlistMatrixRep, GF(q), Length(A[1]), T.Plain(A));;
gap> both := {A, q} -> [object(A, q), MakeImmutable(object(A, q))];;

# Products, and what is made of them.
gap> for q in [2, 9, 257, 289, 65537, 2^17] do
>   for A in both(T.Random(3, 4, q), q) do
>     for B in both(T.Random(4, 5, q), q) do T.SameAccelerated({} -> A * B, q, T.Look(A), T.Look(B)); od;
>   od;
>   x := X(GF(q), 1);
>   for A in both(RandomInvertibleMat(6, GF(q)), q) do
>     for f in [A -> A ^ 5, A -> A ^ -2, A -> A ^ A, A -> Value(x + 1, A), A -> Value(x^3 + Z(q) * x + 1, A)] do
>       T.SameAccelerated({} -> f(A), f, q, T.Look(A));
>     od;
>   od;
> od;

# Eliminations.
gap> for q in [9, 257, 289, 65537] do
>   for input in [T.Deficient(6, 5, 3, q), RandomInvertibleMat(5, GF(q))] do
>     for A in both(input, q) do
>       for f in [RankMat, TriangulizedMat] do T.SameAccelerated({} -> f(A), f, q); od;
>       for f in [SemiEchelonMatTransformation, NullspaceMat, A -> SolutionMat(A, A[3])] do
>         T.Expect(T.Alike({} -> f(A), f, q) > 0 or q <= 256, "through pge", f, q);
>       od;
>       T.Expect(Unpack(A) = input, "input intact", q);
>     od;
>   od;
> od;

# What does not fit gets GAP's error, and other rings stay with GAP.
gap> A := object(T.Random(2, 3, 289), 289);; B := object(T.Random(3, 3, 17), 17);;
gap> unfit := [{} -> A * A, {} -> A * B, {} -> Order(A), {} -> Order(0 * B)];;
gap> T.AlwaysAccelerated({} -> List(unfit, T.Fails));
[ true, true, true, true ]
gap> A := Matrix(Integers, [[0, 1], [-1, 0]]);;
gap> T.AlwaysAccelerated({} -> [T.Calls({} -> A * A), Order(A), Order((1, 2, 3)), Order(Z(2, 17))]);
[ 0, 4, 3, 131071 ]

# The thresholds are those of plain rows.
gap> PGE_Accelerate(true);
gap> n := _PGE.thresholds.product[6];;
gap> List([[n, n], [n - 1, n], [n, n - 1]], function(sides)
>   A := object(T.Random(sides[1], sides[2], 289), 289);
>   return T.Calls({} -> A * TransposedMat(A));
> end);
[ 1, 0, 0 ]

# Orders that are out of reach one product at a time, at any size.
gap> for q in [5, 257, 289] do
>   input := RandomInvertibleMat(12, GF(q));
>   T.Expect(Order(object(input, q)) = Order(input), q);
> od;
gap> input := RandomInvertibleMat(6, GF(257));;
gap> Order(NewMatrix(IsZmodnZMatrixRep, GF(257), 6, input)) = Order(input);
true
gap> PGE_Accelerate(false);

# Orders within reach. The random sources are GAP's.
gap> for input in [[[Z(2003), Z(2003)], [0 * Z(2003), Z(2003) ^ 2]], [[Z(2003) ^ 22]], [[Z(2003) ^ 0]]] do
>   T.Alike({} -> T.Seeded({} -> Order(object(input, 2003))), input);
> od;

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("objects");
