//! Opening an input: telling its format, and settling its field.

use std::{fs::File, io::Read, ops::Range, path::Path};

use super::{Format, meataxe_text, meataxe64, scanner::Scanner, source::Source};
use crate::{Error, ErrorKind, Field, Matrix, Result, RowStream};

/// What the reader of a file needs to be told.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) field: Option<Field>,
    pub(super) fallback_field: Option<Field>,
}

impl ReadOptions {
    /// Takes everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, which is otherwise told from the content.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The field of a file that names none. A file that names another is refused.
    #[must_use]
    pub fn field(self, field: &Field) -> Self {
        Self { field: Some(field.clone()), ..self }
    }

    /// The field of a file that names none, where a file that names another is read as it is.
    #[must_use]
    pub fn fallback_field(self, field: &Field) -> Self {
        Self { fallback_field: Some(field.clone()), ..self }
    }

    /// The field of a file that names one of this order, or none.
    pub(super) fn settle_field(&self, named: Option<u64>) -> Result<Field> {
        match (&self.field, named) {
            (Some(field), Some(order)) if field.order() != order || !field.is_conway() => {
                Err(Error::invalid(format!(
                    "the file is over GF({order}), but {field} was asked for; leave out --field"
                )))
            }
            (Some(field), _) => Ok(field.clone()),
            (None, Some(order)) => {
                Field::new(order).map_err(|error| Error::format(format!("header: {error}")))
            }
            (None, None) => self
                .fallback_field
                .clone()
                .ok_or(Error::invalid("the file names no field; give one with --field")),
        }
    }
}

/// What a header says.
#[derive(Clone)]
pub(super) struct Shape {
    pub field: Field,
    pub rows: usize,
    pub cols: usize,
}

impl Shape {
    pub fn new(field: Field, rows: u64, cols: u64) -> Result<Self> {
        let (rows, cols) = (rows as usize, cols as usize);
        Matrix::check_shape(rows, cols).map_err(|error| Error::format(format!("header: {error}")))?;
        Ok(Self { field, rows, cols })
    }

    /// Refuses a header that promises more than the input can hold, before anything is allocated.
    pub fn check_size(&self, least_bytes: u128, size: Option<u64>) -> Result<()> {
        match size {
            Some(size) if u128::from(size) < least_bytes => Err(Error::format(format!(
                "the header promises {} x {} entries, which take at least {least_bytes} bytes, but the file has {size}",
                self.rows, self.cols
            ))),
            _ => Ok(()),
        }
    }
}

/// The part of a file that follows its header.
pub(super) trait Body: Send {
    /// The next rows.
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<Matrix>;

    /// Checks what follows the last row.
    fn finish(&mut self, shape: &Shape) -> Result<()>;
}

pub(super) type Opened = (Shape, Box<dyn Body>);

/// A matrix file whose header has been read. It is a [`RowStream`].
///
/// The rest of the file is checked as it is read. The call that reads the last row also checks
/// what follows it, such as a checksum. Errors name the file, the position and the cause.
pub struct Reader {
    name: String,
    format: Format,
    shape: Shape,
    next: usize,
    body: Box<dyn Body>,
}

impl Reader {
    /// Opens a file and reads its header.
    ///
    /// # Errors
    /// If the file cannot be read, is in no known format, or needs an option that is missing.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| named(&name, error.into()))?;
        let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        Self::start(Box::new(file), size, name, options)
    }

    /// [`Reader::open`] for any source of bytes. Errors call it `name`.
    ///
    /// # Errors
    /// As there.
    pub fn new(input: impl Read + Send + 'static, name: &str, options: &ReadOptions) -> Result<Self> {
        Self::start(Box::new(input), None, name.into(), options)
    }

    fn start(
        input: Box<dyn Read + Send>,
        size: Option<u64>,
        name: String,
        options: &ReadOptions,
    ) -> Result<Self> {
        let opened = Source::new(input, size).and_then(|source| open(source, options));
        let (format, (shape, body)) = opened.map_err(|error| named(&name, error))?;
        let mut reader = Self { name, format, shape, next: 0, body };
        if reader.shape.rows == 0 {
            reader.body.finish(&reader.shape).map_err(|error| named(&reader.name, error))?;
        }
        Ok(reader)
    }

    /// The format of the file.
    pub fn format(&self) -> Format {
        self.format
    }

    fn read(&mut self, count: usize) -> Result<Matrix> {
        let rows = crate::matrix::advance(&mut self.next, count, self.shape.rows)?;
        if count == 0 {
            return Matrix::zero(&self.shape.field, 0, self.shape.cols);
        }
        let band = self.body.read(&self.shape, rows)?;
        if self.next == self.shape.rows {
            self.body.finish(&self.shape)?;
        }
        Ok(band)
    }
}

fn open(source: Source, options: &ReadOptions) -> Result<(Format, Opened)> {
    if source.preview().is_empty() {
        return Err(Error::format("the file is empty"));
    }
    let detected =
        if meataxe64::recognises(source.preview()) { Format::Meataxe64 } else { Format::MeataxeText };
    let format = options.format.unwrap_or(detected);
    let opened = match format {
        Format::Meataxe64 => meataxe64::open(source, options)?,
        Format::MeataxeText => meataxe_text::open(Scanner::new(source.into_text()?), options)?,
    };
    Ok((format, opened))
}

/// Puts a file's name before an error. A bad entry in a file is damage to the file.
pub(super) fn named(name: &str, error: Error) -> Error {
    let kind = if error.kind() == ErrorKind::BadEntry { ErrorKind::Format } else { error.kind() };
    Error::new(kind, format!("{name}: {error}"))
}

impl RowStream for Reader {
    fn field(&self) -> &Field {
        &self.shape.field
    }

    fn rows(&self) -> usize {
        self.shape.rows
    }

    fn cols(&self) -> usize {
        self.shape.cols
    }

    fn next_rows(&mut self, count: usize) -> Result<Matrix> {
        self.read(count).map_err(|error| named(&self.name, error))
    }
}

/// Builds a band from a function that reads the element number at each position in turn.
pub(super) fn read_entries(
    shape: &Shape,
    rows: Range<usize>,
    mut entry: impl FnMut(usize, usize) -> Result<u64>,
) -> Result<Matrix> {
    // The row grows with what the file really holds, whatever its header says.
    let (mut band, mut numbers) = (Matrix::dirty(&shape.field, rows.len(), shape.cols)?, Vec::new());
    for (i, row) in rows.enumerate().take_while(|_| shape.cols > 0) {
        numbers.clear();
        for col in 0..shape.cols {
            crate::error::try_push(&mut numbers, entry(row, col)?)?;
        }
        band.set_rows(i, 1, crate::Layout::U64, bytemuck::cast_slice(&numbers), 0)?;
    }
    Ok(band)
}
