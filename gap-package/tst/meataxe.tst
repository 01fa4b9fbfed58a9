# Polynomials, powers, orders and the MeatAxe by way of pge. T.Seeded also compares the random sources.
gap> START_TEST("meataxe");
gap> ReadPackage("pge", "tst/helpers.g");;
gap> orders := [2, 3, 4, 5, 9, 251, 257, 65537, 2^17];;

# Characteristic and minimal polynomials, also over a larger field and a smaller one.
gap> for q in orders do
>   for input in T.Squares(q) do
>     for A in T.Forms(input, q) do
>       for f in [CharacteristicPolynomial, MinimalPolynomial, A -> MinimalPolynomial(GF(q), A, 2)] do
>         T.SameAccelerated({} -> T.Seeded({} -> f(A)), f, q, input);
>       od;
>     od;
>   od;
> od;
gap> A := T.Compressed(T.Random(6, 6, 4), 4);;
gap> for F in [GF(2), GF(16)] do T.SameAccelerated({} -> T.Seeded({} -> MinimalPolynomial(F, A)), F); od;
gap> T.SameAccelerated({} -> CharacteristicPolynomial(GF(2), GF(4), A));
gap> T.SameAccelerated({} -> CharacteristicPolynomial(GF(16), GF(16), A));

# Powers. GAP has another way for large exponents.
gap> for q in orders do
>   for A in T.Mutabilities(RandomInvertibleMat(12, GF(q)), q) do
>     for e in [-7, -2, 2, 3, 100] do T.SameAccelerated({} -> A ^ e, e, q, T.Look(A)); od;
>     for e in [0, 1] do T.Alike({} -> A ^ e, e, q, T.Look(A)); od;
>   od;
> od;
gap> for q in [2, 5, 257] do
>   for A in T.Mutabilities(RandomInvertibleMat(6, GF(q)), q) do
>     for e in [2^62 + 1, 2^63, -2^63, 3^100] do T.Alike({} -> A ^ e, LogInt(AbsInt(e), 2), q, T.Look(A)); od;
>   od;
> od;

# Orders, and the trial that decides whether Order draws random numbers.
gap> for q in [2, 3, 4, 257] do
>   for input in Concatenation(T.Squares(q), [T.Disguised(PermutationMat(T.Cycles([1, 2, 3, 19]), 25, GF(q)), q)]) do
>     A := Last(T.Forms(input, q));
>     for limit in [0, 1, 2, 3, 15, 16, 17, 18, 19, 40] do T.Alike({} -> OrderMatTrial(A, limit), limit, q, input); od;
>     if RankMat(A) = Length(A) then T.Alike({} -> T.Seeded({} -> Order(A)), q, input); fi;
>   od;
> od;
gap> A := T.Disguised(PermutationMat(T.Cycles([37, 41]), 78, GF(2)), 2);;
gap> T.SameAccelerated({} -> T.Seeded({} -> Order(A)));
gap> T.AlwaysAccelerated({} -> List([40, 41 * 37 - 1, 41 * 37], limit -> OrderMatTrial(A, limit)));
[ fail, fail, 1517 ]

# Polynomials evaluated at a matrix.
gap> for q in orders do
>   x := X(GF(q), 1);
>   for A in T.Mutabilities(T.Random(4, 4, q), q) do
>     for f in [x, x + Z(q), Z(q) * x^5 + x^2, x^0, 0 * x, x^9 + x + 1] do
>       for one in [One(A), A ^ 0, OneMutable(A), A] do T.Alike({} -> Value(f, A, one), f, q, T.Look(A)); od;
>     od;
>   od;
> od;
gap> A := T.Frozen(T.Compressed(T.Random(4, 4, 5), 5));; x := X(GF(5), 1);;
gap> for f in [x^7, x^8, x^8 + x, x^9 + x, x^9 + x^8] do T.Alike({} -> Value(f, A, One(A)), f); od;

# At the measured thresholds, degrees 0 and 1 take one call for plain rows, even sparse ones, and none for
# compressed rows.
gap> PGE_Accelerate(true);
gap> for q in [5, 257, 729, 65537] do
>   x := X(GF(q), 1);
>   for A in [T.Random(32, 32, q), T.Plain(PermutationMat(T.Cycles([32]), 32, GF(q)))] do
>     for f in [x + Z(q), Z(q) * x, Z(q) * x^0] do
>       value := fail;
>       calls := T.Calls(function() value := Value(f, A, A ^ 0); end);
>       T.Expect(calls = 1 and value = Value(f, 0 * Z(q)) * A ^ 0 + Value(Derivative(f), Z(q)) * A, f, q, calls);
>     od;
>   od;
> od;
gap> A := T.Compressed(T.Random(64, 64, 5), 5);; x := X(GF(5), 1);;
gap> List([x + 1, x^2 + 1], f -> T.Calls({} -> Value(f, A)));
[ 0, 1 ]
gap> PGE_Accelerate(false);

# Division of polynomials, which leaves the remainder in the dividend.
gap> for q in [2, 3, 4, 251] do
>   for lengths in Cartesian([1, 5, 64, 65, 130], [1, 2, 6, 64], [0, 3]) do
>     dividend := CopyToVectorRep(Concatenation(T.Random(1, lengths[1], q)[1], 0 * [1 .. lengths[3]] * Z(q)), q);
>     divisor := CopyToVectorRep(Concatenation(T.Random(1, lengths[2] - 1, q)[1], [Z(q)]), q);
>     for row in [dividend, 0 * dividend, ProductCoeffs(divisor, divisor)] do
>       T.Alike({} -> QUOTREM_LAURPOLS_LISTS(ShallowCopy(row), divisor), q, lengths);
>     od;
>   od;
> od;

# Factorisations, in full and for some degrees.
gap> for q in [2, 3, 4, 5, 9, 251, 257] do
>   R := PolynomialRing(GF(q));
>   for degrees in [[30], [1, 1, 1, 2, 2, 3, 3, 7], [4, 4, 4, 4, 5], [1, 70]] do
>     coefficients := CoefficientsOfUnivariatePolynomial(Product(degrees, d -> RandomPol(GF(q), d, 1) + X(GF(q), 1)^(d + 1)));
>     for options in [rec(), rec(onlydegs := [1]), rec(onlydegs := [1, 2, 3]), rec(onlydegs := [])] do
>       T.Alike({} -> T.Seeded({} -> Factors(R, UnivariatePolynomial(GF(q), coefficients) : factoroptions := options)),
>               q, coefficients, options);
>     od;
>   od;
> od;

# Spinning a vector or a subspace: to the whole space, to a part, and with only some of the matrices.
gap> spun := function(seed, arguments...)
>   if IsMatrix(seed) then seed := T.Twin(seed); else seed := ShallowCopy(seed); fi;
>   return [CallFuncList(SMTX.SpinnedBasis, Concatenation([seed], arguments)), seed];
> end;;
gap> for q in orders do
>   basis := RandomInvertibleMat(7, GF(q));
>   inputs := List([(1,2,3,4)(5,6,7), (1,2)], g -> PermutationMat(g, 7, GF(q)) ^ basis);
>   for generators in TransposedMat(List(inputs, A -> T.Forms(A, q))) do
>     for seeds in Concatenation(List([basis{[1]}, basis{[5, 1]} * Z(q), [basis[1] + basis[5]], basis], A -> T.Forms(A, q))) do
>       for seed in [seeds, seeds[1]] do
>         T.SameAccelerated({} -> spun(seed, generators, GF(q)), q, T.Look(seed));
>         for count in [0, 1, 2, 3] do T.SameAccelerated({} -> spun(seed, generators, GF(q), count), q, count); od;
>       od;
>     od;
>     T.Alike({} -> spun(0 * basis[1], generators, GF(q)), q);
>     T.Alike({} -> spun([], generators, GF(q)), q);
>   od;
> od;

# Small subspaces are spun without the library, unless the threshold is 0.
gap> for q in [2, 9, 257] do
>   basis := RandomInvertibleMat(60, GF(q));
>   generators := List([CycleFromList([1 .. 58]) * (59, 60), (1,2)], g -> PermutationMat(g, 60, GF(q)) ^ basis);
>   for input in [[basis[1], 1], [Z(q) * basis[59], 0], [basis{[60, 59]}, 1]] do
>     work := {} -> spun(input[1], generators, GF(q));
>     own := work();
>     value := T.AlwaysAccelerated(function()
>       _PGE.thresholds := _PGE.With(_PGE.thresholds, "spin", [1]);
>       return [T.Calls(work), work()];
>     end);
>     T.Expect(value = [input[2], own] and T.Look(value[2]) = T.Look(own), q, value[1]);
>   od;
> od;

# Immutable generators are converted once, and others each time.
gap> generators := List([1, 2], k -> ImmutableMatrix(5, T.Random(9, 9, 5)));;
gap> conversions := function(generators)
>   local before;
>   before := _PGE_COUNTS().converted;
>   SMTX.SpinnedBasis(ShallowCopy(generators[1][1]), generators, GF(5));
>   return _PGE_COUNTS().converted - before;
> end;;
gap> T.AlwaysAccelerated({} -> List([generators, generators, List(generators, MutableCopyMat)], conversions));
[ 3, 1, 3 ]
gap> T.AlwaysAccelerated({} -> conversions(generators));
3

# Whole computations take the same path.
gap> for q in [2, 3, 4, 5, 9, 257] do
>   for group in [PSL(2, 11), SymmetricGroup(4), DihedralGroup(IsPermGroup, 14)] do
>     generators := MTX.Generators(PermutationGModule(group, GF(q)));
>     if NrMovedPoints(group) = 4 then generators := List(generators, A -> KroneckerProduct(A, A)); fi;
>     basis := RandomInvertibleMat(Length(generators[1]), GF(q));
>     module := {} -> GModuleByMats(List(generators, A -> A ^ basis), GF(q));
>     for work in [{} -> MTX.CompositionFactors(module()), {} -> MTX.CollectedFactors(module()),
>                  {} -> MTX.BasesCompositionSeries(module()), {} -> MTX.BasisRadical(module())] do
>       T.SameAccelerated({} -> T.Seeded(work), q, group, work);
>     od;
>   od;
> od;

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("meataxe");
