//! What every fuzz target does with its input.

use std::io::Cursor;

use pge::{
    ErrorKind, Field, Matrix, Result, RowStream,
    formats::{Entries, Format, ReadOptions, Reader},
};

/// A few bytes can rightly stand for a huge matrix, which would only slow the search.
const MAX_ENTRIES: usize = 1 << 14;

/// The first byte chooses the options, and the rest is the file. Reading it must give an error of
/// one line, or a matrix that survives being written in its format and read again.
pub fn read(data: &[u8], format: Option<Format>) {
    let Some((&choice, file)) = data.split_first() else { return };
    let mut options = options(choice);
    if let Some(format) = format {
        options = options.format(format);
    }
    match load(file, &options) {
        Ok(Some((a, format))) => {
            let mut written = Vec::new();
            // A permutation may have been read over a field that its format cannot hold.
            if format.write(&mut a.stream(), &mut written).is_ok() {
                let options = ReadOptions::new().format(format).field(a.field()).entries(Entries::Numbers);
                assert_eq!(load(&written, &options.skip_lines(0)), Ok(Some((a, format))));
            }
        }
        Ok(None) => {}
        Err(error) => {
            let kinds = [ErrorKind::Format, ErrorKind::InvalidArgument, ErrorKind::OutOfMemory];
            assert!(kinds.contains(&error.kind()), "{error:?}");
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
            assert!(!error.to_string().contains("changed while it was read"), "{error:?}");
        }
    }
}

fn options(choice: u8) -> ReadOptions {
    let orders = ["none", "2", "7", "9", "251", "65536", "2^128", "2^127-1"];
    let field = orders[usize::from(choice % 8)].parse::<Field>().ok();
    let entries = [None, Some(Entries::Powers), Some(Entries::Numbers), Some(Entries::Integers)];
    let entries = entries[usize::from(choice / 8 % 4)];
    let mut options = ReadOptions::new().object(usize::from(choice / 32 % 4));
    if let Some(field) = &field {
        options = options.field(field);
    }
    if let Some(entries) = entries {
        options = options.entries(entries);
    }
    if choice < 128 { options } else { options.skip_lines(1) }
}

fn load(file: &[u8], options: &ReadOptions) -> Result<Option<(Matrix, Format)>> {
    let mut reader = Reader::new(Cursor::new(file.to_vec()), "f", options)?;
    if (reader.rows() + 1).saturating_mul(reader.cols() + 1) > MAX_ENTRIES {
        return Ok(None);
    }
    Ok(Some((Matrix::from_stream(&mut reader)?, reader.format())))
}
