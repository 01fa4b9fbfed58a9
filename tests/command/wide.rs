//! Fields of 2^64 elements and more.

use crate::shell::Shell;

/// Modulo 2^127 - 1, the square of 2^64 is 2.
#[test]
fn elements_are_printed_whole() {
    let shell = Shell::new();
    shell.write("a", "0x10000000000000000 1\n-1 18446744073709551616\n");
    let minus_trace = (i128::MAX - (1 << 65)).to_string();
    assert_eq!(shell.ok("det a --field 2^127-1"), "3\n");
    assert_eq!(shell.ok("charpoly a --field 2^127-1"), format!("3 {minus_trace} 1\n"));
    assert!(shell.ok("charpoly a --field 2^127-1 --json").contains(&minus_trace));
}

#[test]
fn an_inverse_undoes_a_product_in_memory_and_on_disk() {
    let shell = Shell::new();
    for field in ["2^255-19", "2^128", "2013265921^4"] {
        shell.ok(&format!("random --field {field} --rows 70 --cols 70 --seed 1 -o a"));
        shell.ok(&format!("random --field {field} --rows 70 --cols 9 --seed 2 -o b"));
        shell.ok("mul a b -o product");
        shell.ok("invert a -o inverse --block-size 20 --work-dir work");
        shell.ok("mul inverse product -o again");
        assert!(shell.read("again") == shell.read("b"), "{field}");
        assert_eq!(shell.ok("det a --block-size 20 --work-dir work"), shell.ok("det a"));
    }
}

#[test]
fn the_summary_names_a_polynomial_that_is_not_conways() {
    let shell = Shell::new();
    shell.write("a", "1 2\n3 4\n");
    let ran = shell.pipe("", "echelonize a --field 2^128");
    assert!((ran.out + &ran.err).contains("x^128+x^7+x^2+x+1"));
}

#[test]
fn an_output_that_loses_the_polynomial_gets_a_warning() {
    let shell = Shell::new();
    for (flags, output, is_lost) in [
        ("--field 2^64 --polynomial x^64+x^4+x^3+x+1", "a.csv", true),
        ("--field 256 --polynomial 0x11B", "a.npy", true),
        ("--field 256 --polynomial 0x11B", "a.txt", false),
        ("--field 2^64", "a.csv", false),
    ] {
        let ran = shell.pipe("1 2\n3 4\n", &format!("convert - {flags} -o {output}"));
        assert_eq!((ran.status, ran.err.contains("read it with --polynomial 'x^")), (0, is_lost), "{ran:?}");
    }
}

#[test]
fn what_is_no_field_or_too_large_is_refused() {
    let shell = Shell::new();
    shell.write("a", "1 2\n3 4\n");
    shell.fails("rank a --field 2^128+1", 2, "not a prime power");
    shell.fails("rank a --field 2^2049", 2, "too large");
    shell.fails("rank a --field 2^1279-1", 2, "too large");
    shell.fails("rank a --field 2^128 --polynomial x^128+x+1", 2, "reducible");
    shell.fails("convert a --field 2^128 -o b.m64", 1, "pge");
    assert_eq!(shell.files(), ["a"]);
}
