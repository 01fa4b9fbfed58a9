//! MacKay's lists for sparse matrices: the numbers of columns and rows, the greatest weights, all the weights,
//! the rows of each column's entries, and the columns of each row's.
//!
//! Beyond GF(2), the order of the field ends the first line, and a value follows each position.

use std::io::Write;

use super::{
    Format, ReadOptions,
    body::{Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    declared::Declared,
    entries::Rule,
    lines::{filled_lines, words},
    note::Note,
    number::{natural, push_decimal},
    outgoing::Outgoing,
    preamble::Preamble,
    scanner::Scanner,
    scattered::{Scattered, Sums, Whole},
    triples::{expect, expect_end, next_size, size},
};
use crate::{Error, Field, Natural, Result, base::fallible::try_push};

pub(super) const CODEC: Codec = Codec {
    format: Format::Alist,
    name: "alist",
    endings: &["alist"],
    holds: Holds::Narrow,
    may_hold_several: false,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

/// Without entries, a file would pass for a table of zeros. So it starts with this.
const MARK: &str = "# an empty alist";

/// The 2 x 2 zero matrix. Only its four empty lists tell it from a table.
const ZERO: &[u8] = b"2 2\n0 0\n0 0\n0 0\n\n\n\n\n";

fn naturals(line: &str) -> Option<Vec<u64>> {
    words(line).map(|word| word.parse().ok()).collect()
}

/// The first four lines have 2 or 3, 2, n and m numbers, which no table has unless n and m are 2.
fn likeness(line: &Line, scanner: &mut Scanner, options: &ReadOptions) -> Result<Likeness> {
    if line.whole.trim() == MARK || scanner.ahead()? == (ZERO, true) {
        return Ok(Likeness::Own);
    }
    // Beyond GF(2) the lists may hold -1, and no table starts as such a file does.
    let (cols, rows, needed_lines) = match naturals(line.content).as_deref() {
        Some(&[cols, rows]) => (cols, rows, 9),
        Some(&[cols, rows, order]) if order > 1 => (cols, rows, 4),
        _ => return Ok(Likeness::Unknown),
    };
    if options.format.is_some() {
        return Ok(Likeness::Own);
    }
    let (text, is_all) = scanner.ahead()?;
    let text = String::from_utf8_lossy(text);
    let lines = filled_lines(&text).map(naturals);
    let in_view = lines.clone().take(needed_lines + 1).count();
    let lines = lines.take(needed_lines).collect::<Option<Vec<_>>>().unwrap_or_default();
    let Some(&[most_in_col, most_in_row]) = lines.get(1).map(Vec::as_slice) else {
        return Ok(Likeness::Unknown);
    };
    let has_weights = |at: usize, count: u64, most: u64| {
        // The last line in view may be cut short, and those after it cannot be seen.
        let is_cut = !is_all && at + 1 >= in_view;
        let Some(line) = lines.get(at) else { return is_cut && at == 3 };
        let is_start = is_cut && line.len() as u64 <= count && (line.len() > 2 || at == 3);
        (line.len() as u64 == count || is_start) && line.iter().all(|&weight| weight <= most)
    };
    if !has_weights(2, cols, most_in_col) || !has_weights(3, rows, most_in_row) {
        return Ok(Likeness::Unknown);
    }
    if lines.iter().any(|line| line.len() != 2) {
        return Ok(Likeness::Own);
    }
    let could_be_both = is_all && is_two_by_two(&lines);
    // The entry 2 makes no table over GF(2).
    let may_be_table = options.given_field().is_some_and(|field| field.order() > 2);
    Ok(if could_be_both && may_be_table { Likeness::TableOrOwn } else { Likeness::own_if(could_be_both) })
}

/// Whether some pairs are the whole alist of a 2 x 2 matrix, with lists that have been filled up with zeros.
fn is_two_by_two(pairs: &[Vec<u64>]) -> bool {
    let [sizes, most, col_weights, row_weights, lists @ ..] = pairs else { return false };
    let has_weight = |(list, &weight): (&Vec<u64>, &u64)| {
        matches!((&list[..], weight), ([0, 0], 0) | ([1 | 2, 0], 1) | ([1, 2] | [2, 1], 2))
    };
    [sizes, most] == [&[2, 2]; 2]
        && lists.len() == 4
        && lists.iter().zip(col_weights.iter().chain(row_weights)).all(has_weight)
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    scanner.ignore_separators();
    let cols = next_size(&mut scanner, "the number of columns")?;
    let rows = size(&mut scanner, "the number of rows")?;
    let rule = match scanner.skip_in_line()? {
        Some(_) => Some(read_field(&mut scanner, preamble, options)?),
        None => None,
    };
    let most_in_col = next_size(&mut scanner, "the greatest weight of a column")?;
    let most_in_row = size(&mut scanner, "the greatest weight of a row")?;
    expect_end(&mut scanner, "the greatest weight of a row")?;
    let field = rule.as_ref().map(|rule| &rule.field).or(options.given_field());
    let shape = Shape::new(field.cloned().map_or_else(|| Field::new(2), Ok)?, rows, cols)?;
    // Each weight takes a digit and a blank at the least.
    shape.check_size(2 * (u128::from(rows) + u128::from(cols)), scanner.size())?;
    Ok((shape, Whole::new(Alist { scanner, rule, most: (most_in_col, most_in_row) })))
}

/// Reads the order of the field, and settles what the values mean.
fn read_field(scanner: &mut Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Rule> {
    let (order, line) = (size(scanner, "the order of the field")?, scanner.mark().line);
    expect_end(scanner, "the order of the field")?;
    let (note, mut declared) = (Note::below(scanner)?, Declared::default());
    declared.set_order(order, line);
    if let Some(note) = &note {
        declared.set_order(note.order.clone(), note.line);
        declared.set_polynomial(note.polynomial.as_deref(), note.line);
        return Ok(note.rule(&declared.field(options)?, options, &mut preamble.remarks));
    }
    let field = declared.field(options)?;
    // Over GF(2), a value 1 means the same either way, and a value 0 is refused as an element number.
    if options.entries.is_none() && order > 2 {
        return Err(Error::invalid(format!(
            "the values of an alist over {field} may be element numbers or exponents; \
             say which with --entries numbers or --entries powers"
        )));
    }
    // GF(4) has only one polynomial.
    if field.degree() > 1 && order > 4 && !options.fixes_polynomial() {
        let (polynomial, advice) = (field.polynomial_text(), "for another, use --field and --polynomial");
        preamble
            .remarks
            .push(format!("line {line}: took the polynomial {polynomial} for GF({order}); {advice}"));
    }
    Ok(Rule::new(&field, options.entries, None))
}

struct Alist {
    scanner: Scanner,
    /// Without this there are no values, and the entries are ones.
    rule: Option<Rule>,
    /// The greatest weights of a column and of a row.
    most: (u64, u64),
}

impl Alist {
    fn weights(&mut self, count: usize, most: u64) -> Result<Vec<u64>> {
        let mut weights = Vec::new();
        for _ in 0..count {
            let weight = next_size(&mut self.scanner, "a weight")?;
            if weight > most {
                return Err(self
                    .scanner
                    .token_error(format_args!("is more than the greatest weight, {most}")));
            }
            try_push(&mut weights, weight)?;
        }
        Ok(weights)
    }

    /// Passes the zeros that pad the lists, with any -1 as their value. It gives the word after them, if there is one.
    fn pass_padding(&mut self) -> Result<Option<&[u8]>> {
        while self.scanner.skip()?.is_some() {
            self.scanner.read_word(b"")?;
            let word = self.scanner.token();
            if natural(word) != Some(0) && (word != b"-1" || self.rule.is_none()) {
                return Ok(Some(self.scanner.token()));
            }
        }
        Ok(None)
    }

    /// The next row or column in a list, from 0, and the element there.
    fn entry(&mut self, what: &str, count: usize) -> Result<(usize, Natural)> {
        let Some(index) = self.pass_padding()?.map(natural) else {
            return Err(self.scanner.error(format_args!("the file ends before {what}")));
        };
        let Self { scanner, rule, .. } = self;
        let Some(index) = index.filter(|&index| index <= count as u64) else {
            return Err(scanner.token_error(format_args!("cannot be {what}, which is from 1 to {count}")));
        };
        let Some(rule) = rule else { return Ok((index as usize - 1, Natural::ONE)) };
        expect(scanner, "a value")?;
        match rule.read(scanner)? {
            number if number == 0 => {
                let advice = if rule.has_exponents() {
                    ""
                } else {
                    "; if the values are exponents, use --entries powers"
                };
                Err(scanner.error(format_args!("a listed entry is zero{advice}")))
            }
            number => Ok((index as usize - 1, number)),
        }
    }

    /// An error about the position that was read last.
    fn misplaced(&self, index: usize, cause: std::fmt::Arguments) -> Error {
        self.scanner.error(format_args!("'{}' {cause}", index + 1))
    }
}

impl Scattered for Alist {
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()> {
        let (col_weights, row_weights) =
            (self.weights(shape.cols, self.most.0)?, self.weights(shape.rows, self.most.1)?);
        let total = |weights: &[u64]| weights.iter().map(|&weight| u128::from(weight)).sum::<u128>();
        let (in_cols, in_rows) = (total(&col_weights), total(&row_weights));
        if in_cols != in_rows {
            let cause =
                format!("the weights of the columns add up to {in_cols}, but those of the rows to {in_rows}");
            return Err(self.scanner.error(cause));
        }
        for (col, &weight) in col_weights.iter().enumerate() {
            for _ in 0..weight {
                let (row, number) = self.entry("a row", shape.rows)?;
                if sums.get(row, col)? != 0 {
                    return Err(self.misplaced(row, format_args!("comes twice in column {}", col + 1)));
                }
                sums.add(row, col, number, false)?;
            }
        }
        // An entry is taken out when its row lists it, so that it cannot be listed twice.
        let mut listed = Vec::new();
        for (row, &weight) in row_weights.iter().enumerate() {
            for _ in 0..weight {
                let (col, number) = self.entry("a column", shape.cols)?;
                if sums.get(row, col)? != number {
                    let cause = "twice or unlike the lists of the columns";
                    return Err(
                        self.misplaced(col, format_args!("is in the list of row {}, {cause}", row + 1))
                    );
                }
                sums.add(row, col, number.clone(), true)?;
                try_push(&mut listed, (col, number))?;
            }
            for (col, number) in listed.drain(..) {
                sums.add(row, col, number, false)?;
            }
        }
        match self.pass_padding()? {
            Some(_) => Err(self.scanner.token_error("is more than the weights promise")),
            None => Ok(()),
        }
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let by_rows = matrix.whole()?;
    let by_cols = by_rows.transposed(matrix.computation.cpu)?;
    let (col_weights, row_weights) = (by_cols.weights()?, by_rows.weights()?);
    let most = |weights: &[usize]| weights.iter().copied().max().unwrap_or(0);
    if matrix.rows() == 0 || matrix.cols() == 0 {
        writeln!(out, "{MARK}")?;
    }
    let has_values = matrix.field().order() > 2;
    let order = if has_values { format!(" {}", matrix.field().order()) } else { String::new() };
    writeln!(out, "{} {}{order}", matrix.cols(), matrix.rows())?;
    writeln!(out, "{} {}", most(&col_weights), most(&row_weights))?;
    for weights in [&col_weights, &row_weights] {
        for (i, weight) in weights.iter().enumerate() {
            write!(out, "{}{weight}", if i == 0 { "" } else { " " })?;
        }
        writeln!(out)?;
    }
    for (lists, weights) in [(&by_cols, &col_weights), (&by_rows, &row_weights)] {
        let (most, mut entries, mut text) = (most(weights), lists.entries(), Vec::new());
        for &weight in weights {
            for i in 0..most {
                let entry = if i < weight { entries.next() } else { None };
                let (index, number) =
                    entry.map_or((0, 0), |(_, index, number)| (index as u64 + 1, number.word()));
                if i > 0 {
                    text.push(b' ');
                }
                push_decimal(&mut text, index);
                if has_values {
                    text.push(b' ');
                    push_decimal(&mut text, number);
                }
                matrix.write_if_long(&mut text, out)?;
            }
            text.push(b'\n');
        }
        out.write_all(&text)?;
    }
    if has_values {
        writeln!(out, "# {}", Note::about(matrix))?;
    }
    Ok(())
}
