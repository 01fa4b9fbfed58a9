# Switches GAP's MeatAxe to the native algorithms and back.

# GAP keeps smaller modules. Measured by `make bench ARGS=small-modules'.
_PGE.leastDimension := 32;

_PGE.meatAxeOptions := MakeImmutable(rec());

_PGE.OptionsWith := function(name, value)
    local options;
    options := ShallowCopy(_PGE.meatAxeOptions);
    options.(name) := value;
    return options;
end;

_PGE.OptionsOver := F -> _PGE.OptionsWith("field", F);

# Some of GAP's functions count on another submodule from each test.
_PGE.RandomOptions := {} -> _PGE.OptionsWith("seed", Random(1, 2 ^ 28));

_PGE.IsLarge := module -> IsRecord(module) and IsBound(module.dimension) and module.dimension >= _PGE.leastDimension;

# Whatever pge would refuse is left to GAP, and so is a module without generators.
_PGE.IsNative := modules -> _PGE.ModuleProblem(modules) = fail and not ForAny(modules, SMTX.IsZeroGens);

# Each of these makes the replacement for one of GAP's functions, `own`, from a native one.
_PGE.OfOneModule := native -> own -> function(module)
    if _PGE.IsLarge(module) and _PGE.IsNative([module]) then
        return native(module);
    fi;
    return own(module);
end;

_PGE.OfTwoModules := native -> own -> function(module, other, rest...)
    if (_PGE.IsLarge(module) or _PGE.IsLarge(other)) and _PGE.IsNative([module, other]) then
        return CallFuncList(native, Concatenation([module, other], rest));
    fi;
    return CallFuncList(own, Concatenation([module, other], rest));
end;

# GAP orders the pairs by their larger index.
_PGE.NativeWedge := function(module)
    local n, order;
    n := module.dimension;
    if n = 1 then
        return _PGE.original.WedgeGModule(module);
    fi;
    order := Concatenation(List([2 .. n], j -> List([1 .. j - 1], i -> (i - 1) * n - i * (i + 1) / 2 + j)));
    return GModuleByMats(List(PGE_ExteriorPowerGModule(module, 2, _PGE.meatAxeOptions).generators,
                              A -> PGE_ExtractSubMatrix(A, order, order, _PGE.OptionsOver(module.field))), module.field);
end;

# GAP takes a compressed matrix to a larger field an entry at a time.
_PGE.WithFasterFieldChange := own -> function(arg)
    local F, needsChange, options;
    if Length(arg) > 1 and IsPlistRep(arg[1]) and IsBound(arg[1][1]) and _PGE.IsCompressedMatrix(arg[1][1])
       and Length(arg[1][1]) >= _PGE.leastDimension then
        F := Last(arg);
        needsChange := A -> _PGE.IsCompressedMatrix(A) and _PGE.IsFiniteField(F) and Size(F) <= 256
                            and Size(BaseDomain(A)) < Size(F) and IsSubset(F, BaseDomain(A));
        if ForAll(arg[1], needsChange) then
            options := _PGE.ParseOptions("GModuleByMats", [_PGE.meatAxeOptions], _PGE.moduleOptions);
            arg[1] := List(arg[1], A -> _PGE.StoredOver("GModuleByMats", "a generator", A, F, options));
        fi;
    fi;
    return CallFuncList(own, arg);
end;

# All that is replaced. A name is that of a component of SMTX, or else of a global function.
_PGE.replacements := MakeImmutable(rec(
    IrreducibilityTest         := _PGE.OfOneModule(_PGE.NativeIrreducibilityTest),
    AbsoluteIrreducibilityTest := _PGE.OfOneModule(_PGE.NativeAbsoluteIrreducibilityTest),
    CollectedFactors           := _PGE.OfOneModule(_PGE.NativeCollectedFactors),
    CompositionFactors         := _PGE.OfOneModule(_PGE.NativeCompositionFactors),
    BasesCompositionSeries     := _PGE.OfOneModule(_PGE.NativeBasesCompositionSeries),
    BasisSocle                 := _PGE.OfOneModule(_PGE.NativeBasisSocle),
    BasisRadical               := _PGE.OfOneModule(_PGE.NativeBasisRadical),
    Indecomposition            := _PGE.OfOneModule(_PGE.NativeIndecomposition),
    HomogeneousComponents      := _PGE.OfOneModule(_PGE.NativeHomogeneousComponents),
    EndAlgResidue              := own -> _PGE.AfterOwnProof("EndAlgResidue"),
    BasisEndomorphismsRadical  := own -> _PGE.AfterOwnProof("BasisEndomorphismsRadical"),
    Homomorphisms              := _PGE.OfTwoModules(_PGE.NativeHomomorphisms),
    BasisModuleHomomorphisms   := _PGE.OfTwoModules(_PGE.NativeBasisModuleHomomorphisms),
    IsomorphismComp            := _PGE.OfTwoModules(_PGE.NativeIsomorphismComp),
    IsomorphismModules         := _PGE.OfTwoModules(_PGE.NativeIsomorphismModules),
    DualModule                 := _PGE.OfOneModule(module -> PGE_DualGModule(module, _PGE.meatAxeOptions)),
    TensorProductGModule       := _PGE.OfTwoModules({m, n} -> PGE_TensorProductGModule(m, n, _PGE.meatAxeOptions)),
    WedgeGModule               := _PGE.OfOneModule(_PGE.NativeWedge),
    GModuleByMats              := _PGE.WithFasterFieldChange,
));

_PGE.Current := function(name)
    if IsBound(SMTX.(name)) then
        return SMTX.(name);
    fi;
    return ValueGlobal(name);
end;

_PGE.Replace := function(name, value)
    if IsBound(SMTX.(name)) then
        SMTX.(name) := value;
    else
        MakeReadWriteGVar(name);
        ASS_GVAR(name, value);
        MakeReadOnlyGVar(name);
    fi;
end;

# GAP's functions, as they were when they were last replaced.
_PGE.original := MakeImmutable(rec());
_PGE.isMeatAxeNative := false;

InstallGlobalFunction(PGE_AccelerateMeatAxe, function(wanted, rest...)
    local options, original, name;
    if not (IsIdenticalObj(wanted, true) or IsIdenticalObj(wanted, false)) then
        _PGE.Refuse("PGE_AccelerateMeatAxe", "<wanted> must be true or false");
    elif wanted and IsHPCGAP then
        _PGE.Refuse("PGE_AccelerateMeatAxe", "the record SMTX is read-only in HPC-GAP; call the PGE_ functions");
    fi;
    options := _PGE.ParseOptions("PGE_AccelerateMeatAxe", rest, ["threads", "blockSize"]);
    _PGE.meatAxeOptions := MakeImmutable(rec(threads := options.threads, blockSize := options.blockSize));
    if wanted and not _PGE.isMeatAxeNative then
        original := rec();
        for name in RecNames(_PGE.replacements) do
            original.(name) := _PGE.Current(name);
        od;
        _PGE.original := MakeImmutable(original);
        for name in RecNames(original) do
            _PGE.Replace(name, _PGE.replacements.(name)(original.(name)));
        od;
    elif not wanted and _PGE.isMeatAxeNative then
        for name in RecNames(_PGE.original) do
            _PGE.Replace(name, _PGE.original.(name));
        od;
        _PGE_FORGET();
    fi;
    _PGE.isMeatAxeNative := wanted;
end);

InstallGlobalFunction(PGE_IsMeatAxeAccelerated, {} -> _PGE.isMeatAxeNative);
