//! A list with the constructors around it and the marks after it.
//!
//! Every argument is accounted for. One that pge does not know is refused, since it may change the matrix.

use super::{
    functions::{Function, MATLAB_POLYNOMIALS, is_in_name, is_single_entry, leading_name},
    list::{List, list},
    parser::{Order, Outline, Parser, Token},
};
use crate::{
    Result,
    formats::{capacity::Capacity, message::quoted},
};

/// The most calls around a matrix, and the most arguments of one.
const MAX_DEPTH: usize = 8;
const MAX_ARGUMENTS: usize = 16;

/// The most bytes in an argument other than the matrix.
const MAX_ARGUMENT: usize = 1000;

/// Keyword arguments that do not change the entries.
const HARMLESS_KEYS: [&str; 8] =
    ["dtype", "datatype", "sparse", "immutable", "copy", "device", "implementation", "ndmin"];

/// What the arguments of a call have given.
#[derive(Default)]
struct Arguments {
    list: Option<List>,
    numbers: Vec<u64>,
    /// The numbers of rows and columns that keywords give.
    shape: [Option<u64>; 2],
    has_ring: bool,
}

/// Reads a list or a call, with the marks after it.
pub(super) fn value(parser: &mut Parser, depth: usize) -> Result<List> {
    let list = match parser.next_token()? {
        Token::Open(closer) => list(parser, closer, depth == 0)?,
        // As in NumPy's `matrix('1 2; 3 4')`.
        Token::Close(quote @ (b'\'' | b'"')) if depth > 0 => list(parser, quote, false)?,
        _ if depth == MAX_DEPTH => return Err(parser.error("the calls are nested too deeply")),
        _ => call(parser, depth + 1)?,
    };
    marks(parser, list)
}

fn marks(parser: &mut Parser, mut list: List) -> Result<List> {
    loop {
        let is_flat = matches!(list, List::Flat(_));
        if is_at_remainder(parser)? {
            parser.scanner.read_until(|byte| byte.is_ascii_digit())?;
            modulus(parser)?;
        } else if !is_flat && parser.take(".reshape(")? {
            list = reshaped(parser, list)?;
        } else if list.is_one_row() && parser.take(".T")? {
            return Err(parser.error("'.T' leaves a vector as it is, but not a matrix; write a list of rows"));
        } else if parser.take("'")? || parser.take(".'")? || parser.take("~")? || parser.take(".T")? {
            let transposed = list.into_outline(parser)?.transposed();
            list = List::Matrix(transposed.ok_or_else(|| parser.error("pge does not transpose this"))?);
        } else if parser.take("*")? {
            for text in ["Mod", "(", "1", ","] {
                parser.expect(text)?;
            }
            modulus(parser)?;
            parser.expect(")")?;
        } else if parser.take("mod ")? {
            modulus(parser)?;
        } else if parser.take("//")? {
            parser.expect("MatrixForm")?;
        } else if matches!(list, List::Flat(flat) if flat.count == 0) && parser.take("(")? {
            // Octave prints an empty matrix as `[](0x3)`.
            let (rows, cols) = (parser.natural()?, parser.expect("x").and_then(|()| parser.natural())?);
            list = parser.expect(")").and_then(|()| with_sizes(parser, list, [Some(rows), Some(cols)]))?;
        } else {
            return Ok(list);
        }
    }
}

/// Whether Python's `% 7` follows on this line, which would otherwise pass for a comment.
fn is_at_remainder(parser: &mut Parser) -> Result<bool> {
    let (text, _) = parser.scanner.ahead()?;
    let line = text[..text.len().min(80)].split(|byte| b"\r\n#);,".contains(byte)).next().unwrap_or(text);
    let divisor = line.trim_ascii().strip_prefix(b"%").map(<[u8]>::trim_ascii);
    Ok(divisor.is_some_and(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)))
}

/// Reads the sizes of NumPy's `.reshape(2, 3)`.
fn reshaped(parser: &mut Parser, list: List) -> Result<List> {
    let is_tuple = parser.take("(")?;
    let (rows, cols) = (parser.natural()?, parser.expect(",").and_then(|()| parser.natural())?);
    parser.expect(if is_tuple { "))" } else { ")" })?;
    let old = list.into_outline(parser)?;
    if old.order != Order::Rows || rows.checked_mul(cols) != old.rows.checked_mul(old.cols) {
        return Err(parser.error("the entries before this do not fit the sizes that are given"));
    }
    Ok(List::Matrix(Outline::by_rows(rows, cols)))
}

fn modulus(parser: &mut Parser) -> Result<()> {
    let modulus = parser.modulus()?;
    parser.preamble.declared.set_modulus(modulus, parser.scanner.mark().line);
    parser.has_ring = true;
    Ok(())
}

fn call(parser: &mut Parser, depth: usize) -> Result<List> {
    let name = leading_name(parser.scanner.ahead()?.0).to_owned();
    let Some(function) = Function::named(&name) else {
        return Err(
            parser.unexpected("is not a matrix or a constructor that pge knows, and pge runs no code")
        );
    };
    parser.scanner.bump_by(name.len());
    if is_single_entry(&name, parser.scanner.ahead()?.0) {
        return single_entry(parser);
    }
    note_type(parser, &name);
    // Julia's `Matrix{Int64}(...)`.
    if parser.take("{Int")? || parser.take("{UInt")? {
        parser.natural().and_then(|_| parser.expect("}"))?;
    }
    let mut arguments = Arguments::default();
    match parser.next_token()? {
        Token::Open(b')') => read_arguments(parser, function, b')', depth, &mut arguments)?,
        Token::Open(b']') if ["Mod", "MatrixForm"].contains(&&*name) => {
            read_arguments(parser, function, b']', depth, &mut arguments)?;
        }
        // Macaulay2's `matrix {{1}}`, and Julia's `Int8[1 2]`.
        Token::Open(_) => arguments.list = Some(value(parser, depth)?),
        _ => return Err(parser.unexpected("stands where '(' should")),
    }
    if arguments.list.is_none() {
        list_after(parser, function, depth, &mut arguments)?;
    }
    apply(parser, function, arguments)
}

fn single_entry(parser: &mut Parser) -> Result<List> {
    parser.expect("(")?;
    parser.pass_blanks()?;
    let mark = parser.read_text()?;
    parser.give_entry(mark, None)?;
    parser.expect(")")?;
    Ok(List::Matrix(Outline::by_rows(1, 1)))
}

/// Notes a type of number. It may be any name.
fn note_type(parser: &mut Parser, name: &str) {
    if let Some(capacity) = Capacity::of(name) {
        parser.preamble.capacities.push(capacity);
    }
}

/// Reads a list that follows the arguments: `Space ! list`, `Space(list)` or `Mod(1, p) * list`.
fn list_after(
    parser: &mut Parser,
    function: Function,
    depth: usize,
    arguments: &mut Arguments,
) -> Result<()> {
    let is_unit = function == Function::Modulo && matches!(arguments.numbers[..], [1, _]);
    let is_space = matches!(function, Function::Space { .. } | Function::Galois);
    if is_unit && parser.take("*")? {
        arguments.numbers.remove(0);
        arguments.list = Some(value(parser, depth)?);
    } else if is_space && parser.take("!")? {
        arguments.list = Some(value(parser, depth)?);
    } else if is_space && parser.take("(")? {
        arguments.list = Some(value(parser, depth)?);
        parser.expect(")")?;
    }
    Ok(())
}

fn read_arguments(
    parser: &mut Parser,
    function: Function,
    closer: u8,
    depth: usize,
    arguments: &mut Arguments,
) -> Result<()> {
    parser.pass_token()?;
    for _ in 0..MAX_ARGUMENTS {
        if parser.next_token()? == Token::Close(closer) {
            return parser.pass_token();
        }
        // Magma may write a list of integers as `\[1, 2]`.
        if parser.scanner.ahead()?.0.starts_with(b"\\[") {
            parser.scanner.bump();
        }
        let is_string = function == Function::Matrix && matches!(parser.token()?, Token::Close(b'\'' | b'"'));
        if !is_string && !is_at_value(parser)? {
            let text = argument_text(parser)?;
            take_argument(parser, function, text.trim(), arguments)?;
        } else if arguments.list.is_none() {
            arguments.list = Some(value(parser, depth)?);
        } else {
            return Err(parser.unexpected("is a second list; put the rows into one"));
        }
        if !parser.take(",")? && parser.token()? != Token::Close(closer) {
            return Err(parser.unexpected("stands where ',' or ')' should"));
        }
    }
    Err(parser.error(format_args!("a call has more than {MAX_ARGUMENTS} arguments")))
}

/// Whether a list or a call around one starts here, rather than a ring such as `(ZZ/7)^2` or `GF(9)`.
fn is_at_value(parser: &mut Parser) -> Result<bool> {
    let (text, _) = parser.scanner.ahead()?;
    let name = leading_name(text);
    let after = text[name.len()..].trim_ascii_start();
    let is_list = |text: &[u8]| match text {
        [b'(', rest @ ..] => !rest.first().is_some_and(u8::is_ascii_alphabetic),
        _ => matches!(text, [b'[' | b'{' | b'<', ..]),
    };
    Ok(match Function::named(name) {
        None => name.is_empty() && is_list(text),
        Some(Function::Galois) => after.starts_with(b"([") || after.starts_with(b"(np."),
        Some(_) => matches!(after, [b'(' | b'[' | b'{', ..]),
    })
}

/// The text up to the comma or the bracket that ends an argument.
fn argument_text(parser: &mut Parser) -> Result<String> {
    let (mut text, mut depth) = (Vec::new(), 0);
    while text.len() < MAX_ARGUMENT {
        match parser.scanner.peek()? {
            None => break,
            Some(b',' | b')' | b']') if depth == 0 => return Ok(String::from_utf8_lossy(&text).into()),
            Some(b'\n' | b'\r') => {
                parser.pass_blanks()?;
                text.push(b' ');
            }
            Some(byte) => {
                depth += i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte));
                text.push(byte);
                parser.scanner.bump();
            }
        }
    }
    Err(parser.error(format_args!("the argument {} does not end", quoted(text))))
}

fn take_argument(
    parser: &mut Parser,
    function: Function,
    text: &str,
    arguments: &mut Arguments,
) -> Result<()> {
    let line = parser.scanner.mark().line;
    let (key, value) = match text.split_once('=') {
        Some((key, value)) if !key.contains('(') => (key.trim(), value.trim()),
        _ => ("", text),
    };
    note_type(parser, value);
    let sizes: Option<Vec<u64>> =
        value.trim_matches(['(', ')']).split(',').map(|size| size.trim().parse().ok()).collect();
    let preamble = &mut *parser.preamble;
    let is_name = value.bytes().all(is_in_name) && !leading_name(value.as_bytes()).is_empty();
    match (key, sizes.as_deref(), function) {
        ("", Some(&[number]), _) => arguments.numbers.push(number),
        ("nrows", Some(&[rows]), _) => arguments.shape[0] = Some(rows),
        ("ncols", Some(&[cols]), _) => arguments.shape[1] = Some(cols),
        ("shape", Some(&[rows, cols]), _) => arguments.shape = [Some(rows), Some(cols)],
        ("" | "order", _, Function::Galois) if preamble.declared.read_ring(&format!("GF({value})"), line) => {
        }
        ("irreducible_poly", _, Function::Galois) => {
            preamble.declared.set_polynomial(Some(value.trim_matches(['"', '\''])), line)
        }
        ("", _, Function::MatlabField) if value.starts_with(['"', '\'']) => {
            preamble.declared.set_polynomial(Some(value.trim_matches(['"', '\''])), line);
            arguments.has_ring = true;
        }
        ("", _, Function::Array) if is_name => {}
        (
            "" | "ring" | "base_ring",
            _,
            Function::Matrix | Function::CapitalMatrix | Function::Space { .. },
        ) if preamble.add_ring(value, line) || is_name || is_plain_ring(value) => {
            arguments.has_ring = true;
        }
        ("order", _, _) if value.contains(['C', 'F']) => {}
        ("storage", _, _) if ["rectangular", "sparse"].contains(&value) => {}
        ("shape", _, _) if value == "[]" => {}
        _ if HARMLESS_KEYS.contains(&key) => {}
        _ => {
            return Err(
                parser.error(format_args!("pge does not know what the argument {} does", quoted(text)))
            );
        }
    }
    Ok(())
}

/// Whether a ring is one such as `Integers()` or Macaulay2's `K^3`, which says nothing about the field.
fn is_plain_ring(text: &str) -> bool {
    let after = &text[leading_name(text.as_bytes()).len()..];
    after.len() < text.len()
        && (after == "()" || after.strip_prefix('^').is_some_and(|rank| rank.parse::<u64>().is_ok()))
}

/// The matrix that a function makes of its arguments.
fn apply(parser: &mut Parser, function: Function, arguments: Arguments) -> Result<List> {
    let Arguments { list, numbers, mut shape, has_ring } = arguments;
    let line = parser.scanner.mark().line;
    let Some(list) = list else {
        return match (function, &numbers[..]) {
            (Function::Matrix, &[rows, cols]) if rows.min(cols) == 0 => {
                Ok(List::Matrix(Outline::by_rows(rows, cols)))
            }
            _ => Err(parser.error("the call before this has no list of entries")),
        };
    };
    let count = if let List::Flat(flat) = &list { Some(flat.count) } else { None };
    let declared = &mut parser.preamble.declared;
    match (function, &numbers[..]) {
        (Function::Modulo, &[modulus]) => declared.set_modulus(modulus, line),
        (Function::Modulo, &[rows, cols, modulus]) => {
            declared.set_modulus(modulus, line);
            shape = [Some(rows), Some(cols)];
        }
        (Function::Galois, &[order]) => declared.set_order(order, line),
        (Function::MatlabField, []) => declared.set_order(2, line),
        (Function::MatlabField, &[degree @ 1..=16, ref given @ ..]) if given.len() < 2 => {
            declared.set_order(1 << degree, line);
            let polynomial = given.first().unwrap_or(&MATLAB_POLYNOMIALS[degree as usize - 1]);
            if !has_ring {
                declared.set_polynomial(Some(&polynomial.to_string()), line);
            }
        }
        (
            Function::Matrix | Function::CapitalMatrix | Function::Space { is_square: false },
            &[rows, cols],
        ) => {
            shape = [Some(rows), Some(cols)];
        }
        (Function::Matrix, &[rows]) => shape[0] = Some(rows),
        // One size is that of the rows for Sage, and of the columns for Magma.
        (Function::CapitalMatrix, &[cols]) if has_ring && parser.has_colon_equals => shape[1] = Some(cols),
        (Function::CapitalMatrix | Function::Space { .. }, &[side]) => shape = [Some(side); 2],
        (Function::CapitalMatrix, [])
            if count > Some(1) && !has_ring && !parser.has_colon_equals && shape == [None; 2] =>
        {
            return Err(parser.error("this is a row for Sage and a column for SymPy; write a list of rows"));
        }
        (Function::Array | Function::Matrix | Function::CapitalMatrix | Function::Galois, []) => {}
        _ => return Err(parser.error("pge does not know what the numbers in the call before this do")),
    }
    parser.has_ring |= function == Function::Modulo || has_ring && function != Function::MatlabField;
    match list {
        List::Flat(flat) if shape == [None; 2] => {
            let is_vector = !matches!(function, Function::Modulo | Function::MatlabField);
            flat.outline(is_vector, parser).map(List::Matrix)
        }
        _ => with_sizes(parser, list, shape),
    }
}

/// Gives a list the numbers of rows and columns that are known.
fn with_sizes(parser: &Parser, list: List, shape: [Option<u64>; 2]) -> Result<List> {
    let misfit = || parser.error("the entries before this do not fit the sizes that are given");
    let outline = match (list, shape) {
        (List::Sparse, [Some(rows), Some(cols)]) => Outline { rows, cols, order: Order::Positions },
        (List::Flat(flat), [rows, cols]) => {
            let other = |side: Option<u64>| side.and_then(|side| flat.count.checked_div(side)).unwrap_or(0);
            let (rows, cols) = (rows.unwrap_or(other(cols)), cols.unwrap_or(other(rows)));
            (rows.checked_mul(cols) == Some(flat.count))
                .then(|| Outline::by_rows(rows, cols))
                .ok_or_else(misfit)?
        }
        (list, _) => list.into_outline(parser)?,
    };
    let fits = shape
        .iter()
        .zip([outline.rows, outline.cols])
        .all(|(size, found)| size.is_none_or(|size| size == found));
    if fits { Ok(List::Matrix(outline)) } else { Err(misfit()) }
}
