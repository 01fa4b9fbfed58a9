# The benchmarks. `make bench ARGS='...'` passes its words in the variable PGE_BENCH.

LoadPackage("pge", false);
LoadPackage("io", false);
SetPrintFormattingStatus("*stdout*", false);

Bench := rec();
for name in ["timing", "large", "thresholds"] do
    ReadPackage("pge", Concatenation("bench/", name, ".g"));
od;

Bench.usage := """ARGS is one of these. Without it, the first three run.
  echelon [Q N]          PGE_EchelonMatTransformation beside SemiEchelonMatTransformation
  meataxe [Q N [0|1]]    the MeatAxe on a module of dimension N or just above, off (0) and on (1)
  interrupt              how long Ctrl-C takes to end a call
  overhead               the worst time with acceleration over the time without, for tiny matrices
  slowdown [CLASS...]    the same around the thresholds
  thresholds [CLASS...]  measures columns of gap/thresholds.gi; a CLASS is a column's number
""";

Bench.Main := function(words)
    local numbers, case;
    if words = [] then
        Perform([["echelon"], ["meataxe"], ["interrupt"]], Bench.Main);
        return;
    fi;
    numbers := List(words{[2 .. Length(words)]}, Int);
    if words[1] = "echelon" and numbers = [] then
        for case in [[2, 8192], [3, 4096], [7, 2048], [251, 2048]] do
            Bench.Echelon(case[1], case[2]);
        od;
    elif words[1] = "meataxe" and numbers = [] then
        Bench.MeatAxe(3, 2016, [true, false]);
    elif words[1] = "echelon" and Length(numbers) = 2 then
        Bench.Echelon(numbers[1], numbers[2]);
    elif words[1] = "meataxe" and Length(numbers) = 2 then
        Bench.MeatAxe(numbers[1], numbers[2], [true, false]);
    elif words[1] = "meataxe" and Length(numbers) = 3 then
        Bench.MeatAxe(numbers[1], numbers[2], [numbers[3] = 1]);
    elif words = ["interrupt"] then
        Bench.Interrupt();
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
