//! The layouts that only wide fields need: numbers of several words, and coefficients.

use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

use crate::{
    Error, ErrorKind, Field, Natural, Result,
    field::{
        Wide,
        wide::MAX_NUMBER_WORDS,
        words::{compare, fill_lane, significant},
    },
    kernels::{Cpu, View, ViewMut, lane},
};

/// The entries that are unpacked at once.
const RUN: usize = 256;

/// The little-endian number in some bytes, by way of `room`.
#[inline]
fn number_in<'a>(bytes: &[u8], room: &'a mut [u64; MAX_NUMBER_WORDS]) -> &'a [u64] {
    let words = &mut room[..bytes.len().div_ceil(8)];
    words[0] = 0;
    cast_slice_mut(words)[..bytes.len()].copy_from_slice(bytes);
    words
}

/// The first of the numbers of `size` bytes that is not below a limit, with its index.
fn first_beyond(bytes: &[u8], size: usize, limit: &Natural) -> Option<(usize, Natural)> {
    let (limit, room) = (limit.words(), &mut [0; MAX_NUMBER_WORDS]);
    bytes.chunks_exact(size).enumerate().find_map(|(index, bytes)| {
        let number = significant(number_in(bytes, room));
        let is_below = number.len().cmp(&limit.len()).then_with(|| compare(number, limit)).is_lt();
        (!is_below).then(|| (index, Natural::from_words(number)))
    })
}

/// Refuses the first number of `size` bytes in a row that is no element.
pub(super) fn validate_numbers(field: &Field, size: usize, bytes: &[u8], row: usize) -> Result<()> {
    match first_beyond(bytes, size, field.wide_order()) {
        Some((col, number)) => Err(field.bad_entry(&number, row, col)),
        None => Ok(()),
    }
}

/// Refuses the first coefficient in a row that is no residue.
pub(super) fn validate_coefficients(field: &Field, bytes: &[u8], row: usize) -> Result<()> {
    let p = field.wide_characteristic();
    let Some((index, coefficient)) = first_beyond(bytes, 8 * p.words().len(), p) else { return Ok(()) };
    let col = index / field.degree();
    let message =
        format!("the coefficient {coefficient} at row {row}, column {col} (from 0) is not below {p}");
    Err(Error::new(ErrorKind::BadEntry, message))
}

/// Fills the lines of a row from valid numbers of `size` bytes.
pub(super) fn import_numbers(cpu: Cpu, ring: &Wide, size: usize, bytes: &[u8], lines: ViewMut) {
    let room = &mut [0; MAX_NUMBER_WORDS];
    import_with(cpu, ring, bytes.chunks_exact(size), lines, |bytes, out| {
        ring.radix.unpack(number_in(bytes, room), out)
    });
}

/// The same from signed integers of 64 bits.
pub(super) fn import_integers(cpu: Cpu, ring: &Wide, bytes: &[u8], lines: ViewMut) {
    import_with(cpu, ring, bytes.chunks_exact(8), lines, |bytes, out| {
        let residue = ring.radix.prime.reduce_signed(pod_read_unaligned::<i64>(bytes).into());
        ring.radix.unpack(residue.words(), out);
    });
}

fn import_with<'a>(
    cpu: Cpu,
    ring: &Wide,
    mut values: impl Iterator<Item = &'a [u8]>,
    lines: ViewMut,
    mut unpack: impl FnMut(&[u8], &mut [u64]),
) {
    let words = ring.radix.words();
    let mut elements = vec![0; RUN.min(lines.cols()) * words];
    for run in lines.col_chunks(RUN) {
        elements.chunks_mut(words).zip(&mut values).for_each(|(out, bytes)| unpack(bytes, out));
        cpu.pack(&ring.radix, &elements, run);
    }
}

/// Writes the entries in the lines of a row as numbers of `size` bytes, which hold any element.
pub(super) fn export_numbers(cpu: Cpu, ring: &Wide, size: usize, lines: View, bytes: &mut [u8]) {
    let (words, number) = (ring.radix.words(), &mut [0; MAX_NUMBER_WORDS][..size / 8]);
    let mut elements = vec![0; RUN.min(lines.cols()) * words];
    for (i, bytes) in bytes.chunks_mut(RUN * size).enumerate() {
        cpu.unpack(&ring.radix, lines.col_range(i * RUN..(i + 1) * RUN), &mut elements);
        for (element, bytes) in elements.chunks(words).zip(bytes.chunks_mut(size)) {
            ring.radix.pack(element, number);
            bytes.copy_from_slice(cast_slice(number));
        }
    }
}

/// Fills the lines of a row from valid coefficients. An entry has a word for each line.
pub(super) fn import_coefficients(bytes: &[u8], mut lines: ViewMut) {
    let (words, count, bits) = (bytes.as_chunks::<8>().0, lines.rows(), lines.view().bits());
    lines.clear();
    // A word of each line at a time, so that the entries stay in the cache.
    for (at, entries) in words.chunks(64 / bits * count).enumerate() {
        for (index, word) in lines.column(at).enumerate() {
            for (col, &value) in entries[index..].iter().step_by(count).enumerate() {
                fill_lane(std::slice::from_mut(word), bits, col, u64::from_le_bytes(value));
            }
        }
    }
}

/// The inverse of [`import_coefficients`].
pub(super) fn export_coefficients(lines: View, bytes: &mut [u8]) {
    let (count, bits) = (lines.rows(), lines.bits());
    for (at, entries) in bytes.as_chunks_mut::<8>().0.chunks_mut(64 / bits * count).enumerate() {
        for (index, &word) in lines.column(at).enumerate() {
            for (col, value) in entries[index..].iter_mut().step_by(count).enumerate() {
                *value = lane(&[word], bits, col).to_le_bytes();
            }
        }
    }
}
