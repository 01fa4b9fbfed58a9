//! Bulk conversion between packed matrices and the row layouts of host programs.
//!
//! A layout that equals the storage is copied, and `radix` converts two more. `wide_form` has those of wide fields.
//! The others pass through a short run of element numbers, in loops that the compiler vectorises.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    Matrix,
    form::{Form, decode, encode, validate_rows},
    radix::{Quinary, Ternary},
    wide_form::{export_coefficients, export_numbers, import_coefficients, import_integers, import_numbers},
};
use crate::{
    Error, Field, Result,
    kernels::{Cpu, Number, RUN, Run, ViewMut, low_bits, routine},
};

routine!(ImportRows);
routine!(ExportRows);

/// How a host program stores one row. No alignment is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One element number in each `u8`.
    U8,
    /// One element number in each `u16`.
    U16,
    /// One element number in each `u32`.
    U32,
    /// One element number in each `u64`.
    U64,
    /// One integer in each `i64`, to be reduced modulo the characteristic.
    I64,
    /// Meataxe64's packing. Up to GF(16), a byte holds as many entries as fit, as digits to the
    /// base q with the first entry least significant. Larger fields take the narrowest of the
    /// unsigned layouts that holds them.
    Packed,
    /// Each element number in [`Field::words`] words of 64 bits, the least significant first.
    Words,
    /// The d coefficients of each entry, from the constant on. Each has as many such words as the characteristic.
    Coefficients,
}

impl Layout {
    /// The bytes in a row of `cols` entries.
    pub fn row_bytes(self, field: &Field, cols: usize) -> usize {
        self.form(field).bytes(cols)
    }

    /// The one that files use: [`Layout::Packed`], where that holds the field.
    pub(crate) fn tightest(field: &Field) -> Self {
        if field.is_wide() { Self::Words } else { Self::Packed }
    }

    fn form(self, field: &Field) -> Form {
        match (self, field.order()) {
            (Self::Packed, 2) => Form::Digits(8),
            (Self::Packed, q @ ..=16) => Form::Digits(256u64.ilog(q) as usize),
            (Self::U8, _) | (Self::Packed, ..=0x100) => Form::Numbers(1),
            (Self::U16, _) | (Self::Packed, ..=0x1_0000) => Form::Numbers(2),
            (Self::U32, _) | (Self::Packed, ..=0x1_0000_0000) => Form::Numbers(4),
            (Self::U64 | Self::Packed, _) => Form::Numbers(8),
            (Self::Words, _) => Form::Numbers(8 * field.words()),
            (Self::Coefficients, _) => Form::Coefficients(field.lines()),
            (Self::I64, _) => Form::Integers,
        }
    }

    /// Fills the lines of some rows, which have columns, from valid data.
    pub(crate) fn import<'a>(
        self,
        cpu: Cpu,
        field: &Field,
        mut lines: ViewMut,
        source: &dyn Fn(usize) -> &'a [u8],
    ) {
        let (form, used) = (self.form(field), lines.cols() * field.lane_bits());
        if form.is_storage(field) || form.is_radix() {
            for row in 0..lines.rows() {
                let (words, bytes) = (lines.row(row), source(row));
                match words {
                    _ if form.is_radix() => cpu.enter::<ImportRows, _>(
                        #[inline(always)]
                        || match form {
                            Form::Digits(5) => Ternary::unpack(bytes, words),
                            _ => Quinary::unpack(bytes, words),
                        },
                    ),
                    [word] => *word = read_word(bytes),
                    _ => cast_slice_mut(words)[..bytes.len()].copy_from_slice(bytes),
                }
                words[words.len() - 1] &= low_bits((used + 63) % 64 + 1);
            }
        } else if field.is_wide() || self == Self::Coefficients {
            for (row, lines) in lines.row_chunks(field.lines()).enumerate() {
                match (form, field.wide_ring()) {
                    (Form::Numbers(size), Some(ring)) => import_numbers(cpu, ring, size, source(row), lines),
                    (Form::Integers, Some(ring)) => import_integers(cpu, ring, source(row), lines),
                    _ => import_coefficients(source(row), lines),
                }
            }
        } else if field.order() <= 1 << 8 {
            import_as::<u8>(cpu, field, lines, form, source);
        } else if field.order() <= 1 << 16 {
            import_as::<u16>(cpu, field, lines, form, source);
        } else {
            import_as::<u64>(cpu, field, lines, form, source);
        }
    }
}

/// From one to eight bytes, as two pieces that may overlap. A call to copy them would cost more than a tiny elimination.
#[inline(always)]
fn read_word(bytes: &[u8]) -> u64 {
    let last = bytes.len() - 1;
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << (8 * (last - 3))
        }
        _ => [0, last / 2, last].iter().fold(0, |word, &at| word | u64::from(bytes[at]) << (8 * at)),
    }
}

#[inline(always)]
fn write_word(word: u64, bytes: &mut [u8]) {
    let last = bytes.len() - 1;
    if last >= 3 {
        for at in [0, last - 3] {
            bytes[at..at + 4].copy_from_slice(&((word >> (8 * at)) as u32).to_le_bytes());
        }
    } else {
        for at in [0, last / 2, last] {
            bytes[at] = (word >> (8 * at)) as u8;
        }
    }
}

fn import_as<'a, T: Number>(
    cpu: Cpu,
    field: &Field,
    mut lines: ViewMut,
    form: Form,
    source: &dyn Fn(usize) -> &'a [u8],
) {
    let (degree, cols, run) = (field.degree(), lines.cols(), &mut Run::<T>::new());
    for row in 0..lines.rows() / degree {
        for (bytes, col) in source(row).chunks(form.bytes(RUN)).zip((0..cols).step_by(RUN)) {
            let count = RUN.min(cols - col);
            cpu.enter::<ImportRows, _>(
                #[inline(always)]
                || decode(field, form, bytes, &mut run.numbers),
            );
            run.numbers[count..count.next_multiple_of(64)].fill(T::zeroed());
            cpu.split_numbers(
                field.prime(),
                run,
                lines.part(row * degree..(row + 1) * degree, col..col + RUN),
            );
        }
    }
}

impl Matrix {
    /// Replaces `count` rows from row `first` on. Row i of `data` starts at byte `i * stride`.
    ///
    /// # Errors
    /// If the rows do not fit the matrix or `data`, or a number is no element of the field. The
    /// matrix is then unchanged.
    pub fn set_rows(
        &mut self,
        first: usize,
        count: usize,
        layout: Layout,
        data: &[u8],
        stride: usize,
    ) -> Result<()> {
        let bytes = self.check_rows(first, count, layout, data.len(), stride)?;
        self.import(Cpu::from_environment()?, first..first + count, layout, &|i| &data[i * stride..][..bytes])
    }

    /// Copies `count` rows from row `first` on. Bytes between the rows of `data` are not touched.
    ///
    /// # Errors
    /// If the rows do not fit the matrix or `data`, or the layout is too narrow for the field.
    pub fn get_rows(
        &self,
        first: usize,
        count: usize,
        layout: Layout,
        data: &mut [u8],
        stride: usize,
    ) -> Result<()> {
        let bytes = self.check_rows(first, count, layout, data.len(), stride)?;
        let rows = data.chunks_mut(stride.max(bytes).max(1)).map(|row| &mut row[..bytes]);
        self.export(Cpu::from_environment()?, first, layout, &mut rows.take(count))
    }

    /// Some packed rows of a larger matrix, `stride` bytes apart. Errors count rows as it does.
    pub(crate) fn from_band(
        field: &Field,
        rows: Range<usize>,
        cols: usize,
        data: &[u8],
        stride: usize,
    ) -> Result<Self> {
        let (cpu, layout) = (Cpu::from_environment()?, Layout::tightest(field));
        let bytes = layout.row_bytes(field, cols);
        let mut band = Self::dirty(field, rows.len(), cols)?;
        band.import_from(cpu, 0..rows.len(), rows.start, layout, &|i| &data[i * stride..][..bytes])?;
        Ok(band)
    }

    /// The bytes in a row, if the rows lie within the matrix and within `len` bytes of data.
    pub(crate) fn check_rows(
        &self,
        first: usize,
        count: usize,
        layout: Layout,
        len: usize,
        stride: usize,
    ) -> Result<usize> {
        let bytes = layout.row_bytes(&self.field, self.cols);
        let needed = count.saturating_sub(1) as u128 * stride as u128 + bytes as u128;
        let problem = if first.checked_add(count).is_none_or(|end| end > self.rows) {
            format!("{count} rows from row {first} do not lie within {} rows", self.rows)
        } else if count > 1 && stride < bytes {
            format!("a stride of {stride} bytes is less than a row of {bytes} bytes")
        } else if count > 0 && bytes > 0 && needed > len as u128 {
            format!("{count} rows with a stride of {stride} take {needed} bytes, but there is room for {len}")
        } else {
            return Ok(bytes);
        };
        Err(Error::invalid(problem))
    }

    /// Replaces some rows. `source` gives the bytes of the i-th of them.
    pub(crate) fn import<'a>(
        &mut self,
        cpu: Cpu,
        rows: Range<usize>,
        layout: Layout,
        source: &dyn Fn(usize) -> &'a [u8],
    ) -> Result<()> {
        self.import_from(cpu, rows.clone(), rows.start, layout, source)
    }

    /// [`Matrix::import`], where errors count the rows from `first`.
    fn import_from<'a>(
        &mut self,
        cpu: Cpu,
        rows: Range<usize>,
        first: usize,
        layout: Layout,
        source: &dyn Fn(usize) -> &'a [u8],
    ) -> Result<()> {
        self.validate(cpu, first..first + rows.len(), layout, source)?;
        self.import_valid(cpu, rows, layout, source)
    }

    /// Refuses the first number that is no element. Errors call the rows of `source` by these numbers.
    pub(crate) fn validate<'a>(
        &self,
        cpu: Cpu,
        rows: Range<usize>,
        layout: Layout,
        source: &dyn Fn(usize) -> &'a [u8],
    ) -> Result<()> {
        if self.cols == 0 {
            return Ok(());
        }
        validate_rows(cpu, &self.field, layout.form(&self.field), rows, source)
    }

    /// [`Matrix::import`] for data that is known to be valid.
    pub(crate) fn import_valid<'a>(
        &mut self,
        cpu: Cpu,
        rows: Range<usize>,
        layout: Layout,
        source: &dyn Fn(usize) -> &'a [u8],
    ) -> Result<()> {
        if self.cols > 0 {
            let (field, cols) = (self.field.clone(), self.cols);
            let lines = rows.start * field.lines()..rows.end * field.lines();
            layout.import(cpu, &field, self.lines_mut()?.part(lines, 0..cols), source);
        }
        Ok(())
    }

    /// Copies rows from `first` on, one into each slice of `target`.
    pub(crate) fn export(
        &self,
        cpu: Cpu,
        first: usize,
        layout: Layout,
        target: &mut dyn Iterator<Item = &mut [u8]>,
    ) -> Result<()> {
        let (field, form) = (&self.field, layout.form(&self.field));
        let fits = match form {
            Form::Numbers(size) if field.is_wide() => size == 8 * field.words(),
            Form::Numbers(size) => field.order() - 1 <= low_bits(8 * size),
            Form::Integers => field.degree() == 1 && field.order() <= 1 << 63,
            Form::Digits(_) | Form::Coefficients(_) => true,
        };
        if !fits {
            return Err(Error::invalid(format!(
                "the layout {layout:?} cannot hold every element of {field}"
            )));
        }
        if self.cols == 0 {
        } else if form.is_storage(field) || form.is_radix() {
            let lines = self.lines();
            for (bytes, row) in target.zip(first..) {
                match lines.row(row) {
                    words if form.is_radix() => cpu.enter::<ExportRows, _>(
                        #[inline(always)]
                        || match form {
                            Form::Digits(5) => Ternary::pack(words, bytes),
                            _ => Quinary::pack(words, bytes),
                        },
                    ),
                    [word] => write_word(*word, bytes),
                    words => bytes.copy_from_slice(&cast_slice(words)[..bytes.len()]),
                }
            }
        } else if field.is_wide() || layout == Layout::Coefficients {
            for (bytes, row) in target.zip(first..) {
                let lines = self.lines().row_range(row * field.lines()..(row + 1) * field.lines());
                match (form, field.wide_ring()) {
                    (Form::Numbers(size), Some(ring)) => export_numbers(cpu, ring, size, lines, bytes),
                    _ => export_coefficients(lines, bytes),
                }
            }
        } else if field.order() <= 1 << 8 {
            self.export_as::<u8>(cpu, first, form, target);
        } else if field.order() <= 1 << 16 {
            self.export_as::<u16>(cpu, first, form, target);
        } else {
            self.export_as::<u64>(cpu, first, form, target);
        }
        Ok(())
    }

    fn export_as<T: Number>(
        &self,
        cpu: Cpu,
        first: usize,
        form: Form,
        target: &mut dyn Iterator<Item = &mut [u8]>,
    ) {
        let (field, lines, degree) = (&self.field, self.lines(), self.field.degree());
        let run = &mut Run::<T>::new();
        for (bytes, row) in target.zip(first..) {
            for (bytes, col) in bytes.chunks_mut(form.bytes(RUN)).zip((0..self.cols).step_by(RUN)) {
                let planes = lines.part(row * degree..(row + 1) * degree, col..col + RUN);
                cpu.join_numbers(field.prime(), planes, run);
                cpu.enter::<ExportRows, _>(
                    #[inline(always)]
                    || encode(field.order(), form, &run.numbers, bytes),
                );
            }
        }
    }
}
