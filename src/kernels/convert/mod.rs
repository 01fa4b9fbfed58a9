//! Conversions: between element numbers, planes and residues, and of the order of entries.

mod digits;
mod residues;
mod shuffle;
pub(super) mod transpose;

pub(crate) use {
    digits::{Number, RUN, Run},
    residues::{Moduli, ResidueSystem},
    shuffle::Columns,
};
