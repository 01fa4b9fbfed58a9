//! What the fuzzer found.

use pge::ErrorKind;

use crate::*;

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
