//! Moving columns: extracts, riffles and shifts. They work on bits, so one code serves all fields.
//!
//! Long runs of words are moved a row at a time, by vectors. Everything else is moved a word at a
//! time down a group of rows, which keeps the loops tight however short the rows are.

use crate::{
    Result,
    base::fallible::try_with_capacity,
    kernels::{
        isa::{
            Core, Cpu, Shifts, routine,
            simd::{Simd, WithSimd},
        },
        view::{View, ViewMut, low_bits},
    },
};

routine!(MoveColumns);

/// Some of the columns of a *wide* row, which lie side by side in a *narrow* one.
pub(crate) struct Columns {
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
struct Piece {
    /// The first word in the wide row.
    word: usize,
    /// The number of words. It is more than 1 only where the mask is full.
    words: usize,
    mask: u64,
    /// The first bit in the narrow row.
    bit: usize,
}

/// The shortest run that is moved by vectors.
const LONG_RUN: usize = 12;

impl Columns {
    /// The columns whose bits are set in `chosen`, in rows with entries of `bits` bits.
    pub fn new(chosen: &[u64], bits: usize) -> Result<Self> {
        let lanes = 64 / bits;
        let mixed = chosen.iter().filter(|&&word| word != 0 && word != !0).count();
        let mut pieces: Vec<Piece> = try_with_capacity(mixed * bits + chosen.len())?;
        let mut bit = 0;
        for (word, chosen) in chosen
            .iter()
            .flat_map(|&chosen| (0..bits).map(move |i| chosen >> (i * lanes) & low_bits(lanes)))
            .enumerate()
        {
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
        Ok(Self { pieces })
    }
}

impl Piece {
    /// All the words of a view, at a column of a longer one.
    fn whole(view: View, col: usize) -> Self {
        Self { word: 0, words: view.words(), mask: !0, bit: col * view.bits() }
    }

    /// Adds the piece's bits of `wide` to `narrow`. Those that fall beyond it must be zero.
    #[inline(always)]
    fn extract<S: Simd>(self, simd: S, by_shifts: bool, wide: View, mut narrow: ViewMut) {
        let (first, shift) = (self.bit / 64, self.bit % 64);
        let spill = |word: u64| word >> 1 >> (63 - shift);
        if self.words >= LONG_RUN {
            for row in 0..wide.rows() {
                let (from, to) = (&wide.row(row)[self.word..][..self.words], &mut narrow.row(row)[first..]);
                to[0] |= from[0] << shift;
                for at in (1..self.words).step_by(S::WORDS) {
                    let high = simd.shl64(simd.load_partial(&from[at..]), shift as u32);
                    let low =
                        simd.shr64(simd.shr64(simd.load_partial(&from[at - 1..]), 1), 63 - shift as u32);
                    simd.store_partial(simd.or(high, low), &mut to[at..self.words]);
                }
                if let Some(to) = to.get_mut(self.words) {
                    *to |= spill(from[self.words - 1]);
                }
            }
            return;
        }
        match self.mask {
            u64::MAX => self.extract_down(wide, narrow, |word| word),
            mask if by_shifts => {
                let shifts = Shifts::new(mask);
                self.extract_down(
                    wide,
                    narrow,
                    #[inline(always)]
                    |word| shifts.extract(word),
                );
            }
            mask => self.extract_down(
                wide,
                narrow,
                #[inline(always)]
                |word| simd.extract_bits(word, mask),
            ),
        }
    }

    /// The same a word at a time down the rows.
    #[inline(always)]
    fn extract_down(self, wide: View, mut narrow: ViewMut, extract: impl Fn(u64) -> u64) {
        let (first, shift) = (self.bit / 64, self.bit % 64);
        let spills = shift + self.mask.count_ones() as usize > 64;
        for i in 0..self.words {
            for (to, &word) in narrow.column(first + i).zip(wide.column(self.word + i)) {
                *to |= extract(word) << shift;
            }
            if spills && first + i + 1 < narrow.view().words() {
                for (to, &word) in narrow.column(first + i + 1).zip(wide.column(self.word + i)) {
                    *to |= extract(word) >> (64 - shift);
                }
            }
        }
    }

    /// Adds the piece's bits of `narrow` to `wide`. Zeros lie beyond `narrow`.
    #[inline(always)]
    fn deposit<S: Simd>(self, simd: S, by_shifts: bool, narrow: View, mut wide: ViewMut) {
        let (first, shift) = (self.bit / 64, self.bit % 64);
        if self.words >= LONG_RUN {
            for row in 0..narrow.rows() {
                let (from, to) = (&narrow.row(row)[first..], &mut wide.row(row)[self.word..][..self.words]);
                for at in (0..self.words).step_by(S::WORDS) {
                    let low = simd.shr64(simd.load_partial(&from[at..]), shift as u32);
                    let high =
                        simd.shl64(simd.shl64(simd.load_partial(&from[at + 1..]), 1), 63 - shift as u32);
                    simd.store_partial(simd.or(low, high), &mut to[at..]);
                }
            }
            return;
        }
        match self.mask {
            u64::MAX => self.deposit_down(narrow, wide, |word| word),
            mask if by_shifts => {
                let shifts = Shifts::new(mask);
                self.deposit_down(
                    narrow,
                    wide,
                    #[inline(always)]
                    |word| shifts.deposit(word),
                );
            }
            mask => self.deposit_down(
                narrow,
                wide,
                #[inline(always)]
                |word| simd.deposit_bits(word, mask),
            ),
        }
    }

    /// The same a word at a time down the rows.
    #[inline(always)]
    fn deposit_down(self, narrow: View, mut wide: ViewMut, deposit: impl Fn(u64) -> u64) {
        let (first, shift) = (self.bit / 64, self.bit % 64);
        for i in 0..self.words {
            let (next, present) =
                if first + i + 1 < narrow.words() { (first + i + 1, !0) } else { (first + i, 0) };
            for ((to, low), high) in
                wide.column(self.word + i).zip(narrow.column(first + i)).zip(narrow.column(next))
            {
                let word = low >> shift | (high & present) << 1 << (63 - shift);
                *to |= deposit(word);
            }
        }
    }
}

/// Moves pieces from some views into one. Runs of words overwrite, and the rest add to zeros.
struct Move<'a, const EXTRACT: bool> {
    to: ViewMut<'a>,
    parts: &'a [(&'a [Piece], View<'a>)],
    /// Whether `to` must be cleared first.
    dirty: bool,
    by_shifts: bool,
}

impl<const EXTRACT: bool> WithSimd for Move<'_, EXTRACT> {
    type Routine = MoveColumns;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        // A group of rows stays in the first-level cache.
        // Shifts are worked out for each group.
        let least = if self.by_shifts { 16 } else { 4 };
        let (height, cols) = ((2048 / self.to.view().words().max(1)).clamp(least, 256), self.to.cols());
        for first in (0..self.to.rows()).step_by(height) {
            let mut to = self.to.part(first..first + height, 0..cols);
            if self.dirty {
                to.clear();
            }
            for &(pieces, from) in self.parts {
                for piece in pieces {
                    match EXTRACT {
                        true => piece.extract(
                            simd,
                            self.by_shifts,
                            from.row_range(first..first + height),
                            to.reborrow(),
                        ),
                        false => piece.deposit(
                            simd,
                            self.by_shifts,
                            from.row_range(first..first + height),
                            to.reborrow(),
                        ),
                    }
                }
            }
        }
    }
}

impl Cpu {
    /// Whether one instruction extracts or deposits bits. On an early Zen it takes hundreds of cycles.
    fn moves_bits_quickly(self) -> bool {
        cfg!(target_arch = "x86_64") && self.vector_bytes() >= 32 && self.caches.core() != Core::EarlyZen
    }

    #[inline(never)]
    fn move_pieces<const EXTRACT: bool>(self, mut to: ViewMut, parts: &[(&[Piece], View)], dirty: bool) {
        self.with_simd(Move::<EXTRACT> {
            to: to.reborrow(),
            parts,
            dirty,
            by_shifts: !self.moves_bits_quickly(),
        });
    }

    /// Sets `narrow` to some columns of `wide`.
    pub fn extract_cols(self, narrow: ViewMut, columns: &Columns, wide: View) {
        self.move_pieces::<true>(narrow, &[(&columns.pieces, wide)], true);
    }

    /// Sets `wide` from one or two narrow views for disjoint columns. The other columns become zero.
    pub fn riffle_cols(
        self,
        wide: ViewMut,
        (columns, narrow): (&Columns, View),
        second: Option<(&Columns, View)>,
    ) {
        let first = (&columns.pieces[..], narrow);
        match second {
            Some((columns, narrow)) => {
                self.move_pieces::<false>(wide, &[first, (&columns.pieces, narrow)], true)
            }
            None => self.move_pieces::<false>(wide, &[first], true),
        }
    }

    /// Sets `to` to the columns of `from` that start at `col`.
    pub fn take_cols(self, mut to: ViewMut, from: View, col: usize) {
        let (piece, used) = (Piece::whole(to.view(), col), low_bits((to.cols() * from.bits() + 63) % 64 + 1));
        self.move_pieces::<false>(to.reborrow(), &[(&[piece], from)], piece.words < LONG_RUN);
        if used != !0 {
            to.column(piece.words - 1).for_each(|word| *word &= used);
        }
    }

    /// Puts `from` into the columns of `to` that start at `col`, which must be zero.
    pub fn insert_cols(self, to: ViewMut, col: usize, from: View) {
        // The last word may be shared with columns that are there already.
        let all = Piece::whole(from, col);
        let last = Piece { word: all.words - 1, words: 1, bit: all.bit + 64 * (all.words - 1), ..all };
        self.move_pieces::<true>(to, &[(&[Piece { words: all.words - 1, ..all }, last], from)], false);
    }
}
