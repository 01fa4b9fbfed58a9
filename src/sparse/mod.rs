//! Sparse matrices: a short sparse phase in front of the Chief.
//!
//! Pivots are taken in three phases.
//!
//! 1. *Cheap* pivots, by row operations that add few entries (`markowitz`, on `active`).
//! 2. *Triangular* pivots, which need no arithmetic to be found (`triangular`).
//! 3. Those of the *remainder*, the Schur complement of the others, which is dense (`schur`).
//!
//! The first two make a `reduction`, and `search` looks for the one that `cost` expects to be the fastest.
//! Everything that is dense is computed by running a `program` on strips of packed columns.
//!
//! The rank needs no more (`answers`). `columns` recovers what depends on the order of the columns, and the same
//! for the transpose gives what depends on the order of the rows. So the results are those of the Chief alone.

mod active;
mod answers;
mod basis;
mod columns;
mod combiner;
mod cost;
mod disk;
mod eliminator;
mod empty_lines;
mod gustavson;
mod low_rank;
mod markowitz;
mod on_disk;
mod probe;
mod product;
mod program;
mod queue;
mod reduction;
mod rows;
mod scalars;
mod schur;
mod search;
mod solve;
mod strips;
#[cfg(test)]
mod tests;
mod triangular;

pub(crate) use {
    answers::Wanted,
    disk::{Choices, Disk, STEP_NAMES},
    empty_lines::Lines,
    reduction::Pivot,
};
