//! The vector operations of x86-64.

#![allow(unsafe_code)]

mod avx2;
mod avx512;

use super::{
    bytes::{read, write},
    targets::{Avx2, Avx512, AvxVnni, Clmul, Gfni256, Gfni512, Ifma512, Vbmi512, Vnni256, Vnni512},
};

/// See `Simd::opaque`.
#[inline(always)]
fn opaque(mut x: i64) -> i64 {
    // SAFETY: there is no instruction.
    unsafe { std::arch::asm!("/* {0} */", inout(reg) x, options(pure, nomem, nostack, preserves_flags)) };
    x
}

/// The byte shuffle that interleaves the two words of a 128-bit lane.
const INTERLEAVE_BYTES: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];
