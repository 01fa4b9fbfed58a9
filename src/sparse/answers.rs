//! The rank, the determinant, the rank profiles and the null spaces of a sparse matrix.
//!
//! Each gives nothing if the Chief alone is expected to be faster.

use std::sync::Arc;

use super::{
    columns::{Columns, Problem},
    cost::Aim,
    disk::{Disk, Step},
    eliminator::Eliminator,
    empty_lines::{Lines, bytes_with_empty_lines, is_mostly_empty, shrunk},
    reduction::Reduction,
    rows::Rows,
    schur::Eliminated,
    triangular,
};
use crate::{
    Field, Matrix, Natural, Result, Selection, SparseMatrix,
    arithmetic::assemble,
    base::fallible::try_filled,
    call::{Computation, Phases},
    chief::{Goal, Input},
    matrix::{Codes, Grid, Held},
};

/// If both profiles are wanted, the first may take this share of the time to beat. The Chief gives both at once.
const FIRST_SHARE: f64 = 0.25;

/// What is wanted beside the rank.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub goal: Goal,
    /// The profiles, which the cleaner and the remnant bring with them.
    pub rows: bool,
    pub cols: bool,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub phases: Phases,
    pub rows: Option<Selection>,
    pub cols: Option<Selection>,
    pub cleaner: Option<Held>,
    pub remnant: Option<Held>,
}

impl Computation<'_> {
    pub fn echelonize_sparse(
        &self,
        a: &SparseMatrix,
        wanted: Wanted,
        disk: Option<&dyn Disk>,
    ) -> Result<Option<Findings>> {
        disk.map_or(Ok(()), |disk| disk.begin(a))?;
        let Goal { cleaner, remnant, .. } = wanted.goal;
        let field = if cleaner || remnant { a.field().clone() } else { least_field(a)? };
        let codes = Codes::new(&field);
        let eliminator = Eliminator::new(self, &codes, disk)?;
        let time_to_beat = eliminator.time_to_beat([a.rows(), a.cols()], wanted.goal);
        let findings = match is_mostly_empty(a) {
            true => eliminator.find_without_empty_lines(a, wanted, time_to_beat)?,
            false => eliminator.find(a, wanted, time_to_beat)?,
        };
        codes.check()?;
        Ok(findings.inspect(|findings| self.options.record_phases(findings.phases)))
    }

    /// The matrix is square.
    pub fn sparse_determinant(&self, a: &SparseMatrix, disk: Option<&dyn Disk>) -> Result<Option<Natural>> {
        disk.map_or(Ok(()), |disk| disk.begin(a))?;
        if a.list().len() < a.rows() {
            return Ok(Some(Natural::ZERO));
        }
        Codes::scoped(&least_field(a)?, |codes| Eliminator::new(self, codes, disk)?.determinant(a))
    }
}

/// A side of a matrix, and whether its null space is wanted.
type Side = (Step, bool);

/// The first independent lines of a side, with the remnant or the cleaner if that is wanted.
struct Profile {
    pivots: Selection,
    block: Option<Held>,
}

impl Eliminator<'_> {
    fn find(&self, a: &SparseMatrix, wanted: Wanted, time_to_beat: f64) -> Result<Option<Findings>> {
        let Goal { cleaner, remnant, .. } = wanted.goal;
        let cols = (wanted.cols || remnant).then_some((Step::Cols, remnant));
        let rows = (wanted.rows || cleaner).then_some((Step::Rows, cleaner));
        let sides = if cleaner && !remnant { [rows, cols] } else { [cols, rows] };
        match Vec::from_iter(sides.into_iter().flatten())[..] {
            [] => self.rank(a, time_to_beat),
            [only] => self.profiles(a, only, None, time_to_beat),
            [first, second, ..] => self.profiles(a, first, Some(second), time_to_beat),
        }
    }

    /// An empty line has no pivot, and is empty in the cleaner or the remnant too.
    fn find_without_empty_lines(
        &self,
        a: &SparseMatrix,
        wanted: Wanted,
        time_to_beat: f64,
    ) -> Result<Option<Findings>> {
        let (rows, cols) = (Lines::rows_of(a)?, Lines::cols_of(a)?);
        let Some(mut found) = self.find(&shrunk(a, &rows, &cols)?, wanted, time_to_beat)? else {
            return Ok(None);
        };
        let each_pivot = Lines::all(found.phases.rank())?;
        let sides =
            [(&rows, &mut found.rows, &mut found.cleaner), (&cols, &mut found.cols, &mut found.remnant)];
        for (step, (lines, pivots, block)) in [Step::Rows, Step::Cols].into_iter().zip(sides) {
            let Some(pivots) = pivots else { continue };
            let others = lines.without(pivots)?;
            let [rows, cols] =
                if step == Step::Rows { [&others, &each_pivot] } else { [&each_pivot, &others] };
            if let Some(Held::Dense(block)) = block
                && self.yields_to_disk(bytes_with_empty_lines(block, rows, cols))
            {
                return Ok(None);
            }
            *block =
                block.take().map(|block| self.computation.with_empty_lines(block, rows, cols)).transpose()?;
            *pivots = lines.among_all(pivots)?;
        }
        Ok(Some(found))
    }

    /// A reduction with any pivots, if the time can be beaten.
    fn free_within(&self, a: &SparseMatrix, time_to_beat: f64) -> Result<Option<Reduction>> {
        let reduction = self.free(Arc::new(Rows::of(a, self.codes)?), Aim::default())?;
        let time = self.model.remainder(&reduction, Aim::default());
        Ok((time <= time_to_beat).then(|| {
            self.expect(time);
            reduction
        }))
    }

    fn rank(&self, a: &SparseMatrix, time_to_beat: f64) -> Result<Option<Findings>> {
        let Some(reduction) = self.free_within(a, time_to_beat)? else { return Ok(None) };
        let phases = match self.rank_in_chunks(&reduction)? {
            Some(rank) => reduction.phases(rank),
            None => self.eliminate(reduction, Step::Rank, Goal::default())?.phases(),
        };
        Ok(Some(Findings { phases, ..Findings::default() }))
    }

    fn determinant(&self, a: &SparseMatrix) -> Result<Option<Natural>> {
        let time_to_beat = self.time_to_beat([a.rows(), a.cols()], Goal::MINOR);
        let Some(reduction) = self.free_within(a, time_to_beat)? else { return Ok(None) };
        if reduction.remainder.shape() != [a.rows() - reduction.count(); 2] {
            return Ok(Some(Natural::ZERO));
        }
        let eliminated = self.eliminate(reduction, Step::Rank, Goal::MINOR)?;
        self.computation.options.record_phases(eliminated.phases());
        let Some(minor) = eliminated.outcome.minor.clone().filter(|_| eliminated.rank() == a.rows()) else {
            return Ok(Some(Natural::ZERO));
        };
        let pivots = eliminated.reduction.pivots().map(|(pivot, row)| self.codes.number(pivot.code(row)));
        let product = pivots.fold(minor, |product, pivot| self.field.mul(&product, &pivot));
        Ok(Some(if is_odd(&eliminated.reduction)? { self.field.neg(&product) } else { product }))
    }

    /// One side or both. The second needs only the independent lines of the first.
    fn profiles(
        &self,
        a: &SparseMatrix,
        first: Side,
        second: Option<Side>,
        time_to_beat: f64,
    ) -> Result<Option<Findings>> {
        let rows = || Rows::of(a, self.codes);
        let oriented = if first.0 == Step::Rows { rows()?.transposed()? } else { rows()? };
        let (oriented, share) = (Arc::new(oriented), if second.is_some() { FIRST_SHARE } else { 1.0 });
        let Some((profile, phases)) = self.side(Arc::clone(&oriented), first, share * time_to_beat)? else {
            return Ok(None);
        };
        let mut findings = Findings { phases, ..Findings::default() };
        if let Some(second) = second {
            let independent = Arc::new(oriented.transposed()?.select_rows(&profile.pivots)?);
            let Some(profile) = self.second_side(independent, second)? else { return Ok(None) };
            findings.keep(second.0, profile);
        }
        findings.keep(first.0, profile);
        Ok(Some(findings))
    }

    /// The columns of a matrix, which is transposed if they stand for rows.
    fn side(
        &self,
        a: Arc<Rows>,
        (step, remnant): Side,
        time_to_beat: f64,
    ) -> Result<Option<(Profile, Phases)>> {
        let least_nullity = a.cols().saturating_sub(a.rows());
        // On disk, a remainder's run would be lost if the result then filled in.
        if remnant
            && self.disk.is_some()
            && !self.has_room_for(step, [triangular::leading(&a)?.len(), least_nullity])?
        {
            return Ok(None);
        }
        let aim = Aim { goal: Goal { remnant, ..Goal::default() }, sides: 0 };
        let eliminate = |reduction, goal| self.eliminate(reduction, step, goal);
        let found = self.in_order(Problem { a, aim, least_nullity, time_to_beat }, eliminate)?;
        let Some(eliminated) = found else { return Ok(None) };
        let profile = match remnant {
            true => self.with_remnant(&eliminated, step)?,
            false => Some(Profile { pivots: self.columns(&eliminated, false)?.pivots, block: None }),
        };
        Ok(profile.map(|profile| (profile, eliminated.phases())))
    }

    /// The profile with its block, which is sparse if it stays so. There is none if a dense one has no room.
    fn with_remnant(&self, eliminated: &Eliminated, step: Step) -> Result<Option<Profile>> {
        let pivots = eliminated.pivot_cols()?;
        let vectors = self.null_vectors(eliminated, &pivots)?;
        if let Some(rows) = self.sparse_remnant(&vectors, eliminated, &pivots)? {
            drop(vectors);
            let rows = if step == Step::Rows { rows.transposed()? } else { rows };
            return Ok(Some(Profile { pivots, block: Some(Held::Sparse(rows.to_matrix(self.codes)?)) }));
        }
        if !self.has_room_for(step, [pivots.count(), pivots.rest()])? {
            return Ok(None);
        }
        self.dense_profile(step, self.columns_by(vectors, eliminated, pivots, true)?).map(Some)
    }

    /// Whether a remnant can be held, and its transpose too if it stands for a cleaner. If not, only the Chief on
    /// disk can make it.
    fn has_room_for(&self, step: Step, [rank, nullity]: [usize; 2]) -> Result<bool> {
        let copies = if step == Step::Rows { 2 } else { 1 };
        if self.disk.is_none() {
            self.check_remnant([rank, nullity], copies)?;
        }
        Ok(!self.yields_to_disk(Matrix::bytes_for(self.field, copies * rank, nullity)))
    }

    /// The same for independent rows, by the Chief alone if that is faster.
    fn second_side(&self, a: Arc<Rows>, (step, remnant): Side) -> Result<Option<Profile>> {
        let goal = Goal { remnant, ..Goal::default() };
        let shape = [a.rows(), a.cols()];
        let time_to_beat = if self.disk.is_some() { f64::INFINITY } else { self.time_to_beat(shape, goal) };
        let found = self.side(Arc::clone(&a), (step, remnant), time_to_beat)?;
        if found.is_some() || self.disk.is_some() {
            return Ok(found.map(|(profile, _)| profile));
        }
        self.expect(self.model.dense(shape, goal));
        let outcome =
            self.computation.echelonize(Input::Stream(&mut a.to_matrix(self.codes)?.stream()), goal)?;
        let shape = [outcome.cols.count(), outcome.cols.rest()];
        let whole =
            |grid: Grid| assemble(self.computation, self.field, shape, |cpu, rows| grid.band(cpu, rows));
        let columns = Columns { remnant: outcome.remnant.map(whole).transpose()?, pivots: outcome.cols };
        self.dense_profile(step, columns).map(Some)
    }

    /// The cleaner is the transposed remnant of the transpose.
    fn dense_profile(&self, step: Step, Columns { pivots, remnant }: Columns) -> Result<Profile> {
        let block = match remnant {
            Some(remnant) if step == Step::Rows => Some(self.computation.transpose(&remnant)?),
            remnant => remnant,
        };
        Ok(Profile { pivots, block: block.map(Held::Dense) })
    }
}

impl Findings {
    fn keep(&mut self, step: Step, Profile { pivots, block }: Profile) {
        if step == Step::Rows {
            (self.rows, self.cleaner) = (Some(pivots), block);
        } else {
            (self.cols, self.remnant) = (Some(pivots), block);
        }
    }
}

/// The prime field, if it holds every entry. Ranks and determinants are the same there.
fn least_field(a: &SparseMatrix) -> Result<Field> {
    let prime = a.field().wide_characteristic();
    let is_enough = a.field().degree() > 1 && a.entries().all(|(.., number)| number < *prime);
    if is_enough { a.field().prime_field() } else { Ok(a.field().clone()) }
}

/// The sign of the permutation that takes each row to the column of its pivot, or to its match in the remainder.
fn is_odd(reduction: &Reduction) -> Result<bool> {
    let mut images = try_filled(0, reduction.active.rows())?;
    let in_remainder = reduction.remainder.rows.iter().copied().zip(reduction.remainder.cols.iter().copied());
    for (row, col) in reduction.pivots().map(|(pivot, _)| (pivot.row, pivot.col)).chain(in_remainder) {
        images[row as usize] = col as usize;
    }
    let mut is_odd = false;
    for row in 0..images.len() {
        while images[row] != row {
            let image = images[row];
            images.swap(row, image);
            is_odd = !is_odd;
        }
    }
    Ok(is_odd)
}
