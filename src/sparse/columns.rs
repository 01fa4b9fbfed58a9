//! What depends on the order of the columns: the first independent ones, and the remnant.
//!
//! There are two ways to them. *Leading* pivots keep that order, and so give both at once. *Free* pivots leave a
//! smaller remainder, and give some basis of the null space. The last independent rows of any such basis are at
//! the dependent columns, and making it the identity there gives the remnant. That pays if the nullity is small.

use std::sync::Arc;

use super::{
    cost::Aim,
    eliminator::Eliminator,
    program::{Program, Slot, ZERO},
    reduction::{Order, Reduction},
    rows::Rows,
    schur::Eliminated,
};
use crate::{
    Matrix, Result, Selection,
    arithmetic::assemble,
    base::{
        fallible::{try_collect, try_filled},
        memory,
    },
    chief::{Goal, Input},
    matrix::Grid,
};

/// Free pivots must promise this many times the speed of leading ones, since the nullity may turn out larger.
const FREE_GAIN: f64 = 2.0;

/// Cheap leading pivots may take this share of the time that they could save.
const LEADING_SHARE: f64 = 0.25;

/// The copies of a basis of the null space that reordering holds.
const REORDERING_COPIES: usize = 3;

/// A matrix whose columns' order matters, and what is known before it is eliminated.
pub(super) struct Problem {
    pub a: Arc<Rows>,
    pub aim: Aim,
    pub least_nullity: usize,
    pub time_to_beat: f64,
}

pub(super) struct Columns {
    pub pivots: Selection,
    pub remnant: Option<Matrix>,
}

/// A program for a basis of the null space, with the identity at the columns without a pivot.
pub(super) struct NullVectors<'a> {
    /// It is given the rows of the remainder's remnant.
    pub program: Program<'a>,
    /// The row of the basis for each column.
    pub unknowns: Vec<Slot>,
    /// The vectors that the remainder's remnant has no column for, since they are zero there.
    pub outside: Selection,
}

impl Eliminator<'_> {
    /// Chooses between the two ways, and has `eliminate` deal with the remainder. There is no result if the time
    /// cannot be beaten.
    pub fn in_order(
        &self,
        Problem { a, aim, least_nullity, time_to_beat }: Problem,
        eliminate: impl Fn(Reduction, Goal) -> Result<Eliminated>,
    ) -> Result<Option<Eliminated>> {
        let (model, factor) = (&self.model, self.computation.options.tuning.free_pivots);
        // Leading pivots are found at once, and set the time that free ones must beat.
        let mut leading = self.triangular(Arc::clone(&a), Order::Leading)?;
        let bound = model.after_leading(&leading, least_nullity, aim).min(time_to_beat) / FREE_GAIN;

        // Free pivots need the remnant, to restore the order. They are searched for only if that alone is fast enough.
        let free_aim = Aim { goal: Goal { remnant: true, ..aim.goal }, ..aim };
        let free_time = |free: &Reduction| {
            model.remainder(free, free_aim) + self.reordering_time(free, least_nullity, aim)
        };
        let least_time = model.search(&a) + self.reordering_time(&leading, least_nullity, aim);
        let free = (factor * least_time < bound).then(|| self.free(Arc::clone(&a), free_aim)).transpose()?;

        let mut nullity = least_nullity;
        if let Some(free) = free.filter(|free| factor * free_time(free) < bound) {
            self.expect(free_time(&free));
            let eliminated = eliminate(free, free_aim.goal)?;
            // Now the nullity is known, and leading pivots may be better after all.
            nullity = a.cols() - eliminated.rank();
            let rest = self.reordering_time(&eliminated.reduction, nullity, aim);
            leading = self.with_cheap_pivots(leading, aim, LEADING_SHARE * factor * rest)?;
            if factor * rest < model.after_leading(&leading, nullity, aim) {
                self.expect(rest);
                return Ok(Some(eliminated));
            }
        } else {
            leading = self.with_cheap_pivots(leading, aim, f64::INFINITY)?;
        }

        // That leaves the leading pivots, or the Chief alone.
        let time = model.after_leading(&leading, nullity, aim);
        if time > time_to_beat {
            return Ok(None);
        }
        self.expect(time);
        eliminate(leading, aim.goal).map(Some)
    }

    fn reordering_time(&self, reduction: &Reduction, nullity: usize, aim: Aim) -> f64 {
        match self.fits([REORDERING_COPIES * reduction.active.cols(), nullity]) {
            true => self.model.reordering(reduction, nullity, aim),
            false => f64::INFINITY,
        }
    }

    /// The first independent columns, and the remnant if it is wanted.
    pub fn columns(&self, eliminated: &Eliminated, wants_remnant: bool) -> Result<Columns> {
        let pivots = eliminated.pivot_cols()?;
        if eliminated.has_first_pivots() && !wants_remnant {
            return Ok(Columns { pivots, remnant: None });
        }
        let vectors = self.null_vectors(eliminated, &pivots)?;
        self.columns_by(vectors, eliminated, pivots, wants_remnant)
    }

    /// The same by running the program for the null vectors of these pivots.
    pub fn columns_by(
        &self,
        NullVectors { program, mut unknowns, outside }: NullVectors,
        eliminated: &Eliminated,
        pivots: Selection,
        wants_remnant: bool,
    ) -> Result<Columns> {
        let given =
            self.computation.with_zero_cols(self.dense_remnant(eliminated, 0..outside.rest())?, &outside)?;
        if eliminated.has_first_pivots() {
            let rows = try_collect(pivots.iter().map(|col| unknowns[col]))?;
            return Ok(Columns { remnant: Some(self.run(&program, &given, &rows)?), pivots });
        }
        unknowns.reverse();
        self.reorder(self.run(&program, &given, &unknowns)?, wants_remnant)
    }

    /// The same, from any basis of the null space as the columns of a matrix that is upside down.
    fn reorder(&self, basis: Matrix, wants_remnant: bool) -> Result<Columns> {
        let (computation, total) = (self.computation, basis.rows());
        let mirror = |position: usize| total - 1 - position;
        let last_independent = computation.echelonize(Input::Matrix(&basis), Goal::default())?.rows;
        let dependent = Selection::new(total, last_independent.iter().map(mirror))?;
        let pivots = dependent.complement()?;
        if !wants_remnant {
            return Ok(Columns { pivots, remnant: None });
        }
        let rows_at =
            |cols: &Selection| computation.select_rows(&basis, &try_collect(cols.iter().map(mirror))?);
        let (at_pivots, square) = (rows_at(&pivots)?, rows_at(&dependent)?);
        drop(basis);
        let outcome =
            computation.echelonize(Input::Matrix(&square), Goal { multiplier: true, ..Goal::default() })?;
        let multiplier = outcome.multiplier.expect("it was in the goal");
        let inverse = assemble(computation, self.field, [square.rows(); 2], |cpu, rows| {
            multiplier.band(cpu, rows)?.negated(cpu)
        })?;
        Ok(Columns { pivots, remnant: Some(computation.product(&at_pivots, &inverse)?) })
    }

    /// `pivots` are the pivot columns of all phases.
    pub fn null_vectors(&self, eliminated: &Eliminated, pivots: &Selection) -> Result<NullVectors<'_>> {
        let Eliminated { reduction, outcome } = eliminated;
        let mut program = Program::new(self.scalars(), pivots.rest(), outcome.cols.count())?;
        let mut unknowns = try_filled(ZERO, pivots.total())?;
        let (dependent, inside) = (pivots.complement()?, &reduction.remainder.cols);
        for (index, col) in dependent.iter().enumerate() {
            unknowns[col] = program.unit(index);
        }
        for (index, col) in eliminated.dense_pivot_cols().enumerate() {
            unknowns[col] = program.given(index);
        }
        for (pivot, row) in reduction.pivots().rev() {
            program.substitute(pivot, row, &mut unknowns, ZERO)?;
        }
        let is_outside = |&(_, col): &(usize, usize)| inside.binary_search(&(col as u32)).is_err();
        let outside = dependent.iter().enumerate().filter(is_outside).map(|(index, _)| index);
        Ok(NullVectors { program, unknowns, outside: Selection::new(pivots.rest(), outside)? })
    }

    /// Some columns of the remnant of the remainder.
    pub fn dense_remnant(&self, eliminated: &Eliminated, cols: std::ops::Range<usize>) -> Result<Matrix> {
        let remnant: &Grid = eliminated.outcome.remnant.as_ref().expect("it was in the goal");
        assemble(self.computation, self.field, [remnant.rows.total(), cols.len()], |cpu, rows| {
            remnant.band(cpu, rows)?.col_range(cpu, cols.clone())
        })
    }

    /// Refuses a remnant of this shape, of which so many copies cannot be held.
    pub fn check_remnant(&self, [rank, nullity]: [usize; 2], copies: usize) -> Result<()> {
        let what = || format!("a result with {rank} x {nullity} dense entries over {}", self.field);
        let advice = "use --work-dir to keep it on disk, or for a null space ask for a sparse basis";
        memory::check(copies as u128 * Matrix::bytes_for(self.field, rank, nullity), what)
            .map_err(|error| error.with_advice(advice))
    }
}

impl Eliminated {
    /// Whether the pivots are known to be in the first independent columns.
    fn has_first_pivots(&self) -> bool {
        self.reduction.order == Order::Leading || self.rank() == self.reduction.active.cols()
    }

    /// The columns of the remainder's pivots, in the whole matrix.
    pub fn dense_pivot_cols(&self) -> impl Iterator<Item = usize> {
        self.outcome.cols.iter().map(|col| self.reduction.remainder.cols[col] as usize)
    }

    /// The pivot columns of all phases.
    pub fn pivot_cols(&self) -> Result<Selection> {
        let sparse = self.reduction.pivots().map(|(pivot, _)| pivot.col as usize);
        Selection::new(self.reduction.active.cols(), sparse.chain(self.dense_pivot_cols()))
    }
}
