# GAP's own operations by way of pge.
gap> START_TEST("accelerate");
gap> ReadPackage("pge", "tst/helpers.g");;

# It is off until asked for.
gap> PGE_IsAccelerated();
false
gap> A := RandomMat(300, 300, GF(7));;
gap> T.Calls({} -> [RankMat(A), A * A, A ^ -1]);
0

# Values, mutability and representation, for every class of field.
gap> anyShape := [RankMat, TriangulizedMat, NullspaceMat, TriangulizedNullspaceMat,
>                 A -> SolutionMat(A, A[3]), A -> SolutionMat(A, A[3] + Z(Characteristic(A)))];;
gap> square := [DeterminantMat, Inverse, InverseMutable, InverseSameMutability, A -> A ^ -1];;
gap> for q in T.orders do
>   for A in T.Mutabilities(RandomInvertibleMat(5, GF(q)), q) do
>     for f in Concatenation(anyShape, square) do T.SameAccelerated({} -> f(A), f, q, T.Look(A)); od;
>   od;
>   for A in T.Mutabilities(T.Deficient(6, 5, 3, q), q) do
>     for f in anyShape do T.SameAccelerated({} -> f(A), f, q, T.Look(A)); od;
>   od;
>   for A in List(T.Forms(T.Deficient(5, 5, 3, q), q), T.Frozen) do
>     for f in square do T.SameAccelerated({} -> f(A), f, q); od;
>   od;
> od;
gap> A := T.Frozen(T.Compressed(RandomInvertibleMat(5, GF(2)), 2));;
gap> T.AlwaysAccelerated({} -> ForAny([A ^ -1, A * A, A ^ 3, NullspaceMat(0 * A)], B -> IsMutable(Last(B))));
false
gap> nonZero := {m, n, q} -> List([1 .. m], i -> List([1 .. n], j -> Z(q) ^ Random(0, 9)));;
gap> for q in [2, 3, 4, 251, 257, 65537, 2^17] do
>   for A in T.Mutabilities(nonZero(3, 4, q), q) do
>     for B in T.Mutabilities(nonZero(4, 5, q), q) do
>       T.SameAccelerated({} -> A * B, q, T.Look(A), T.Look(B));
>     od;
>   od;
> od;
gap> for q in T.orders do
>   for A in T.Forms(T.Random(6, 6, q), q) do T.SameAccelerated({} -> A * A, q); od;
> od;

# Factors over different fields.
gap> for orders in [[2, 4], [4, 2], [9, 3], [4, 8], [16, 2^12]] do
>   for A in T.Forms(T.Random(4, 4, orders[1]), orders[1]) do
>     for B in T.Forms(T.Random(4, 4, orders[2]), orders[2]) do
>       T.SameAccelerated({} -> A * T.Twin(B), orders);
>     od;
>   od;
> od;

# Rows that are stored in different ways, or over a larger field than their entries need. GAP may change how
# they are stored, so each call gets new ones. Row 1 lies in GF(small), and the others in GF(entries).
gap> stored := {A, first, rest} -> List([1 .. Length(A)], i -> T.StoredOver(A[i], [first, rest][Minimum(i, 2)]));;
gap> compare := function(small, entries, q)
>   local dense, singular, sparse, ways, forms, A, form, other, f, b;
>   dense := Concatenation(T.Random(1, 4, small), T.Random(3, 4, entries));
>   singular := dense{[1, 2, 1, 3]};
>   sparse := [[1, 0, 0, 0], [0, 0, 0, 1], [0, Z(entries), 0, 0], [0, 0, 1, 1]] * Z(small) ^ 0;
>   ways := Set([[0, 0], [q, q], [entries, entries], [q, 0], [0, q], [small, q]]);
>   forms := Concatenation(List(ways, way -> A -> stored(A, way[1], way[2])),
>                          List(Set([q, entries]), k -> A -> T.Compressed(A, k)));
>   for A in [dense, singular, sparse] do
>     for form in forms do
>       for f in [NullspaceMat, TriangulizedNullspaceMat] do T.SameAccelerated({} -> f(form(A)), f, q, A, form(A)); od;
>       for f in [TriangulizedMat, InverseMutable, A -> A ^ 3] do T.Alike({} -> f(form(A)), f, q, A, form(A)); od;
>       for b in Cartesian(A{[1, 2]}, [0, q]) do
>         T.SameAccelerated({} -> SolutionMat(form(A), T.StoredOver(b[1], b[2])), "solution", q, A, b);
>       od;
>       for other in forms do T.SameAccelerated({} -> form(A) * other(dense), "product", q, form(A), other(dense)); od;
>       T.SameAccelerated({} -> form(A) * T.Compressed(dense{[1, 1, 1, 1]}, small), "subfield", q, form(A));
>     od;
>   od;
> end;;
gap> for orders in [[2, 2, 2], [3, 3, 3], [2, 2, 4], [2, 4, 4], [3, 3, 9], [3, 9, 9], [4, 4, 16]] do
>   CallFuncList(compare, orders);
> od;

# Rows that look alike, of which the first has its product in a smaller field than the second.
gap> A := [[0, Z(4)], [Z(4), 0]] * Z(2) ^ 0;;
gap> T.SameAccelerated({} -> A * T.Rows([[Z(8), 1], [0, 0]] * Z(2) ^ 0, 8), "a zero row first");
gap> x := X(GF(9), 1);;
gap> T.Alike({} -> Value(Z(9) ^ 7 * x - 1, T.Compressed([[0, 0], [1, 0]] * Z(3) ^ 0, 3)), "a larger field");;

# A singular matrix has no inverse, and for some lists GAP says so with an error.
gap> for q in [2, 3] do
>   for A in T.Mutabilities(T.Deficient(5, 5, 3, q), q) do
>     for f in square do T.Alike({} -> T.Fails({} -> f(A)), f, q, T.Look(A)); od;
>   od;
> od;

# What pge cannot do is left to GAP.
gap> o := Z(3)^0;;
gap> huge := [[ZmodnZObj(2, 2^1279 - 1)]];;
gap> unfit := [{} -> [[o, o], [o]] * [[o, o], [o, o]], {} -> [[o, o, o]] * [[o], [o]],
>              {} -> [[o, 1], [2, o]] * [[o, o], [o, o]], {} -> [[1, 2], [3, 4]] ^ -1,
>              {} -> [[o, o], [o, o]] * [o, o], {} -> RankMat(huge), {} -> huge ^ -1];;
gap> T.AlwaysAccelerated({} -> List(unfit, T.Calls));
[ 0, 0, 0, 0, 0, 0, 0 ]
gap> T.AlwaysAccelerated({} -> List(unfit, work -> work())) = List(unfit, work -> work());
true

# Products that are made of matrix products keep their meaning.
gap> T.SameAccelerated({} -> [[[o]], [[o]]] * [[o]]);
gap> bracket := {} -> LieObject([[o, o], [0 * o, o]]) * LieObject([[o, 0 * o], [o, o]]);;
gap> T.AlwaysAccelerated(bracket) = bracket();
true

# What the library refuses, here for its block size, is left to GAP too.
gap> A := RandomMat(2000, 2000, GF(2));; rank := fail;;
gap> PGE_Accelerate(true, rec(blockSize := 1));
gap> T.Calls(function() rank := RankMat(A); end) > 0;
true
gap> rank = PGE_RankMat(A);
true

# A threshold is the least side that goes to pge. GAP's operations call each other, so all but one are shut.
# No entry here is zero.
gap> orders := [2, 3, 4, 7, 9, 257, 65537];;
gap> ones := {m, n, q} -> Last(T.Forms(List([1 .. m], i -> List([1 .. n], j -> Z(q))), q));;
gap> operations := rec(rank := RankMat, determinant := DeterminantMat, triangulized := TriangulizedMat,
>     nullspace := NullspaceMat, triangulizedNullspace := TriangulizedNullspaceMat, inverse := Inverse,
>     solution := A -> SolutionMat(A, A[1]), product := A -> A * A, triangulize := TriangulizeMat,
>     semiEchelon := SemiEchelonMat, characteristicPolynomial := A -> CharacteristicPolynomial(List([1 .. Length(A)], i -> A[i])),
>     spin := A -> SMTX.SpinnedBasis(One(A)[1], [List(One(A)){[1 .. Length(A)] mod Length(A) + 1}],
>                                   DefaultFieldOfMatrix(A)));;
gap> measured := _PGE.thresholds;;
gap> for name in RecNames(operations) do
>   _PGE.thresholds := rec();
>   for k in RecNames(measured) do _PGE.thresholds.(k) := measured.(k) + 10^6; od;
>   _PGE.thresholds.(name) := measured.(name);
>   PGE_Accelerate(true);
>   for class in [1 .. Length(orders)] do
>     n := measured.(name)[class];
>     calls := List([n - 1, n], side -> T.Calls(function() operations.(name)(ones(side, side, orders[class])); end));
>     T.Expect(calls = [0, 1], name, class, calls);
>   od;
> od;
gap> _PGE.thresholds := measured;; PGE_Accelerate(true); PGE_IsAccelerated();
true
gap> T.Calls({} -> [RankMat(ones(2, 1000, 7)), RankMat(ones(1000, 2, 7)), ones(300, 300, 7) * ones(300, 2, 7)]);
0

# Sparse matrices stay with GAP, except as the right factor, and in products of plain rows.
gap> P := fail;;
gap> for q in [2, 7, 257] do
>   P := PermutationMat(Random(SymmetricGroup(600)), 600, GF(q));
>   A := ones(600, 600, q);
>   P := Last(T.Forms(P, q));
>   T.Expect(List([{} -> RankMat(P), {} -> P * A, {} -> A * P], T.Calls) = [0, Number([q], q -> q > 256), 1], q);
> od;
gap> P := T.Compressed(PermutationMat(T.Cycles([100]), 100, GF(7)), 7);;
gap> List([{} -> P * T.Plain(P), {} -> T.Plain(P) * P], T.Calls);
[ 1, 1 ]

# So does an elimination with little to clear. An echelon form still has much to clear upwards.
gap> masked := function(q, first, last)
>   return Last(T.Forms(List([1 .. 300], i -> List([1 .. 300], j -> Number([j], j -> first(i) <= j and j <= last(i)))) * Z(q), q));
> end;;
gap> calls := A -> List([RankMat, SemiEchelonMat, TriangulizedMat], f -> T.Calls({} -> f(A)));;
gap> for q in [3, 7, 257] do
>   T.Expect(calls(masked(q, i -> i, i -> 300)) = [0, 0, 1], "echelon", q);
>   T.Expect(calls(masked(q, i -> 1, i -> i)) = [1, 1, 1], "lower triangle", q);
>   T.Expect(calls(masked(q, i -> i - i mod 6, i -> i - i mod 6 + 5)) = [0, 0, 0], "blocks", q);
> od;

# Switching on twice needs switching off only once.
gap> PGE_Accelerate(true);
gap> PGE_Accelerate(false);
gap> A := ones(300, 300, 7);;
gap> T.Calls({} -> [RankMat(A), A * A, A ^ -1, A ^ 5, CharacteristicPolynomial(A), SMTX.SpinnedBasis(A[1], [A], GF(7))]);
0

# A higher-level algorithm takes the same path.
gap> factors := function()
>   Reset(GlobalMersenneTwister, 1);
>   Reset(GlobalRandomSource, 1);
>   return List(MTX.CompositionFactors(PermutationGModule(PSL(2, 23), GF(2))), MTX.Generators);
> end;;
gap> own := factors();; accelerated := fail;;
gap> T.AlwaysAccelerated({} -> T.Calls(function() accelerated := factors(); end)) > 0;
true
gap> [accelerated = own, SortedList(List(own, generators -> Length(generators[1])))];
[ true, [ 1, 1, 11, 11 ] ]

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("accelerate");
