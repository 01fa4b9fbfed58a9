# Bad input gives an ordinary error that names the cause.
gap> START_TEST("errors");
gap> ReadPackage("pge", "tst/helpers.g");;

# Matrices.
gap> o := Z(3)^0;; screen := SizeScreen();; SizeScreen([200]);;
gap> PGE_RankMat(5);
Error, PGE_RankMat: <A> must be a matrix
gap> PGE_RankMat([o, o]);
Error, PGE_RankMat: row 1 of <A> is missing or is not a list
gap> PGE_RankMat([[o], , [o]]);
Error, PGE_RankMat: row 2 of <A> is missing or is not a list
gap> PGE_RankMat([[o, o], [o]]);
Error, PGE_RankMat: row 2 of <A> has length 1, but row 1 has length 2
gap> PGE_RankMat(T.Rows([[o, o], [o, o, o]], 3));
Error, PGE_RankMat: row 2 of <A> has length 3, but row 1 has length 2
gap> PGE_RankMat([[o, , o]]);
Error, PGE_RankMat: entry [1,2] of <A> is missing
gap> PGE_RankMat([[o, o], [o, 1]]);
Error, PGE_RankMat: entry [2,2] of <A> is not a finite field element (IsFFE)
gap> PGE_RankMat([[1 .. 3]]);
Error, PGE_RankMat: entry [1,1] of <A> is not a finite field element (IsFFE)
gap> PGE_RankMat([[ZmodnZObj(1, 6)]]);
Error, PGE_RankMat: entry [1,1] of <A> is not a finite field element (IsFFE)
gap> PGE_RankMat(Matrix(Rationals, [[1]]));
Error, PGE_RankMat: entry [1,1] of <A> is not a finite field element (IsFFE)
gap> PGE_RankMat([[[o]]]);
Error, PGE_RankMat: entry [1,1] of <A> is not a finite field element (IsFFE)

# Fields.
gap> PGE_RankMat([[o, Z(5)]]);
Error, PGE_RankMat: entry [1,2] of <A> has characteristic 5, not 3
gap> PGE_RankMat([[Z(65537), Z(65539)]]);
Error, PGE_RankMat: entry [1,2] of <A> has characteristic 65539, not 65537
gap> PGE_Product([[o]], T.Compressed([[Z(2)]], 2));
Error, PGE_Product: entry [1,1] of <B> has characteristic 2, not 3
gap> PGE_SolutionMat([[o]], [Z(2, 17)]);
Error, PGE_SolutionMat: entry 1 of <b> has characteristic 2, not 3
gap> PGE_RankMat(T.Compressed([[o, Z(9)]], 9), rec(field := 27));
Error, PGE_RankMat: entry [1,2] of <A> does not lie in GF(3^3)
gap> PGE_RankMat([[Z(2, 61), Z(2, 59)]]);
Error, PGE_RankMat: GF(2^3599) is too large: the limits are 2^2048 elements, p < 2^1024 for GF(p), and p < 2^64 for GF(p^d)
gap> PGE_RankMat([[Z(2, 17), Z(2, 19)]]);
Error, PGE_RankMat: GAP does not know Conway's polynomial for GF(2^323)
gap> PGE_NullspaceMat([[]]);
Error, PGE_NullspaceMat: <A> has no entries to tell the field by; give the option `field'

# Shapes.
gap> PGE_Inverse([[o, o]]);
Error, PGE_Inverse: <A> must be square, but is 1 x 2
gap> PGE_DeterminantMat([[o], [o]]);
Error, PGE_DeterminantMat: <A> must be square, but is 2 x 1
gap> PGE_Product([[o, o]], [[o]]);
Error, PGE_Product: the rows of <A> have length 2, but <B> has 1 rows
gap> PGE_SolutionMat([[o, o]], [o]);
Error, PGE_SolutionMat: the rows of <A> have length 2, but <b> has length 1
gap> PGE_SolutionMat([[o]], o);
Error, PGE_SolutionMat: <b> must be a vector
gap> PGE_SumIntersectionMat([[o, o]], [[o]]);
Error, PGE_SumIntersectionMat: the rows of <A> have length 2, but those of <B> have length 1

# Options.
gap> PGE_RankMat([[o]], GF(3));
Error, PGE_RankMat: the options must be one record, such as rec(field := GF(4))
gap> PGE_RankMat([[o]], rec(numberBlocks := 2));
Error, PGE_RankMat: unknown option `numberBlocks' (known: field, threads, blockSize, method)
gap> PGE_RankMat([[o]], rec(threads := -1));
Error, PGE_RankMat: the option `threads' must be an integer from 0 to 1024
gap> PGE_RankMat([[o]], rec(blockSize := 1 / 2));
Error, PGE_RankMat: the option `blockSize' must be a non-negative small integer
gap> PGE_RankMat([[o]], rec(field := 6));
Error, PGE_RankMat: the option `field' must be a finite field GF(q), or its order
gap> PGE_RankMat([[o]], rec(field := Rationals));
Error, PGE_RankMat: the option `field' must be a finite field GF(q), or its order
gap> PGE_Accelerate(fail);
Error, PGE_Accelerate: <wanted> must be true or false

# A refusal by the library, after the matrix has been copied in.
gap> request := _PGE.Prepare("", "echelon", [IdentityMat(2000, GF(2))], ["<A>"], [rec(blockSize := 1)]);;
gap> PositionSublist(_PGE.Run("", request), "block size of 1") <> fail;
true

# A matrix that changes between the survey and the copy, as it can in a break loop.
gap> for change in [function(A) Remove(A[2]); end, function(A) A[2][1] := 1; end,
>                   function(A) A[2][1] := Z(9); end, function(A) Unbind(A[1]); end] do
>   request := _PGE.Prepare("", "rank", [[[o, o], [o, o]]], ["<A>"], []);
>   change(request.matrices[1]);
>   T.Expect(_PGE.Run("", request) = "a matrix was changed while it was being read", change);
> od;
gap> SizeScreen(screen);;

# Nothing is left over.
gap> _PGE_COUNTS().unreleased;
0
gap> STOP_TEST("errors");
