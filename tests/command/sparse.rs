//! Sparse files: the same bytes by each method, and sizes that could not be held dense.

use std::fmt::Write;

use crate::shell::Shell;

fn sms([rows, cols]: [usize; 2], entries: impl IntoIterator<Item = (usize, usize, i64)>) -> String {
    let mut text = format!("{rows} {cols} M\n");
    for (row, col, value) in entries {
        writeln!(text, "{} {} {value}", row + 1, col + 1).unwrap();
    }
    text + "0 0 0\n"
}

/// Writes the boundaries of the `squares` and the `edges` of a torus.
fn torus(side: usize) -> Shell {
    let (shell, count) = (Shell::new(), side * side);
    let right = |v: usize| v / side * side + (v + 1) % side;
    let up = |v: usize| (v + side) % count;
    let square = |v| [(v, v, 1), (v, count + right(v), 1), (v, up(v), -1), (v, count + v, -1)];
    let edges = |v| [(v, v, -1), (v, right(v), 1), (count + v, v, -1), (count + v, up(v), 1)];
    shell.write("squares", sms([count, 2 * count], (0..count).flat_map(square)));
    shell.write("edges", sms([2 * count, count], (0..count).flat_map(edges)));
    shell
}

fn report(shell: &Shell, words: &str) -> serde_json::Value {
    serde_json::from_str(&shell.ok(&format!("{words} --json"))).unwrap()
}

#[test]
fn each_method_writes_the_same_bytes() {
    let shell = torus(7);
    shell.ok("random --field 5 --rows 3 --cols 98 --seed 1 -o x");
    shell.ok("mul x edges -o b");
    shell.write("square", sms([9, 9], (0..9).flat_map(|i| [(i, 4 * i % 9, 2), (i, (i + 2) % 9, 1)])));
    for words in [
        "rank edges",
        "det square",
        "profiles edges",
        "nullspace edges",
        "nullspace squares --right",
        "echelonize edges --rref -",
        "echelonize squares --rref - --format text",
        "solve edges b --left",
        "homology squares edges",
        "mul square square",
        "mul edges squares",
    ] {
        let [dense, auto, sparse] = ["dense", "auto", "sparse"]
            .map(|method| shell.ok(&format!("{words} --field 5 --method {method}")));
        assert!(!dense.is_empty() && dense == auto && dense == sparse, "{words}");
    }
}

#[test]
fn a_large_torus_has_two_holes() {
    let shell = torus(300);
    let rank = report(&shell, "rank edges --field 65521 --trace trace.json");
    let phases = ["cheap", "triangular", "dense"].map(|phase| rank["pivots"][phase].as_u64().unwrap());
    assert_eq!((&rank["rank"], phases.iter().sum::<u64>()), (&89_999.into(), 89_999));
    assert!(phases[2] < 1000, "{phases:?}");
    assert!(String::from_utf8_lossy(&shell.read("trace.json")).contains("\"triangular\""));
    let holes = report(&shell, "homology squares edges --field 65521 -o holes");
    assert!(holes["dimension"] == 2 && holes["pivots"]["triangular"].is_u64(), "{holes}");

    let surface = report(&shell, "nullspace squares --field 65521 --sparse-basis -o surface");
    assert!(surface["entries"] == 90_000 && surface["pivots"]["cheap"].as_u64() > Some(80_000), "{surface}");
    assert_eq!(shell.ok("mul squares edges --field 65521"), sms([90_000, 90_000], []));

    // Each row of the reduced form has its pivot, and -1 in the last column.
    shell.ok("echelonize edges --field 65521 --rref reduced");
    let expected = (0..89_999).flat_map(|row| [(row, row, 1), (row, 89_999, 65520)]);
    assert!(shell.read("reduced") == sms([180_000, 90_000], expected).as_bytes());
    shell.ok("transpose reduced --field 65521 -o transpose.mtx");
    assert_eq!(shell.ok("rank transpose.mtx"), "89999\n");
}

#[test]
fn a_sparse_basis_spans_the_null_space() {
    let shell = torus(9);
    let basis = report(&shell, "nullspace edges --field 3 --sparse-basis -o cycles");
    assert_eq!(basis["nullity"], 82);
    assert_eq!(shell.ok("rank cycles --field 3"), "82\n");
    assert_eq!(shell.ok("mul cycles edges --field 3"), sms([82, 81], []));
}

#[test]
fn homology_says_why_there_is_none() {
    let shell = torus(3);
    shell.write("edge", sms([1, 18], [(0, 4, 1)]));
    shell.fails("homology edge edges --field 3", 1, "an entry in row 0 and column 4");
    shell.fails("homology squares squares --field 3", 1, "transpose it");
}

#[test]
fn results_for_a_quasi_cyclic_code_are_alists() {
    let shell = Shell::new();
    shell.write("h", "4 2 3\n\n0 1 -1 2\n-1 0 1 1\n");
    assert!(shell.ok("nullspace h --right").starts_with("6 12\n"));
    assert_eq!(shell.ok("transpose h --format qc"), "2 4 3\n\n0 -1\n2 0\n-1 2\n1 2\n");
}

#[test]
fn a_small_factor_that_is_held_dense_leaves_a_huge_product_sparse() {
    let shell = Shell::new();
    shell.write("a.txt", "1 2\n0 1\n");
    shell.write("b.sms", "2 2000000000 M\n2 2000000000 3\n0 0 0\n");
    shell.write("c.sms", "2000000000 2 M\n2000000000 1 3\n0 0 0\n");
    let entries = |line: &str| {
        shell
            .ok(line)
            .lines()
            .filter(|line| line.contains("2000000000"))
            .skip(1)
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(entries("mul a.txt b.sms --field 7 --format sms"), "1 2000000000 6, 2 2000000000 3");
    assert_eq!(entries("mul c.sms a.txt --field 7"), "2000000000 1 3, 2000000000 2 6");
}
