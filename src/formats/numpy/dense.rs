//! A matrix that is one array.

use std::{io::Write, ops::Range};

use super::array::{Array, Dtype, Kind, write_header};
use crate::{
    Error, Field, Layout, Matrix, PendingRows, Result, RowStream,
    formats::{
        Entries, ReadOptions,
        body::{Body, Opened, Shape},
        entries::Rule,
        outgoing::Outgoing,
        rows::read_entries,
        source::Source,
    },
    kernels::Cpu,
};

/// The bytes of the columns that are transposed at once, at most.
const BAND_BYTES: usize = 4 << 20;

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let size = source.size;
    open_array(Array::open(Box::new(source), size)?, options)
}

/// An array with one axis is a row.
pub(super) fn open_array(array: Array, options: &ReadOptions) -> Result<Opened> {
    let (rows, cols) = match array.shape[..] {
        [rows, cols] => (rows, cols),
        [cols] => (1, cols),
        _ => {
            return Err(Error::format(format!(
                "the array has {} axes, and a matrix has two",
                array.shape.len()
            )));
        }
    };
    let shape = Shape::new(options.settle_field(None)?, rows, cols)?;
    let rule = Rule::reducing(&shape.field, options.entries, Some(Entries::Numbers));
    Ok((shape, Box::new(Dense { array, rule, whole: None })))
}

struct Dense {
    array: Array,
    rule: Rule,
    /// All the rows, if the file has the entries by columns.
    whole: Option<Box<dyn RowStream + Send>>,
}

/// Some rows, or some columns, as they are in the file.
struct Band {
    bytes: Vec<u8>,
    dtype: Dtype,
    lines: Range<usize>,
    len: usize,
    is_by_columns: bool,
}

impl Band {
    /// The lines, as the rows of a matrix.
    fn decode(self, rule: &Rule) -> Result<Matrix> {
        let Self { bytes, dtype, lines, len, is_by_columns } = self;
        if let Some(layout) = layout_of(dtype, rule, &bytes) {
            let mut band = Matrix::dirty(&rule.field, lines.len(), len)?;
            if band.set_rows(0, lines.len(), layout, &bytes, len * dtype.size).is_ok() {
                return Ok(band);
            }
        }
        let (shape, mut items) =
            (Shape { field: rule.field.clone(), rows: 0, cols: len }, bytes.chunks_exact(dtype.size));
        let entry = |line, at| {
            let integer = dtype.integer(items.next().expect("the band has an item for each entry"));
            integer.and_then(|integer| rule.of_integer(integer)).map_err(|error| {
                let (row, col) = if is_by_columns { (at, line) } else { (line, at) };
                Error::new(error.kind(), format!("row {row}, column {col} (from 0): {error}"))
            })
        };
        read_entries(&shape, lines, entry)?.finish()
    }
}

/// The layout that reads some items rightly if they are all element numbers, and refuses them if not.
fn layout_of(dtype: Dtype, rule: &Rule, bytes: &[u8]) -> Option<Layout> {
    let top_bytes = || bytes.iter().skip(dtype.size - 1).step_by(dtype.size).fold(0, |any, byte| any | byte);
    let are_naturals = match dtype.kind {
        Kind::Unsigned => true,
        Kind::Signed => top_bytes() < 128,
        Kind::Bool => top_bytes() < 2,
        Kind::Float | Kind::Text => false,
    };
    let layout =
        [Layout::U8, Layout::U16, Layout::U32, Layout::U64].get(dtype.size.ilog2() as usize).copied();
    layout.filter(|_| are_naturals && !dtype.is_big_endian && rule.plain == rule.field.order())
}

impl Dense {
    fn band(&mut self, lines: Range<usize>, len: usize) -> Result<Band> {
        let Array { dtype, is_by_columns, .. } = self.array;
        Ok(Band {
            bytes: self.array.items(lines.len().saturating_mul(len))?,
            dtype,
            lines,
            len,
            is_by_columns,
        })
    }

    fn read_columns(&mut self, shape: &Shape) -> Result<Matrix> {
        let (cpu, mut whole) =
            (Cpu::from_environment()?, Matrix::zero(&shape.field, shape.rows, shape.cols)?);
        let width = (BAND_BYTES / (shape.rows * self.array.dtype.size)).max(1);
        for first in (0..shape.cols).step_by(width) {
            let columns = self.band(first..shape.cols.min(first + width), shape.rows)?.decode(&self.rule)?;
            whole.insert(cpu, 0, first, &columns.transposed(cpu)?)?;
        }
        Ok(whole)
    }
}

impl Body for Dense {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        if !self.array.is_by_columns || shape.rows == 1 {
            let (band, rule) = (self.band(rows, shape.cols)?, self.rule.clone());
            return Ok(PendingRows::new(move || band.decode(&rule)));
        }
        let whole = match self.whole.take() {
            Some(whole) => whole,
            None => Box::new(self.read_columns(shape)?.into_stream()),
        };
        self.whole.insert(whole).start_rows(rows.len())
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.array.finish()
    }
}

/// The bytes of the narrowest unsigned type that holds the element numbers.
fn item_size(field: &Field) -> usize {
    ((field.order() - 1).ilog2() as usize / 8 + 1).next_power_of_two()
}

pub(super) fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let size = item_size(matrix.field());
    let descr = if size == 1 { "|u1".into() } else { format!("<u{size}") };
    write_header(&descr, &[matrix.rows(), matrix.cols()], out)?;
    matrix.write_runs(out, |run, bytes| {
        for number in run.numbers {
            // A copy of fixed length needs no call.
            bytes.extend_from_slice(&number.to_le_bytes());
            bytes.truncate(bytes.len() - (8 - size));
        }
    })
}
