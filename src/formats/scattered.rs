//! Files whose entries come in any order. They are held sparse while that takes less memory.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::body::{Body, Shape};
use crate::{
    Error, Matrix, Natural, PendingRows, Result, RowStream, SparseMatrix,
    base::{
        fallible::{try_collect, try_push},
        memory,
    },
    kernels::ViewMut,
    matrix::{Codes, Entry, entry_in, put_entry},
};

/// The rest of a file whose entries come in any order.
pub(super) trait Scattered: Send + 'static {
    /// Reads all the entries, and checks that nothing follows.
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()>;
}

/// A matrix that entries are added to.
pub(super) struct Sums<'a> {
    shape: &'a Shape,
    store: Store<'a>,
    codes: Codes,
    most_entries: usize,
    /// The place for the dense matrix, until that is made.
    dense: Option<&'a mut Option<Matrix>>,
}

enum Store<'a> {
    /// A position may come several times.
    List(Vec<Entry>),
    /// By position, once the reader has looked one up.
    Table(FxHashMap<(u32, u32), u64>),
    Dense(ViewMut<'a>),
}

impl<'a> Sums<'a> {
    fn new(shape: &'a Shape, dense: &'a mut Option<Matrix>) -> Result<Self> {
        let most_entries = SparseMatrix::most_entries(&shape.field, shape.rows, shape.cols);
        let mut sums = Self {
            shape,
            store: Store::List(Vec::new()),
            codes: Codes::new(&shape.field),
            most_entries,
            dense: Some(dense),
        };
        if most_entries == 0 {
            sums.make_dense()?;
        }
        Ok(sums)
    }

    /// Refuses a matrix with so many entries, if it fits in the memory neither sparse nor dense.
    pub fn check_room(Shape { field, rows, cols }: &Shape, entries: u128) -> Result<()> {
        let is_sparse = entries <= SparseMatrix::most_entries(field, *rows, *cols) as u128;
        // A list that grows is held twice for a moment.
        let bytes = if is_sparse {
            2 * entries * size_of::<Entry>() as u128
        } else {
            Matrix::bytes_for(field, *rows, *cols)
        };
        memory::check(bytes, || format!("a {rows} x {cols} matrix over {field} with {entries} entries"))
    }

    /// The element number at a position within the matrix.
    pub fn get(&mut self, row: usize, col: usize) -> Result<Natural> {
        match &self.store {
            Store::List(_) => {
                self.move_to(Store::Table(FxHashMap::default())).and_then(|()| self.get(row, col))
            }
            Store::Table(table) => {
                Ok(self.codes.number(table.get(&(row as u32, col as u32)).copied().unwrap_or(0)))
            }
            Store::Dense(lines) => Ok(entry_in(&self.shape.field, lines.view(), [row, col])),
        }
    }

    /// Adds an element, or its negative, at a position within the matrix.
    #[inline]
    pub fn add(&mut self, row: usize, col: usize, number: Natural, negate: bool) -> Result<()> {
        if number == 0 {
            return Ok(());
        }
        let (field, codes) = (&self.shape.field, &self.codes);
        let number = if negate { field.neg(&number) } else { number };
        let count = match &mut self.store {
            Store::List(list) => {
                try_push(list, Entry::new(row, col, codes.code(&number))).map(|()| list.len())?
            }
            Store::Table(table) => {
                table.try_reserve(1).map_err(|_| Error::out_of_memory(32 * table.len() as u128))?;
                let sum = table.entry((row as u32, col as u32)).or_default();
                *sum = codes.add(*sum, codes.code(&number));
                table.len()
            }
            Store::Dense(lines) => {
                let old = entry_in(field, lines.view(), [row, col]);
                put_entry(
                    field,
                    lines,
                    [row, col],
                    &if old == 0 { number } else { field.add(&old, &number) },
                );
                0
            }
        };
        if count > self.most_entries { self.make_dense() } else { Ok(()) }
    }

    #[cold]
    fn make_dense(&mut self) -> Result<()> {
        let matrix = Matrix::zero(&self.shape.field, self.shape.rows, self.shape.cols)?;
        let place = self.dense.take().expect("a dense store stays");
        self.move_to(Store::Dense(place.insert(matrix).lines_mut()?))
    }

    fn move_to(&mut self, store: Store<'a>) -> Result<()> {
        let entries = std::mem::replace(&mut self.store, store).into_list()?;
        let codes = std::mem::replace(&mut self.codes, Codes::new(&self.shape.field));
        codes.check()?;
        entries.iter().try_for_each(|entry| {
            self.add(entry.row as usize, entry.col as usize, codes.number(entry.code), false)
        })
    }
}

impl Store<'_> {
    /// The entries of a sparse store.
    fn into_list(self) -> Result<Vec<Entry>> {
        match self {
            Self::List(list) => Ok(list),
            Self::Table(table) => {
                try_collect(table.into_iter().map(|((row, col), code)| Entry { row, col, code }))
            }
            Self::Dense(_) => Ok(Vec::new()),
        }
    }
}

/// A body that is read whole when the first rows are wanted. A dense one gives its storage back as it goes.
pub(super) struct Whole<S> {
    file: S,
    rows: Option<Box<dyn RowStream + Send>>,
}

impl<S: Scattered> Whole<S> {
    pub fn new(file: S) -> Box<Self> {
        Box::new(Self { file, rows: None })
    }

    fn rows(&mut self, shape: &Shape) -> Result<&mut Box<dyn RowStream + Send>> {
        let rows = self.rows.take().map_or_else(|| self.read_all(shape), Ok)?;
        Ok(self.rows.insert(rows))
    }

    fn read_all(&mut self, shape: &Shape) -> Result<Box<dyn RowStream + Send>> {
        let mut dense = None;
        let mut sums = Sums::new(shape, &mut dense)?;
        self.file.read_all(shape, &mut sums)?;
        let (entries, codes) = (sums.store.into_list()?, sums.codes);
        Ok(match dense {
            Some(matrix) => Box::new(matrix.into_stream()),
            None => {
                Box::new(SparseMatrix::from_list(codes.into(), shape.rows, shape.cols, entries)?.stream())
            }
        })
    }
}

impl<S: Scattered> Body for Whole<S> {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        self.rows(shape)?.start_rows(rows.len())
    }

    fn sparse(&mut self, shape: &Shape) -> Result<Option<SparseMatrix>> {
        self.rows(shape)?.sparse()
    }

    fn finish(&mut self, shape: &Shape) -> Result<()> {
        self.rows(shape)?;
        self.rows = None;
        Ok(())
    }
}
