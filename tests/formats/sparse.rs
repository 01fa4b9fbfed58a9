//! Matrix Market and SMS.

use pge::{ErrorKind, formats::Entries};

use crate::*;

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{body}")
}

#[test]
fn reads_every_kind_of_matrix_market() {
    for (kind, body, expected) in [
        ("coordinate integer general", "2 3 4\n2 3 -1\n1 1 0\n1 2 4\n1 2 5\n", "020 006"),
        ("coordinate real general", "1 2 1\n1 2 3.000000e+00", "03"),
        ("coordinate pattern general", "2 2 2\n1 2\n2 2\n", "01 01"),
        ("coordinate integer symmetric", "2 2 2\n1 1 3\n2 1 2\n", "32 20"),
        ("coordinate pattern symmetric", "2 2 1\n1 2\n", "01 10"),
        ("coordinate integer skew-symmetric", "2 2 1\n2 1 2\n", "05 20"),
        ("array integer general", "2 3\n1\n2\n3\n4\n5\n6\n", "135 246"),
        ("array integer symmetric", "3 3\n1 2 3 4 5 6", "123 245 356"),
        ("array integer skew-symmetric", "3 3\n1\n2\n3\n", "065 104 230"),
    ] {
        assert_eq!(read_with(market(kind, body), &over(7)), Ok(digits(7, expected)), "{kind}");
    }
}

#[test]
fn bad_matrix_market_files_are_refused() {
    let general = "coordinate integer general";
    for (kind, body, message) in [
        (general, "2 2 2\n1 1 1\n", "line 6, column 1: the file ends after 1 of its 2 entries"),
        (general, "2 2 1\n1 1 1\n2 2 1", "line 6, column 1: there are more than the 1 entries"),
        (general, "2 2 1\n0 1 1\n", "'0' cannot be a row, which is from 1 to 2"),
        (general, "2 2 1\n1 3 1\n", "line 5, column 3: '3' cannot be a column"),
        (general, "2 2 1\n1 1\n", "the line ends before a value"),
        (general, "2 2 1\n1 1 1 0\n", "'0' is one too many"),
        (general, "2 2\n", "the line ends before the number of entries"),
        (general, "2 2 99999999999\n", "the header promises 99999999999 entries"),
        ("array integer general", "46341 46341\n1\n", "the header promises 2147488281 entries"),
        ("array real general", "1 1\n0.5\n", "'0.5' is not a whole number"),
        ("array complex general", "1 1\n1 0\n", "the banner says 'complex'"),
        ("array integer symmetric", "1 2\n1\n", "cannot be symmetric"),
        ("coordinate pattern symmetric", "2 2 2\n1 2\n2 1\n", "line 6, column 1: a symmetric file holds one"),
        ("coordinate integer skew-symmetric", "2 2 1\n1 1 1\n", "zeros on its diagonal"),
    ] {
        assert_refused(read_with(market(kind, body), &over(7)), message);
    }
    let misspelt = market(general, "1 1 1\n1 1 1\n").replace("Market", "Markte");
    assert_refused(read_with(misspelt, &over(7)), "is not a banner");
    let after_junk = format!("\x1b[32m{}", market(general, "1 1 1\n1 1 1\n"));
    assert_refused(read_with(after_junk, &over(7)), "is not a banner");
    assert_refused(read(market(general, "1 1 0")), "give one with --field");
}

#[test]
fn a_matrix_market_file_from_pge_names_its_field() {
    let file = written(Format::MatrixMarket, &digits(4, "23"));
    assert_refused(read_with(&file, &over(8)), "line 2 says that this is a 1 x 2 matrix over GF(4)");
    assert_eq!(read_with(&file, &over(8).entries(Entries::Numbers)), Ok(digits(8, "23")));
    assert_eq!(read_with(written(Format::MatrixMarket, &digits(5, "34")), &over(3)), Ok(digits(3, "01")));
}

#[test]
fn reads_and_checks_sms() {
    assert_eq!(read_with("2 2 M\n1 2 -1\n2 1 3\n0 0 0\n", &over(7)), Ok(digits(7, "06 30")));
    assert_eq!(written(Format::Sms, &digits(7, "06 30")), b"2 2 M\n1 2 6\n2 1 3\n0 0 0\n");
    for (text, message) in [
        ("2 2 M\n1 2 1\n", "line 3, column 1: the file ends too early"),
        ("size: 2 2 M\n1 2 1\n0 0 0", "'size:' cannot be the number of rows"),
        ("2 2 M\n0 1 1\n0 0 0", "line 2, column 1: '0' cannot be a row"),
        ("2 2 M\n3 1 1\n0 0 0", "'3' cannot be a row"),
        ("2 2 R\n1 1 1/2\n0 0 0", "'1/2' is not a number"),
        ("2 2 M\n0 0 0\n1 1 1", "there is more after"),
    ] {
        assert_refused(read_with(text, &over(7)), message);
    }
    let huge = read_with("1000000000 1000000000 M\n0 0 0", &over(7));
    assert_eq!(huge.unwrap_err().kind(), ErrorKind::OutOfMemory);
}

#[test]
fn integers_over_an_extension_field_need_a_meaning() {
    assert_eq!(read_with("1 2 M\n1 1 2\n1 2 -2\n0 0 0", &over(9)), Ok(digits(9, "21")));
    let text = "1 1 M\n1 1 5\n0 0 0";
    assert_refused(read_with(text, &over(9)), "say which with --entries numbers or --entries integers");
    assert_eq!(read_with(text, &over(9).entries(Entries::Numbers)), Ok(digits(9, "5")));
    assert_eq!(read_with(text, &over(9).entries(Entries::Integers)), Ok(digits(9, "2")));
}
