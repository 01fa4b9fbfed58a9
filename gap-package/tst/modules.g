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

# GAP 4.17dev fails to find homomorphisms over fields of more than 256 elements.
T.GapFindsMaps := q -> q <= 256 or not _PGE.since4_17;

# The dimension of the endomorphisms: GAP's, or else that of the solutions of G T = T G.
T.EndomorphismCount := function(module)
    local equations;
    if T.GapFindsMaps(Size(module.field)) then
        return Length(MTX.BasisModuleEndomorphisms(T.Copy(module)));
    fi;
    equations := List(module.generators, G -> KroneckerProduct(G, One(G)) - KroneckerProduct(One(G), TransposedMat(G)));
    return module.dimension ^ 2 - RankMat(Concatenation(equations));
end;

T.Span := function(rows)
    if IsEmpty(rows) then
        return [];
    fi;
    return T.Plain(TriangulizedMat(rows));
end;
