//! A matrix on its way into a file. Its bands are made and encoded by all the workers, and written in order.

use std::io::Write;

use bytemuck::{cast_slice, cast_slice_mut};

use super::rows::{RUN, runs};
use crate::{
    Field, Layout, Matrix, Result, RowStream,
    base::{buffer::Buffer, fallible::try_filled, memory},
    call::{Computation, Pass},
    context::Context,
    field::words::is_zero,
    matrix::{Entry, Held, bands},
};

pub(super) struct Outgoing<'a> {
    pub stream: &'a mut dyn RowStream,
    pub computation: &'a Computation<'a>,
}

/// A few entries can stand for a matrix whose zeros would take for ever to write. Up to this size they are written.
const ALWAYS_WRITTEN_BYTES: u128 = 64 << 30;

/// A row, a column and the words of an element number.
type Triple<'a> = (usize, usize, &'a [u64]);

/// If one entry in so many is not zero, reading them all is faster than finding those.
const DENSE_SHARE: usize = 8;

/// Some entries that follow each other in a row.
pub(super) struct Run<'a> {
    pub row: usize,
    pub first_col: usize,
    /// Each number has so many words.
    pub numbers: &'a [u64],
    pub words: usize,
    pub ends_row: bool,
}

impl Outgoing<'_> {
    pub fn field(&self) -> &Field {
        self.stream.field()
    }

    pub fn rows(&self) -> usize {
        self.stream.rows()
    }

    pub fn cols(&self) -> usize {
        self.stream.cols()
    }

    /// The whole matrix, for a format that cannot be written in one pass.
    pub fn whole(&mut self) -> Result<Held> {
        match self.stream.sparse()? {
            Some(sparse) => Ok(Held::Sparse(sparse)),
            None => Matrix::from_stream(self.stream).map(Held::Dense),
        }
    }

    /// The same with the number of its entries that are not zero, for a format that starts with that.
    pub fn whole_with_count(&mut self) -> Result<(Held, usize)> {
        let (whole, mut count) = (self.whole()?, 0);
        match &whole {
            Held::Sparse(a) => count = a.list().len(),
            Held::Dense(a) => {
                for rows in bands(a.field(), 0..if a.is_empty() { 0 } else { a.rows() }, a.cols()) {
                    self.computation.poll()?;
                    count += a.row_range(rows).count_non_zero();
                }
            }
        }
        Ok((whole, count))
    }

    /// Does some writing with another matrix in place of the stream.
    pub fn with_matrix(&self, matrix: &Held, write: impl FnOnce(&mut Outgoing) -> Result<()>) -> Result<()> {
        write(&mut Outgoing { stream: &mut matrix.stream(), computation: self.computation })
    }

    /// Writes the bytes that `encode` appends for each entry that is not zero, given its row, column and number.
    pub fn write_entries(
        &mut self,
        out: &mut dyn Write,
        encode: impl Fn(Triple, &mut Vec<u8>) + Sync,
    ) -> Result<()> {
        let computation = self.computation;
        if let Some(sparse) = self.stream.sparse()? {
            let (list, mut done) = (sparse.list(), 0);
            let piece = |index: usize| &list[index * RUN..list.len().min((index + 1) * RUN)];
            return computation.run_pass(Pass {
                names: ["start", "encode", "write"],
                bands: list.len().div_ceil(RUN),
                band_bytes: (2 * RUN * size_of::<Entry>()) as u128,
                first: |_| Ok(()),
                middle: |_: Context, index, ()| {
                    let mut text = Vec::new();
                    for (row, col, number) in piece(index).iter().map(|entry| sparse.triple(entry)) {
                        encode((row, col, number.words()), &mut text);
                    }
                    Ok(text)
                },
                last: |index, text: Vec<u8>| {
                    out.write_all(&text)?;
                    let row = piece(index)[0].row;
                    computation.advance((row - std::mem::replace(&mut done, row)).into())
                },
            });
        }
        let height = self.text_height();
        // The text of a band with many entries may be too long to hold, and so is made as it is written.
        let prepare = |first, band: Matrix| {
            let (mut text, count) = (Vec::new(), band.count_non_zero());
            if count > RUN {
                return Ok((text, Some((first, band, count))));
            }
            encode_entries(first, &band, count, &encode, &mut text)?;
            Ok((text, None))
        };
        self.pass(height, prepare, |(text, long)| match long {
            Some((first, band, count)) => encode_entries(first, &band, count, &encode, out),
            None => Ok(out.write_all(&text)?),
        })
    }

    /// Writes and empties some text, once there is enough of it.
    #[inline]
    pub fn write_if_long(&self, text: &mut Vec<u8>, out: &mut dyn Write) -> Result<()> {
        if text.len() >= RUN {
            out.write_all(text)?;
            text.clear();
            self.computation.poll()?;
        }
        Ok(())
    }

    /// Refuses to write all the zeros of a sparse matrix, if it is vast and could not be held dense either.
    pub fn check_zeros(&mut self) -> Result<()> {
        let (field, rows, cols) = (self.field().clone(), self.rows(), self.cols());
        let bytes = Matrix::bytes_for(&field, rows, cols);
        if bytes <= ALWAYS_WRITTEN_BYTES || self.stream.sparse()?.is_none() {
            return Ok(());
        }
        let advice = "write a format that lists the entries, such as matrix-market";
        memory::check(bytes, || format!("with its zeros, a {rows} x {cols} matrix over {field}"))
            .map_err(|error| error.with_advice(advice))
    }

    /// The rows in a band that is made into text.
    fn text_height(&self) -> usize {
        let height = self.computation.band_height(self.field(), self.cols());
        height.min(RUN.checked_div(self.cols()).unwrap_or(height)).max(1)
    }

    /// Hands the rows to `write` in [`Layout::tightest`], a band at a time, after `change` has seen them.
    pub fn write_packed(
        &mut self,
        change: impl Fn(&mut [u8]) + Sync,
        mut write: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.check_zeros()?;
        let layout = Layout::tightest(self.field());
        let stride = layout.row_bytes(self.field(), self.cols());
        let encode = |_, band: Matrix| {
            let len = band.rows() * stride;
            let mut words = Buffer::dirty(len.div_ceil(8))?;
            let bytes = &mut cast_slice_mut(&mut words)[..len];
            band.get_rows(0, band.rows(), layout, bytes, stride)?;
            change(bytes);
            Ok((words, len))
        };
        let height = self.computation.band_height(self.field(), self.cols());
        self.pass(height, encode, |(words, len)| write(&cast_slice(&words)[..len]))
    }

    /// Writes the bytes that `encode` appends for each run of entries.
    pub fn write_runs(
        &mut self,
        out: &mut dyn Write,
        encode: impl Fn(Run, &mut Vec<u8>) + Sync,
    ) -> Result<()> {
        self.check_zeros()?;
        if self.cols() > RUN {
            // The text of a whole row may be too long to hold.
            let write = |(row, band): (usize, Matrix)| encode_band(row, &band, &encode, out);
            return self.pass(1, |row, band| Ok((row, band)), write);
        }
        let height = self.text_height();
        let to_text = |first, band: Matrix| {
            let mut text = Vec::new();
            encode_band(first, &band, &encode, &mut text).map(|()| text)
        };
        self.pass(height, to_text, |text| Ok(out.write_all(&text)?))
    }

    /// `encode` gets each band of this height, with the number of its first row.
    fn pass<T: Send>(
        &mut self,
        height: usize,
        encode: impl Fn(usize, Matrix) -> Result<T> + Sync,
        mut write: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let computation = self.computation;
        computation.pass_over(
            ["start", "encode", "write"],
            self.stream,
            height,
            (0..).step_by(height),
            |_, band, first| encode(first, band),
            |rows, encoded| write(encoded).and_then(|()| computation.advance(rows.len() as u64)),
        )
    }
}

/// Encodes the entries of a band that are not zero, of which there are so many.
fn encode_entries(
    first: usize,
    band: &Matrix,
    count: usize,
    encode: &impl Fn(Triple, &mut Vec<u8>),
    out: &mut dyn Write,
) -> Result<()> {
    if DENSE_SHARE * count > band.rows() * band.cols() {
        let encode_run = |run: Run, text: &mut Vec<u8>| {
            for (number, col) in run.numbers.chunks_exact(run.words).zip(run.first_col..) {
                if !is_zero(number) {
                    encode((run.row, col, number), text);
                }
            }
        };
        return encode_band(first, band, &encode_run, out);
    }
    let mut text = Vec::new();
    for (row, col, number) in band.non_zero_entries() {
        encode((first + row, col, number.words()), &mut text);
        if text.len() >= RUN {
            out.write_all(&text)?;
            text.clear();
        }
    }
    Ok(out.write_all(&text)?)
}

fn encode_band(
    first: usize,
    band: &Matrix,
    encode: &impl Fn(Run, &mut Vec<u8>),
    out: &mut dyn Write,
) -> Result<()> {
    let (cols, words) = (band.cols(), band.field().words());
    let (mut numbers, mut bytes) = (try_filled(0, cols.min(RUN) * words)?, Vec::new());
    for i in 0..if cols == 0 { 0 } else { band.rows() } {
        for run in runs(cols) {
            let numbers = &mut numbers[..run.len() * words];
            let data = cast_slice_mut(numbers);
            if run.len() == cols {
                band.get_rows(i, 1, Layout::Words, data, 0)?;
            } else {
                band.submatrix(i..i + 1, run.clone())?.get_rows(0, 1, Layout::Words, data, 0)?;
            }
            bytes.clear();
            encode(
                Run { row: first + i, first_col: run.start, numbers, words, ends_row: run.end == cols },
                &mut bytes,
            );
            out.write_all(&bytes)?;
        }
    }
    Ok(())
}
