# The benchmarks. `make bench ARGS='...'` passes its words in the variable PGE_BENCH.

LoadPackage("pge", false);
LoadPackage("io", false);
SetPrintFormattingStatus("*stdout*", false);

Bench := rec();
for name in ["timing", "large", "meataxe", "thresholds"] do
    ReadPackage("pge", Concatenation("bench/", name, ".g"));
od;

Bench.usage := """ARGS is one of these. Without it, the first three run.
  echelon [Q N]          PGE_EchelonMatTransformation beside SemiEchelonMatTransformation
  unchanged [Q N]        some of GAP's operations with acceleration off and on
  interrupt              how long Ctrl-C takes to end a call
  meataxe [Q [SEEDS]]    MTX.CompositionFactors off and on, for four modules and 3 seeds; it takes many minutes
  small-modules [Q...]   the time with PGE_AccelerateMeatAxe over the time without, at its thresholds (slow)
  overhead               the worst time with acceleration over the time without, for tiny matrices
  easy [Q N]             the same for sparse matrices, those in echelon form, and the like
  slowdown [CLASS...]    the same around the thresholds
  thresholds [CLASS...]  measures columns of gap/operations.gi; a CLASS is a column's number
""";

# For each suite that takes two numbers: its function, and the numbers that it takes by default.
Bench.suites := rec(
    echelon := [Bench.Echelon, [[2, 8192], [3, 4096], [7, 2048], [251, 2048]]],
    unchanged := [Bench.Unchanged, [[3, 1500], [5, 1500], [251, 1500]]],
    meataxe := [Bench.MeatAxe, [[2, 3], [3, 3], [5, 3], [9, 3]]],
    easy := [Bench.Easy, Cartesian([2, 3, 251], [200, 600])],
);

Bench.Main := function(words)
    local numbers, case;
    if words = [] then
        Perform([["echelon"], ["unchanged"], ["interrupt"]], Bench.Main);
        return;
    fi;
    numbers := List(words{[2 .. Length(words)]}, Int);
    if words[1] = "meataxe" and Length(numbers) = 1 then
        Bench.MeatAxe(numbers[1], 3);
    elif IsBound(Bench.suites.(words[1])) and numbers = [] then
        for case in Bench.suites.(words[1])[2] do
            CallFuncList(Bench.suites.(words[1])[1], case);
        od;
    elif IsBound(Bench.suites.(words[1])) and Length(numbers) = 2 then
        CallFuncList(Bench.suites.(words[1])[1], numbers);
    elif words = ["interrupt"] then
        Bench.Interrupt();
    elif words[1] = "small-modules" and numbers = [] then
        # Over larger fields, GAP's own Indecomposition may not end.
        Perform([2, 3, 4, 5, 9, 243, 251, 257], Bench.SmallModules);
    elif words[1] = "small-modules" and ForAll(numbers, q -> ForAny(Bench.classes, class -> q in class.orders)) then
        Perform(numbers, Bench.SmallModules);
    elif words = ["overhead"] then
        Bench.Overhead();
    elif words[1] in ["slowdown", "thresholds"] and IsSubset([1 .. Length(Bench.classes)], numbers) then
        if numbers = [] then
            numbers := [1 .. Length(Bench.classes)];
        fi;
        Perform(numbers, rec(slowdown := Bench.Slowdown, thresholds := Bench.Thresholds).(words[1]));
    else
        Print(Bench.usage);
    fi;
end;

Bench.Main(SplitString(GAPInfo.SystemEnvironment.PGE_BENCH, "", " "));
QuitGap(0);
