//! Quasi-cyclic codes, as AFF3CT has them: the numbers of block columns and block rows and the side of a block, and
//! then a line of shifts for each block row. Row k of a block with the shift s has a one in column k + s, modulo
//! the side. The shift -1 stands for a zero block.

use std::io::Write;

use super::{
    Format, ReadOptions,
    body::{Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    lines::{filled_lines, uncommented_lines, words},
    number::{natural, push_decimal},
    outgoing::Outgoing,
    preamble::Preamble,
    rows::RUN,
    scanner::Scanner,
    scattered::{Scattered, Sums, Whole},
    triples::{expect, expect_end, size},
};
use crate::{Error, Field, Natural, Result, base::fallible::try_push, call::watch, matrix::Held};

pub(super) const CODEC: Codec = Codec {
    format: Format::Qc,
    name: "qc",
    endings: &["qc"],
    holds: Holds::ConwayUpTo(2),
    may_hold_several: false,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

/// A file that could pass for a table starts with this.
const MARK: &str = "# a quasi-cyclic code";

/// So many shifts are surely seen when the format of a file is told.
const SHIFTS_IN_VIEW: usize = 1000;

/// More zero blocks than both of these are not written.
const MOST_ZERO_BLOCKS: u128 = 1 << 28;
const ZEROS_FOR_EACH_BLOCK: u128 = 100;

/// What can be seen below a line of three sizes.
struct Shifts {
    has_blank_line: bool,
    has_comment: bool,
    has_zero_block: bool,
    /// Whether some number is no entry of a binary matrix.
    has_large_shift: bool,
    /// Whether the next line, if there is one, is as long as that of the sizes.
    has_three_columns: bool,
    /// Whether the next line is as the sizes promise, and whether all those in view are.
    starts_validly: bool,
    is_valid: bool,
}

impl Shifts {
    fn ahead(scanner: &mut Scanner, [cols, rows]: [u64; 2]) -> Result<Self> {
        let (text, is_all) = scanner.ahead()?;
        let text = String::from_utf8_lossy(text);
        let lines = filled_lines(&text).skip(1);
        let in_view = lines.clone().count();
        let is_shift = |word: &str| word == "-1" || natural(word.as_bytes()).is_some();
        let is_row = |(at, line): (usize, &str)| {
            let count = words(line).count();
            // The last line in view may be cut short, even within a word.
            match !is_all && at + 1 == in_view {
                true => count as u64 <= cols && words(line).take(count - 1).all(is_shift),
                false => count as u64 == cols && words(line).all(is_shift),
            }
        };
        let starts_validly = rows > 0 && lines.clone().enumerate().next().is_some_and(is_row);
        let has_all_rows = (in_view as u64).checked_sub(rows).map_or(!is_all, |surplus| surplus <= 1);
        Ok(Self {
            has_blank_line: uncommented_lines(&text).nth(1).is_some_and(|line| words(line).next().is_none()),
            has_comment: text.contains(['#', '%']),
            has_zero_block: lines.clone().flat_map(words).any(|word| word == "-1"),
            has_large_shift: lines.clone().flat_map(words).any(|word| natural(word.as_bytes()) > Some(1)),
            has_three_columns: lines.clone().next().is_none_or(|line| words(line).count() == 3),
            starts_validly,
            is_valid: starts_validly && has_all_rows && lines.clone().enumerate().all(is_row),
        })
    }

    /// Whether a file that is not named so is more like a code than like a table, with or without a line such
    /// as `rows cols q` or `n k d`.
    fn suggest_code(&self, sizes @ [cols, _, side]: [u64; 3], order: Option<u64>) -> bool {
        if !self.starts_validly || side == 0 {
            return false;
        }
        if cols == 3 {
            return self.is_valid && (self.has_blank_line || self.has_zero_block);
        }
        let is_typical = self.has_blank_line && self.has_zero_block;
        let is_no_binary_table = self.has_zero_block || self.is_valid && self.has_large_shift;
        let is_binary = order.is_none_or(|order| order == 2);
        !may_head_table(sizes, order) && (is_typical || is_binary && is_no_binary_table)
    }
}

fn sizes(line: &str) -> Option<[u64; 3]> {
    words(line).map(|word| natural(word.as_bytes())).take(4).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn likeness(line: &Line, scanner: &mut Scanner, options: &ReadOptions) -> Result<Likeness> {
    let sizes = sizes(line.content);
    if line.whole.trim() == MARK || sizes.is_some() && options.format.is_some() {
        return Ok(Likeness::Own);
    }
    let Some(sizes @ [cols, rows, _]) = sizes else { return Ok(Likeness::Unknown) };
    let shifts = Shifts::ahead(scanner, [cols, rows])?;
    let order = options.given_field().map(Field::order);
    let is_named = options.ending == Some(Format::Qc);
    // The sizes may be the first row of a table, if the options or some text give that a field.
    let may_have_field = order.is_some() || !is_named && (scanner.mark().line > 1 || shifts.has_comment);
    let may_be_table = shifts.has_three_columns && may_have_field;
    // pge writes its tables without blank lines or signs, whatever the name of the file.
    let is_certain =
        is_named && shifts.is_valid && (shifts.has_blank_line || shifts.has_zero_block || order <= Some(3));
    Ok(match is_named || shifts.suggest_code(sizes, order) {
        true if may_be_table && !is_certain => Likeness::TableOrOwn,
        is_code => Likeness::own_if(is_code),
    })
}

/// Whether the sizes are more likely those of a table, with the order of its field. A code has fewer checks than bits.
fn may_head_table([cols, rows, side]: [u64; 3], order: Option<u64>) -> bool {
    cols == rows || order == Some(side)
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let is_named = options.format.or(options.ending) == Some(Format::Qc);
    let is_certain = is_named || scanner.peek_line()?.0.trim() == MARK;
    scanner.ignore_separators();
    scanner.skip()?;
    let block_cols = size(&mut scanner, "the number of block columns")?;
    let block_rows = size(&mut scanner, "the number of block rows")?;
    let side = size(&mut scanner, "the side of a block")?;
    if side == 0 {
        return Err(scanner.token_error("cannot be the side of a block"));
    }
    expect_end(&mut scanner, "the side of a block")?;
    let line = scanner.mark().line;
    // What a comment says of a field is more often about the shifts than about the entries.
    let field = options.given_field().cloned().map_or_else(|| Field::new(2), Ok)?;
    let field = preamble.field(&options.clone().fallback_field(&field))?;
    let shape = Shape::new(field, block_rows.saturating_mul(side), block_cols.saturating_mul(side))?;

    let mut code = Code { side: side as usize, blocks: Vec::new() };
    code.read_shifts(&mut scanner, block_rows as usize, block_cols as usize)?;
    // A generator matrix may stand below its parameters.
    if !is_certain {
        let advice = format!("if it gives the sizes of a table, use --skip {line}, and otherwise --from qc");
        preamble.remarks.push(format!("line {line}: read as the sizes of a quasi-cyclic code; {advice}"));
    }
    if let Some(line) = pass_puncturing(&mut scanner, block_cols)? {
        preamble
            .remarks
            .push(format!("line {line}: left out which columns are punctured; the matrix has them all"));
    }
    Sums::check_room(&shape, code.blocks.len() as u128 * u128::from(side))?;
    Ok((shape, Whole::new(code)))
}

/// Passes the line of zeros and ones that may end the file, and gives its number.
fn pass_puncturing(scanner: &mut Scanner, block_cols: u64) -> Result<Option<u64>> {
    if scanner.skip()?.is_none() {
        return Ok(None);
    }
    for _ in 0..block_cols {
        expect(scanner, "a 0 or 1 for each block column")?;
        scanner.read_word(b"")?;
        if !matches!(scanner.token(), b"0" | b"1") {
            return Err(scanner.token_error("is not 0 or 1, though the promised block rows have ended"));
        }
    }
    let line = scanner.mark().line;
    match scanner.skip()? {
        Some(_) => Err(scanner.error("there is more than the block rows and one line for the puncturing")),
        None => Ok(Some(line)),
    }
}

struct Code {
    side: usize,
    /// Those that are not zero, row by row.
    blocks: Vec<Block>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Block {
    row: usize,
    col: usize,
    shift: usize,
}

impl Code {
    fn read_shifts(&mut self, scanner: &mut Scanner, rows: usize, cols: usize) -> Result<()> {
        if cols == 0 {
            return Ok(());
        }
        for row in 0..rows {
            if scanner.skip()?.is_none() {
                return Err(scanner.error(format_args!("the file ends after {row} of its {rows} block rows")));
            }
            for col in 0..cols {
                expect(scanner, "a shift")?;
                scanner.read_word(b"")?;
                if scanner.token() != b"-1" {
                    let shift = natural(scanner.token());
                    let shift =
                        shift.ok_or_else(|| scanner.token_error("is no shift, nor -1 for a zero block"))?;
                    try_push(&mut self.blocks, Block { row, col, shift: shift as usize % self.side })?;
                }
            }
            expect_end(scanner, "a shift for each block column")?;
        }
        Ok(())
    }

    /// The positions of the ones, row by row and from left to right.
    fn ones(&self) -> impl Iterator<Item = (usize, usize)> {
        let side = self.side;
        self.blocks.chunk_by(|a, b| a.row == b.row).flat_map(move |blocks| {
            let one =
                move |k, block: &Block| (block.row * side + k, block.col * side + (k + block.shift) % side);
            (0..side).flat_map(move |k| blocks.iter().map(move |block| one(k, block)))
        })
    }

    /// A matrix as blocks of this side, if they are all zero or shifted identities.
    fn of_side(matrix: &Held, side: usize) -> Result<Option<Self>> {
        let mut code = Self { side, blocks: Vec::new() };
        for (row, col, _) in matrix.entries().filter(|(row, ..)| row % side == 0) {
            let block = Block { row: row / side, col: col / side, shift: col % side };
            if code.blocks.last().is_some_and(|last| (last.row, last.col) == (block.row, block.col)) {
                return Ok(None);
            }
            try_push(&mut code.blocks, block)?;
        }
        let is_equal = code.ones().eq(matrix.entries().map(|(row, col, _)| (row, col)));
        Ok(is_equal.then_some(code))
    }
}

impl Scattered for Code {
    fn read_all(&mut self, _: &Shape, sums: &mut Sums) -> Result<()> {
        for (count, (row, col)) in self.ones().enumerate() {
            sums.add(row, col, Natural::ONE, false)?;
            if count % RUN == 0 {
                watch::poll()?;
            }
        }
        Ok(())
    }
}

/// The largest blocks are found. Those of side 1 suit any matrix.
fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let ((whole, ones), rows, cols) = (matrix.whole_with_count()?, matrix.rows(), matrix.cols());
    let mut sides =
        (1..=rows.min(cols).max(1)).rev().filter(|side| [rows, cols, ones].iter().all(|n| n % side == 0));
    let code = loop {
        matrix.computation.poll()?;
        if let Some(code) = Code::of_side(&whole, sides.next().expect("the side 1 fits"))? {
            break code;
        }
    };
    let (rows, cols) = (rows / code.side, cols / code.side);
    let zero_blocks = rows as u128 * cols as u128 - code.blocks.len() as u128;
    if zero_blocks > MOST_ZERO_BLOCKS.max(ZEROS_FOR_EACH_BLOCK * code.blocks.len() as u128) {
        return Err(Error::invalid(format!(
            "the largest circulants of this matrix have the side {}, so qc would list {zero_blocks} zero blocks; \
             write a format that lists the entries, such as alist",
            code.side
        )));
    }
    let before_zero_block =
        code.blocks.iter().enumerate().take_while(|(at, block)| block.row * cols + block.col == *at).count();
    if cols == 3
        || zero_blocks == 0
        || before_zero_block > SHIFTS_IN_VIEW
        || may_head_table([cols, rows, code.side].map(|size| size as u64), Some(2))
    {
        writeln!(out, "{MARK}")?;
    }
    writeln!(out, "{cols} {rows} {}\n", code.side)?;
    let (mut blocks, mut text) = (code.blocks.iter().peekable(), Vec::new());
    let lines = if cols == 0 { 0 } else { rows };
    for row in 0..lines {
        for col in 0..cols {
            match blocks.next_if(|block| (block.row, block.col) == (row, col)) {
                Some(block) => push_decimal(&mut text, block.shift as u64),
                None => text.extend(b"-1"),
            }
            text.push(if col + 1 < cols { b' ' } else { b'\n' });
            matrix.write_if_long(&mut text, out)?;
        }
    }
    Ok(out.write_all(&text)?)
}
