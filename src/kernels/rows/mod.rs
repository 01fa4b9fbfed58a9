//! Arithmetic on whole rows, for all that is too small or too thin to be worth packing.

mod combine;
mod dot;
mod sliced;
mod sums;

pub(crate) use {
    combine::Multiple,
    sliced::{SLICED_ROWS, SlicedStep},
    sums::Sign,
};
