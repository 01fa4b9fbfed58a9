# Sparse matrices: those of the package Gauss, and records with the same components.

# Gauss may be loaded after this package, or never.
_PGE.IsGaussMatrix := x -> IsComponentObjectRep(x) and IsBoundGlobal("IsSparseMatrix")
                           and ValueGlobal("IsSparseMatrix")(x);

_PGE.IsSparse := x -> (IsRecord(x) and IsBound(x.indices)) or _PGE.IsGaussMatrix(x);

# The components of a sparse matrix, as a record whose shape has been checked.
_PGE.SparseParts := function(name, label, A)
    local parts, key, i;
    parts := rec();
    for key in ["nrows", "ncols", "indices", "entries", "ring"] do
        if IsRecord(A) and IsBound(A.(key)) then
            parts.(key) := A.(key);
        elif not IsRecord(A) and IsBound(A!.(key)) then
            parts.(key) := A!.(key);
        fi;
    od;
    if not ForAll(["nrows", "ncols"], k -> IsBound(parts.(k)) and IsInt(parts.(k)) and parts.(k) in [0 .. 2 ^ 31 - 1]) then
        _PGE.Refuse(name, "`nrows' and `ncols' of ", label, " must be integers from 0 to 2^31 - 1");
    fi;
    for key in Intersection(["indices", "entries"], RecNames(parts)) do
        if not (IsDenseList(parts.(key)) and Length(parts.(key)) = parts.nrows and ForAll(parts.(key), IsDenseList)) then
            _PGE.Refuse(name, "`", key, "' of ", label, " must have a list for each of the ", parts.nrows, " rows");
        fi;
    od;
    if IsBound(parts.entries) then
        i := First([1 .. parts.nrows], i -> Length(parts.indices[i]) <> Length(parts.entries[i]));
        if i <> fail then
            _PGE.Refuse(name, "row ", i, " of ", label, " has ", Length(parts.indices[i]), " indices, but ",
                        Length(parts.entries[i]), " entries");
        fi;
    elif IsRecord(A) and not IsSubset(["nrows", "ncols", "indices", "ring"], RecNames(A)) then
        key := Difference(RecNames(A), ["nrows", "ncols", "indices", "ring"])[1];
        _PGE.Refuse(name, label, " has the component `", key, "', but no `entries'");
    elif not IsBound(parts.ring) then
        parts.ring := GF(2);
    fi;
    if IsBound(parts.ring) and _PGE.ParseField(parts.ring) = fail then
        _PGE.Refuse(name, "`ring' of ", label, " must be a finite field");
    fi;
    return parts;
end;

# All the entries in one list. Without that component, each index stands for a one.
_PGE.SparseEntries := function(parts)
    local entries, row;
    if not IsBound(parts.entries) then
        return ListWithIdenticalEntries(Sum(parts.indices, Length), Z(_PGE.ParseField(parts.ring).p) ^ 0);
    fi;
    entries := [];
    for row in parts.entries do
        Append(entries, row);
    od;
    return entries;
end;

# _PGE.Prepare for arguments of which some are sparse. The request also holds the `shapes` of them all, and in
# `likeSparse` the first sparse one.
_PGE.PrepareSparse := function(name, job, arguments, labels, rest)
    local known, patterns, matrices, base, ring, k, request;
    known := _PGE.usualOptions;
    if job in ["sparse rank", "sparse profiles", "sparse determinant", "sparse triangulized", "sparse nullspace",
               "sparse solution", "sparse homology"] then
        known := Concatenation(known, ["workDir", "memory"]);
    fi;
    patterns := List(arguments, x -> fail);
    matrices := ShallowCopy(arguments);
    labels := ShallowCopy(labels);
    base := fail;
    for k in PositionsProperty(arguments, _PGE.IsSparse) do
        patterns[k] := _PGE.SparseParts(name, labels[k], arguments[k]);
        matrices[k] := [_PGE.SparseEntries(patterns[k])];
        labels[k] := Concatenation("the entries of ", labels[k]);
        if IsBound(patterns[k].ring) then
            ring := _PGE.ParseField(patterns[k].ring);
            if base <> fail and base.p <> ring.p then
                _PGE.Refuse(name, "the sparse matrices have the characteristics ", base.p, " and ", ring.p);
            elif base <> fail then
                ring.d := LcmInt(ring.d, base.d);
            fi;
            base := ring;
        fi;
    od;
    request := _PGE.PrepareWith(name, job, matrices, labels, _PGE.ParseOptions(name, rest, known), base);
    request.patterns := patterns;
    request.shapes := _PGE.Shapes(request);
    for k in PositionsProperty(patterns, IsRecord) do
        request.shapes[k] := [patterns[k].nrows, patterns[k].ncols];
    od;
    request.likeSparse := First(arguments, _PGE.IsSparse);
    return request;
end;

# The matrix to return for the number of columns, the indices and the entries from the kernel.
_PGE.SparseMatrix := function(request, results)
    local ring, make;
    ring := GF(request.field.p, request.field.d);
    if not _PGE.IsGaussMatrix(request.likeSparse) then
        return rec(nrows := Length(results[2]), ncols := results[1], indices := results[2],
                   entries := results[3], ring := ring);
    fi;
    make := ValueGlobal("SparseMatrix");
    # Gauss cannot mix its two forms of matrices over GF(2).
    if Size(ring) = 2 and not IsBound(request.likeSparse!.entries) then
        return make(Length(results[2]), results[1], results[2]);
    fi;
    return make(Length(results[2]), results[1], results[2], results[3], ring);
end;

_PGE.SparseResult := request -> _PGE.SparseMatrix(request, _PGE.Results(request, true));

_PGE.PrepareOneSparse := {name, job, A, rest} -> _PGE.PrepareSparse(name, job, [A], ["<A>"], rest);

_PGE.SparseEchelon := function(A, rest)
    local request, results, rank, pivots;
    request := _PGE.PrepareOneSparse("PGE_EchelonMat", "sparse triangulized", A, rest);
    results := _PGE.Results(request, true);
    rank := Number(results[2], row -> row <> []);
    results := [results[1], results[2]{[1 .. rank]}, results[3]{[1 .. rank]}];
    pivots := List(results[2], row -> row[1]);
    return rec(heads := _PGE.Heads(pivots, results[1]), vectors := _PGE.SparseMatrix(request, results));
end;

_PGE.SparseProduct := function(A, B, rest)
    local request, job;
    if _PGE.IsSparse(A) and _PGE.IsSparse(B) then
        job := "sparse times sparse";
    elif _PGE.IsSparse(A) then
        job := "sparse times dense";
    else
        job := "dense times sparse";
    fi;
    request := _PGE.PrepareSparse("PGE_Product", job, [A, B], ["<A>", "<B>"], rest);
    _PGE.RequireChain(request);
    if job = "sparse times sparse" then
        return _PGE.SparseResult(request);
    fi;
    return _PGE.Matrix(request, _PGE.Results(request, true)[1]);
end;

InstallGlobalFunction(PGE_SparseNullspaceMat, function(A, rest...)
    return _PGE.SparseResult(_PGE.PrepareOneSparse("PGE_SparseNullspaceMat", "sparse null basis", A, rest));
end);

InstallGlobalFunction(PGE_TransposedSparseMat, function(A, rest...)
    return _PGE.SparseResult(_PGE.PrepareOneSparse("PGE_TransposedSparseMat", "sparse transposed", A, rest));
end);

InstallGlobalFunction(PGE_Homology, function(A, B, rest...)
    local request;
    request := _PGE.PrepareEither("PGE_Homology", "homology", [A, B], ["<A>", "<B>"], rest);
    _PGE.RequireChain(request);
    if IsBound(request.patterns) then
        return _PGE.SparseResult(request);
    fi;
    return _PGE.Matrix(request, _PGE.Results(request, Length(request.matrices[2]) > 0)[1]);
end);
