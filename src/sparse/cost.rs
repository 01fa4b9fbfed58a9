//! Rough times of the sparse and the dense steps, in vector instructions of one thread, by which they are chosen.
//!
//! `make bench-sparse` shows the times that the constants here were fitted to. None affects a result.

use super::{
    reduction::{Reduction, Remainder},
    rows::Rows,
};
use crate::{
    Field, Result,
    call::Computation,
    chief::Goal,
    context::tuning::{self, Tuning, width_index},
    multiply,
};

/// Making a byte of a dense matrix, and cutting it into blocks.
const DENSE_BYTE: f64 = 8.0;

/// Adding a multiple of one byte of a strip, by width of entry, and finding that strip.
const STRIP_BYTE: [f64; 7] = [0.4, 0.5, 0.7, 0.7, 0.9, 0.9, 2.0];
const STRIP_TERM: f64 = 60.0;

/// Both grow with the lines of a row, but in a wide field no further than to so many.
const WIDE_FACTOR: f64 = 64.0;

/// The terms of a sum of sparse rows that take as long as one update.
const TERMS_FOR_UPDATE: f64 = 16.0;

/// A typical machine: its multiply-adds over GF(2) in one instruction, and its threads.
const TYPICAL_RATE: f64 = 1000.0;
const TYPICAL_THREADS: f64 = 4.0;

pub(super) struct Model {
    /// A multiply-add of the Chief.
    madd: f64,
    /// The bytes of a dense entry.
    entry_bytes: f64,
    strip_byte: f64,
    update: f64,
    entry: f64,
    threads: f64,
}

/// What a reduction is for.
#[derive(Clone, Copy, Default)]
pub(super) struct Aim {
    /// That of the remainder.
    pub goal: Goal,
    /// The number of right-hand sides to solve for.
    pub sides: usize,
}

impl Model {
    /// For the processor and the threads of a computation.
    pub fn new(computation: &Computation, field: &Field) -> Result<Self> {
        let tuning = computation.options.tuning;
        let madd = multiply::madd_time(computation.cpu, tuning, field);
        Ok(Self { madd, threads: computation.threads()? as f64, ..Self::typical(tuning, field) })
    }

    /// For choices that should be the same on every machine.
    pub fn typical(tuning: &Tuning, field: &Field) -> Self {
        let (bits, per_row) = (field.lane_bits(), field.lines() as f64);
        Self {
            madd: tuning::cost(field) / TYPICAL_RATE,
            entry_bytes: per_row * bits as f64 / 8.0,
            strip_byte: STRIP_BYTE[width_index(bits)] * per_row.min(WIDE_FACTOR),
            update: tuning.sparse_update * (per_row.min(WIDE_FACTOR) + 3.0) / 4.0,
            entry: tuning.sparse_entry,
            threads: TYPICAL_THREADS,
        }
    }

    /// The multiply-adds that the Chief does in a time. They are the unit of progress.
    pub fn madds(&self, time: f64) -> f64 {
        time * self.threads / self.madd
    }

    /// A dense elimination.
    pub fn dense(&self, [rows, cols]: [usize; 2], goal: Goal) -> f64 {
        goal.madds(rows, cols) * self.madd / self.threads + self.moving([rows, cols])
    }

    fn moving(&self, [rows, cols]: [usize; 2]) -> f64 {
        rows as f64 * cols as f64 * self.entry_bytes * DENSE_BYTE / self.threads
    }

    /// A dense product.
    pub fn product(&self, [rows, depth, cols]: [usize; 3]) -> f64 {
        rows as f64 * depth as f64 * cols as f64 * self.madd / self.threads + self.moving([rows, depth])
    }

    /// Applying some sparse entries to so many dense columns.
    pub fn strips(&self, entries: usize, cols: usize) -> f64 {
        let for_entry = cols as f64 * self.entry_bytes * self.strip_byte / self.threads;
        entries as f64 * if cols == 0 { 0.0 } else { STRIP_TERM + for_entry }
    }

    /// A search for triangular pivots.
    pub fn search(&self, a: &Rows) -> f64 {
        (a.entries() + a.rows() + a.cols()) as f64 * self.entry
    }

    /// The most entries that can be searched in a time.
    pub fn entries_in(&self, time: f64, [rows, cols]: [usize; 2]) -> usize {
        ((time / self.entry) as usize).saturating_sub(rows + cols)
    }

    pub fn updates(&self, count: usize) -> f64 {
        count as f64 * self.update
    }

    pub fn updates_in(&self, time: f64) -> usize {
        (time / self.update) as usize
    }

    /// The terms that can be added to a sum of sparse rows in a time. That needs no hashing.
    pub fn terms_in(&self, time: f64) -> usize {
        (TERMS_FOR_UPDATE * time / self.update) as usize
    }

    /// The updates that take as long as one pivot of a dense matrix.
    pub fn worth_of_pivot(&self, rows: usize, cols: usize) -> usize {
        self.updates_in(rows as f64 * cols as f64 * self.madd / self.threads + self.moving([1, rows + cols]))
    }

    /// Forming the remainder of a reduction, and eliminating it.
    pub fn remainder(&self, reduction: &Reduction, aim: Aim) -> f64 {
        let [rows, cols] = reduction.remainder.shape();
        let rank = reduction.rank_of_remainder().unwrap_or(usize::MAX);
        let spared = aim.goal.madds(rows.saturating_sub(rank), cols.saturating_sub(rank));
        self.strips(reduction.remainder.entries, rows.min(cols))
            + self.moving([rows, cols])
            + self.dense([rows, cols + aim.sides], aim.goal)
            - spared * self.madd / self.threads
            + 2.0 * self.strips(reduction.entries(), aim.sides)
    }

    /// The rank of so many combinations of a remainder's columns.
    pub fn sketch(&self, reduction: &Reduction, width: usize) -> f64 {
        let Remainder { rows, entries, .. } = &reduction.remainder;
        self.strips(*entries, width) + self.dense([rows.len(), width], Goal::default())
    }

    /// Substituting back for so many null vectors.
    pub fn null_vectors(&self, reduction: &Reduction, count: usize) -> f64 {
        self.strips(reduction.entries(), count) + self.moving([reduction.active.cols(), count])
    }

    /// All that follows a reduction by leading pivots.
    pub fn after_leading(&self, reduction: &Reduction, nullity: usize, aim: Aim) -> f64 {
        let vectors = if aim.is_for_remnant() { nullity } else { 0 };
        self.remainder(reduction, aim) + self.null_vectors(reduction, vectors)
    }

    /// What follows the remainder of free pivots: some basis of the null space, and from that the canonical one.
    pub fn reordering(&self, reduction: &Reduction, nullity: usize, aim: Aim) -> f64 {
        let cols = reduction.active.cols();
        let product = if aim.is_for_remnant() { self.product([cols, nullity, nullity]) } else { 0.0 };
        self.null_vectors(reduction, nullity) + self.dense([cols, nullity], Goal::default()) + product
    }
}

impl Aim {
    /// Whether all of the remnant is wanted, and not only the columns that are solutions.
    fn is_for_remnant(self) -> bool {
        self.goal.remnant && self.sides == 0
    }
}
