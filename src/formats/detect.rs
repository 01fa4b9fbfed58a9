//! Telling the format of an input from its content, and finding where the matrix starts.

use super::{
    CODECS, Format, ReadOptions,
    body::Opened,
    codec::{Codec, Likeness, Line, Reading},
    note::Note,
    scanner::{Scanner, is_blank, starts_comment},
    source::Source,
    table::{self, Heading},
};
use crate::{Error, Result};

/// Files that people may have, but that pge does not read, by their first bytes.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (b"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it, or use gzip"),
    (b"BZh", "compressed with bzip2; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
    (b"\x1f\x8b", "compressed twice, or a damaged gzip file"),
];

/// What an input has turned out to be.
pub(super) struct Found {
    pub format: Format,
    pub opened: Result<Opened>,
    /// Whether the file was taken for a MeatAxe file, but has the look of a table too.
    pub may_be_table: bool,
}

pub(super) fn open(source: Source, options: &ReadOptions) -> Result<Found> {
    let start = source.preview();
    if start.is_empty() {
        return Err(Error::format("the file is empty"));
    }
    for codec in candidates(options) {
        if let Reading::Binary { recognises, open } = codec.reading
            && (options.format.is_some() || recognises(start))
        {
            return Ok(Found { format: codec.format, opened: open(source, options), may_be_table: false });
        }
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::format(format!("byte 0: the file is {what}")));
    }
    let text = source.into_text()?;
    if let Some(at) = text.preview().iter().position(|&byte| byte == 0) {
        let cause = "this is not text, and the file does not start with a MeatAxe or Meataxe64 header";
        return Err(Error::format(format!("byte {at}: {cause}")));
    }
    open_text(Scanner::new(text), options)
}

/// The format that is named, or else all of them.
fn candidates(options: &ReadOptions) -> impl Iterator<Item = &'static Codec> {
    CODECS.iter().filter(|codec| options.format.is_none_or(|named| named == codec.format))
}

/// Passes comments and titles, up to the first line that starts a matrix in some format.
fn open_text(mut scanner: Scanner, options: &ReadOptions) -> Result<Found> {
    for _ in 0..options.skip_lines.unwrap_or(0) {
        if !scanner.pass_line()? {
            break;
        }
    }
    let (mut note, mut heading) = (None, Heading::new(options.skip_lines.is_some()));
    let (format, may_be_table) = loop {
        let (whole, is_all) = scanner.peek_line()?;
        let is_comment = whole.trim_start().bytes().next().is_some_and(starts_comment);
        let content = if is_comment { "" } else { whole.split('#').next().unwrap_or("") };
        match first_to_know(&Line { whole: &whole, content }, &mut scanner, options)? {
            Some((_, Likeness::Table)) => {
                heading.is_first_row(content, is_all, &scanner)?;
                break (Format::Text, false);
            }
            Some((format, likeness)) => break (format, likeness == Likeness::OwnOrTable),
            None => {}
        }
        if content.trim().is_empty() {
            note = note.or(Note::parse(&whole));
            // The line may only start with more blanks than can be seen at once.
            if !is_all && whole.bytes().all(is_blank) && scanner.skip_in_line()?.is_some() {
                continue;
            }
            scanner.skip_in_line()?;
        } else if heading.is_first_row(content, is_all, &scanner)? {
            break (options.format.unwrap_or(Format::Text), false);
        }
        if !scanner.pass_line()? {
            return match note.filter(|note| heading.is_empty() && note.rows.min(note.cols) == 0) {
                Some(note) => Ok(Found {
                    format: Format::Text,
                    opened: table::empty(note, options),
                    may_be_table: false,
                }),
                None => Err(heading.no_matrix(&expected_start(options.format))),
            };
        }
    };
    let opened = match format.codec().reading {
        Reading::Text { open, .. } => open(scanner, note, options),
        _ => table::open(scanner, &heading, options),
    };
    Ok(Found { format, opened, may_be_table })
}

/// The first text format that makes something of a line, and what that is.
fn first_to_know(
    line: &Line,
    scanner: &mut Scanner,
    options: &ReadOptions,
) -> Result<Option<(Format, Likeness)>> {
    for codec in candidates(options) {
        if let Reading::Text { likeness, .. } = codec.reading {
            let likeness = likeness(line, scanner, options)?;
            if likeness != Likeness::Unknown {
                return Ok(Some((codec.format, likeness)));
            }
        }
    }
    Ok(None)
}

/// What a text without a matrix lacks, in words.
fn expected_start(named: Option<Format>) -> String {
    match named {
        None => Heading::ANY_START.into(),
        Some(format) if matches!(format.codec().reading, Reading::Table) => "a row of numbers".into(),
        Some(format) => format!("the start of a file in the format {format}"),
    }
}
