//! Passes over the bands of a matrix, on all the workers. Each row counts as one step of progress.

use std::ops::Range;

use crate::{
    Field, Matrix, Result,
    call::Computation,
    context::tuning,
    kernels::{Cpu, ViewMut},
    matrix::{Cuts, band_height},
};

/// Moving a byte takes about as long as this many multiply-adds over GF(2).
pub(super) const BYTE_COST: f64 = 1024.0;

/// The bands in a job, where they need no order.
pub(super) const JOB_BANDS: usize = 4;

/// The multiply-adds that take as long as moving this many bytes.
pub(super) fn as_madds(field: &Field, bytes: f64) -> f64 {
    bytes * BYTE_COST / tuning::cost(field)
}

/// The same for the entries of a matrix.
pub(crate) fn move_madds(field: &Field, rows: usize, cols: usize) -> f64 {
    as_madds(field, Matrix::bytes_for(field, rows, cols) as f64)
}

/// Whether a matrix of this shape is surely less than a band. Tiny calls would notice a closer look.
pub(super) fn is_one_band(computation: &Computation, field: &Field, rows: usize, cols: usize) -> bool {
    let row_bits = (cols.saturating_mul(field.lane_bits())).saturating_add(64).saturating_mul(field.lines());
    rows.saturating_mul(row_bits) <= 8 * computation.options.tuning.band_bytes
}

fn job_height(computation: &Computation, field: &Field, cols: usize) -> usize {
    JOB_BANDS * computation.band_height(field, cols)
}

/// Looks at each band of a matrix of this shape, and returns what was found, from the top down.
pub(crate) fn each_band<R: Send>(
    computation: &Computation,
    name: &'static str,
    field: &Field,
    [rows, cols]: [usize; 2],
    look: impl Fn(Cpu, Range<usize>) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let height = job_height(computation, field, cols);
    let bands = (0..rows).step_by(height).map(|first| first..rows.min(first + height));
    computation.each(name, field, move_madds(field, rows, cols), bands, |context, rows| {
        context.team.count(rows.len() as u64);
        look(context.cpu, rows)
    })
}

impl Computation<'_> {
    /// A matrix that holds anything, for jobs to fill in tiles. The system clears a page when it is first
    /// touched, and the first tile of a band would wait for all of them. So the workers share that out first.
    pub fn allocate(&self, field: &Field, rows: usize, cols: usize) -> Result<Matrix> {
        const PAGE_WORDS: usize = 512;
        if is_one_band(self, field, rows, cols) || self.threads()? == 1 {
            return Matrix::dirty(field, rows, cols);
        }
        fill_bands(self, field, [rows, cols], 1, |_, _, mut lines| {
            for line in 0..lines.rows() {
                lines.row(line).iter_mut().step_by(PAGE_WORDS).for_each(|word| *word = 0);
            }
            Ok(())
        })
    }
}

/// A matrix from a function that makes any band of its rows.
pub(crate) fn assemble(
    computation: &Computation,
    field: &Field,
    shape: [usize; 2],
    band: impl Fn(Cpu, Range<usize>) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    fill_bands(computation, field, shape, 1, |cpu, rows, mut lines| {
        lines.copy_from(band(cpu, rows)?.lines());
        Ok(())
    })
}

/// What a function makes of A, which works row by row and gives so many columns.
pub(crate) fn map_bands(
    computation: &Computation,
    a: &Matrix,
    cols: usize,
    map: impl Fn(Cpu, Matrix) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    let field = a.field();
    // One thread would only copy each band once more.
    if is_one_band(computation, field, a.rows(), cols.max(a.cols())) || computation.threads()? == 1 {
        return map(computation.cpu, a.clone());
    }
    fill_bands_of(computation, field, [a.rows(), cols], cols.max(a.cols()), 1, |cpu, rows, mut lines| {
        lines.copy_from(map(cpu, a.row_range(rows))?.lines());
        Ok(())
    })
}

/// A matrix from a function that overwrites the lines of any band. Bands start at multiples of `unit` rows.
pub(crate) fn fill_bands(
    computation: &Computation,
    field: &Field,
    [rows, cols]: [usize; 2],
    unit: usize,
    write: impl Fn(Cpu, Range<usize>, ViewMut) -> Result<()> + Sync,
) -> Result<Matrix> {
    fill_bands_of(computation, field, [rows, cols], cols, unit, write)
}

/// The same, where a row takes as long as moving `moved_cols` entries.
fn fill_bands_of(
    computation: &Computation,
    field: &Field,
    [rows, cols]: [usize; 2],
    moved_cols: usize,
    unit: usize,
    write: impl Fn(Cpu, Range<usize>, ViewMut) -> Result<()> + Sync,
) -> Result<Matrix> {
    let mut whole = Matrix::dirty(field, rows, cols)?;
    if whole.is_empty() {
        return Ok(whole);
    }
    if is_one_band(computation, field, rows, moved_cols) {
        write(computation.cpu, 0..rows, whole.lines_mut()?)?;
        computation.advance(rows as u64)?;
        return Ok(whole);
    }
    let per_row = field.lines();
    let threads = computation.threads_for_pieces(field, move_madds(field, rows, moved_cols))?;
    let share = rows.div_ceil(threads.unwrap_or(1));
    let in_job = job_height(computation, field, moved_cols).min(share).next_multiple_of(unit);
    let in_band = band_height(field, moved_cols).next_multiple_of(unit);
    let jobs = whole.lines_mut()?.row_chunks(in_job * per_row).zip((0..rows).step_by(in_job));
    computation.each_on(threads, "assemble", jobs, |context, (lines, mut top)| {
        for lines in lines.row_chunks(in_band * per_row) {
            let height = lines.rows() / per_row;
            write(context.cpu, top..top + height, lines)?;
            context.team.count(height as u64);
            top += height;
        }
        Ok(())
    })?;
    Ok(whole)
}

/// Parts of some heights one above the other, from a function that makes some rows of one part.
pub(crate) fn stacked(
    computation: &Computation,
    field: &Field,
    heights: &Cuts,
    cols: usize,
    make: impl Fn(Cpu, usize, Range<usize>) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    let ranges: Vec<_> = heights.ranges().collect();
    assemble(computation, field, [heights.total(), cols], |cpu, band| {
        let met = ranges.iter().enumerate().skip(ranges.partition_point(|range| range.end <= band.start));
        let pieces = met.take_while(|(_, range)| range.start < band.end).map(|(part, range)| {
            make(cpu, part, band.start.saturating_sub(range.start)..band.end.min(range.end) - range.start)
        });
        Matrix::from_bands(field, cols, pieces.collect::<Result<_>>()?)
    })
}
