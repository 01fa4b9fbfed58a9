# Handlers for the polynomials of a matrix, and for the factorisation of polynomials.

# The polynomial does not depend on F, so the least field serves, unless the rows are stored over a larger one.
_PGE.AskOverField := function(job, F, A, indeterminate)
    local request;
    request := _PGE.AskOfSquare(job, [A]);
    if request = fail or not _PGE.IsFiniteField(F) or not IsPosInt(indeterminate) then
        return fail;
    elif _PGE.LiesIn(request.field, F) then
        return request;
    fi;
    return _PGE.Request(job, [A], fail, rec(p := Characteristic(F), d := DegreeOverPrimeField(F), fixed := true),
                        _PGE.acceleratedOptions);
end;

_PGE.AcceleratedCharacteristicPolynomial := function(F, A, indeterminate)
    local request, results;
    request := _PGE.AskOverField("characteristicPolynomial", F, A, indeterminate);
    results := _PGE.Answer("CharacteristicPolynomial", request, false);
    if _PGE.IsFail(results) then
        TryNextMethod();
    fi;
    return _PGE.Polynomial(results[1], Size(F), indeterminate);
end;

# One of the vectors of zeros and ones that GAP's MinimalPolynomial draws.
_PGE.RandomSeed := function(n, field)
    local choices, seed, i;
    choices := [Z(field.p) ^ 0, 0 * Z(field.p)];
    seed := EmptyPlist(n);
    for i in [1 .. n] do
        seed[i] := Random(choices);
    od;
    seed[Random(1, n)] := choices[1];
    return seed;
end;

_PGE.AnswerOver := function(field, job, matrices)
    local request;
    request := _PGE.Ask(job, matrices);
    request.field := field;
    return _PGE.Answer("MinimalPolynomial", request, false);
end;

# GAP draws vectors until they spin to the whole space under A. To draw no more than it would, this keeps the
# action on what is left as a quotient, where one vector adds at most the degree of the minimal polynomial.
# Returns whether the library did all that.
_PGE.DrawAsMinimalPolynomial := function(A, degree, field)
    local n, projection, results;
    n := Length(A);
    projection := [];    # as a list of one matrix, once it is not the identity
    repeat
        results := [List([1 .. QuoInt(Length(A) + degree - 1, degree)], k -> _PGE.RandomSeed(n, field))];
        if not IsEmpty(projection) then
            results := _PGE.AnswerOver(field, "product", Concatenation(results, projection));
        fi;
        if not _PGE.IsFail(results) then
            results := _PGE.AnswerOver(field, "quotient", Concatenation(results, [A], projection));
        fi;
        if _PGE.IsFail(results) or IsEmpty(results) then
            return not _PGE.IsFail(results);
        fi;
        A := results[1];
        projection := [results[2]];
        results := _PGE.AnswerOver(field, "minimalPolynomial", [A]);
        if _PGE.IsFail(results) then
            return false;
        fi;
        degree := Length(results[1]) - 1;
    until false;
end;

_PGE.AcceleratedMinimalPolynomial := function(F, A, indeterminate)
    local request, results, state;
    request := _PGE.AskOverField("minimalPolynomial", F, A, indeterminate);
    results := _PGE.Answer("MinimalPolynomial", request, false);
    state := State(GlobalMersenneTwister);
    if _PGE.IsFail(results) or not _PGE.DrawAsMinimalPolynomial(A, Length(results[1]) - 1, request.field) then
        Reset(GlobalMersenneTwister, state);
        TryNextMethod();
    fi;
    return _PGE.Polynomial(results[1], Size(F), indeterminate);
end;

# The distinct-degree factorisation. GAP computes x^(q^d) modulo f for every d up to half the degree, even
# if only small ones are wanted, as they are in the MeatAxe. Splitting the factors of one degree draws random
# numbers, and stays with GAP.
_PGE.AcceleratedFactorsSquarefree := function(R, f, options)
    local modulus, q, x, power, last, factors, d, common;
    if not (IsRecord(options) and IsBound(options.onlydegs) and IsDenseList(options.onlydegs)
            and ForAll(options.onlydegs, IsInt) and IsFiniteFieldPolynomialRing(R) and IsPolynomialFunction(f)
            and IsUnivariatePolynomial(f) and IsCollsElms(FamilyObj(R), FamilyObj(f)))
       or CoefficientsOfLaurentPolynomial(f)[2] <> 0 or DegreeOfLaurentPolynomial(f) < _PGE.thresholds.factors[1] then
        TryNextMethod();
    fi;
    modulus := CoefficientsOfLaurentPolynomial(f)[1];
    q := Size(CoefficientsRing(R));
    x := [0, 1] * One(CoefficientsRing(R));
    if q <= 256 then
        x := CopyToVectorRepNC(x, q);
    fi;
    power := x;
    last := Maximum(Concatenation([0], options.onlydegs));
    factors := [];
    d := 1;
    while d <= last and 2 * d <= DegreeOfLaurentPolynomial(f) do
        power := PowerModCoeffs(power, Length(power), q, modulus, Length(modulus));
        if d in options.onlydegs then
            common := GcdOp(f, LaurentPolynomialByCoefficients(FamilyObj(x[1]), power - x, 0,
                                                               IndeterminateNumberOfLaurentPolynomial(f)));
            if DegreeOfLaurentPolynomial(common) >= d then
                Append(factors, FactorsCommonDegreePol(R, common, d));
                f := Quotient(f, common);
            fi;
        fi;
        d := d + 1;
    od;
    if DegreeOfLaurentPolynomial(f) > 0 then
        Add(factors, f);
    fi;
    return factors;
end;

# Every quotient of polynomials comes here, where GAP moves each coefficient by itself. Its kernel can divide
# compressed rows. The remainder replaces the dividend, and keeps its length.
_PGE.AcceleratedDivision := function(dividend, divisor)
    local padded, parts;
    if _PGE_STORAGE([dividend, divisor]) in [0, fail] or IsEmpty(divisor) or IsZero(Last(divisor))
       or Length(dividend) < Length(divisor) + _PGE.thresholds.division[1] / 2
       or IsIdenticalObj(dividend, divisor) or not _PGE.MayDestroy([dividend]) then
        TryNextMethod();
    fi;
    padded := function(part, length)
        local row;
        row := ZeroMutable(dividend{[1 .. length]});
        if PositionNonZero(part) <= Length(part) then
            AddCoeffs(row, part{[1 .. Minimum(length, Length(part))]});
        fi;
        return row;
    end;
    parts := QuotRemCoeffs(ShallowCopy(dividend), Length(dividend), divisor, Length(divisor));
    _PGE_OVERWRITE([dividend], [padded(parts[2], Length(dividend))]);
    return [padded(parts[1], Length(dividend) - Length(divisor) + 1), dividend];
end;
