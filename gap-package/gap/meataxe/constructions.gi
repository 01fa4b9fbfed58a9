# Handlers for the functions that make new modules.

# Over the largest fields, GAP inverts monomial matrices faster than they can be converted.
_PGE.NativeDual := function(module)
    if Size(module.field) > MAXSIZE_GF_INTERNAL
       and ForAll(module.generators, A -> WeightVecFFE(_PGE.Row(A[1])) = 1) then
        TryNextMethod();
    fi;
    return PGE_DualGModule(module, _PGE.meatAxeOptions);
end;

_PGE.NativeTensorProduct := {module, other} -> PGE_TensorProductGModule(module, other, _PGE.meatAxeOptions);

# GAP orders the pairs by their larger index.
_PGE.NativeWedge := function(module)
    local n, order;
    n := module.dimension;
    if n = 1 then
        TryNextMethod();
    fi;
    order := Concatenation(List([2 .. n], j -> List([1 .. j - 1], i -> (i - 1) * n - i * (i + 1) / 2 + j)));
    return GModuleByMats(List(PGE_ExteriorPowerGModule(module, 2, _PGE.meatAxeOptions).generators,
                              A -> PGE_ExtractSubMatrix(A, order, order, _PGE.OptionsOver(module.field))), module.field);
end;

# GModuleByMats has ImmutableMatrix take each generator to its field, which that does an entry at a time.
_PGE.NativeFieldChange := function(F, A)
    local options;
    if not (_PGE.IsCompressedMatrix(A) and _PGE.IsFiniteField(F) and Size(F) <= 256 and IsSubset(F, BaseDomain(A))) then
        TryNextMethod();
    fi;
    options := _PGE.ParseOptions("ImmutableMatrix", [_PGE.meatAxeOptions], _PGE.moduleOptions);
    return ImmutableMatrix(F, _PGE.StoredOver("ImmutableMatrix", "<matrix>", A, F, options), true);
end;
