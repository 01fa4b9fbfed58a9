//! Integers that may really be rows of digits, such as `0110`.

use crate::{Error, Field, Result};

/// What some runs of digits have in common.
#[derive(Default)]
pub(super) struct Digits {
    shortest: usize,
    longest: usize,
    largest_digit: u8,
    largest_number: u64,
    /// Whether one starts with 0, as no integer would.
    has_padding: bool,
}

impl Digits {
    /// Takes in an entry, if it is all digits.
    #[inline]
    pub fn add(&mut self, text: &[u8]) {
        if text.is_empty() || !text.iter().all(u8::is_ascii_digit) {
            return;
        }
        self.shortest = if self.longest == 0 { text.len() } else { self.shortest.min(text.len()) };
        self.longest = self.longest.max(text.len());
        self.has_padding |= text.len() > 1 && text[0] == b'0';
        let mut number = 0u64;
        for digit in text.iter().map(|digit| digit - b'0') {
            self.largest_digit = self.largest_digit.max(digit);
            number = number.saturating_mul(10).saturating_add(digit.into());
        }
        self.largest_number = self.largest_number.max(number);
    }

    fn are_bits(&self) -> bool {
        self.largest_digit < 2 && self.longest > 2
    }

    /// Refuses the entries of a single column that starts at a line, if they are more likely rows.
    pub fn check_not_rows(&self, field: &Field, rows: u64, line: u64) -> Result<()> {
        let (q, Self { shortest, longest, .. }) = (field.order(), self);
        let look_so =
            if q <= 10 { u64::from(self.largest_digit) < q || *longest > 2 } else { self.are_bits() };
        let passes_field = if field.is_wide() {
            *longest > field.wide_order().to_string().len()
        } else {
            self.largest_number >= q
        };
        let may_be_rows = self.has_padding || *longest > 1 && passes_field && look_so;
        if !may_be_rows {
            return Ok(());
        }
        let for_rows = match shortest == longest {
            true if field.is_wide() => "for rows, put blanks between the digits".into(),
            true => format!(
                "for rows, put blanks between the digits or the line '1 {q} {rows} {longest}' above them"
            ),
            false => format!("as rows they are damaged, with from {shortest} to {longest} digits"),
        };
        Err(Error::invalid(format!(
            "line {line}: each line could be one integer or a row of digits; {for_rows}; \
             for one column, use --entries integers"
        )))
    }

    /// Refuses the entries of a matrix over GF(2), if they are more likely bits in groups.
    pub fn check_not_bits(&self, field: &Field) -> Result<()> {
        if field.order() > 2 || !self.are_bits() {
            return Ok(());
        }
        Err(Error::invalid(
            "the entries could be integers or groups of bits; put blanks between bits, and only for \
             integers use --entries integers",
        ))
    }
}
