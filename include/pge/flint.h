/*
 * pge for FLINT's nmod_mat_t, fq_nmod_mat_t and fmpz_mod_mat_t, from FLINT 2.9 on. Licence: MIT OR Apache-2.0.
 *
 * The adapter is all in headers: link with -lpge -lflint -lgmp.
 *
 * - A function takes the arguments of FLINT's function of the same name. Then come options, which may be NULL,
 *   and a pointer for what FLINT's function returns, if it returns anything.
 * - It returns a pge_status. After a failure nothing has changed, and pge_last_error() gives the cause.
 * - Any matrix may be a window, and a destination may be or overlap an input.
 * - A modulus must be a prime below 2^1024, and a field may have up to 2^2048 elements. Others give
 *   PGE_ERROR_NOT_A_FIELD. A context may have any defining polynomial.
 * - Entries that are more than a word are converted on FLINT's threads: see flint_set_num_threads.
 */

#ifndef PGE_FLINT_H
#define PGE_FLINT_H

#include <pge/flint_fmpz_mod_mat.h>
#include <pge/flint_fq_nmod_mat.h>
#include <pge/flint_nmod_mat.h>

#endif /* PGE_FLINT_H */
