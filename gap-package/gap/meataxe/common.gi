# What the handlers in this folder share. Like those in accelerate/ they stand in for GAP's functions, but may give
# other bases than GAP would have drawn.

_PGE.meatAxeOptions := MakeImmutable(rec());

_PGE.OptionsOver := F -> _PGE.With(_PGE.meatAxeOptions, "field", F);

# Some of GAP's functions count on another submodule from each test.
_PGE.RandomOptions := {} -> _PGE.With(_PGE.meatAxeOptions, "seed", Random(1, 2 ^ 28));

# Whatever pge would refuse is left to GAP, and so is a module without generators.
_PGE.AreNative := modules -> _PGE.ModuleProblem(modules) = fail and not ForAny(modules, SMTX.IsZeroGens);

_PGE.IfNative := handler -> function(module)
    if not _PGE.AreNative([module]) then
        TryNextMethod();
    fi;
    return handler(module);
end;

_PGE.IfBothNative := handler -> function(arguments...)
    if not _PGE.AreNative(arguments{[1, 2]}) then
        TryNextMethod();
    fi;
    return CallFuncList(handler, arguments);
end;
