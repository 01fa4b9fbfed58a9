# What bench/modules.py asks of GAP.

LoadPackage("atlasrep", false);
SetPrintFormattingStatus("*stdout*", false);

# Two permutations that generate the action on the sets of some size, as MeatAxe text.
WriteOnSets := function(group, size, stem)
    local pair, sets, i;
    Reset(GlobalMersenneTwister, 1);
    repeat
        pair := [Random(group), Random(group)];
    until Size(Group(pair)) = Size(group);
    sets := Combinations(MovedPoints(group), size);
    for i in [1, 2] do
        FileString(Concatenation(stem, ".", String(i)), MeatAxeString([Permutation(pair[i], sets, OnSets)], Length(sets)));
    od;
end;

# Prints the nanoseconds for all the seeds, and the dimension and the multiplicity of each factor.
TimeFactors := function(files, q, seeds)
    local generators, total, seed, module, factors;
    if LoadPackage("pge", false) <> true then
        Error("build the package with `make gap'");
    fi;
    generators := List(files, file -> ImmutableMatrix(q, ScanMeatAxeFile(file, q)));
    ValueGlobal("PGE_Accelerate")(true);
    total := 0;
    for seed in seeds do
        Reset(GlobalMersenneTwister, seed);
        Reset(GlobalRandomSource, seed);
        module := GModuleByMats(generators, GF(q));
        total := total - NanosecondsSinceEpoch();
        factors := MTX.CollectedFactors(module);
        total := total + NanosecondsSinceEpoch();
    od;
    Print([total, List(factors, factor -> [factor[1].dimension, factor[2]])], "\n");
end;
