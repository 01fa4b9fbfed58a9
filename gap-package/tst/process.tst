# Garbage collection, progress, Ctrl-C, forks and workspaces.
gap> START_TEST("process");
gap> ReadPackage("pge", "tst/processes.g");;

# A collection before every allocation of the kernel extension.
gap> for q in [2, 9, 257, 2^61 - 1, 2^17, 3^11, 257^2, 65537^2] do
>   A := T.Deficient(3, 3, 2, q);
>   cases := T.Cases(A, q);
>   _PGE_COLLECT_ALWAYS(true);
>   for case in cases do T.Expect(case[2](Last(T.Forms(A, q)), rec()) = case[3], case[1], q); od;
>   _PGE_COLLECT_ALWAYS(false);
> od;
gap> for q in [9, 2^17] do
>   A := T.Deficient(3, 3, 2, q);
>   work := function()
>     local basis;
>     basis := PGE_Basis(q, 3);
>     return [PGE_LU(A), PGE_AddToBasis(basis, A), PGE_ReduceByBasis(basis, A), PGE_Spin(A{[1]}, [Immutable(A)]),
>             PGE_InducedAction(A, [A]), PGE_Value(PGE_MinimalPolynomial(A) + 1, A), PGE_Stack([A, A])];
>   end;
>   own := work();
>   _PGE_COLLECT_ALWAYS(true);
>   T.Expect(work() = own, q);
>   _PGE_COLLECT_ALWAYS(false);
> od;
gap> A := [CopyToVectorRep([Z(4), Z(2), Z(4)], 4), [Z(2^9), Z(2), Z(2, 18)], [Z(8), Z(2, 18)^5, Z(4)]];;
gap> _PGE_COLLECT_ALWAYS(true); B := PGE_Inverse(A);; _PGE_COLLECT_ALWAYS(false);
gap> B = Inverse(T.Plain(A));
true

# Progress rises to 100% through the Info class.
gap> A := RandomMat(200, 200, GF(251));; inverse := Inverse(A);; reports := [];;
gap> SetInfoHandler(InfoPGE, function(class, level, words) Add(reports, words[3]); end);
gap> interval := _PGE.reportNanoseconds;; _PGE.reportNanoseconds := 0;;
gap> SetInfoLevel(InfoPGE, 1); PGE_Inverse(A);; SetInfoLevel(InfoPGE, 0);
gap> _PGE.reportNanoseconds := interval;; SetInfoHandler(InfoPGE, DefaultInfoHandler);
gap> [reports[1], Last(reports), IsSortedList(reports)];
[ 0, 100, true ]

# A handler may collect garbage, call pge or raise an error, while the workers go on.
gap> slow := RandomMat(720, 720, GF(251));; options := rec(blockSize := 12, threads := 2);; reports := 0;;
gap> T.WithReporter(function(percentage)
>   GASMAN("collect");
>   SetInfoLevel(InfoPGE, 0);
>   T.Expect(PGE_Inverse(A, rec(threads := 2, blockSize := 50)) = inverse, "a call within a call");
>   reports := reports + 1;
>   if reports = 3 then Error("enough"); fi;
> end, {} -> PGE_Inverse(slow, options))[1];
Error, enough
false

# Parallel calls in a forked child, and in its parent at the same time.
gap> options := rec(threads := 2, blockSize := 50);;
gap> PGE_Inverse(A, options) = inverse;
true
gap> child := IO_fork();; if child = 0 then IO_exit(Position([true, false], PGE_Inverse(A, options) = inverse) - 1); fi;
gap> [PGE_Inverse(A, options) = inverse, IO_WaitPid(child, true).status];
[ true, 0 ]

# A workspace keeps the package, its fields and bases, and the acceleration.
gap> workspace := Filename(DirectoryTemporary(), "workspace");;
gap> Print(T.OtherGap([], ["LoadPackage(\"pge\", false);;",
>   "As := List([GF(7), GF(2, 17)], F -> RandomInvertibleMat(QuoInt(800, LogInt(Size(F), 2) + 1), F));;",
>   "PGE_Accelerate(true);", "Bs := List(As, Inverse);;",
>   "basis := PGE_Basis(7, Length(As[1]));; PGE_AddToBasis(basis, As[1]{[1]});;",
>   Concatenation("SaveWorkspace(\"", workspace, "\");")]));
true
gap> Print(T.OtherGap(["-L", workspace], ["PGE_IsAccelerated();",
>   "List([1, 2], k -> IsOne(As[k] * Bs[k]) and Inverse(As[k]) = Bs[k] and RankMat(As[k]) = Length(As[k]));",
>   "_PGE_COUNTS().started;", "PGE_Accelerate(false);", "IsOne(As[1] * Bs[1]) and RankMat(As[1]) > 0;",
>   "_PGE_COUNTS().started;", "PGE_AddToBasis(basis, As[1]{[1, 2]});"]));
true
[ true, true ]
6
true
6
[ false, true ]
gap> RemoveFile(workspace);
true

# Ctrl-C cancels the computation. In the break loop nothing is held. After `quit;' GAP goes on, and
# `return;' starts the computation again.
gap> output := T.OtherGap([], ["LoadPackage(\"pge\", false);; LoadPackage(\"io\", false);;",
>   "ReadPackage(\"pge\", \"tst/processes.g\");;",
>   "A := RandomMat(300, 300, GF(251));; copy := List(A, ShallowCopy);; Unbind(B); SetInfoLevel(InfoPGE, 1);",
>   "_PGE.Reporter := name -> T.Interrupter();; B := PGE_Inverse(A, rec(blockSize := 50));;",
>   "Print(\"stopped \", [T.reports, _PGE_COUNTS().interrupted, _PGE_COUNTS().unreleased], \"\\n\");",
>   "quit;", "Print(\"went on \", [IsBound(B), A = copy], \"\\n\");",
>   "PGE_Accelerate(true); B := A ^ -1;;", "return;", "PGE_Accelerate(false);",
>   "Print(\"resumed \", [_PGE_COUNTS().interrupted, B = A ^ -1], \"\\n\");"]);;
gap> Filtered(["user interrupt", "stopped [ 1, 1, 0 ]", "went on [ false, true ]", "resumed [ 2, true ]"],
>             part -> PositionSublist(output, part) = fail);
[  ]

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("process");
