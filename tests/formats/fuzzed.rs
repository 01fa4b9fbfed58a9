//! What the fuzzer found.

use pge::ErrorKind;

use crate::*;

#[test]
fn a_piece_of_a_bracket_in_a_table_is_no_entry() {
    assert_refused(read_with(b"1 2\n3 \xe2\x8e\xa0\n", &over(7)), "line 2, column 3: this is not an entry");
    assert_refused(read_with(b"\xe2\x8e 0 4\xe2\x8e\xa0\n", &over(7)), "line 1");
}

#[test]
fn a_bad_field_is_damage_even_in_an_object_that_is_passed_over() {
    for file in [&b"1 253 0 0\n"[..], b"\xff\x03\0\0\0\0\0\0\0\0\0\0"] {
        let error = read_with(file, &ReadOptions::new().object(2)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Format && error.to_string().contains("not a prime power"),
            "{error}"
        );
    }
}
