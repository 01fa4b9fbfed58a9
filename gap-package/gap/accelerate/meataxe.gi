# Handlers for the parts of the MeatAxe that work a vector or an entry at a time.

# The seeds of SMTX.SpinnedBasis as GAP starts to spin them. Like GAP, this compresses the argument's rows
# in place, and before 4.13 it also reduces them in place.
_PGE.Seeds := function(v, F)
    if not IsMatrix(v) then
        v := [v];
    elif _PGE.since4_13 then
        v := TriangulizedMat(v);
    else
        TriangulizeMat(v);
    fi;
    return List(Filtered(v, row -> not IsZero(row)), row -> ImmutableVector(F, row));
end;

# Converting the matrices costs about as much as this many row operations for each of their rows. So a small
# subspace is spun here, unless the threshold is 0.
_PGE.briefSpin := 6;

# The leading columns and the vectors, or fail once the row operations exceed the `budget`. One that is
# interpreted counts as four. The seeds are in echelon form.
_PGE.SpinBriefly := function(seeds, matrices, budget)
    local leads, vectors, vector, weight, A, image, k;
    if 4 * Length(seeds) ^ 2 > budget then
        return fail;
    fi;
    leads := List(seeds, PositionNonZero);
    vectors := List([1 .. Length(seeds)], k -> seeds[k][leads[k]] ^ -1 * seeds[k]);
    for vector in vectors do
        weight := WeightVecFFE(vector);
        for A in matrices do
            budget := budget - weight - 4 * Length(vectors);
            if budget < 0 then
                return fail;
            fi;
            image := ShallowCopy(vector * A);
            for k in [1 .. Length(vectors)] do
                AddRowVector(image, vectors[k], -image[leads[k]]);
            od;
            k := PositionNonZero(image);
            if k <= Length(image) then
                MultVector(image, image[k] ^ -1);
                Add(leads, k);
                Add(vectors, image);
            fi;
        od;
    od;
    return [leads, vectors];
end;

_PGE.SpinInLibrary := function(seeds, matrices, F)
    local n, request;
    n := Length(seeds[1]);
    request := _PGE.Ask("spin", Concatenation([seeds], matrices));
    if request = fail or not _PGE.LiesIn(request.field, F) or Set(request.widths) <> [n]
       or ForAny(matrices, A -> Length(A) <> n) then
        return fail;
    fi;
    request.parameters := [n];
    return _PGE.Answer("SpinnedBasis", request, false);
end;

_PGE.AcceleratedSpinnedBasisOfSome := function(v, matrices, F, count)
    local seeds, results;
    if not (IsInt(count) and _PGE.IsFiniteField(F) and IsDenseList(matrices) and IsList(v))
       or _PGE_STORAGE([v]) = fail and _PGE_STORAGE(v) = fail or not (IsFFECollection(v) or IsFFECollColl(v)) then
        TryNextMethod();
    elif 0 < count and count < Length(matrices) then
        matrices := matrices{[1 .. count]};
    fi;
    seeds := _PGE.Seeds(v, F);
    if seeds = [] or Length(seeds[1]) <> Length(matrices[1]) then
        TryNextMethod();
    fi;
    results := _PGE.SpinBriefly(seeds, matrices, _PGE.briefSpin * Length(seeds[1]) * SignInt(_PGE.thresholds.spin[1]));
    if _PGE.IsFail(results) then
        results := _PGE.SpinInLibrary(seeds, matrices, F);
    fi;
    if _PGE.IsFail(results) then
        TryNextMethod();
    elif Length(results[2]) < Length(seeds[1]) then
        # GAP sorts the basis, unless spinning has reached the whole space.
        SortParallel(results[1], results[2]);
    fi;
    return ImmutableMatrix(F, results[2], true);
end;

_PGE.AcceleratedSpinnedBasis := {v, matrices, F} -> _PGE.AcceleratedSpinnedBasisOfSome(v, matrices, F, 0);

# Before GAP 4.15 this compares all pairs of rows, and reads them an entry at a time.
_PGE.AcceleratedLeadingPositions := function(rows, width, count, zero)
    local positions;
    if count <> Length(rows) or _PGE_STORAGE(rows) = fail or ForAny(rows, row -> Length(row) <> width)
       or zero <> 0 * rows[1][1] then
        TryNextMethod();
    fi;
    positions := List([1 .. count], i -> PositionNonZero(rows[i]));
    if not IsDuplicateFreeList(positions) then
        TryNextMethod();
    fi;
    return List(positions);
end;

# The rows are normed, and lead in different columns. The result is orthogonal to them, has a one in the first
# column in which none leads, and is zero from there on.
_PGE.AcceleratedOrthogonalVector := function(rows)
    local request, leads, byLead, free, v, j;
    request := _PGE.Ask("rank", [rows]);
    if request = fail or Length(rows) >= request.widths[1] then
        TryNextMethod();
    fi;
    leads := List([1 .. Length(rows)], i -> PositionNonZero(rows[i]));
    if not IsDuplicateFreeList(leads) or Maximum(leads) > request.widths[1]
       or ForAny([1 .. Length(rows)], i -> not IsOne(rows[i][leads[i]])) then
        TryNextMethod();
    fi;
    byLead := [];
    byLead{leads} := [1 .. Length(rows)];
    free := First([1 .. request.widths[1]], j -> not IsBound(byLead[j]));
    v := ZeroMutable(rows[1]);
    v[free] := One(v[free]);
    for j in [free - 1, free - 2 .. 1] do
        v[j] := -(v * rows[byLead[j]]);
    od;
    return _PGE.PlainList(v);
end;
