# The users' functions for eliminations and products, and what all their functions share.

_PGE.RequireAccess := function(name, matrices, labels)
    local words, k, i;
    words := " lies in a region that this thread has no lock on";
    for k in [1 .. Length(matrices)] do
        if not _PGE_MAY_READ(matrices[k]) then
            _PGE.Refuse(name, labels[k], words);
        elif IsPlistRep(matrices[k]) then
            for i in PositionsBound(matrices[k]) do
                if not _PGE_MAY_READ(matrices[k][i]) then
                    _PGE.Refuse(name, "row ", i, " of ", labels[k], words);
                fi;
            od;
        fi;
    od;
end;

# Checks the arguments of the function `name`, and returns its request. That also holds the `name`, and in
# `like` the first argument if it is a matrix object.
_PGE.Prepare := {name, job, arguments, labels, rest} ->
    _PGE.PrepareWith(name, job, arguments, labels, _PGE.ParseOptions(name, rest, _PGE.usualOptions), fail);

# The same with parsed options, where `base` is a field that the results should have, or fail.
_PGE.PrepareWith := function(name, job, arguments, labels, options, base)
    local field, matrices, k, request;
    field := rec(p := 0, d := 1, fixed := options.field <> fail);
    if field.fixed then
        field.p := options.field.p;
        field.d := options.field.d;
    elif base <> fail then
        field.p := base.p;
        field.d := base.d;
    fi;
    if IsHPCGAP then
        _PGE.RequireAccess(name, arguments, labels);
    fi;
    matrices := List(arguments, _PGE.Rows);
    for k in [1 .. Length(arguments)] do
        if IsIdenticalObj(matrices[k], fail) and _PGE.IsSparse(arguments[k]) then
            _PGE.Refuse(name, labels[k], " must be a dense matrix");
        elif IsIdenticalObj(matrices[k], fail) then
            _PGE.Refuse(name, labels[k], " must be a matrix");
        elif field.p = 0 and _PGE.IsMatrixObject(arguments[k]) then
            base := _PGE.ParseField(BaseDomain(arguments[k]));
            if base <> fail then
                field.p := base.p;
                field.d := base.d;
            fi;
        fi;
    od;
    request := _PGE.Request(job, matrices, labels, field, options);
    if not IsRecord(request) then
        _PGE.Refuse(name, request);
    fi;
    for k in [1 .. Length(arguments)] do
        if _PGE.IsMatrixObject(arguments[k]) then
            request.widths[k] := NrCols(arguments[k]);
        fi;
    od;
    request.name := name;
    if _PGE.IsMatrixObject(arguments[1]) then
        request.like := arguments[1];
        request.plain := true;
    fi;
    return request;
end;

# For a job that has a sparse form too.
_PGE.PrepareEither := function(name, job, arguments, labels, rest)
    if ForAny(arguments, _PGE.IsSparse) then
        return _PGE.PrepareSparse(name, Concatenation("sparse ", job), arguments, labels, rest);
    fi;
    return _PGE.Prepare(name, job, arguments, labels, rest);
end;

_PGE.Height := request -> _PGE.Shapes(request)[1][1];

# Settles what the input has left open. Without entries it need not tell its field, unless the result has some.
_PGE.Complete := function(request, resultHasEntries)
    if request.field = fail and resultHasEntries then
        _PGE.Refuse(request.name, "<A> has no entries to tell the field by; give the option `field'");
    elif request.field = fail then
        request.field := _PGE.Field(2, 1);
    fi;
    request.widths := List(request.widths, function(width)
        if width = fail then
            return 0;
        fi;
        return width;
    end);
end;

_PGE.Results := function(request, resultHasEntries)
    local results;
    _PGE.Complete(request, resultHasEntries);
    results := _PGE.Run(request.name, request);
    if IsStringRep(results) then
        _PGE.Refuse(request.name, results);
    fi;
    return results;
end;

_PGE.Labels := {label, list} -> List([1 .. Length(list)], k -> Concatenation(label, "[", String(k), "]"));

# The matrix to return for rows from the kernel.
_PGE.Matrix := function(request, rows)
    local field;
    if IsIdenticalObj(rows, fail) or Length(rows) = 0 then
        return rows;
    elif not IsBound(request.like) then
        return _PGE.Compress(rows, request.field);
    elif Size(BaseDomain(request.like)) = request.field.q then
        return Matrix(rows, Length(rows[1]), request.like);
    fi;
    field := GF(request.field.p, request.field.d);
    return NewMatrix(IsPlistMatrixRep, field, Length(rows[1]), rows);
end;

# The same for a result that has as many rows as the first argument: a matrix object stays one when empty.
_PGE.MatrixOfSameHeight := function(request, rows)
    if IsBound(request.like) and _PGE.Height(request) = 0 then
        return ZeroMatrix(0, Last(request.widths), request.like);
    fi;
    return _PGE.Matrix(request, rows);
end;

_PGE.RequireSquare := function(request)
    local shape;
    shape := _PGE.Shapes(request)[1];
    if not shape[2] in [fail, shape[1]] then
        _PGE.Refuse(request.name, "<A> must be square, but is ", shape[1], " x ", shape[2]);
    fi;
end;

# The shapes must be those of a product. The empty list has whatever width that needs.
_PGE.RequireChain := function(request)
    local shapes;
    shapes := _PGE.Shapes(request);
    if shapes[1][2] = fail then
        request.widths[1] := shapes[2][1];
    elif shapes[1][2] <> shapes[2][1] then
        _PGE.Refuse(request.name, "the rows of <A> have length ", shapes[1][2], ", but <B> has ", shapes[2][1],
                    " rows");
    fi;
end;

# The empty list has whatever width the other argument has.
_PGE.RequireSameWidth := function(request, other)
    local known;
    known := Filtered(List(_PGE.Shapes(request), Last), IsInt);
    if Length(Set(known)) > 1 then
        _PGE.Refuse(request.name, "the rows of <A> have length ", known[1], ", but ", other, " length ",
                    known[2]);
    elif fail in request.widths and known <> [] then
        request.widths := [known[1], known[1]];
    fi;
end;

# For each column, the number of the vector that has its pivot there, or 0.
_PGE.Heads := function(pivots, width)
    local heads;
    heads := ListWithIdenticalEntries(width, 0);
    heads{pivots} := [1 .. Length(pivots)];
    return heads;
end;

_PGE.EchelonRecord := function(request, results)
    return rec(heads := _PGE.Heads(results[1], request.widths[1]), vectors := _PGE.Matrix(request, results[2]));
end;

InstallGlobalFunction(PGE_EchelonMat, function(A, rest...)
    local request;
    if _PGE.IsSparse(A) then
        return _PGE.SparseEchelon(A, rest);
    fi;
    request := _PGE.Prepare("PGE_EchelonMat", "echelon", [A], ["<A>"], rest);
    return _PGE.EchelonRecord(request, _PGE.Results(request, false));
end);

InstallGlobalFunction(PGE_EchelonMatTransformation, function(A, rest...)
    local request, results, record;
    request := _PGE.Prepare("PGE_EchelonMatTransformation", "transformation", [A], ["<A>"], rest);
    results := _PGE.Results(request, _PGE.Height(request) > 0);
    record := _PGE.EchelonRecord(request, results);
    record.coeffs := _PGE.Matrix(request, results[3]);
    record.relations := _PGE.Matrix(request, results[4]);
    return record;
end);

InstallGlobalFunction(PGE_Echelize, function(A, rest...)
    local request, results;
    request := _PGE.Prepare("PGE_Echelize", "compact", [A], ["<A>"], rest);
    results := _PGE.Results(request, false);
    return rec(rank := Length(results[1]),
               rowSelect := BlistList([1 .. _PGE.Height(request)], results[1]),
               colSelect := BlistList([1 .. request.widths[1]], results[2]),
               multiplier := _PGE.Matrix(request, results[3]),
               cleaner := _PGE.Matrix(request, results[4]),
               remnant := _PGE.Matrix(request, results[5]));
end);

InstallGlobalFunction(PGE_RankMat, function(A, rest...)
    return _PGE.Results(_PGE.PrepareEither("PGE_RankMat", "rank", [A], ["<A>"], rest), false)[1];
end);

InstallGlobalFunction(PGE_RankProfiles, function(A, rest...)
    local results;
    results := _PGE.Results(_PGE.PrepareEither("PGE_RankProfiles", "profiles", [A], ["<A>"], rest), false);
    return rec(rows := results[1], cols := results[2]);
end);

InstallGlobalFunction(PGE_DeterminantMat, function(A, rest...)
    local request;
    request := _PGE.PrepareEither("PGE_DeterminantMat", "determinant", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.Results(request, true)[1];
end);

InstallGlobalFunction(PGE_TriangulizedMat, function(A, rest...)
    local request;
    request := _PGE.PrepareEither("PGE_TriangulizedMat", "triangulized", [A], ["<A>"], rest);
    if _PGE.IsSparse(A) then
        return _PGE.SparseResult(request);
    fi;
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_NullspaceMat, function(A, rest...)
    local request;
    request := _PGE.PrepareEither("PGE_NullspaceMat", "nullspace", [A], ["<A>"], rest);
    if _PGE.IsSparse(A) then
        return _PGE.SparseResult(request);
    fi;
    return _PGE.Matrix(request, _PGE.Results(request, _PGE.Height(request) > 0)[1]);
end);

InstallGlobalFunction(PGE_TriangulizedNullspaceMat, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_TriangulizedNullspaceMat", "triangulizedNullspace", [A], ["<A>"], rest);
    return _PGE.Matrix(request, _PGE.Results(request, _PGE.Height(request) > 0)[1]);
end);

InstallGlobalFunction(PGE_Inverse, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_Inverse", "inverse", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_SolutionMat, function(A, b, rest...)
    local request, rows;
    if not (IsList(b) or IsVectorObj(b)) then
        _PGE.Refuse("PGE_SolutionMat", "<b> must be a vector");
    fi;
    request := _PGE.PrepareEither("PGE_SolutionMat", "solution", [A, [b]], ["<A>", "<b>"], rest);
    _PGE.RequireSameWidth(request, "<b> has");
    request.plain := false;
    rows := _PGE.Results(request, _PGE.Height(request) > 0)[1];
    if IsIdenticalObj(rows, fail) then
        return fail;
    fi;
    return rows[1];
end);

InstallGlobalFunction(PGE_Product, function(A, B, rest...)
    local request;
    if _PGE.IsSparse(A) or _PGE.IsSparse(B) then
        return _PGE.SparseProduct(A, B, rest);
    fi;
    request := _PGE.Prepare("PGE_Product", "product", [A, B], ["<A>", "<B>"], rest);
    _PGE.RequireChain(request);
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_SumIntersectionMat, function(A, B, rest...)
    local request;
    request := _PGE.Prepare("PGE_SumIntersectionMat", "sumIntersection", [A, B], ["<A>", "<B>"], rest);
    _PGE.RequireSameWidth(request, "those of <B> have");
    return List(_PGE.Results(request, false), rows -> _PGE.Matrix(request, rows));
end);
