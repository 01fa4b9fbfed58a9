# GAP's MeatAxe with the native algorithms in it.
gap> START_TEST("native");
gap> ReadPackage("pge", "tst/helpers.g");; ReadPackage("pge", "tst/modules.g");;

# What does not depend on a choice is the same.
gap> invariants := [
>   MTX.IsIrreducible, MTX.IsIndecomposable,
>   m -> SortedList(List(MTX.CompositionFactors(m), f -> [f.dimension, MTX.DegreeSplittingField(f)])),
>   m -> SortedList(List(MTX.CollectedFactors(m), f -> [f[1].dimension, f[2], MTX.IsAbsolutelyIrreducible(f[1])])),
>   m -> List(MTX.BasesCompositionSeries(m), basis -> basis = [] or MTX.InducedActionSubmodule(m, basis) <> fail),
>   m -> T.Span(MTX.BasisSocle(m)), m -> T.Span(MTX.BasisRadical(m)),
>   m -> T.Span(List(MTX.BasisModuleEndomorphisms(m), Concatenation)),
>   m -> SortedList(List(MTX.Indecomposition(m), d -> [d[2].dimension, T.IsHomomorphism(d[2], m, d[1])])),
>   m -> SortedList(List(MTX.HomogeneousComponents(m), h -> [Length(h.indices), Length(h.images),
>            ForAll(h.images, i -> T.IsHomomorphism(h.component[2], i.component[2], i.isomorphism))])),
>   m -> T.IsHomomorphism(m, DualGModule(m), MTX.IsomorphismModules(m, DualGModule(m))),
>   m -> TensorProductGModule(m, m).generators, m -> WedgeGModule(m).generators,
> ];;
gap> for q in Filtered([2, 9, 257], T.GapFindsMaps) do
>   for m in Filtered(T.Modules(q), m -> q < 257 or m.dimension < 8) do
>     for k in [1 .. Length(invariants)] do
>       work := {} -> invariants[k](T.Copy(m));
>       value := fail;
>       calls := T.AlwaysNative({} -> T.Calls(function() value := work(); end));
>       T.Expect(calls > 0 and value = work(), k, q, m.dimension);
>     od;
>   od;
> od;

# Generators may be matrix objects, on which some of GAP's own functions fail.
gap> objects := m -> GModuleByMats(List(m.generators, A -> NewMatrix(IsPlistMatrixRep, m.field, 6, T.Plain(A))), m.field);;
gap> for q in [3, 257] do
>   m := PermutationGModule(SymmetricGroup(6), GF(q));
>   for work in Concatenation(invariants{[1 .. 4]}, [m -> List(MTX.BasesCompositionSeries(m), Length),
>         m -> Length(MTX.BasisSocle(m)), m -> Length(MTX.BasisRadical(m)), m -> Length(MTX.BasisModuleEndomorphisms(m)),
>         m -> Length(MTX.HomogeneousComponents(m)), m -> Length(MTX.IsomorphismModules(m, DualGModule(m))),
>         m -> TensorProductGModule(m, m).dimension, m -> WedgeGModule(m).dimension]) do
>     T.Expect(T.AlwaysNative({} -> work(objects(m))) = T.AlwaysNative({} -> work(T.Copy(m))), q, work);
>   od;
> od;

# So is what GAP builds on them.
gap> built := [
>   m -> Set(MTX.BasesMinimalSubmodules(m), T.Span), m -> Set(MTX.BasesMaximalSubmodules(m), T.Span),
>   m -> Size(Group(GeneratorsOfGroup(MTX.ModuleAutomorphisms(m)))),
>   m -> SortedList(List(Filtered(MTX.CompositionFactors(m), MTX.IsAbsolutelyIrreducible),
>                        f -> [f.dimension, MTX.InvariantBilinearForm(f) <> fail])),
>   m -> Set(Filtered(MTX.CompositionFactors(m), f -> not MTX.IsAbsolutelyIrreducible(f)),
>            f -> Order(MTX.FieldGenCentMat(f))),
>   m -> MTX.RandomIrreducibleSubGModule(m)[2].dimension in List(MTX.BasesMinimalSubmodules(m), Length),
> ];;
gap> for q in [2, 3] do
>   for m in T.Modules(q) do
>     for k in [1 .. Length(built)] do
>       T.Expect(T.AlwaysNative({} -> built[k](T.Copy(m))) = built[k](T.Copy(m)), k, q, m.dimension);
>     od;
>   od;
> od;
gap> T.AlwaysNative({} -> List([2, 3, 4], q -> List(IrreducibleModules(AlternatingGroup(5), GF(q), 0)[2], MTX.Dimension)));
[ [ 1, 4, 4 ], [ 1, 4, 6 ], [ 1, 2, 2, 4 ] ]

# A series leaves in the record whether the module is irreducible.
gap> pair := fail;; name := fail;;
gap> for name in ["CompositionFactors", "BasesCompositionSeries", "BasisSocle"] do
>   pair := [GModuleByMats(GeneratorsOfGroup(SL(4, 3)), GF(3)), T.Modules(3)[3]];
>   T.AlwaysNative({} -> List(pair, MTX.(name)));
>   T.Expect(MTX.IsEquivalent(pair[1], T.Copy(pair[1])), name);
>   T.Expect(MTX.InducedActionSubmodule(pair[2], MTX.Subbasis(pair[2])).dimension in [1, 3], name);
> od;

# The records work after it is switched off.
gap> for m in T.Modules(2) do
>   factors := T.AlwaysNative({} -> MTX.CollectedFactors(m));
>   for k in [1 .. Length(factors)] do
>     f := factors[k][1];; other := T.InRandomBasis(f);
>     T.Expect(T.IsHomomorphism(f, other, MTX.IsomorphismIrred(f, other)), m.dimension, k);
>     T.Expect(T.IsBasisOfMaps(f, m, MTX.Homomorphisms(f, m)), m.dimension, k);
>     MTX.Distinguish(factors, k);
>   od;
>   T.AlwaysNative({} -> MTX.Indecomposition(m));
>   T.Expect(Size(MTX.ModuleAutomorphisms(m)) = Size(MTX.ModuleAutomorphisms(T.Copy(m))), m.dimension);
> od;

# A user may wrap a function in the record.
gap> automorphisms := {} -> Size(MTX.ModuleAutomorphisms(PermutationGModule(SymmetricGroup(5), GF(3))));;
gap> own := SMTX.Indecomposition;;
gap> if not IsHPCGAP then
>   SMTX.Indecomposition := m -> own(m);
>   T.Expect(T.AlwaysNative(automorphisms) = 4, "wrapped");
>   SMTX.Indecomposition := own;
> fi;

# Small modules stay with GAP, and so do its errors.
gap> PGE_AccelerateMeatAxe(true); PGE_AccelerateMeatAxe(true, rec(threads := 1)); PGE_IsMeatAxeAccelerated();
true
gap> cyclic := List([7, 127], n -> PermutationGModule(CyclicGroup(IsPermGroup, n), GF(2)));;
gap> List(cyclic, m -> T.Calls({} -> MTX.BasisSocle(m)) > 0);
[ false, true ]

# So do the small factors of a large module, whose records GAP's own test fills. The two calls are
# the chop, and the reduced basis of its first submodule.
gap> factors := fail;; T.Calls(function() factors := MTX.CollectedFactors(T.Copy(cyclic[2])); end);
2
gap> Collected(List(factors, pair -> [pair[1].dimension, MTX.DegreeSplittingField(pair[1]), pair[2]]));
[ [ [ 1, 1, 1 ], 1 ], [ [ 7, 7, 1 ], 18 ] ]
gap> f := Last(factors)[1];; other := T.InRandomBasis(f);; maps := MTX.Homomorphisms(f, cyclic[2]);;
gap> [T.IsHomomorphism(f, other, MTX.IsomorphismIrred(f, other)), Length(maps), T.IsBasisOfMaps(f, cyclic[2], maps)];
[ true, 7, true ]

# So does the dual of a monomial module over a large field.
gap> shapes := [PermutationMat((1, 2, 3), 20, GF(65537)), RandomInvertibleMat(20, GF(65537))];;
gap> List(shapes, A -> T.Calls({} -> DualGModule(GModuleByMats([A], GF(65537)))));
[ 0, 1 ]

# A large field decides, though the entries are small.
gap> List([GF(2, 16), GF(2, 40)], F -> T.Calls({} -> WedgeGModule(PermutationGModule(SymmetricGroup(12), F))) > 0);
[ false, true ]

# A tensor product of compressed matrices is native only if the second has short rows.
gap> narrow := n -> GModuleByMats([RandomMat(n, n, GF(2))], GF(2));; pairs := [[256, 16], [256, 17], [16, 256]];;
gap> List(pairs, pair -> T.Calls({} -> TensorProductGModule(narrow(pair[1]), narrow(pair[2]))));
[ 1, 0, 0 ]

# A change of field is native. After the switch is off, nothing is.
gap> larger := fail;; T.Calls(function() larger := GModuleByMats(cyclic[2].generators, GF(4)); end);
1
gap> T.Plain(larger.generators[1]) = T.Plain(cyclic[2].generators[1]) and BaseDomain(larger.generators[1]) = GF(4);
true
gap> MTX.IsomorphismModules(cyclic[2], larger);
Error, different fields
gap> PGE_AccelerateMeatAxe(false);
gap> T.Calls({} -> [List(invariants{[1, 3, 4]}, f -> f(T.Copy(cyclic[2]))), GModuleByMats(cyclic[2].generators, GF(4))]);
0
gap> T.Calls({} -> MTX.Indecomposition(PermutationGModule(SymmetricGroup(17), GF(2))));
0

# Each switch leaves the other alone.
gap> PGE_Accelerate(true); PGE_AccelerateMeatAxe(true); PGE_Accelerate(false);
gap> [T.Calls({} -> MTX.Indecomposition(T.Copy(cyclic[2]))) > 0, T.Calls({} -> RankMat(RandomMat(300, 300, GF(7))))];
[ true, 0 ]
gap> PGE_Accelerate(true); PGE_AccelerateMeatAxe(false);
gap> [T.Calls({} -> WedgeGModule(T.Modules(2)[6])), T.Calls({} -> RankMat(RandomMat(300, 300, GF(7))))];
[ 0, 1 ]
gap> PGE_Accelerate(false);
gap> STOP_TEST("native");
