//! GAP's literals. `tests/command/peers.rs` checks them against GAP itself.

use pge::formats::Entries;

use crate::*;

fn numbers(text: &str, options: &ReadOptions) -> (u64, Vec<u64>) {
    let a = read_with(text, options).unwrap();
    (a.field().order(), a.to_numbers().unwrap())
}

#[test]
fn reads_literals_as_gap_prints_them_and_people_type_them() {
    for text in [
        "[ [ Z(5)^0, Z(5) ], [ Z(5)^3, 0*Z(5) ] ]",
        "return [[1,2],[3,0]]*Z(5)^0;",
        "# comment\nm := Z(5)^0 * [ # first\n [ 6, -3 ],\n [ 3, 5 ], ];;\n",
        "[[3,1]*Z(5), One(GF(5))*[3,0]]",
        "m:=[[Z(5)^-4,Z(5,1)],[-Z(5),Zero(GF(5))]];",
        "[[Z\\\n(5)^0, Z(5)^1\\\r\n3], [Z(5)+Z(5)^0, ZmodpZObj( 0, 5 )]]",
        "NewMatrix(IsPlistMatrixRep,GF(5),2,[ [ Z(5)^0, Z(5) ], [ Z(5)^3, 0*Z(5) ] ])",
        "return\nImmutableMatrix(GF(5), [[1,2],[3,0]]*Z(5)^0);",
        "-[[4,3],[2,0]]*Z(5)^0",
    ] {
        assert_eq!(read(text), Ok(digits(5, "12 30")), "{text}");
    }
    assert_eq!(
        written(Format::Gap, &digits(9, "342")),
        b"# 1 x 3 matrix over GF(9)\nreturn [\n[ Z(3^2), Z(3^2)^2, Z(3) ]\n];\n"
    );
}

#[test]
fn subfields_are_embedded() {
    let none = ReadOptions::new();
    assert_eq!(numbers("[[Z(2^2), Z(2)^0]]", &none), (4, vec![2, 1]));
    assert_eq!(numbers("[[Z(2^2), Z(2)^0]]", &over(16)), (16, vec![6, 1]));
    assert_eq!(numbers("[[Z(4), Z(8)]]", &none), numbers("[[Z(64)^21, Z(64)^9]]", &none));
    assert_eq!(numbers("[[Z(2)^0+Z(2,40)+Z(2,40)^2]]", &none), (1 << 40, vec![7]));
    assert_eq!(numbers("[[Z(3)+2*Z(3,11)^2]]", &none), (177_147, vec![20]));
    assert_eq!(numbers("[[Z(4)]]", &over(1 << 40)), numbers("[[Z(2,40)^366503875925]]", &none));
    assert_refused(read_with("[[Z(4)]]", &over(8)), "GF(4), which does not lie in GF(8)");
}

#[test]
fn plain_integers_need_a_field() {
    assert_refused(read("[[1, 2]]"), "give one with --field");
    assert_eq!(read_with("[[1.0, -1], [100000000000000000000001, 0]]", &over(5)), Ok(digits(5, "14 10")));
    assert_refused(read_with("[[1, 2]]", &over(4)), "line 1, column 6: '2' could be an element number");
    assert_eq!(read_with("[[1, 2]]", &over(4).entries(Entries::Numbers)), Ok(digits(4, "12")));
    assert_eq!(read("[[1, 2]]*Z(4)^0"), Ok(digits(4, "10")));
}

#[test]
fn one_of_several_matrices_can_be_chosen() {
    let text = "gens := [ [[1]], [[2,1]] ] * Z(3);\nother := [[Z(4)]];";
    assert_refused(read(text), "the file holds 3 matrices; choose one with --object");
    for (object, expected) in [(1, digits(3, "2")), (2, digits(3, "12")), (3, digits(4, "2"))] {
        assert_eq!(read_with(text, &ReadOptions::new().object(object)), Ok(expected));
    }
}

#[test]
fn bad_literals_are_refused() {
    for (text, message) in [
        ("[[Z(2)],\n [Z(2),Z(2)]]", "line 2, column 2: the first row has 1 entries, but this one has 2"),
        ("[[Z(2),Z(3)]]", "no field with Conway's polynomial holds both GF(2) and GF(3)"),
        ("[[Z(2,61),Z(2,59)]]", "no field with Conway's polynomial holds both"),
        ("[[Z(6)]]", "6 is not a prime power"),
        ("[[ZmodnZObj(3,9)]]", "the integers mod 9 are not a field"),
        ("[[Z(2,2049)]]", "2^2049 is too large"),
        ("[[Z(2,128)]]", "does not know Conway's polynomial for GF(2^128)"),
        ("[[Z(2),,Z(2)]]", "line 1, column 8: ',Z(2)]]' stands where a field element"),
        ("[[Z(2),z]]", "'z' is not a field element"),
        ("[[Z(2)]", "the file ends where ',' or ']' should follow"),
        ("[Z(2)]", "not a list of rows"),
        ("[[1,2]]*Z(3)+Z(3)", "does not add elements to lists"),
        ("[[1,2]]*Z(3)*[[1],[1]]", "does not multiply lists"),
        ("[[Z(3)]] mod 3", "stands where ';' should"),
        ("[[1.5]]*Z(3)", "'1.5' is not a whole number"),
        (&"[".repeat(100_000), "nested too deeply"),
    ] {
        assert_refused(read(text), message);
    }
}
