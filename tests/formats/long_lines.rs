//! Lines that are longer than the scanner's buffer mean what short ones do.

use crate::*;

/// At the middle width, names pass 64 KiB and rows do not.
const WIDTHS: [usize; 3] = [5, 15_000, 40_000];

/// Its first column counts, as labels do.
fn matrix(order: u64, cols: usize) -> Matrix {
    let random = Matrix::random(&Field::new(order).unwrap(), 2, cols, 1).unwrap();
    matrix_of(random.field(), 2, cols, |i, j| {
        if j == 0 { (i as u64 + 1) % order } else { random.get(i, j).unwrap() }
    })
}

fn lines(a: &Matrix, separator: &str, spell: impl Fn(u64) -> String) -> Vec<String> {
    let cells: Vec<_> = a.to_numbers().unwrap().into_iter().map(spell).collect();
    cells.chunks(a.cols()).map(|row| row.join(separator)).collect()
}

#[test]
fn names_and_labels_are_left_out_at_any_width() {
    type Name = fn(usize) -> String;
    let (number, quoted): (Name, Name) = (|i| i.to_string(), |i| format!("\"{}\"", i + 1));
    let (word, variable): (Name, Name) = (|j| format!("gene{}", j * j), |j| format!("\"V{}\"", j + 1));
    // The separator, what stands before the names of the columns, those names, and the labels of the rows.
    for (separator, corner, name, label) in [
        (",", "", number, None),
        (" ", "", number, None),
        (",", ",", number, Some(number)),
        ("\t", "\t", number, Some(number)),
        (",", "", word, None),
        (",", ",", word, Some(number)),
        (",", "\"\",", variable, Some(quoted)),
        (" ", "", variable, Some(quoted)),
    ] {
        for cols in WIDTHS {
            let a = matrix(3, cols);
            let mut text = corner.to_owned() + &(0..cols).map(name).collect::<Vec<_>>().join(separator);
            for (i, row) in lines(&a, separator, |entry| entry.to_string()).iter().enumerate() {
                text += &format!("\n{}{row}", label.map_or("".into(), |label| label(i) + separator));
            }
            assert_warned(text, &over(3), &a, "line 1: left out");
        }
    }
}

/// Only the start of a line is kept as text, and that may end anywhere in a name.
#[test]
fn names_with_brackets_are_left_out_wherever_their_text_is_cut() {
    let a = matrix(3, 400);
    let rows = lines(&a, ",", |entry| entry.to_string()).join("\n");
    for len in 1..8 {
        let names: Vec<_> = (0..a.cols()).map(|j| format!("{}[{j}]", "x".repeat(len))).collect();
        assert_warned(format!("{}\n{rows}", names.join(",")), &over(3), &a, "line 1: left out");
    }
}

#[test]
fn every_spelling_is_read_at_any_width() {
    type Spelling = fn(u64) -> String;
    let spellings: [(u64, Spelling); 3] = [
        (2, |entry| ["False", "True"][entry as usize].into()),
        (4, |entry| ["0", "1", "a", "a^2 + a + a"][entry as usize].into()),
        (7, |entry| format!("Mod({entry}, 7)")),
    ];
    for (order, spell) in spellings {
        // Each indent cuts the first line at another place.
        for (cols, indent) in [(5, 0), (20_000, 0), (20_000, 2), (20_000, 3)] {
            let (a, indent) = (matrix(order, cols), " ".repeat(indent));
            let texts = [
                lines(&a, ",", spell).join("\n"),
                lines(&a, " ", spell).join("\n"),
                format!("[[{}]]", lines(&a, ", ", spell).join("], [")),
            ];
            for text in texts {
                let found = read_with_remarks(indent.clone() + &text, &over(order));
                assert!(
                    found == Ok((a.clone(), "".into())),
                    "{}: {:?}",
                    &text[..20],
                    found.map(|found| found.1)
                );
            }
        }
    }
}

#[test]
fn a_fault_is_found_at_the_end_of_a_long_line() {
    for cols in WIDTHS {
        let (ones, tabs) = ("1,".repeat(cols), "1\t".repeat(cols));
        for (text, message) in [
            (format!("{ones}oops\n{ones}1"), "looks like a row, but 'oops' is not a number"),
            (format!("{tabs}\t1\n{tabs}1\t"), "some cells between the tabs are empty"),
            (format!("{ones}1\n{ones}012"), "the commas may separate thousands"),
        ] {
            assert_refused(read_with(text, &over(251)), message);
        }
    }
}

#[test]
fn a_meataxe_header_is_one_above_a_row_of_any_length() {
    let text = format!("1 2 1 200000\n{}\n", "1".repeat(200_000));
    assert_eq!(read_with(text, &over(2)).map(|a| a.cols()), Ok(200_000));
}
