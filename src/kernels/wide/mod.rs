//! The inner loops for wide fields.
//!
//! Modulo a large prime of L words, an entry has a word in each of L lines. Vectors then work on neighbouring
//! entries (`totals`, `small_multiples`, `residues`). For all else the entries are unpacked (`unpack`), and the
//! field's own arithmetic does the work (`carryless`).

mod carryless;
mod residues;
mod small_multiples;
mod totals;
mod unpack;

pub(crate) use {residues::WideResidues, small_multiples::SMALL_FACTOR};
