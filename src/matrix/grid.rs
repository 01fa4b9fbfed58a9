//! A matrix held as blocks.

use std::{ops::Range, sync::Arc};

use smallvec::{SmallVec, smallvec};

use super::{Held, Matrix, SparseMatrix};
use crate::{Field, Result, base::fallible::try_filled, kernels::Cpu};

/// A division of `0..total` into consecutive parts, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cuts {
    bounds: SmallVec<[usize; 2]>,
}

impl Cuts {
    pub fn from_sizes(sizes: impl IntoIterator<Item = usize>) -> Self {
        let mut bounds: SmallVec<_> = smallvec![0];
        for size in sizes {
            bounds.push(bounds[bounds.len() - 1] + size);
        }
        Self { bounds }
    }

    /// Parts of one size, and a last one that may be smaller.
    pub fn of_size(total: usize, size: usize) -> Self {
        Self::from_sizes((0..total).step_by(size).map(|start| size.min(total - start)))
    }

    /// The parts that are not empty, each cut into parts of at most some size.
    pub fn refined(&self, size: usize) -> Self {
        let cut =
            |part: Range<usize>| part.clone().step_by(size).map(move |start| size.min(part.end - start));
        Self::from_sizes(self.ranges().flat_map(cut))
    }

    /// The parts, none of them empty, that the cuts of two divisions make together.
    pub fn common(first: &Self, second: &Self) -> Self {
        let mut bounds: SmallVec<_> = first.bounds.iter().chain(&second.bounds).copied().collect();
        bounds.sort_unstable();
        bounds.dedup();
        Self { bounds }
    }

    /// The part that holds a range, which is not empty, and that range counted from the part's start.
    fn locate(&self, range: Range<usize>) -> (usize, Range<usize>) {
        let part = self.bounds.partition_point(|&bound| bound <= range.start) - 1;
        (part, range.start - self.bounds[part]..range.end - self.bounds[part])
    }

    pub fn parts(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn total(&self) -> usize {
        self.bounds[self.parts()]
    }

    pub fn range(&self, part: usize) -> Range<usize> {
        self.bounds[part]..self.bounds[part + 1]
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        (0..self.parts()).map(|part| self.range(part))
    }
}

/// A block that lives elsewhere, such as in a file.
pub(crate) trait StoredRows: Send + Sync {
    fn rows(&self, cpu: Cpu, rows: Range<usize>) -> Result<Matrix>;
}

#[derive(Clone)]
pub(crate) enum Piece {
    Memory(Matrix),
    Sparse(SparseMatrix),
    Stored(Arc<dyn StoredRows>),
}

/// Blocks, row by row. Those that are `None` are zero.
#[derive(Clone)]
pub(crate) struct Grid {
    pub field: Field,
    pub rows: Cuts,
    pub cols: Cuts,
    blocks: SmallVec<[Option<Piece>; 1]>,
}

impl Grid {
    pub fn zero(field: &Field, rows: Cuts, cols: Cuts) -> Result<Self> {
        Ok(Self {
            field: field.clone(),
            blocks: try_filled(None, rows.parts() * cols.parts())?.into(),
            rows,
            cols,
        })
    }

    #[inline(always)]
    pub fn single(matrix: Matrix) -> Self {
        let rows = Cuts { bounds: [0, matrix.rows].into() };
        let cols = Cuts { bounds: [0, matrix.cols].into() };
        Self { field: matrix.field.clone(), rows, cols, blocks: [Some(Piece::Memory(matrix))].into() }
    }

    pub fn of(matrix: Held) -> Self {
        match matrix {
            Held::Dense(a) => Self::single(a),
            Held::Sparse(a) => {
                let [rows, cols] = [a.rows(), a.cols()].map(|side| Cuts::from_sizes([side]));
                Self { field: a.field().clone(), rows, cols, blocks: [Some(Piece::Sparse(a))].into() }
            }
        }
    }

    /// The matrix, if it is held sparse.
    pub fn sparse(&self) -> Option<&SparseMatrix> {
        if let [Some(Piece::Sparse(only))] = &self.blocks[..] { Some(only) } else { None }
    }

    /// The matrix, if it is one already.
    pub fn whole(&self) -> Option<&Matrix> {
        if let [Some(Piece::Memory(only))] = &self.blocks[..] { Some(only) } else { None }
    }

    pub fn set(&mut self, row: usize, col: usize, piece: Option<Piece>) {
        self.blocks[row * self.cols.parts() + col] = piece;
    }

    /// Some rows of a block, unless it is zero.
    fn block_rows(&self, cpu: Cpu, row: usize, col: usize, rows: Range<usize>) -> Result<Option<Matrix>> {
        match &self.blocks[row * self.cols.parts() + col] {
            Some(Piece::Memory(matrix)) => Ok(Some(matrix.row_range(rows))),
            Some(Piece::Sparse(matrix)) => matrix.band(rows).map(Some),
            Some(Piece::Stored(stored)) => stored.rows(cpu, rows).map(Some),
            None => Ok(None),
        }
    }

    /// Some rows and columns that lie within one block, unless that is zero.
    pub fn window(&self, cpu: Cpu, rows: Range<usize>, cols: Range<usize>) -> Result<Option<Matrix>> {
        let (i, rows) = self.rows.locate(rows);
        let (j, cols) = self.cols.locate(cols);
        match self.block_rows(cpu, i, j, rows)? {
            Some(band) if band.cols() > cols.len() => band.col_range(cpu, cols).map(Some),
            whole => Ok(whole),
        }
    }

    /// Some of the rows as one matrix.
    pub fn band(&self, cpu: Cpu, rows: Range<usize>) -> Result<Matrix> {
        if let Some(only) = self.whole() {
            return Ok(only.row_range(rows));
        }
        let mut band = Matrix::zero(&self.field, rows.len(), self.cols.total())?;
        for (i, part) in self.rows.ranges().enumerate() {
            let (start, end) = (part.start.max(rows.start), part.end.min(rows.end));
            for (j, cols) in
                self.cols.ranges().enumerate().filter(|(_, cols)| start < end && !cols.is_empty())
            {
                if let Some(block) = self.block_rows(cpu, i, j, start - part.start..end - part.start)? {
                    band.insert(cpu, start - rows.start, cols.start, &block)?;
                }
            }
        }
        Ok(band)
    }
}
