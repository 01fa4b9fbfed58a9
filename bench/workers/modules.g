# What bench/modules.py and bench/structure.py ask of GAP.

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

ReadGenerators := {files, q} -> List(files, file -> ImmutableMatrix(q, ScanMeatAxeFile(file, q)));

SwitchOn := function(name)
    if LoadPackage("pge", false) <> true then
        Error("build the package with `make gap'");
    fi;
    ValueGlobal(name)(true);
end;

# Prints the nanoseconds for all the seeds, and the dimension and the multiplicity of each factor.
TimeFactors := function(files, q, seeds)
    local generators, total, seed, module, factors;
    generators := ReadGenerators(files, q);
    SwitchOn("PGE_Accelerate");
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

# Prints the nanoseconds of a job on the first of two modules, and some dimensions.
TimeStructure := function(job, files, q, isNative)
    local modules, work, start, found;
    modules := List(files, own -> GModuleByMats(ReadGenerators(own, q), GF(q)));
    if isNative then
        SwitchOn("PGE_AccelerateMeatAxe");
    fi;
    work := rec(endomorphisms := m -> [Length(MTX.BasisModuleEndomorphisms(m))],
                socle := m -> [Length(MTX.BasisSocle(m))],
                summands := m -> SortedList(List(MTX.Indecomposition(m), summand -> summand[2].dimension)),
                isomorphism := m -> [Number([MTX.IsomorphismModules(m, modules[2])], IsMatrix)]).(job);
    start := NanosecondsSinceEpoch();
    found := work(modules[1]);
    Print([NanosecondsSinceEpoch() - start, found], "\n");
end;
