# Large computations. GAP's side is slow, and runs once.

Bench.Echelon := function(q, n)
    local A, ours, own, times, slow;
    A := Bench.Random(n, n, q);
    times := List([1 .. 5], i -> Bench.Time(function() ours := PGE_EchelonMatTransformation(A); end));
    slow := Bench.Time(function() own := SemiEchelonMatTransformation(A); end);
    if ours.relations <> own.relations or PGE_Product(ours.coeffs, A) <> ours.vectors then
        Error("the results differ");
    fi;
    Print("GF(", q, "), n = ", n, ", rank ", Length(own.vectors), ": GAP ", Bench.Seconds(slow), ", pge ",
          Bench.Seconds(Median(times)), " (median of 5, from ", Bench.Seconds(Minimum(times)), " to ",
          Bench.Seconds(Maximum(times)), "), ratio ", Int(slow / Median(times)), "\n");
end;

# GAP's own operations, with acceleration off once and on five times.
Bench.Unchanged := function(q, n)
    local A, operation, own, ours, slow, times;
    A := Bench.Random(n, n, q);
    for operation in [["SemiEchelonMatTransformation", SemiEchelonMatTransformation],
                      ["TriangulizeMat", function(M) M := MutableCopyMat(M); TriangulizeMat(M); return M; end],
                      ["CharacteristicPolynomial", CharacteristicPolynomial],
                      ["MinimalPolynomial", MinimalPolynomial]] do
        PGE_Accelerate(false);
        slow := Bench.Time(function() own := operation[2](A); end);
        PGE_Accelerate(true);
        times := List([1 .. 5], i -> Bench.Time(function() ours := operation[2](A); end));
        if ours <> own then
            Error("the results differ");
        fi;
        Print(operation[1], ", GF(", q, "), n = ", n, ": off ", Bench.Seconds(slow), ", on ",
              Bench.Seconds(Median(times)), ", ratio ", Int(slow / Median(times)), "\n");
    od;
end;

# Another process sends SIGINT at moments spread over a call, from copying in to copying out.
Bench.Interrupt := function()
    local A, whole, worst, k, due, parent, child;
    A := Bench.Random(8000, 8000, 251);
    whole := Bench.Time({} -> PGE_EchelonMatTransformation(A));
    BreakOnError := false;
    MakeReadWriteGlobal("ERROR_OUTPUT");
    ERROR_OUTPUT := OutputTextNone();
    worst := 0;
    for k in [1, 3, 10, 30, 50, 70, 85, 95] do
        due := NanosecondsSinceEpoch() + QuoInt(k * whole, 100);
        parent := IO_getpid();
        child := IO_fork();
        if child = 0 then
            MicroSleep(Maximum(0, QuoInt(due - NanosecondsSinceEpoch(), 1000)));
            IO_kill(parent, IO.SIGINT);
            IO_exit(0);
        fi;
        CALL_WITH_CATCH(function() repeat PGE_EchelonMatTransformation(A); until false; end, []);
        worst := Maximum(worst, NanosecondsSinceEpoch() - due);
        IO_WaitPid(child, true);
    od;
    BreakOnError := true;
    ERROR_OUTPUT := "*errout*";
    Print("Ctrl-C in a call of ", Bench.Seconds(whole), " (GF(251), n = 8000): back within ",
          Bench.Seconds(worst), "\n");
end;
