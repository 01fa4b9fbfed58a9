# HPC-GAP: several tasks at once, and regions.
gap> START_TEST("hpc");
gap> ReadPackage("pge", "tst/helpers.g");;

# More fields than are kept, and generators that all tasks share. GAP's elements of large extension fields
# belong to one thread.
gap> orders := Filtered(T.orders, q -> q <= 2^16 or IsPrimeInt(q));;
gap> inputs := MakeImmutable(List(orders, q -> [q, List([1, 2], k -> ImmutableMatrix(q, T.Random(12, 12, q)))]));;
gap> work := function(input)
>   local F, A, B, copy, basis;
>   F := GF(input[1]); A := input[2][1]; B := input[2][2];
>   copy := List(A, ShallowCopy); TriangulizeMat(copy);
>   basis := PGE_Basis(F, 12); PGE_AddToBasis(basis, A{[1 .. 5]}); PGE_AddToBasis(basis, B);
>   return [A * B, Inverse(A), A ^ 5, RankMat(A), copy, SemiEchelonMatTransformation(A), NullspaceMat(B),
>     CoefficientsOfUnivariatePolynomial(CharacteristicPolynomial(A)), PGE_Spin([A[1]], [A, B]), PGE_BasisVectors(basis),
>     PGE_EchelonMatTransformation(A, rec(threads := 2, blockSize := 4))];
> end;;
gap> agrees := function(inputs, rounds)
>   local first;
>   first := List(inputs, work);
>   return [ForAll([2 .. rounds], round -> List(inputs, work) = first), CrcString(String(first))];
> end;;
gap> own := agrees(inputs, 1);;
gap> inTasks := rounds -> List([1 .. 4], k -> RunTask(agrees, inputs, rounds));;
gap> before := _PGE_COUNTS().started;;
gap> T.AlwaysAccelerated({} -> ForAll(inTasks(3), task -> TaskResult(task) = own));
true
gap> _PGE_COUNTS().started - before >= 4 * 3 * 12 * Length(inputs);
true

# Acceleration may be switched while tasks run.
gap> T.AlwaysAccelerated(function()
>   local tasks;
>   tasks := inTasks(2);
>   while not ForAll(tasks, TaskFinished) do PGE_Accelerate(false); PGE_Accelerate(true); MicroSleep(200); od;
>   return ForAll(tasks, task -> TaskResult(task) = own);
> end);
true

# Each task has its own random sources, and the MeatAxe takes the same path in it.
gap> generators := Immutable(MTX.Generators(PermutationGModule(PSL(2, 23), GF(3))));;
gap> chop := function(generators)
>   Reset(GlobalMersenneTwister, 1);
>   return MakeImmutable(List(MTX.CompositionFactors(GModuleByMats(generators, GF(3))), MTX.Generators));
> end;;
gap> own := chop(generators);;
gap> T.AlwaysAccelerated({} -> ForAll(List([1 .. 4], k -> RunTask(chop, generators)), task -> TaskResult(task) = own));
true

# The native MeatAxe is one setting for all of them too.
gap> ReadPackage("pge", "tst/modules.g");;
gap> structure := function(generators)
>   local m;
>   m := GModuleByMats(generators, GF(3));
>   return MakeImmutable([SortedList(List(MTX.CompositionFactors(m), MTX.Dimension)), Length(MTX.BasisSocle(m)),
>                         Length(MTX.BasisModuleEndomorphisms(m)), Length(MTX.Indecomposition(m))]);
> end;;
gap> own := structure(generators);; before := _PGE_COUNTS().started;;
gap> T.AlwaysNative({} -> ForAll(List([1 .. 4], k -> RunTask(structure, generators)), task -> TaskResult(task) = own));
true
gap> _PGE_COUNTS().started - before >= 4 * 4;
true

# A shared matrix is read only under a lock, and changed only under a lock for writing.
gap> A := T.Rows(RandomInvertibleMat(6, GF(5)), 5);; inverse := Inverse(A);; ShareObj(A);;
gap> PGE_Inverse(A);
Error, PGE_Inverse: <A> lies in a region that this thread has no lock on
gap> atomic readonly A do Print(PGE_Inverse(A) = inverse, " ", _PGE_IS_WRITABLE(A), "\n"); od;
true false
gap> atomic readwrite A do Print(T.AlwaysAccelerated({} -> T.Calls(function() TriangulizeMat(A); end)), " ", IsOne(A), "\n"); od;
1 true
gap> B := [ShareObj([Z(5)])];;
gap> PGE_RankMat(B);
Error, PGE_RankMat: row 1 of <A> lies in a region that this thread has no lock on

# A basis belongs to one thread.
gap> PGE_BasisVectors(TaskResult(RunTask({} -> PGE_Basis(5, 2))));
Error, PGE_BasisVectors: <basis> belongs to another thread

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("hpc");
