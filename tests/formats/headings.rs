//! Which lines above a table are left out, and which are refused. The lists have ` @ ` between lines.

use crate::*;

#[test]
fn titles_and_names_are_left_out() {
    let over_a_prime_field = "My matrix @ Matrix A @ A @ A = @ A: @ H =\n @ Matrix 1 @ Example 3.2 @ Parity check matrix H @ \
        Generator matrix (2 x 3) @ 2 x 3 matrix @ 2x3 matrix over GF(7) @ Matrix over GF(7) @ \
        Table 1: results @ Exported 2024-01-05 @ 2024-01-05 @ Created 12/03/2024 10:15 @ a b c @ \
        x y z @ A B C @ A,B,C @ c1 c2 c3 @ x1 x2 x3 @ X0 X1 X2 @ col1 col2 col3 @ col_1 col_2 col_3 @ \
        Var1,Var2,Var3 @ e1 e2 e3 @ b1 b2 b3 @ d1 d2 p1 @ u v w @ p q r @ i j k @ alpha beta gamma @ \
        red green blue @ one two three @ first second third @ Q1 Q2 Q3 @ 2019Q1 2019Q2 2019Q3 @ \
        x_1 x_2 x_3 @ x[0] x[1] x[2] @ x(1) x(2) x(3) @ ---------- @ ========== @ --- --- --- @ \
        Title\n===== @ rank 2 @ Rank: 2 @ n = 3, k = 2 @ n=3 k=2 @ q = 7 @ p=7 @ [7,4] Hamming code @ \
        (7,4) Hamming code @ [Matrix] @ [data] @ Sheet1 @ Run 1 of 3 @ Test case 12 @ Version 1.2.3 @ \
        Matrix A (mod 7) @ Input matrix: @ // my matrix @ /* matrix */ @ -- matrix @ ; matrix @ \
        ! comment @ Matrice de contrôle @ 矩阵 @ Scale model @ Step 1 @ Block 1, part 2 @ \
        Homework 3, problem 2 @ Generator matrix of the [3,2] code @ G = generator matrix @ \
        The matrix A[1] @ Matrix (A) @ A (2x3) @ A [2x3] @ Size: 2 x 3 @ rows: 2, cols: 3 @ M1 @ \
        data.txt @ sep=, @ Jan Feb Mar @ No. Age Sex @ ID x y @ Log of run 5 @ Diagonal blocks @ \
        x x^2 x^3 @ a+b a-b ab @ Date: 5 May 2024 @ Seed 12345 @ Author: J. Smith @ \
        Copyright (c) 2020 Me @ ans = @ 2×3 Matrix{Int64}: @ Columns are x, y, z @ Solve Ax = b @ \
        A*x = 0 @ modulus 7 @ bit0 bit1 bit2 @ s t u @ f g h @ a1 a2 a3 @ v1,v2,v3 @ A1,B1,C1 @ \
        {matrix} @ <matrix> @ (matrix) @ *** matrix *** @ Result (rank 2): @ F_1 F_2 F_3 @ \
        Field 1,Field 2,Field 3 @ Sparse example @ Matrix over GF(5) @ Hex test @ 12:30:00 @ x1 | b @ \
        i j v @ id a b @ 1st 2nd 3rd @ A mod 7 @ [Run 1] @ 1% 2% 3% @ $1 $2 $3 @ ? ? ? @ - - - @ \
        * * * @ pi pi pi @ 1h 2h 3h @ [2024-01-05 12:00:01] @ (a) Example 1 @ (Table 1 below) @ (2 x 3) @ (mod 7) @ (a,b) @ [a] [b] [c] @ <a> @ 2^3 2^4 2^5 @ 1|2|3";
    let over_an_extension = "a b c @ x y z @ A B C @ u v w @ x1 x2 x3 @ c1 c2 c3 @ a1 a2 a3 @ b0 b1 b2 @ A @ H @ G = @ \
        Matrix A @ x @ data @ Face @ z1 z2 z3 @ e1 e2 e3 @ f1 f2 f3 @ alpha beta gamma @ \
        Matrix over GF(256) @ AES MixColumns matrix @ Polynomial evaluation matrix @ d e f @ x x^2 x^3 @ x^2 + 1 @ 1 + x + x^8 @ Powers of two @ \
        x^2 x*y y^2 @ a^{2} a^{3} a^{5} @ x^-1 x^-2 x^-4 @ ab cd ef";
    for (order, lines) in [(7, over_a_prime_field), (256, over_an_extension)] {
        for line in lines.split(" @ ") {
            let read = read_with_remarks(format!("{line}\n2 1 5\n3 0 4\n"), &of_order(order));
            let (a, remarks) = read.expect(line);
            assert!(a == digits(order, "215 304") && remarks.contains("as a heading"), "{line}");
        }
    }
}

#[test]
fn a_title_is_not_taken_for_names_above_a_column_that_counts_by_chance() {
    for title in [
        "Row echelon form",
        "Columns are x, y, z",
        "[7,4] Hamming code",
        "Generator matrix of the [3,2] code",
    ] {
        for rows in ["0 1 1\n1 0 1", "0,1,1\n1,0,1"] {
            assert_warned(format!("{title}\n{rows}"), &over(7), &digits(7, "011 101"), "as a heading");
        }
    }
}

#[test]
fn sizes_and_powers_are_titles_unless_a_row_of_their_width_follows() {
    assert_warned("2 x 4\n1 0 0 1\n0 1 1 0", &over(256), &digits(256, "1001 0110"), "left out '2 x 4'");
    assert_warned("2 X 4\n1 0 0 1\n0 1 1 0", &over(256), &digits(256, "1001 0110"), "left out '2 X 4'");
    for title in ["1 x x^2", "3 x 3", "A\nB", "1 x^2 x", "1,x,x^2", "x^3 x^2 x 1"] {
        for rows in [
            "1 0\n0 1",
            "[1 0]\n[0 1]",
            "a^0 0\n0 1",
            "Matrix([[1, 0], [0, 1]])",
            "2 2 M\n1 1 1\n2 2 1\n0 0 0",
        ] {
            let options = over(256).entries(pge::formats::Entries::Numbers);
            assert_warned(format!("{title}\n{rows}"), &options, &digits(256, "10 01"), "as a heading");
        }
    }
    assert_eq!(read_with("1 x x^2\n1 x x^2", &over(8)), Ok(digits(8, "124 124")));
    assert_eq!(read_with("2 x 1", &over(9)), Ok(digits(9, "231")));
    for text in ["1 2*a a\n1 a", "a^2 a a 0\n1 0", "0 1 a\n1 0", "[1, a, 0]\n1 0 1", "5 error\n1 0"] {
        assert!(read_with(text, &over(256)).is_err(), "{text}");
    }
    for damaged in
        ["1 a 0 a+1\n0 1 1", "0,,a\n1,0,0\n0,1,0", "1 0 a 0 1\n1 0 0 1", "1 a +1\n1 0", "1 x 0\n1 0"]
    {
        assert!(read_with(damaged, &over(4)).is_err(), "{damaged}");
    }
    for bytes in ["ff 1a\n1 0", "ff ee\n10 20"] {
        assert_refused(read_with(bytes, &over(256)), "write hexadecimal as 0xff");
    }
    assert_refused(read_with("1a 2b\n1 0", &over(256)), "write hexadecimal as 0x1a");
    assert_warned("AB AC\n1 0", &over(256), &digits(256, "10"), "as a heading");
    assert_warned("1 x\n1 0 1", &over(256), &digits(256, "101"), "as a heading");
    assert_refused(read_with("2 x 3\n[1 2 0]", &over(9)), "it is not written as those below are");
    assert_refused(read_with("1 a 0 1 1\n0 1 1 0", &over(256)), "the first row has 5 entries");
}

#[test]
fn a_title_may_have_brackets_or_words_that_are_entries_elsewhere() {
    for title in [
        "(mod 7)",
        "(a,b)",
        "{a} {b} {c}",
        "Interval [0, 5)",
        "G = [I | P]",
        "H = [P^T | I_3]",
        "M = [A B; C D]",
        "(2, 3)\n>>> print(A)",
        "(2, 3)",
        "(1) (2) (3)",
        "<a>",
        "-",
    ] {
        for rows in [
            "[2 1 5]\n[3 0 4]",
            "[[2, 1, 5],\n [3, 0, 4]]",
            "[2, 1, 5; 3, 0, 4]",
            "Matrix([[2, 1, 5], [3, 0, 4]])",
            "In full:\n2 1 5\n3 0 4",
            ",a,b,c\n0,2,1,5\n1,3,0,4",
        ] {
            assert_warned(format!("{title}\n{rows}"), &over(7), &digits(7, "215 304"), "as a heading");
        }
    }
    assert_warned("None of them\n1\n3", &over(7), &digits(7, "1 3"), "as a heading");
    for first in ["[a b]", "{{1,0},{0,1}} mod 2", "{{a,a},{a,a}}", "(1 0; 0 1)"] {
        assert!(read_with(format!("{first}\n[1 0]"), &over(4)).is_err(), "{first}");
    }
    for first in ["v: True", "x,True", "True // first"] {
        assert_refused(read_with(format!("{first}\nFalse\nTrue"), &over(2)), "looks like a row");
    }
    assert_eq!(read_with("[a a]\n[1 0]", &over(4)), Ok(digits(4, "22 10")));
    assert_refused(read_with("None\n1\n3", &over(7)), "None");
    assert_refused(read_with("NaN\n1\n3", &over(7)), "NaN");
}

#[test]
fn a_line_that_could_be_a_row_or_changes_the_numbers_is_refused() {
    let lines = "FF 00 01 @ 1/2 1/3 1/4 @ ½ 1 0 @ one 0 1 @ 1 0 x @ 1 x y @ . . . @ 1e 2 3 @ 1_000 2 3 @ 1'000 2 3 @ \
        1; 2; x @ 1+2i 3 4 @ 1 2 3 <- first row @ row 1: 1 2 3 @ R1: 1 2 3 @ H = 1 2 3 @ 1 2 @ 1 2 3 4 @ \
        １ ２ ３ @ 2*3 1 1 @ NaN NaN NaN @ NA NA NA @ 1e3 * @ 1.0e+03 * @ 1.0e-03 * @ 10^3 * @ \
        Common scale factor is 1000 @ 1/2 * @ (1/2)* @ -1 * @ A = 2 * @ 1st 2 3 @ 1\u{a0}000 2 3 @ 1.5.2 1 1 @ A=1 2 3 @ \
        1 0 1 (first codeword) @ 1,yes,no";
    for line in lines.split(" @ ") {
        let message = read_with(format!("{line}\n2 1 5\n3 0 4\n"), &of_order(7)).expect_err(line).to_string();
        // Following such advice would lose the row.
        assert!(!message.contains("--skip"), "{message}");
    }
}

#[test]
fn a_note_of_another_shape_gets_a_remark() {
    let remark = "line 1 speaks of 3 x 2 entries, but there are 2 x 2";
    assert_warned("# 3 x 2 matrix over GF(7)\n1 0\n0 1", &over(7), &digits(7, "10 01"), remark);
}

#[test]
fn all_that_is_left_out_gets_a_remark() {
    let remarks =
        |text: &'static str| Reader::new(text.as_bytes(), "f", &over(7)).unwrap().remarks().join("\n");
    assert_eq!(remarks("# a comment\n\n1 2\n"), "");
    assert_eq!(remarks("Title\n[1 2; 3 4]"), "f: line 1: left out 'Title' as a heading");
    assert_eq!(
        remarks(",a,b\nfirst,1,2\n"),
        "f: line 1: left out ',a,b' as a heading\nf: left out the first column as the labels of the rows"
    );
    assert!(remarks("a\nb\nc\nd\ne\nf\ng\n1 2\n").ends_with("f: lines 6 to 7: left out more headings"));
}

#[test]
fn a_first_line_that_could_be_a_row_is_one() {
    let numbers = "as a row, though it may number the columns; --skip 1 drops it";
    for (text, order, rows, warning) in [
        ("0 1 2 3 4\n1 2 3 4 0", 5, "01234 12340", numbers),
        ("0,1,2\n1,1,1", 7, "012 111", numbers),
        ("0,1\n1,1", 2, "01 11", numbers),
        ("1\t2\t3\t4\t5\n1\t1\t1\t1\t1", 7, "12345 11111", numbers),
        // The rows below pass the field's size too, so these are integers to be reduced.
        ("0 1 2 3\n1 0 0 2", 2, "0101 1000", numbers),
        ("1 2 3\n2 1 0", 3, "120 210", numbers),
        ("a,b,c,d\n0,1,2,3\n1,0,0,1", 2, "0101 1001", "as a row"),
        ("1 x x^2\n1 1 1", 4, "123 111", "may name the columns"),
        ("w w w w\n1 2 0 1\n1 1 1 1", 9, "3333 1201 1111", "may name the columns"),
        ("x\n1\n0", 4, "2 1 0", "may name the columns"),
        ("3 2\n1 0\n0 1\n1 1", 2, "10 10 01 11", "may give the sizes"),
        ("3 3 2\n1 0 1\n0 1 1\n1 1 1", 2, "110 101 011 111", "may give the sizes"),
        ("2019,2020,2021\n1,0,1", 2, "101 101", "name the columns"),
        ("0\n3.0\n5.0", 7, "0 3 5", numbers),
        ("0 1\n3.0 2.0", 7, "01 32", numbers),
        ("0\nTrue\nFalse", 2, "0 1 0", numbers),
        ("3 3 3\n1 1 1\n2 2 1\n3 3 1", 3, "000 111 221 001", "may give the sizes"),
    ] {
        assert_warned(text, &over(order), &digits(order, rows), warning);
        let (a, remarks) = read_with_remarks(text, &over(order).skip_lines(0)).unwrap();
        assert!(a == digits(order, rows) && !remarks.contains("as a row"), "{text}: {remarks}");
    }
    for (text, rows) in [("0 1\n1 0", "01 10"), ("1 2 3\n4 5 6", "123 456"), ("0 1 2 3 4", "01234")] {
        assert_eq!(read_with_remarks(text, &over(7)), Ok((digits(7, rows), "".into())));
    }
}

#[test]
fn numbers_of_columns_are_a_heading_where_they_alone_pass_the_size_of_the_field() {
    for (text, order, rows) in [
        ("0 1 2 3 4\n1 0 0 1 1\n0 1 1 1 0", 2, "10011 01110"),
        ("Title\n\n1,2,3,4\n# a comment\n1.0,0.0,-1.0,2.0", 3, "1022"),
        ("0.0 1.0e+00 2.0\n1.0 0.0 1.0", 2, "101"),
        ("0,1,2\nTrue,False,True", 2, "101"),
        ("0\t1\t2\t3\t4\n1\ta\ta + 1\t0\t1", 4, "12301"),
    ] {
        assert_warned(text, &over(order), &digits(order, rows), "as a heading; --skip 0");
    }
    // The entry that shows a row is far down.
    let text = format!("0 1 2 3\n{}1 0 0 2\n", "1 0 0 1\n".repeat(20_000));
    assert_eq!(read_with(text, &over(2)).unwrap().rows(), 20_002);
}

#[test]
fn a_message_escapes_what_it_quotes_from_the_file() {
    assert_refused(
        read_with("\\begin{p\u{8}matrix} 1 \\end{pmatrix}", &over(7)),
        "'\\end{p\\u{8}matrix}' should",
    );
}

#[test]
fn powers_are_a_row_if_the_table_has_their_generator() {
    for (text, cause) in [
        ("1 x x^2\n1 1\n1 x", "it has 3 entries and not 2"),
        ("(1 0 1)\n0 1 1", "looks like a row"),
        ("(1 a 0)\n0 1 1", "looks like a row"),
        ("(1 x 0 1)^T\n0 1 1 1", "looks like a row"),
        ("[1, a, 0]\n0 1 1", "looks like a row"),
        ("a^3 a^5 a^ a\n1 a a^2 0", "'a^' is not a number"),
        ("a a+l a\n1 0 a", "'a+l' is not a number"),
        ("[1 : 0 : 1]\n0 1 1", "follows the matrix"),
        ("a a O\n1 0 a", "'O' is not a number"),
        ("1 a b\n1 1 1", "'b' has a second generator"),
        ("1 x x^2\n1 x x^2 x^3\n1 x x^2 x^3 x^4", "'1 x x^2 x^3' looks like a row"),
        ("1 x x^2\n1 x^2 x^4 junk\n1 x^3 x^6", "looks like a row"),
        ("1,x,x^2\n1,x^2,\n1,x^3,", "names a column that is empty"),
        ("1,x,x^2\n1,2,\n1,0,", "names a column that is empty"),
    ] {
        assert_refused(read_with(text, &over(9)), cause);
    }
    for title in ["1 x^2 x^4", "(2 x 2 mod 3)", "(A^2 mod 3)", "[A | -A]", "(A*A)"] {
        assert_warned(format!("{title}\n1 2\n0 1"), &over(9), &digits(9, "12 01"), "as a heading");
    }
}

#[test]
fn rows_of_polynomials_in_brackets_are_no_titles() {
    assert_eq!(read_with("[ω ω²]\n[ω² ω]", &over(4)), Ok(digits(4, "23 32")));
    assert_eq!(read_with("[a 2a]\n[1 0]", &over(9)), Ok(digits(9, "36 10")));
}

#[test]
fn a_table_that_pandas_has_wrapped_is_refused() {
    let text = "    c1  c2  c3  \\\nr1   1   0   1\nr2   0   1   1\n\n    c4  c5\nr1   1   0\nr2   0   0";
    assert_refused(read_with(text, &over(2)), "line 3: 'r2   0   1   1' looks like a row");
}

#[test]
fn a_named_column_that_counts_is_refused_as_an_index_and_otherwise_read_with_a_remark() {
    let text = |names| format!("{names}\n0,1,0\n1,0,1\n2,1,1");
    for names in ["index,a,b", "Unnamed: 0,a,b", "ID,age,sex", "No,a,b", "name,u,v", "key,0,1", "age,sex"] {
        assert_refused(read_with(text(names), &over(7)), "may head a first column of labels");
    }
    assert_warned(
        text("sample u v").replace(',', " "),
        &over(7),
        &digits(7, "010 101 211"),
        "read as entries",
    );
    assert_warned(text("rhs,x,z"), &over(7), &digits(7, "010 101 211"), "but that is read as entries");
    let in_blanks = |names| text(names).replace(',', " ");
    for names in ["Index height width", "Id foo bar"] {
        assert_refused(read_with(in_blanks(names), &over(7)), "may head a first column of labels");
    }
    assert_warned(in_blanks("sample height width"), &over(7), &digits(7, "010 101 211"), "read as entries");
}

#[test]
fn two_rows_that_count_up_are_entries_unless_their_name_leaves_no_doubt() {
    let text = |names| format!("{names}\n0,1,1\n1,0,1");
    for names in ["no,yes,maybe", "bias,x1,x2", "Matrix,A,B", "row,reduced,matrix"] {
        assert_warned(text(names), &over(2), &digits(2, "011 101"), "but that is read as entries");
    }
    assert_refused(read_with(text("id,a,b"), &over(2)), "may head a first column of labels");
}

#[test]
fn a_title_in_parentheses_is_refused_only_if_it_could_be_a_row() {
    let text = |title| format!("{title}\n3 1 1\n1 0 1");
    for row in ["(1 2 O)", "(a, a^2, a)", "(1, a, 0)"] {
        assert_refused(read_with(text(row), &over(4)), "looks like a row");
    }
    for title in ["(n, k, 3)", "(2 by 3)", "(2 x 3)"] {
        assert_warned(text(title), &over(4), &digits(4, "311 101"), "left out");
    }
}

#[test]
fn a_column_that_may_be_labels_is_read_with_a_remark() {
    for names in ["x^2,x,y", "Columns are x, y, z"] {
        let text = format!("{names}\n0,1,0\n1,0,1\n2,1,1");
        assert_warned(text, &over(7), &digits(7, "010 101 211"), "but that is read as entries");
    }
    assert_warned("My matrix\n0 1 1\n1 0 1", &over(7), &digits(7, "011 101"), "but that is read as entries");
    assert_warned("\"2\" 1 0\n\"5\" 0 1", &over(7), &digits(7, "210 501"), "like a label");
}

#[test]
fn an_empty_last_column_is_left_out_with_a_remark() {
    assert_warned("1,2,\n3,4,", &over(7), &digits(7, "12 34"), "line 1: left out the empty cell at its end");
    assert_eq!(read_with_remarks("1 2;\n3 4;", &over(7)), Ok((digits(7, "12 34"), "".into())));
}

#[test]
fn a_sentence_about_the_generator_is_a_title() {
    for title in ["a^2 = a + 1", "where a^2 = a", "Solve a*x a"] {
        assert_warned(format!("{title}\n1 a 0\n0 1 a"), &over(4), &digits(4, "120 012"), "as a heading");
    }
}
