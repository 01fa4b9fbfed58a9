# The users' functions for arithmetic with matrices, and for their polynomials.

_PGE.RequireSameShape := function(request)
    _PGE.RequireSameWidth(request, "those of <B> have");
    if Length(request.matrices[2]) <> _PGE.Height(request) then
        _PGE.Refuse(request.name, "<A> has ", _PGE.Height(request), " rows, but <B> has ",
                    Length(request.matrices[2]));
    fi;
end;

_PGE.Entrywise := function(name, job, A, B, rest)
    local request;
    request := _PGE.Prepare(name, job, [A, B], ["<A>", "<B>"], rest);
    _PGE.RequireSameShape(request);
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end;

InstallGlobalFunction(PGE_Sum, {A, B, rest...} -> _PGE.Entrywise("PGE_Sum", "sum", A, B, rest));

InstallGlobalFunction(PGE_Difference, {A, B, rest...} -> _PGE.Entrywise("PGE_Difference", "difference", A, B, rest));

InstallGlobalFunction(PGE_ScalarMultiple, function(A, c, rest...)
    local request;
    if not IsFFE(c) then
        _PGE.Refuse("PGE_ScalarMultiple", "<c> must be a finite field element (IsFFE)");
    fi;
    request := _PGE.Prepare("PGE_ScalarMultiple", "scale", [A, [[c]]], ["<A>", "<c>"], rest);
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_KroneckerProduct, function(A, B, rest...)
    local request;
    request := _PGE.Prepare("PGE_KroneckerProduct", "kronecker", [A, B], ["<A>", "<B>"], rest);
    return _PGE.Matrix(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_TraceMat, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_TraceMat", "trace", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.Results(request, true)[1];
end);

_PGE.PrepareParts := function(name, job, parts, rest)
    if not IsDenseList(parts) or IsEmpty(parts) then
        _PGE.Refuse(name, "<parts> must be a non-empty list of matrices");
    fi;
    return _PGE.Prepare(name, job, _PGE.PlainList(parts), _PGE.Labels("<parts>", parts), rest);
end;

InstallGlobalFunction(PGE_Stack, function(parts, rest...)
    local request, widths;
    request := _PGE.PrepareParts("PGE_Stack", "stack", parts, rest);
    widths := Set(Filtered(request.widths, IsInt));
    if Length(widths) > 1 then
        _PGE.Refuse("PGE_Stack", "the parts must be equally wide, but have widths ", widths);
    elif widths <> [] then
        request.widths := List(parts, part -> widths[1]);
    fi;
    return _PGE.Matrix(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_Augment, function(parts, rest...)
    local request, heights;
    request := _PGE.PrepareParts("PGE_Augment", "augment", parts, rest);
    heights := Set(request.matrices, Length);
    if Length(heights) > 1 then
        _PGE.Refuse("PGE_Augment", "the parts must be equally high, but have ", heights, " rows");
    fi;
    return _PGE.Matrix(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_ExtractSubMatrix, function(A, rows, cols, rest...)
    local request, require;
    request := _PGE.Prepare("PGE_ExtractSubMatrix", "submatrix", [A], ["<A>"], rest);
    require := function(positions, label, most)
        if not IsDenseList(positions) or not ForAll(positions, k -> IsPosInt(k) and k <= most) then
            _PGE.Refuse(request.name, label, " must be a list of integers from 1 to ", most);
        fi;
    end;
    require(rows, "<rows>", _PGE.Height(request));
    require(cols, "<cols>", Sum(Filtered(request.widths, IsInt)));
    request.parameters := [rows, cols];
    return _PGE.Matrix(request, _PGE.Results(request, false)[1]);
end);

# The polynomial with a plain list of coefficients, which it compresses over GF(q) if it can.
_PGE.Polynomial := function(coefficients, q, indeterminate)
    local family;
    family := FamilyObj(coefficients[1]);
    if q <= 256 then
        coefficients := CopyToVectorRepNC(coefficients, q);
    fi;
    return UnivariatePolynomialByCoefficients(family, coefficients, indeterminate);
end;

_PGE.PolynomialOf := function(name, job, A, rest)
    local request;
    request := _PGE.Prepare(name, job, [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.Polynomial(_PGE.Results(request, true)[1], request.field.q, 1);
end;

InstallGlobalFunction(PGE_CharacteristicPolynomial,
    {A, rest...} -> _PGE.PolynomialOf("PGE_CharacteristicPolynomial", "characteristicPolynomial", A, rest));

InstallGlobalFunction(PGE_MinimalPolynomial,
    {A, rest...} -> _PGE.PolynomialOf("PGE_MinimalPolynomial", "minimalPolynomial", A, rest));

InstallGlobalFunction(PGE_Value, function(f, A, rest...)
    local request;
    if not (IsPolynomialFunction(f) and IsUnivariatePolynomial(f)) then
        _PGE.Refuse("PGE_Value", "<f> must be a univariate polynomial");
    fi;
    request := _PGE.Prepare("PGE_Value", "evaluate", [A, [CoefficientsOfUnivariatePolynomial(f)]],
                            ["<A>", "the coefficients of <f>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);

InstallGlobalFunction(PGE_Power, function(A, exponent, rest...)
    local request;
    if not IsInt(exponent) then
        _PGE.Refuse("PGE_Power", "<exponent> must be an integer");
    fi;
    request := _PGE.Prepare("PGE_Power", "power", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    request.parameters := [exponent];
    return _PGE.MatrixOfSameHeight(request, _PGE.Results(request, false)[1]);
end);
