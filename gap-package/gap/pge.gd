#! @Chapter Introduction
#!
#! The package <Package>pge</Package> does Gaussian elimination, multiplication, spinning and characteristic
#! polynomials of matrices over any finite field with up to $2^{2048}$ elements, on all cores. It
#! uses the algorithm of Linton, Nebe, Niemeyer, Parker and Thackray,
#! <Q>A parallel algorithm for Gaussian elimination over finite fields</Q>.
#! Call its functions by name (Chapter <Ref Chap="Chapter_Functions"/>), or let &GAP;'s own operations use
#! them (Chapter <Ref Chap="Chapter_Acceleration"/>).

#! @Section Installing
#!
#! The package needs &GAP; 4.12 or later, or HPC-GAP, with its headers, and a C compiler and Rust. Unpack its
#! archive in a <F>pkg</F> folder of &GAP;, and build it there. That needs no network.
#! <Listing>./configure --with-gaproot=DIR &amp;&amp; make</Listing>
#! In the pge repository, <C>make gap</C> builds it and links it into your own &GAP; folder.

#! @Section Matrices and their field
#!
#! A matrix is a compressed matrix, a matrix object, or a list of rows of one length. A row is a plain list,
#! a compressed vector or a vector object. Rows that are compressed over the field of the computation are the
#! fastest to read. No function changes its arguments.
#!
#! The field is the least one that holds all entries, the fields that rows are compressed over, and the base
#! domain of the first matrix object. Anything that is not a matrix over one finite field gives an error that
#! names the row or entry at fault. Some functions take <Ref Sect="Chapter_Functions_Section_Sparse_matrices" Style="Text"/> too.
#!
#! Results are new and mutable. They are compressed matrices if the field has at most 256 elements, and lists
#! of plain lists otherwise. If the first argument is a matrix object, so are the results. A basis without
#! vectors is <C>[ ]</C>.
#! @BeginExampleSession
#! gap> A := [[Z(4), Z(8)], [Z(2), 0 * Z(2)]];;
#! gap> DefaultFieldOfMatrix(PGE_Inverse(A));
#! GF(2^6)
#! @EndExampleSession

#! @Section Options
#!
#! Each function takes a record <A>options</A> as its last argument. None of them changes a value.
#! <List>
#! <Mark><C>field</C></Mark>
#! <Item>The field to work over, or its order. All entries must lie in it.</Item>
#! <Mark><C>threads</C></Mark>
#! <Item>The number of threads. The default, 0, means the environment variable <C>PGE_THREADS</C>, or else
#! all cores.</Item>
#! <Mark><C>blockSize</C></Mark>
#! <Item>The side of the blocks of an elimination. The default, 0, chooses it automatically.</Item>
#! <Mark><C>method</C></Mark>
#! <Item>Whether an elimination starts with a sparse phase: <C>"dense"</C>, <C>"sparse"</C>, or by default
#! <C>"auto"</C>, which takes one where the matrix has few entries and that is expected to be faster.</Item>
#! </List>
#! @BeginExampleSession
#! gap> A := [[1, 2], [3, 4]] * Z(5)^0;;
#! gap> DefaultFieldOfMatrix(PGE_Inverse(A, rec(field := GF(25), threads := 1)));
#! GF(5^2)
#! @EndExampleSession

#! @Section Long computations
#!
#! Ctrl-C stops a computation, frees its memory and enters the break loop. There <C>return;</C> starts the
#! computation again. No thread outlives a call, so <C>IO_fork</C> and <C>SaveWorkspace</C> are safe. The
#! working memory lies outside &GAP;'s workspace, and does not count towards the limit <C>-o</C>.
#!
#! Where &GAP; is embedded in another program, as in Oscar, it may have no handler for Ctrl-C. The package then
#! catches the signal for the length of a call, stops the computation and frees its memory. It passes the signal
#! on to that program, and raises the error <C>pge: user interrupt</C>. A program that ignores the signal cannot
#! stop a call.

#! @Description
#! At level 1, a computation reports once a second how far it has got. At level 2, every computation also
#! tells its size and field, which shows what acceleration catches. The default is 0.
#! @BeginExampleSession
#! gap> SetInfoLevel(InfoPGE, 2);
#! gap> PGE_RankMat(IdentityMat(3, GF(9)) * Z(9));
#! #I  PGE_RankMat: 3 x 3 over GF(3^2)
#! 3
#! gap> SetInfoLevel(InfoPGE, 0);
#! @EndExampleSession
DeclareInfoClass("InfoPGE");

#! @Section What is kept between calls
#!
#! Growing bases, and the immutable generators of spinning, are kept in converted form: at most 4096 of them
#! and about 256 MB, or the latest one alone. That keeps no &GAP; object alive. When there is no room, copies are
#! dropped at random, after those of objects that have been collected, and are made again when needed.
#! <C>PGE_Accelerate(false)</C> frees them all.

#! @Section HPC-GAP
#!
#! Any number of tasks may call the package at once. Each call starts its own threads, so give the option
#! <C>threads</C> when the tasks already fill the cores. A matrix in a shared region needs a lock, and results
#! belong to the calling thread. Acceleration is one setting for all threads. A basis from
#! <Ref Func="PGE_Basis"/> belongs to the thread that made it.

#! @Chapter Functions
#!
#! Let <A>A</A> be an $m \times n$ matrix of rank $r$. Its <E>pivot rows</E> are those that do not depend on
#! earlier rows. They fix every result, whatever the options.

#! @Section Echelon forms

#! @Arguments A[, options]
#! @Returns a record, as <C>EchelonMatTransformation</C> of the packages Gauss and GaussPar does
#! @Description
#! <C>vectors</C> is the reduced row echelon form without its zero rows. <C>heads[j]</C> is the row of it
#! whose pivot is in column <C>j</C>, or 0. <C>coeffs</C> is the $r \times m$ matrix with
#! <C>coeffs * <A>A</A> = vectors</C> that is zero outside the columns of the pivot rows. <C>relations</C> is
#! what <Ref Func="PGE_NullspaceMat"/> returns.
#! @BeginExampleSession
#! gap> A := [[0,0,2,1], [0,0,4,2], [1,2,3,4], [2,4,3,2]] * Z(5)^0;;
#! gap> e := PGE_EchelonMatTransformation(A);;
#! gap> Display(e.vectors);
#!  1 2 . .
#!  . . 1 .
#!  . . . 1
#! gap> e.heads;
#! [ 1, 0, 2, 3 ]
#! gap> e.coeffs * A = e.vectors;
#! true
#! gap> Display(e.relations);
#!  3 1 . .
#! @EndExampleSession
DeclareGlobalFunction("PGE_EchelonMatTransformation");

#! @Arguments A[, options]
#! @Returns a record, as <C>EchelonMat</C> of the package Gauss does
#! @Description
#! The components <C>vectors</C> and <C>heads</C> of <Ref Func="PGE_EchelonMatTransformation"/>, for less work.
#! @BeginExampleSession
#! gap> PGE_EchelonMat([[0, 2, 1], [0, 1, 2]] * Z(3)^0);
#! rec( heads := [ 0, 1, 0 ], vectors := [ [ 0*Z(3), Z(3)^0, Z(3) ] ] )
#! @EndExampleSession
DeclareGlobalFunction("PGE_EchelonMat");

#! @Arguments A[, options]
#! @Returns a record with the component names of <C>MTX64_Echelize</C> in the package meataxe64
#! @Description
#! The compact form, which leaves out the known zeros and ones. <C>rank</C> is $r$. The boolean lists
#! <C>rowSelect</C> and <C>colSelect</C> mark the pivot rows and columns. Bring those to the front of
#! <A>A</A>, keeping their order. Then the <C>multiplier</C> $M$ ($r \times r$), the <C>cleaner</C> $K$
#! ($(m-r) \times r$) and the <C>remnant</C> $R$ ($r \times (n-r)$) satisfy
#! $(M\ 0; K\ I) A = (-I\ R; 0\ 0)$. Note the minus sign.
#! @BeginExampleSession
#! gap> A := [[0,0,2,1], [0,0,4,2], [1,2,3,4], [2,4,3,2]] * Z(5)^0;;
#! gap> e := PGE_Echelize(A);;
#! gap> rows := ListBlist([1 .. 4], e.rowSelect);
#! [ 1, 3, 4 ]
#! gap> Display(e.multiplier * A{rows});
#!  4 3 . .
#!  . . 4 .
#!  . . . 4
#! gap> Display(e.remnant);
#!  3
#!  .
#!  .
#! @EndExampleSession
DeclareGlobalFunction("PGE_Echelize");

#! @Arguments A[, options]
#! @Returns a record with the pivot <C>rows</C> and the pivot <C>cols</C>, both rising
DeclareGlobalFunction("PGE_RankProfiles");

#! @Section Counterparts of GAP's functions
#!
#! These equal their namesakes in &GAP; under <C>=</C>.

#! @Arguments A[, options]
#! @Returns the rank <M>r</M>
DeclareGlobalFunction("PGE_RankMat");

#! @Arguments A[, options]
#! @Returns the determinant of a square matrix
DeclareGlobalFunction("PGE_DeterminantMat");

#! @Arguments A[, options]
#! @Returns the reduced row echelon form, followed by <M>m-r</M> zero rows
DeclareGlobalFunction("PGE_TriangulizedMat");

#! @Arguments A[, options]
#! @Returns a basis of the vectors <M>x</M> with <M>x A = 0</M>
#! @Description
#! There is one vector for each row that is not a pivot row. It is 1 there, and 0 at the other such rows.
DeclareGlobalFunction("PGE_NullspaceMat");

#! @Arguments A[, options]
#! @Returns the reduced row echelon form of <Ref Func="PGE_NullspaceMat"/>
DeclareGlobalFunction("PGE_TriangulizedNullspaceMat");

#! @Arguments A, b[, options]
#! @Returns the vector <M>x</M> with <M>x A = b</M> that is zero outside the pivot rows, or <K>fail</K>
#! @Description
#! The result is a list, compressed if it can be, for matrix objects too.
DeclareGlobalFunction("PGE_SolutionMat");

#! @Arguments A[, options]
#! @Returns the inverse of a square matrix, or <K>fail</K> if it is singular
DeclareGlobalFunction("PGE_Inverse");

#! @Arguments A, B[, options]
#! @Returns the matrix product <C><A>A</A> * <A>B</A></C>
#! @Description
#! Unlike <C>*</C>, it insists that the shapes fit.
#! @BeginExampleSession
#! gap> A := [[1, 2], [3, 4]] * Z(7)^0;;
#! gap> IsOne(PGE_Product(A, PGE_Inverse(A)));
#! true
#! gap> Int(PGE_DeterminantMat(A));
#! 5
#! gap> List(PGE_SolutionMat(A, [4, 6] * Z(7)^0), Int);
#! [ 1, 1 ]
#! @EndExampleSession
DeclareGlobalFunction("PGE_Product");

#! @Section Sums and intersections

#! @Arguments A, B[, options]
#! @Returns a list of two bases: of the sum and of the intersection of the row spaces
#! @Description
#! It uses Zassenhaus's algorithm. Both bases are in reduced row echelon form, so they equal those of
#! <C>SumIntersectionMat</C> after <C>TriangulizedMat</C>.
#! @BeginExampleSession
#! gap> A := [[1, 0, 0], [0, 1, 1]] * Z(3)^0;;
#! gap> B := [[1, 1, 1], [0, 0, 1]] * Z(3)^0;;
#! gap> bases := PGE_SumIntersectionMat(A, B);;
#! gap> Length(bases[1]);
#! 3
#! gap> Display(bases[2]);
#!  1 1 1
#! @EndExampleSession
DeclareGlobalFunction("PGE_SumIntersectionMat");

#! @Section Sparse matrices
#!
#! A sparse matrix is one of the package <Package>Gauss</Package>, or a record with the same components: the
#! numbers <C>nrows</C> and <C>ncols</C>, and for each row a list of columns in <C>indices</C> and one of elements in
#! <C>entries</C>. Entries at one position are added. The field holds <C>ring</C>, if that is given. Without
#! <C>entries</C>, each index stands for a one, by default of <C>GF(2)</C>.
#!
#! Such a matrix is never made dense, unless a dense elimination is the faster. Only the part that fills in is.
#! <Ref Func="PGE_RankMat"/>, <Ref Func="PGE_RankProfiles"/>, <Ref Func="PGE_DeterminantMat"/>,
#! <Ref Func="PGE_TriangulizedMat"/>, <Ref Func="PGE_EchelonMat"/>, <Ref Func="PGE_NullspaceMat"/> and
#! <Ref Func="PGE_SolutionMat"/> take one as <A>A</A>, and give the same values as for a dense matrix. Matrices among
#! their results are sparse, and of the same kind. <Ref Func="PGE_Product"/> gives a dense matrix unless
#! both factors are sparse.
#!
#! For ranks, determinants, echelon forms, solutions, homology and <Ref Func="PGE_NullspaceMat"/>, the option
#! <C>workDir</C> names a new or empty directory in which the dense part is eliminated, within <C>memory</C> bytes.
#! After a failure or Ctrl-C, the same call resumes from there.
#! @BeginExampleSession
#! gap> n := 100000;;
#! gap> path := rec(nrows := n, ncols := n + 1, indices := List([1 .. n], i -> [i, i + 1]));;
#! gap> PGE_RankMat(path);
#! 100000
#! @EndExampleSession

#! @Arguments A[, options]
#! @Returns a sparse matrix whose rows are some basis of the vectors <M>x</M> with <M>x A = 0</M>
#! @Description
#! The basis is chosen to have few entries, so it may fit where that of <Ref Func="PGE_NullspaceMat"/> does not.
#! Another version of the package may choose another. <A>A</A> may be dense too.
DeclareGlobalFunction("PGE_SparseNullspaceMat");

#! @Arguments A[, options]
#! @Returns the transpose of a sparse or dense matrix, as a sparse one
DeclareGlobalFunction("PGE_TransposedSparseMat");

#! @Arguments A, B[, options]
#! @Returns a basis of the vectors <M>x</M> with <M>x B = 0</M>, modulo the rows of <A>A</A>
#! @Description
#! <C><A>A</A> * <A>B</A></C> must be zero. The result is sparse if one of them is. Here a square has no face, and
#! so one hole:
#! @BeginExampleSession
#! gap> edges := [[1,1,0,0], [0,1,1,0], [0,0,1,1], [1,0,0,1]] * Z(2);;
#! gap> Display(PGE_Homology([], edges));
#!  1 1 1 1
#! @EndExampleSession
DeclareGlobalFunction("PGE_Homology");

#! @Section Semi-echelon forms and LU

#! @Arguments A[, options]
#! @Returns a record with <C>heads</C> and <C>vectors</C>, equal to that of <C>SemiEchelonMat</C>
#! @Description
#! Vector <M>k</M> is pivot row <M>k</M>, cleared by the earlier vectors and scaled to lead with 1.
DeclareGlobalFunction("PGE_SemiEchelonMat");

#! @Arguments A[, options]
#! @Returns the same with <C>coeffs</C> and <C>relations</C>, as <C>SemiEchelonMatTransformation</C> does
DeclareGlobalFunction("PGE_SemiEchelonMatTransformation");

#! @Arguments A[, options]
#! @Returns a record with <C>rank</C>, <C>lower</C>, <C>upper</C>, <C>rows</C> and <C>cols</C>
#! @Description
#! <A>A</A> is <C>lower * upper</C>, where <C>upper</C> has the $r$ semi-echelon vectors. <C>rows</C> and
#! <C>cols</C> list all rows and columns, those of the pivots first. In these orders both factors are
#! triangular, which makes it a PLUQ factorisation.
#! @BeginExampleSession
#! gap> A := [[0,0,2,1], [0,0,4,2], [1,2,3,4], [2,4,3,2]] * Z(5)^0;;
#! gap> lu := PGE_LU(A);;
#! gap> [lu.lower * lu.upper = A, lu.rows, lu.cols];
#! [ true, [ 1, 3, 4, 2 ], [ 3, 1, 4, 2 ] ]
#! gap> Display(lu.upper{[1 .. 3]}{lu.cols});
#!  1 . 3 .
#!  . 1 . 2
#!  . . 1 .
#! @EndExampleSession
DeclareGlobalFunction("PGE_LU");

#! @Section A growing basis
#!
#! Rows are added to such a basis one or many at a time, at the cost of those rows alone. Its vectors are
#! those of <Ref Func="PGE_SemiEchelonMat"/> for all rows so far. The <A>options</A> are <C>threads</C> and
#! <C>blockSize</C>. An immutable basis can be used, but not added to.
#! @BeginExampleSession
#! gap> basis := PGE_Basis(GF(5), 3);;
#! gap> PGE_AddToBasis(basis, [[1, 2, 3], [2, 4, 1], [0, 2, 2]] * Z(5)^0);
#! [ true, false, true ]
#! gap> basis;
#! <basis of 2 vectors in GF(5)^3>
#! gap> Display(PGE_Coordinates(basis, [[1, 3, 4]] * Z(5)^0));
#!  1 1
#! gap> Display(PGE_ReduceByBasis(basis, [[1, 3, 0]] * Z(5)^0).residues);
#!  . . 1
#! @EndExampleSession

#! @Arguments basis
DeclareCategory("IsPGEBasis", IsObject);

#! @Arguments F, width
#! @Returns an empty basis for rows of length <A>width</A> over the field <A>F</A>
DeclareGlobalFunction("PGE_Basis");

#! @Arguments basis, rows[, options]
#! @Returns a list that tells for each row whether it enlarged the basis
DeclareGlobalFunction("PGE_AddToBasis");

#! @Arguments basis
#! @Returns a new matrix of the basis vectors
DeclareGlobalFunction("PGE_BasisVectors");

#! @Arguments basis
#! @Returns the leading column of each basis vector
DeclareGlobalFunction("PGE_BasisPivots");

#! @Arguments basis, rows[, options]
#! @Returns a record with <C>coordinates</C> and <C>residues</C>
#! @Description
#! The rows are <C>coordinates * PGE_BasisVectors(<A>basis</A>) + residues</C>, and the residues are zero in
#! the leading columns.
DeclareGlobalFunction("PGE_ReduceByBasis");

#! @Arguments basis, rows[, options]
#! @Returns the coordinates of the rows, or <K>fail</K> if one lies outside the span
DeclareGlobalFunction("PGE_Coordinates");

#! @Section Invariant subspaces
#!
#! Generators are square matrices that act on rows from the right. Immutable ones are converted only once for
#! many calls.

#! @Arguments seeds, generators[, bound][, options]
#! @Returns a basis of the least invariant subspace that holds the rows of <A>seeds</A>
#! @Description
#! The semi-echelon basis grows from the seeds, and then from the images of each of its vectors in turn under
#! each generator. It stops early at the dimension <A>bound</A>.
DeclareGlobalFunction("PGE_Spin");

#! @Arguments rows, generators[, options]
#! @Returns a record with <C>basis</C>, <C>subspace</C> and <C>quotient</C>
#! @Description
#! The <A>rows</A> must span an invariant subspace, and <C>basis</C> has their semi-echelon vectors. The
#! other two are lists with the action of each generator: on that basis, and on the unit vectors at the
#! columns without a pivot, modulo the subspace.
#! @BeginExampleSession
#! gap> generators := List([(1,2,3), (1,2)], g -> PermutationMat(g, 3, GF(5)));;
#! gap> U := PGE_Spin([[1, 4, 0]] * Z(5)^0, generators);;
#! gap> Display(U);
#!  1 4 .
#!  . 1 4
#! gap> action := PGE_InducedAction(U, generators);;
#! gap> Display(action.subspace[1]);
#!  . 1
#!  4 4
#! gap> ForAll(action.quotient, IsOne);
#! true
#! @EndExampleSession
DeclareGlobalFunction("PGE_InducedAction");

#! @Section Polynomials and powers of a square matrix

#! @Arguments A[, options]
#! @Returns the characteristic polynomial, in indeterminate number 1
DeclareGlobalFunction("PGE_CharacteristicPolynomial");

#! @Arguments A[, options]
#! @Returns the minimal polynomial, in indeterminate number 1
#! @Description
#! It draws nothing from &GAP;'s random sources.
DeclareGlobalFunction("PGE_MinimalPolynomial");

#! @Arguments f, A[, options]
#! @Returns the univariate polynomial <A>f</A> evaluated at <A>A</A>
DeclareGlobalFunction("PGE_Value");

#! @Arguments A, exponent[, options]
#! @Returns the power for any integer, or <K>fail</K> for a negative power of a singular matrix
#! @Description
#! @BeginExampleSession
#! gap> A := [[0, 1, 0], [1, 0, 0], [0, 0, 1]] * Z(3)^0;;
#! gap> PGE_CharacteristicPolynomial(A) = PGE_MinimalPolynomial(A) * (X(GF(3), 1) - 1);
#! true
#! gap> IsZero(PGE_Value(PGE_MinimalPolynomial(A), A));
#! true
#! gap> PGE_Power(A, 10^30 + 1) = A;
#! true
#! @EndExampleSession
DeclareGlobalFunction("PGE_Power");

#! @Arguments A[, options]
#! @Returns the invariant factors, each a divisor of the next. The last is the minimal polynomial
DeclareGlobalFunction("PGE_InvariantFactors");

#! @Arguments A[, options]
#! @Returns the order of an invertible matrix
#! @Description
#! It is an error if that needs the prime factors of an integer that is out of reach, as is likely for a large random
#! matrix.
DeclareGlobalFunction("PGE_Order");

#! @Section Polynomials
#!
#! These take univariate polynomials. The field is the least one that holds their coefficients, unless the option
#! <C>field</C> names another.

#! @Arguments f[, bound][, options]
#! @Returns pairs of a monic irreducible factor and its multiplicity, by rising degree
#! @Description
#! With a <A>bound</A>, it finds only those up to that degree, which takes far less time if it is low.
#! @BeginExampleSession
#! gap> x := X(GF(3), 1);;
#! gap> List(PGE_IrreducibleFactors(x^33 - 1), pair -> [Degree(pair[1]), pair[2]]);
#! [ [ 1, 3 ], [ 5, 3 ], [ 5, 3 ] ]
#! @EndExampleSession
DeclareGlobalFunction("PGE_IrreducibleFactors");

#! @Arguments f, g[, options]
#! @Returns the greatest common divisor, which is monic unless both are zero
DeclareGlobalFunction("PGE_Gcd");

#! @Arguments f, exponent, g[, options]
#! @Returns the remainder of a non-negative power of <A>f</A> modulo <A>g</A>
DeclareGlobalFunction("PGE_PowerMod");

#! @Section Modules
#!
#! These take the records of &GAP;'s MeatAxe, as from <C>GModuleByMats</C>, and change none. The modules that they
#! return are new records, which know nothing yet. In the place of one of dimension 0 stands <K>fail</K>. Every answer is
#! proved. The options are <C>threads</C>, <C>blockSize</C> and <C>seed</C>, which is 1 by default and alone decides
#! which bases come out.

#! @Arguments module[, options]
#! @Returns a record with <C>isIrreducible</C>, and with either the <C>basis</C> of a proper submodule or the
#! <C>degree</C> of the splitting field over the module's field
DeclareGlobalFunction("PGE_IrreducibilityTest");

#! @Arguments module[, options]
#! @Returns pairs of a composition factor and its multiplicity, by rising dimension
DeclareGlobalFunction("PGE_CollectedFactors");

#! @Arguments module[, options]
#! @Returns a record
#! @Description
#! It has the <C>factors</C> up to isomorphism, with their <C>multiplicities</C> and <C>degrees</C>. Its <C>layers</C>
#! are lists of positions among those, from the bottom up; here each has one. In its <C>basis</C>, the generators are
#! block lower triangular, with those of the factors on the diagonal.
DeclareGlobalFunction("PGE_CompositionSeries");

#! @Arguments module[, options]
#! @Returns such a record, whose first layer is the socle, the next the socle of the quotient by that, and so on
DeclareGlobalFunction("PGE_SocleSeries");

#! @Arguments module[, options]
#! @Returns such a record, whose last layer is the quotient by the radical
DeclareGlobalFunction("PGE_RadicalSeries");

#! @Arguments module[, options]
#! @Returns such a record with one layer, whose <C>factors</C> are the indecomposable summands
#! @Description
#! @BeginExampleSession
#! gap> points := PermutationGModule(MathieuGroup(24), GF(2));;
#! gap> series := PGE_SocleSeries(points);;
#! gap> List(series.layers, layer -> List(series.factors{layer}, MTX.Dimension));
#! [ [ 1 ], [ 11 ], [ 11 ], [ 1 ] ]
#! gap> List(PGE_Decomposition(PGE_TensorProductGModule(points, points)).factors, MTX.Dimension);
#! [ 24, 528 ]
#! @EndExampleSession
DeclareGlobalFunction("PGE_Decomposition");

#! @Arguments module[, options]
#! @Returns the basis of the socle, in reduced echelon form
DeclareGlobalFunction("PGE_BasisSocle");

#! @Arguments module[, options]
#! @Returns the same for the radical
DeclareGlobalFunction("PGE_BasisRadical");

#! @Arguments module, other[, options]
#! @Returns a basis of the matrices $T$ with $G T = T H$ for the generators $G$ and $H$ of the two
DeclareGlobalFunction("PGE_BasisModuleHomomorphisms");

#! @Arguments module[, options]
#! @Returns the same from a module to itself
DeclareGlobalFunction("PGE_BasisModuleEndomorphisms");

#! @Arguments module, other[, options]
#! @Returns an invertible such matrix, or <K>fail</K>
DeclareGlobalFunction("PGE_IsomorphismModules");

#! @Arguments module[, options]
#! @Returns a basis of the matrices $F$ with $G F G^T = F$ for each generator of a group
DeclareGlobalFunction("PGE_BasisInvariantForms");

#! @Arguments module, seeds[, options]
#! @Returns a record with the <C>submodule</C> that some rows generate, its <C>basis</C> in reduced echelon form, and
#! the <C>quotient</C>
DeclareGlobalFunction("PGE_SplitModule");

#! @Arguments module, seeds[, options]
#! @Returns a record with the standard <C>basis</C> of that submodule, and its <C>script</C>
#! @Description
#! That has a pair for each vector: the earlier vector and the generator that give it, or else its row among the seeds
#! and 0.
DeclareGlobalFunction("PGE_StandardBasis");

#! @Arguments module[, options]
#! @Returns the module of the transposed inverses
DeclareGlobalFunction("PGE_DualGModule");

#! @Arguments module, other[, options]
#! @Returns the module of the Kronecker products
DeclareGlobalFunction("PGE_TensorProductGModule");

#! @Arguments module, power[, options]
#! @Returns the action on the monomials of that degree, in lexicographic order
DeclareGlobalFunction("PGE_SymmetricPowerGModule");

#! @Arguments module, power[, options]
#! @Returns the action on the wedges of so many unit vectors, in lexicographic order
DeclareGlobalFunction("PGE_ExteriorPowerGModule");

#! @Arguments module, F[, options]
#! @Returns the module over any field that holds its entries
DeclareGlobalFunction("PGE_GModuleOver");

#! @Section Further arithmetic
#!
#! These insist that the shapes fit. They do little work for each entry, so on compressed matrices
#! &GAP;'s own operations may well be faster.

#! @Arguments A, B[, options]
#! @Returns <C><A>A</A> + <A>B</A></C>
DeclareGlobalFunction("PGE_Sum");

#! @Arguments A, B[, options]
#! @Returns <C><A>A</A> - <A>B</A></C>
DeclareGlobalFunction("PGE_Difference");

#! @Arguments A, c[, options]
#! @Returns <C><A>c</A> * <A>A</A></C> for a field element <A>c</A>
DeclareGlobalFunction("PGE_ScalarMultiple");

#! @Arguments A[, options]
#! @Returns the trace of a square matrix
DeclareGlobalFunction("PGE_TraceMat");

#! @Arguments A, B[, options]
#! @Returns the Kronecker product
DeclareGlobalFunction("PGE_KroneckerProduct");

#! @Arguments parts[, options]
#! @Returns the matrices in the list <A>parts</A>, one above the other
DeclareGlobalFunction("PGE_Stack");

#! @Arguments parts[, options]
#! @Returns the matrices in the list <A>parts</A>, side by side
DeclareGlobalFunction("PGE_Augment");

#! @Arguments A, rows, cols[, options]
#! @Returns <C><A>A</A>{<A>rows</A>}{<A>cols</A>}</C>
DeclareGlobalFunction("PGE_ExtractSubMatrix");

#! @Chapter Acceleration

#! @Section Making GAP's own operations use pge

#! @Arguments wanted[, options]
#! @Description
#! With <K>true</K>, these use pge for large matrices over finite fields, and so does all code that calls them:
#! <List>
#! <Item><C>RankMat</C>, <C>DeterminantMat</C>, <C>NullspaceMat</C>, <C>TriangulizedNullspaceMat</C>,
#! <C>SolutionMat</C>, <C>SemiEchelonMat</C>, <C>SemiEchelonMatTransformation</C> and <C>BaseMat</C>, each also
#! in its <C>Destructive</C> form;</Item>
#! <Item><C>TriangulizeMat</C>, <C>TriangulizedMat</C> and <C>SumIntersectionMat</C>;</Item>
#! <Item>products, inverses, powers, <C>Order</C>, and <C>Value</C> of a polynomial at a matrix;</Item>
#! <Item><C>CharacteristicPolynomial</C> and <C>MinimalPolynomial</C>;</Item>
#! <Item>the MeatAxe's spinning. Its search for small factors of a polynomial, and the division of polynomials,
#! also take a shorter way.</Item>
#! </List>
#! The results have the values, the mutability and the representation that &GAP; would give. The random sources
#! are drawn from just as without pge, so a seeded computation takes the same path. With <K>false</K>, the
#! default, &GAP; is as it was before. A saved workspace keeps the setting. The <A>options</A> are
#! <C>threads</C> and <C>blockSize</C>.
#!
#! A matrix is large if both its sides reach a threshold, which depends on the operation, the field and the
#! representation. The file <F>gap/operations.gi</F> lists them. These cases stay with &GAP;:
#! <List>
#! <Item>over fields of up to 65536 elements, what is easy for it since it skips zeros: sparse matrices, except in
#! products of plain rows, and eliminations of those that are nearly in echelon form, or have a narrow band or small
#! blocks;</Item>
#! <Item><C>Value</C> of a polynomial of degree 0 or 1 at compressed rows, which takes it one pass;</Item>
#! <Item>echelon forms and inverses of rows that are stored in different ways, and destructive operations on a list
#! in which one row occurs twice;</Item>
#! <Item>other kinds of matrix object, except where &GAP;'s methods unpack them;</Item>
#! <Item>whatever pge would refuse, and computations that it has no memory for.</Item>
#! </List>
#! A few things can be told from &GAP;'s own work. An operation that may destroy its argument may leave it
#! intact. <C>TriangulizeMat</C> writes into the rows where they are, whereas &GAP; also swaps them; that shows
#! only through another reference to a row. And calls that go to pge bypass method selection, so they print no
#! <C>InfoMatrix</C> messages, and <C>TraceMethods</C> needs acceleration off. The coefficients of a
#! characteristic or minimal polynomial that lie in a subfield may be compressed over another field. If the operands
#! of a product or a solution mix fields or kinds of row, a row of the result may be stored in another way. And where
#! &GAP; leaves the last row of an immutable matrix over GF(2) mutable by mistake, pge may not.
#!
#! Matrix objects in <C>IsPlistMatrixRep</C>, which <C>Matrix</C> makes over fields of more than 256 elements,
#! have their products, inverses, powers, polynomials, ranks, determinants, echelon forms, null spaces and solutions
#! accelerated. <C>Order</C> treats them as it does lists, whatever their size, where before version 4.16 &GAP;
#! would try one power after another.
#! @BeginExampleSession
#! gap> A := RandomInvertibleMat(300, GF(7));;
#! gap> PGE_Accelerate(true);
#! gap> SetInfoLevel(InfoPGE, 2);
#! gap> IsOne(A * A^-1);
#! #I  Inverse: 300 x 300 over GF(7)
#! #I  product: 300 x 300 over GF(7)
#! true
#! gap> SetInfoLevel(InfoPGE, 0);
#! gap> PGE_Accelerate(false);
#! @EndExampleSession
DeclareGlobalFunction("PGE_Accelerate");

#! @Arguments
#! @Returns <K>true</K> or <K>false</K>
#! @Description
#! The last setting of <Ref Func="PGE_Accelerate"/>.
DeclareGlobalFunction("PGE_IsAccelerated");

#! @Section Making GAP's MeatAxe use the native algorithms

#! @Arguments wanted[, options]
#! @Description
#! With <K>true</K>, these use the functions of Section <Ref Sect="Chapter_Functions_Section_Modules"/> for modules
#! from a threshold on, and so does all code that calls them. The file <F>gap/operations.gi</F> lists the thresholds.
#! <List>
#! <Item><C>MTX.IsIrreducible</C>, <C>ProperSubmoduleBasis</C>, <C>IsAbsolutelyIrreducible</C> and
#! <C>DegreeSplittingField</C>;</Item>
#! <Item><C>MTX.CompositionFactors</C>, <C>CollectedFactors</C>, <C>BasesCompositionSeries</C>, <C>BasisSocle</C> and
#! <C>BasisRadical</C>;</Item>
#! <Item><C>MTX.Homomorphisms</C>, <C>BasisModuleHomomorphisms</C>, <C>BasisModuleEndomorphisms</C>,
#! <C>IsomorphismIrred</C>, <C>IsEquivalent</C>, <C>IsomorphismModules</C>, and the search for an invariant form;</Item>
#! <Item><C>MTX.Indecomposition</C>, <C>IsIndecomposable</C> and <C>HomogeneousComponents</C>;</Item>
#! <Item><C>DualGModule</C> and <C>WedgeGModule</C>; <C>TensorProductGModule</C> unless the rows are compressed; and
#! <C>GModuleByMats</C> and <C>ImmutableMatrix</C> where they take compressed matrices
#! to a larger field of at most 256 elements.</Item>
#! </List>
#! The results are right and in &GAP;'s form, but may be other bases than &GAP; would have drawn, and the random sources
#! are drawn from in another way. The records work in the rest of &GAP;'s library, also after <K>false</K>, which puts
#! all its functions back. Only <C>SMTX.EndAlgResidue</C> and <C>BasisEndomorphismsRadical</C> of a summand must be asked
#! for before that. The switch acts on the functions that are in <C>SMTX</C> when the package is loaded.
#! The <A>options</A> are <C>threads</C> and <C>blockSize</C>.
#!
#! Induced actions, the lists of minimal, maximal and all submodules, and <C>ModuleAutomorphisms</C> stay in &GAP;, but
#! for their calls of the above. <Ref Func="PGE_Accelerate"/> is a setting of its own, and speeds up their arithmetic.
#! @BeginExampleSession
#! gap> PGE_AccelerateMeatAxe(true);
#! gap> group := Action(MathieuGroup(24), Combinations([1 .. 24], 2), OnSets);;
#! gap> Length(MTX.BasisModuleEndomorphisms(PermutationGModule(group, GF(2))));
#! 3
#! gap> PGE_AccelerateMeatAxe(false);
#! @EndExampleSession
DeclareGlobalFunction("PGE_AccelerateMeatAxe");

#! @Arguments
#! @Returns <K>true</K> or <K>false</K>
#! @Description
#! The last setting of <Ref Func="PGE_AccelerateMeatAxe"/>.
DeclareGlobalFunction("PGE_IsMeatAxeAccelerated");

# The package's own workings. Nothing whose name starts with _PGE is part of its interface.
# In HPC-GAP all threads share the record, so its components are functions or immutable.
BindGlobal("_PGE", AtomicRecord());
