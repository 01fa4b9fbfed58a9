//! Points, commas and tabs that may mean something else than they are read as. Only all the rows
//! together show that.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::{
    Result,
    formats::message::{Mark, error_at},
};

/// Whether all the values so far are the same.
#[derive(Default)]
struct Uniform {
    first: Option<u64>,
    is_broken: bool,
}

impl Uniform {
    fn add(&mut self, value: u64) {
        self.is_broken |= *self.first.get_or_insert(value) != value;
    }
}

#[derive(Default)]
pub(super) struct Punctuation {
    /// The first entry such as `1.000`. Among integers without a point, it is a thousand.
    point: Option<Mark>,
    pub has_bare_integer: bool,
    /// The first entry with a leading zero after a comma, as in `12,045` or `1,00`. That is no decimal or
    /// thousands comma only if zeros make all the entries as wide as the first of each row.
    padded: Option<Mark>,
    widths: Uniform,
    /// The empty cells between tabs in this row, and a hash of their places. Tabs are blanks, so a spreadsheet
    /// that leaves its zeros out would pass for a narrower table. Its rows have equally many, in different places.
    empty_cells: u64,
    empty_places: DefaultHasher,
    empty_counts: Uniform,
    empty_hashes: Uniform,
    first_empty: Option<Mark>,
}

impl Punctuation {
    pub fn add_first_cell(&mut self, width: u64) {
        self.widths.add(width);
    }

    /// Takes in an entry that is not a plain integer. It `may_be_part` of the number before its comma.
    pub fn add_entry(&mut self, text: &[u8], may_be_part: bool, mark: Mark) {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_bare = digits.iter().all(u8::is_ascii_digit);
        self.has_bare_integer |= is_bare && digits != b"0";
        if digits.len() <= 7 && digits.ends_with(b".000") && digits[0] != b'0' {
            self.point.get_or_insert(mark);
        }
        if may_be_part && is_bare && matches!(text, [b'0', _, ..]) {
            self.padded.get_or_insert(mark);
            self.widths.add(text.len() as u64);
        }
    }

    /// Takes in the tabs before a column that are not needed to separate it.
    pub fn add_spare_tabs(&mut self, count: u64, col: usize, mark: Mark) {
        if count > 0 {
            self.empty_cells += count;
            (col, count).hash(&mut self.empty_places);
            self.first_empty.get_or_insert(mark);
        }
    }

    pub fn end_row(&mut self) {
        let count = std::mem::take(&mut self.empty_cells);
        self.empty_counts.add(count);
        if count > 0 {
            self.empty_hashes.add(std::mem::take(&mut self.empty_places).finish());
        }
    }

    pub fn check_commas(&self) -> Result<()> {
        let cause = "the commas may separate thousands or decimals; save without them, and only if they \
                     separate entries take out the leading zeros";
        refuse(self.padded.filter(|_| self.widths.is_broken), cause)
    }

    pub fn check(&self) -> Result<()> {
        self.check_commas()?;
        let cause = "this point may separate thousands, as other entries have none; save without it";
        refuse(self.point.filter(|_| self.has_bare_integer), cause)?;
        let has_gaps = self.empty_hashes.is_broken && !self.empty_counts.is_broken;
        refuse(
            self.first_empty.filter(|_| has_gaps),
            "some cells between the tabs are empty; write 0 for zero",
        )
    }
}

fn refuse(mark: Option<Mark>, cause: &str) -> Result<()> {
    mark.map_or(Ok(()), |mark| Err(error_at(mark, cause)))
}
