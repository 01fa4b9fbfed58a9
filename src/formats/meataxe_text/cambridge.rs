//! The MeatAxe's modes 1 and 3 as Magma takes them, in the files of the ATLAS of group representations:
//! `x:=CambridgeMatrix(1,F,2,["01","10"]);` and `CambridgeMatrix(3,F,2,[0,1,1,0])`.

use std::ops::Range;

use crate::{
    Natural, PendingRows, Result,
    formats::{
        Entries, ReadOptions,
        body::{Body, Opened, Shape},
        entries::Rule,
        message::{located, quoted},
        options::choose_object,
        preamble::Preamble,
        rows::read_entries,
        scanner::Scanner,
    },
};

const CALL: &str = "CambridgeMatrix(";

pub(super) fn starts(line: &str) -> bool {
    line.split('#').next().is_some_and(|code| code.contains(CALL)) && !line.trim_start().starts_with("//")
}

/// The arguments before the entries.
struct Call {
    /// What stands before it on its line, which may name the field.
    before: String,
    has_digits: bool,
    ring: String,
    side: u64,
}

impl Call {
    /// Reads up to the first entry of the next matrix, if there is one. The ATLAS goes on to make a
    /// group and to print its name. Any other code is refused.
    fn next(scanner: &mut Scanner) -> Result<Option<Self>> {
        while scanner.skip()?.is_some() {
            let (line, _) = scanner.peek_line()?;
            if starts(&line) {
                return Self::read(scanner).map(Some);
            }
            if !line.contains("MatrixGroup<")
                && !["print", "//", ">"].iter().any(|start| line.starts_with(start))
            {
                let cause = "follows the matrix, and pge runs no code";
                return Err(scanner.error(format_args!("{} {cause}", quoted(line))));
            }
            if !scanner.pass_line()? {
                break;
            }
        }
        Ok(None)
    }

    fn read(scanner: &mut Scanner) -> Result<Self> {
        scanner.read_until(|byte| byte == b'[')?;
        let text = String::from_utf8_lossy(scanner.token()).replace([' ', '\t', '\\'], "");
        let call = Self::parse(&text).filter(|_| matches!(scanner.peek(), Ok(Some(b'['))));
        let expected = "is not the start of a matrix such as x:=CambridgeMatrix(1,F,2,[";
        let call = call.ok_or_else(|| scanner.token_error(expected))?;
        scanner.bump();
        scanner.ignore_separators();
        Ok(call)
    }

    fn parse(text: &str) -> Option<Self> {
        let (before, arguments) = text.split_once(CALL)?;
        let (mode, rest) = arguments.strip_suffix(',')?.split_once(',')?;
        let (ring, side) = rest.rsplit_once(',')?;
        let stands_alone = before.is_empty() || before.ends_with(":=") || before.ends_with('|');
        let side = side.parse().ok()?;
        let call = Self { before: before.into(), has_digits: mode == "1", ring: ring.into(), side };
        (stands_alone && ["1", "3"].contains(&mode)).then_some(call)
    }
}

/// Passes what stands between two entries, and returns what follows. A backslash may break a string.
fn next_byte(scanner: &mut Scanner) -> Result<u8> {
    loop {
        match scanner.skip()? {
            Some(b'\\') => scanner.bump(),
            Some(byte) => return Ok(byte),
            None => return Err(scanner.error("the text ends while a bracket is open")),
        }
    }
}

/// Passes the `])` that ends a matrix.
fn close(scanner: &mut Scanner) -> Result<()> {
    scanner.bump();
    if next_byte(scanner)? != b')' {
        return Err(scanner.error("')' should stand here"));
    }
    scanner.bump();
    Ok(())
}

pub(super) fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let mut passed = 0;
    let call = loop {
        let call = Call::next(&mut scanner)?.ok_or_else(|| options.no_such_object(passed))?;
        preamble.declared.read_ring(&call.before, scanner.mark().line);
        if passed == options.objects_before() {
            break call;
        }
        while next_byte(&mut scanner)? != b']' {
            scanner.bump();
        }
        close(&mut scanner)?;
        passed += 1;
    };
    preamble.add_ring(&call.ring, scanner.mark().line);
    let shape = Shape::new(preamble.field(options)?, call.side, call.side)?;
    shape.check_size(u128::from(call.side).pow(2), scanner.size())?;
    let rule = Rule::new(&shape.field, Some(Entries::Numbers), None);
    let is_one_of_several = options.object > 0;
    Ok((shape, Box::new(Cambridge { scanner, has_digits: call.has_digits, rule, is_one_of_several })))
}

struct Cambridge {
    scanner: Scanner,
    has_digits: bool,
    rule: Rule,
    is_one_of_several: bool,
}

impl Cambridge {
    fn entry(&mut self, shape: &Shape, row: usize) -> Result<Natural> {
        let scanner = &mut self.scanner;
        let byte = next_byte(scanner)?;
        if byte == b']' {
            return Err(scanner.error(format_args!("the entries end in row {} of {}", row + 1, shape.rows)));
        }
        let element = if self.has_digits {
            scanner.bump();
            self.rule.element(&[byte])
        } else {
            scanner.read_word(b"]")?;
            self.rule.element(scanner.token())
        };
        element.map_err(|error| located(scanner.mark(), error))
    }
}

impl Body for Cambridge {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        read_entries(shape, rows, |row, _| self.entry(shape, row))
    }

    fn finish(&mut self, shape: &Shape) -> Result<()> {
        let scanner = &mut self.scanner;
        if next_byte(scanner)? != b']' {
            return Err(scanner.error(shape.surplus()));
        }
        close(scanner)?;
        match Call::next(scanner)? {
            Some(_) if self.is_one_of_several => scanner.drain(),
            Some(_) => {
                Err(choose_object(format_args!("line {}: a second matrix starts here", scanner.mark().line)))
            }
            None => Ok(()),
        }
    }
}
