//! Arithmetic on whole rows, for all that is too small or too thin to be worth packing.

mod adders;
mod combine;
mod dot;
mod scatter;
mod sliced;
mod sums;

pub(crate) use {
    combine::Multiple,
    scatter::{Buckets, PIECE_WORDS},
    sliced::{SLICED_ROWS, SlicedStep},
    sums::Sign,
};
