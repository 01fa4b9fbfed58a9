//! Quasi-cyclic codes, alists beyond GF(2), LinBox's rows, and entries that are exponents.

use pge::formats::Entries;

use crate::*;

const CIRCULANTS: &str = "4 2 3\n\n0 1 -1 2\n-1 0 1 1\n";
const EXPANDED: &str = "100010000001 010001000100 001100000010 000100010010 000010001001 000001100100";

const QARY: &str = "4 2 4\n2 3\n1 2 2 1\n3 3\n1 1\n1 2  2 1\n1 3  2 2\n2 3\n1 1  2 2  3 3\n2 1  3 2  4 3\n";

fn meaning(entries: Entries) -> ReadOptions {
    ReadOptions::new().entries(entries)
}

/// The matrix in a file of some name, and the number of warnings.
fn read_file(name: &str, text: &'static str, options: &ReadOptions) -> (Matrix, usize) {
    let mut reader = Reader::new(text.as_bytes(), name, options).unwrap();
    (Matrix::from_stream(&mut reader).unwrap(), reader.remarks().len())
}

#[test]
fn shifts_become_circulants_and_are_found_again() {
    let a = digits(2, EXPANDED);
    for text in [CIRCULANTS, "4 2 3\n0 4 -1 2\n-1 3 1 7\n", "# H\r\n4 2 3\r\n\r\n0 1 -1 2\r\n-1 0 1 1"] {
        assert_warned(text, &ReadOptions::new(), &a, "use --skip");
        assert_eq!(read_file("h.qc", text, &ReadOptions::new()), (a.clone(), 0), "{text}");
    }
    assert_eq!(read_with(CIRCULANTS, &over(5)), Ok(digits(5, EXPANDED)));
    assert_warned(
        format!("{CIRCULANTS}\n1 1 1 0\n"),
        &over(2),
        &a,
        "line 6: left out which columns are punctured",
    );
    assert_eq!(written(Format::Qc, &a), CIRCULANTS.as_bytes());
    // The first rows are those of two circulants, and the second are not.
    assert_eq!(written(Format::Qc, &digits(2, "1010 0110")), b"4 2 1\n\n0 -1 0 -1\n-1 0 0 -1\n");
}

#[test]
fn bad_codes_are_refused() {
    for (old, new, message) in [
        ("1 1\n", "1\n", "line 4, column 7: the line ends before a shift"),
        ("1 1\n", "1 1 1\n", "'1' is one too many"),
        ("1 1\n", "1 -2\n", "'-2' is no shift"),
        ("4 2 3", "4 3 3", "the file ends after 2 of its 3 block rows"),
        ("4 2 3", "4 1 3", "'-1' is not 0 or 1"),
        ("1 1\n", "1 1\n1 1 0 0\n1 1 0 0\n", "more than the block rows"),
        ("4 2 3", "4 2 1000000000000", "header"),
    ] {
        assert_refused(read(CIRCULANTS.replace(old, new)), message);
    }
    assert_refused(read_with("1 1 0\n0\n", &ReadOptions::new().format(Format::Qc)), "'0' cannot be the side");
}

#[test]
fn a_code_that_could_be_a_table_is_never_read_in_silence() {
    // With three block columns, all the lines have one length.
    let (both, code) = ("3 1 2\n\n0 -1 1\n", digits(2, "100001 010010"));
    assert_warned(both, &ReadOptions::new(), &code, "use --skip 1");
    assert_warned(both, &over(5), &digits(5, "312 041"), "use --from qc");
    assert_warned(
        format!("# over GF(5)\n{both}"),
        &ReadOptions::new(),
        &digits(5, "312 041"),
        "use --from qc",
    );
    assert_eq!(read_with(both, &over(2).format(Format::Qc)).as_ref(), Ok(&code));
    assert_eq!(read_with(written(Format::Qc, &code), &over(2)), Ok(code));

    // Some tables start with their sizes and their field.
    for (text, order) in [
        ("2 2 3\n0 1\n-1 2\n", 3),
        ("2 2 2\n1 -1\n-1 1\n", 2),
        ("2 2 2\n0 1\n1 1\n", 2),
        ("4 2 3\n\n1 0 1 1\n0 1 1 -1\n", 3),
    ] {
        assert_refused(read_with(text, &over(order)), "use --skip 1, or --from qc");
    }
    assert_refused(read("# GF(7)\n2 2 7\n1 -1\n3 4\n"), "use --skip 2, or --from qc");
    assert_warned("2 1 6\n0 2\n", &over(2), &read_file("h.qc", "2 1 6\n0 2\n", &over(2)).0, "use --skip 1");
    // Others start with the parameters of their code.
    assert_refused(read_with("4 2 6\n1 0 1 1\n0 1 1 0\n", &over(2)), "use --skip 1, or --from qc");

    assert_warned(
        "4 2 6\n1 0 1 1\n0 1 1 -1\n",
        &ReadOptions::new(),
        &read_file("h.qc", "4 2 6\n1 0 1 1\n0 1 1 -1\n", &over(2)).0,
        "use --skip 1",
    );
    assert_eq!(read_file("h.qc", "# over GF(3)\n2 1 1\n0 -1\n", &ReadOptions::new()), (digits(2, "10"), 1));

    // The name of a file settles the doubt, and no more than that.
    assert_eq!(read_file("h.qc", "3 1 2\n\n0 1 1\n", &over(7)), (digits(7, "100101 011010"), 0));
    assert_eq!(read_file("h.qc", "3 1 2\n0 1 1\n", &over(2)), (digits(2, "100101 011010"), 0));
    assert_eq!(read_file("h.qc", "3 1 2\n0 1 1\n", &over(7)), (digits(7, "312 011"), 1));
    assert_warned(
        "3 2 1 # mod 7\n1 -1 0\n0 1 -1",
        &ReadOptions::new(),
        &digits(7, "321 160 016"),
        "--from qc",
    );
    assert_eq!(read_file("h.qc", "3 1 2\n0 1 1\n0 1 1\n0 1 1\n", &over(7)).0.rows(), 4);
}

#[test]
fn a_damaged_code_in_a_file_of_that_name_is_refused_or_gets_a_warning() {
    let error = |text: &'static str| Reader::new(text.as_bytes(), "h.qc", &ReadOptions::new()).err().unwrap();
    for (text, cause) in [
        ("3 3 7\n\n1 -1 2\n0 3 2\n", "the file ends after 2 of its 3 block rows"),
        ("3 2 7\n\n1 -1 2\n0 3 -2\n", "'-2' is no shift"),
        ("4 2 7\n\n1 -1 2\n0 3 2\n", "the line ends before a shift"),
        ("4 2 7\n\n1 -2 2 0\n0 3 2 0\n", "'-2' is no shift"),
        ("# my code\n3 2 5\n\n0 1 -1\n2 -1\n", "the line ends before a shift"),
        ("3 1 0\n\n1 -1 2\n", "'0' cannot be the side"),
    ] {
        assert!(error(text).to_string().contains(cause), "{text}: {}", error(text));
        // With a field, three columns are a table.
        if text.split_whitespace().count().is_multiple_of(3) && !cause.contains("side") {
            assert_eq!(read_file("h.qc", text, &over(11)).1, 1, "{text}");
        }
    }
}

#[test]
fn a_code_whose_first_zero_block_comes_late_reads_back() {
    let a = matrix_of(&Field::new(2).unwrap(), 2, 40_001, |i, j| u64::from(i == 0 || j % 2 == 0));
    assert_eq!(read(written(Format::Qc, &a)), Ok(a));
}

#[test]
fn the_values_of_an_alist_over_two_elements_need_no_explaining() {
    let text = |value| format!("2 1 2\n1 1\n1 0\n1\n1 {value}\n0 0\n1 {value}\n");
    assert_eq!(read(text(1)), Ok(digits(2, "10")));
    assert_refused(read(text(0)), "use --entries powers");
}

#[test]
fn a_vast_matrix_without_circulants_is_not_written_as_a_code() {
    let a = pge::SparseMatrix::from_entries(&Field::new(2).unwrap(), 20_000, 20_000, [(0, 1, 1)]).unwrap();
    let error = Format::Qc.write(&mut a.stream(), &mut Vec::new()).unwrap_err();
    assert!(error.to_string().contains("399999999 zero blocks"), "{error}");
}

#[test]
fn the_values_of_an_alist_need_a_meaning() {
    assert_refused(read(QARY), "--entries numbers or --entries powers");
    assert_eq!(read_with(QARY, &meaning(Entries::Numbers)), Ok(digits(4, "1230 0123")));
    assert_eq!(read_with(QARY, &meaning(Entries::Powers)), Ok(digits(4, "2310 0231")));
    assert_refused(read_with(QARY, &over(8).entries(Entries::Numbers)), "line 1 names GF(4), not GF(8)");
    for padding in ["0 0", "0 -1", "0"] {
        let padded = QARY.replace("\n1 1\n", &format!("\n1 1 {padding}\n")) + padding;
        assert_eq!(read_with(padded, &meaning(Entries::Numbers)), Ok(digits(4, "1230 0123")), "{padding}");
    }
    for (old, new, message) in [
        ("4 3\n", "4 2\n", "'4' is in the list of row 2, twice or unlike"),
        ("\n1 1\n", "\n1 0\n", "if the values are exponents"),
        ("\n1 1\n", "\n1 4\n", "'4' is not an element of GF(4)"),
        ("\n1 1\n", "\n1\n", "the line ends before a value"),
        ("4 2 4", "4 2 6", "line 1"),
    ] {
        assert_refused(read_with(QARY.replace(old, new), &meaning(Entries::Numbers)), message);
    }
}

#[test]
fn the_polynomial_of_an_alist_is_given_or_announced() {
    let text = "1 1 64\n1 1\n1\n1\n1 6\n1 6\n";
    let power = |field: &Field, number| matrix_of(field, 1, 1, |_, _| number);
    let other = Field::with_polynomial_text(64, "x^6+x+1").unwrap();
    assert_warned(text, &meaning(Entries::Powers), &power(&Field::new(64).unwrap(), 27), "x^6+x^4+x^3+x+1");
    let found = read_with_remarks(text, &meaning(Entries::Powers).field(&other));
    assert_eq!(found, Ok((power(&other, 3), String::new())));
}

#[test]
fn what_pge_wrote_is_never_taken_for_exponents() {
    let a = digits(9, "120 038");
    for format in [Format::Alist, Format::Sms, Format::LinboxRows] {
        assert_warned(written(format, &a), &meaning(Entries::Powers), &a, "element numbers, not powers");
    }
    for format in [Format::MatrixMarket, Format::MeataxeText, Format::Meataxe64, Format::Gap] {
        assert_eq!(read_with(written(format, &a), &meaning(Entries::Powers)).as_ref(), Ok(&a), "{format}");
    }
    assert_refused(read_with(written(Format::Npz, &a), &meaning(Entries::Powers)), "cannot hold exponents");
}

#[test]
fn entries_may_be_exponents() {
    for text in [
        "0 1 -1\n2 8 4\n",
        "[0 1 -1; 2 8 4]",
        "[[0, 1, -1], [2, 8, 4]]",
        "2 3 M\n1 1 0\n1 2 1\n2 1 2\n2 2 8\n2 3 4\n0 0 0\n",
        "2 3 S\n2 0 0 1 1\n3 0 2 1 8 2 4\n",
        "%%MatrixMarket matrix coordinate integer general\n2 3 5\n1 1 0\n1 2 1\n2 1 2\n2 2 8\n2 3 4\n",
    ] {
        assert_eq!(read_with(text, &over(9).entries(Entries::Powers)), Ok(digits(9, "130 412")), "{text}");
        assert_eq!(read_with(text, &over(7).entries(Entries::Powers)), Ok(digits(7, "130 224")), "{text}");
    }
    let exponents = written(Format::Npy, &digits(9, "014"));
    assert_eq!(read_with(exponents, &over(9).entries(Entries::Powers)), Ok(digits(9, "132")));
    assert_refused(read_with("0 -2\n", &over(9).entries(Entries::Powers)), "'-2' is not an exponent");
}

#[test]
fn rows_with_counts() {
    let (text, a) = ("3 3 S\n2 0 1 2 4\n0\n2 0 2 2 1\n", digits(7, "104 000 201"));
    assert_eq!(written(Format::LinboxRows, &a), text.as_bytes());
    for text in [text, "# A\n\n3 3 s \n2 2 -3 0 7000000000000000000000001\n0 3\n0 1\n0 1 2 1"] {
        assert_eq!(read_with(text, &over(7)).as_ref(), Ok(&a), "{text}");
    }
    for (old, new, message) in [
        ("2 4", "3 4", "'3' cannot be a column: there are 3, counted from 0"),
        ("2 1\n", "2\n", "the file ends before a value"),
        ("\n0\n", "\n", "the file ends before the number of entries in a row"),
        ("2 1\n", "2 1\n0\n", "more than the 3 x 3 matrix"),
    ] {
        assert_refused(read_with(text.replace(old, new), &over(7)), message);
    }
}
