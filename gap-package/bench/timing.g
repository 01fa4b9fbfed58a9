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
# row is a fresh piece of 60 entries followed by pieces drawn from a pool.
Bench.Random := function(m, n, q)
    local elements, piece, pool, row, rows, i;
    if q > 256 then
        return RandomMat(m, n, GF(q));
    fi;
    elements := AsList(GF(q));
    piece := {} -> CopyToVectorRep(List([1 .. Minimum(n, 60)], j -> elements[Random(1, q)]), q);
    pool := List([1 .. Minimum(100 + 2 * m, 2000)], i -> piece());
    rows := [];
    for i in [1 .. m] do
        row := piece();
        while Length(row) < n do
            Append(row, Random(pool));
        od;
        rows[i] := row{[1 .. n]};
    od;
    ConvertToMatrixRep(rows, q);
    return rows;
end;
