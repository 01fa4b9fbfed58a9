//! SciPy's sparse matrices: an archive with the arrays `format`, `shape` and `data`, and those that
//! give the positions. The arrays are read side by side. Only the offsets of diagonals are held, and
//! the positions of blocks whose data is in Fortran's order.

use std::io::Write;

use super::{
    archive::{Archive, Writer, within},
    array::{Array, Kind, write_header},
    dense,
};
use crate::{
    Error, Result,
    base::{fallible::try_with_capacity, memory},
    call::watch,
    formats::{
        Entries, ReadOptions,
        body::{Opened, Shape},
        entries::Rule,
        message::quoted,
        note::Note,
        options::choose_object,
        outgoing::Outgoing,
        scattered::{Scattered, Sums, Whole},
        source::Source,
    },
};

/// An archive may store this many entries for each position of the matrix, and this many more. That
/// leaves room for entries that are to be added, and refuses one that only unpacks for ever.
const MAX_ENTRIES_EACH: u128 = 16;
const MAX_ENTRIES_MORE: u128 = 1 << 20;

/// The call can be cancelled once in so many items of an array.
const POLL_INTERVAL: u64 = 1 << 14;

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let archive = Archive::open(source)?;
    if !archive.has("format") || !archive.has("data") {
        return open_dense(&archive, options);
    }
    if options.object > 1 {
        return Err(options.no_such_object(1));
    }
    let text = |name| archive.array(name)?.into_text().map_err(|error| within(name, error));
    let note = if archive.has("note") { Note::parse(&text("note")?, 1) } else { None };
    let mut sides = Column::open(&archive, "shape")?;
    let (rows, cols) = match sides.array.len {
        1 => (1, sides.index(u64::MAX)?),
        2 => (sides.index(u64::MAX)?, sides.index(u64::MAX)?),
        axes => return Err(Error::format(format!("the array has {axes} axes, and a matrix has two"))),
    };
    sides.finish()?;
    let field = note.map_or_else(|| options.settle_field(None), |note| note.field_of_numbers(options))?;
    let (shape, data) = (Shape::new(field, rows, cols)?, Column::open(&archive, "data")?);
    // Diagonals without a length count too.
    let count = data.array.len.max(data.array.shape.first().copied().unwrap_or(0));
    if u128::from(count) > MAX_ENTRIES_EACH * u128::from(rows) * u128::from(cols) + MAX_ENTRIES_MORE {
        return Err(Error::format(format!(
            "{count} stored entries are too many for a {rows} x {cols} matrix"
        )));
    }
    if options.entries == Some(Entries::Powers) {
        return Err(Error::invalid("in SciPy's sparse matrices 0 is zero, so they cannot hold exponents"));
    }
    let rule = Rule::reducing(&shape.field, options.entries, Some(Entries::Numbers));
    let (layout, is_row) = (text("format")?, sides.array.len == 1);
    Ok((shape, Whole::new(Sparse { archive, layout, is_row, entries: Stored { data, rule } })))
}

/// One of the arrays that `numpy.savez` wrote.
fn open_dense(archive: &Archive, options: &ReadOptions) -> Result<Opened> {
    let count = archive.names().len();
    if count > 1 && options.object == 0 {
        let names: Vec<_> = archive.names().take(10).map(quoted).collect();
        return Err(choose_object(format_args!("the archive holds {count} arrays ({})", names.join(", "))));
    }
    let name = archive.names().nth(options.objects_before() as usize);
    dense::open_array(archive.array(name.ok_or_else(|| options.no_such_object(count as u64))?)?, options)
}

/// An array of an archive, read item by item.
struct Column {
    name: &'static str,
    array: Array,
    left: u64,
}

impl Column {
    fn open(archive: &Archive, name: &'static str) -> Result<Self> {
        let array = archive.array(name)?;
        Ok(Self { name, left: array.len, array })
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        within(self.name, Error::format(cause.to_string()))
    }

    fn with_len(self, len: u64) -> Result<Self> {
        match self.array.len {
            found if found == len => Ok(self),
            found => Err(self.error(format_args!("it has {found} items, but should have {len}"))),
        }
    }

    fn count_item(&mut self) -> Result<()> {
        self.left = self.left.checked_sub(1).ok_or_else(|| self.error("it has too few items"))?;
        if self.left.is_multiple_of(POLL_INTERVAL) { watch::poll() } else { Ok(()) }
    }

    fn next(&mut self) -> Result<i128> {
        self.count_item()?;
        self.array.next_integer().map_err(|error| within(self.name, error))
    }

    /// Passes over an item, which need not be an integer.
    fn skip(&mut self) -> Result<()> {
        self.count_item()?;
        self.array.skip().map_err(|error| within(self.name, error))
    }

    /// The next item, which must be below a limit.
    fn index(&mut self, limit: u64) -> Result<u64> {
        let item = self.next()?;
        let index = u64::try_from(item).ok().filter(|&index| index < limit);
        index.ok_or_else(|| self.error(format_args!("the item {item} is out of range")))
    }

    fn finish(&mut self) -> Result<()> {
        if self.left > 0 {
            return Err(self.error("it has too many items"));
        }
        self.array.finish().map_err(|error| within(self.name, error))
    }
}

/// The stored entries.
struct Stored {
    data: Column,
    rule: Rule,
}

impl Stored {
    /// Adds the next entry at a position, as SciPy would.
    fn put(&mut self, (row, col): (u64, u64), sums: &mut Sums) -> Result<()> {
        let (row, col, integer) = (row as usize, col as usize, self.data.next()?);
        let number = self.rule.of_integer(integer).map_err(|error| within("data", error))?;
        let (is_bool, is_extension) =
            (self.data.array.dtype.kind == Kind::Bool, self.rule.field.degree() > 1);
        match number != 0 && (is_bool || is_extension) && sums.get(row, col)? != 0 {
            false => sums.add(row, col, number, false)?,
            true if is_bool => {}
            true => {
                return Err(self
                    .data
                    .error("a position comes twice, and element numbers do not add as integers"));
            }
        }
        Ok(())
    }
}

struct Sparse {
    archive: Archive,
    /// SciPy's name for the way in which positions are given.
    layout: String,
    /// Whether the array has one axis.
    is_row: bool,
    entries: Stored,
}

impl Scattered for Sparse {
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()> {
        let (rows, cols) = (shape.rows as u64, shape.cols as u64);
        let data = &self.entries.data.array;
        match (&*self.layout, &data.shape[..]) {
            ("csr", &[count]) => {
                compressed(&self.archive, count, (rows, cols), |row, col| self.entries.put((row, col), sums))
            }
            ("csc", &[count]) => {
                compressed(&self.archive, count, (cols, rows), |col, row| self.entries.put((row, col), sums))
            }
            ("bsr", &[count, height @ (1..), width @ (1..)])
                if rows.is_multiple_of(height) && cols.is_multiple_of(width) =>
            {
                self.blocks(count, (rows / height, cols / width), (height, width), sums)
            }
            ("coo", [_]) => self.coordinates(rows, cols, sums),
            ("dia", &[count, len]) => self.diagonals(rows, cols, (count, len), sums),
            (layout, _) => Err(Error::format(format!(
                "pge does not read the format {} with such data; save the matrix after tocsr()",
                quoted(layout)
            ))),
        }?;
        self.entries.data.finish()
    }
}

/// Visits the line and the place of `count` entries or blocks. `indptr` says where each line starts in
/// `indices`, which has the places.
fn compressed(
    archive: &Archive,
    count: u64,
    (lines, len): (u64, u64),
    mut visit: impl FnMut(u64, u64) -> Result<()>,
) -> Result<()> {
    let mut starts = Column::open(archive, "indptr")?.with_len(lines + 1)?;
    let mut places = Column::open(archive, "indices")?.with_len(count)?;
    let mut done = starts.index(1)?;
    for line in 0..lines {
        let end = starts.index(count + 1)?;
        if end < done {
            return Err(starts.error("its items do not rise"));
        }
        for _ in done..end {
            visit(line, places.index(len)?)?;
        }
        done = end;
    }
    starts.finish().and_then(|()| places.finish())
}

/// An empty list with room for `count` positions.
fn room_for<T>(count: u64) -> Result<Vec<T>> {
    memory::check(u128::from(count) * size_of::<T>() as u128, || format!("a list of {count} positions"))?;
    try_with_capacity(count as usize)
}

impl Sparse {
    /// The data has `count` blocks, whose positions in a grid are given as compressed rows.
    fn blocks(
        &mut self,
        count: u64,
        grid: (u64, u64),
        (height, width): (u64, u64),
        sums: &mut Sums,
    ) -> Result<()> {
        let is_by_columns = self.entries.data.array.is_by_columns;
        let mut put = |row, col, (i, j)| self.entries.put((row * height + i, col * width + j), sums);
        if !is_by_columns {
            return compressed(&self.archive, count, grid, |row, col| {
                (0..height * width).try_for_each(|item| put(row, col, (item / width, item % width)))
            });
        }
        let mut blocks = room_for(count)?;
        compressed(&self.archive, count, grid, |row, col| {
            blocks.push((row, col));
            Ok(())
        })?;
        for item in 0..count * height * width {
            let (row, col) = blocks[(item % count) as usize];
            put(row, col, (item / count % height, item / count / height))?;
        }
        Ok(())
    }

    fn coordinates(&mut self, rows: u64, cols: u64, sums: &mut Sums) -> Result<()> {
        let count = self.entries.data.array.len;
        let open = |name| Column::open(&self.archive, name)?.with_len(count);
        // The columns, and the rows unless they are all 0 or come between the columns.
        let (mut in_cols, mut in_rows) = if self.is_row {
            (open("coords")?, None)
        } else if self.archive.has("coords") {
            self.both_coordinates(count)?
        } else {
            (open("col")?, Some(open("row")?))
        };
        for _ in 0..count {
            let row = if self.is_row { 0 } else { in_rows.as_mut().unwrap_or(&mut in_cols).index(rows)? };
            self.entries.put((row, in_cols.index(cols)?), sums)?;
        }
        if let Some(mut in_rows) = in_rows.filter(|in_rows| in_rows.name == "row") {
            in_rows.finish()?;
        }
        in_cols.finish()
    }

    /// `coords` has the rows above the columns. The reader of the columns passes all of it, and so checks it.
    fn both_coordinates(&self, count: u64) -> Result<(Column, Option<Column>)> {
        let mut in_cols = Column::open(&self.archive, "coords")?;
        if in_cols.array.shape != [2, count] {
            return Err(in_cols.error(format_args!("its shape should be (2, {count})")));
        }
        if in_cols.array.is_by_columns {
            return Ok((in_cols, None));
        }
        (0..count).try_for_each(|_| in_cols.skip())?;
        Ok((in_cols, Some(Column::open(&self.archive, "coords")?)))
    }

    /// Each diagonal has an item for each column, and those outside the matrix mean nothing.
    fn diagonals(&mut self, rows: u64, cols: u64, (count, len): (u64, u64), sums: &mut Sums) -> Result<()> {
        let mut in_offsets = Column::open(&self.archive, "offsets")?.with_len(count)?;
        let mut offsets = room_for(count)?;
        for _ in 0..count {
            offsets.push(in_offsets.next()?);
        }
        in_offsets.finish()?;
        let is_by_columns = self.entries.data.array.is_by_columns;
        for item in 0..count * len {
            let (diagonal, col) =
                if is_by_columns { (item % count, item / count) } else { (item / len, item % len) };
            match u64::try_from(i128::from(col) - offsets[diagonal as usize]) {
                Ok(row) if row < rows && col < cols => self.entries.put((row, col), sums)?,
                _ => self.entries.data.skip()?,
            }
        }
        Ok(())
    }
}

/// Writes compressed rows, and a note that SciPy passes over.
pub(super) fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let (note, (whole, count)) = (Note::about(matrix), matrix.whole_with_count()?);
    let mut archive = Writer::new(out);
    for (name, text) in [("format", "csr"), ("note", &note)] {
        archive.add(name, |out| {
            write_header(&format!("|S{}", text.len()), &[], out)?;
            Ok(out.write_all(text.as_bytes())?)
        })?;
    }
    archive.add("shape", |out| {
        write_header("<i8", &[2], out)?;
        Ok(out.write_all(bytemuck::cast_slice(&[matrix.rows(), matrix.cols()]))?)
    })?;
    archive.add("indptr", |out| {
        write_header("<i8", &[whole.rows() + 1], out)?;
        let mut start = 0usize;
        for weight in whole.weights()? {
            out.write_all(&start.to_le_bytes())?;
            start += weight;
        }
        Ok(out.write_all(&start.to_le_bytes())?)
    })?;
    let data_type = if matrix.field().order() > 1 << 63 { "<u8" } else { "<i8" };
    for (name, descr) in [("indices", "<i8"), ("data", data_type)] {
        archive.add(name, |out| {
            write_header(descr, &[count], out)?;
            matrix.with_matrix(&whole, |rows| {
                rows.write_entries(out, |(_, col, number), bytes| {
                    bytes.extend(if name == "data" { number[0] } else { col as u64 }.to_le_bytes());
                })
            })
        })?;
    }
    archive.finish()
}

#[cfg(test)]
mod tests {
    use std::{io::Cursor, ops::ControlFlow, thread::sleep, time::Duration};

    use super::*;
    use crate::{
        ErrorKind, Field, Matrix, Options, RowStream,
        formats::{Format, Reader},
    };

    #[test]
    fn reading_the_entries_can_be_cancelled() {
        let (a, mut file) = (Matrix::identity(&Field::new(7).unwrap(), 3).unwrap(), Vec::new());
        Format::Npz.write(&mut a.into_stream(), &mut file).unwrap();
        let mut reader = Reader::new(Cursor::new(file), "a.npz", &ReadOptions::new()).unwrap();
        let rows = watch::preparing(&Options::new().progress(&|_| ControlFlow::Break(())), || {
            // A report is due by then.
            sleep(Duration::from_millis(50));
            reader.next_rows(3)
        });
        assert_eq!(rows.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}
