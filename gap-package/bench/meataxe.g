# GAP's MeatAxe on large modules in a random basis, with acceleration off and on.

Bench.OnSubsets := {group, k} -> Action(group, Combinations(MovedPoints(group), k), OnSets);

Bench.PermutationMatrices := function(group, q)
    return List(GeneratorsOfGroup(group), g -> PermutationMat(g, LargestMovedPoint(group), GF(q)));
end;

# The tensor product of the permutation modules on the subsets of two sizes.
Bench.Tensor := function(group, sizes, q)
    return ListN(Bench.PermutationMatrices(Bench.OnSubsets(group, sizes[1]), q),
                 Bench.PermutationMatrices(Bench.OnSubsets(group, sizes[2]), q), KroneckerProduct);
end;

Bench.modules := [
    ["S56 on pairs", q -> Bench.PermutationMatrices(Bench.OnSubsets(SymmetricGroup(56), 2), q)],
    ["M22 on triples", q -> Bench.PermutationMatrices(Bench.OnSubsets(MathieuGroup(22), 3), q)],
    ["PSL(4,3), points times points", q -> Bench.Tensor(PSL(4, 3), [1, 1], q)],
    ["A15, points times pairs", q -> Bench.Tensor(AlternatingGroup(15), [1, 2], q)],
];

Bench.InRandomBasis := function(generators, q)
    local basis, inverse;
    repeat
        basis := Bench.Random(Length(generators[1]), Length(generators[1]), q);
        inverse := PGE_Inverse(basis);
    until inverse <> fail;
    return List(generators, A -> PGE_Product(PGE_Product(inverse, A), basis));
end;

# The time, and the generators of the factors.
Bench.Chop := function(generators, q, seed, accelerated)
    local time, factors;
    Reset(GlobalMersenneTwister, seed);
    Reset(GlobalRandomSource, seed);
    PGE_Accelerate(accelerated);
    time := Bench.Time(function() factors := MTX.CompositionFactors(GModuleByMats(generators, GF(q))); end);
    PGE_Accelerate(false);
    return [time, List(factors, MTX.Generators)];
end;

Bench.PrintChop := function(label, q, times)
    Print("MTX.CompositionFactors, GF(", q, "), ", label, ": off ", Bench.Seconds(times[1]), ", on ",
          Bench.Seconds(times[2]), ", ratio ", Bench.Decimal(times[1] / times[2], 1), "\n");
end;

Bench.MeatAxe := function(q, seeds)
    local total, module, generators, times, seed, runs;
    total := [0, 0];
    for module in Bench.modules do
        Reset(GlobalMersenneTwister, 1);
        generators := Bench.InRandomBasis(module[2](q), q);
        times := [0, 0];
        for seed in [1 .. seeds] do
            runs := List([false, true], accelerated -> Bench.Chop(generators, q, seed, accelerated));
            if runs[1][2] <> runs[2][2] then
                Error("the results differ");
            fi;
            times := times + List(runs, run -> run[1]);
        od;
        Bench.PrintChop(Concatenation(module[1], ", dimension ", String(Length(generators[1]))), q, times);
        total := total + times;
    od;
    Bench.PrintChop("in all", q, total);
end;

# The calls that stand for each of the native operations in gap/operations.gi. They take a new module, and a factor
# of it that is known to be irreducible.
Bench.nativeCalls := rec(
    chop := List(["IsIrreducible", "IsAbsolutelyIrreducible", "CollectedFactors", "BasesCompositionSeries", "BasisSocle",
                  "BasisRadical"], name -> {m, factor} -> (name <> "IsAbsolutelyIrreducible" or MTX.IsIrreducible(m))
                                                          and MTX.(name)(m) <> fail),
    irreducibleMaps := [{m, factor} -> MTX.Homomorphisms(factor, m),
                        {m, factor} -> MTX.IsEquivalent(factor, GModuleByMats(factor.generators, m.field))],
    structure := [{m, factor} -> MTX.BasisModuleEndomorphisms(m), {m, factor} -> MTX.Indecomposition(m),
                  {m, factor} -> MTX.IsomorphismModules(m, ShallowCopy(m))],
    dual := [{m, factor} -> DualGModule(m)],
    wedge := [{m, factor} -> WedgeGModule(m)],
    fieldChange := [{m, factor} -> Size(m.field) > 16 or GModuleByMats(m.generators, GF(Size(m.field) ^ 2)) <> fail],
    tensor := [{m, factor} ->
               TensorProductGModule(m, GModuleByMats(List([1, 2], k -> IdentityMat(2, m.field)), m.field))],
);

# The generators of a permutation module, of that in a random basis, and of a random module.
Bench.SmallInputs := function(q, n)
    local points;
    points := Bench.PermutationMatrices(SymmetricGroup(n), q);
    return List([points, Bench.InRandomBasis(points, q), List([1, 2], k -> RandomInvertibleMat(n, GF(q)))],
                generators -> GModuleByMats(generators, GF(q)).generators);
end;

# The time with PGE_AccelerateMeatAxe over the time without: the best of some turns of 5 ms or more each.
Bench.NativeRatio := function(call, generators, F, turns)
    local factor, once, repeats, times, turn, k;
    factor := Last(PGE_CollectedFactors(GModuleByMats(generators, F)))[1];
    MTX.IsIrreducible(factor);
    MTX.IsAbsolutelyIrreducible(factor);
    once := k -> call(GModuleByMats(generators, F), factor);
    repeats := 1 + QuoInt(5 * 10 ^ 6, Bench.Time({} -> once(0)));
    times := [[], []];
    for turn in [1 .. turns] do
        for k in [1, 2] do
            PGE_AccelerateMeatAxe(k = 2);
            Reset(GlobalMersenneTwister, 1);
            Add(times[k], Bench.Time({} -> List([1 .. repeats], once)));
        od;
    od;
    PGE_AccelerateMeatAxe(false);
    return Minimum(times[2]) / Minimum(times[1]);
end;

# For each operation the worst of those ratios over GF(q): in a tiny dimension, and at its threshold.
Bench.SmallModules := function(q)
    local class, name, threshold, worst, n;
    class := PositionProperty(Bench.classes, class -> q in class.orders);
    for name in _PGE.nativeOperations do
        threshold := _PGE.thresholds.(name)[class];
        worst := n -> Maximum(ListX(Bench.nativeCalls.(name), Bench.SmallInputs(q, n), {call, generators} ->
                              Bench.CheckedRatio(turns -> Bench.NativeRatio(call, generators, GF(q), turns))));
        Print("GF(", q, "), ", name, ":");
        for n in [4, threshold] do
            Print(" ", Bench.Decimal(worst(n), 2), " at ", n, ";");
        od;
        Print("\n");
    od;
end;
