//! LinBox's sparse rows: `rows cols S`, and for each row a count and so many pairs of a column, from 0, and a value.

use std::io::Write;

use super::{
    Format, ReadOptions,
    body::{Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    entries::Rule,
    number::{push_decimal, push_number},
    outgoing::Outgoing,
    preamble::Preamble,
    scanner::Scanner,
    scattered::{Scattered, Sums, Whole},
    sms::{check_note, has_header, read_header, write_note},
    triples::next_size,
};
use crate::Result;

pub(super) const CODEC: Codec = Codec {
    format: Format::LinboxRows,
    name: "linbox-rows",
    endings: &[],
    holds: Holds::AnyField,
    may_hold_several: false,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

const KINDS: &[u8] = b"S";

fn likeness(line: &Line, _: &mut Scanner, _: &ReadOptions) -> Result<Likeness> {
    Ok(Likeness::own_if(has_header(line, KINDS)))
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let (shape, rule) = read_header(&mut scanner, KINDS, preamble, options)?;
    // Each row takes a digit and a blank at the least.
    shape.check_size(2 * shape.rows as u128, scanner.size())?;
    Ok((shape, Whole::new(Rows { scanner, rule, options: options.clone() })))
}

struct Rows {
    scanner: Scanner,
    rule: Rule,
    options: ReadOptions,
}

impl Scattered for Rows {
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()> {
        let Self { scanner, rule, options } = self;
        for row in 0..shape.rows {
            for _ in 0..next_size(scanner, "the number of entries in a row")? {
                let col = next_size(scanner, "a column")? as usize;
                if col >= shape.cols {
                    let cause = format!("cannot be a column: there are {}, counted from 0", shape.cols);
                    return Err(scanner.token_error(cause));
                }
                if scanner.skip()?.is_none() {
                    return Err(scanner.error("the file ends before a value"));
                }
                sums.add(row, col, rule.read(scanner)?, false)?;
            }
        }
        match scanner.skip()? {
            Some(_) => Err(scanner.error(shape.surplus())),
            None => check_note(scanner, options),
        }
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{} {} S", matrix.rows(), matrix.cols())?;
    let whole = matrix.whole()?;
    let (mut entries, mut text) = (whole.entries(), Vec::new());
    for weight in whole.weights()? {
        push_decimal(&mut text, weight as u64);
        for integer in
            entries.by_ref().take(weight).flat_map(|(_, col, number)| [(col as u64).into(), number])
        {
            text.push(b' ');
            push_number(&mut text, integer.words());
            matrix.write_if_long(&mut text, out)?;
        }
        text.push(b'\n');
        matrix.write_if_long(&mut text, out)?;
    }
    out.write_all(&text)?;
    write_note(matrix, out)
}
