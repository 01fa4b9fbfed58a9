//! What the subcommands compute.

use serde_json::{Value, json};

use crate::shell::{EXAMPLE, Shell};

#[test]
fn echelonize_writes_every_output() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    let outputs = [
        ("rref", "1200 0010 0001 0000"),
        ("trafo", "1010 4024 3012 3100"),
        ("multiplier", "440 131 243"),
        ("cleaner", "300"),
        ("remnant", "3 0 0"),
        ("row-select", "1011"),
        ("col-select", "1011"),
    ];
    for (ending, first_byte) in [("", b' '), (".m64", 1)] {
        let flags = outputs.map(|(name, _)| format!("--{name} {name}{ending}")).join(" ");
        let ran = shell.pipe("", &format!("echelonize a {flags} --block-size 2 --threads 2"));
        assert!(
            ran.status == 0 && ran.out.is_empty() && ran.err.starts_with("GF(5), 4 x 4, rank 3"),
            "{ran:?}"
        );
        for (name, expected) in outputs {
            assert_eq!(shell.digits(&format!("{name}{ending}")), expected);
            assert_eq!(shell.read(&format!("{name}{ending}"))[0], first_byte);
        }
    }
}

#[test]
fn random_matrices_follow_their_seed_and_rank() {
    let shell = Shell::new();
    for (name, seed) in [("a", 1), ("b", 1), ("c", 2)] {
        shell.ok(&format!("random --field 3^2 --rows 70 --cols 90 --rank 33 --seed {seed} -o {name}"));
        assert_eq!(shell.ok(&format!("rank {name}")), "33\n");
    }
    assert!(shell.read("a") == shell.read("b") && shell.read("a") != shell.read("c"));
    shell.fails("random --field 2 --rows 3 --cols 4 --rank 4 -o d", 1, "cannot have rank 4");
    shell.fails("random --field 6 --rows 3 --cols 4 -o d", 2, "not a prime power");
    shell.fails("random --rows 3 --cols 4 -o d", 2, "needs --field");
}

#[test]
fn a_dash_is_standard_input() {
    assert_eq!(Shell::new().pipe(EXAMPLE, "rank -").out, "3\n");
}

#[test]
fn results_do_not_depend_on_the_environment() {
    let shell = Shell::new();
    shell.ok("random --field 4 --rows 1500 --cols 1400 --seed 1 -o a");
    shell.ok("echelonize a --trafo expected");
    for settings in ["PGE_ISA=portable PGE_THREADS=1", "PGE_ISA=avx2 PGE_THREADS=5"] {
        shell.ok(&format!("{settings} echelonize a --trafo found"));
        assert!(shell.read("found") == shell.read("expected"), "{settings}");
    }
    shell.fails("PGE_ISA=sse9 rank a", 1, "PGE_ISA=sse9");
    shell.fails("PGE_THREADS=many rank a --block-size 500", 1, "PGE_THREADS=many");
}

#[test]
fn null_spaces_and_profiles() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    assert!(shell.pipe("", "nullspace a -o left").err.starts_with("GF(5), 4 x 4, rank 3, nullity 1, "));
    shell.ok("nullspace a --right -o right");
    assert_eq!([shell.digits("left"), shell.digits("right")], ["3100", "3 1 0 0"]);
    shell.write("b", "1 2 3 4\n0000\n0110\n0111\n");
    assert_eq!(shell.ok("profiles b"), "rows: 1 2\ncols: 1 3\n");
    shell.fails("nullspace a --left --right", 2, "cannot be used with");
}

#[test]
fn inverses_and_determinants() {
    let shell = Shell::new();
    shell.write("a", "1 7 2 2\n12\n34\n");
    shell.write("singular", EXAMPLE);
    shell.write("wide", "1 7 1 2\n12\n");
    shell.ok("invert a -o i");
    assert_eq!([shell.digits("i"), shell.ok("det a"), shell.ok("det singular")], ["51 53", "5\n", "0\n"]);
    shell.fails("invert singular -o j", 1, "singular: its rank is 3");
    shell.fails("invert wide -o j", 1, "only a square matrix");
    shell.fails("det wide", 1, "only a square matrix");
    assert_eq!(shell.files(), ["a", "i", "singular", "wide"]);
}

#[test]
fn products_and_transposes() {
    let shell = Shell::new();
    shell.write("a", "1 7 2 3\n123\n456\n");
    shell.write("swap", "permutation degree=3\n2 1 3\n");
    shell.write("other", "1 5 3 1\n111\n");
    for (line, expected) in [
        ("transpose a -o t", "14 25 36"),
        ("mul a t -o t", "04 40"),
        ("mul a swap -o t", "213 546"),
        ("mul a swap --add t -o t", "426 315"),
    ] {
        shell.ok(line);
        assert_eq!(shell.digits("t"), expected, "{line}");
    }
    shell.fails("mul a a", 1, "cannot multiply a 2 x 3 matrix");
    shell.fails("mul a other", 1, "over GF(5)");
    shell.fails("mul - -", 2, "only one input");
}

#[test]
fn systems_are_solved_on_either_side() {
    let shell = Shell::new();
    shell.ok("random --field 9 --rows 40 --cols 40 --rank 25 --seed 1 -o a");
    shell.ok("random --field 9 --rows 40 --cols 40 --seed 2 -o y");
    for (side, make, check) in [("", "y a", "x a"), (" --right", "a y", "a x")] {
        shell.ok(&format!("mul {make} -o b"));
        shell.ok(&format!("solve a b -o x{side}"));
        shell.ok(&format!("mul {check} -o c"));
        assert!(shell.read("b") == shell.read("c"), "{side}");
        shell.fails(&format!("solve a y{side}"), 1, "has no solution");
    }
}

#[test]
fn verify_rejects_one_wrong_entry_in_any_file() {
    let shell = Shell::new();
    shell.ok("random --field 2 --rows 30 --cols 34 --rank 21 --seed 1 -o a --format meataxe-text");
    let names = ["rref", "trafo", "multiplier", "cleaner", "remnant", "row-select", "col-select"];
    let flags = |names: &[&str]| names.iter().map(|name| format!(" --{name} {name}")).collect::<String>();
    shell.ok(&format!("echelonize a{}", flags(&names)));
    for given in [&names[..2], &names[2..], &names[..3], &names] {
        let line = format!("verify a{}", flags(given));
        assert_eq!(shell.ok(&line), "correct\n");
        for name in given {
            let good = shell.read(name);
            let (mut bad, last) = (good.clone(), good.len() - 2);
            bad[last] ^= 1;
            shell.write(name, bad);
            shell.fails(&line, 1, "the result is wrong");
            shell.write(name, good);
        }
    }
    shell.fails("verify a --rref rref", 2, "needs --rref and --trafo");
}

#[test]
fn reports_come_as_json() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    let parse = |text: &str| {
        let mut report: Value = serde_json::from_str(text).unwrap();
        assert!(report.as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
        report
    };
    let expected = json!({"field": 5, "rows": 4, "cols": 4, "rank": 3});
    assert_eq!(parse(&shell.ok("rank a --json")), expected);
    assert_eq!(parse(&shell.ok("--json echelonize a --rref r")), expected);
    let ran = shell.pipe("", "echelonize a --rref - --json");
    assert_eq!((ran.out.into_bytes(), parse(&ran.err)), (shell.read("r"), expected));
    assert_eq!(parse(&shell.ok("profiles a --json"))["pivot_rows"], json!([0, 2, 3]));

    let seed = parse(&shell.ok("random --field 7 --rows 9 --cols 9 -o x --json"))["seed"].clone();
    shell.ok(&format!("random --field 7 --rows 9 --cols 9 -o y --seed {seed}"));
    assert!(shell.read("x") == shell.read("y"));
}

#[test]
fn info_describes_files_and_the_machine() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    shell.write("short", &EXAMPLE[..EXAMPLE.len() - 3]);
    shell.ok("convert a -o a.m64");
    assert_eq!(shell.ok("info a a.m64"), "a: meataxe-text, GF(5), 4 x 4\na.m64: meataxe64, GF(5), 4 x 4\n");
    shell.fails("info short", 1, "the file ends");
    assert!(shell.ok("PGE_ISA=portable info --threads 3").contains("threads: 3\ninstructions: portable"));
    let machine: Value = serde_json::from_str(&shell.ok("info --json --field 9")).unwrap();
    assert_eq!(machine["kernels"][0]["field"], 9);
}

/// Large enough for every pass to have many bands, and so many threads.
#[test]
fn sixty_four_threads_write_the_same_bytes() {
    let shell = Shell::new();
    let lines = [
        "random --field 5 --rows 2200 --cols 2400 --rank 2100 --seed 1 -o OUT.m64",
        "echelonize a.m64 --rref OUT.m64",
        "nullspace a.m64 -o OUT.m64",
        "transpose a.m64 -o OUT.m64",
        "mul a.m64 b.m64 -o OUT.m64",
        "convert a.m64 --format meataxe-binary -o OUT.m64",
        "convert a.m64 --format meataxe-text -o OUT.m64",
    ];
    shell.ok(&lines[0].replace("OUT", "a"));
    shell.ok("random --field 5 --rows 2400 --cols 700 --seed 2 -o b.m64");
    for line in lines {
        for threads in ["1", "64"] {
            shell.ok(&format!("{} --threads {threads}", line.replace("OUT", threads)));
        }
        assert!(shell.read("1.m64") == shell.read("64.m64"), "{line}");
    }
}

#[test]
fn factorises_spins_and_finds_polynomials() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    let report = shell.ok("lu a --lower l --upper u --json");
    assert!(report.contains(r#""pivot_cols":[2,0,3],"pivot_rows":[0,2,3],"rank":3"#), "{report}");
    shell.ok("mul l u -o product");
    assert_eq!((shell.digits("u"), shell.digits("product")), ("0013 1200 0001".into(), shell.digits("a")));

    shell.write("cycle", "1 5 4 4\n0100\n0010\n1000\n0001\n");
    shell.write("seed", "1,4,0,0\n");
    shell.ok("spin seed cycle cycle --field 5 -o basis");
    assert_eq!(shell.read("basis"), b"1 4 0 0\n0 1 4 0\n");
    assert_eq!(shell.ok("spin seed cycle --field 5 --bound 1"), "1 4 0 0\n");
    assert_eq!([shell.ok("charpoly cycle"), shell.ok("minpoly cycle")], ["1 4 0 4 1\n", "4 0 0 1\n"]);
    shell.fails("charpoly seed --field 5", 1, "square");
    shell.fails("spin cycle seed", 1, "square");
}
