//! The matrix to echelonise, and cutting it into blocks.

use std::{
    ops::Range,
    sync::{Mutex, PoisonError, mpsc},
};

use super::{Block, Chop};
use crate::{
    Field, Matrix, Result, RowStream,
    call::Computation,
    engine,
    kernels::{Cpu, ViewMut},
    matrix::{Cuts, bands},
};

/// The most bands that have been read and wait to be chopped.
const WAITING_BANDS: usize = 16;

pub(crate) enum Input<'a> {
    Matrix(&'a Matrix),
    /// It is chopped as it is read, and each block is then updated in place.
    Stream(&'a mut dyn RowStream),
    /// The same, while its storage is given up.
    Consumed(&'a mut Matrix),
}

impl Input<'_> {
    pub fn shape(&self) -> (Field, usize, usize) {
        match self {
            Self::Matrix(a) => (a.field().clone(), a.rows(), a.cols()),
            Self::Consumed(a) => (a.field().clone(), a.rows(), a.cols()),
            Self::Stream(a) => (a.field().clone(), a.rows(), a.cols()),
        }
    }

    pub(super) fn whole(self) -> Result<Matrix> {
        match self {
            Self::Matrix(a) => Ok(a.clone()),
            Self::Consumed(a) => a.take(),
            Self::Stream(source) => Matrix::from_stream(source),
        }
    }

    /// The blocks, row by row.
    pub(super) fn blocks(self, computation: &Computation, chop: &Chop, threads: usize) -> Result<Vec<Block>> {
        let source: &mut dyn RowStream = match self {
            Self::Stream(source) => source,
            Self::Consumed(a) => &mut a.take()?.into_stream(),
            Self::Matrix(a) => {
                let windows = |rows: Range<usize>| {
                    chop.cols.ranges().map(move |cols| Block::Window(a.row_range(rows.clone()), cols))
                };
                return Ok(chop.rows.ranges().flat_map(windows).collect());
            }
        };
        let mut blocks = Vec::new();
        for rows in chop.rows.ranges() {
            let row = read_block_row(computation, source, rows.len(), &chop.cols, threads)?;
            blocks.extend(row.into_iter().map(Block::Dense));
        }
        Ok(blocks)
    }
}

/// The next `height` rows of a stream, as blocks. Filling those, with their page faults, takes about
/// as long as reading, so a second thread does it.
fn read_block_row(
    computation: &Computation,
    source: &mut dyn RowStream,
    height: usize,
    cols: &Cuts,
    threads: usize,
) -> Result<Vec<Matrix>> {
    let (cpu, field) = (computation.cpu, source.field().clone());
    let mut blocks =
        cols.ranges().map(|cols| Matrix::dirty(&field, height, cols.len())).collect::<Result<Vec<_>>>()?;
    let views = Mutex::new(blocks.iter_mut().map(Matrix::lines_mut).collect::<Result<Vec<_>>>()?);
    let put = |(first, band): (usize, Matrix)| {
        fill(cpu, &mut views.lock().unwrap_or_else(PoisonError::into_inner), cols, first, &band);
    };
    let mut bands = bands(&field, 0..height, cols.total());
    let is_shared = threads > 1 && bands.len() >= computation.options.tuning.shared_bands;
    let ((sender, receiver), mut read) = (mpsc::sync_channel(WAITING_BANDS), Ok(()));
    engine::with_helpers(
        Vec::from_iter(is_shared.then_some(receiver)),
        |receiver| {
            for band in receiver {
                put(band);
            }
        },
        || {
            read = bands.try_for_each(move |rows| {
                computation.poll()?;
                // Without a helper, the band comes back.
                if let Err(mpsc::SendError(band)) =
                    sender.send((rows.start, Matrix::next_band(source, rows.len())?))
                {
                    put(band);
                }
                Ok(())
            });
        },
    );
    read.map(|()| blocks)
}

/// Copies a band into the blocks, from their row `first` on.
fn fill(cpu: Cpu, blocks: &mut [ViewMut], cols: &Cuts, first: usize, band: &Matrix) {
    let lines = first * band.field().degree()..(first + band.rows()) * band.field().degree();
    for (block, cols) in blocks.iter_mut().zip(cols.ranges()).filter(|(_, cols)| !cols.is_empty()) {
        cpu.take_cols(block.part(lines.clone(), 0..cols.len()), band.lines(), cols.start);
    }
}
