# Ctrl-C in a GAP that is embedded in tst/host.c, and so has no handler of its own. The call ends with an
# error and holds nothing, the next one works, and the host gets the signal.
gap> START_TEST("embedded");
gap> ReadPackage("pge", "tst/processes.g");;
gap> code := Concatenation("LoadPackage(\"pge\", false);; LoadPackage(\"io\", false);;",
>   "ReadPackage(\"pge\", \"tst/processes.g\");; A := RandomInvertibleMat(300, GF(251));; BreakOnError := false;;",
>   "finished := T.WithReporter(T.Interrupter(), {} -> PGE_Inverse(A, rec(blockSize := 50)))[1];;",
>   "PrintTo(\"*errout*\", \"state \", [finished, _PGE_COUNTS().interrupted, _PGE_COUNTS().unreleased,",
>   "IsOne(PGE_Inverse(A) * A)], \"\\n\");");;
gap> for way in ["handler", "thread"] do
>   output := T.Output(Concatenation([Filename(DirectoriesPackagePrograms("pge"), "host"), way, code], T.gapFlags), []);
>   for part in ["pge: user interrupt", "state [ false, 1, 0, true ]", "the host got 1"] do
>     T.Expect(PositionSublist(output, part) <> fail, way, part, output);
>   od;
> od;
gap> STOP_TEST("embedded");
