# Inputs and clocks. All times are wall-clock nanoseconds.

Bench.Time := function(work)
    local start;
    start := NanosecondsSinceEpoch();
    work();
    return NanosecondsSinceEpoch() - start;
end;

Bench.Decimal := function(x, places)
    local scaled;
    scaled := Int(x * 10 ^ places + 1 / 2);
    return Concatenation(String(QuoInt(scaled, 10 ^ places)), ".",
                         String(10 ^ places + scaled mod 10 ^ places){[2 .. places + 1]});
end;

Bench.Seconds := time -> Concatenation(Bench.Decimal(time / 10 ^ 9, 3), " s");

# A dense random matrix, compressed if it can be. RandomMat would take longer than the benchmarks, so each
# row is put together from random pieces of 60 entries.
Bench.Random := function(m, n, q)
    local field, elements, row, pieces, rows, i;
    field := GF(q);
    if q > 256 then
        return RandomMat(m, n, field);
    fi;
    elements := AsList(field);
    pieces := List([1 .. 64 + 2 * Minimum(m, 2000)], i -> CopyToVectorRep(List([1 .. 60], j -> Random(elements)), q));
    rows := [];
    for i in [1 .. m] do
        row := ShallowCopy(Random(pieces));
        while Length(row) < n do
            Append(row, Random(pieces));
        od;
        rows[i] := row{[1 .. n]};
    od;
    ConvertToMatrixRep(rows, q);
    return rows;
end;
