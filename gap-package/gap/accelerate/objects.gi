# Handlers for the matrix objects that GAP makes over fields of more than 256 elements (IsPlistMatrixRep).
#
# Ranks, determinants and inverses need none, since GAP unpacks the matrix. Powers and polynomials are made of
# products, and null spaces and solutions come from the transformation.

# The handler that gives matrix objects to `forObjects`, and all else to `forLists`.
_PGE.Either := function(forLists, forObjects)
    return function(arguments...)
        local handler, values;
        handler := forLists;
        if IsPlistMatrixRep(arguments[1]) then
            handler := forObjects;
        fi;
        values := CallFuncListWrap(handler, arguments);
        if IsBound(values[1]) then
            return values[1];
        fi;
    end;
end;

_PGE.IsOverFiniteField := A -> _PGE.IsFiniteField(BaseDomain(A));

_PGE.AcceleratedObjectProduct := function(A, B)
    local request, results, product;
    if not _PGE.IsOverFiniteField(A) or not IsIdenticalObj(BaseDomain(A), BaseDomain(B)) or NrCols(A) <> NrRows(B) then
        TryNextMethod();
    fi;
    request := _PGE.Ask("product", [Unpack(A), Unpack(B)]);
    results := _PGE.Answer("product", request, true);
    if _PGE.IsFail(results) then
        TryNextMethod();
    fi;
    product := Matrix(results[1], NrCols(B), A : check := false);
    if not IsMutable(A) and not IsMutable(B) then
        MakeImmutable(product);
    fi;
    return product;
end;

# The entries of the rows, as the very lists that hold them.
_PGE.InnerRows := A -> List(A![ROWSPOS], row -> row![ELSPOS]);

_PGE.MayDestroyObject := A -> _PGE.IsOverFiniteField(A) and IsMutable(A) and _PGE.MayDestroy(_PGE.InnerRows(A));

_PGE.AcceleratedObjectTriangulize := function(A)
    local rows, inner, i;
    if not _PGE.MayDestroyObject(A) then
        TryNextMethod();
    fi;
    rows := Unpack(A);
    TriangulizeMat(rows);
    inner := _PGE.InnerRows(A);
    for i in [1 .. Length(rows)] do
        inner[i]{[1 .. NrCols(A)]} := rows[i];
    od;
end;

# Over smaller fields GAP would compress the coefficients and the relations.
_PGE.AcceleratedObjectTransformation := function(A)
    local record, name;
    if not _PGE.MayDestroyObject(A) or Size(BaseDomain(A)) <= 256 then
        TryNextMethod();
    fi;
    record := SemiEchelonMatTransformationDestructive(Unpack(A));
    for name in ["vectors", "coeffs", "relations"] do
        record.(name) := List(record.(name), row -> Vector(_PGE.PlainList(row), A[1] : check := false));
    od;
    return record;
end;

# Before GAP 4.16, Order multiplies a matrix object by itself until that gives one, and so draws no random numbers.
_PGE.AcceleratedObjectOrder := function(A)
    local results;
    if not (IsPlistMatrixRep(A) or IsZmodnZMatrixRep(A)) or not _PGE.IsOverFiniteField(A)
       or NrRows(A) <> NrCols(A) or NrRows(A) = 0 then
        TryNextMethod();
    fi;
    results := _PGE.Answer("Order", _PGE.Ask("order", [Unpack(A)]), false);
    if _PGE.IsFail(results) or _PGE.IsFail(results[1]) then
        TryNextMethod();
    fi;
    return results[1];
end;
