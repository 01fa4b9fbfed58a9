//! The readers and writers, through the public interface.

mod alist;
mod codes;
mod every_format;
mod fields;
mod fuzzed;
mod gap;
mod headings;
mod long_lines;
mod meataxe;
mod native;
mod notations;
mod numpy;
mod releases;
mod samples;
mod sparse;
mod table;
mod wide_fields;

use std::io::Cursor;

use pge::{
    Field, Matrix, Result,
    formats::{Format, ReadOptions, Reader},
};

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Matrix> {
    Matrix::from_stream(&mut Reader::new(Cursor::new(bytes.as_ref().to_vec()), "f", options)?)
}

/// The matrix, and the warnings about it on a line each.
fn read_with_remarks(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(Matrix, String)> {
    let mut reader = Reader::new(Cursor::new(bytes.as_ref().to_vec()), "f", options)?;
    Ok((Matrix::from_stream(&mut reader)?, reader.remarks().join("\n")))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Matrix> {
    read_with(bytes, &ReadOptions::new())
}

fn over(order: u64) -> ReadOptions {
    ReadOptions::new().field(&Field::new(order).unwrap())
}

fn scale() -> u32 {
    std::env::var("PGE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The element numbers of a matrix, as in `"1 2; 3 4"`, or its shape if it has none.
fn shown(a: &Matrix) -> String {
    if a.rows() * a.cols() == 0 {
        return format!("{} x {}", a.rows(), a.cols());
    }
    let numbers: Vec<_> = a.to_numbers().unwrap().iter().map(u64::to_string).collect();
    numbers.chunks(a.cols()).map(|row| row.join(" ")).collect::<Vec<_>>().join("; ")
}

/// As `--field` alone, which leaves the polynomial to the file.
fn of_order(order: u64) -> ReadOptions {
    ReadOptions::new().field_like(&Field::new(order).unwrap())
}

fn written(format: Format, a: &Matrix) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write(&mut a.stream(), &mut bytes).unwrap();
    bytes
}

#[track_caller]
fn assert_refused(result: Result<Matrix>, message: &str) {
    let error = result.unwrap_err();
    assert!(error.to_string().starts_with("f: ") && error.to_string().contains(message), "{error}");
    assert_eq!(error.to_string().lines().count(), 1, "{error}");
}

#[track_caller]
fn assert_warned(text: impl AsRef<[u8]>, options: &ReadOptions, expected: &Matrix, message: &str) {
    let (found, remarks) = read_with_remarks(text, options).unwrap();
    assert!(
        found == *expected && remarks.contains(message),
        "{} x {}: {remarks}",
        found.rows(),
        found.cols()
    );
}

fn matrix_of(field: &Field, rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> u64) -> Matrix {
    let numbers: Vec<_> = (0..rows * cols).map(|at| entry(at / cols, at % cols)).collect();
    Matrix::from_numbers(field, rows, cols, &numbers).unwrap()
}

/// A matrix from rows of digits, such as `"120 012"`.
fn digits(order: u64, text: &str) -> Matrix {
    let rows: Vec<_> = text.split(' ').map(str::as_bytes).collect();
    matrix_of(&Field::new(order).unwrap(), rows.len(), rows[0].len(), |i, j| (rows[i][j] - b'0').into())
}
