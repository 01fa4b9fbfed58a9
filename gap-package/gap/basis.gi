# The users' functions that rest on a semi-echelon basis.

_PGE.SemiEchelonRecord := function(request, results)
    return rec(heads := _PGE.Heads(results[2], request.widths[1]), vectors := _PGE.Matrix(request, results[3]));
end;

InstallGlobalFunction(PGE_SemiEchelonMat, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_SemiEchelonMat", "semiEchelon", [A], ["<A>"], rest);
    return _PGE.SemiEchelonRecord(request, _PGE.Results(request, false));
end);

InstallGlobalFunction(PGE_SemiEchelonMatTransformation, function(A, rest...)
    local request, results, record;
    request := _PGE.Prepare("PGE_SemiEchelonMatTransformation", "semiEchelonTransformation", [A], ["<A>"], rest);
    results := _PGE.Results(request, _PGE.Height(request) > 0);
    record := _PGE.SemiEchelonRecord(request, results);
    record.coeffs := _PGE.Matrix(request, results[4]);
    record.relations := _PGE.Matrix(request, results[5]);
    return record;
end);

InstallGlobalFunction(PGE_LU, function(A, rest...)
    local request, results;
    request := _PGE.Prepare("PGE_LU", "lu", [A], ["<A>"], rest);
    results := _PGE.Results(request, false);
    return rec(rank := Length(results[1]), upper := _PGE.Matrix(request, results[3]),
               lower := _PGE.Matrix(request, results[4]), rows := results[5], cols := results[6]);
end);

# The request for some rows and the square matrices that act on them.
_PGE.PrepareAction := function(name, job, rows, label, generators, rest)
    local request, widths, k;
    if not IsDenseList(generators) then
        _PGE.Refuse(name, "<generators> must be a list of matrices");
    fi;
    request := _PGE.Prepare(name, job, Concatenation([rows], generators),
                            Concatenation([label], _PGE.Labels("<generators>", generators)), rest);
    widths := Concatenation(Filtered(request.widths, IsInt), [0]);
    for k in [1 .. Length(generators)] do
        if Length(request.matrices[k + 1]) <> widths[1] or not request.widths[k + 1] in [fail, widths[1]] then
            _PGE.Refuse(name, "<generators>[", k, "] must be ", widths[1], " x ", widths[1], ", but is ",
                        Length(request.matrices[k + 1]), " x ", Sum(Filtered(request.widths{[k + 1]}, IsInt)));
        fi;
    od;
    request.widths := List(request.widths, width -> widths[1]);
    return request;
end;

InstallGlobalFunction(PGE_Spin, function(seeds, generators, rest...)
    local bound, request;
    bound := _PGE.TakeBound("PGE_Spin", rest);
    request := _PGE.PrepareAction("PGE_Spin", "spin", seeds, "<seeds>", generators, rest);
    request.parameters := [Minimum(bound, request.widths[1])];
    return _PGE.Matrix(request, _PGE.Results(request, false)[2]);
end);

InstallGlobalFunction(PGE_InducedAction, function(rows, generators, rest...)
    local request, results, count;
    request := _PGE.PrepareAction("PGE_InducedAction", "action", rows, "<rows>", generators, rest);
    results := _PGE.Results(request, false);
    count := Length(generators);
    return rec(basis := _PGE.Matrix(request, results[2]),
               subspace := List([1 .. count], k -> _PGE.Matrix(request, results[2 * k + 1])),
               quotient := List([1 .. count], k -> _PGE.Matrix(request, results[2 * k + 2])));
end);

# A growing basis is its list of vectors. The kernel keeps a converted copy under that list (src/kept.h).
_PGE.basisType := NewType(NewFamily("PGE_BasisFamily"), IsPGEBasis and IsComponentObjectRep and IsMutable);

InstallGlobalFunction(PGE_Basis, function(F, width)
    local field;
    field := _PGE.ParseField(F);
    if field = fail then
        _PGE.Refuse("PGE_Basis", "<F> must be a finite field, or its order");
    elif _PGE.FieldProblem(field) <> fail then
        _PGE.Refuse("PGE_Basis", _PGE.FieldProblem(field));
    elif not IsSmallIntRep(width) or width < 0 then
        _PGE.Refuse("PGE_Basis", "<width> must be a non-negative small integer");
    fi;
    return Objectify(_PGE.basisType, rec(field := _PGE.Field(field.p, field.d), width := width, vectors := []));
end);

InstallMethod(ViewString, [IsPGEBasis], basis -> Concatenation(
    "<basis of ", String(Length(basis!.vectors)), " vectors in ", _PGE.FieldName(basis!.field), "^",
    String(basis!.width), ">"));

_PGE.RequireBasis := function(name, basis)
    if not IsPGEBasis(basis) then
        _PGE.Refuse(name, "<basis> must come from PGE_Basis");
    elif not _PGE_MAY_READ(basis!.vectors) then
        _PGE.Refuse(name, "<basis> belongs to another thread");
    fi;
end;

_PGE.PrepareWithBasis := function(name, job, basis, rows, rest)
    local options, request;
    _PGE.RequireBasis(name, basis);
    options := _PGE.ParseOptions(name, rest, ["threads", "blockSize"]);
    options.field := basis!.field;
    request := _PGE.PrepareWith(name, job, [rows], ["<rows>"], options, fail);
    if not request.widths[1] in [fail, basis!.width] then
        _PGE.Refuse(name, "<rows> have length ", request.widths[1], ", but <basis> has width ", basis!.width);
    fi;
    request.matrices := [basis!.vectors, request.matrices[1]];
    request.widths := [basis!.width, basis!.width];
    return request;
end;

InstallGlobalFunction(PGE_AddToBasis, function(basis, rows, rest...)
    local request, results;
    request := _PGE.PrepareWithBasis("PGE_AddToBasis", "extendBasis", basis, rows, rest);
    if not IsMutable(basis) then
        _PGE.Refuse("PGE_AddToBasis", "<basis> must be mutable");
    fi;
    request.plain := false;
    results := _PGE.Results(request, false);
    Append(basis!.vectors, MakeImmutable(results[3]));
    return results[1];
end);

InstallGlobalFunction(PGE_BasisVectors, function(basis)
    _PGE.RequireBasis("PGE_BasisVectors", basis);
    return _PGE.Compress(List(basis!.vectors, ShallowCopy), basis!.field);
end);

InstallGlobalFunction(PGE_BasisPivots, function(basis)
    _PGE.RequireBasis("PGE_BasisPivots", basis);
    return List(basis!.vectors, PositionNonZero);
end);

InstallGlobalFunction(PGE_ReduceByBasis, function(basis, rows, rest...)
    local request, results;
    request := _PGE.PrepareWithBasis("PGE_ReduceByBasis", "reduce", basis, rows, rest);
    results := _PGE.Results(request, false);
    return rec(residues := _PGE.Matrix(request, results[1]), coordinates := _PGE.Matrix(request, results[2]));
end);

InstallGlobalFunction(PGE_Coordinates, function(basis, rows, rest...)
    local request, results;
    request := _PGE.PrepareWithBasis("PGE_Coordinates", "reduce", basis, rows, rest);
    results := _PGE.Results(request, false);
    if not ForAll(results[1], IsZero) then
        return fail;
    fi;
    return _PGE.Matrix(request, results[2]);
end);
