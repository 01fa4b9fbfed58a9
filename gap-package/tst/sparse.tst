# Sparse matrices, against the results for dense ones.
gap> START_TEST("sparse");
gap> ReadPackage("pge", "tst/helpers.g");;
gap> ReadPackage("pge", "tst/sparse.g");;
gap> screen := SizeScreen();; SizeScreen([200]);;

# Every class of field, by each method.
gap> for q in T.orders do
>   for method in ["auto", "dense", "sparse"] do
>     T.CompareSparse(T.FewEntries(9, 7, q), q, T.SparseRecord, rec(method := method));
>   od;
>   T.CompareSparse(T.FewEntries(8, 8, q), q, T.SparseRecord, rec(method := "sparse", threads := 2));
> od;

# A cycle that could not be held dense. Indices may be ranges, and without entries they stand for ones.
gap> n := 200000;;
gap> cycle := rec(nrows := n, ncols := n, indices := List([1 .. n - 1], i -> [i .. i + 1]));;
gap> Add(cycle.indices, [1, n]);
gap> [PGE_RankMat(cycle), PGE_NullspaceMat(cycle).indices = [[1 .. n]]];
[ 199999, true ]
gap> PGE_TriangulizedMat(cycle).indices{[1, n]};
[ [ 1, 200000 ], [  ] ]
gap> cycle.ring := GF(3);;
gap> PGE_RankMat(cycle);
199999

# Entries at one position are added, and the ring is the least field of a result.
gap> o := Z(5)^0;;
gap> PGE_TransposedSparseMat(rec(nrows := 1, ncols := 2, indices := [[2, 1, 2, 1]], entries := [[o, o, o, -o]],
>                                ring := GF(25)));
rec( entries := [ [  ], [ Z(5) ] ], indices := [ [  ], [ 1 ] ], ncols := 1, nrows := 2, ring := GF(5^2) )

# The homology of a triangle, empty and then filled.
gap> edges := [[-1, 1, 0], [0, -1, 1], [1, 0, -1]] * o;;
gap> [PGE_Homology([], edges) = [[o, o, o]], PGE_Homology([[o, o, o]], edges)];
[ true, [  ] ]
gap> PGE_Homology([], T.SparseRecord(edges, 5)).indices;
[ [ 1, 2, 3 ] ]
gap> PGE_Homology([[o, o, 0 * o]], edges);
Error, PGE_Homology: homology needs A B = 0, but that has an entry in row 0 and column 0 (from 0)
gap> PGE_Homology([[o, o]], T.SparseRecord(edges, 5));
Error, PGE_Homology: the rows of <A> have length 2, but <B> has 3 rows

# On disk.
gap> folder := Filename(DirectoryTemporary(), "work");;
gap> A := T.Deficient(30, 30, 25, 7);;
gap> PGE_RankMat(T.SparseRecord(A, 7), rec(workDir := folder, memory := 2^26, blockSize := 8));
25
gap> PGE_DeterminantMat(T.SparseRecord(A, 7), rec(workDir := folder, blockSize := 8));
0*Z(7)
gap> PGE_SolutionMat(T.SparseRecord(A, 7), A[30], rec(workDir := folder, blockSize := 8)) = PGE_SolutionMat(A, A[30]);
true
gap> PGE_Homology(T.SparseRecord(NullspaceMat(A){[1, 2]}, 7), T.SparseRecord(A, 7), rec(workDir := folder, blockSize := 8)).nrows;
3
gap> PGE_RankMat(T.SparseRecord(A, 7), rec(workDir := "/dev/null/work", blockSize := 8));
Error, PGE_RankMat: run directory /dev/null/work: cannot make it: Not a directory (os error 20)

# Bad input.
gap> good := rec(nrows := 2, ncols := 2, indices := [[1], [2]], entries := [[o], [o]]);;
gap> With := function(key, value) local A; A := ShallowCopy(good); A.(key) := value; return A; end;;
gap> PGE_RankMat(With("nrows", 3));
Error, PGE_RankMat: `entries' of <A> must have a list for each of the 3 rows
gap> PGE_RankMat(With("ncols", 2^31));
Error, PGE_RankMat: `nrows' and `ncols' of <A> must be integers from 0 to 2^31 - 1
gap> PGE_RankMat(With("indices", [[1], [3]]));
Error, PGE_RankMat: the indices of row 2 must be integers from 1 to 2
gap> PGE_RankMat(With("indices", [[0], [1]]));
Error, PGE_RankMat: the indices of row 1 must be integers from 1 to 2
gap> PGE_RankMat(With("indices", [[1, 2], [1]]));
Error, PGE_RankMat: row 1 of <A> has 2 indices, but 1 entries
gap> PGE_RankMat(With("entries", [[o], [1]]));
Error, PGE_RankMat: entry 2 of the entries of <A> is not a finite field element (IsFFE)
gap> PGE_RankMat(With("ring", Integers));
Error, PGE_RankMat: `ring' of <A> must be a finite field
gap> PGE_RankMat(rec(nrows := 1, ncols := 1, indices := [[1]], values := [[o]], ring := GF(5)));
Error, PGE_RankMat: <A> has the component `values', but no `entries'
gap> PGE_Inverse(good);
Error, PGE_Inverse: <A> must be a dense matrix
gap> ZeroOver := q -> rec(nrows := 1, ncols := 1, indices := [[]], entries := [[]], ring := GF(q));;
gap> PGE_Product(ZeroOver(2), ZeroOver(4)).ring;
GF(2^2)
gap> PGE_Product(ZeroOver(2), ZeroOver(3));
Error, PGE_Product: the sparse matrices have the characteristics 2 and 3
gap> PGE_RankMat(good, rec(method := "quick"));
Error, PGE_RankMat: the option `method' must be "auto", "dense" or "sparse"
gap> PGE_RankMat(good, rec(memory := 1000));
Error, PGE_RankMat: the option `memory' must be a positive small integer, beside `workDir'
gap> PGE_DeterminantMat(With("ncols", 3));
Error, PGE_DeterminantMat: <A> must be square, but is 2 x 3
gap> _PGE_COUNTS().unreleased;
0
gap> SizeScreen(screen);;
gap> STOP_TEST("sparse");
