# The functions on modules and polynomials, against GAP's own.
gap> START_TEST("modules");
gap> ReadPackage("pge", "tst/helpers.g");; ReadPackage("pge", "tst/modules.g");;

# Polynomials.
gap> x := fail;; f := fail;; g := fail;;
gap> for q in Filtered([2, 9, 251, 65537, 2^17], T.GapCopes) do
>   x := X(GF(q), 3);; f := RandomPol(GF(q), 6, 3) + x^7;; g := RandomPol(GF(q), 3, 3) + x^4;;
>   found := PGE_IrreducibleFactors(Z(q) * f * g^2, rec(field := q));
>   T.Expect(Set(found) = Collected(Factors(PolynomialRing(GF(q), [3]), f * g^2)), q);
>   T.Expect(PGE_IrreducibleFactors(f * g^2, 1, rec(field := q)) = Filtered(found, pair -> Degree(pair[1]) = 1), q);
>   T.Expect([PGE_Gcd(f * g, g^2), PGE_Gcd(0 * x, 0 * x)] = [Gcd(f * g, g^2), 0 * x], q);
>   T.Expect(ForAll([0, 5, 3^50], e -> PGE_PowerMod(f, e, g) = PowerMod(f, e, g)), q);
>   A := T.Disguised(DirectSumMat(List([f * g, g, g], CompanionMat)), q);
>   T.Expect(List(PGE_InvariantFactors(A), h -> Value(h, x)) = [g, g, f * g], q);
> od;
gap> lengths := [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];;
gap> PGE_Order(PermutationMat(T.Cycles(lengths), Sum(lengths), GF(2))) = Product(lengths);
true

# Factors, series, summands and maps.
gap> for q in [2, 3, 4, 257] do
>   for m in T.Modules(q) do
>     shape := pairs -> SortedList(List(pairs, pair -> [pair[1].dimension, pair[2]]));
>     T.Expect(shape(PGE_CollectedFactors(m)) = shape(MTX.CollectedFactors(T.Copy(m))), q, m.dimension);
>     for f in [PGE_CompositionSeries, PGE_SocleSeries, PGE_RadicalSeries, PGE_Decomposition] do
>       found := f(m, rec(seed := 5));
>       bottom := found.factors[found.layers[1][1]];
>       T.Expect(T.IsHomomorphism(bottom, m, found.basis{[1 .. bottom.dimension]}), f, q, m.dimension);
>     od;
>     dimensions := found -> List(found.layers, layer -> Sum(found.factors{layer}, MTX.Dimension));
>     T.Expect(dimensions(PGE_SocleSeries(m))[1] = Length(MTX.BasisSocle(T.Copy(m))), q, m.dimension);
>     T.Expect(m.dimension - Last(dimensions(PGE_RadicalSeries(m))) = Length(MTX.BasisRadical(T.Copy(m))), q, m.dimension);
>     T.Expect(PGE_BasisSocle(m) = T.Span(MTX.BasisSocle(T.Copy(m))), q, m.dimension);
>     T.Expect(PGE_BasisRadical(m) = T.Span(MTX.BasisRadical(T.Copy(m))), q, m.dimension);
>     other := T.InRandomBasis(m);
>     maps := PGE_BasisModuleHomomorphisms(m, other);
>     T.Expect(T.IsBasisOfMaps(m, other, maps) and Length(maps) = Length(PGE_BasisModuleEndomorphisms(m))
>              and Length(maps) = T.EndomorphismCount(m), q, m.dimension);
>     map := PGE_IsomorphismModules(m, other);
>     T.Expect(T.IsHomomorphism(m, other, map) and RankMat(map) = m.dimension, q, m.dimension);
>     T.Expect(T.IsBasisOfMaps(m, DualGModule(m), PGE_BasisInvariantForms(m)), q, m.dimension);
>   od;
> od;

# Constructions.
gap> m := PermutationGModule(SymmetricGroup(3), GF(3));;
gap> PGE_DualGModule(m) = T.Copy(DualGModule(T.Copy(m))) and PGE_TensorProductGModule(m, m) = TensorProductGModule(m, m);
true
gap> [PGE_SymmetricPowerGModule(m, 2).dimension, PGE_ExteriorPowerGModule(m, 3).generators, PGE_ExteriorPowerGModule(m, 4)];
[ 6, [ [ [ Z(3)^0 ] ], [ [ Z(3) ] ] ], fail ]
gap> PGE_GModuleOver(PGE_GModuleOver(m, GF(9)), GF(3)) = m;
true
gap> split := PGE_SplitModule(m, [[1, 1, 1]] * Z(3));;
gap> [split.basis = [[1, 1, 1]] * Z(3)^0, split.submodule.dimension, split.quotient.dimension, PGE_SplitModule(m, []).submodule];
[ true, 1, 2, fail ]
gap> PGE_StandardBasis(m, [[1, 0, 0]] * Z(3)).script;
[ [ 1, 0 ], [ 1, 1 ], [ 2, 1 ] ]
gap> [PGE_IrreducibilityTest(m).isIrreducible, PGE_IrreducibilityTest(split.submodule).degree];
[ false, 1 ]
gap> List(PGE_CollectedFactors(GModuleByMats([], 3, GF(2))), pair -> [MTX.Generators(pair[1]), pair[2]]);
[ [ [  ], 3 ] ]

# Refusals.
gap> PGE_CollectedFactors(m.generators);
Error, PGE_CollectedFactors: a module must be a record from GModuleByMats
gap> PGE_IsomorphismModules(m, PGE_GModuleOver(m, GF(9)));
Error, PGE_IsomorphismModules: the modules are over different fields
gap> PGE_GModuleOver(GModuleByMats([[[Z(9)]]], GF(9)), GF(3));
Error, PGE_GModuleOver: entry [1,1] of generator [1] does not lie in GF(3)
gap> PGE_Gcd(X(GF(2), 1), X(GF(2), 2));
Error, PGE_Gcd: <f> and <g> are in different indeterminates
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("modules");
