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

# The time with PGE_AccelerateMeatAxe over the time without, for each of some calls on small modules over GF(q).
Bench.SmallModules := function(q)
    local calls, ratio, group, generators;
    calls := ["IsIrreducible", "CollectedFactors", "BasisSocle", "BasisModuleEndomorphisms", "Indecomposition"];
    ratio := function(call)
        local once, repeats, times, round, accelerated;
        once := k -> MTX.(call)(GModuleByMats(generators, GF(q)));
        repeats := 1 + QuoInt(10 ^ 7, Bench.Time({} -> once(0)));
        times := [[], []];
        for round in [1 .. 7] do
            for accelerated in [1, 2] do
                PGE_AccelerateMeatAxe(accelerated = 2);
                Reset(GlobalMersenneTwister, 1);
                Add(times[accelerated], Bench.Time({} -> List([1 .. repeats], once)));
            od;
        od;
        PGE_AccelerateMeatAxe(false);
        return Bench.Decimal(Minimum(times[2]) / Minimum(times[1]), 2);
    end;
    Print("GF(", q, "): ", JoinStringsWithSeparator(calls, ", "), "\n");
    for group in [SymmetricGroup(3), PSL(2, 11), PSL(2, 31), PSL(2, 47), PSL(2, 67)] do
        generators := Bench.InRandomBasis(Bench.PermutationMatrices(group, q), q);
        Print("  dimension ", Length(generators[1]), ": ", JoinStringsWithSeparator(List(calls, ratio), " "), "\n");
    od;
end;
