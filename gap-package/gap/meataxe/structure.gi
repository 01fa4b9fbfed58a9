# Handlers for the parts of GAP's MeatAxe that find submodules, homomorphisms and summands.

_PGE.NativeBasesCompositionSeries := function(module)
    local found, bases, place;
    found := _PGE.RecordedSeries(module);
    bases := [MakeImmutable([])];
    for place in Concatenation(found.layers) do
        Add(bases, _PGE.ReducedBasis(module, found.basis{[1 .. Length(Last(bases)) + found.factors[place].dimension]}));
    od;
    return bases;
end;

# Like GAP's, it leaves in the record whether the module is irreducible.
_PGE.NativeBasisSocle := function(module)
    local basis;
    basis := _PGE.Frozen(module, PGE_BasisSocle(module, _PGE.meatAxeOptions));
    if Length(basis) < module.dimension and not SMTX.HasIsIrreducible(module) then
        _PGE.RecordSubmodule(module, basis);
    fi;
    SMTX.IsIrreducible(module);
    return basis;
end;

_PGE.NativeBasisRadical := module -> _PGE.Frozen(module, PGE_BasisRadical(module, _PGE.meatAxeOptions));

_PGE.NativeBasisModuleHomomorphisms := {module, other} ->
    List(PGE_BasisModuleHomomorphisms(module, other, _PGE.meatAxeOptions), A -> _PGE.Frozen(module, A));

_PGE.NativeHomomorphisms := function(module, other)
    if not SMTX.IsIrreducible(module) then
        TryNextMethod();
    fi;
    return _PGE.NativeBasisModuleHomomorphisms(module, other);
end;

_PGE.NativeIsomorphismModules := function(module, other)
    local map;
    map := PGE_IsomorphismModules(module, other, _PGE.meatAxeOptions);
    if _PGE.IsFail(map) then
        return fail;
    fi;
    return _PGE.Frozen(module, map);
end;

# Isomorphisms, equivalence and the invariant forms of irreducible modules all come here.
_PGE.NativeIsomorphismComp := function(module, other, wantsMatrix)
    local map;
    if not (SMTX.HasIsIrreducible(module) or SMTX.HasIsIrreducible(other)) then
        TryNextMethod();
    fi;
    map := _PGE.NativeIsomorphismModules(module, other);
    if wantsMatrix <> true and not _PGE.IsFail(map) then
        return true;
    fi;
    return map;
end;

# For each class of summands, a list of its copies with their bases. GAP's own summands know more than these, so the
# record keeps them under another name.
_PGE.Summands := function(module)
    local found, first, k, summand;
    if IsBound(module.pgeSummands) then
        return module.pgeSummands;
    fi;
    found := PGE_Decomposition(module, _PGE.meatAxeOptions);
    if found.multiplicities = [1] then
        SMTX.SetIsIndecomposable(module, true);
        module.pgeSummands := [[[One(module.generators[1]), module]]];
        return module.pgeSummands;
    fi;
    module.pgeSummands := List(found.factors, factor -> []);
    first := 1;
    for k in found.layers[1] do
        summand := StructuralCopy(found.factors[k]);
        SMTX.SetIsIndecomposable(summand, true);
        Add(module.pgeSummands[k],
            [ImmutableMatrix(module.field, found.basis{first - 1 + [1 .. summand.dimension]}), summand]);
        first := first + summand.dimension;
    od;
    return module.pgeSummands;
end;

_PGE.NativeIndecomposition := module -> Concatenation(_PGE.Summands(module));

_PGE.NativeHomogeneousComponents := function(module)
    local components, first, copies, one;
    components := [];
    first := 1;
    for copies in _PGE.Summands(module) do
        one := One(copies[1][2].generators[1]);
        Add(components, rec(component := copies[1], indices := [first .. first + Length(copies) - 1],
                            images := List(copies{[2 .. Length(copies)]},
                                           copy -> rec(component := copy, isomorphism := one))));
        first := first + Length(copies);
    od;
    return components;
end;

# Users may put their own functions in the record SMTX.
_PGE.gapIndecomposition := SMTX.Indecomposition;

# GAP's proof that a summand is indecomposable leaves the radical and the residue field of its endomorphisms. This
# makes the handler for a getter of those, which has the proof done when they are first asked for.
_PGE.AfterOwnProof := getter -> function(module)
    if _PGE.IsFail(_PGE_CALL_OWN(getter, module)) and SMTX.HasIsIndecomposable(module) and module.isIndecomposable then
        _PGE_CALL_OWN(_PGE.gapIndecomposition, module);
    fi;
    TryNextMethod();
end;
