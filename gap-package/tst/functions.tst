# Every function against GAP's own.
gap> START_TEST("functions");
gap> ReadPackage("pge", "tst/helpers.g");;

# Every class of field and representation.
gap> for q in T.orders do
>   T.Compare(T.Random(7, 7, q), q, rec());
>   T.Compare(T.Deficient(9, 6, 4, q), q, rec(field := q));
>   T.Compare(T.Deficient(5, 11, 3, q), q, rec(blockSize := 2, threads := 2));
>   T.Compare(T.Plain(NullMat(3, 3, GF(q))), q, rec());
>   T.Compare([[Z(q)]], q, rec());
> od;

# Every element of every field that GAP compresses, against GAP's multiplication.
gap> for q in Filtered([2 .. 256], IsPrimePowerInt) do
>   row := T.Compressed([AsList(GF(q))], q);
>   column := [[Z(q)], [Z(q) + 1]];
>   T.Expect(PGE_Product(column, row) = column * row, q);
> od;

# Widths around a byte and a word.
gap> for q in [2, 3, 4, 5, 9, 17] do
>   for n in [1, 2, 3, 4, 5, 6, 8, 9, 63, 64, 65, 129] do
>     T.Compare(T.Random(4, n, q), q, rec());
>     T.Compare(T.Random(n, 4, q), q, rec());
>   od;
> od;

# Several bands of rows, rows longer than a band, and several blocks on several threads.
gap> T.Compare(T.Deficient(270, 270, 250, 251), 251, rec(blockSize := 64, threads := 3));
gap> T.Compare(T.Random(100, 100, 65521), 65521, rec(blockSize := 32, threads := 2));
gap> T.Compare(T.Random(2, 70000, 17), 17, rec());
gap> A := RandomMat(900, 800, GF(2));;
gap> PGE_TriangulizedMat(A) = TriangulizedMat(A) and PGE_NullspaceMat(A) = NullspaceMat(A);
true

# Results are mutable, and compressed wherever GAP can compress them.
gap> for q in [2, 3, 256, 257] do
>   A := MakeImmutable(T.Plain(RandomInvertibleMat(4, GF(q))));
>   B := Concatenation(A{[1, 2]}, A{[1, 2]});
>   e := PGE_EchelonMatTransformation(B);
>   c := PGE_Echelize(B);
>   for M in Concatenation([e.vectors, e.coeffs, e.relations, c.multiplier, c.cleaner, c.remnant,
>                           PGE_TriangulizedMat(B), PGE_NullspaceMat(B), PGE_Inverse(A), PGE_Product(A, B)],
>                          PGE_SumIntersectionMat(A, B)) do
>     T.Expect(IsMutable(M) and IsMutable(M[1]) and _PGE.IsCompressedMatrix(M) = (q <= 256), q);
>   od;
>   T.Expect(_PGE.IsCompressedRow(PGE_SolutionMat(A, A[1])) = (q <= 256), q);
> od;

# Large elements that pge made behave as GAP's own.
gap> for q in Filtered(T.orders, q -> q > 65536) do
>   x := Random(GF(q)) * Z(q) + Z(q);
>   y := PGE_DeterminantMat([[x]]);
>   T.Expect(y in GF(q) and y ^ 3 + y = x ^ 3 + x and DegreeFFE(y) = DegreeFFE(x) and not y < x, q);
> od;

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("functions");
