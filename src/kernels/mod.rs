//! The inner loops: products, row arithmetic and conversions.
//!
//! Kernels are written once, against the traits of `isa`, and compiled for each instruction
//! set. A [`Cpu`] says which sets may be used and is the only way in. Kernels work over the
//! integers modulo one number, or in `wide` over a wide field. They allocate nothing large, and know no threads.

mod convert;
pub(crate) mod isa;
mod products;
mod rows;
mod view;
mod wide;

pub use isa::{Caches, Isa};
pub(crate) use {
    convert::{Columns, Moduli, Number, RUN, ResidueSystem, Run},
    isa::{Cpu, rounding::Reducer, routine},
    products::{Kernel, Overhead, Packed, PackedBlock},
    rows::{Buckets, Multiple, PIECE_WORDS, SLICED_ROWS, Sign, SlicedStep},
    view::{View, ViewMut, lane, low_bits, prefetch},
    wide::{SMALL_FACTOR, WideResidues},
};
