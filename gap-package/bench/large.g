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

# The symmetric group on the n pairs of its points, in a random basis. Both runs draw the same random numbers.
Bench.MeatAxe := function(q, n, settings)
    local points, pairs, group, basis, inverse, generators, wanted, factors, time, submodule, quotient;
    points := First([2 .. n + 1], k -> Binomial(k, 2) >= n);
    pairs := Combinations([1 .. points], 2);
    n := Length(pairs);
    group := Action(SymmetricGroup(points), pairs, OnSets);
    repeat
        basis := Bench.Random(n, n, q);
        inverse := PGE_Inverse(basis);
    until inverse <> fail;
    generators := List(GeneratorsOfGroup(group), g -> PGE_Product(inverse, Permuted(List(basis), g ^ -1)));
    # The sums of the pairs that contain a point span a submodule.
    submodule := List([1 .. points], k -> List(pairs, pair -> Number(pair, x -> x = k)));
    submodule := PGE_EchelonMat(PGE_Product(submodule * Z(q) ^ 0, basis)).vectors;
    for wanted in settings do
        Reset(GlobalMersenneTwister, 1);
        Reset(GlobalRandomSource, 1);
        PGE_Accelerate(wanted);
        time := Bench.Time(function() factors := MTX.CompositionFactors(GModuleByMats(generators, GF(q))); end);
        Print("MTX.CompositionFactors, GF(", q, "), dimension ", n, ", accelerated ", wanted, ": ",
              Bench.Seconds(time), ", factors ", List(factors, MTX.Dimension), "\n");
        time := Bench.Time(function()
            quotient := MTX.InducedActionFactorModule(GModuleByMats(generators, GF(q)), submodule);
        end);
        Print("MTX.InducedActionFactorModule, accelerated ", wanted, ": ", Bench.Seconds(time), ", dimension ",
              MTX.Dimension(quotient), "\n");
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
