#! @Chapter Introduction
#!
#! The package <Package>pge</Package> does Gaussian elimination and multiplication of dense matrices over
#! any finite field with fewer than $2^{64}$ elements, on all cores. It uses the algorithm of Linton, Nebe,
#! Niemeyer, Parker and Thackray, <Q>A parallel algorithm for Gaussian elimination over finite fields</Q>.
#! Call its functions by name (Chapter <Ref Chap="Chapter_Functions"/>), or let &GAP;'s own operations use
#! them (Chapter <Ref Chap="Chapter_Acceleration"/>).
#!
#! The package's addresses at example.org are placeholders.

#! @Section Installing
#!
#! The package needs &GAP; 4.12 or later with its headers, a C compiler and Rust. In the root of the pge
#! repository, <C>make gap</C> builds it and links it into your own &GAP; folder. The same by hand, in the
#! folder <F>gap-package</F>:
#! <Listing>./configure --with-gaproot=DIR &amp;&amp; make &amp;&amp; make install</Listing>

#! @Section Matrices and their field
#!
#! A matrix is a compressed matrix, a matrix object, or a list of rows of one length. A row is a plain list,
#! a compressed vector or a vector object. Rows that are compressed over the field of the computation are the
#! fastest to read. No function changes its arguments.
#!
#! The field is the least one that holds all entries, the fields that rows are compressed over, and the base
#! domain of the first matrix object. Anything that is not a matrix over one finite field gives an error that
#! names the row or entry at fault.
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

#! @Chapter Acceleration

#! @Section Making GAP's own operations use pge

#! @Arguments wanted[, options]
#! @Description
#! With <K>true</K>, these operations use pge for large matrices over finite fields: <C>RankMat</C>,
#! <C>TriangulizedMat</C>, <C>NullspaceMat</C>, <C>TriangulizedNullspaceMat</C>, <C>SolutionMat</C>,
#! <C>DeterminantMat</C>, <C>Inverse</C> (also as <C>InverseMutable</C> and <C>A^-1</C>) and the product of
#! two matrices. So does all code that calls them. The results have the values and the mutability that &GAP;
#! would give. With <K>false</K>, the default, &GAP; works alone again. A saved workspace keeps the setting.
#! The <A>options</A> are <C>threads</C> and <C>blockSize</C>.
#!
#! A matrix is large if both its sides reach a threshold, which depends on the operation, the field and the
#! representation. The file <F>gap/thresholds.gi</F> lists them. These cases stay with &GAP;:
#! <List>
#! <Item>over fields of up to 65536 elements,
#! matrices whose sampled rows have fewer than three non-zero entries on average, and products whose
#! left factor has fewer than one in 32, since &GAP; skips zeros;</Item>
#! <Item>matrix objects that are not compressed matrices, except where &GAP;'s methods unpack them;</Item>
#! <Item>whatever pge would refuse, and computations that it has no memory for.</Item>
#! </List>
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

# The package's own workings. Nothing whose name starts with _PGE is part of its interface.
BindGlobal("_PGE", rec());
