//! Whole matrices on their way in or out: loading a stream, and the bulk conversions for hosts.

use std::ops::Range;

use super::bands::{BYTE_COST, JOB_BANDS, as_madds};
use crate::{
    Layout, Matrix, Options, Result, RowStream,
    call::Computation,
    context::{Context, tuning},
    kernels::ViewMut,
};

/// All the rows of a stream. Each counts as `weight` multiply-adds of progress.
pub(crate) fn load(computation: &Computation, source: &mut dyn RowStream, weight: u64) -> Result<Matrix> {
    let (field, rows, cols) = (source.field().clone(), source.rows(), source.cols());
    let (mut whole, height) = (Matrix::dirty(&field, rows, cols)?, computation.band_height(&field, cols));
    let parts = whole.lines_mut()?.row_chunks(height * field.lines());
    let copy = |_: Context, band: Matrix, mut lines: ViewMut| {
        if !band.is_empty() {
            lines.copy_from(band.lines());
        }
        Ok(())
    };
    let count = |rows: Range<usize>, ()| computation.advance(weight * rows.len() as u64);
    computation.pass_over(["read", "decode", "deliver"], source, height, parts, copy, count)?;
    Ok(whole)
}

impl Matrix {
    /// [`Matrix::from_stream`] on the threads of the options, with their progress and trace.
    ///
    /// # Errors
    /// As there, and if the computation is cancelled.
    pub fn from_stream_with(source: &mut dyn RowStream, options: &Options) -> Result<Self> {
        Computation::run(options, source.rows() as f64, |computation| load(computation, source, 1))
    }

    /// Whether a host's rows are worth a computation. Most calls are for a few.
    pub(crate) fn is_bulk(count: usize, row_bytes: usize) -> bool {
        count as f64 * row_bytes as f64 * BYTE_COST >= tuning::Tuning::MEASURED.threaded_work
    }

    /// [`Matrix::import`] on all the workers. Nothing changes until every number is known to be good.
    pub(crate) fn import_with<'a>(
        &mut self,
        rows: Range<usize>,
        layout: Layout,
        source: &(dyn Fn(usize) -> &'a [u8] + Sync),
        options: &Options,
    ) -> Result<()> {
        let (field, cols, per_row) = (self.field().clone(), self.cols(), self.field().lines());
        // Checking is about half of the work.
        Computation::run(options, 2.0 * rows.len() as f64, |computation| {
            let HostJobs { height, madds } = self.host_jobs(computation, rows.len(), layout);
            let tops = || (0..rows.len()).step_by(height).take_while(|_| cols > 0);
            let checked = computation.each("check", &field, madds, tops(), |context, top| {
                let own = rows.start + top..rows.end.min(rows.start + top + height);
                context.team.count(own.len() as u64);
                Ok(self.validate(context.cpu, own, layout, &|i| source(top + i)))
            })?;
            checked.into_iter().collect::<Result<()>>()?;
            // Cancelling now would leave half of the rows changed.
            computation.run_to_the_end();
            let mut lines = self.lines_mut()?;
            let parts =
                lines.part(rows.start * per_row..rows.end * per_row, 0..cols).row_chunks(height * per_row);
            computation.each("import", &field, madds, parts.zip(tops()), |context, (lines, top)| {
                layout.import(context.cpu, &field, lines, &|i| source(top + i));
                Ok(())
            })?;
            Ok(())
        })
    }

    /// [`Matrix::export`] on all the workers. `targets` gives the slices for some of the rows, counted from the first.
    pub(crate) fn export_with<'a, I: Iterator<Item = &'a mut [u8]>>(
        &self,
        rows: Range<usize>,
        layout: Layout,
        targets: impl Fn(Range<usize>) -> I + Sync,
        options: &Options,
    ) -> Result<()> {
        Computation::run(options, rows.len() as f64, |computation| {
            let HostJobs { height, madds } = self.host_jobs(computation, rows.len(), layout);
            // Even without rows, the layout is checked.
            let tops = (0..rows.len().max(1)).step_by(height);
            computation.each("export", self.field(), madds, tops, |context, top| {
                let own = top..rows.len().min(top + height);
                context.team.count(own.len() as u64);
                self.export(context.cpu, rows.start + top, layout, &mut targets(own))
            })
        })
        .map(drop)
    }

    fn host_jobs(&self, computation: &Computation, count: usize, layout: Layout) -> HostJobs {
        let row_bytes = layout.row_bytes(self.field(), self.cols());
        let height = (JOB_BANDS * computation.options.tuning.band_bytes).checked_div(row_bytes);
        HostJobs {
            height: height.unwrap_or(Self::MAX_SIDE).max(1),
            madds: as_madds(self.field(), count as f64 * row_bytes as f64),
        }
    }
}

/// How the rows of a host are shared out.
struct HostJobs {
    height: usize,
    madds: f64,
}
