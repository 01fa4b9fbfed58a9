//! Moving columns: extracts, riffles and shifts. They work on bits, so one code serves all fields.

use super::{
    Cpu, View, ViewMut,
    simd::{Simd, WithSimd},
    view::low_bits,
};
use crate::{Result, error::try_with_capacity};

/// Some of the columns of a *wide* row, which lie side by side in a *narrow* one.
pub(crate) struct Columns(Vec<Piece>);

struct Piece {
    /// The first word in the wide row.
    word: usize,
    /// The number of words. It is more than 1 only where the mask is full.
    words: usize,
    mask: u64,
    /// The first bit in the narrow row.
    bit: usize,
}

impl Columns {
    /// The columns whose bits are set in `chosen`, in rows with entries of `bits` bits.
    pub fn new(chosen: &[u64], bits: usize) -> Result<Self> {
        let lanes = 64 / bits;
        let mixed = chosen.iter().filter(|&&word| word != 0 && word != !0).count();
        let mut pieces: Vec<Piece> = try_with_capacity(mixed * bits + chosen.len())?;
        let mut bit = 0;
        for word in 0..chosen.len() * bits {
            let chosen = chosen[word / bits] >> (word % bits * lanes) & low_bits(lanes);
            let mask = match chosen {
                0 => continue,
                _ if chosen == low_bits(lanes) => !0,
                _ if bits == 1 => chosen,
                _ => (0..lanes).map(|lane| ((chosen >> lane & 1) * low_bits(bits)) << (lane * bits)).sum(),
            };
            match pieces.last_mut() {
                Some(last) if last.mask & mask == !0 && last.word + last.words == word => last.words += 1,
                _ => pieces.push(Piece { word, words: 1, mask, bit }),
            }
            bit += mask.count_ones() as usize;
        }
        Ok(Self(pieces))
    }
}

/// Adds the bits of `from` to `to`, starting at a bit. Those that fall beyond `to` must be zero.
#[inline(always)]
fn insert(to: &mut [u64], bit: usize, from: &[u64]) {
    let (to, shift) = (&mut to[bit / 64..], bit % 64);
    let spill = |word: u64| word >> 1 >> (63 - shift);
    let (Some(first), Some(&last)) = (from.first(), from.last()) else { return };
    to[0] |= first << shift;
    for ((to, &word), &before) in to[1..].iter_mut().zip(&from[1..]).zip(from) {
        *to |= word << shift | spill(before);
    }
    if let Some(to) = to.get_mut(from.len()) {
        *to |= spill(last);
    }
}

/// Fills `to` with the bits of `from`, starting at a bit. Zeros lie beyond `from`.
#[inline(always)]
fn take(to: &mut [u64], from: &[u64], bit: usize) {
    let (from, shift) = (&from[bit / 64..], bit % 64);
    let join = |low: u64, high: u64| low >> shift | high << 1 << (63 - shift);
    let Some((last, body)) = to.split_last_mut() else { return };
    for ((to, &low), &high) in body.iter_mut().zip(from).zip(&from[1..]) {
        *to = join(low, high);
    }
    *last = join(from[body.len()], from.get(body.len() + 1).copied().unwrap_or(0));
}

struct Extract<'a, 'b, 'c>(View<'a>, &'b mut [(&'c Columns, ViewMut<'c>)]);

impl WithSimd for Extract<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(wide, parts) = self;
        for row in 0..wide.rows() {
            let from = wide.row(row);
            for (columns, narrow) in parts.iter_mut() {
                let to = narrow.row(row);
                clear(to);
                for piece in &columns.0 {
                    match &from[piece.word..][..piece.words] {
                        &[word] => insert(to, piece.bit, &[simd.extract_bits(word, piece.mask)]),
                        words => insert(to, piece.bit, words),
                    }
                }
            }
        }
    }
}

struct Riffle<'a, 'b>(ViewMut<'a>, &'b [(&'b Columns, View<'b>)]);

impl WithSimd for Riffle<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(mut wide, parts) = self;
        for row in 0..wide.rows() {
            let to = wide.row(row);
            clear(to);
            for (columns, narrow) in parts {
                let from = narrow.row(row);
                for piece in &columns.0 {
                    match &mut to[piece.word..][..piece.words] {
                        [word] => {
                            let mut bits = [0];
                            take(&mut bits, from, piece.bit);
                            *word |= simd.deposit_bits(bits[0], piece.mask);
                        }
                        words => take(words, from, piece.bit),
                    }
                }
            }
        }
    }
}

struct InWords<'a>(&'a mut [u64], u64);

impl WithSimd for InWords<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for word in self.0 {
            *word = simd.extract_bits(*word, self.1);
        }
    }
}

/// `fill(0)`, without a call for the one-word rows of small and thin matrices.
#[inline(always)]
fn clear(row: &mut [u64]) {
    match row {
        [] => {}
        [word] => *word = 0,
        row => row.fill(0),
    }
}

impl Cpu {
    /// Sets each narrow view to its columns of `wide`.
    pub fn extract_cols<'a>(self, wide: View, parts: &mut [(&'a Columns, ViewMut<'a>)]) {
        self.with_simd(Extract(wide, parts));
    }

    /// Keeps the bits of each word that lie under `mask`, moved together.
    pub fn extract_in_words(self, words: &mut [u64], mask: u64) {
        self.with_simd(InWords(words, mask));
    }

    /// Sets `wide` from narrow views for disjoint columns. The other columns become zero.
    pub fn riffle_cols(self, wide: ViewMut, parts: &[(&Columns, View)]) {
        self.with_simd(Riffle(wide, parts));
    }

    /// Sets `to` to the columns of `from` that start at `col`.
    pub fn take_cols(self, mut to: ViewMut, from: View, col: usize) {
        let used = low_bits((to.cols() * from.bits() + 63) % 64 + 1);
        self.enter(
            #[inline(always)]
            || {
                for row in 0..to.rows() {
                    let to = to.row(row);
                    take(to, from.row(row), col * from.bits());
                    if let Some(last) = to.last_mut() {
                        *last &= used;
                    }
                }
            },
        );
    }

    /// Puts `from` into the columns of `to` that start at `col`, which must be zero.
    pub fn insert_cols(self, mut to: ViewMut, col: usize, from: View) {
        self.enter(
            #[inline(always)]
            || {
                for row in 0..from.rows() {
                    insert(to.row(row), col * from.bits(), from.row(row));
                }
            },
        );
    }
}
