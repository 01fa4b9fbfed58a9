//! The matrix to echelonise, and cutting it into blocks.

use std::{
    ops::Range,
    sync::{Mutex, MutexGuard},
};

use super::{Block, Chop, Value};
use crate::{
    Field, Matrix, PendingRows, Result, RowStream,
    base::{fallible::try_push, locks::lock},
    call::{Computation, Consumer, Pass, Work},
    context::Context,
    engine::Slot,
    kernels::Cpu,
    matrix::Shape,
};

pub(crate) enum Input<'a> {
    Matrix(&'a Matrix),
    /// It is chopped as it is read, while the elimination starts. Each block is updated in place.
    Stream(&'a mut dyn RowStream),
    /// The same, while its storage is given up.
    Consumed(&'a mut Matrix),
}

impl Input<'_> {
    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        match self {
            Self::Matrix(a) => a.shape(),
            Self::Consumed(a) => a.shape(),
            Self::Stream(a) => Shape { field: a.field(), rows: a.rows(), cols: a.cols() },
        }
    }

    pub fn whole(self) -> Result<Matrix> {
        match self {
            Self::Matrix(a) => Ok(a.clone()),
            Self::Consumed(a) => a.take(),
            Self::Stream(source) => Matrix::from_stream(source),
        }
    }

    /// Runs a plan, whose first slots are the blocks of this input, row by row.
    pub(super) fn feed(
        self,
        computation: &Computation,
        chop: &Chop,
        threads: usize,
        mut plan: Work<Value>,
    ) -> Result<Vec<Value>> {
        match self {
            Self::Stream(source) => feed_stream(computation, source, chop, threads, plan),
            Self::Consumed(a) => feed_stream(computation, &mut a.take()?.into_stream(), chop, threads, plan),
            Self::Matrix(a) => {
                let windows = |rows: Range<usize>| {
                    chop.cols
                        .ranges()
                        .map(move |cols| Value::Block(Block::Window(a.row_range(rows.clone()), cols)))
                };
                plan.given.extend((0..).zip(chop.rows.ranges().flat_map(windows)));
                computation.run_graph(threads, plan)
            }
        }
    }
}

/// Some rows of a block row, counted from its top.
struct Band {
    block_row: usize,
    rows: Range<usize>,
}

/// Each block row goes to the plan as soon as its last band is in place.
fn feed_stream(
    computation: &Computation,
    source: &mut dyn RowStream,
    chop: &Chop,
    threads: usize,
    plan: Work<Value>,
) -> Result<Vec<Value>> {
    let (height, mut bands) = (computation.band_height(source.field(), source.cols()), Vec::new());
    for (block_row, rows) in chop.rows.ranges().enumerate() {
        for first in (0..rows.len()).step_by(height) {
            try_push(&mut bands, Band { block_row, rows: first..rows.len().min(first + height) })?;
        }
    }
    let (across, blocks) = (chop.cols.parts(), Blocks::new(source.field().clone(), chop));
    let delivered = |band: usize| {
        let Band { block_row, rows } = &bands[band];
        let is_last = rows.end == chop.rows.range(*block_row).len();
        if is_last { (block_row * across) as Slot..((block_row + 1) * across) as Slot } else { 0..0 }
    };
    let pass = Pass {
        names: ["read", "chop", "deliver"],
        bands: bands.len(),
        band_bytes: Matrix::bytes_for(source.field(), height, source.cols()),
        first: |band: usize| Matrix::start_band(source, bands[band].rows.len()),
        middle: |context: Context, band: usize, rows: PendingRows| {
            blocks.fill(context.cpu, &bands[band], &rows.finish()?, band % across)?;
            blocks.touch_ahead(&bands[band])
        },
        last: |band, ()| Ok(delivered(band).map(|slot| blocks.take(slot)).collect()),
    };
    computation.run_pass_into(pass, Consumer { work: plan, threads, delivered: &delivered })
}

/// With fewer block rows, there are few workers, and one row more is too much memory.
const FEWEST_ROWS_TO_TOUCH_AHEAD: usize = 8;

/// The blocks while they are filled. The workers that chop are the first to touch their pages.
struct Blocks<'a> {
    field: Field,
    chop: &'a Chop,
    blocks: Vec<Mutex<Filling>>,
}

#[derive(Default)]
struct Filling {
    matrix: Option<Matrix>,
    has_entries: bool,
}

impl<'a> Blocks<'a> {
    fn new(field: Field, chop: &'a Chop) -> Self {
        let blocks = (0..chop.rows.parts() * chop.cols.parts()).map(|_| Mutex::default()).collect();
        Self { field, chop, blocks }
    }

    fn lock(&self, index: usize) -> MutexGuard<'_, Filling> {
        lock(&self.blocks[index])
    }

    /// The block at `[i, j]`, which gets its memory when it is first asked for.
    fn matrix<'b>(&self, block: &'b mut Filling, [i, j]: [usize; 2]) -> Result<&'b mut Matrix> {
        let (height, width) = (self.chop.rows.range(i).len(), self.chop.cols.range(j).len());
        match &mut block.matrix {
            Some(matrix) => Ok(matrix),
            none => Ok(none.insert(Matrix::dirty(&self.field, height, width)?)),
        }
    }

    /// Neighbouring bands start at different block columns, and so seldom wait for each other.
    fn fill(&self, cpu: Cpu, band: &Band, entries: &Matrix, start: usize) -> Result<()> {
        let (i, across, per_row) = (band.block_row, self.chop.cols.parts(), self.field.lines());
        for j in (start..across).chain(0..start) {
            let (cols, block) = (self.chop.cols.range(j), &mut *self.lock(i * across + j));
            block.has_entries = true;
            let mut all = self.matrix(block, [i, j])?.lines_mut()?;
            let lines = all.part(band.rows.start * per_row..band.rows.end * per_row, 0..cols.len());
            cpu.take_cols(lines, entries.lines(), cols.start);
        }
        Ok(())
    }

    /// Clears this band's share of the next block row, whose blocks count as stacked on each other.
    ///
    /// A band crosses every block of its row. So the first band would wait for all their huge pages,
    /// one after the other, and the other bands would wait for it.
    fn touch_ahead(&self, band: &Band) -> Result<()> {
        let (i, across, per_row) = (band.block_row + 1, self.chop.cols.parts(), self.field.lines());
        if self.chop.rows.parts() < FEWEST_ROWS_TO_TOUCH_AHEAD || i == self.chop.rows.parts() {
            return Ok(());
        }
        let height = self.chop.rows.range(i).len();
        let share = band.rows.start * across..band.rows.end * across;
        for j in share.start / height..share.end.div_ceil(height).min(across) {
            let rows = share.start.saturating_sub(j * height)..height.min(share.end - j * height);
            let block = &mut *self.lock(i * across + j);
            if !block.has_entries {
                let mut all = self.matrix(block, [i, j])?.lines_mut()?;
                all.part(rows.start * per_row..rows.end * per_row, 0..all.cols()).clear();
            }
        }
        Ok(())
    }

    fn take(&self, slot: Slot) -> Value {
        Value::Block(Block::Dense(self.lock(slot as usize).matrix.take().expect("its bands have been read")))
    }
}
