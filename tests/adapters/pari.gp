\\ pge/pari_gp.h against gp's own functions. The guide's lines have installed them.

check(holds, what) = if (!holds, error("failed: ", what));

\\ Equal, and with entries of the same types.
same(ours, theirs, what) = check(ours === theirs, Str(what, ": ", ours, " is not ", theirs));

fails(f, kind, text = "") =
{
  my(raised = iferr(f(); 0, error, error));
  check(type(raised) == "t_ERROR" && errname(raised) == kind, Str(f, " gave ", raised));
  check(text == "" || #strsplit(Str(raised), text) > 1, Str(f, " gave ", raised));
}

random_matrix(rows, cols, one) = matrix(rows, cols, i, j, random(one));

\\ Over the field of `one`. gp's own results have some integers among their entries.
compare(A, one) =
{
  my([rows, cols] = matsize(A), X = random_matrix(cols, 2, one), B = A * X, b = random_matrix(rows, 1, one)[, 1]);
  same(pge_matrank(A), matrank(A), "rank");
  same(pge_matker(A), matker(A) * one, "kernel");
  same(pge_matimage(A), matimage(A) * one, "image");
  same(pge_matmul(A, X), B, "product");
  same(pge_matmul(A, X[, 1]), B[, 1], "product with a column");
  same(pge_matinverseimage(A, B), matinverseimage(A, B) * one, "inverse image");
  same(pge_matinverseimage(A, b), matinverseimage(A, b) * one, "inverse image of a column");
  if (matrank(A) == cols,
    same(pge_matsolve(A, B), X, "solution"),
    fails(() -> pge_matsolve(A, B), "e_INV"));
  if (rows != cols, return);
  same(pge_matdet(A), if (matdet(A), matdet(A), 0) * one, "determinant");
  if (rows < 20, same(pge_matcharpoly(A), charpoly(A) * one, "characteristic polynomial"));
  if (matdet(A),
    same(pge_matinv(A), A^-1 * one, "inverse"),
    fails(() -> pge_matinv(A), "e_INV"));
}

over(one) =
{
  foreach([[1, 1], [8, 8], [5, 9], [65, 4]], shape,
    my([rows, cols] = shape);
    compare(random_matrix(rows, cols, one), one);
    compare(random_matrix(rows, 3, one) * random_matrix(3, cols, one), one));
}

integers(p) =
{
  my(A = matrix(6, 6, i, j, random(2^200) - 2^199), B = matrix(6, 2, i, j, random(100) / 5));
  same(pge_matdet(A, p), matdet(A) % p, "determinant of integers");
  same(pge_matmul(A, B, p), lift(A * B * Mod(1, p)), "product with fractions");
  same(pge_matker(A[1..3, ], p), lift(matker(A[1..3, ] * Mod(1, p))), "kernel of integers");
  same(pge_matmul(A, B * Mod(1, p)), A * B * Mod(1, p), "integers times Mods");
}

mixed_and_empty() =
{
  my(g = ffgen(9, 'g), A = [g, 1; Mod(2, 3), 1/2]);
  same(pge_matinv(A), (A * g^0)^-1, "a mixed matrix");
  same(pge_matdet([;]), 1, "empty determinant");
  same(pge_matker([;]), [;], "empty kernel");
  same(pge_matker(matrix(0, 2)), matid(2), "kernel without rows");
  same(pge_matinverseimage([0, 0; 0, 1], [1, 0; 0, 1], 7), [;], "no inverse image");
}

refusals() =
{
  fails(() -> pge_matrank([1, 2; 3, 4]), "e_MISC", "give the prime");
  fails(() -> pge_matrank([1, 2; 3, 4], 15), "e_MISC", "prime");
  fails(() -> pge_matrank([1, 2; 3, 4], 0), "e_MISC", "positive");
  fails(() -> pge_matrank([1, 2; 3, 4] * Mod(1, 9)), "e_MISC", "prime");
  fails(() -> pge_matrank([1, 2; 3, 4], 7.), "e_TYPE");
  fails(() -> pge_matrank([1, 2], 7), "e_TYPE");
  fails(() -> pge_matmul(matid(2), [1, 2], 7), "e_TYPE");
  fails(() -> pge_matrank(Mat(Mod(1, 5)), 7), "e_MODULUS");
  fails(() -> pge_matrank(Mat([Mod(1, 5), Mod(1, 7)])), "e_MISC", "[1, 2]");
  fails(() -> pge_matrank(Mat([ffgen(4), ffgen(8)])), "e_MISC", "[1, 2]");
  fails(() -> pge_matrank([1, 2; 1/7, 4], 7), "e_MISC", "[2, 1]");
  fails(() -> pge_matrank([1, 2; 3, 4.5], 7), "e_MISC", "[2, 2]");
  fails(() -> pge_matdet(matrix(2, 3), 7), "e_MISC", "2 x 3");
  fails(() -> pge_matsolve([1; 1], [0, 1]~, 7), "e_INV");
}

\\ The product has 9 million entries, and the stack 32 MB.
full_stack() = fails(() -> pge_matmul(matrix(3000, 1, i, j, 1), matrix(1, 3000, i, j, 1), 7), "e_STACK");

interrupted() =
{
  my(p = 2^521 - 1, A = matrix(200, 200, i, j, random(p)));
  check(errname(alarm(1, while (1, pge_matdet(A, p)))) == "e_ALARM", "alarm");
  same(pge_matrank(A, p), 200, "rank after an alarm");
}

in_parallel() =
{
  my(matrices = vector(4, k, random_matrix(30, 30, Mod(1, 101))));
  same(parapply(pge_matdet, matrices), apply(matdet, matrices), "parapply");
}

{
  setrand(1);
  foreach([2, 3, 2^32 - 5, 2^32 + 15, 2^64 - 59, 2^64 + 13, 2^128 - 159, 2^128 + 51], p,
    over(Mod(1, p));
    integers(p));
  foreach([[2, 1], [2, 8], [2, 64], [2, 65], [2, 128], [7, 1], [3, 5], [2^32 + 15, 2], [2^64 + 13, 3]], order,
    over(ffgen(order, 'g)^0));
  mixed_and_empty();
  refusals();
  full_stack();
  interrupted();
  in_parallel();
  print("passed");
}
