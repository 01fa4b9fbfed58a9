//! SciPy's sparse matrices: an archive with the arrays `format`, `shape` and `data`, and those that
//! give the positions. The arrays are read side by side, so none is ever held.

use std::io::Write;

use super::{
    archive::{Archive, Writer, within},
    array::{Array, Kind, write_header},
    dense,
};
use crate::{
    Error, Result,
    formats::{
        Entries, ReadOptions,
        body::{Opened, Shape},
        entries::Rule,
        note::Note,
        options::choose_object,
        outgoing::Outgoing,
        scanner::quoted,
        source::Source,
        sparse::{Scattered, Sums, Whole},
    },
};

/// An archive may store this many entries for each position of the matrix, and this many more. That
/// leaves room for entries that are to be added, and refuses one that only unpacks for ever.
const MAX_ENTRIES_EACH: u128 = 16;
const MAX_ENTRIES_MORE: u128 = 1 << 20;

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
    if u128::from(data.array.len) > MAX_ENTRIES_EACH * u128::from(rows) * u128::from(cols) + MAX_ENTRIES_MORE
    {
        let count = data.array.len;
        return Err(Error::format(format!(
            "{count} stored entries are too many for a {rows} x {cols} matrix"
        )));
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

    fn next(&mut self) -> Result<i128> {
        self.left = self.left.checked_sub(1).ok_or_else(|| self.error("it has too few items"))?;
        self.array.next_integer().map_err(|error| within(self.name, error))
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
        match number != 0 && (is_bool || is_extension) && sums.has(row, col) {
            false => sums.add(row, col, number, false),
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
            ("csr", [_]) => self.compressed((rows, cols), (1, 1), |line, at| (line, at), sums),
            ("csc", [_]) => self.compressed((cols, rows), (1, 1), |line, at| (at, line), sums),
            ("bsr", &[_, height @ (1..), width @ (1..)])
                if !data.is_by_columns && rows.is_multiple_of(height) && cols.is_multiple_of(width) =>
            {
                self.compressed((rows / height, cols / width), (height, width), |line, at| (line, at), sums)
            }
            ("coo", [_]) => self.coordinates(rows, cols, sums),
            ("dia", &[count, len]) if !data.is_by_columns || count == 1 => {
                self.diagonals(rows, cols, (count, len), sums)
            }
            (layout, _) => Err(Error::format(format!(
                "pge does not read the format {} with such data; save the matrix after tocsr()",
                quoted(layout)
            ))),
        }?;
        self.entries.data.finish()
    }
}

impl Sparse {
    /// `indptr` says where each line of blocks starts in `indices`, which has their places in the line.
    fn compressed(
        &mut self,
        (lines, len): (u64, u64),
        block: (u64, u64),
        position: fn(u64, u64) -> (u64, u64),
        sums: &mut Sums,
    ) -> Result<()> {
        let count = self.entries.data.array.shape[0];
        let mut starts = Column::open(&self.archive, "indptr")?.with_len(lines + 1)?;
        let mut places = Column::open(&self.archive, "indices")?.with_len(count)?;
        let mut done = starts.index(1)?;
        for line in 0..lines {
            let end = starts.index(count + 1)?;
            if end < done {
                return Err(starts.error("its items do not rise"));
            }
            for _ in done..end {
                let (row, col) = position(line, places.index(len)?);
                for item in 0..block.0 * block.1 {
                    let (i, j) = (item / block.1, item % block.1);
                    self.entries.put((row * block.0 + i, col * block.1 + j), sums)?;
                }
            }
            done = end;
        }
        starts.finish().and_then(|()| places.finish())
    }

    fn coordinates(&mut self, rows: u64, cols: u64, sums: &mut Sums) -> Result<()> {
        let count = self.entries.data.array.len;
        let open = |name| Column::open(&self.archive, name)?.with_len(count);
        let (mut in_rows, mut in_cols) =
            if self.is_row { (None, open("coords")?) } else { (Some(open("row")?), open("col")?) };
        for _ in 0..count {
            let row = in_rows.as_mut().map_or(Ok(0), |in_rows| in_rows.index(rows))?;
            self.entries.put((row, in_cols.index(cols)?), sums)?;
        }
        in_rows.as_mut().map_or(Ok(()), Column::finish).and_then(|()| in_cols.finish())
    }

    /// Each diagonal has an item for each column, and those outside the matrix mean nothing.
    fn diagonals(&mut self, rows: u64, cols: u64, (count, len): (u64, u64), sums: &mut Sums) -> Result<()> {
        let mut offsets = Column::open(&self.archive, "offsets")?.with_len(count)?;
        if count > rows + cols {
            return Err(offsets.error("it has more items than the matrix has diagonals"));
        }
        for _ in 0..count {
            let offset = offsets.next()?;
            for col in 0..len {
                match u64::try_from(i128::from(col) - offset) {
                    Ok(row) if row < rows && col < cols => self.entries.put((row, col), sums)?,
                    _ => {
                        self.entries.data.left -= 1;
                        self.entries.data.array.items(1)?;
                    }
                }
            }
        }
        offsets.finish()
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
        Ok(out.write_all(bytemuck::cast_slice(&[whole.rows(), whole.cols()]))?)
    })?;
    archive.add("indptr", |out| {
        write_header("<i8", &[whole.rows() + 1], out)?;
        let mut start = 0usize;
        for row in 0..whole.rows() {
            out.write_all(&start.to_le_bytes())?;
            start += whole.row_range(row..row + 1).count_non_zero();
        }
        Ok(out.write_all(&start.to_le_bytes())?)
    })?;
    let data_type = if whole.field().order() > 1 << 63 { "<u8" } else { "<i8" };
    for (name, descr) in [("indices", "<i8"), ("data", data_type)] {
        archive.add(name, |out| {
            write_header(descr, &[count], out)?;
            matrix.with_matrix(&whole, |rows| {
                rows.write_runs(out, |run, bytes| {
                    for (&number, col) in
                        run.numbers.iter().zip(run.first_col as u64..).filter(|&(&number, _)| number != 0)
                    {
                        bytes.extend(if name == "data" { number } else { col }.to_le_bytes());
                    }
                })
            })
        })?;
    }
    archive.finish()
}
