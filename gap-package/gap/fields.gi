# What the kernel extension needs to know of a field.

# The latest fields. The list is replaced and never changed, since other threads may be reading it.
_PGE.fields := MakeImmutable([]);
_PGE.keptFields := 16;

# The element number of x in the field, or fail. The kernel asks only where its tables do not reach.
_PGE.NumberOf := function(field, x)
    local coefficients;
    if Characteristic(x) <> field.p or field.d mod DegreeFFE(x) <> 0 then
        return fail;
    fi;
    x := FFECONWAY.WriteOverSmallestField(x);
    if DegreeFFE(x) = 1 then
        return IntFFE(x);
    elif field.q > MAXSIZE_GF_INTERNAL then
        # Coefficients would take milliseconds here.
        coefficients := FFECONWAY.WriteOverLargerField(x, field.d)![1];
    else
        coefficients := Coefficients(CanonicalBasis(GF(field.q)), x);
    fi;
    return Sum([1 .. Length(coefficients)], k -> IntFFE(coefficients[k]) * field.p ^ (k - 1));
end;

_PGE.NewField := function(p, d)
    local field;
    field := rec(p := p, d := d, q := p ^ d, residueType := fail, polynomialType := fail,
                 number := x -> _PGE.NumberOf(field, x));
    if p > MAXSIZE_GF_INTERNAL then
        field.residueType := TypeObj(ZmodnZObj(0, p));
    fi;
    if field.q > MAXSIZE_GF_INTERNAL and d > 1 then
        field.polynomialType := FamilyObj(Z(p, d))!.ConwayFldEltDefaultType;
        field.polynomial := List(CoefficientsOfUnivariatePolynomial(ConwayPolynomial(p, d)), IntFFE);
    fi;
    return MakeImmutable(field);
end;

_PGE.Field := function(p, d)
    local known, field;
    known := _PGE.fields;
    for field in known do
        if field.p = p and field.d = d then
            return field;
        fi;
    od;
    field := _PGE.NewField(p, d);
    _PGE.fields := MakeImmutable(Concatenation([field], known{[1 .. Minimum(Length(known), _PGE.keptFields - 1)]}));
    return field;
end;

_PGE.FieldName := function(field)
    if field.d = 1 then
        return Concatenation("GF(", String(field.p), ")");
    fi;
    return Concatenation("GF(", String(field.p), "^", String(field.d), ")");
end;

_PGE.leastWide := 2 ^ 64;

# Why pge cannot work in a field, or fail.
_PGE.FieldProblem := function(field)
    local p, d, family;
    p := field.p;
    d := field.d;
    if p ^ d < _PGE.leastWide then
        return fail;
    elif p ^ d > 2 ^ 2048 or p >= 2 ^ 1024 or d > 1 and p >= _PGE.leastWide then
        return Concatenation(_PGE.FieldName(field), " is too large: the limits are 2^2048 elements, ",
                             "p < 2^1024 for GF(p), and p < 2^64 for GF(p^d)");
    fi;
    family := FFEFamily(p);
    if d = 1 or IsBound(family!.ConwayPolCoeffs) and IsBound(family!.ConwayPolCoeffs[d])
       or IsCheapConwayPolynomial(p, d) then
        return fail;
    fi;
    return Concatenation("GAP does not know Conway's polynomial for ", _PGE.FieldName(field));
end;
