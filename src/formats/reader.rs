//! An open input, in any format.

use std::{fs::File, io::Read, path::Path};

use super::{
    Format, ReadOptions,
    body::{Body, Shape},
    detect,
    source::Source,
};
use crate::{
    Error, ErrorKind, Field, Matrix, PendingRows, Result, RowStream, SparseMatrix,
    base::fallible::try_push,
    matrix::{Codes, Entry},
};

/// A matrix file whose field and shape are known. It is a [`RowStream`].
///
/// The rest of the file is checked as it is read. The call that reads the last row also checks
/// what follows it, such as a checksum. Errors name the file, the position and the cause.
pub struct Reader {
    name: String,
    format: Format,
    may_be_table: bool,
    remarks: Vec<String>,
    shape: Shape,
    next: usize,
    body: Box<dyn Body>,
    /// The error after which the body cannot go on.
    failure: Option<Error>,
}

impl Reader {
    /// Opens a file, which may be compressed with gzip, and reads its header. Tables and
    /// matrices in brackets have none, and are read through once for their shape.
    ///
    /// # Errors
    /// If the file cannot be read, is in no known format, or needs an option that is missing.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let source = File::open(&path).map_err(Error::from).and_then(Source::from_file);
        Self::start(source, path.as_ref().display().to_string(), options)
    }

    /// [`Reader::open`] for any source of bytes. Errors call it `name`. An input of more than 4 MiB
    /// that has to be read twice is copied to a temporary file.
    ///
    /// # Errors
    /// As there.
    pub fn new(input: impl Read + Send + 'static, name: &str, options: &ReadOptions) -> Result<Self> {
        Self::start(Source::from_reader(input), name.into(), options)
    }

    fn start(source: Result<Source>, name: String, options: &ReadOptions) -> Result<Self> {
        let options = ReadOptions { ending: Format::from_ending(&name), ..options.clone() };
        let found = source.and_then(|source| detect::open(source, &options));
        let detect::Found { format, opened, may_be_table, remarks } =
            found.map_err(|e| named(&name, false, e))?;
        let checked = opened.and_then(|(shape, mut body)| {
            if options.object > 1 && !format.codec().may_hold_several {
                return Err(options.no_such_object(1));
            }
            if shape.rows == 0 {
                body.finish(&shape)?;
            }
            Ok((shape, body))
        });
        let (shape, body) = checked.map_err(|error| named(&name, may_be_table, error))?;
        let remarks = remarks.iter().map(|remark| format!("{name}: {remark}")).collect();
        Ok(Self { name, format, may_be_table, remarks, shape, next: 0, body, failure: None })
    }

    /// The format of the file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The warnings for the user, a line each: what is left out of the matrix, such as titles and labels, and
    /// what is taken on trust, such as a field from a comment.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    fn read(&mut self, count: usize) -> Result<PendingRows> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        let rows = crate::matrix::advance(&mut self.next, count, self.shape.rows)?;
        if count == 0 {
            return Matrix::zero(&self.shape.field, 0, self.shape.cols).map(PendingRows::from);
        }
        let is_last = rows.end == self.shape.rows;
        let band = self.body.read(&self.shape, rows).and_then(|band| {
            match if is_last { self.body.finish(&self.shape) } else { Ok(()) } {
                Ok(()) => Ok(band),
                // A fault in the rows comes first in the file.
                Err(error) => band.finish().and(Err(error)),
            }
        });
        band.map_err(|error| self.fail(error))
    }

    /// The whole matrix, if it is held sparse or is a map. No rows have been read, and there are some.
    fn listed(&mut self) -> Result<Option<SparseMatrix>> {
        let (shape, mut ones) = (&self.shape, Vec::new());
        if shape.rows.max(shape.cols) <= SparseMatrix::MAX_SIDE {
            while ones.len() < shape.rows
                && let Some(image) = self.body.next_image(shape, ones.len())?
            {
                let one = Entry::new(ones.len(), image, 1);
                try_push(&mut ones, one)?;
            }
        }
        if !ones.is_empty() {
            self.body.finish(shape)?;
            self.body = Box::new(SparseMatrix::from_list(
                Codes::new(&shape.field).into(),
                shape.rows,
                shape.cols,
                ones,
            )?);
        }
        self.body.sparse(shape)
    }

    fn fail(&mut self, error: Error) -> Error {
        self.failure.insert(error).clone()
    }
}

/// Puts a file's name before an error. A bad entry in a file is damage to the file.
fn named(name: &str, may_be_table: bool, error: Error) -> Error {
    let kind = if error.kind() == ErrorKind::BadEntry { ErrorKind::Format } else { error.kind() };
    let advice = match may_be_table && kind != ErrorKind::Io {
        true => " (if the first line is a row and no MeatAxe header, use --from text with --field)",
        false => "",
    };
    Error::new(kind, format!("{name}: {error}{advice}"))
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
        let rows = self.read(count).and_then(|rows| rows.finish().map_err(|error| self.fail(error)));
        rows.map_err(|error| named(&self.name, self.may_be_table, error))
    }

    fn start_rows(&mut self, count: usize) -> Result<PendingRows> {
        let (rows, name, may_be_table) = (self.read(count), self.name.clone(), self.may_be_table);
        let rows = rows.map_err(|error| named(&name, may_be_table, error))?;
        Ok(PendingRows::new(move || rows.finish().map_err(|error| named(&name, may_be_table, error))))
    }

    fn sparse(&mut self) -> Result<Option<SparseMatrix>> {
        let sparse = match &self.failure {
            Some(error) => Err(error.clone()),
            None if self.next > 0 || self.shape.rows == 0 => Ok(None),
            None => self.listed().map_err(|error| self.fail(error)),
        };
        sparse.map_err(|error| named(&self.name, self.may_be_table, error))
    }

    fn label(&self) -> Option<&str> {
        Some(&self.name)
    }
}
