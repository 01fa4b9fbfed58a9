//! Random matrices, printed in every notation, give the matrix or a refusal and never another matrix.

use pge::formats::Entries;

use crate::*;

/// How a program lays a matrix out. `R`, `C` and `Q` after a `@` stand for the rows, columns and order.
struct Notation {
    start: &'static str,
    /// What stands between two entries, and between two rows.
    joints: [&'static str; 2],
    end: &'static str,
    /// What a long line is broken with after an entry, if the program breaks lines.
    wrap: Option<&'static str>,
}

const fn notation(
    start: &'static str,
    joints: [&'static str; 2],
    end: &'static str,
    wrap: &'static str,
) -> Notation {
    Notation { start, joints, end, wrap: if wrap.is_empty() { None } else { Some(wrap) } }
}

const TABLES: [Notation; 5] = [
    notation("", [" ", "\n"], "\n", ""),
    notation("", [",", "\r\n"], "", ""),
    notation("", ["\t", "\n"], "\n", ""),
    notation("\"", ["\";\"", "\"\n\""], "\"\n", ""),
    notation("   ", ["    ", "\n   "], "\n\n", ""),
];

const BRACKETS: [Notation; 24] = [
    // Python, NumPy and SymPy.
    notation("[[", [", ", "], ["], "]]", ",\n "),
    notation("A = ((", [", ", ",),\n     ("], ",),)", ",\n "),
    notation("[[", [" ", "]\n ["], "]]", "\n  "),
    notation("array([[", [", ", "],\n       ["], "]], dtype=object)", ",\n        "),
    notation("Matrix([\n[", [", ", "],\n["], "]])", ""),
    // Sage and Magma.
    notation("[", [" ", "]\n["], "]", "\n    "),
    notation("sage: A = matrix(GF(@Q), [[", [",", "],["], "]])", ",\n"),
    notation("matrix(GF(@Q), @R, @C, [", [", ", ", "], "])", ",\n"),
    notation("A := Matrix(GF(@Q), @R, @C, [ ", [", ", ",\n"], " ]);", ",\n"),
    notation("KMatrixSpace(GF(@Q), @R, @C) ! [", [",", ", "], "];", ",\n"),
    // PARI/GP.
    notation("%1 = \n[", [" ", "]\n\n["], "]\n", ""),
    notation("Mat([", [", ", "; "], "])", ",\\\n"),
    // Mathematica and Macaulay2.
    notation("Out[3]= {{", [", ", "}, {"], "}}", ", \n \n>    "),
    notation("matrix {{", [", ", "}, {"], "}}", ",\n     "),
    notation("o1 = | ", [" ", " |\n     | "], " |\n\n             2       3\no1 : Matrix K  <--- K\n", ""),
    // Maple.
    notation("A := Matrix(@R, @C, [[", [", ", "], ["], "]]);", ",\n"),
    notation("<<", [" | ", ">, <"], ">>", ""),
    notation("[", ["  ", "]\n[    ]\n["], "]", ""),
    // MATLAB, Octave and Julia.
    notation("A = [", [" ", "; "], "];", " ...\n  "),
    notation("H=[", [" ", ";\n"], "];", " ...\n"),
    notation("A = [\n", [", ", "\n"], "\n]", ", ...\n"),
    notation("A = [", [" ", "\n     "], "]", " ...\n"),
    notation("[", [" ", ";"], "]", ""),
    notation("@R×@C Matrix{Int64}:\n ", ["  ", "\n "], "\n", ""),
];

const TITLES: [&str; 6] = [
    "My matrix\n",
    "# saved on 2024-05-01\n",
    "Example 2\n\n",
    "Matrix over GF(@Q)\n",
    "% a comment\nH =\n",
    "Results\n-------\n",
];

/// A seeded sequence of numbers.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 ^ self.0 >> 32) % bound
    }

    fn choose<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u64) as usize]
    }
}

#[derive(Clone, Copy)]
enum Spelling {
    Decimal,
    Float,
    Hexadecimal,
    Negative,
    Mod,
    Polynomial { name: &'static str, plus: &'static str },
}

fn spelt(number: u64, field: &Field, spelling: Spelling) -> String {
    let p = field.characteristic();
    match spelling {
        Spelling::Float if number < 1 << 53 => format!("{number}.0"),
        Spelling::Hexadecimal => format!("0x{number:02X}"),
        Spelling::Negative if number > p / 2 => format!("-{}", p - number),
        Spelling::Mod => format!("Mod({number}, {p})"),
        Spelling::Polynomial { name, plus } if number > 0 => {
            let monomial = |exponent| match (number / p.pow(exponent) % p, exponent) {
                (0, _) => None,
                (digit, 0) => Some(digit.to_string()),
                (1, 1) => Some(name.into()),
                (1, _) => Some(format!("{name}^{exponent}")),
                (digit, _) => Some(format!("{digit}*{name}^{exponent}")),
            };
            (0..field.degree() as u32).rev().filter_map(monomial).collect::<Vec<_>>().join(plus)
        }
        _ => number.to_string(),
    }
}

/// A matrix and its entries as text. Those of an algebra system are `in_ring`, and so no element numbers.
fn draw(dice: &mut Dice, in_ring: bool) -> (Matrix, Vec<Vec<String>>) {
    let field = Field::new(dice.choose(&[2, 2, 3, 4, 7, 9, 251, 256, 65521, (1 << 61) - 1])).unwrap();
    let (rows, most_cols) = (1 + dice.below(6) as usize, dice.choose(&[3, 6, 80]));
    let a = Matrix::random(&field, rows, 1 + dice.below(most_cols) as usize, dice.below(1 << 32)).unwrap();
    let polynomial = Spelling::Polynomial {
        name: dice.choose(&["a", "w", "x", "alpha"]),
        plus: dice.choose(&["+", " + "]),
    };
    let spelling = match field.degree() {
        1 => dice.choose(&[
            Spelling::Decimal,
            Spelling::Decimal,
            Spelling::Float,
            Spelling::Negative,
            Spelling::Mod,
        ]),
        _ if in_ring => polynomial,
        _ => dice.choose(&[Spelling::Decimal, Spelling::Hexadecimal, polynomial]),
    };
    let numbers = a.to_numbers().unwrap();
    let cells = numbers
        .chunks(a.cols())
        .map(|row| row.iter().map(|&number| spelt(number, &field, spelling)).collect());
    let cells = cells.collect();
    (a, cells)
}

fn print(notation: &Notation, title: &str, cells: &[Vec<String>], a: &Matrix, wraps: bool) -> String {
    let mut text = format!("{title}{}", notation.start);
    for (key, value) in [("@R", a.rows() as u64), ("@C", a.cols() as u64), ("@Q", a.field().order())] {
        text = text.replace(key, &value.to_string());
    }
    for (i, row) in cells.iter().enumerate() {
        for (j, cell) in row.iter().enumerate() {
            let is_full = wraps && text.len() - text.rfind('\n').map_or(0, |at| at + 1) + cell.len() > 75;
            text += match (i, j) {
                (0, 0) => "",
                (_, 0) => notation.joints[1],
                _ => notation.wrap.filter(|_| is_full).unwrap_or(notation.joints[0]),
            };
            text += cell;
        }
    }
    text + notation.end
}

/// Checks many texts, of which all but a few must be read. A single column is often in doubt.
#[track_caller]
fn check(name: &str, seed: u64, mut make: impl FnMut(&mut Dice) -> (Matrix, String)) {
    let (mut dice, mut refusals, cases) = (Dice(seed), Vec::new(), 150 * scale() as usize);
    for _ in 0..cases {
        let (a, text) = make(&mut dice);
        let options = of_order(a.field().order());
        let found = read_with(&text, &options).or_else(|error| {
            match error.to_string().contains("an element number of") {
                true => read_with(&text, &options.entries(Entries::Numbers)),
                false => Err(error),
            }
        });
        match found {
            Ok(found) => assert!(found == a, "{name}: over {}\n{text}\nwas read as {found:?}", a.field()),
            Err(_) if a.cols() == 1 => {}
            Err(error) => refusals.push(format!("{text}\n{error}\n")),
        }
    }
    refusals.sort_by_key(String::len);
    assert!(
        refusals.len() * 100 <= cases * PERCENT,
        "{name}: {} of {cases} refused:\n{}",
        refusals.len(),
        refusals[..refusals.len().min(6)].join("\n")
    );
}

/// The share of the texts that may be refused, as some can be read in two ways.
const PERCENT: usize = 5;

#[test]
fn every_notation_gives_the_matrix_or_a_refusal() {
    for (notation, seed) in TABLES.iter().chain(&BRACKETS).zip(1..) {
        check(notation.start, seed, |dice| {
            let (a, cells) = draw(dice, notation.start.contains("@Q"));
            let title = if dice.below(2) == 0 { dice.choose(&TITLES) } else { "" };
            let text = print(notation, title, &cells, &a, dice.below(2) == 0);
            (a, text)
        });
    }
}

#[test]
fn names_and_labels_never_become_entries() {
    type Name = fn(usize) -> String;
    let (from_0, from_1, word): (Name, Name, Name) =
        (|i| i.to_string(), |i| (i + 1).to_string(), |i| format!("row{i}"));
    let (variable, column): (Name, Name) = (|j| format!("V{}", j + 1), |j| format!("column_{j}"));
    // The names of the columns, the cell before them if there is one, and the labels of the rows.
    let headings = [
        (variable, None, None),
        (column, None, None),
        (variable, None, Some(from_1)),
        (variable, None, Some(word)),
        (from_0, Some(""), Some(from_0)),
        (column, Some(""), Some(word)),
        (variable, Some(""), Some(from_1)),
    ];
    for ((name, corner, label), seed) in headings.into_iter().zip(1..) {
        check(&format!("heading {seed}"), seed, |dice| {
            let (a, mut cells) = draw(dice, false);
            for (i, row) in cells.iter_mut().enumerate() {
                row.splice(..0, label.map(|label| label(i)));
            }
            cells.insert(0, corner.map(String::from).into_iter().chain((0..a.cols()).map(name)).collect());
            let text = print(&TABLES[dice.below(5) as usize], "", &cells, &a, false);
            (a, text)
        });
    }
}

/// The fast path for plain integers ends with the scanner's buffer, and tabs keep it from starting.
#[test]
fn long_rows_in_brackets_are_read_alike_on_the_fast_and_the_slow_path() {
    let a = Matrix::random(&Field::new(65521).unwrap(), 2, 30_000, 1).unwrap();
    for separator in [" ", "   ", ",", ", ", "\t", ",\t"] {
        let rows: Vec<_> = shown(&a).split("; ").map(|row| row.replace(' ', separator)).collect();
        assert!(read_with(format!("[{}]", rows.join(";")), &over(65521)).as_ref() == Ok(&a), "{separator:?}");
    }
}

#[test]
fn columns_that_are_printed_in_blocks_are_put_together() {
    check("MATLAB", 1, |dice| {
        let ((a, cells), mut text) = (draw(dice, false), "A =\n".to_string());
        for first in (0..a.cols()).step_by(13) {
            let end = a.cols().min(first + 13);
            text += &match end - first {
                1 => format!("\n  Column {end}\n\n"),
                _ => format!("\n  Columns {} through {end}\n\n", first + 1),
            };
            text.extend(cells.iter().map(|row| format!("   {}\n", row[first..end].join("   "))));
        }
        (a, text)
    });
}
