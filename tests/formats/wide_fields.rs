//! Fields of 2^64 elements and more.

use pge::Natural;

use crate::*;

const ORDERS: [&str; 8] =
    ["2^64", "2^64+13", "2^128", "3^41", "2^255-19", "(2^64-2^32+1)^2", "(2^127-1)^2", "2^1024-105"];

fn field(order: &str) -> Field {
    order.parse().unwrap()
}

fn over(order: &str) -> ReadOptions {
    ReadOptions::new().field(&field(order))
}

fn numbers(a: Result<Matrix>) -> Vec<String> {
    a.unwrap().to_wide_numbers().unwrap().iter().map(Natural::to_string).collect()
}

#[test]
fn a_format_holds_a_matrix_or_refuses_its_field() {
    let refusing = [
        Format::Meataxe64,
        Format::MeataxeText,
        Format::MeataxeBinary,
        Format::Alist,
        Format::Npy,
        Format::Npz,
        Format::Qc,
    ];
    for order in ORDERS {
        let random = |rows, cols| Matrix::random(&field(order), rows, cols, 1).unwrap();
        let identity = Matrix::identity(&field(order), 9).unwrap();
        for (a, format) in [random(3, 70), random(1, 1), random(0, 2), identity]
            .iter()
            .flat_map(|a| Format::all().map(move |format| (a, format)))
        {
            let mut file = Vec::new();
            let result = format.write(&mut a.stream(), &mut file);
            let lacks_conway = a.field().degree() > 1 && !a.field().is_conway();
            let refuses = refusing.contains(&format) || format == Format::Gap && lacks_conway;
            assert_eq!(result.is_err(), refuses, "{format} {order}: {result:?}");
            match result {
                Ok(()) => assert_eq!(read_with(file, &over(order)).as_ref(), Ok(a), "{format} {order}"),
                Err(_) => assert!(file.is_empty(), "{format} {order}"),
            }
        }
    }
}

#[test]
fn files_record_a_polynomial_that_is_not_conways() {
    let order = field("2^128").wide_order().clone();
    for field in [field("2^128"), Field::with_wide_polynomial_text(&order, "x^128+x^29+x^27+x^2+1").unwrap()]
    {
        let a = Matrix::random(&field, 2, 3, 1).unwrap();
        for format in [Format::Pge, Format::Text, Format::MatrixMarket, Format::Sms, Format::LinboxRows] {
            let file = written(format, &a);
            assert_eq!(read(&file).as_ref(), Ok(&a), "{format}");
            assert!(format == Format::Pge || String::from_utf8_lossy(&file).contains("x^128+"), "{format}");
        }
    }
}

#[test]
fn entries_may_be_decimal_or_hexadecimal() {
    let two_to_64 = "18446744073709551616";
    for order in ["2^127-1", "2^128"] {
        for text in [
            "18446744073709551616 0x10000000000000000\n0xff 0\n",
            "[[18446744073709551616, 0x10000000000000000], [255, 0]]",
            "18446744073709551616,0X10000000000000000\n0xFF,0\n",
        ] {
            assert_eq!(numbers(read_with(text, &over(order))), [two_to_64, two_to_64, "255", "0"], "{text}");
        }
    }
}

#[test]
fn integers_are_reduced_over_a_prime_field_and_refused_over_an_extension() {
    let text = "-1 340282366920938463463374607431768211456\n-170141183460469231731687303715884105728 7\n";
    let minus_one = "170141183460469231731687303715884105726";
    assert_eq!(numbers(read_with(text, &over("2^127-1"))), [minus_one, "2", minus_one, "7"]);
    assert_refused(read_with("1 2\n3 340282366920938463463374607431768211456\n", &over("2^128")), "line 2");
}

#[test]
fn a_small_field_in_prose_beside_a_wide_one_reduces_no_entry() {
    for comment in ["GF(2^128) = GF(2)[x]/(x^128+x^7+x^2+x+1)", "over GF(2^128), an extension of GF(2)"] {
        assert_warned(
            format!("# {comment}\n1 0\n1 1\n"),
            &ReadOptions::new(),
            &digits(2, "10 11"),
            "mention",
        );
        for rows in ["1 2\n2 4\n", "1 0x80000000000000000000\n", "[[1, 2], [2, 4]]"] {
            assert_refused(read(format!("# {comment}\n{rows}")), "is not an element of GF(2)");
        }
    }
    assert_eq!(read("# over GF(5*2^248-1)\n1 7\n").unwrap().field(), &field("5 * 2**248 - 1"));
    assert_eq!(field("2^251+17*2^192+1").wide_characteristic().words(), [1, 0, 0, (1 << 59) + 17]);
}

/// It is irreducible, since 2 generates the units modulo 419.
#[test]
fn a_polynomial_of_any_length_is_read() {
    let polynomial = Vec::from_iter((1..419).rev().map(|power| format!("x^{power} + "))).concat() + "1";
    let expected = Field::with_polynomial(2, &[1; 419]).unwrap();
    for start in ["over GF(2^418) modulo", "1 x 2 matrix over GF(2^418) with the polynomial"] {
        assert_eq!(read(format!("# {start} {polynomial}\n1 2\n")).unwrap().field(), &expected);
    }
}

#[test]
fn a_first_row_of_hexadecimal_that_cannot_be_read_is_no_heading() {
    let block = "feffe9928665731c6d6a8f9467308308";
    for (row, order) in
        [("1b2c 2c3d", "2^16"), (&format!("{block} {block}"), "2^128"), ("-0x1 -0x2", "2^127-1")]
    {
        assert_refused(read_with(format!("{row}\n10 11\n"), &over(order)), "is not a number");
    }
}
