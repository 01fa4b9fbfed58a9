# GAP's own operations by way of pge.
#
# src/gates.c calls a handler for the matrices that are large enough. A handler returns what GAP would, down
# to the mutability, and a compressed matrix (whose rows are locked to their field) only where GAP would.
# Whatever pge cannot do, such as ragged rows, a wrong shape or too large a field, goes on to GAP's method.

_PGE.accelerated := false;
_PGE.hasMethods := false;

# Returns rec(value, field), or fail to leave the call to GAP. `fits` judges the widths of the matrices.
_PGE.Attempt := function(name, job, matrices, plain, fits)
    local request, results;
    request := _PGE.Request(job, matrices, ["<A>", "<B>"], rec(p := 0, d := 1, fixed := false),
                            _PGE.acceleratedOptions);
    if not IsRecord(request) or not fits(request.widths) then
        return fail;
    fi;
    request.plain := plain;
    results := _PGE.Run(name, request);
    if IsStringRep(results) then
        Info(InfoPGE, 1, name, ": left to GAP, since ", results);
        return fail;
    fi;
    return rec(value := results[1], field := request.field);
end;

# A handler for one matrix. `finish` takes that, the value and the field. With `likeInput`, plain rows give
# plain rows.
_PGE.Handler := function(name, job, square, likeInput, finish)
    return function(A)
        local result;
        result := _PGE.Attempt(name, job, [A], likeInput and IsPlistRep(A[1]),
                               widths -> not square or widths[1] = Length(A));
        if result = fail then
            TryNextMethod();
        fi;
        return finish(A, result.value, result.field);
    end;
end;

_PGE.AsItIs := {A, value, field} -> value;

# This comes after MakeImmutable, which in GAP 4.12 misses the last row of a compressed matrix.
_PGE.CompressedLike := function(A, rows, field)
    if _PGE.IsCompressedMatrix(A) and not IsIdenticalObj(rows, fail) then
        _PGE.Compress(rows, field);
    fi;
    return rows;
end;

_PGE.Immutable := {A, rows, field} -> _PGE.CompressedLike(A, MakeImmutable(rows), field);

_PGE.WithMutabilityOf := function(A, rows, field)
    if IsIdenticalObj(rows, fail) then
        return fail;
    elif not IsMutable(A[1]) then
        Perform(rows, MakeImmutable);
    fi;
    if not IsMutable(A) then
        MakeImmutable(rows);
    fi;
    return _PGE.CompressedLike(A, rows, field);
end;

_PGE.AcceleratedSolution := function(A, b)
    local result;
    result := _PGE.Attempt("SolutionMat", "solution", [A, [b]], false, widths -> widths[1] = widths[2]);
    if result = fail then
        TryNextMethod();
    elif IsIdenticalObj(result.value, fail) then
        return fail;
    fi;
    return result.value[1];
end;

_PGE.AcceleratedProduct := function(A, B)
    local result, rows, whole, i;
    result := _PGE.Attempt("product", "product", [A, B], IsPlistRep(B[1]), widths -> widths[1] = Length(B));
    if result = fail then
        TryNextMethod();
    fi;
    rows := result.value;
    whole := IsGF2MatrixRep(A) and IsGF2MatrixRep(B)
             or Is8BitMatrixRep(A) and Is8BitMatrixRep(B) and Q_VEC8BIT(A[1]) = Q_VEC8BIT(B[1]);
    # GAP multiplies two such matrices as a whole, and anything else row by row.
    if not IsMutable(B[1]) then
        for i in [1 .. Length(rows)] do
            if whole and not IsMutable(A[1]) or not whole and not IsMutable(A[i]) then
                MakeImmutable(rows[i]);
            fi;
        od;
    fi;
    if not IsMutable(A) and not IsMutable(B) then
        MakeImmutable(rows);
    fi;
    if whole then
        _PGE.Compress(rows, result.field);
    fi;
    return rows;
end;

# In the order of src/gates.c, each with its row of the thresholds.
_PGE.handlers := [
    ["rank", _PGE.Handler("RankMat", "rank", false, false, _PGE.AsItIs)],
    ["determinant", _PGE.Handler("DeterminantMat", "determinant", true, false, _PGE.AsItIs)],
    ["triangulized", _PGE.Handler("TriangulizedMat", "triangulized", false, true, _PGE.AsItIs)],
    ["nullspace", _PGE.Handler("NullspaceMat", "nullspace", false, false, _PGE.Immutable)],
    ["triangulizedNullspace", _PGE.Handler("TriangulizedNullspaceMat", "triangulizedNullspace", false, false,
                                           {A, rows, field} -> MakeImmutable(rows))],
    ["solution", _PGE.AcceleratedSolution],
    ["inverse", _PGE.Handler("Inverse", "inverse", true, true, _PGE.CompressedLike)],
    ["inverse", _PGE.Handler("Inverse", "inverse", true, true, _PGE.WithMutabilityOf)],
    ["inverse", _PGE.Handler("Inverse", "inverse", true, true, _PGE.Immutable)],
    ["product", _PGE.AcceleratedProduct],
];

# GAP cannot remove a method, so these wait until they are first wanted.
_PGE.InstallMethods := function()
    local matrix, rank, pair;
    matrix := IsMatrix and IsFFECollColl;
    rank := 1000;    # above GAP's methods for matrices, and below those that return a stored attribute
    for pair in [[RankMat, _PGE_GATE_RANK], [DeterminantMat, _PGE_GATE_DETERMINANT],
                 [TriangulizedMat, _PGE_GATE_TRIANGULIZED], [NullspaceMat, _PGE_GATE_NULLSPACE],
                 [TriangulizedNullspaceMat, _PGE_GATE_TRIANGULIZED_NULLSPACE]] do
        InstallOtherMethod(pair[1], "by pge, for a large matrix", [matrix], rank, pair[2]);
    od;
    InstallOtherMethod(SolutionMat, "by pge, for a large matrix", IsCollsElms, [matrix, IsList], rank,
                       _PGE_GATE_SOLUTION);
    # From GAP 4.13 on, this one case does not go by way of the kernel's tables.
    if CompareVersionNumbers(GAPInfo.Version, "4.13") then
        InstallOtherMethod(InverseImmutable, "by pge, for a large matrix", [Is8BitMatrixRep], rank,
                           _PGE_GATE_INVERSE_IMMUTABLE);
    fi;
    _PGE.hasMethods := true;
end;

InstallGlobalFunction(PGE_Accelerate, function(wanted, rest...)
    if not (IsIdenticalObj(wanted, true) or IsIdenticalObj(wanted, false)) then
        _PGE.Refuse("PGE_Accelerate", "<wanted> must be true or false");
    fi;
    _PGE.acceleratedOptions := _PGE.ParseOptions("PGE_Accelerate", rest, ["threads", "blockSize"]);
    if not wanted then
        _PGE_CLOSE_GATES();
    else
        if not _PGE.hasMethods then
            _PGE.InstallMethods();
        fi;
        _PGE_OPEN_GATES(List(_PGE.handlers, pair -> pair[2]),
                        List(_PGE.handlers, pair -> _PGE.thresholds.(pair[1])));
    fi;
    _PGE.accelerated := wanted;
end);

InstallGlobalFunction(PGE_IsAccelerated, {} -> _PGE.accelerated);
