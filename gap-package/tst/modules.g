# What the tests of modules share.

T.Copy := module -> GModuleByMats(module.generators, module.field);

T.InRandomBasis := function(module)
    local basis;
    basis := RandomInvertibleMat(module.dimension, module.field);
    return GModuleByMats(List(module.generators, A -> A ^ basis), module.field);
end;

T.DirectSum := modules -> GModuleByMats(List(TransposedMat(List(modules, module -> module.generators)), DirectSumMat),
                                        modules[1].field);

# Uniserial and decomposable ones, one with equal summands, and factors that are not absolutely irreducible.
T.Modules := function(q)
    local points, regular;
    points := List([PSL(2, 7), AlternatingGroup(5), SymmetricGroup(4), CyclicGroup(IsPermGroup, 7)],
                   group -> PermutationGModule(group, GF(q)));
    regular := RegularModule(AlternatingGroup(4), GF(q))[2];
    return List(Concatenation(points, [WedgeGModule(points[2]), regular, T.DirectSum(points{[3, 3]})]), T.InRandomBasis);
end;

T.IsHomomorphism := {from, to, map} -> ForAll([1 .. Length(from.generators)],
                                              k -> from.generators[k] * map = map * to.generators[k]);

T.IsBasisOfMaps := {from, to, maps} -> ForAll(maps, map -> T.IsHomomorphism(from, to, map))
                                       and (maps = [] or RankMat(List(maps, Concatenation)) = Length(maps));

T.Span := function(rows)
    if IsEmpty(rows) then
        return [];
    fi;
    return T.Plain(TriangulizedMat(rows));
end;

# Runs `work` with the native MeatAxe for modules of every size.
T.AlwaysNative := function(work)
    local measured, value;
    measured := _PGE.leastDimension;
    _PGE.leastDimension := 0;
    PGE_AccelerateMeatAxe(true);
    value := work();
    PGE_AccelerateMeatAxe(false);
    _PGE.leastDimension := measured;
    return value;
end;
