//! Matrices between brackets, as programming languages and algebra systems print and accept them.
//!
//! ```text
//! text    = [prompt] [name "="] value [";"]                        start.rs
//! value   = (list | call | stack) {"'" | "*Mod(1, p)" | "mod p"}   call.rs
//! call    = name "(" {ring | size | key "=" text | value} ")"      call.rs, functions.rs
//! list    = opener {entry | list} closer                           list.rs
//! stack   = a list of entries on each line                         list.rs
//! blocks  = rows that are printed some columns at a time           blocks.rs
//! ```
//!
//! The shape and the field show only at the end. So the text is parsed twice: once for those, and
//! once more to put the entries in their places.

mod blocks;
mod call;
mod functions;
mod list;
mod parser;
mod start;

use super::{
    Entries, ReadOptions,
    body::{Opened, Shape},
    elements::{Elements, declare_moduli},
    entries::Rule,
    preamble::Preamble,
    scanner::{Passes, Scanner, error_at},
    sparse::{Scattered, Sums, Whole},
};
use crate::{Error, Result};
use parser::{Entry, Order, Outline, Parser};
pub(super) use start::starts;

pub(super) fn open(passes: &Passes, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    preamble.check_meaning()?;
    // The moduli of later entries are checked against the field when they are read.
    let mut moduli = Vec::new();
    let mut note_moduli = |entry: Entry| {
        if moduli.len() < 2 && entry.text.starts_with(b"Mod(") {
            moduli.push((entry.text.to_vec(), entry.mark.line));
        }
        Ok(())
    };
    let mut scanner = passes.scanner(passes.start)?;
    let mut parser = Parser::new(&mut scanner, preamble, &mut note_moduli);
    let outline = parse(&mut parser)?;
    let (has_ring, float_bits) = (parser.has_ring, parser.float_bits);
    for (text, line) in moduli {
        declare_moduli(&text, line, &mut preamble.declared);
    }
    preamble.check_titles_above_brackets(outline.cols)?;
    preamble.check_sizes(outline.rows, outline.cols)?;
    let shape = Shape::new(preamble.field(options)?, outline.rows, outline.cols)?;
    // An algebra system reduces the integers that it is given for a ring.
    let rule = Rule::reducing(&shape.field, options.entries, (!has_ring).then_some(Entries::Numbers));
    let mut elements = Elements::new(rule);
    elements.float_bits = float_bits;
    Ok((shape, Whole::new(Brackets { scanner: passes.scanner(passes.start)?, elements, outline })))
}

fn parse(parser: &mut Parser) -> Result<Outline> {
    start::pass_assignment(parser)?;
    if let Some(outline) = blocks::read(parser)? {
        return Ok(outline);
    }
    let outline = call::value(parser, 0)?.into_outline(parser)?;
    loop {
        parser.pass_blanks()?;
        match parser.scanner.peek()? {
            None => return Ok(outline),
            Some(b';' | b':' | b',') => parser.scanner.bump(),
            Some(_) => {
                return Err(
                    parser.unexpected("follows the matrix, and pge reads one matrix and runs no code")
                );
            }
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
            if entry.position.is_some() && sums.has(row, col) {
                return Err(error_at(entry.mark, "the position comes twice"));
            }
            sums.add(row, col, number, false);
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
