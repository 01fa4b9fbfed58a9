# The users' functions for polynomials, and for what follows from the factors of a matrix's.

# The request for some polynomials in one indeterminate, whose number it holds.
_PGE.PreparePolynomials := function(name, job, polynomials, rest)
    local labels, k, request;
    labels := ["<f>", "<g>"];
    for k in [1 .. Length(polynomials)] do
        if not (IsPolynomialFunction(polynomials[k]) and IsUnivariatePolynomial(polynomials[k])) then
            _PGE.Refuse(name, labels[k], " must be a univariate polynomial");
        fi;
    od;
    # The zero polynomial tells its characteristic by one coefficient.
    request := _PGE.Prepare(name, job, List(polynomials, f -> [Concatenation(CoefficientsOfUnivariatePolynomial(f),
                                                                             [ZeroCoefficientRatFun(f)])]),
                            List(labels, label -> Concatenation("the coefficients of ", label)), rest);
    k := Set(Filtered(polynomials, f -> not IsConstantRationalFunction(f)), IndeterminateNumberOfLaurentPolynomial);
    if Length(k) > 1 then
        _PGE.Refuse(name, "<f> and <g> are in different indeterminates");
    fi;
    request.indeterminate := Concatenation(k, [1])[1];
    return request;
end;

_PGE.PolynomialFrom := function(request, coefficients)
    if IsEmpty(coefficients) then
        coefficients := [0 * Z(request.field.p)];
    fi;
    return _PGE.Polynomial(coefficients, request.field.q, request.indeterminate);
end;

# Runs a request whose results are polynomials, each followed by its multiplicity.
_PGE.FactorsFrom := function(request)
    local results;
    results := _PGE.Results(request, false);
    return List([2, 4 .. Length(results)], k -> [_PGE.PolynomialFrom(request, results[k - 1]), results[k]]);
end;

InstallGlobalFunction(PGE_IrreducibleFactors, function(f, rest...)
    local bound, request;
    bound := _PGE.TakeBound("PGE_IrreducibleFactors", rest);
    request := _PGE.PreparePolynomials("PGE_IrreducibleFactors", "factor", [f], rest);
    request.parameters := [Minimum(bound, request.widths[1])];
    return _PGE.FactorsFrom(request);
end);

InstallGlobalFunction(PGE_Gcd, function(f, g, rest...)
    local request;
    request := _PGE.PreparePolynomials("PGE_Gcd", "gcd", [f, g], rest);
    return _PGE.PolynomialFrom(request, _PGE.Results(request, true)[1]);
end);

InstallGlobalFunction(PGE_PowerMod, function(f, exponent, g, rest...)
    local request;
    if not IsInt(exponent) or exponent < 0 then
        _PGE.Refuse("PGE_PowerMod", "<exponent> must be a non-negative integer");
    fi;
    request := _PGE.PreparePolynomials("PGE_PowerMod", "powerMod", [f, g], rest);
    request.parameters := [exponent];
    return _PGE.PolynomialFrom(request, _PGE.Results(request, true)[1]);
end);

InstallGlobalFunction(PGE_InvariantFactors, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_InvariantFactors", "invariantFactors", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    request.indeterminate := 1;
    return Concatenation(List(_PGE.FactorsFrom(request), pair -> ListWithIdenticalEntries(pair[2], pair[1])));
end);

InstallGlobalFunction(PGE_Order, function(A, rest...)
    local request;
    request := _PGE.Prepare("PGE_Order", "order", [A], ["<A>"], rest);
    _PGE.RequireSquare(request);
    return _PGE.Results(request, false)[1];
end);
