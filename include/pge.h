/*
 * pge: parallel Gaussian elimination over finite fields. Licence: MIT OR Apache-2.0.
 *
 * These rules hold for every function.
 *
 * - A fallible call returns a pge_status, takes its outputs last, and writes them only on
 *   success. After a failure, pge_last_error() gives the cause in words.
 * - A pointer may be NULL only where the comment says so. Any other NULL gives
 *   PGE_ERROR_INVALID_ARGUMENT. NULL options mean the defaults.
 * - Handles are opaque, and each belongs to the caller, who frees it once. A handle stays valid
 *   after those that it was made from are freed. No call keeps a pointer to the caller's data.
 * - Any number of threads may read one handle at once. While a call changes a handle (it takes
 *   a pointer that is not const), no other call may use that handle.
 * - Any call may give PGE_ERROR_INTERNAL. If the variable PGE_ISA or PGE_THREADS is set to
 *   nonsense, calls that need it give PGE_ERROR_INVALID_ARGUMENT.
 * - Indices start at 0.
 * - A call that gives an element as one uint64_t refuses a field of 2^64 elements or more, with
 *   PGE_ERROR_INVALID_ARGUMENT. Its twin whose name ends in _wide serves every field.
 * - The library never prints, exits or installs a signal handler, and no thread of its own
 *   outlives a call.
 */

#ifndef PGE_H
#define PGE_H

/* Generated from src/ffi by `make header`. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 The integers in a text file are element numbers, and any other is refused.
 */
#define PGE_ENTRIES_NUMBERS 1

/*
 The integers in a text file are reduced modulo the characteristic.
 */
#define PGE_ENTRIES_INTEGERS 2

/*
 The integers in a text file are exponents of x, with -1 for zero.
 */
#define PGE_ENTRIES_POWERS 3

/*
 One element number in each `uint8_t`.
 */
#define PGE_LAYOUT_U8 1

/*
 One element number in each `uint16_t`.
 */
#define PGE_LAYOUT_U16 2

/*
 One element number in each `uint32_t`.
 */
#define PGE_LAYOUT_U32 4

/*
 One element number in each `uint64_t`.
 */
#define PGE_LAYOUT_U64 8

/*
 One integer in each `int64_t`, to be reduced modulo the characteristic.
 */
#define PGE_LAYOUT_I64 9

/*
 Meataxe64's packing, which over GF(2) is also M4RI's and GAP's. A byte holds 8, 5, 4 or 3
 entries of GF(2), GF(3), GF(4) or GF(5), and 2 up to GF(16), as digits to the base q with the
 first entry least significant. Larger fields take the narrowest unsigned layout that holds them.
 */
#define PGE_LAYOUT_PACKED 16

/*
 Each element number in the `uint64_t` words that `pge_field_describe_wide` gives, the least significant first.
 It holds every field.
 */
#define PGE_LAYOUT_WORDS 32

/*
 The d coefficients of each entry, from the constant on, each in as many such words as the characteristic has. It
 holds every field.
 */
#define PGE_LAYOUT_COEFFICIENTS 33

/*
 In a script, this stands in place of a generator where the vector is a seed.
 */
#define PGE_SEED 18446744073709551615ull

/*
 An elimination starts with a sparse phase if the matrix has few entries, and that is expected to be faster.
 */
#define PGE_METHOD_AUTO 0

/*
 It never does.
 */
#define PGE_METHOD_DENSE 1

/*
 It always does, unless the transformation is wanted.
 */
#define PGE_METHOD_SPARSE 2

/*
 The multiplier M. This and the following are the outputs of a run, as bits.
 */
#define PGE_OUTPUT_MULTIPLIER 1

/*
 The cleaner K.
 */
#define PGE_OUTPUT_CLEANER 2

/*
 The remnant R.
 */
#define PGE_OUTPUT_REMNANT 4

/*
 What `pge_get_rref` gives.
 */
#define PGE_OUTPUT_RREF 8

/*
 What `pge_get_trafo` gives.
 */
#define PGE_OUTPUT_TRAFO 16

/*
 What `pge_left_nullspace` gives.
 */
#define PGE_OUTPUT_LEFT_NULLSPACE 32

/*
 What `pge_right_nullspace` gives.
 */
#define PGE_OUTPUT_RIGHT_NULLSPACE 64

/*
 What `pge_inverse` gives.
 */
#define PGE_OUTPUT_INVERSE 128

/*
 Which rows are pivot rows: a bit string for Meataxe64, and otherwise one row over GF(2).
 */
#define PGE_OUTPUT_ROW_SELECT 256

/*
 The same for the columns.
 */
#define PGE_OUTPUT_COL_SELECT 512

/*
 The most tasks that one task depends on.
 */
#define PGE_MAX_DEPENDENCIES 16

/*
 The most bytes in the name of a task, its terminator included.
 */
#define PGE_MAX_TASK_NAME 64

/*
 The version of this header. A program built with it works with every later library.
 */
#define PGE_VERSION_MAJOR 0

/*
 See `PGE_VERSION_MAJOR`.
 */
#define PGE_VERSION_MINOR 2

/*
 See `PGE_VERSION_MAJOR`.
 */
#define PGE_VERSION_PATCH 0

/*
 The semi-echelon basis of a space of row vectors, to which more can be added. Its vectors are the rows
 of U in the `pge_lu` of all the rows that were added, however these were grouped. Threads may share one
 while none of them calls `pge_basis_add`.
 */
typedef struct pge_basis pge_basis;

/*
 The composition factors of a module with a series, or its indecomposable summands. It never changes.
 */
typedef struct pge_composition pge_composition;

/*
 The result of an elimination of an m x n matrix A of rank r. It never changes.

 The pivot rows are the first independent rows of A, and the pivot columns are the usual ones.
 Bring both to the front, keeping their order. Then the multiplier M, the cleaner K and the
 remnant R satisfy (M 0; K I) A = (-I R; 0 0). That fixes every output.
 */
typedef struct pge_echelon pge_echelon;

/*
 A list of polynomials, each with a multiplicity. It never changes.
 */
typedef struct pge_factors pge_factors;

/*
 A finite field GF(q). It never changes.

 For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the number
 c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the field's polynomial.
 */
typedef struct pge_field pge_field;

/*
 The factorisation A = L U of an m x n matrix of rank r. It never changes.

 The rows of A are taken in order. Each is cleared at the earlier pivots. If it is not zero then, its
 first entry that is not zero is the next pivot, and the row, scaled to have 1 there, is the next row
 of U. So U is the semi-echelon form, as GAP's `SemiEchelonMat` gives it.
 */
typedef struct pge_lu pge_lu;

/*
 A list of matrices. It never changes.
 */
typedef struct pge_matrices pge_matrices;

/*
 A dense matrix over a finite field. A side is at most 2^40.
 */
typedef struct pge_matrix pge_matrix;

/*
 A space of row vectors with some square matrices, its generators, that act on it from the right. They need not be
 invertible. A permutation is held as its images. A module never changes.
 */
typedef struct pge_module pge_module;

/*
 How to run a computation. No setting changes the value of a result. Wherever a function takes
 options, NULL means the defaults.
 */
typedef struct pge_options pge_options;

/*
 A polynomial over a finite field. It never changes. In all its functions, an element number has the words that
 `pge_field_describe_wide` gives: one, up to 2^64 elements.
 */
typedef struct pge_polynomial pge_polynomial;

/*
 How to read a file that leaves something open. Error messages call these settings by the command's flags.
 */
typedef struct pge_read_options pge_read_options;

/*
 An elimination that keeps its blocks in a run directory, and so needs little memory and
 survives a crash. Its results are those of `pge_echelonize`.

 One process prepares the run. It then either executes it, or has any processes that see the
 directory attach to it and run its tasks. In the end it saves the outputs and clears the run.
 Any number of threads may use one handle at once, except with `pge_run_execute` and `pge_run_clear`.
 */
typedef struct pge_run pge_run;

/*
 A matrix that stores only its entries that are not zero, in 16 bytes each. A side is below 2^31. It never
 changes.
 */
typedef struct pge_sparse pge_sparse;

/*
 The result of a fallible call. Later versions may add numbers, and never change one.
 */
typedef int32_t pge_status;

/*
 Success.
 */
#define PGE_OK 0

/*
 A pointer is NULL, or an argument is out of range or does not fit the others.
 */
#define PGE_ERROR_INVALID_ARGUMENT 1

/*
 No finite field has the given order or polynomial.
 */
#define PGE_ERROR_NOT_A_FIELD 2

/*
 A matrix entry is not an element of the field.
 */
#define PGE_ERROR_BAD_ENTRY 3

/*
 The memory needed cannot be had.
 */
#define PGE_ERROR_OUT_OF_MEMORY 4

/*
 The progress callback asked to stop.
 */
#define PGE_ERROR_CANCELLED 5

/*
 The output asked for was switched off in the options.
 */
#define PGE_ERROR_NOT_COMPUTED 6

/*
 A file is damaged, or is not in a known format.
 */
#define PGE_ERROR_FORMAT 7

/*
 The operating system failed to read or write.
 */
#define PGE_ERROR_IO 8

/*
 A fault in pge itself. The inputs are intact.
 */
#define PGE_ERROR_INTERNAL 9

/*
 A linear system has no solution.
 */
#define PGE_ERROR_NO_SOLUTION 10

/*
 A square matrix has no inverse.
 */
#define PGE_ERROR_SINGULAR 11

/*
 A result is not the echelon form of its input.
 */
#define PGE_ERROR_WRONG_RESULT 12

/*
 A run directory is damaged, in use, or not for this run.
 */
#define PGE_ERROR_RUN_DIRECTORY 13

/*
 The result needs the prime factors of an integer that pge cannot factor.
 */
#define PGE_ERROR_OUT_OF_REACH 14

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 Computes the characteristic polynomial det(x I - A) of an n x n matrix: n + 1 element numbers, from the
 constant to the leading 1, in an array with room for `capacity`. `o` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if A is not square or `capacity` is too small;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_charpoly(const struct pge_matrix *a,
                        const struct pge_options *o,
                        uint64_t *coefficients,
                        uint64_t capacity);

/*
 Computes the minimal polynomial likewise, and gives its degree. Room for n + 1 numbers is always enough.

 Errors: as for `pge_charpoly`.
 */
pge_status pge_minpoly(const struct pge_matrix *a,
                       const struct pge_options *o,
                       uint64_t *coefficients,
                       uint64_t capacity,
                       uint64_t *degree);

/*
 Computes A + B. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes differ;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_add(const struct pge_matrix *a,
                   const struct pge_matrix *b,
                   const struct pge_options *o,
                   struct pge_matrix **out);

/*
 Computes A - B, like `pge_add`.
 */
pge_status pge_sub(const struct pge_matrix *a,
                   const struct pge_matrix *b,
                   const struct pge_options *o,
                   struct pge_matrix **out);

/*
 Computes A times the element with a number. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the number is no element;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_scale(const struct pge_matrix *a,
                     uint64_t number,
                     const struct pge_options *o,
                     struct pge_matrix **out);

/*
 Computes a power of a square matrix. The power 0 is the identity, and a negative one is that of the
 inverse. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_inverse`.
 */
pge_status pge_power(const struct pge_matrix *a,
                     int64_t exponent,
                     const struct pge_options *o,
                     struct pge_matrix **out);

/*
 Computes the polynomial with `count` coefficients, from the constant on, at a square matrix.
 `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if A is not square or a coefficient is no element;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_evaluate(const struct pge_matrix *a,
                        const uint64_t *coefficients,
                        uint64_t count,
                        const struct pge_options *o,
                        struct pge_matrix **out);

/*
 Computes the sum of the diagonal entries, as an element number. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if A is not square.
 */
pge_status pge_trace(const struct pge_matrix *a, uint64_t *out);

/*
 Computes the Kronecker product: a block a B for each entry a of A.
 `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields differ or a side is above 2^40;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_kronecker(const struct pge_matrix *a,
                         const struct pge_matrix *b,
                         const struct pge_options *o,
                         struct pge_matrix **out);

/*
 Puts `count` matrices one above the other. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there are none, or their fields or widths differ;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_stack(const struct pge_matrix *const *parts,
                     uint64_t count,
                     const struct pge_options *o,
                     struct pge_matrix **out);

/*
 Puts `count` matrices with equally many rows side by side, like `pge_stack`.
 */
pge_status pge_augment(const struct pge_matrix *const *parts,
                       uint64_t count,
                       const struct pge_options *o,
                       struct pge_matrix **out);

/*
 Gives the `count` rows of A with some numbers, from 0. They may come in any order, and more than once.
 `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if A has no such row;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_select_rows(const struct pge_matrix *a,
                           const uint64_t *indices,
                           uint64_t count,
                           const struct pge_options *o,
                           struct pge_matrix **out);

/*
 Gives some columns of A, like `pge_select_rows`.
 */
pge_status pge_select_cols(const struct pge_matrix *a,
                           const uint64_t *indices,
                           uint64_t count,
                           const struct pge_options *o,
                           struct pge_matrix **out);

/*
 Makes the basis of the zero space, among the rows with `cols` entries. The caller frees it with
 `pge_basis_free`. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `cols` is above 2^40; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_basis_new(const struct pge_field *field, uint64_t cols, struct pge_basis **out);

/*
 Frees a basis, or does nothing for NULL.
 */
void pge_basis_free(struct pge_basis *b);

/*
 Gives the number of vectors. No pointer may be NULL.
 */
pge_status pge_basis_dimension(const struct pge_basis *b, uint64_t *out);

/*
 Adds the rows of a matrix in their order. Unless it is NULL, `is_new` has room for `capacity` values,
 and is told for each row whether it was new to the span. `o` may be NULL. After an error the basis is
 as it was.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the rows have another field or length, or `is_new` is too short;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_basis_add(struct pge_basis *b,
                         const struct pge_matrix *rows,
                         const struct pge_options *o,
                         bool *is_new,
                         uint64_t capacity);

/*
 Writes the pivot column of each vector into an array with room for `capacity` numbers. A vector has 1
 there, and all later ones have 0.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than the dimension.
 */
pge_status pge_basis_pivots(const struct pge_basis *b, uint64_t *cols, uint64_t capacity);

/*
 Gives the vectors as the rows of a matrix, which the caller frees. `o` may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_basis_vectors(const struct pge_basis *b, const struct pge_options *o, struct pge_matrix **out);

/*
 Reduces the rows of a matrix by the basis B, so that `rows` = `coordinates` B + `residues`. The residues
 are zero at the pivots, and zero altogether for a row in the span. Either output may be NULL, as may `o`.
 The caller frees the results.

 Errors: as for `pge_basis_add`.
 */
pge_status pge_basis_reduce(const struct pge_basis *b,
                            const struct pge_matrix *rows,
                            const struct pge_options *o,
                            struct pge_matrix **residues,
                            struct pge_matrix **coordinates);

/*
 Computes the X with X B = `rows`. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_NO_SOLUTION` if a row is not in the span; otherwise as for `pge_basis_add`.
 */
pge_status pge_basis_coordinates(const struct pge_basis *b,
                                 const struct pge_matrix *rows,
                                 const struct pge_options *o,
                                 struct pge_matrix **out);

/*
 Computes how a square matrix acts from the right on the span, in the vectors of the basis, and on the
 quotient, in the unit vectors at the columns without a pivot. Either output may be NULL, as may `o`. The
 caller frees the results.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the span is not invariant; otherwise as for `pge_basis_add`.
 */
pge_status pge_basis_action(const struct pge_basis *b,
                            const struct pge_matrix *generator,
                            const struct pge_options *o,
                            struct pge_matrix **on_subspace,
                            struct pge_matrix **on_quotient);

/*
 Computes the least subspace that holds the rows of `seeds` and is invariant under `count` generators,
 which act from the right. The seeds are added to its basis first. Then, for each vector in turn, comes
 its image under each generator. That stops as soon as there are `bound` vectors, so give `UINT64_MAX`
 for no bound. `o` may be NULL. The caller frees the result with `pge_basis_free`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a generator is not square or does not fit the seeds;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_spin(const struct pge_matrix *seeds,
                    const struct pge_matrix *const *generators,
                    uint64_t count,
                    uint64_t bound,
                    const struct pge_options *o,
                    struct pge_basis **out);

/*
 Computes the ranks of a batch: `count` matrices of one shape, which stand one above the other in `a`. The
 threads share the matrices among them. `out` is the caller's array of `count` numbers. `o` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` unless the number of rows is a multiple of `count`; otherwise as for
 `pge_echelonize`.
 */
pge_status pge_batch_rank(const struct pge_matrix *a,
                          uint64_t count,
                          const struct pge_options *o,
                          uint64_t *out);

/*
 Computes the determinants of a batch, as element numbers. The arguments are those of `pge_batch_rank`.

 Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if the matrices are not square.
 */
pge_status pge_batch_determinant(const struct pge_matrix *a,
                                 uint64_t count,
                                 const struct pge_options *o,
                                 uint64_t *out);

/*
 Computes the inverses of a batch (see `pge_batch_rank`), one above the other. `o` may be NULL. The caller
 frees the result.

 Errors: `PGE_ERROR_SINGULAR`, with the index of the first matrix that is; otherwise as for
 `pge_batch_determinant`.
 */
pge_status pge_batch_inverse(const struct pge_matrix *a,
                             uint64_t count,
                             const struct pge_options *o,
                             struct pge_matrix **out);

/*
 Does what `pge_batch_inverse` does, but gives a zero matrix for each that is singular. `exists` is the
 caller's array of `count` values, which tell whether each has an inverse.

 Errors: as for `pge_batch_determinant`.
 */
pge_status pge_batch_try_inverse(const struct pge_matrix *a,
                                 uint64_t count,
                                 const struct pge_options *o,
                                 bool *exists,
                                 struct pge_matrix **out);

/*
 Does what `pge_solve_left` does for each pair of two batches (see `pge_batch_rank`), and gives a zero matrix
 where there is no solution. `exists` is the caller's array of `count` values, which tell whether there is one.
 `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit; otherwise as for `pge_batch_rank`.
 */
pge_status pge_batch_try_solve_left(const struct pge_matrix *a,
                                    const struct pge_matrix *b,
                                    uint64_t count,
                                    const struct pge_options *o,
                                    bool *exists,
                                    struct pge_matrix **out);

/*
 Does the same for `pge_solve_right`.
 */
pge_status pge_batch_try_solve_right(const struct pge_matrix *a,
                                     const struct pge_matrix *b,
                                     uint64_t count,
                                     const struct pge_options *o,
                                     bool *exists,
                                     struct pge_matrix **out);

/*
 Computes the reduced row echelon forms of a batch (see `pge_batch_rank`), one above the other. `o` may be NULL.
 The caller frees the result.

 Errors: as for `pge_batch_rank`.
 */
pge_status pge_batch_rref(const struct pge_matrix *a,
                          uint64_t count,
                          const struct pge_options *o,
                          struct pge_matrix **out);

/*
 Computes the product of each pair of two batches (see `pge_batch_rank`), one above the other. `o` may be NULL.
 The caller frees the result.

 Errors: as for `pge_batch_try_solve_left`.
 */
pge_status pge_batch_mul(const struct pge_matrix *a,
                         const struct pge_matrix *b,
                         uint64_t count,
                         const struct pge_options *o,
                         struct pge_matrix **out);

/*
 Writes the Hamming weight of each row, the number of its entries that are not zero, into the caller's array of
 `capacity` numbers. `out` may be NULL if there are no rows.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than the number of rows.
 */
pge_status pge_row_weights(const struct pge_matrix *a,
                           uint64_t *out,
                           uint64_t capacity);

/*
 Sets the entry at (`rows[k]`, `cols[k]`) to the element number `numbers[k]`, for each k below `count`: the way
 in for a sparse matrix. Where a position is repeated, the last number holds. The arrays stay the caller's, and
 may be NULL if `count` is 0.

 Errors, after which `a` is unchanged: as for `pge_matrix_set_entry`.
 */
pge_status pge_matrix_set_entries(struct pge_matrix *a,
                                  const uint64_t *rows,
                                  const uint64_t *cols,
                                  const uint64_t *numbers,
                                  uint64_t count);

/*
 Computes the echelon form of `a`, which is not changed. `o` may be NULL. The caller frees the result
 with `pge_echelon_free`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` for an absurd block size; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_echelonize(const struct pge_matrix *a, const struct pge_options *o, struct pge_echelon **out);

/*
 Does what `pge_echelonize` does in half the memory, by giving up the storage of `a` as it is read.
 The handle `a` stays the caller's to free, and is 0 x 0 afterwards. A call that is refused before it
 starts leaves `a` intact, and one that fails later leaves it 0 x 0: `pge_matrix_shape` tells which.
 Nothing is saved while a copy of `a` shares its storage. `o` may be NULL. The caller frees the
 result.

 Errors: as for `pge_echelonize`.
 */
pge_status pge_echelonize_consuming(struct pge_matrix *a,
                                    const struct pge_options *o,
                                    struct pge_echelon **out);

/*
 Does what `pge_echelonize` does, with the first independent columns in some order as the pivots: an information
 set. `order` has `count` numbers, and lists each column once. All outputs have the columns in their own places, and
 the pivots rising. So the reduced form has the identity at the pivots, but is no staircase, and
 `pge_echelon_solve_right` is zero outside them. `pge_verify` and `pge_echelon_from_ordinary` take only staircases.
 With the transformation, an output that needs the remnant of a wide matrix costs a product when it is built.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `order` is no permutation of the columns; otherwise as for `pge_echelonize`.
 */
pge_status pge_echelonize_in_order(const struct pge_matrix *a,
                                   const uint64_t *order,
                                   uint64_t count,
                                   const struct pge_options *o,
                                   struct pge_echelon **out);

/*
 Does what `pge_solve_right` does with the columns in some order, as in ordered-statistics decoding: X is zero outside
 the pivots of `pge_echelonize_in_order`. The search for those ends as soon as they span B.

 Errors: as for those two.
 */
pge_status pge_solve_right_in_order(const struct pge_matrix *a,
                                    const struct pge_matrix *b,
                                    const uint64_t *order,
                                    uint64_t count,
                                    const struct pge_options *o,
                                    struct pge_matrix **out);

/*
 Makes an echelon form from stored compact outputs, for `pge_verify` or to solve with. The arrays
 have one number for each row of `multiplier`, rising, and may be NULL if it has none. All inputs
 stay the caller's, who also frees the result.

 Errors: `PGE_ERROR_WRONG_RESULT` if the shapes or fields do not fit; `PGE_ERROR_INVALID_ARGUMENT` if
 the numbers do not rise or are too large; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_echelon_from_compact(const uint64_t *pivot_rows,
                                    const uint64_t *pivot_cols,
                                    const struct pge_matrix *multiplier,
                                    const struct pge_matrix *cleaner,
                                    const struct pge_matrix *remnant,
                                    struct pge_echelon **out);

/*
 Makes an echelon form from what `pge_get_rref` and `pge_get_trafo` gave, for `pge_verify` or to
 solve with. The inputs stay the caller's, who also frees the result. No pointer may be NULL.

 Errors: `PGE_ERROR_WRONG_RESULT` if they lack the zeros and ones of those outputs;
 `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_echelon_from_ordinary(const struct pge_matrix *rref,
                                     const struct pge_matrix *trafo,
                                     struct pge_echelon **out);

/*
 Frees an echelon form, or does nothing for NULL. Matrices taken from it stay valid.
 */
void pge_echelon_free(struct pge_echelon *e);

/*
 Gives the rank. No pointer may be NULL.
 */
pge_status pge_get_rank(const struct pge_echelon *e, uint64_t *out);

/*
 Writes the r pivot rows, rising, into the caller's array of `capacity` numbers. This is the row rank
 profile. `out` may be NULL if r is 0.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than r.
 */
pge_status pge_get_pivot_rows(const struct pge_echelon *e, uint64_t *out, uint64_t capacity);

/*
 Writes the r pivot columns, rising, into the caller's array of `capacity` numbers. This is the
 column rank profile. `out` may be NULL if r is 0.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than r.
 */
pge_status pge_get_pivot_cols(const struct pge_echelon *e, uint64_t *out, uint64_t capacity);

/*
 Builds the invertible m x m matrix T with T A = rref. Its first r rows are zero outside the columns
 of the pivot rows, and the others are a basis of the left null space. The caller frees it. No
 pointer may be NULL.

 Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_trafo(const struct pge_echelon *e, struct pge_matrix **out);

/*
 Builds the reduced row echelon form: m x n, with pivots 1 and the zero rows last. The caller frees
 it. No pointer may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_rref(const struct pge_echelon *e, struct pge_matrix **out);

/*
 Builds the multiplier M, r x r. For an invertible A it is minus the inverse. The caller frees it. No
 pointer may be NULL.

 Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_multiplier(const struct pge_echelon *e, struct pge_matrix **out);

/*
 Builds the cleaner K, (m - r) x r. The caller frees it. No pointer may be NULL.

 Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_cleaner(const struct pge_echelon *e, struct pge_matrix **out);

/*
 Builds the remnant R, r x (n - r). The caller frees it. No pointer may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_remnant(const struct pge_echelon *e, struct pge_matrix **out);

/*
 Makes the field with `order` elements, defined by its Conway polynomial. Making a field again is
 cheap. The caller frees the result with `pge_field_free`. No pointer may be NULL.

 Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power.
 */
pge_status pge_field_new(uint64_t order, struct pge_field **out);

/*
 Frees a field, or does nothing for NULL. Matrices over it stay valid.
 */
void pge_field_free(struct pge_field *field);

/*
 Makes GF(p^`degree`) from the host's own polynomial. `coefficients` has `degree` + 1 numbers below
 p, from the constant one to the leading 1, and stays the caller's. The caller frees the result.
 Matrices over fields with different polynomials do not mix, and the files of GAP and the MeatAxe
 hold only Conway's. No pointer may be NULL.

 Errors: `PGE_ERROR_NOT_A_FIELD` if p is not prime, the polynomial is reducible, or the field has
 2^64 elements or more; `PGE_ERROR_INVALID_ARGUMENT` if it is not monic or a coefficient is p or
 more.
 */
pge_status pge_field_from_polynomial(uint64_t p,
                                     uint32_t degree,
                                     const uint64_t *coefficients,
                                     struct pge_field **out);

/*
 Makes the field with `order` elements from a polynomial as `--polynomial` takes it: "x^8+x^4+x^3+x+1", or
 its value at p, "0x11B". The caller frees the result. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` unless the text is a monic polynomial of the field's degree;
 `PGE_ERROR_NOT_A_FIELD` if it is reducible, or `order` is not a prime power.
 */
pge_status pge_field_from_polynomial_text(uint64_t order, const char *polynomial, struct pge_field **out);

/*
 Gives q, p and d, where q = p^d. Any output may be NULL, but not `field`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` for a wide field.
 */
pge_status pge_field_describe(const struct pge_field *field,
                              uint64_t *order,
                              uint64_t *characteristic,
                              uint32_t *degree);

/*
 Writes the d + 1 coefficients of the field's polynomial, constant first, into the caller's array of
 `capacity` numbers. For a prime field it is x minus the least primitive root. No pointer may be
 NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than d + 1, or the field is wide. 64 always
 suffices.
 */
pge_status pge_field_polynomial(const struct pge_field *field, uint64_t *out, uint64_t capacity);

/*
 Reads a matrix or a permutation from a file, which may be compressed with gzip. `format` is "pge", "meataxe64",
 "meataxe-text", "meataxe-binary", "matrix-market", "sms", "gap", "text", "csv", "alist", "npy", "npz", "qc" or
 "linbox-rows", or NULL to tell it from the content. `field` may be NULL if the file names its own. The caller frees the
 result, and should show `pge_last_warnings` to the user.

 Errors: `PGE_ERROR_IO`; `PGE_ERROR_FORMAT`, with the position; `PGE_ERROR_INVALID_ARGUMENT` if the field is
 missing or contradicts the file, or the file needs `pge_matrix_load_with`; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_matrix_load(const char *path,
                           const char *format,
                           const struct pge_field *field,
                           struct pge_matrix **out);

/*
 Makes read options that take everything from the file. The caller frees the result with
 `pge_read_options_free`. `out` must not be NULL.
 */
pge_status pge_read_options_new(struct pge_read_options **out);

/*
 Frees read options, or does nothing for NULL.
 */
void pge_read_options_free(struct pge_read_options *o);

/*
 Sets the format, as `--from` does, by a name that `pge_matrix_load` takes. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the name is unknown.
 */
pge_status pge_read_options_set_format(struct pge_read_options *o, const char *format);

/*
 Sets the field with its polynomial, as `--field` and `--polynomial` do together. It stays the caller's,
 and may be freed. No pointer may be NULL.
 */
pge_status pge_read_options_set_field(struct pge_read_options *o, const struct pge_field *field);

/*
 Sets the order of the field, as `--field` does alone. The polynomial is Conway's unless the file names
 another. `o` must not be NULL.

 Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power.
 */
pge_status pge_read_options_set_order(struct pge_read_options *o, uint64_t order);

/*
 The same for the order of a field of any size, which stays the caller's. No pointer may be NULL.
 */
pge_status pge_read_options_set_order_of(struct pge_read_options *o, const struct pge_field *field);

/*
 Sets what the integers in a text file stand for, as `--entries` does. `o` must not be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` unless `entries` is one of the `PGE_ENTRIES_` constants.
 */
pge_status pge_read_options_set_entries(struct pge_read_options *o, uint32_t entries);

/*
 Sets which of several matrices or permutations in a file to read, as `--object` does: 1 for the first.
 With 0, the default, the file must hold only one. `o` must not be NULL.
 */
pge_status pge_read_options_set_object(struct pge_read_options *o, uint64_t object);

/*
 Sets the number of lines to drop from the start of a text file, as `--skip` does. `o` must not be NULL.
 */
pge_status pge_read_options_set_skip_lines(struct pge_read_options *o, uint64_t lines);

/*
 `pge_matrix_load` with read options, and with options for threads, progress and cancelling. Both stay the caller's and
 may be NULL. Progress goes by rows, so it stays at 0 while a table or a sparse file is first read through. The
 callback can cancel then too. The caller frees the result.

 Errors: as there, and `PGE_ERROR_CANCELLED`.
 */
pge_status pge_matrix_load_with(const char *path,
                                const struct pge_read_options *read_options,
                                const struct pge_options *o,
                                struct pge_matrix **out);

/*
 Writes a matrix file, which appears whole or not at all. `format` is a name that `pge_matrix_load` takes,
 or NULL to follow the ending of `path`, and failing that to write Meataxe64's. Where that cannot hold the field, it is
 pge's own for a wide one, and else text. A `path` that ends in ".gz" is compressed with gzip.

 Errors: `PGE_ERROR_IO`; `PGE_ERROR_INVALID_ARGUMENT` if the format is unknown or cannot hold the matrix.
 */
pge_status pge_matrix_save(const struct pge_matrix *a,
                           const char *path,
                           const char *format);

/*
 `pge_matrix_save` with options for threads, progress and cancelling, which may be NULL.

 Errors: as there, and `PGE_ERROR_CANCELLED`.
 */
pge_status pge_matrix_save_with(const struct pge_matrix *a,
                                const char *path,
                                const char *format,
                                const struct pge_options *o);

/*
 Finds a basis of the matrices T with G T = T H for each generator G of `m` and H of `n`. The two may be the same.
 `o` may be NULL. The caller frees the result with `pge_matrices_free`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_homomorphisms(const struct pge_module *m,
                                    const struct pge_module *n,
                                    const struct pge_options *o,
                                    struct pge_matrices **out);

/*
 The same for the bilinear forms that a group leaves invariant: the matrices F with G F G^T = F for each generator.

 Errors: as for `pge_module_dual`.
 */
pge_status pge_module_invariant_forms(const struct pge_module *m,
                                      const struct pge_options *o,
                                      struct pge_matrices **out);

/*
 Frees a list of matrices, or does nothing for NULL.
 */
void pge_matrices_free(struct pge_matrices *list);

/*
 Gives the number of matrices. No pointer may be NULL.
 */
pge_status pge_matrices_count(const struct pge_matrices *list, uint64_t *out);

/*
 Gives one of them, which the caller frees. That copies no entries. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such matrix.
 */
pge_status pge_matrices_get(const struct pge_matrices *list, uint64_t index, struct pge_matrix **out);

/*
 Computes the rank, which for a square matrix is a third of the work of `pge_echelonize`. `o` may be
 NULL.

 Errors: as for `pge_echelonize`.
 */
pge_status pge_rank(const struct pge_matrix *a, const struct pge_options *o, uint64_t *out);

/*
 Computes the rank r, and the r first independent rows and columns, rising, at the cost of
 `pge_rank`. The arrays are the caller's, with room for `capacity` numbers each. Either may be NULL,
 as may `o`. The shorter side of `a` is always enough room.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and `capacity` is less than r; otherwise
 as for `pge_echelonize`.
 */
pge_status pge_rank_profiles(const struct pge_matrix *a,
                             const struct pge_options *o,
                             uint64_t capacity,
                             uint64_t *rows,
                             uint64_t *cols,
                             uint64_t *rank);

/*
 Computes the determinant, as an element number, at the cost of `pge_rank`. `o` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `a` is not square; otherwise as for `pge_echelonize`.
 */
pge_status pge_determinant(const struct pge_matrix *a, const struct pge_options *o, uint64_t *out);

/*
 Computes the inverse. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_INVALID_ARGUMENT` if `a` is not square; otherwise as for
 `pge_echelonize`.
 */
pge_status pge_inverse(const struct pge_matrix *a, const struct pge_options *o, struct pge_matrix **out);

/*
 Computes the (m - r) x m matrix N with N A = 0 whose columns for the dependent rows of A are the
 identity. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_echelonize`.
 */
pge_status pge_left_nullspace(const struct pge_matrix *a,
                              const struct pge_options *o,
                              struct pge_matrix **out);

/*
 Computes the n x (n - r) matrix N with A N = 0 whose rows for the dependent columns of A are the
 identity. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_echelonize`.
 */
pge_status pge_right_nullspace(const struct pge_matrix *a,
                               const struct pge_options *o,
                               struct pge_matrix **out);

/*
 Computes the X with X A = B that is zero outside the first independent rows of A, without a
 transformation. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_NO_SOLUTION`; `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit;
 otherwise as for `pge_echelonize`.
 */
pge_status pge_solve_left(const struct pge_matrix *a,
                          const struct pge_matrix *b,
                          const struct pge_options *o,
                          struct pge_matrix **out);

/*
 Computes the X with A X = B that is zero outside the pivot columns of A, without a transformation.
 `o` may be NULL. The caller frees the result.

 Errors: as for `pge_solve_left`.
 */
pge_status pge_solve_right(const struct pge_matrix *a,
                           const struct pge_matrix *b,
                           const struct pge_options *o,
                           struct pge_matrix **out);

/*
 Gives what `pge_solve_left` does, by two products with the echelon form of A. `o` may be NULL. The
 caller frees the result.

 Errors: as there, and `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off.
 */
pge_status pge_echelon_solve_left(const struct pge_echelon *e,
                                  const struct pge_matrix *b,
                                  const struct pge_options *o,
                                  struct pge_matrix **out);

/*
 Gives what `pge_solve_right` does, by two products with the echelon form of A. `o` may be NULL. The
 caller frees the result.

 Errors: as for `pge_echelon_solve_left`.
 */
pge_status pge_echelon_solve_right(const struct pge_echelon *e,
                                   const struct pge_matrix *b,
                                   const struct pge_options *o,
                                   struct pge_matrix **out);

/*
 Where A B = 0, computes rows that are a basis of the vectors x with x B = 0, modulo the rows of A. They are zero
 at the pivot columns of A, and elsewhere the `pge_left_nullspace` of the other rows of B. `o` may be NULL. The
 caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit, or A B is not zero; otherwise as for
 `pge_echelonize`.
 */
pge_status pge_homology(const struct pge_matrix *a,
                        const struct pge_matrix *b,
                        const struct pge_options *o,
                        struct pge_matrix **out);

/*
 Computes the product A B. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_mul(const struct pge_matrix *a,
                   const struct pge_matrix *b,
                   const struct pge_options *o,
                   struct pge_matrix **out);

/*
 Computes A B + C as a new matrix. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_mul`.
 */
pge_status pge_mul_add(const struct pge_matrix *a,
                       const struct pge_matrix *b,
                       const struct pge_matrix *c,
                       const struct pge_options *o,
                       struct pge_matrix **out);

/*
 Computes the transpose. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_transpose(const struct pge_matrix *a, const struct pge_options *o, struct pge_matrix **out);

/*
 Checks in quadratic time that `e` is the echelon form of `a`. A right result gives `PGE_OK`. A wrong
 one that does not depend on `seed` passes with probability at most 2^-64, over any field, as far as
 the generator behaves like chance. `o` may be NULL.

 Errors: `PGE_ERROR_WRONG_RESULT`; `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_verify(const struct pge_matrix *a,
                      const struct pge_echelon *e,
                      uint64_t seed,
                      const struct pge_options *o);

/*
 Makes a matrix drawn uniformly from those of the given rank. A seed gives the same matrix on every
 machine. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the rank exceeds a side or a side exceeds 2^40; otherwise as
 for `pge_echelonize`.
 */
pge_status pge_matrix_random_of_rank(const struct pge_field *field,
                                     uint64_t rows,
                                     uint64_t cols,
                                     uint64_t rank,
                                     uint64_t seed,
                                     const struct pge_options *o,
                                     struct pge_matrix **out);

/*
 Factorises a matrix of any shape and rank. `o` may be NULL. The caller frees the result with
 `pge_lu_free`.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_lu_new(const struct pge_matrix *a, const struct pge_options *o, struct pge_lu **out);

/*
 Frees a factorisation, or does nothing for NULL.
 */
void pge_lu_free(struct pge_lu *f);

/*
 Gives the rank r. No pointer may be NULL.
 */
pge_status pge_lu_rank(const struct pge_lu *f, uint64_t *out);

/*
 Gives the r pivots, which are the rank profile matrix: row k of U comes from row `rows[k]` of A, and has
 its pivot in column `cols[k]`. The arrays have room for `capacity` numbers each. Either may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and `capacity` is less than r.
 */
pge_status pge_lu_pivots(const struct pge_lu *f, uint64_t *rows, uint64_t *cols, uint64_t capacity);

/*
 Gives L, which is m x r. The caller frees it. No pointer may be NULL.
 */
pge_status pge_lu_lower(const struct pge_lu *f, struct pge_matrix **out);

/*
 Gives U, which is r x n. The caller frees it. No pointer may be NULL.
 */
pge_status pge_lu_upper(const struct pge_lu *f, struct pge_matrix **out);

/*
 Gives the permutations of PLUQ: all m rows and all n columns of A, those of the pivots first. With its
 rows in this order L is lower triangular, and with its columns in this order U is upper triangular with
 ones on its diagonal. `pge_select_rows` and `pge_select_cols` apply them. Either array may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and its capacity is too small.
 */
pge_status pge_lu_permutations(const struct pge_lu *f,
                               uint64_t *rows,
                               uint64_t row_capacity,
                               uint64_t *cols,
                               uint64_t col_capacity);

/*
 Computes what GAP's `SemiEchelonMatTransformation` calls `coeffs` and `relations`: the r x m matrix C
 with C A = U that is zero outside the pivot rows, and the (m - r) x m matrix N with N A = 0 that is the
 identity at the other rows. Either output may be NULL, as may `o`. The caller frees the results.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_lu_transformation(const struct pge_lu *f,
                                 const struct pge_options *o,
                                 struct pge_matrix **coefficients,
                                 struct pge_matrix **relations);

/*
 Makes a zero matrix. The caller frees it with `pge_matrix_free`. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is above 2^40; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_matrix_new(const struct pge_field *field,
                          uint64_t rows,
                          uint64_t cols,
                          struct pge_matrix **out);

/*
 Frees a matrix, or does nothing for NULL.
 */
void pge_matrix_free(struct pge_matrix *a);

/*
 Gives the numbers of rows and columns. Either output may be NULL, but not `a`.
 */
pge_status pge_matrix_shape(const struct pge_matrix *a, uint64_t *rows, uint64_t *cols);

/*
 Replaces `count` rows of `a`, from row `first` on, with a copy of the caller's data. Row i starts
 `i * stride_bytes` bytes into `data`, which needs no alignment, and may be NULL if there are no
 entries. Bytes between rows are not read, and spare digits in a row's last byte are ignored.

 Errors, after which `a` is unchanged: `PGE_ERROR_BAD_ENTRY`, with the position, for a number of q or
 more; `PGE_ERROR_INVALID_ARGUMENT` for an unknown layout, rows outside the matrix, or a stride
 shorter than a row; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_matrix_set_rows(struct pge_matrix *a,
                               uint64_t first,
                               uint64_t count,
                               uint32_t layout,
                               const void *data,
                               size_t stride_bytes);

/*
 `pge_matrix_set_rows` with options, which may be NULL. Both convert megabytes of rows on several threads.

 Errors: as there, and `PGE_ERROR_CANCELLED`, after which `a` is unchanged unless the callback was given 1.
 */
pge_status pge_matrix_set_rows_with(struct pge_matrix *a,
                                    uint64_t first,
                                    uint64_t count,
                                    uint32_t layout,
                                    const void *data,
                                    size_t stride_bytes,
                                    const struct pge_options *o);

/*
 Copies `count` rows of `a`, from row `first` on, into the caller's buffer, laid out as for
 `pge_matrix_set_rows`. Bytes between rows are not touched. `data` may be NULL if there are no
 entries.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` as there, and if the layout cannot hold every element of the
 field. `PGE_LAYOUT_I64` gives residues from 0, and holds only prime fields below 2^63.
 */
pge_status pge_matrix_get_rows(const struct pge_matrix *a,
                               uint64_t first,
                               uint64_t count,
                               uint32_t layout,
                               void *data,
                               size_t stride_bytes);

/*
 `pge_matrix_get_rows` with options, which may be NULL. Both convert megabytes of rows on several threads.

 Errors: as there, and `PGE_ERROR_CANCELLED`.
 */
pge_status pge_matrix_get_rows_with(const struct pge_matrix *a,
                                    uint64_t first,
                                    uint64_t count,
                                    uint32_t layout,
                                    void *data,
                                    size_t stride_bytes,
                                    const struct pge_options *o);

/*
 Tells whether two matrices have the same field, shape and entries. No pointer may be NULL.
 */
pge_status pge_matrix_equal(const struct pge_matrix *a, const struct pge_matrix *b, bool *out);

/*
 Makes an identity matrix. The caller frees it. No pointer may be NULL.

 Errors: as for `pge_matrix_new`.
 */
pge_status pge_matrix_identity(const struct pge_field *field, uint64_t size, struct pge_matrix **out);

/*
 Makes a matrix of independent, uniformly random entries. A seed gives the same matrix on every
 machine. It is not for cryptographic use. The caller frees the result. No pointer may be NULL.

 Errors: as for `pge_matrix_new`.
 */
pge_status pge_matrix_random(const struct pge_field *field,
                             uint64_t rows,
                             uint64_t cols,
                             uint64_t seed,
                             struct pge_matrix **out);

/*
 `pge_matrix_random` with options for threads, progress and cancelling, which may be NULL.

 Errors: as there, and `PGE_ERROR_CANCELLED`.
 */
pge_status pge_matrix_random_with(const struct pge_field *field,
                                  uint64_t rows,
                                  uint64_t cols,
                                  uint64_t seed,
                                  const struct pge_options *o,
                                  struct pge_matrix **out);

/*
 Makes a copy, which the caller frees. The two share their storage until one is changed, so this
 costs nothing, and that change can fail for lack of memory. No pointer may be NULL.
 */
pge_status pge_matrix_copy(const struct pge_matrix *a, struct pge_matrix **out);

/*
 Copies the `rows` x `cols` entries from position (`row`, `col`) on. The caller frees the result. No
 pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if they do not lie within `a`; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_matrix_submatrix(const struct pge_matrix *a,
                                uint64_t row,
                                uint64_t col,
                                uint64_t rows,
                                uint64_t cols,
                                struct pge_matrix **out);

/*
 Gives a new handle for the field of `a`, which the caller frees. No pointer may be NULL.
 */
pge_status pge_matrix_field(const struct pge_matrix *a, struct pge_field **out);

/*
 Gives the element number at a position. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the position lies outside `a`.
 */
pge_status pge_matrix_get_entry(const struct pge_matrix *a, uint64_t row, uint64_t col, uint64_t *out);

/*
 Sets the element number at a position. `a` must not be NULL.

 Errors, after which `a` is unchanged: `PGE_ERROR_BAD_ENTRY`; `PGE_ERROR_INVALID_ARGUMENT` if the
 position lies outside `a`; `PGE_ERROR_OUT_OF_MEMORY` (see `pge_matrix_copy`).
 */
pge_status pge_matrix_set_entry(struct pge_matrix *a, uint64_t row, uint64_t col, uint64_t number);

/*
 Gives the basis of some submodule other than zero and the whole, or NULL if the module is irreducible. Both answers
 are proved. Which submodule it is depends on the seed alone. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the dimension is 0; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_proper_submodule(const struct pge_module *m,
                                       uint64_t seed,
                                       const struct pge_options *o,
                                       struct pge_matrix **out);

/*
 Gives the basis of the socle, which is the sum of the irreducible submodules, in reduced echelon form. `o` may be
 NULL. The caller frees the result.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_socle(const struct pge_module *m,
                            const struct pge_options *o,
                            struct pge_matrix **out);

/*
 The same for the radical, which is the intersection of the maximal submodules.
 */
pge_status pge_module_radical(const struct pge_module *m,
                              const struct pge_options *o,
                              struct pge_matrix **out);

/*
 Computes the degree of the splitting field of an irreducible module, which is the dimension of its endomorphisms.
 It is 1 for an absolutely irreducible one. `o` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if it is not irreducible; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_splitting_degree(const struct pge_module *m,
                                       const struct pge_options *o,
                                       uint64_t *out);

/*
 Answers both of those questions by one test: it gives a submodule and 0, or else NULL and the degree. Only `o` may be
 NULL.

 Errors: as for `pge_module_proper_submodule`.
 */
pge_status pge_module_irreducibility(const struct pge_module *m,
                                     uint64_t seed,
                                     const struct pge_options *o,
                                     struct pge_matrix **submodule,
                                     uint64_t *degree);

/*
 Gives an invertible T with G T = T H for each generator G of `m` and H of `n`, or NULL if there is none. Both answers
 are proved. `o` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_isomorphism(const struct pge_module *m,
                                  const struct pge_module *n,
                                  const struct pge_options *o,
                                  struct pge_matrix **out);

/*
 Finds the composition factors, and on request a basis that is adapted to a composition series. Their bases and the
 series depend on the seed, but not on the options or the processor. The command takes 1 by default. With
 `pge_options_set_work_dir`, the same call resumes after a failure. `o` may be NULL. The caller frees the result with
 `pge_composition_free`.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`; with a directory, `PGE_ERROR_RUN_DIRECTORY` and
 `PGE_ERROR_IO`.
 */
pge_status pge_module_chop(const struct pge_module *m,
                           uint64_t seed,
                           bool with_basis,
                           const struct pge_options *o,
                           struct pge_composition **out);

/*
 Finds a composition series that refines the socle series, with its basis. The first layer is the socle, the next is
 the socle of the quotient by that, and so on. The factors are those of `pge_module_chop` with this seed. `o` may be
 NULL. The caller frees the result with `pge_composition_free`.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_socle_series(const struct pge_module *m,
                                   uint64_t seed,
                                   const struct pge_options *o,
                                   struct pge_composition **out);

/*
 The same for the radical series. The last layer is the head, and the one before it is the head of the radical.
 */
pge_status pge_module_radical_series(const struct pge_module *m,
                                     uint64_t seed,
                                     const struct pge_options *o,
                                     struct pge_composition **out);

/*
 The same for a direct sum of indecomposable summands. They take the place of the factors, and the series has each
 copy of each in turn, all in one layer. Each is proved to be indecomposable, and isomorphic to no other.
 */
pge_status pge_module_decompose(const struct pge_module *m,
                                uint64_t seed,
                                const struct pge_options *o,
                                struct pge_composition **out);

/*
 Frees a composition, or does nothing for NULL.
 */
void pge_composition_free(struct pge_composition *c);

/*
 Gives the number of factors up to isomorphism, and the length of a composition series. Either output may be NULL.
 */
pge_status pge_composition_count(const struct pge_composition *c,
                                 uint64_t *factors,
                                 uint64_t *length);

/*
 Gives one of the factors, which rise by dimension: its multiplicity, the degree of its splitting field, and the
 module, which the caller frees. Any output may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such factor.
 */
pge_status pge_composition_factor(const struct pge_composition *c,
                                  uint64_t index,
                                  uint64_t *multiplicity,
                                  uint64_t *degree,
                                  struct pge_module **factor);

/*
 Writes the name of a factor, such as "22a", with a terminating zero. A `capacity` of 32 bytes is always enough.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such factor, or `capacity` is too small.
 */
pge_status pge_composition_name(const struct pge_composition *c,
                                uint64_t index,
                                char *out,
                                uint64_t capacity);

/*
 Writes a composition series from the bottom up, as indices of factors, into an array of `capacity` numbers.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than its length.
 */
pge_status pge_composition_series(const struct pge_composition *c, uint64_t *out, uint64_t capacity);

/*
 Writes the number of factors in each layer of that series, from the bottom up, and gives the number of layers. A
 layer is the direct sum of its factors. The length of the series is always enough as the `capacity`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_composition_layers(const struct pge_composition *c,
                                  uint64_t *lengths,
                                  uint64_t capacity,
                                  uint64_t *out);

/*
 Gives rows that are a basis for each term of that series in turn, which the caller frees. In that basis the
 generators are block lower triangular, with those of the factors on the diagonal. No pointer may be NULL.

 Errors: `PGE_ERROR_NOT_COMPUTED` if it was not asked for.
 */
pge_status pge_composition_basis(const struct pge_composition *c, struct pge_matrix **out);

/*
 Makes the module of `count` square matrices. The caller frees it with `pge_module_free`. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there are none, or their sizes or fields differ; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_module_new(const struct pge_matrix *const *generators,
                          uint64_t count,
                          struct pge_module **out);

/*
 The same for sparse matrices. Those that are no permutations are made dense. `o` may be NULL.

 Errors: as for `pge_module_new`, and `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_from_sparse(const struct pge_sparse *const *generators,
                                  uint64_t count,
                                  const struct pge_options *o,
                                  struct pge_module **out);

/*
 Makes the module of `count` permutations of `degree` points. `images` has those of 0, 1 and so on under the first,
 then under the second, and so on.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there are none, or one is no permutation; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_module_from_permutations(const struct pge_field *field,
                                        const uint64_t *images,
                                        uint64_t degree,
                                        uint64_t count,
                                        struct pge_module **out);

/*
 Frees a module, or does nothing for NULL.
 */
void pge_module_free(struct pge_module *m);

/*
 Gives the dimension, and the number of generators. Either output may be NULL.
 */
pge_status pge_module_shape(const struct pge_module *m, uint64_t *dimension, uint64_t *count);

/*
 Gives a generator as a matrix, which the caller frees. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such generator; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_module_generator(const struct pge_module *m, uint64_t index, struct pge_matrix **out);

/*
 Tells whether a generator is held as a permutation. If so, it writes the images of the points into an array of
 `capacity` numbers.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such generator, or `capacity` is less than the dimension.
 */
pge_status pge_module_permutation(const struct pge_module *m,
                                  uint64_t index,
                                  uint64_t *images,
                                  uint64_t capacity,
                                  bool *out);

/*
 Makes the dual module of a group: the transposed inverses. Here and below, `o` may be NULL, and the caller frees
 the results.

 Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_dual(const struct pge_module *m,
                           const struct pge_options *o,
                           struct pge_module **out);

/*
 Makes the tensor product, whose generators are the Kronecker products.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ, or it is too large;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_tensor(const struct pge_module *m,
                             const struct pge_module *n,
                             const struct pge_options *o,
                             struct pge_module **out);

/*
 Makes a symmetric power. Its basis is the monomials in lexicographic order: e1 e1, e1 e2, ..., e2 e2 and so on.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if it is too large; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_symmetric_power(const struct pge_module *m,
                                      uint64_t power,
                                      const struct pge_options *o,
                                      struct pge_module **out);

/*
 Makes an exterior power, whose entries are minors, like `pge_module_symmetric_power`.
 */
pge_status pge_module_exterior_power(const struct pge_module *m,
                                     uint64_t power,
                                     const struct pge_options *o,
                                     struct pge_module **out);

/*
 `pge_over` for each generator.
 */
pge_status pge_module_over(const struct pge_module *m,
                           const struct pge_field *field,
                           const struct pge_options *o,
                           struct pge_module **out);

/*
 Makes the module in the basis of the rows of B: each generator G becomes B G B^-1.

 Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_INVALID_ARGUMENT` if B has another field or shape than the generators;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_in_basis(const struct pge_module *m,
                               const struct pge_matrix *b,
                               const struct pge_options *o,
                               struct pge_module **out);

/*
 Finds the submodule that the rows of `seeds` generate. `basis` is in reduced echelon form, and `sub` is the action
 on it. `quotient` is the action on the unit vectors at the columns without a pivot. Any output may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the seeds have another field or length; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_module_split(const struct pge_module *m,
                            const struct pge_matrix *seeds,
                            const struct pge_options *o,
                            struct pge_matrix **basis,
                            struct pge_module **sub,
                            struct pge_module **quotient);

/*
 Computes the standard basis of the submodule that the rows of `seeds` generate: first the independent seeds, and
 then for each vector in turn its image under each generator, if that is new.

 Unless it is NULL, `script` has room for `capacity` numbers, and gets two for each vector: the earlier vector and
 the generator that give it, or else its row among the seeds and `PGE_SEED`. Twice the dimension is always enough.

 Errors: as for `pge_module_split`, and `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_module_standard_basis(const struct pge_module *m,
                                     const struct pge_matrix *seeds,
                                     const struct pge_options *o,
                                     uint64_t *script,
                                     uint64_t capacity,
                                     struct pge_matrix **out);

/*
 Computes the `count` vectors that such a script makes of some seeds.

 Errors: as for `pge_module_split`, and `PGE_ERROR_INVALID_ARGUMENT` if the script names a seed or a generator that
 is not there, or a vector that is not earlier.
 */
pge_status pge_module_replay(const struct pge_module *m,
                             const uint64_t *script,
                             uint64_t count,
                             const struct pge_matrix *seeds,
                             const struct pge_options *o,
                             struct pge_matrix **out);

/*
 Makes the default options: all the cores that this process may use, an automatic block size,
 and the transformation computed. The caller frees the result with `pge_options_free`.
 */
pge_status pge_options_new(struct pge_options **out);

/*
 Frees options, or does nothing for NULL.
 */
void pge_options_free(struct pge_options *o);

/*
 Sets the number of threads, the caller's included, up to 1024. With 0 it is the variable
 `PGE_THREADS`, or else the number of cores that this process may use. Small inputs use only
 the caller's thread. `o` must not be NULL.
 */
pge_status pge_options_set_threads(struct pge_options *o, uint32_t threads);

/*
 Sets the side of the blocks of an elimination; 0 chooses it automatically. It is honoured even
 when tiny, but an elimination whose plan would have more than 2^23 jobs is refused. `o` must
 not be NULL.
 */
pge_status pge_options_set_block_size(struct pge_options *o, uint64_t size);

/*
 Sets whether `pge_echelonize` computes the multiplier and the cleaner. `o` must not be NULL.
 */
pge_status pge_options_set_trafo(struct pge_options *o, bool wanted);

/*
 Sets whether eliminations start with a sparse phase, for a `pge_matrix` as for a `pge_sparse`. The default is
 `PGE_METHOD_AUTO`. `o` must not be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` unless `method` is one of the `PGE_METHOD_` constants.
 */
pge_status pge_options_set_method(struct pge_options *o, uint32_t method);

/*
 Sets a new or empty directory in which the rank, rank profiles, determinant, `rref`, null spaces, solutions and
 homology of a `pge_sparse` eliminate their dense remainders, within `memory` bytes, or with a small cache for 0.
 Other calls do not use it. A call that fails leaves its files there, and the same call then resumes. One that
 succeeds, or finds that there is no solution, deletes them. The path is copied, and NULL means to work in memory.
 `o` must not be NULL.
 */
pge_status pge_options_set_work_dir(struct pge_options *o,
                                    const char *path,
                                    uint64_t memory);

/*
 Sets a function to call with a fraction that rises from 0 to 1: at the start, about every
 20 ms, and at the end. A NULL `callback` removes it. `user` is passed on, and stays the caller's.

 The callback runs on the calling thread only. It may call pge. It runs in the default
 floating-point rounding mode, and must leave that so. It must return, and not jump or throw. If it
 returns anything but 0, the call ends with `PGE_ERROR_CANCELLED`. `o` must not be NULL.
 */
pge_status pge_options_set_progress(struct pge_options *o,
                                    int (*callback)(double fraction, void *user),
                                    void *user);

/*
 Sets a file to which each successful call with these options writes a trace of its jobs, in Chrome's trace
 format, replacing the last. The path is copied, and NULL switches tracing off. If the file cannot be
 written, those calls give `PGE_ERROR_IO`. `o` must not be NULL.
 */
pge_status pge_options_set_trace(struct pge_options *o, const char *path);

/*
 Gives the number of threads that a large computation uses. `o` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `PGE_THREADS` is needed and is not a number.
 */
pge_status pge_threads_in_use(const struct pge_options *o, uint32_t *out);

/*
 Writes the name of the kernel for large products over `field` into the caller's buffer of
 `capacity` bytes, cut short if need be and always terminated. 64 bytes suffice. Names are for
 people to read, and may change.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a pointer is NULL, `capacity` is 0, or `PGE_ISA` names no level.
 */
pge_status pge_kernel_in_use(const struct pge_field *field, char *out, size_t capacity);

/*
 Gives the highest level of instructions in use, as `PGE_ISA` names it: "portable", "avx2", "avx2-gfni",
 "avx512bw", "avx512", "neon" or "neon-dot". The text is constant. `out` must not be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `PGE_ISA` names no level.
 */
pge_status pge_isa_in_use(const char **out);

/*
 Makes the polynomial with `count` coefficients, from the constant on. The caller frees it with
 `pge_polynomial_free`. `coefficients` may be NULL if there are none.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a coefficient is no element; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_polynomial_new(const struct pge_field *field,
                              const uint64_t *coefficients,
                              uint64_t count,
                              struct pge_polynomial **out);

/*
 Frees a polynomial, or does nothing for NULL.
 */
void pge_polynomial_free(struct pge_polynomial *f);

/*
 Gives the number of coefficients: the degree plus one, or 0 for the zero polynomial. No pointer may be NULL.
 */
pge_status pge_polynomial_length(const struct pge_polynomial *f, uint64_t *out);

/*
 Writes the coefficients, from the constant on, into an array of `capacity` words.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_polynomial_coefficients(const struct pge_polynomial *f, uint64_t *out, uint64_t capacity);

/*
 Computes f + g. Here and below, `o` may be NULL, and the caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields differ; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_polynomial_add(const struct pge_polynomial *f,
                              const struct pge_polynomial *g,
                              const struct pge_options *o,
                              struct pge_polynomial **out);

/*
 Computes f - g, like `pge_polynomial_add`.
 */
pge_status pge_polynomial_sub(const struct pge_polynomial *f,
                              const struct pge_polynomial *g,
                              const struct pge_options *o,
                              struct pge_polynomial **out);

/*
 Computes f g, like `pge_polynomial_add`.
 */
pge_status pge_polynomial_mul(const struct pge_polynomial *f,
                              const struct pge_polynomial *g,
                              const struct pge_options *o,
                              struct pge_polynomial **out);

/*
 Computes the greatest common divisor, like `pge_polynomial_add`. It is monic unless both are zero.
 */
pge_status pge_polynomial_gcd(const struct pge_polynomial *f,
                              const struct pge_polynomial *g,
                              const struct pge_options *o,
                              struct pge_polynomial **out);

/*
 Divides f by g. Either output may be NULL.

 Errors: as for `pge_polynomial_add`, and `PGE_ERROR_INVALID_ARGUMENT` if g is zero.
 */
pge_status pge_polynomial_divide(const struct pge_polynomial *f,
                                 const struct pge_polynomial *g,
                                 const struct pge_options *o,
                                 struct pge_polynomial **quotient,
                                 struct pge_polynomial **remainder);

/*
 Computes a power of f modulo g. The exponent has `words` words, the least significant first.

 Errors: as for `pge_polynomial_divide`.
 */
pge_status pge_polynomial_power_mod(const struct pge_polynomial *f,
                                    const uint64_t *exponent,
                                    uint64_t words,
                                    const struct pge_polynomial *g,
                                    const struct pge_options *o,
                                    struct pge_polynomial **out);

/*
 Finds the monic irreducible factors of at most `max_degree`, which is `UINT64_MAX` for all. They rise by degree,
 and then by their coefficients from the leading one down. The caller frees the list with `pge_factors_free`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if f is zero; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_polynomial_factor(const struct pge_polynomial *f,
                                 uint64_t max_degree,
                                 const struct pge_options *o,
                                 struct pge_factors **out);

/*
 Frees a list, or does nothing for NULL.
 */
void pge_factors_free(struct pge_factors *list);

/*
 Gives the length of a list. No pointer may be NULL.
 */
pge_status pge_factors_count(const struct pge_factors *list, uint64_t *out);

/*
 Gives a copy of one polynomial of a list, which the caller frees. `multiplicity` may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the list is too short.
 */
pge_status pge_factors_get(const struct pge_factors *list,
                           uint64_t index,
                           uint64_t *multiplicity,
                           struct pge_polynomial **out);

/*
 `pge_charpoly` as a polynomial, for any field.
 */
pge_status pge_polynomial_characteristic(const struct pge_matrix *a,
                                         const struct pge_options *o,
                                         struct pge_polynomial **out);

/*
 `pge_minpoly` as a polynomial, for any field.
 */
pge_status pge_polynomial_minimal(const struct pge_matrix *a,
                                  const struct pge_options *o,
                                  struct pge_polynomial **out);

/*
 Computes the invariant factors of a square matrix, each with the multiplicity 1. Each divides the next, and the
 last is the minimal polynomial.

 Errors: as for `pge_charpoly`.
 */
pge_status pge_invariant_factors(const struct pge_matrix *a,
                                 const struct pge_options *o,
                                 struct pge_factors **out);

/*
 Computes the order of a square matrix, and writes it as `words` words, the least significant first. The order of
 an n x n matrix over GF(q) is at most q^n.

 Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_OUT_OF_REACH`, as is likely for a large random matrix;
 `PGE_ERROR_INVALID_ARGUMENT` if A is not square or the words are too few; `PGE_ERROR_OUT_OF_MEMORY`;
 `PGE_ERROR_CANCELLED`.
 */
pge_status pge_order(const struct pge_matrix *a,
                     const struct pge_options *o,
                     uint64_t *out,
                     uint64_t words);

/*
 `pge_power` for an exponent of `words` words, the least significant first, which is negative or not. A long one is
 reduced by the minimal polynomial.
 */
pge_status pge_power_wide(const struct pge_matrix *a,
                          const uint64_t *exponent,
                          uint64_t words,
                          bool is_negative,
                          const struct pge_options *o,
                          struct pge_matrix **out);

/*
 Gives A over an extension field, or over a subfield that holds all its entries. With Conway's polynomials, elements
 correspond as in GAP. Otherwise x of the smaller field is the root of its polynomial with the least number.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if neither field holds the other, or an entry is outside the subfield;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_over(const struct pge_matrix *a,
                    const struct pge_field *field,
                    const struct pge_options *o,
                    struct pge_matrix **out);

/*
 Chops the matrix file `input` into a new or empty `directory`, to compute `outputs`, which is any union of
 `PGE_OUTPUT_` bits. If the directory holds a run for the same input, that run is resumed instead. The rank and
 the pivots are always computed. `read_options` and `o` may be NULL.

 The block size is the one in `o`, or else suits its number of threads and `memory`, the bytes that they may
 use together, or 0 for no limit. The directory is locked until the caller frees the result with `pge_run_free`.

 Errors: `PGE_ERROR_RUN_DIRECTORY` if the directory holds other files or another run, is in use, or has lost a
 file; `PGE_ERROR_IO`, also if the disk is too small; `PGE_ERROR_OUT_OF_MEMORY` if `memory` is too small;
 `PGE_ERROR_CANCELLED`; and those of `pge_matrix_load`.
 */
pge_status pge_run_prepare(const char *directory,
                           const char *input,
                           const struct pge_read_options *read_options,
                           uint32_t outputs,
                           uint64_t memory,
                           const struct pge_options *o,
                           struct pge_run **out);

/*
 Opens a prepared run, to run its tasks. It takes no lock. The caller frees the result with `pge_run_free`.

 Errors: `PGE_ERROR_RUN_DIRECTORY` if there is no prepared run, or a newer pge made it; `PGE_ERROR_IO`.
 */
pge_status pge_run_attach(const char *directory, struct pge_run **out);

/*
 Frees a handle and its lock, or does nothing for NULL. The directory stays as it is.
 */
void pge_run_free(struct pge_run *run);

/*
 Gives a random number that tells this run from any other, and its number of tasks. These are numbered from 0,
 in an order that works. Either output may be NULL, but not `run`.
 */
pge_status pge_run_describe(const struct pge_run *run, uint64_t *id, uint64_t *tasks);

/*
 Gives the numbers of rows and columns in the largest block of a run. Either output may be NULL, but not `run`.
 */
pge_status pge_run_block_shape(const struct pge_run *run,
                               uint64_t *rows,
                               uint64_t *cols);

/*
 Gives a new handle for the field of a run, which the caller frees. No pointer may be NULL.
 */
pge_status pge_run_field(const struct pge_run *run, struct pge_field **out);

/*
 Runs all the tasks that are left, in this process and within `memory` bytes, or with a small cache for 0.
 It can be called again after any error but a lost file, which only `pge_run_prepare` mends.
 `o` may be NULL.

 Errors: `PGE_ERROR_IO`, also for a full disk; `PGE_ERROR_RUN_DIRECTORY` if a file is damaged or missing;
 `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`; `PGE_ERROR_INVALID_ARGUMENT` if the handle is only attached.
 */
pge_status pge_run_execute(struct pge_run *run,
                           uint64_t memory,
                           const struct pge_options *o);

/*
 Gives the echelon form of a finished run, which the caller frees. Its matrices stay on disk, and can be read
 until the run is cleared. Those that the run's outputs do not need give `PGE_ERROR_NOT_COMPUTED`.

 Errors: `PGE_ERROR_RUN_DIRECTORY` if tasks are left, or a file is damaged; `PGE_ERROR_IO`.
 */
pge_status pge_run_assemble(const struct pge_run *run, struct pge_echelon **out);

/*
 Streams one `PGE_OUTPUT_` of a finished run into a file, which appears whole or not at all, and is durable.
 `format` is as for `pge_matrix_save`. With NULL it follows the ending of `path`, and then the input's format, or
 Meataxe64's if the handle is only attached, as far as that holds the field.
 `o` serves for threads, progress and cancelling, and may be NULL.

 Errors: those of `pge_run_assemble` and `pge_matrix_save_with`; `PGE_ERROR_NOT_COMPUTED` if the run was not
 prepared for this output; `PGE_ERROR_SINGULAR`.
 */
pge_status pge_run_save(const struct pge_run *run,
                        uint32_t output,
                        const char *path,
                        const char *format,
                        const struct pge_options *o);

/*
 Deletes the run's files, and the directory too if the run made it. The handle must still be freed.

 Errors: `PGE_ERROR_IO`; `PGE_ERROR_INVALID_ARGUMENT` if the handle is only attached.
 */
pge_status pge_run_clear(struct pge_run *run);

/*
 Makes a `rows` x `cols` matrix from `count` entries, whose rows, columns and element numbers are in three
 arrays. They may come in any order, and those at one position are added. The arrays stay the caller's, and may
 be NULL if `count` is 0. The caller frees the result with `pge_sparse_free`.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more, or a position lies outside the matrix;
 `PGE_ERROR_BAD_ENTRY`; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_sparse_new(const struct pge_field *field,
                          uint64_t rows,
                          uint64_t cols,
                          const uint64_t *entry_rows,
                          const uint64_t *entry_cols,
                          const uint64_t *numbers,
                          uint64_t count,
                          struct pge_sparse **out);

/*
 Gives the most entries with which a `rows` x `cols` matrix takes less memory sparse than dense, while it is
 worked on. That is 0 if it is too large to be sparse. No pointer may be NULL.
 */
pge_status pge_sparse_most_entries(const struct pge_field *field,
                                   uint64_t rows,
                                   uint64_t cols,
                                   uint64_t *out);

/*
 Frees a sparse matrix, or does nothing for NULL.
 */
void pge_sparse_free(struct pge_sparse *a);

/*
 Gives the numbers of rows, of columns, and of entries that are not zero. Any output may be NULL, but not `a`.
 */
pge_status pge_sparse_shape(const struct pge_sparse *a, uint64_t *rows, uint64_t *cols, uint64_t *count);

/*
 Gives a new handle for the field of a sparse matrix, which the caller frees. No pointer may be NULL.
 */
pge_status pge_sparse_field(const struct pge_sparse *a, struct pge_field **out);

/*
 Gives the element number at a position. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if the position lies outside `a`.
 */
pge_status pge_sparse_get_entry(const struct pge_sparse *a, uint64_t row, uint64_t col, uint64_t *out);

/*
 Writes the entries that are not zero, row by row and from left to right, into three arrays of `capacity`
 numbers each. `pge_sparse_shape` tells how many there are. An array that is not wanted may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_sparse_get_entries(const struct pge_sparse *a,
                                  uint64_t *rows,
                                  uint64_t *cols,
                                  uint64_t *numbers,
                                  uint64_t capacity);

/*
 Tells whether two sparse matrices have the same field, shape and entries. No pointer may be NULL.
 */
pge_status pge_sparse_equal(const struct pge_sparse *a, const struct pge_sparse *b, bool *out);

/*
 Makes a sparse copy of a dense matrix, which the caller frees. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more; `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_sparse_from_matrix(const struct pge_matrix *a, struct pge_sparse **out);

/*
 Makes a dense copy of a sparse matrix, which the caller frees. No pointer may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_sparse_to_matrix(const struct pge_sparse *a, struct pge_matrix **out);

/*
 What `pge_matrix_load_with` reads, as a sparse matrix. A file that lists few entries is never held dense.

 Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more.
 */
pge_status pge_sparse_load(const char *path,
                           const struct pge_read_options *read_options,
                           const struct pge_options *o,
                           struct pge_sparse **out);

/*
 `pge_matrix_save_with` for a sparse matrix. Give it a format that lists entries, such as "matrix-market".

 Errors: as there.
 */
pge_status pge_sparse_save(const struct pge_sparse *a,
                           const char *path,
                           const char *format,
                           const struct pge_options *o);

/*
 Computes the transpose, which the caller frees. No pointer may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_sparse_transpose(const struct pge_sparse *a, struct pge_sparse **out);

/*
 Computes the product X A for a dense X. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_mul`.
 */
pge_status pge_sparse_mul_left(const struct pge_sparse *a,
                               const struct pge_matrix *x,
                               const struct pge_options *o,
                               struct pge_matrix **out);

/*
 Computes the product A X for a dense X. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_mul`.
 */
pge_status pge_sparse_mul_right(const struct pge_sparse *a,
                                const struct pge_matrix *x,
                                const struct pge_options *o,
                                struct pge_matrix **out);

/*
 Computes the product A B of two sparse matrices. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_mul`.
 */
pge_status pge_sparse_mul(const struct pge_sparse *a,
                          const struct pge_sparse *b,
                          const struct pge_options *o,
                          struct pge_sparse **out);

/*
 The same as a dense matrix, which is smaller where the product fills in.
 */
pge_status pge_sparse_mul_to_matrix(const struct pge_sparse *a,
                                    const struct pge_sparse *b,
                                    const struct pge_options *o,
                                    struct pge_matrix **out);

/*
 Computes the rank. `o` may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`, with the size of a dense remainder that cannot fit; `PGE_ERROR_CANCELLED`;
 with `pge_options_set_work_dir`, those of `pge_run_prepare` and `pge_run_execute`.
 */
pge_status pge_sparse_rank(const struct pge_sparse *a, const struct pge_options *o, uint64_t *out);

/*
 `pge_rank_profiles` for a sparse matrix. Here each profile is a task of its own, often a longer one than the
 rank, so pass NULL for one that you do not need.

 Errors: as there, and as for `pge_sparse_rank`.
 */
pge_status pge_sparse_rank_profiles(const struct pge_sparse *a,
                                    const struct pge_options *o,
                                    uint64_t capacity,
                                    uint64_t *rows,
                                    uint64_t *cols,
                                    uint64_t *rank);

/*
 `pge_determinant` for a sparse matrix. `o` may be NULL.

 Errors: as there.
 */
pge_status pge_sparse_determinant(const struct pge_sparse *a, const struct pge_options *o, uint64_t *out);

/*
 Computes what `pge_get_rref` gives, as a sparse matrix. Columns without a pivot that fill in are dense on the
 way. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_sparse_rank`.
 */
pge_status pge_sparse_rref(const struct pge_sparse *a, const struct pge_options *o, struct pge_sparse **out);

/*
 `pge_echelonize` for a sparse matrix. With the transformation, which is the default, that is a dense
 elimination. `o` may be NULL. The caller frees the result.

 Errors: as there.
 */
pge_status pge_sparse_echelonize(const struct pge_sparse *a,
                                 const struct pge_options *o,
                                 struct pge_echelon **out);

/*
 Builds what `pge_get_rref` gives, as a sparse matrix. The caller frees it. No pointer may be NULL.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`.
 */
pge_status pge_get_sparse_rref(const struct pge_echelon *e, struct pge_sparse **out);

/*
 Computes what `pge_left_nullspace` gives, which is dense. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_sparse_rank`.
 */
pge_status pge_sparse_left_nullspace(const struct pge_sparse *a,
                                     const struct pge_options *o,
                                     struct pge_matrix **out);

/*
 Computes what `pge_right_nullspace` gives, which is dense. `o` may be NULL. The caller frees the result.

 Errors: as for `pge_sparse_rank`.
 */
pge_status pge_sparse_right_nullspace(const struct pge_sparse *a,
                                      const struct pge_options *o,
                                      struct pge_matrix **out);

/*
 Computes rows that are some basis of the vectors x with x A = 0, chosen to have few entries. It depends on
 neither the options nor the processor, but another version of pge may give another. `o` may be NULL. The caller
 frees the result.

 Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_sparse_left_null_basis(const struct pge_sparse *a,
                                      const struct pge_options *o,
                                      struct pge_sparse **out);

/*
 The same for A x = 0, as columns.
 */
pge_status pge_sparse_right_null_basis(const struct pge_sparse *a,
                                       const struct pge_options *o,
                                       struct pge_sparse **out);

/*
 `pge_solve_left` for a sparse A. `o` may be NULL. The caller frees the result.

 Errors: as there.
 */
pge_status pge_sparse_solve_left(const struct pge_sparse *a,
                                 const struct pge_matrix *b,
                                 const struct pge_options *o,
                                 struct pge_matrix **out);

/*
 `pge_solve_right` for a sparse A. `o` may be NULL. The caller frees the result.

 Errors: as there.
 */
pge_status pge_sparse_solve_right(const struct pge_sparse *a,
                                  const struct pge_matrix *b,
                                  const struct pge_options *o,
                                  struct pge_matrix **out);

/*
 `pge_homology` for sparse matrices. `o` may be NULL. The caller frees the result.

 Errors: as there.
 */
pge_status pge_sparse_homology(const struct pge_sparse *a,
                               const struct pge_sparse *b,
                               const struct pge_options *o,
                               struct pge_matrix **out);

/*
 This thread's last failure, in words, with the offending value. It is never NULL, and is
 empty before the first failure. The library owns the text, and overwrites it at this thread's
 next failure.
 */
const char *pge_last_error(void);

/*
 What the user should be told about the file that this thread read last, with `pge_matrix_load`,
 `pge_matrix_load_with` or `pge_run_prepare`: a title that was left out, say, or a field that was taken
 from a comment. Each warning is a line that ends in a newline. The text is never NULL, and is empty if there
 are none. The library owns it, and overwrites it when this thread next opens a file.
 */
const char *pge_last_warnings(void);

/*
 A few words for a status, known or not. The text is constant, and never NULL.
 */
const char *pge_status_text(pge_status status);

/*
 Describes a task: its name in the paper, such as "UpdateRow(2,0,3)"; its priority, where lower is more urgent;
 and the `count` tasks that must finish first, which all have lower numbers. `name` has room for
 `PGE_MAX_TASK_NAME` bytes, and `dependencies` for `PGE_MAX_DEPENDENCIES` numbers. Any output may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such task.
 */
pge_status pge_run_describe_task(const struct pge_run *run,
                                 uint64_t task,
                                 char *name,
                                 uint64_t *priority,
                                 uint64_t *dependencies,
                                 uint32_t *count);

/*
 Writes the `count` tasks that have not finished, rising, into the caller's array of `capacity` numbers.
 Room for all the tasks always suffices. `tasks` may be NULL, to learn only the count.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small; `PGE_ERROR_IO`.
 */
pge_status pge_run_pending(const struct pge_run *run, uint64_t *tasks, uint64_t capacity, uint64_t *count);

/*
 Runs one task and writes its results, unless it has finished already; `ran` tells which. It is safe to repeat,
 even in several processes at once. It holds up to about seven blocks in memory. `o` and `ran` may be NULL.

 Errors: `PGE_ERROR_RUN_DIRECTORY` if a task that it depends on has not finished, or a file is damaged;
 `PGE_ERROR_INVALID_ARGUMENT` if there is no such task; `PGE_ERROR_IO`; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
 */
pge_status pge_run_task(const struct pge_run *run,
                        uint64_t task,
                        const struct pge_options *o,
                        bool *ran);

/*
 Deletes those of a task's inputs and outputs that no unfinished task needs. Call it after each task has
 finished, from any process. It is safe to repeat, and to call at any other time.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such task; `PGE_ERROR_IO`.
 */
pge_status pge_run_release(const struct pge_run *run, uint64_t task);

/*
 `pge_run_task` for a scheduler that knows that the tasks before this one have finished. It then deletes the
 inputs that no other task reads. With `pge_run_sweep` for the others, that takes the place of `pge_run_release`.

 It never looks for a file that does not exist yet, which NFS would remember, and it waits up to `patience_ms`
 milliseconds for an input that it cannot see. `o` and `ran` may be NULL.

 Errors: as for `pge_run_task`.
 */
pge_status pge_run_perform(const struct pge_run *run,
                           uint64_t task,
                           uint64_t patience_ms,
                           const struct pge_options *o,
                           bool *ran);

/*
 Gives the number of sweeps, which are numbered from 0. Each deletes some blocks that several tasks read.
 No pointer may be NULL.
 */
pge_status pge_run_sweeps(const struct pge_run *run, uint64_t *count);

/*
 Writes the `count` tasks that must finish before a sweep, rising, into the caller's array of `capacity`
 numbers. `tasks` may be NULL, to learn only the count.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such sweep, or `capacity` is too small.
 */
pge_status pge_run_describe_sweep(const struct pge_run *run,
                                  uint64_t sweep,
                                  uint64_t *tasks,
                                  uint64_t capacity,
                                  uint64_t *count);

/*
 Deletes the blocks of a sweep. It trusts that the tasks before it have finished: otherwise the run has to
 recompute those blocks. It is safe to repeat.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such sweep; `PGE_ERROR_IO`.
 */
pge_status pge_run_sweep(const struct pge_run *run, uint64_t sweep);

/*
 The version of the library, such as "0.2.0". The text is constant, and never NULL.
 */
const char *pge_version(void);

/*
 The version of the library as major * 1000000 + minor * 1000 + patch.
 */
uint32_t pge_version_number(void);

/*
 `pge_matrix_get_entry` for any field. Here and below, each element number has the words that
 `pge_field_describe_wide` gives, and `capacity` counts words.

 Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_matrix_get_entry_wide(const struct pge_matrix *a,
                                     uint64_t row,
                                     uint64_t col,
                                     uint64_t *out,
                                     uint64_t capacity);

/*
 `pge_matrix_set_entry` for any field.
 */
pge_status pge_matrix_set_entry_wide(struct pge_matrix *a,
                                     uint64_t row,
                                     uint64_t col,
                                     const uint64_t *element);

/*
 `pge_matrix_set_entries` for any field.
 */
pge_status pge_matrix_set_entries_wide(struct pge_matrix *a,
                                       const uint64_t *rows,
                                       const uint64_t *cols,
                                       const uint64_t *elements,
                                       uint64_t count);

/*
 `pge_determinant` for any field.
 */
pge_status pge_determinant_wide(const struct pge_matrix *a,
                                const struct pge_options *o,
                                uint64_t *out,
                                uint64_t capacity);

/*
 `pge_batch_determinant` for any field.
 */
pge_status pge_batch_determinant_wide(const struct pge_matrix *a,
                                      uint64_t count,
                                      const struct pge_options *o,
                                      uint64_t *out,
                                      uint64_t capacity);

/*
 `pge_trace` for any field.
 */
pge_status pge_trace_wide(const struct pge_matrix *a, uint64_t *out, uint64_t capacity);

/*
 `pge_scale` for any field.
 */
pge_status pge_scale_wide(const struct pge_matrix *a,
                          const uint64_t *element,
                          const struct pge_options *o,
                          struct pge_matrix **out);

/*
 `pge_charpoly` for any field.
 */
pge_status pge_charpoly_wide(const struct pge_matrix *a,
                             const struct pge_options *o,
                             uint64_t *coefficients,
                             uint64_t capacity);

/*
 `pge_minpoly` for any field.
 */
pge_status pge_minpoly_wide(const struct pge_matrix *a,
                            const struct pge_options *o,
                            uint64_t *coefficients,
                            uint64_t capacity,
                            uint64_t *degree);

/*
 `pge_evaluate` for any field. `count` counts the coefficients.
 */
pge_status pge_evaluate_wide(const struct pge_matrix *a,
                             const uint64_t *coefficients,
                             uint64_t count,
                             const struct pge_options *o,
                             struct pge_matrix **out);

/*
 `pge_sparse_new` for any field.
 */
pge_status pge_sparse_new_wide(const struct pge_field *field,
                               uint64_t rows,
                               uint64_t cols,
                               const uint64_t *entry_rows,
                               const uint64_t *entry_cols,
                               const uint64_t *elements,
                               uint64_t count,
                               struct pge_sparse **out);

/*
 `pge_sparse_get_entry` for any field.
 */
pge_status pge_sparse_get_entry_wide(const struct pge_sparse *a,
                                     uint64_t row,
                                     uint64_t col,
                                     uint64_t *out,
                                     uint64_t capacity);

/*
 Writes the element numbers that `pge_sparse_get_entries` would, for any field. That call gives their positions.
 */
pge_status pge_sparse_get_elements_wide(const struct pge_sparse *a,
                                        uint64_t *out,
                                        uint64_t capacity);

/*
 `pge_sparse_determinant` for any field.
 */
pge_status pge_sparse_determinant_wide(const struct pge_sparse *a,
                                       const struct pge_options *o,
                                       uint64_t *out,
                                       uint64_t capacity);

/*
 `pge_field_new` for up to 2^2048 elements, and a characteristic below 2^1024. `order` has `words` words, the least
 significant first, as all numbers have in the functions whose names end in `_wide`. Those serve every field.

 A field of 2^64 elements or more is wide. Its polynomial is Conway's where GAP 4.12 tabulates that. Otherwise it is
 the irreducible one whose largest coefficient is least, and among those the one whose value at p is least.

 Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power within those limits.
 */
pge_status pge_field_new_wide(const uint64_t *order,
                              uint64_t words,
                              struct pge_field **out);

/*
 `pge_field_from_polynomial` for a field of any size. The characteristic `p`, and each of the `degree` + 1
 coefficients, has `words` words.

 Errors: as there, with the limits of `pge_field_new_wide`.
 */
pge_status pge_field_from_polynomial_wide(const uint64_t *p,
                                          uint64_t words,
                                          uint32_t degree,
                                          const uint64_t *coefficients,
                                          struct pge_field **out);

/*
 Makes a field of any size from what `--field` and `--polynomial` take, such as "2^255-19", or "2^128" and
 "x^128+x^7+x^2+x+1". `polynomial` may be NULL. The caller frees the result.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `order` is no number; otherwise as for `pge_field_new_wide` and
 `pge_field_from_polynomial_text`.
 */
pge_status pge_field_from_text(const char *order, const char *polynomial, struct pge_field **out);

/*
 Gives the words of an element number, those of the characteristic, and the degree, for any field. Any output may
 be NULL, but not `field`.
 */
pge_status pge_field_describe_wide(const struct pge_field *field,
                                   uint64_t *element_words,
                                   uint64_t *prime_words,
                                   uint32_t *degree);

/*
 Tells whether two fields have the same order and the same polynomial. No pointer may be NULL.
 */
pge_status pge_field_equal(const struct pge_field *a, const struct pge_field *b, bool *out);

/*
 Writes the characteristic into an array of `capacity` words, of which 16 always suffice. No pointer may be NULL.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_field_characteristic_wide(const struct pge_field *field,
                                         uint64_t *out,
                                         uint64_t capacity);

/*
 `pge_field_polynomial` for any field. Each coefficient has as many words as the characteristic, and `capacity`
 counts words. The polynomial of a wide prime field is x.

 Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
 */
pge_status pge_field_polynomial_wide(const struct pge_field *field,
                                     uint64_t *out,
                                     uint64_t capacity);

/*
 Copies options, so that a wrapper can change a setting without touching its caller's. If `o` is NULL,
 the copy has the defaults. The caller frees the result with `pge_options_free`.
 */
pge_status pge_options_copy(const struct pge_options *o, struct pge_options **out);

/*
 Sets what `pge_last_error` gives on this thread, so that a wrapper can report its own failures in the
 same place. The text is copied, and may be what `pge_last_error` gave. It must not be NULL.
 */
void pge_set_last_error(const char *message);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PGE_H */
