//! The text files of the MeatAxe programs and of the ATLAS of group representations.

mod cambridge;
mod header;

use std::{io::Write, ops::Range};

use super::{
    Entries, Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    entries::{Rule, no_element},
    message::{located, quoted},
    number::{natural, push_decimal},
    options::choose_object,
    outgoing::Outgoing,
    preamble::Preamble,
    rows::{fill_runs, read_entries, read_images},
    scanner::Scanner,
};
use crate::{Natural, PendingRows, Result, matrix::permutation::Reached};
use header::{Header, Mode, likeness};

pub(super) const CODEC: Codec = Codec {
    format: Format::MeataxeText,
    name: "meataxe-text",
    endings: &[],
    holds: Holds::ConwayUpTo(u64::MAX),
    may_hold_several: true,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    if cambridge::starts(&scanner.peek_line()?.0) {
        return cambridge::open(scanner, preamble, options);
    }
    let mut passed = 0;
    loop {
        let line = scanner.line()?.ok_or_else(|| options.no_such_object(passed))?;
        let header = Header::parse(&line).ok_or_else(|| {
            let expected = "such as '1 2 10 10' or 'matrix field=2 rows=10 cols=10'";
            scanner.error(format_args!("{} is not a MeatAxe header, {expected}", quoted(&line)))
        })?;
        if header.objects > 1 && options.object == 0 {
            let line = scanner.mark().line;
            return Err(choose_object(format_args!(
                "line {line}: there are {} permutations",
                header.objects
            )));
        }
        let before = (options.objects_before() - passed).min(header.objects);
        let is_here = before < header.objects;
        let field = if is_here {
            options.settle_field(header.order)?
        } else {
            ReadOptions::new().settle_field(header.order.or(Some(2)))?
        };
        let shape = Shape::new(field, header.rows, header.cols)?;
        shape.check_size(header.entries(), scanner.size().filter(|_| header.objects > 0))?;
        scanner.ignore_separators();
        let mut text = Text::new(scanner, &shape, &header, options);
        text.pass_objects(&shape, before)?;
        if is_here {
            text.objects_after = header.objects - before - 1;
            text.reached =
                (header.mode == Mode::Permutation).then(|| Reached::new(shape.cols)).transpose()?;
            return Ok((shape, Box::new(text)));
        }
        (scanner, passed) = (text.scanner, passed + before);
    }
}

struct Text {
    scanner: Scanner,
    mode: Mode,
    rule: Rule,
    /// The digits at the end of the scanner's token that belong to further entries.
    unread: usize,
    reached: Option<Reached>,
    /// The permutations under the same header that follow this one.
    objects_after: u64,
    is_one_of_several: bool,
}

impl Text {
    fn new(scanner: Scanner, shape: &Shape, &Header { mode, .. }: &Header, options: &ReadOptions) -> Self {
        let rule = match mode {
            Mode::Integers => Rule::new(&shape.field, None, Some(Entries::Integers)),
            _ if options.entries == Some(Entries::Powers) => {
                Rule::new(&shape.field, None, Some(Entries::Numbers))
            }
            _ => Rule::new(&shape.field, options.entries, Some(Entries::Numbers)),
        };
        let is_one_of_several = options.object > 0;
        Self { scanner, mode, rule, unread: 0, reached: None, objects_after: 0, is_one_of_several }
    }

    fn pass_objects(&mut self, shape: &Shape, count: u64) -> Result<()> {
        let is_map = matches!(self.mode, Mode::Images | Mode::Permutation);
        let cols = if is_map { 1 } else { shape.cols };
        for _ in (0..count).take_while(|_| shape.rows > 0 && cols > 0) {
            for (row, col) in (0..shape.rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
                match self.mode {
                    Mode::Digits => self.digit(shape, row, col)?,
                    _ if is_map => (self.image(shape, row)? as u64).into(),
                    _ => self.number(shape, row, col)?,
                };
            }
        }
        Ok(())
    }

    /// Moves to the next entry, and returns its first byte.
    #[inline]
    fn find_entry(&mut self, Shape { rows, cols, .. }: &Shape, row: usize, col: usize) -> Result<u8> {
        self.scanner.skip()?.ok_or_else(|| {
            let entries = match self.mode {
                Mode::Images | Mode::Permutation => String::new(),
                _ => format!(", after {col} of its {cols} entries"),
            };
            self.scanner.error(format_args!("the file ends in row {} of {rows}{entries}", row + 1))
        })
    }

    /// Reads the entries of a row from some column on, over a field whose numbers are one word.
    fn digits(&mut self, shape: &Shape, row: usize, first: usize, numbers: &mut [u64]) -> Result<()> {
        let mut done = 0;
        loop {
            done += self.scanner.digits_below(self.rule.plain, &mut numbers[done..]);
            let Some(number) = numbers.get_mut(done) else { return Ok(()) };
            *number = self.digit(shape, row, first + done)?.word();
            done += 1;
        }
    }

    /// Meataxe64 writes `A` to `Z` for 10 to 35, and `a` to `z` for q - 26 to q - 1.
    fn digit(&mut self, shape: &Shape, row: usize, col: usize) -> Result<Natural> {
        let (byte, q) = (self.find_entry(shape, row, col)?, shape.field.order());
        self.scanner.bump();
        let number = match byte {
            b'0'..=b'9' if u64::from(byte - b'0') < self.rule.plain => Some(u64::from(byte - b'0')),
            b'0'..=b'9' => self.rule.element(&[byte]).ok().and_then(|number| number.to_u64()),
            b'A'..=b'Z' => Some(u64::from(byte - b'A') + 10),
            b'a'..=b'z' if q > 10 => q.checked_sub(u64::from(b'z' - byte) + 1),
            _ => None,
        };
        let refusal = || self.scanner.error(format_args!("{} {}", quoted([byte]), no_element(&shape.field)));
        number.filter(|&number| number < q).map(Natural::from).ok_or_else(refusal)
    }

    #[inline]
    fn number(&mut self, shape: &Shape, row: usize, col: usize) -> Result<Natural> {
        let width = if let Mode::Numbers { width: Some(width) } = self.mode { width } else { usize::MAX };
        if self.unread == 0 {
            if !self.scanner.separator_before_digit(b' ') {
                self.find_entry(shape, row, col)?;
            }
            if let Some(number) = self.scanner.number_below(self.rule.plain, width) {
                return Ok(number.into());
            }
            self.scanner.read_word(b"")?;
            self.unread = self.scanner.token().len();
        }
        let (token, unread) = (self.scanner.token(), self.unread);
        // Numbers are aligned right, so only the first of those that touch can be short.
        let touches = unread < token.len() || token.iter().all(u8::is_ascii_digit);
        self.unread -= if touches { (unread - 1) % width + 1 } else { unread };
        let text = &token[token.len() - unread..token.len() - self.unread];
        self.rule.element(text).map_err(|error| located(self.scanner.mark(), error))
    }

    /// The image of a point, from 0.
    fn image(&mut self, shape: &Shape, row: usize) -> Result<usize> {
        self.find_entry(shape, row, 0)?;
        self.scanner.read_word(b"")?;
        let image = natural(self.scanner.token());
        let Some(image) = image.filter(|image| (1..=shape.cols as u64).contains(image)) else {
            return Err(self.scanner.token_error(format_args!("is not a point from 1 to {}", shape.cols)));
        };
        match self.reached.as_mut().is_none_or(|reached| reached.add(image as usize - 1)) {
            true => Ok(image as usize - 1),
            false => Err(self.scanner.token_error("comes twice, so this is no permutation")),
        }
    }
}

impl Body for Text {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        match self.mode {
            Mode::Digits if !shape.field.is_wide() => {
                fill_runs(shape, rows, |row, first, numbers| self.digits(shape, row, first, numbers))
            }
            Mode::Digits => read_entries(shape, rows, |row, col| self.digit(shape, row, col)),
            Mode::Images | Mode::Permutation => read_images(self, shape, rows),
            _ => read_entries(shape, rows, |row, col| self.number(shape, row, col)),
        }
    }

    fn next_image(&mut self, shape: &Shape, row: usize) -> Result<Option<usize>> {
        matches!(self.mode, Mode::Images | Mode::Permutation).then(|| self.image(shape, row)).transpose()
    }

    fn finish(&mut self, shape: &Shape) -> Result<()> {
        self.reached = None;
        self.pass_objects(shape, self.objects_after)?;
        if self.unread == 0 {
            let Some(line) = self.scanner.line()? else { return Ok(()) };
            match Header::parse(&line) {
                Some(_) if self.is_one_of_several => return self.scanner.drain(),
                Some(_) => {
                    let line = self.scanner.mark().line;
                    return Err(choose_object(format_args!(
                        "line {line}: a second object seems to start here"
                    )));
                }
                None => {}
            }
        }
        Err(self.scanner.error(shape.surplus()))
    }
}

/// The longest line that the MeatAxe programs expect.
const LINE: usize = 80;

/// Writes mode 1 below GF(10) and otherwise mode 6, which AtlasRep and Meataxe64 both read.
fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let (q, rows, cols) = (matrix.field().order(), matrix.rows() as u64, matrix.cols() as u64);
    writeln!(out, "{}", header::numeric(if q < 10 { 1 } else { 6 }, q, rows, cols))?;
    let per_line = if q < 10 { LINE } else { LINE / (q.ilog10() as usize + 2) };
    matrix.write_runs(out, |run, text| {
        for line in run.numbers.chunks(per_line) {
            if q < 10 {
                text.extend(line.iter().map(|&digit| b'0' + digit as u8));
            } else {
                for &number in line {
                    push_decimal(text, number);
                    text.push(b' ');
                }
                text.pop();
            }
            text.push(b'\n');
        }
    })
}
