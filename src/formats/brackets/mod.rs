//! Matrices between brackets, as programming languages and algebra systems print and accept them.
//!
//! ```text
//! text    = [prompt] [name "="] value [";"]                        start.rs
//! value   = (list | call | stack) {"'" | "*Mod(1, p)" | "% p"}     call.rs
//! call    = name "(" {ring | size | key "=" text | value} ")"      call.rs, functions.rs
//! list    = opener {entry | list} closer                           list.rs, flat.rs
//! stack   = a list of entries on each line                         list.rs
//! blocks  = rows that are printed some columns at a time           blocks.rs
//! latex   = \begin{pmatrix} rows \end{pmatrix}                     latex.rs
//! ```
//!
//! The shape and the field show only at the end. So the text is parsed twice: once for those, and
//! once more to put the entries in their places.

mod blocks;
mod call;
mod flat;
mod functions;
mod latex;
mod list;
mod parser;
mod start;

use super::{
    Entries, ReadOptions,
    body::{Opened, Shape},
    digit_rows::Digits,
    elements::{Elements, declare_moduli},
    message::error_at,
    preamble::Preamble,
    scanner::{Passes, Scanner},
    scattered::{Scattered, Sums, Whole},
    summary::Summary,
};
use crate::{Error, Result};
use parser::{Entry, Order, Outline, Parser};
pub(super) use start::starts;

pub(super) fn open(passes: &Passes, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let mut sample = Sample::default();
    let mut take_entry = |entry: Entry| sample.add(&entry);
    let mut scanner = passes.scanner(passes.start)?;
    let first_line = scanner.mark().line;
    let mut parser = Parser::new(&mut scanner, preamble, &mut take_entry);
    let (outline, has_ring) = (parse(&mut parser)?, parser.has_ring);
    // The moduli of later entries are checked against the field when they are read.
    for (text, line) in &sample.first {
        declare_moduli(text, *line, &mut preamble.declared);
    }
    preamble.check_rows(outline.rows, outline.cols)?;
    let shape = Shape::new(preamble.field(options)?, outline.rows, outline.cols)?;
    if let Some(title) = preamble.titles.iter().rfind(|title| may_be_row(title, outline.cols)) {
        return Err(title.refusal(outline.cols, &shape.field));
    }
    if options.entries.is_none() && !has_ring && outline.cols == 1 {
        sample.digits.check_not_rows(&shape.field, outline.rows, first_line)?;
    }
    // An algebra system reduces the integers that it is given for a ring.
    let rule = preamble.rule(&shape.field, options, (!has_ring).then_some(Entries::Numbers));
    let elements = Elements::new(rule, preamble.capacities.clone());
    Ok((shape, Whole::new(Brackets { scanner: passes.scanner(passes.start)?, elements, outline })))
}

/// Whether a title could be a row of a matrix between brackets. A caption cannot.
fn may_be_row(title: &Summary, cols: u64) -> bool {
    let is_caption = title.has_prose() && title.longest_run < 2 && !title.text.contains(['[', '|']);
    title.is_bracketed() || !is_caption && title.longest_run > 0 && title.may_be_row(cols)
}

/// What the first pass keeps of the entries.
#[derive(Default)]
struct Sample {
    /// The first few that are not 0 or 1, each with its line.
    first: Vec<(String, u64)>,
    digits: Digits,
}

impl Sample {
    const SIZE: usize = 16;

    #[inline]
    fn add(&mut self, entry: &Entry) -> Result<()> {
        if self.first.len() < Self::SIZE && !matches!(entry.text, b"0" | b"1") {
            self.first.push((String::from_utf8_lossy(entry.text).into(), entry.mark.line));
        }
        self.digits.add(entry.text);
        Ok(())
    }
}

fn parse(parser: &mut Parser) -> Result<Outline> {
    let (line, _) = parser.scanner.peek_line()?;
    if latex::starts(&line, parser.scanner.ahead()?.0) {
        return latex::read(parser);
    }
    start::pass_assignment(parser)?;
    if let Some(outline) = blocks::read(parser)? {
        return Ok(outline);
    }
    let outline = call::value(parser, 0)?.into_outline(parser)?;
    let mut has_ended = false;
    loop {
        parser.pass_blanks()?;
        match parser.scanner.peek()? {
            None => return Ok(outline),
            Some(b';' | b':' | b',') => {
                parser.scanner.bump();
                has_ended = true;
            }
            // Before a semicolon, `//` is an operator.
            Some(byte) if (has_ended || byte != b'/') && parser.pass_other_comment()? => {}
            Some(b'0'..=b'9' | b'-')
                if (outline.rows, outline.cols) == (1, 2) && parser.scanner.mark().column > 5 =>
            {
                return Err(parser
                    .error("this looks like a position and its entry; save the matrix as Matrix Market"));
            }
            Some(_) => return blocks::pass_type(parser).map(|()| outline),
        }
    }
}

struct Brackets {
    scanner: Scanner,
    elements: Elements,
    outline: Outline,
}

impl Scattered for Brackets {
    fn read_all(&mut self, _: &Shape, sums: &mut Sums) -> Result<()> {
        let Self { scanner, elements, outline } = self;
        let changed = || Error::format("the file changed while it was read");
        let mut places = Places::new(outline);
        let mut put = |entry: Entry| {
            let number = elements.element(entry.text, entry.mark)?;
            let (row, col) = places.next(entry.position).ok_or_else(|| match entry.position {
                Some(_) => error_at(entry.mark, "the position lies outside the matrix"),
                None => changed(),
            })?;
            if entry.position.is_some() && sums.get(row, col)? != 0 {
                return Err(error_at(entry.mark, "the position comes twice"));
            }
            sums.add(row, col, number, false)?;
            Ok(())
        };
        if parse(&mut Parser::new(scanner, &mut Preamble::default(), &mut put))? != *outline {
            return Err(changed());
        }
        elements.finish()
    }
}

/// Where the entries go, in the order of the text.
struct Places<'a> {
    outline: &'a Outline,
    /// The entries so far in this block of columns, its number, and its first column.
    count: u64,
    block: usize,
    first_col: u64,
}

impl<'a> Places<'a> {
    fn new(outline: &'a Outline) -> Self {
        Self { outline, count: 0, block: 0, first_col: 0 }
    }

    fn next(&mut self, position: Option<(u64, u64)>) -> Option<(usize, usize)> {
        let Outline { rows, cols, ref order } = *self.outline;
        let (row, col) = match order {
            Order::Rows => (self.count.checked_div(cols)?, self.count % cols),
            Order::Columns => (self.count.checked_rem(rows)?, self.count / rows),
            Order::Positions => position?,
            Order::Blocks(widths) => {
                let width = *widths.get(self.block)?;
                if self.count == width * rows {
                    (self.count, self.block, self.first_col) = (0, self.block + 1, self.first_col + width);
                    return self.next(position);
                }
                (self.count / width, self.first_col + self.count % width)
            }
        };
        self.count += 1;
        (row < rows && col < cols).then_some((row as usize, col as usize))
    }
}
