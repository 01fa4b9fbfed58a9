//! Modules, factors and `pge calc`.

use serde_json::{Value, json};

use crate::shell::Shell;

fn report(shell: &Shell, line: &str) -> Value {
    serde_json::from_str(&shell.ok(&format!("{line} --json"))).unwrap()
}

/// The symmetric group on three points, as `m.1` and `m.2`.
fn with_points() -> Shell {
    let shell = Shell::new();
    shell.write("m.1", "12 1 3 1\n2 3 1\n");
    shell.write("m.2", "12 1 3 1\n2 1 3\n");
    shell
}

#[test]
fn a_module_is_a_stem_or_a_list_of_files() {
    let shell = with_points();
    shell.ok("convert m.1 --field 3 -o atlas.m1 --format meataxe-binary");
    shell.ok("convert m.2 --field 3 -o atlas.m2 --format gap");
    let factors = json!([{"name": "1a", "dimension": 1, "multiplicity": 2, "degree": 1}, {"name": "1b", "dimension": 1, "multiplicity": 1, "degree": 1}]);
    for module in ["m --field 3", "atlas", "atlas.m1,m.2"] {
        let found = report(&shell, &format!("module chop {module}"));
        assert_eq!((&found["factors"], &found["series"]), (&factors, &json!(["1a", "1b", "1a"])));
    }
    assert_eq!(report(&shell, "module chop atlas.m1")["generators"], 1);
}

#[test]
fn what_could_be_misread_as_a_module_is_refused() {
    let shell = with_points();
    shell.fails("module chop none", 1, "none of none.1, none.m1 and none");
    shell.fails("module chop m", 1, "--field");
    shell.write("small", "1 3 2 2\n10\n01\n");
    shell.write("five", "1 5 3 3\n100\n010\n001\n");
    shell.fails("module chop small,m.1", 1, "but m.1 is a 3 x 3");
    shell.fails("module chop small,five", 1, "GF(5)");
    shell.fails("module tensor small five -o t", 1, "do not go together");
    shell.fails("module isomorphic five five,five", 1, "five and five,five: a module of dimension 3");
    shell.write("flat", "1 3 2 2\n10\n00\n");
    shell.fails("module dual small,flat -o t", 1, "generator 1 (from 0): the 2 x 2 matrix is singular");
    shell.ok("convert small --over 9 -o nine.sms");
    shell.ok("convert small --over 9 -o nine.rows --format linbox-rows");
    for name in ["nine.sms", "nine.rows"] {
        shell.fails(
            &format!("module tensor m.1 {name} --field 3 -o t"),
            1,
            "matrix over GF(9), but GF(3) was asked for",
        );
    }
    let before = shell.files();
    for (stray, cause) in [
        ("m.5", "m.3 is missing"),
        ("m.0", "count from 1"),
        ("m.m1", "both m.1 and m.m1"),
        ("m", "both m and m.1"),
    ] {
        shell.write(stray, "");
        shell.fails("module chop m --field 3", 1, cause);
        shell.fails(
            "module dual m.1,m.2 --field 3 -o m",
            1,
            &format!("{stray} is named like a file of the result"),
        );
        std::fs::remove_file(shell.0.path().join(stray)).unwrap();
    }
    for (line, cause) in [
        ("split m five --sub a --basis a.1", "would count as a generator"),
        ("chop m -o d --basis d/1a.1", "would count as a generator"),
        ("chop m -o w/d --work-dir w", "outside the directory"),
        ("dual m -o -", "several files"),
        ("dual m -o /dev/null", "several files"),
        ("split m five --sub a --quotient a.1", "would count as a generator"),
        ("chop m -o new --basis new/../m.3", "would count as a generator"),
        ("chop m -o new/../d --basis new/../d/1a.1", "would count as a generator"),
        ("dual m -o d/", "no directory"),
        ("chop m --basis m.3", "would count as a generator"),
        ("irreducible m -o m", "would count as a generator"),
        ("chop m --trace m.1", "would replace the input"),
        ("tensor five m.1,m.2 -o t --trace m.2", "would replace the input"),
    ] {
        shell.fails(&format!("module {line} --field 5"), 2, cause);
    }
    assert_eq!(shell.files(), before);
}

#[test]
fn names_that_only_resemble_generators_are_left_alone() {
    let shell = with_points();
    shell.write("v", "1 2 0\n");
    for line in [
        "irreducible m -o m.m64",
        "split m v --sub s --basis s.m64",
        "dual m -o s",
        "chop m -o d --basis d/basis.1",
        "chop m -o d --basis d/2024-run.5",
        "chop m -o d --basis d.1",
        "chop m -o d --basis d/2nd",
        "chop m -o d",
        "chop m --basis - --work-dir -",
    ] {
        let done = shell.pipe("", &format!("module {line} --field 3"));
        assert!(done.status == 0 && !done.err.contains("warning"), "{line}: {}", done.err);
    }
}

#[test]
fn a_matrix_on_standard_output_stands_alone() {
    let shell = with_points();
    for (line, answer) in [("chop m --basis -", "1b"), ("isomorphic m m -o -", "isomorphic")] {
        let done = shell.pipe("", &format!("module {line} --field 3"));
        assert!(done.err.contains(answer), "{}", done.err);
        shell.write("out", done.out);
        assert_eq!(shell.ok("rank out"), "3\n");
    }
    assert!(shell.ok("rank out --trace -").ends_with("}\n3\n"));
}

#[test]
fn factors_are_written_through_links() {
    let shell = with_points();
    shell.ok("module chop m --field 3 -o d");
    let path = |name| shell.0.path().join(name);
    std::fs::rename(path("d/1a.1"), path("kept")).unwrap();
    std::os::unix::fs::symlink(path("kept"), path("d/1a.1")).unwrap();
    shell.ok("module chop m --field 5 -o d");
    assert!(path("d/1a.1").is_symlink() && shell.ok("info kept").contains("GF(5)"));
}

#[test]
fn the_structure_of_three_points() {
    let shell = with_points();
    for series in ["socle", "radical"] {
        let found = report(&shell, &format!("module {series} m --field 3 -o adapted"));
        assert_eq!(
            (&found["layers"], &found["contents"]),
            (&json!([1, 1, 1]), &json!([["1a"], ["1b"], ["1a"]]))
        );
        assert!(["111 ", "222 "].contains(&&shell.digits("adapted")[..4]));
    }
    shell.write("up", "1 2 3 3\n000\n100\n000\n");
    assert_eq!(shell.ok("module socle up"), "dimension factors\n        2 2*1a\n        1 1a\n");
    assert_eq!(report(&shell, "module radical up")["layers"], json!([2, 1]));

    assert_eq!(report(&shell, "module decompose m --field 3")["summands"], json!([3]));
    assert_eq!(report(&shell, "module decompose m --field 2 -o d")["summands"], json!([1, 2]));
    assert_eq!(shell.ok("module hom d/1a m -o sum"), "1\n");
    assert_eq!(shell.digits("sum"), "111");
    assert_eq!(report(&shell, "module hom d/1a d/2a -o none")["dimension"], 0);
    assert_eq!(shell.ok("module forms d/2a"), "1\n");
}

#[test]
fn a_chop_replaces_all_its_factors_or_none_and_warns_of_others() {
    let shell = with_points();
    shell.ok("module chop m --field 3 -o d");
    let old = shell.read("d/1a.1");
    shell.fails("module chop m --field 5 -o d --basis /dev/full", 1, "/dev/full");
    assert_eq!((shell.read("d/1a.1"), shell.0.path().join("d").read_dir().unwrap().count()), (old, 4));
    assert!(shell.pipe("", "module chop m --field 5 -o d").err.contains("d/1b is from an earlier run"));
    assert!(shell.pipe("", "module chop m --field 3 -o d --basis d/1a").err.contains("d/1a is also a file"));
}

/// Dense, it would take 8 terabytes.
#[test]
fn a_permutation_file_is_read_as_its_images() {
    let (shell, n) = (Shell::new(), 1_000_000);
    let images = String::from_iter((2..=n).map(|image| format!("{image}\n")));
    shell.write("p", format!("12 1 {n} 1\n{images}1\n"));
    shell.ok("module dual p --field 2^61-1 -o q --format sms");
    assert!(shell.read("q.1").ends_with(b"\n1000000 1 1\n0 0 0\n"));
}

#[test]
fn the_matrices_that_come_with_the_answers_show_them() {
    let shell = with_points();
    shell.write("seed", "1 4 0\n");
    let split = report(&shell, "module split m seed --field 5 --sub s --quotient q --basis b");
    assert_eq!(
        (&split["sub"], &split["quotient"], &*shell.digits("b"), &*shell.digits("q.2")),
        (&json!(2), &json!(1), "104 014", "1")
    );
    assert_eq!(shell.ok("module irreducible s"), "irreducible, with a splitting field of degree 1\n");
    let found = report(&shell, "module irreducible m --field 5 -o proper");
    assert_eq!(report(&shell, "module split m proper --field 5")["sub"], found["submodule"]);

    shell.write("first", "1 0\n");
    let script = json!([{"seed": 0}, {"vector": 0, "generator": 0}]);
    assert_eq!(report(&shell, "module standard s first -o standard")["script"], script);
    assert_eq!(report(&shell, "module isomorphic s standard -o t")["isomorphic"], true);
    shell.ok("calc T^-1*G*T-H G=s.2 H=standard.2 T=t -o zero");
    assert_eq!(shell.digits("zero"), "00 00");
    assert_eq!(shell.ok("module isomorphic s q -o none"), "not isomorphic\n");
    for line in ["isomorphic s q", "irreducible s"] {
        assert!(shell.pipe("", &format!("module {line} -o none")).err.contains("is not written"), "{line}");
    }

    shell.ok("module chop m --field 3 --basis adapted --work-dir work");
    shell.ok("calc B*G*B^-1 B=adapted G=m.2 -o triangular");
    let rows = shell.digits("triangular");
    assert!(rows.starts_with("100 ") && rows[5..].starts_with("20 ") && rows.ends_with('1'), "{rows}");
    assert!(!shell.files().iter().any(|name| name == "none" || name == "work"));
}

#[test]
fn factors_and_orders_in_json() {
    let shell = with_points();
    let factors =
        json!([{"coefficients": [1, 1], "multiplicity": 1}, {"coefficients": [1, 1, 1], "multiplicity": 1}]);
    assert_eq!(report(&shell, "charpoly m.1 --field 2 --factor")["factors"], factors);
    assert_eq!(shell.ok("minpoly m.1 --field 2 --factor --max-degree 1"), "1: 1 1\n");
    assert_eq!(report(&shell, "frobenius m.2 --field 2")["invariant_factors"], json!([[1, 1], [1, 0, 1]]));
    assert_eq!(report(&shell, "order m.1 --field 2")["order"], 3);
    shell.write("a", "1 4 1 2\n12\n");
    shell.ok("convert a --over 16 -o b");
    assert_eq!(shell.ok("convert b --over 4"), shell.ok("convert a"));
    assert!(
        shell
            .ok("convert a --over 256 --new-polynomial 0x11B --format text")
            .ends_with("x^8+x^4+x^3+x+1\n1 188\n")
    );
    shell.fails("convert b --over 2", 1, "the entry 6 at row 0, column 1");
}

#[test]
fn calc_follows_the_usual_rules() {
    let shell = Shell::new();
    shell.write("a", "1 2\n0 1\n");
    shell.write("b", "0 1\n");
    for (field, expression, value) in [
        (7, "A*A-A+1", "1 2\n0 1\n"),
        (7, "-A^2*3", "4 2\n0 4\n"),
        (7, "A^(-1)", "1 5\n0 1\n"),
        (7, "1-(2-A)", "0 2\n0 0\n"),
        (7, "2^-1*A^-700000000000000000000001", "4 6\n0 4\n"),
        (7, "100000000000000000000*kron(B,transpose(A))", "0 0 2 0\n0 0 4 2\n"),
        (4, "x*A+x^2+1", "0 3\n0 0\n"),
    ] {
        let printed = shell.ok(&format!("calc {expression} A=a B=b --field {field}"));
        assert_eq!(
            printed.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(),
            value.lines().collect::<Vec<_>>(),
            "{expression}"
        );
    }
    let deep = "(".repeat(200);
    for (expression, status, cause) in [
        ("A+", 2, "at the end"),
        ("A(B)", 2, "no function"),
        ("2A", 2, "at '2A'"),
        ("A^B", 2, "exponent"),
        ("A^2^3", 2, "at '^3'"),
        ("kron(A)", 2, "expected ','"),
        (&deep, 2, "parentheses"),
        ("A*C", 2, "no C=FILE"),
        ("A*B", 1, "cannot multiply"),
        ("B+1", 1, "square"),
        ("3*A", 1, "could be an integer or an element number"),
        ("4^-1*A", 1, "0 in GF(4) has no inverse"),
        ("1+1", 1, "no matrix"),
    ] {
        shell.fails(&format!("calc {expression} A=a B=b --field 4"), status, cause);
    }
}
