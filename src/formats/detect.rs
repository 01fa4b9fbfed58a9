//! Telling the format of an input from its content, and finding where the matrix starts.

use super::{
    CODECS, Format, ReadOptions,
    body::Opened,
    brackets,
    codec::{Codec, Likeness, Line, Reading},
    gap,
    look::Look,
    preamble::Preamble,
    scanner::{Scanner, is_blank, starts_comment},
    source::Source,
    table,
};
use crate::{Error, Result};

/// Files that people may have, but that pge does not read, by their first bytes.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"MATLAB 5.0 MAT", "a MAT-file; save the matrix with writematrix or dlmwrite"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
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
    /// What was left out of the matrix.
    pub remarks: Vec<String>,
}

/// What a line starts.
enum Start {
    /// A file of a format with a header or a syntax of its own.
    Format {
        format: Format,
        may_be_table: bool,
    },
    Brackets,
    Table,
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
            let opened = open(source, options);
            return Ok(Found { format: codec.format, opened, may_be_table: false, remarks: Vec::new() });
        }
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::format(format!("byte 0: the file is {what}")));
    }
    let text = source.into_text()?;
    if let Some(at) = text.preview().iter().position(|&byte| byte == 0) {
        let cause = "this is not text, and the file does not start with a MeatAxe, Meataxe64 or NumPy header";
        return Err(Error::format(format!("byte {at}: {cause}")));
    }
    open_text(Scanner::new(text), options)
}

/// The format that is named, or else all of them.
fn candidates(options: &ReadOptions) -> impl Iterator<Item = &'static Codec> {
    CODECS.iter().filter(|codec| options.format.is_none_or(|named| named == codec.format))
}

fn open_text(mut scanner: Scanner, options: &ReadOptions) -> Result<Found> {
    for _ in 0..options.skip_lines.unwrap_or(0) {
        if !scanner.pass_line()? {
            break;
        }
    }
    let mut preamble = Preamble::default();
    let (mut format, mut may_be_table) = (options.format.unwrap_or(Format::Text), false);
    let opened = match find_start(&mut scanner, &mut preamble, options)? {
        Some(Start::Table) => table::open(scanner, &mut preamble, options),
        Some(Start::Brackets) => brackets::open(&scanner.into_passes()?, &mut preamble, options),
        // Other languages have lists too, so what is not clearly GAP's may be theirs.
        Some(Start::Format { format: Format::Gap, .. })
            if options.format.is_none() && !gap::is_unmistakable(scanner.ahead()?.0) =>
        {
            let passes = scanner.into_passes()?;
            let as_gap = gap::open_if_valid(&passes, &preamble, options).transpose();
            format = if as_gap.is_some() { Format::Gap } else { Format::Text };
            as_gap.unwrap_or_else(|| brackets::open(&passes, &mut preamble, options))
        }
        Some(Start::Format { format: own, may_be_table: is_doubtful }) => {
            (format, may_be_table) = (own, is_doubtful);
            let Reading::Text { open, .. } = own.codec().reading else {
                unreachable!("a line starts a text")
            };
            preamble.check_meaning().and_then(|()| open(scanner, &mut preamble, options))
        }
        None => match &preamble.note {
            Some(note) if preamble.titles.is_empty() && note.rows.min(note.cols) == 0 => {
                format = Format::Text;
                table::empty(note, options)
            }
            _ => return Err(preamble.no_matrix(&expected_start(options.format))),
        },
    };
    Ok(Found { format, opened, may_be_table, remarks: preamble.into_remarks() })
}

/// Passes comments and titles, up to the first line that starts a matrix in some format.
fn find_start(
    scanner: &mut Scanner,
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<Option<Start>> {
    loop {
        let (whole, is_all) = scanner.peek_line()?;
        let number = scanner.mark().line;
        let is_comment = whole.trim_start().bytes().next().is_some_and(starts_comment);
        let content = if is_comment { "" } else { whole.split('#').next().unwrap_or("") };
        if let Some(start) = start_at(&Line { whole: &whole, content }, scanner, options)? {
            return Ok(Some(start));
        }
        let look = Look::new(content, is_all, number);
        if look.cells > 0 {
            if table::starts_at(&look, scanner.ahead()?, preamble, options) {
                return match options.format.filter(|_| !takes_tables(options)) {
                    Some(_) => Err(scanner.error(format_args!(
                        "{} is not {}",
                        look.shown,
                        expected_start(options.format)
                    ))),
                    None => Ok(Some(Start::Table)),
                };
            }
            if !preamble.add_title(content, look) {
                return Ok(None);
            }
        } else if !is_all && whole.bytes().all(is_blank) && scanner.skip_in_line()?.is_some() {
            // The line only starts with more blanks than can be seen at once.
            continue;
        } else {
            scanner.skip_in_line()?;
        }
        scanner.take_comment();
        if content.len() < whole.len() {
            preamble.add_comment(&whole[content.len()..], number);
        }
        if !scanner.pass_line()? {
            return Ok(None);
        }
    }
}

fn takes_tables(options: &ReadOptions) -> bool {
    candidates(options).any(|codec| matches!(codec.reading, Reading::Table))
}

/// What the first text format makes of a line that makes anything of it.
fn start_at(line: &Line, scanner: &mut Scanner, options: &ReadOptions) -> Result<Option<Start>> {
    for codec in candidates(options) {
        if let Reading::Text { likeness, .. } = codec.reading {
            match likeness(line, scanner, options)? {
                Likeness::Unknown => {}
                Likeness::Table => return Ok(Some(Start::Table)),
                likeness => {
                    let may_be_table = likeness == Likeness::OwnOrTable;
                    return Ok(Some(Start::Format { format: codec.format, may_be_table }));
                }
            }
        }
    }
    Ok((takes_tables(options) && brackets::starts(line)).then_some(Start::Brackets))
}

/// What a text without a matrix lacks, in words.
fn expected_start(named: Option<Format>) -> String {
    match named {
        None => "a row of numbers, nor the header of a known format".into(),
        Some(format) if matches!(format.codec().reading, Reading::Table) => "a row of numbers".into(),
        Some(format) => format!("the start of a file in the format {format}"),
    }
}
