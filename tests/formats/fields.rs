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

#[test]
fn a_line_that_gives_the_polynomial_is_obeyed() {
    let field = Field::with_polynomial_text(8, "x^3+x^2+1").unwrap();
    let a = Matrix::from_numbers(&field, 1, 2, &[5, 1]).unwrap();
    for text in [
        "Primitive polynomial = D^3+D^2+1 (13 decimal)\na^3 1",
        "# primitive polynomial: 13\n5 1",
        "# field generator polynomial 0xD\n5 1",
        "5 1\n# modulus x³ + x² + 1",
        "GF(8) = GF(2)[x]/(x^3+x^2+1)\nx^3 1",
        "K.<a> = GF(8, modulus=x^3+x^2+1)\nmatrix(K, [[a^3, 1]])",
        "gf([5 1], 3, 13)",
        "GF([[5, 1]], order=2^3, irreducible_poly='x^3 + x^2 + 1')",
        "[Mod(t^2 + 1, t^3 + t^2 + 1), 1]",
        "%%MatrixMarket matrix array integer general\n% Field: GF(8) PrimitiveP(x): x^3+x^2+1\n1 2\n3 0",
    ] {
        assert_eq!(read_with(text, &of_order(8)).as_ref(), Ok(&a), "{text}");
        assert_eq!(read_with(text, &ReadOptions::new().field(&field)).as_ref(), Ok(&a), "{text}");
        assert_refused(read_with(text, &over(8)), "the polynomial x^3+x^2+1, but x^3+x+1 was asked for");
    }
    for text in ["# p(x) = 1 + x^2 + x^3\n5 1", "a^3 1\n# where a^3 = a^2 + 1", "# irreducible: 1101\n5 1"] {
        assert_refused(read_with(text, &of_order(8)), "name that with --field and --polynomial");
        assert_eq!(read_with(text, &ReadOptions::new().field(&field)).as_ref(), Ok(&a), "{text}");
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
