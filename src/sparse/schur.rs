//! Forming the dense remainder of a reduction, the Schur complement of its pivots, and eliminating that.

use super::{
    disk::Step,
    eliminator::Eliminator,
    program::{Program, Slot, ZERO},
    reduction::{Pivot, Reduction, Remainder, with_rows},
    rows::Rows,
};
use crate::{
    Matrix, Result,
    base::{
        fallible::{try_collect, try_filled, try_with_capacity},
        memory,
    },
    call::Phases,
    chief::{Goal, Input, Outcome},
};

/// Up to so many rows of a remainder are faster one by one than on strips, which need the transpose.
const FEW_ROWS: usize = 4;

/// The pivots between two checks for cancellation.
const POLL_INTERVAL: usize = 1 << 12;

/// A reduction, with the echelon form of its remainder or, if the goal allows, of the transpose of that.
pub(super) struct Eliminated {
    pub reduction: Reduction,
    pub outcome: Outcome,
}

impl Eliminated {
    pub fn rank(&self) -> usize {
        self.phases().rank()
    }

    pub fn phases(&self) -> Phases {
        self.reduction.phases(self.outcome.cols.count())
    }
}

impl Eliminator<'_> {
    /// Eliminates the remainder for a step of the answer.
    pub fn eliminate(&self, reduction: Reduction, step: Step, goal: Goal) -> Result<Eliminated> {
        if let Some(disk) = self.disk_for(&reduction.remainder) {
            let reduction = self.settled(disk, reduction, step, false)?;
            let outcome = self.eliminate_on_disk(disk, &reduction, None, step, goal)?;
            return Ok(Eliminated { reduction, outcome });
        }
        let comes_transposed = is_wide(&reduction.remainder) && reduction.remainder.rows.len() > FEW_ROWS;
        let is_transposed = step == Step::Rank && comes_transposed;
        let copies = if comes_transposed && !is_transposed { 2 } else { 1 };
        self.check_remainder(&reduction.remainder, copies)?;
        let mut remainder = match is_transposed {
            true => {
                self.transposed_rows(&reduction, &reduction.active.transposed()?, &reduction.remainder.rows)?
            }
            false => self.remainder(&reduction)?,
        };
        let outcome = self.computation.echelonize(Input::Consumed(&mut remainder), goal)?;
        Ok(Eliminated { reduction, outcome })
    }

    /// Refuses a remainder of which so many copies cannot be held.
    pub fn check_remainder(&self, remainder: &Remainder, copies: u128) -> Result<()> {
        let [rows, cols] = remainder.shape();
        let what =
            || format!("the dense remainder of the sparse phase, {rows} x {cols} over {},", self.field);
        let advice = "use --work-dir to keep it on disk";
        memory::check(copies * Matrix::bytes_for(self.field, rows, cols), what)
            .map_err(|error| error.with_advice(advice))
    }

    /// The remainder, by the way that takes the fewer strips.
    pub fn remainder(&self, reduction: &Reduction) -> Result<Matrix> {
        let Reduction { active, remainder, .. } = reduction;
        if !is_wide(remainder) {
            return self.remainder_cols(reduction, &remainder.cols);
        }
        if remainder.rows.len() <= FEW_ROWS {
            return self.row_by_row(reduction);
        }
        self.computation.transpose(&self.transposed_rows(
            reduction,
            &active.transposed()?,
            &remainder.rows,
        )?)
    }

    /// The remainder, by clearing the pivots' columns in each row, which is held dense.
    fn row_by_row(&self, Reduction { active, remainder, .. }: &Reduction) -> Result<Matrix> {
        let (scalars, mut codes) = (self.scalars(), try_filled(0, active.cols())?);
        let mut result = try_with_capacity(remainder.rows.len() * remainder.cols.len())?;
        for &row in &remainder.rows {
            active.row(row as usize).iter().for_each(|term| codes[term.at()] = term.code);
            for (count, (pivot, terms)) in with_rows(active, remainder.pivots.iter().copied()).enumerate() {
                let factor =
                    scalars.mul(codes[pivot.col as usize], scalars.negative_inverse(pivot.code(terms)));
                for term in terms {
                    codes[term.at()] = scalars.add(codes[term.at()], scalars.mul(factor, term.code));
                }
                if count.is_multiple_of(POLL_INTERVAL) {
                    self.computation.poll()?;
                }
            }
            result.extend(
                remainder.cols.iter().map(|&col| self.codes.number(std::mem::take(&mut codes[col as usize]))),
            );
        }
        Matrix::from_wide_numbers(self.field, remainder.rows.len(), remainder.cols.len(), &result)
    }

    /// Some of its columns.
    pub fn remainder_cols(&self, reduction: &Reduction, cols: &[u32]) -> Result<Matrix> {
        let Remainder { pivots, rows, .. } = &reduction.remainder;
        self.complement(&reduction.active, pivots.iter().rev().copied(), rows, cols, None)
    }

    /// The remainder times a dense matrix.
    pub fn remainder_times(&self, reduction: &Reduction, factor: &Matrix) -> Result<Matrix> {
        let Remainder { pivots, rows, cols, .. } = &reduction.remainder;
        self.complement(&reduction.active, pivots.iter().rev().copied(), rows, cols, Some(factor))
    }

    /// The transpose of some rows of the remainder, from the transpose of the active matrix.
    pub fn transposed_rows(&self, reduction: &Reduction, transpose: &Rows, rows: &[u32]) -> Result<Matrix> {
        let Remainder { pivots, cols, .. } = &reduction.remainder;
        self.complement(transpose, pivots.iter().map(|pivot| pivot.transposed()), cols, rows, None)
    }

    /// Some rows and columns of a Schur complement, times a factor if there is one. The pivots come last first.
    ///
    /// Set one of those columns' unknowns to 1, and substitute back. The other rows' residuals are then its column.
    fn complement(
        &self,
        a: &Rows,
        pivots: impl Iterator<Item = Pivot> + Clone,
        rows: &[u32],
        cols: &[u32],
        factor: Option<&Matrix>,
    ) -> Result<Matrix> {
        let given = factor.cloned().map_or_else(|| Matrix::zero(self.field, 0, cols.len()), Ok)?;
        if rows.is_empty() || cols.is_empty() {
            return Matrix::zero(self.field, rows.len(), given.cols());
        }
        let mut program = Program::new(self.scalars(), cols.len() - given.rows(), given.rows())?;
        let mut unknowns: Vec<Slot> = try_filled(ZERO, a.cols())?;
        for (index, &col) in cols.iter().enumerate() {
            unknowns[col as usize] =
                if factor.is_some() { program.given(index) } else { program.unit(index) };
        }
        for (pivot, terms) in with_rows(a, pivots) {
            program.substitute(pivot, terms, &mut unknowns, ZERO)?;
        }
        let mut residuals = try_collect(rows.iter().copied())?;
        for row in &mut residuals {
            *row = program.residual(a.row(*row as usize), &unknowns, ZERO)?;
        }
        self.run(&program, &given, &residuals)
    }
}

pub(super) fn is_wide(remainder: &Remainder) -> bool {
    remainder.rows.len() < remainder.cols.len()
}
