# Switches acceleration on and off.

# By the names of the operations in operations.gi.
_PGE.gates := MakeImmutable(rec());
_PGE.thresholds := MakeImmutable(rec());

_PGE.Declare := function(name, thresholds, gates...)
    gates := Filtered(gates, gate -> Last(gate) <> false);
    _PGE.gates := MakeImmutable(_PGE.With(_PGE.gates, name, gates));
    _PGE.thresholds := MakeImmutable(_PGE.With(_PGE.thresholds, name, thresholds));
end;

# The names of those that PGE_AccelerateMeatAxe switches.
_PGE.nativeOperations := MakeImmutable([]);

_PGE.DeclareNative := function(arguments...)
    CallFuncList(_PGE.Declare, arguments);
    _PGE.nativeOperations := MakeImmutable(Concatenation(_PGE.nativeOperations, [arguments[1]]));
end;

# Opens or shuts the gates of some operations for the function `caller`, and returns the options that it was given.
_PGE.Switch := function(caller, operations, wanted, rest)
    local options, name, gate;
    if not (IsIdenticalObj(wanted, true) or IsIdenticalObj(wanted, false)) then
        _PGE.Refuse(caller, "<wanted> must be true or false");
    fi;
    options := MakeImmutable(_PGE.ParseOptions(caller, rest, ["threads", "blockSize"]));
    for name in operations do
        for gate in _PGE.gates.(name) do
            _PGE_SET_GATE(gate[1], gate[2], gate[3], _PGE.thresholds.(name), wanted);
        od;
    od;
    if not wanted then
        _PGE_FORGET();
    fi;
    return options;
end;

_PGE.isAccelerated := false;
_PGE.isMeatAxeAccelerated := false;

InstallGlobalFunction(PGE_Accelerate, function(wanted, rest...)
    local operations;
    operations := Difference(RecNames(_PGE.gates), _PGE.nativeOperations);
    _PGE.acceleratedOptions := _PGE.Switch("PGE_Accelerate", operations, wanted, rest);
    _PGE.isAccelerated := wanted;
end);

InstallGlobalFunction(PGE_AccelerateMeatAxe, function(wanted, rest...)
    local options;
    options := _PGE.Switch("PGE_AccelerateMeatAxe", _PGE.nativeOperations, wanted, rest);
    _PGE.meatAxeOptions := MakeImmutable(rec(threads := options.threads, blockSize := options.blockSize));
    _PGE.isMeatAxeAccelerated := wanted;
end);

InstallGlobalFunction(PGE_IsAccelerated, {} -> _PGE.isAccelerated);

InstallGlobalFunction(PGE_IsMeatAxeAccelerated, {} -> _PGE.isMeatAxeAccelerated);
