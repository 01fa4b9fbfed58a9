//! The inner loops: products, row arithmetic, bit shuffles and conversions.
//!
//! Kernels are written once, against the traits of `simd`, and compiled for each instruction
//! set. A [`Cpu`] says which sets may be used and is the only way in. Kernels work over the
//! integers modulo one number, allocate nothing large, and know no threads.

#[cfg(target_arch = "x86_64")]
mod affine;
mod baseline;
mod choose;
mod digits;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod dot;
mod isa;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod limbs;
#[cfg(target_arch = "x86_64")]
mod lookup;
mod portable;
mod residues;
mod rounding;
mod row_dot;
mod rows;
mod shuffle;
mod simd;
mod sliced;
mod tables;
mod tiled;
mod transpose;
mod view;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use isa::Isa;
pub(crate) use {
    digits::{Number, RUN, Run},
    isa::Cpu,
    residues::Basis,
    rounding::Reducer,
    rows::Multiple,
    shuffle::Columns,
    sliced::{SLICED_ROWS, SlicedStep},
    view::{View, ViewMut, lane, low_bits},
};

use crate::field::Modulus;

/// The shape of the pieces that a kernel wants.
pub(crate) struct Blocking {
    /// The most rows of A to pack at once.
    pub rows: usize,
    /// The most columns of B to multiply at once.
    pub cols: usize,
    /// Pieces waste nothing when their sides are multiples of these.
    pub tile_rows: usize,
    pub tile_cols: usize,
}

/// A block of A, packed. Only packing can make one, which is what table look-ups rely on.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a>(&'a [u64]);

/// A way to compute C = A B or C += A B on blocks that fit the caches.
///
/// The *depth* is the number of rows of B. A has at least as many columns, and more are ignored.
/// Buffers start on a cache line and may hold anything.
pub(crate) trait Kernel: Sync {
    fn name(&self) -> &'static str;

    /// The multiply-adds for each vector instruction of the inner loop.
    fn rate(&self) -> f64;

    /// The greatest depth of a block, which never exceeds the kernel's overflow bound.
    fn max_depth(&self, modulus: &Modulus) -> usize;

    fn blocking(&self, depth: usize) -> Blocking;

    /// The size of the buffer for `pack_left`.
    fn left_words(&self, rows: usize, depth: usize) -> usize;

    /// The size of the scratch space for `multiply`.
    fn scratch_words(&self, rows: usize, depth: usize, cols: usize) -> usize;

    fn pack_left<'a>(&self, modulus: &Modulus, a: View, depth: usize, buffer: &'a mut [u64]) -> Packed<'a>;

    /// `left` is this kernel's packing of as many rows as C has, to the depth of B.
    fn multiply(&self, modulus: &Modulus, c: ViewMut, left: Packed, b: View, scratch: &mut [u64], add: bool);
}
