# Handlers for the parts of GAP's MeatAxe that find irreducible modules.
#
# Much of GAP's library reads what its irreducibility test leaves in a record: a word in the generators, and a null
# vector of a factor of its characteristic polynomial. So each module that pge proves irreducible gets those too.

# After so many words, GAP's own test is asked for one. For a small factor with compressed rows, it is at once.
_PGE.mostWords := 20;
_PGE.gapIrreducibilityTest := SMTX.IrreducibilityTest;

# Finds a word with a simple factor whose degree is that of the splitting field, as GAP's isomorphisms need it.
_PGE.RecordGoodElement := function(module, degree)
    local options, matrices, pairs, pair, scalars, element, polynomial, good;
    options := _PGE.OptionsOver(module.field);
    matrices := ShallowCopy(module.generators);
    pairs := [];
    good := fail;
    while good = fail do
        if Length(pairs) = _PGE.mostWords or Size(module.field) <= 256 and module.dimension < _PGE.thresholds.chop[2] then
            _PGE_CALL_OWN(_PGE.gapIrreducibilityTest, module);
            return;
        fi;
        pair := [Random(1, Length(matrices)), Random(1, Length(matrices))];
        Add(pairs, pair);
        Add(matrices, PGE_Product(matrices[pair[1]], matrices[pair[2]], options));
        scalars := List(matrices, A -> Random(module.field));
        element := ImmutableMatrix(module.field, Sum(ListN(scalars, matrices, \*)));
        polynomial := PGE_CharacteristicPolynomial(element, options);
        good := First(PGE_IrreducibleFactors(polynomial, degree, options),
                      factor -> factor[2] = 1 and DegreeOfLaurentPolynomial(factor[1]) = degree);
    od;
    SMTX.SetAlgEl(module, [pairs, scalars]);
    SMTX.SetAlgElMat(module, element);
    SMTX.SetAlgElCharPol(module, polynomial);
    SMTX.SetAlgElCharPolFac(module, good[1]);
    SMTX.SetAlgElNullspaceVec(module, ImmutableVector(module.field,
                                                      PGE_NullspaceMat(PGE_Value(good[1], element, options), options)[1]));
    SMTX.SetAlgElNullspaceDimension(module, degree);
end;

_PGE.NativeIrreducibilityTest := function(module)
    local found;
    found := PGE_IrreducibilityTest(module, _PGE.RandomOptions());
    if found.isIrreducible then
        _PGE.RecordGoodElement(module, found.degree);
    else
        SMTX.SetSubbasis(module, _PGE.Frozen(module, found.basis));
    fi;
    return found.isIrreducible;
end;

# GAP needs no help where a null space is a line. Its way also takes less memory for a large degree.
_PGE.mostDegree := 32;

_PGE.NativeAbsoluteIrreducibilityTest := function(module)
    local maps, centraliser, polynomial;
    if not SMTX.IsIrreducible(module) or not SMTX.AlgElNullspaceDimension(module) in [2 .. _PGE.mostDegree] then
        TryNextMethod();
    fi;
    maps := PGE_BasisModuleEndomorphisms(module, _PGE.meatAxeOptions);
    SMTX.SetDegreeFieldExt(module, Length(maps));
    if Length(maps) = 1 then
        return true;
    fi;
    repeat
        centraliser := Sum(maps, A -> Random(module.field) * A);
        polynomial := PGE_MinimalPolynomial(centraliser, _PGE.OptionsOver(module.field));
    until DegreeOfLaurentPolynomial(polynomial) = Length(maps);
    SMTX.SetCentMat(module, ImmutableMatrix(module.field, centraliser));
    SMTX.SetCentMatMinPoly(module, polynomial);
    return false;
end;

_PGE.RecordIrreducible := function(module, degree)
    _PGE.RecordGoodElement(module, degree);
    SMTX.SetIsIrreducible(module, true);
end;

_PGE.RecordSubmodule := function(module, basis)
    SMTX.SetSubbasis(module, basis);
    SMTX.SetIsIrreducible(module, false);
end;

# A composition series. GAP's start with its test, so this leaves in the record what that would have.
_PGE.RecordedSeries := function(module)
    local found, lowest;
    found := PGE_CompositionSeries(module, _PGE.RandomOptions());
    if SMTX.HasIsIrreducible(module) then
        return found;
    elif found.multiplicities = [1] then
        _PGE.RecordIrreducible(module, found.degrees[1]);
    else
        lowest := found.basis{[1 .. found.factors[found.layers[1][1]].dimension]};
        _PGE.RecordSubmodule(module, _PGE.ReducedBasis(module, lowest));
    fi;
    return found;
end;

_PGE.ReducedBasis := {module, rows} -> _PGE.Frozen(module, PGE_TriangulizedMat(rows, _PGE.OptionsOver(module.field)));

# A chop whose factors are known to be irreducible. An irreducible module is its own factor.
_PGE.KnownFactors := function(module)
    local found, k;
    if not (SMTX.HasIsIrreducible(module) and SMTX.IsIrreducible(module)) then
        found := _PGE.RecordedSeries(module);
    fi;
    if SMTX.IsIrreducible(module) then
        return rec(factors := [module], multiplicities := [1]);
    fi;
    for k in [1 .. Length(found.factors)] do
        _PGE.RecordIrreducible(found.factors[k], found.degrees[k]);
    od;
    return found;
end;

_PGE.NativeCollectedFactors := function(module)
    local found;
    found := _PGE.KnownFactors(module);
    return ListN(found.factors, found.multiplicities, {factor, count} -> [factor, count]);
end;

_PGE.NativeCompositionFactors := function(module)
    local found;
    found := _PGE.KnownFactors(module);
    if found.multiplicities = [1] then
        return found.factors;
    fi;
    return List(found.layers, layer -> StructuralCopy(found.factors[layer[1]]));
end;
