# Handlers for products, powers, orders, and polynomials evaluated at a matrix.

# Where B is not all stored over the field of the product, GAP stores a row of A * B in a way that depends on
# that row of A. So GAP multiplies the first row of each kind, and the other plain `rows` follow it. Those of one
# kind need the same field, so they fit the one that GAP takes for the first.
_PGE.StoreLikeProduct := function(A, B, rows)
    local odd, kinds, models, kind, model, i;
    odd := Filtered([1 .. Length(B)], j -> _PGE.RowStorage(B[j]) <> _PGE.RowStorage(B[1]));
    kinds := [];
    models := [];
    for i in [1 .. Length(A)] do
        kind := [_PGE.RowStorage(A[i]), IsMutable(A[i]), DegreeFFE(A[i]), DegreeFFE(rows[i]),
                 ForAll(odd, j -> IsZero(A[i][j]))];
        if not kind in kinds then
            Add(kinds, kind);
            Add(models, A[i] * B);
        fi;
        model := models[Position(kinds, kind)];
        if not IsPlistRep(model) then
            rows[i] := CopyToVectorRepNC(rows[i], _PGE.RowStorage(model));
        fi;
        if not IsMutable(model) then
            MakeImmutable(rows[i]);
        fi;
    od;
end;

_PGE.AcceleratedProduct := function(A, B)
    local request, regular, results, rows, whole, i;
    request := _PGE.Ask("product", [A, B]);
    if request = fail or request.widths[1] <> Length(B) then
        TryNextMethod();
    fi;
    regular := _PGE_STORAGE(B) in [0, request.field.q];
    results := _PGE.Answer("product", request, IsPlistRep(B[1]) or not regular);
    if _PGE.IsFail(results) then
        TryNextMethod();
    fi;
    rows := results[1];
    whole := IsGF2MatrixRep(A) and IsGF2MatrixRep(B)
             or Is8BitMatrixRep(A) and Is8BitMatrixRep(B) and Q_VEC8BIT(A[1]) = Q_VEC8BIT(B[1]);
    # GAP multiplies two such matrices as a whole, and anything else row by row.
    if not regular then
        _PGE.StoreLikeProduct(A, B, rows);
    elif not IsMutable(B[1]) then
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
        _PGE.Compress(rows, request.field);
    fi;
    return rows;
end;

# For large exponents GAP changes the basis, and its result is mutable and compressed whatever the matrix was.
# This tells whether it does so, or gives fail where that depends on the version's tuning.
_PGE.PowerChangesBasis := function(A, exponent)
    if not _PGE.since4_17 then
        return AbsInt(exponent) >= 2 ^ QuoInt(3 * Length(A), 4);
    elif AbsInt(exponent) < 2 ^ 8 then
        return false;
    fi;
    return fail;
end;

# What this leaves to GAP still has its products accelerated.
_PGE.AcceleratedPower := function(A, exponent)
    local changesBasis, request, results;
    changesBasis := _PGE.PowerChangesBasis(A, exponent);
    if AbsInt(exponent) < 2 or _PGE_STORAGE(A) = fail or _PGE.Mutability(A) = fail
       or changesBasis <> false and not _PGE.IsCompressedMatrix(A) or changesBasis = fail and not IsMutable(A) then
        TryNextMethod();
    fi;
    request := _PGE.AskOfSquare("power", [A]);
    if request = fail then
        TryNextMethod();
    fi;
    request.parameters := [exponent];
    results := _PGE.Answer("power", request, IsPlistRep(A[1]));
    if _PGE.IsFail(results) or _PGE.IsFail(results[1]) then
        TryNextMethod();
    elif changesBasis <> false then
        return _PGE.Compress(results[1], request.field);
    fi;
    return _PGE.WithMutabilityOf(A, results[1], request.field);
end;

# For a square matrix. GAP's IsOne can go an entry at a time.
_PGE.IsOne := A -> ForAll([1 .. Length(A)], i -> Length(A[i]) = Length(A) and PositionNonZero(A[i]) = i
                                                 and IsOne(A[i][i]) and PositionNonZero(A[i], i) > Length(A));

# Order tries this before it turns to the minimal polynomial, which draws random numbers. So it must give up
# exactly when GAP's does: when the orbit of a row under the power reached so far is longer than `limit`.
_PGE.AcceleratedOrderTrial := function(A, limit)
    local order, row, square, length;
    if not IsInt(limit) or _PGE.AskOfSquare("power", [A]) = fail then
        TryNextMethod();
    fi;
    order := 1;
    row := 1;
    while not _PGE.IsOne(A) do
        if row <= Length(A) and A[row] * A = A[row] then
            square := A * A;
            while row <= Length(A) and square[row] = A[row] do
                row := row + 1;
            od;
        fi;
        if row > Length(A) then
            return fail;
        fi;
        length := Position(_PGE.Iterates(A[row], A, limit + 1, A[row]), A[row], 1);
        if length = fail then
            return fail;
        fi;
        A := A ^ (length - 1);
        order := order * (length - 1);
        row := row + 1;
    od;
    return order;
end;

# The highest power of the matrix that Horner's rule takes, as it steps over zero coefficients.
_PGE.LongestStep := function(coefficients)
    local terms;
    terms := Concatenation([1], PositionsProperty(coefficients, c -> not IsZero(c)));
    return Maximum(List([2 .. Length(terms)], k -> terms[k] - terms[k - 1]));
end;

# Below degree 2, GAP takes one pass over compressed rows, as converting them would. For plain rows it takes
# whole products even then.
_PGE.AcceleratedValue := function(f, A, one)
    local coefficients, mutable, request, results;
    if not (IsPolynomialFunction(f) and IsUnivariatePolynomial(f)) or IsZero(f)
       or DegreeOfLaurentPolynomial(f) < 2 and _PGE_STORAGE(A) <> 0
       or _PGE_STORAGE(A) = fail or _PGE_STORAGE(one) <> _PGE_STORAGE(A)
       or _PGE.IsCompressedMatrix(one) <> _PGE.IsCompressedMatrix(A) then
        TryNextMethod();
    fi;
    coefficients := _PGE.Row(CoefficientsOfUnivariatePolynomial(f));
    if _PGE.PowerChangesBasis(A, _PGE.LongestStep(coefficients)) <> false then
        TryNextMethod();
    fi;
    mutable := [_PGE.Mutability(A), _PGE.Mutability(one)];
    request := _PGE.AskOfSquare("evaluate", [A, [coefficients]]);
    if fail in mutable or request = fail or not _PGE_STORAGE(A) in [0, request.field.q]
       or Length(one) <> Length(A) or not IsFFE(one[1][1]) or Characteristic(one[1][1]) <> request.field.p
       or not _PGE.IsOne(one) then
        TryNextMethod();
    fi;
    results := _PGE.Answer("Value", request, IsPlistRep(A[1]));
    if _PGE.IsFail(results) then
        TryNextMethod();
    elif not true in mutable then
        MakeImmutable(results[1]);
    fi;
    return _PGE.CompressedLike(A, results[1], request.field);
end;
