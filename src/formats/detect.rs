//! Telling the format of an input from its content, and finding where the matrix starts.

use super::{
    Format, ReadOptions, gap, matrix_market, meataxe_binary, meataxe_text, meataxe64,
    note::Note,
    reader::Opened,
    scanner::{Scanner, is_blank, starts_comment},
    sms,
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
    let found = |format, opened| Ok(Found { format, opened, may_be_table: false });
    let binary = [
        (Format::Meataxe64, meataxe64::recognises(start)),
        (Format::MeataxeBinary, meataxe_binary::recognises(start)),
    ];
    match options.format.or(binary.iter().find(|(_, is_it)| *is_it).map(|&(format, _)| format)) {
        Some(format @ Format::Meataxe64) => found(format, meataxe64::open(source, options)),
        Some(format @ Format::MeataxeBinary) => found(format, meataxe_binary::open(source, options)),
        _ => {
            if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
                return Err(Error::format(format!("byte 0: the file is {what}")));
            }
            let text = source.into_text()?;
            if let Some(at) = text.preview().iter().position(|&byte| byte == 0) {
                let cause =
                    "this is not text, and the file does not start with a MeatAxe or Meataxe64 header";
                return Err(Error::format(format!("byte {at}: {cause}")));
            }
            open_text(Scanner::new(text), options)
        }
    }
}

/// Passes comments and titles, up to the first line that starts a matrix in some format.
fn open_text(mut scanner: Scanner, options: &ReadOptions) -> Result<Found> {
    for _ in 0..options.skip_lines.unwrap_or(0) {
        if !scanner.pass_line()? {
            break;
        }
    }
    let (mut note, mut heading, mut may_be_table) = (None, Heading::new(options.skip_lines.is_some()), false);
    let allowed = |format| options.format.is_none_or(|named| named == format);
    let format = loop {
        let (whole_line, is_all) = scanner.peek_line()?;
        let is_comment = whole_line.trim_start().bytes().next().is_some_and(starts_comment);
        let line = if is_comment { "" } else { whole_line.split('#').next().unwrap_or("") };
        if allowed(Format::MatrixMarket) && matrix_market::recognises(&whole_line) {
            break Format::MatrixMarket;
        } else if line.trim().is_empty() {
            note = note.or(Note::parse(&whole_line));
            // The line may only start with more blanks than can be seen at once.
            if !is_all && whole_line.bytes().all(is_blank) && scanner.skip_in_line()?.is_some() {
                continue;
            }
            scanner.skip_in_line()?;
        } else if allowed(Format::Sms) && sms::recognises(line) {
            break Format::Sms;
        } else if allowed(Format::MeataxeText) && meataxe_text::recognises(line) {
            let likeness = meataxe_text::likeness(line, &mut scanner, options)?;
            may_be_table = likeness == meataxe_text::Likeness::Both;
            if likeness != meataxe_text::Likeness::Table {
                break Format::MeataxeText;
            }
            heading.is_first_row(line, is_all, &scanner)?;
            break Format::Text;
        } else if allowed(Format::Gap) && gap::recognises(line, scanner.ahead()?.0) {
            break Format::Gap;
        } else if heading.is_first_row(line, is_all, &scanner)? {
            break options.format.unwrap_or(Format::Text);
        }
        if !scanner.pass_line()? {
            return match note.filter(|note| heading.is_empty() && note.rows.min(note.cols) == 0) {
                Some(note) => {
                    Ok(Found { format: Format::Text, opened: table::empty(note, options), may_be_table })
                }
                None => Err(heading.no_matrix(options.format)),
            };
        }
    };
    let opened = match format {
        Format::MeataxeText => meataxe_text::open(scanner, options),
        Format::MatrixMarket => matrix_market::open(scanner, options),
        Format::Sms => sms::open(scanner, options),
        Format::Gap => gap::open(scanner, note, options),
        _ => table::open(scanner, &heading, options),
    };
    Ok(Found { format, opened, may_be_table })
}
