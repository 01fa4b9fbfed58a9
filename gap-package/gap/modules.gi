# The users' functions on the module records of GAP's MeatAxe. None of them changes a record.

_PGE.moduleOptions := MakeImmutable(["threads", "blockSize", "seed"]);

# Why pge cannot take some modules together, or fail.
_PGE.ModuleProblem := function(modules)
    if not ForAll(modules, module -> IsRecord(module) and IsBound(module.isMTXModule)) then
        return "a module must be a record from GModuleByMats";
    elif not ForAll(modules, module -> _PGE.IsFiniteField(module.field)) then
        return "a module must be over a field GF(q)";
    elif ForAny(modules, module -> module.field <> modules[1].field) then
        return "the modules are over different fields";
    elif ForAny(modules, module -> Length(module.generators) <> Length(modules[1].generators)) then
        return "the modules have different numbers of generators";
    fi;
    return _PGE.FieldProblem(_PGE.ParseField(modules[1].field));
end;

# The request for one or two modules, and a list of at most one matrix of seeds. It holds the first `module`.
_PGE.PrepareModules := function(name, job, modules, seeds, rest)
    local options, generators, request;
    if _PGE.ModuleProblem(modules) <> fail then
        _PGE.Refuse(name, _PGE.ModuleProblem(modules));
    fi;
    options := _PGE.ParseOptions(name, rest, _PGE.moduleOptions);
    options.field := _PGE.ParseField(modules[1].field);
    generators := Concatenation(List(modules, module -> module.generators));
    request := _PGE.PrepareWith(name, job, Concatenation(generators, seeds),
                                Concatenation(_PGE.Labels("generator ", generators), ["<seeds>"]), options, fail);
    if Last(request.widths) = fail then
        request.widths[Length(request.widths)] := modules[1].dimension;
    fi;
    request.parameters := [Length(modules[1].generators), options.seed];
    request.module := modules[1];
    return request;
end;

# A matrix that nobody else holds, as GAP's MeatAxe stores its own. That spares it a copy.
_PGE.Frozen := function(module, A)
    if IsList(A) and IsEmpty(A) then
        return MakeImmutable(A);
    fi;
    return ImmutableMatrix(module.field, A, true);
end;

# The module with some generators from the kernel, or fail if its dimension is 0.
_PGE.Module := function(request, generators)
    if IsEmpty(generators[1]) then
        return fail;
    elif SMTX.IsZeroGens(request.module) then
        return GModuleByMats([], Length(generators[1]), request.module.field);
    fi;
    generators := List(generators, rows -> _PGE.Frozen(request.module, _PGE.Matrix(request, rows)));
    return GModuleByMats(generators, request.module.field);
end;

_PGE.Constructed := request -> _PGE.Module(request, _PGE.Results(request, true)[1]);

InstallGlobalFunction(PGE_DualGModule,
    {module, rest...} -> _PGE.Constructed(_PGE.PrepareModules("PGE_DualGModule", "dual", [module], [], rest)));

InstallGlobalFunction(PGE_TensorProductGModule, {module, other, rest...} ->
    _PGE.Constructed(_PGE.PrepareModules("PGE_TensorProductGModule", "tensor", [module, other], [], rest)));

_PGE.PowerOfModule := function(name, job, module, power, rest)
    local request;
    if not IsSmallIntRep(power) or power < 0 then
        _PGE.Refuse(name, "<power> must be a non-negative small integer");
    fi;
    request := _PGE.PrepareModules(name, job, [module], [], rest);
    request.parameters[2] := power;
    return _PGE.Constructed(request);
end;

InstallGlobalFunction(PGE_SymmetricPowerGModule,
    {module, power, rest...} -> _PGE.PowerOfModule("PGE_SymmetricPowerGModule", "symmetricPower", module, power, rest));

InstallGlobalFunction(PGE_ExteriorPowerGModule,
    {module, power, rest...} -> _PGE.PowerOfModule("PGE_ExteriorPowerGModule", "exteriorPower", module, power, rest));

# Reading a matrix over a field and writing it again changes the field that it is stored over.
_PGE.StoredOver := function(name, label, A, F, options)
    local request;
    request := _PGE.PrepareWith(name, "stack", [A], [label], _PGE.With(options, "field", _PGE.ParseField(F)), fail);
    return _PGE.Matrix(request, _PGE.Results(request, false)[1]);
end;

InstallGlobalFunction(PGE_GModuleOver, function(module, F, rest...)
    local name, options, labels;
    name := "PGE_GModuleOver";
    if _PGE.ModuleProblem([module]) <> fail then
        _PGE.Refuse(name, _PGE.ModuleProblem([module]));
    elif not _PGE.IsFiniteField(F) then
        _PGE.Refuse(name, "<F> must be a field GF(q)");
    elif SMTX.IsZeroGens(module) then
        return GModuleByMats([], module.dimension, F);
    fi;
    options := _PGE.ParseOptions(name, rest, _PGE.moduleOptions);
    labels := _PGE.Labels("generator ", module.generators);
    return GModuleByMats(ListN(module.generators, labels, {A, label} -> _PGE.StoredOver(name, label, A, F, options)), F);
end);

InstallGlobalFunction(PGE_SplitModule, function(module, seeds, rest...)
    local request, results;
    request := _PGE.PrepareModules("PGE_SplitModule", "split", [module], [seeds], rest);
    results := _PGE.Results(request, true);
    return rec(basis := _PGE.Matrix(request, results[1]), submodule := _PGE.Module(request, results[2]),
               quotient := _PGE.Module(request, results[3]));
end);

InstallGlobalFunction(PGE_StandardBasis, function(module, seeds, rest...)
    local request, results;
    request := _PGE.PrepareModules("PGE_StandardBasis", "standardBasis", [module], [seeds], rest);
    results := _PGE.Results(request, true);
    return rec(basis := _PGE.Matrix(request, results[1]),
               script := List([2, 4 .. Length(results[2])], k -> results[2]{[k - 1, k]}));
end);

InstallGlobalFunction(PGE_IrreducibilityTest, function(module, rest...)
    local request, results;
    request := _PGE.PrepareModules("PGE_IrreducibilityTest", "irreducibility", [module], [], rest);
    results := _PGE.Results(request, true);
    if _PGE.IsFail(results[1]) then
        return rec(isIrreducible := true, degree := results[2]);
    fi;
    return rec(isIrreducible := false, basis := _PGE.Matrix(request, results[1]));
end);

# The record of a job that takes a module apart.
_PGE.Composition := function(name, job, module, withBasis, rest)
    local request, results, ends, record;
    request := _PGE.PrepareModules(name, job, [module], [], rest);
    Add(request.parameters, withBasis);
    results := _PGE.Results(request, true);
    ends := Concatenation([0], results[2]);
    record := rec(factors := List([5, 7 .. Length(results)], k -> _PGE.Module(request, results[k])),
                  degrees := results{[4, 6 .. Length(results) - 1]},
                  multiplicities := List(Collected(results[1]), pair -> pair[2]),
                  layers := List([2 .. Length(ends)], k -> results[1]{[ends[k - 1] + 1 .. ends[k]]}));
    if withBasis then
        record.basis := _PGE.Matrix(request, results[3]);
    fi;
    return record;
end;

InstallGlobalFunction(PGE_CollectedFactors, function(module, rest...)
    local found;
    found := _PGE.Composition("PGE_CollectedFactors", "chop", module, false, rest);
    return ListN(found.factors, found.multiplicities, {factor, count} -> [factor, count]);
end);

InstallGlobalFunction(PGE_CompositionSeries,
    {module, rest...} -> _PGE.Composition("PGE_CompositionSeries", "chop", module, true, rest));

InstallGlobalFunction(PGE_SocleSeries,
    {module, rest...} -> _PGE.Composition("PGE_SocleSeries", "socleSeries", module, true, rest));

InstallGlobalFunction(PGE_RadicalSeries,
    {module, rest...} -> _PGE.Composition("PGE_RadicalSeries", "radicalSeries", module, true, rest));

InstallGlobalFunction(PGE_Decomposition,
    {module, rest...} -> _PGE.Composition("PGE_Decomposition", "decompose", module, true, rest));

_PGE.MatricesOf := function(name, job, modules, rest)
    local request;
    request := _PGE.PrepareModules(name, job, modules, [], rest);
    return List(_PGE.Results(request, true), rows -> _PGE.Matrix(request, rows));
end;

InstallGlobalFunction(PGE_BasisSocle, {module, rest...} -> _PGE.MatricesOf("PGE_BasisSocle", "socle", [module], rest)[1]);

InstallGlobalFunction(PGE_BasisRadical,
    {module, rest...} -> _PGE.MatricesOf("PGE_BasisRadical", "radical", [module], rest)[1]);

InstallGlobalFunction(PGE_BasisModuleHomomorphisms,
    {module, other, rest...} -> _PGE.MatricesOf("PGE_BasisModuleHomomorphisms", "homomorphisms", [module, other], rest));

InstallGlobalFunction(PGE_BasisModuleEndomorphisms,
    {module, rest...} -> _PGE.MatricesOf("PGE_BasisModuleEndomorphisms", "homomorphisms", [module, module], rest));

InstallGlobalFunction(PGE_BasisInvariantForms,
    {module, rest...} -> _PGE.MatricesOf("PGE_BasisInvariantForms", "invariantForms", [module], rest));

InstallGlobalFunction(PGE_IsomorphismModules,
    {module, other, rest...} -> _PGE.MatricesOf("PGE_IsomorphismModules", "isomorphism", [module, other], rest)[1]);
