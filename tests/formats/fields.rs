//! What files say about their field and its polynomial.

use crate::*;

fn market(field_line: &str, values: &str) -> String {
    let count = values.split(' ').count();
    format!("%%MatrixMarket matrix array integer general\n% {field_line}\n1 {count}\n{values}\n")
}

#[test]
fn the_field_line_of_qdistrnd_is_obeyed() {
    for (line, values, polynomial, expected) in [
        ("Field: GF(7)", "-1 9", None, "6 2"),
        ("Field: GF(7) Format: PowerInt", "-1 0 1 2", None, "0 1 3 2"),
        ("Field: GF(7) PrimitiveP(x): x-5 Format: PowerInt", "1 2", None, "5 4"),
        ("Field: GF(9)", "-1 0 1 2 8 10", Some("x^2+2*x+2"), "0 1 3 4 1 4"),
        ("Field: GF(3^2) PrimitiveP(x): x^2+x-1", "1 2", Some("x^2+x+2"), "3 7"),
        ("Field: GF(9) Format: VectorInt", "8 -1", Some("x^2+2*x+2"), "8 2"),
        ("Field: GF(9) PrimitiveP(x): x^2+x+2 Format: AdditiveInt", "8 4", Some("x^2+x+2"), "2 1"),
        ("Field: GF(2^20)", "19 1048575", Some("x^20+x^10+x^9+x^7+x^6+x^5+x^4+x+1"), "524288 1"),
    ] {
        let a = read(market(line, values)).unwrap();
        assert_eq!(shown(&a), expected, "{line}");
        assert_eq!((a.field().degree() > 1).then(|| a.field().polynomial_text()).as_deref(), polynomial);
        assert_eq!(read_with(market(line, values), &of_order(a.field().order())), Ok(a));
    }
    for (line, values, message) in [
        ("Field: GF(6)", "1", "line 2: 'gf(6)' is not a field"),
        ("Field: GF(9) PrimitiveP(x): x^2+2", "1", "reducible"),
        ("Field: GF(9) PrimitiveP(x): x^3+2*x+1", "1", "degree"),
        ("Field: GF(9) Format: Zech", "1", "the format 'zech' is none of"),
        ("Field: GF(9)", "-2", "'-2' is not an exponent"),
        ("Field: GF(9) Format: VectorInt", "9", "'9' is not an element of GF(9)"),
        ("Field: GF(9)\n% Format: VectorInt", "1", "belongs on one line"),
        ("Field: GF(9)\n% Field: GF(9)", "1", "a second line that names the field"),
    ] {
        assert_refused(read(market(line, values)), message);
    }
    assert_refused(read_with(market("Field: GF(9)", "1"), &over(3)), "line 2 names GF(9), not GF(3)");
    assert_eq!(read_with(market("its rank mod 5 is 1", "4"), &over(3)), Ok(digits(3, "1")));
}

/// The row 5 1 over GF(8), with the polynomial that is not Conway's.
fn over_other_polynomial() -> Matrix {
    Matrix::from_numbers(&Field::with_polynomial_text(8, "x^3+x^2+1").unwrap(), 1, 2, &[5, 1]).unwrap()
}

#[test]
fn a_statement_of_the_polynomial_is_obeyed() {
    let a = over_other_polynomial();
    for text in [
        "# 1 x 2 matrix over GF(8) with the polynomial x^3+x^2+1\n5 1",
        "Primitive polynomial = D^3+D^2+1 (13 decimal)\na^3 1",
        "K.<a> = GF(8, modulus=x^3+x^2+1)\nmatrix(K, [[a^3, 1]])",
        "matrix(GF(8, 'a', modulus=x^3+x^2+1), [[a^3, 1]])",
        "matrix(GF(8, 'a', x^3+x^2+1), [[a^3, 1]])",
        "gf([5 1], 3, 13)",
        "GF([[5, 1]], order=2^3, irreducible_poly='x^3 + x^2 + 1')",
        "[Mod(t^2 + 1, t^3 + t^2 + 1), 1]",
        "%%MatrixMarket matrix array integer general\n% Field: GF(8) PrimitiveP(x): x^3+x^2+1\n1 2\n3 0",
    ] {
        assert_eq!(read_with(text, &of_order(8)).as_ref(), Ok(&a), "{text}");
        assert_eq!(read_with(text, &ReadOptions::new().field(a.field())).as_ref(), Ok(&a), "{text}");
        assert_refused(read_with(text, &over(8)), "the polynomial x^3+x^2+1, but x^3+x+1 was asked for");
    }
    assert_refused(
        read("matrix(GF(8, modulus=[1, 0, 1, 1]), [[1]])"),
        "name it with --field and --polynomial",
    );
}

#[test]
fn a_polynomial_in_prose_is_announced_and_gives_way_to_the_flag() {
    let (a, unheeded) = (over_other_polynomial(), "may give the field's polynomial, but x^3+x+1 is used");
    for text in [
        "# primitive polynomial: 13\n5 1",
        "# field generator polynomial 0xD\n5 1",
        "5 1\n# modulus x³ + x² + 1",
        "GF(8) = GF(2)[x]/(x^3+x^2+1)\n5 1",
    ] {
        assert_warned(text, &of_order(8), &a, "took x^3+x^2+1 as the field's polynomial");
        assert_warned(text, &over(8), &digits(8, "51"), unheeded);
    }
    for text in [
        "# p(x) = 1 + x^2 + x^3\n5 1",
        "5 1\n# where a^3 = a^2 + 1",
        "% \\alpha^3 = \\alpha^2 + 1\n5 1",
        "# z3^3 = z3^2 + 1\n5 1",
        "# F.1^3 + F.1^2 + 1 = 0\n5 1",
        "# irreducible: 1101\n5 1",
        "# generator polynomial x^3+x^2+1\n5 1",
    ] {
        assert_warned(text, &of_order(8), &digits(8, "51"), unheeded);
        assert_eq!(read_with_remarks(text, &ReadOptions::new().field(a.field())), Ok((a.clone(), "".into())));
    }
}

#[test]
fn a_field_in_prose_is_announced_and_gives_way_to_the_flag() {
    let bodies = ["1 2\n2 1", "[1 2; 2 1]", "[[1, 2], [2, 1]]", "2 2 M\n1 1 1\n1 2 2\n2 1 2\n2 2 1\n0 0 0"];
    let fallback = ReadOptions::new().fallback_field(&Field::new(7).unwrap());
    for prose in
        ["# not mod 3", "% over GF(3)", "Matrix over F_3", "# Field: GF(3)", "# the field with 3 elements"]
    {
        for text in bodies.map(|body| format!("{prose}\n{body}")) {
            assert_warned(&text, &ReadOptions::new(), &digits(3, "12 21"), "line 1: took the field from");
            for options in [&over(7), &fallback] {
                assert_warned(&text, options, &digits(7, "12 21"), "but the matrix is read over GF(7)");
            }
            assert!(!read_with_remarks(&text, &over(3)).unwrap().1.contains("GF(3),"), "{text}");
        }
    }
    assert_refused(read("# mod 3 or mod 5\n1 2"), "give one with --field");
    assert_refused(read("# mod 6\n1 2"), "give one with --field");
    assert_warned(
        "# mod 3\n[Mod(1, 7), 2]",
        &ReadOptions::new(),
        &digits(7, "12"),
        "mentions the integers mod 3",
    );
}

#[test]
fn only_a_definite_statement_contradicts_the_flag() {
    for text in [
        "# 1 x 2 matrix over GF(4)\n1 0",
        "A = GF(2^2) array. Primitive polynomial = D^2+D+1 (7 decimal)\n1 0",
        "F<w> := GF(4);\nMatrix(F, 1, 2, [1, 0]);",
        &market("Field: GF(4)", "0 -1"),
    ] {
        let (a, remarks) = read_with_remarks(text, &ReadOptions::new()).unwrap();
        assert!(a == digits(4, "10") && !remarks.contains("took"), "{text}: {remarks}");
        assert_refused(read_with(text, &of_order(7)), "names GF(4), not GF(7); leave out --field");
    }
}

#[test]
fn matlab_has_polynomials_of_its_own() {
    assert_eq!(read("gf([1 2], 6)").unwrap().field().polynomial_text(), "x^6+x+1");
}

#[test]
fn files_that_imply_conways_polynomial_refuse_another() {
    let other = ReadOptions::new().field(&Field::with_polynomial_text(9, "x^2+1").unwrap());
    for format in [
        Format::Meataxe64,
        Format::MeataxeText,
        Format::MeataxeBinary,
        Format::Gap,
        Format::MatrixMarket,
        Format::Npz,
    ] {
        assert_refused(read_with(written(format, &digits(9, "34")), &other), "--polynomial");
    }
}
