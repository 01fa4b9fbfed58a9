// Numbers of several words, the least significant first, as the library and GAP both keep them.

#ifndef PGE_GAP_WORDS_H
#define PGE_GAP_WORDS_H

#include "kernel.h"

#include <string.h>

// The words of the longest element number.
enum { MAX_WORDS = 32 };

// Fails for all but an integer that is not negative and fits.
static inline bool read_integer(Obj integer, uint64_t *number, unsigned words)
{
    if (!integer || !IS_INT(integer) || IS_NEG_INT(integer) || (IS_LARGEINT(integer) && SIZE_INT(integer) > words))
        return false;
    memset(number, 0, words * sizeof *number);
    if (IS_INTOBJ(integer))
        number[0] = INT_INTOBJ(integer);
    else
        memcpy(number, CONST_ADDR_INT(integer), SIZE_INT(integer) * sizeof *number);
    return true;
}

static inline Obj make_integer(const uint64_t *number, unsigned words)
{
    before_allocation();
    return words == 1 ? ObjInt_UInt8(number[0]) : MakeObjInt((const UInt *)number, words);
}

static inline unsigned significant_words(const uint64_t *number, unsigned words)
{
    while (words > 1 && number[words - 1] == 0)
        words--;
    return words;
}

// One step of Horner's rule.
static inline void append_digit(uint64_t *number, unsigned words, uint64_t base, uint64_t digit)
{
    for (unsigned k = 0; k < words; k++) {
        __uint128_t sum = (__uint128_t)number[k] * base + digit;
        number[k] = sum;
        digit = sum >> 64;
    }
}

// The inverse, which returns the digit.
static inline uint64_t take_digit(uint64_t *number, unsigned words, uint64_t base)
{
    unsigned k = words - 1;
    uint64_t rest = number[k] % base;
    number[k] /= base;
    while (k-- > 0) {
        __uint128_t part = (__uint128_t)rest << 64 | number[k];
        number[k] = part / base;
        rest = (uint64_t)part - number[k] * base;
    }
    return rest;
}

#endif
