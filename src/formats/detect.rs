//! Telling the format of an input from its content, and finding where the matrix starts.

use super::{
    CODECS, Format, ReadOptions,
    body::Opened,
    brackets,
    codec::{Codec, Likeness, Line, Reading},
    gap,
    message::quoted,
    preamble::Preamble,
    scanner::{Passes, Scanner, is_blank, starts_comment},
    source::Source,
    summary::Summary,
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

const MAX_TITLES: usize = 1000;

/// What an input has turned out to be.
pub(super) struct Found {
    pub format: Format,
    pub opened: Result<Opened>,
    /// Whether the file was taken for a MeatAxe file, but has the look of a table too.
    pub may_be_table: bool,
    /// What the user should be told.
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
    Table(Passes),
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
    let start = find_start(&mut scanner, &mut preamble, options)?;
    preamble.check_meaning()?;
    let opened = match start {
        Some(Start::Table(passes)) => table::open(passes, &mut preamble, options),
        Some(Start::Brackets) => brackets::open(&scanner.passes()?, &mut preamble, options),
        // Other languages have lists too, so what is not clearly GAP's may be theirs.
        Some(Start::Format { format: Format::Gap, .. })
            if options.format.is_none() && !gap::is_unmistakable(scanner.ahead()?.0) =>
        {
            let passes = scanner.passes()?;
            let as_gap = gap::open_if_valid(&passes, &mut preamble, options).transpose();
            format = if as_gap.is_some() { Format::Gap } else { Format::Text };
            as_gap.unwrap_or_else(|| brackets::open(&passes, &mut preamble, options))
        }
        Some(Start::Format { format: own, may_be_table: is_doubtful }) => {
            (format, may_be_table) = (own, is_doubtful);
            let Reading::Text { open, .. } = own.codec().reading else {
                unreachable!("a line starts a text")
            };
            open(scanner, &mut preamble, options)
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
        let is_comment = whole.trim_start().bytes().next().is_some_and(starts_comment);
        let content = if is_comment { "" } else { whole.split('#').next().unwrap_or("") };
        let line = Line { whole: &whole, content, is_cut: !is_all };
        if let Some(start) = start_at(&line, scanner, preamble, options)? {
            return Ok(Some(start));
        }
        if content.bytes().all(is_blank) {
            // The line may only start with more blanks than can be seen at once.
            if scanner.skip_in_line()?.is_some() && !is_all {
                continue;
            }
            preamble.take_comment_from(scanner);
        } else {
            // If the line proves to be a row, it will be read again.
            let passes = scanner.passes()?;
            let line = Summary::read(scanner)?;
            let is_row = line.count > 0 && table::is_row(&line, &preamble.titles, &passes, options)?;
            if is_row && !takes_tables(options) {
                return Err(Error::format(format!(
                    "{} is not {}",
                    line.shown(),
                    expected_start(options.format)
                )));
            } else if is_row {
                return Ok(Some(Start::Table(passes)));
            } else if line.count == 0 {
                // After empty cells, a spreadsheet's error must not pass for a comment.
                scanner.skip_in_line()?;
                preamble.take_comment_from(scanner);
            } else if preamble.titles.len() < MAX_TITLES {
                preamble.add_title(line);
                preamble.add_comment(&scanner.peek_line()?.0, scanner.mark().line);
            } else {
                return Ok(None);
            }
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
fn start_at(
    line: &Line,
    scanner: &mut Scanner,
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<Option<Start>> {
    for &Codec { format, ref reading, .. } in candidates(options) {
        let Reading::Text { likeness, .. } = reading else { continue };
        let likeness = likeness(line, scanner, options)?;
        let doubt = match likeness {
            Likeness::OwnOrTable => Some((format!("a header of {format}"), "a row", Format::Text)),
            Likeness::TableOrOwn => Some(("a row".into(), "a header", format)),
            _ => None,
        };
        if let Some((taken, other, other_format)) = doubt {
            let (number, shown) = (scanner.mark().line, quoted(line.content));
            let advice = format!("if it is {other}, use --from {other_format}");
            preamble.remarks.push(format!("line {number}: read {shown} as {taken}; {advice}"));
        }
        match likeness {
            Likeness::Unknown => {}
            Likeness::Table | Likeness::TableOrOwn => return Ok(Some(Start::Table(scanner.passes()?))),
            _ => return Ok(Some(Start::Format { format, may_be_table: likeness == Likeness::OwnOrTable })),
        }
    }
    Ok((takes_tables(options) && brackets::starts(line, scanner.ahead()?.0)).then_some(Start::Brackets))
}

/// What a text without a matrix lacks, in words.
fn expected_start(named: Option<Format>) -> String {
    match named {
        None => "a row of numbers, nor the header of a known format".into(),
        Some(format) if matches!(format.codec().reading, Reading::Table) => "a row of numbers".into(),
        Some(format) => format!("the start of a file in the format {format}"),
    }
}
