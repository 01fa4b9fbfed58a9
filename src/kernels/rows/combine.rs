//! Linear combinations of packed rows, for everything that is not worth packing.

use bytemuck::{bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

use crate::{
    field::Modulus,
    kernels::isa::{
        Cpu,
        rounding::Reducer,
        routine,
        simd::{Simd, WithSimd},
    },
};

routine!(CombineRows);

/// A factor and the row that it multiplies.
pub(crate) type Multiple<'a> = (u64, &'a [u64]);

/// The most terms summed between reductions, the old row aside.
const MAX_TERMS: usize = 31;

impl Cpu {
    /// Sets `out` to `own * out` plus the terms, whose factors are not zero and whose rows are at
    /// least as long. With `own` zero, `out` may hold anything.
    pub fn combine(self, modulus: &Modulus, out: &mut [u64], mut own: u64, mut terms: &[Multiple]) {
        let m = modulus.get();
        loop {
            let now;
            (now, terms) = terms.split_at(terms.len().min(MAX_TERMS));
            match modulus.lane_bits() {
                1 => self.combine_as(Bits, out, own, now),
                2 => self.combine_as(Trits, out, own, now),
                4 => self.combine_as(Fractions::<4, false>(modulus), out, own, now),
                8 if (now.len() as u64 + 1) * m * m <= 1 << 16 => {
                    self.combine_as(Fractions::<8, false>(modulus), out, own, now)
                }
                8 => self.combine_as(Fractions::<8, true>(modulus), out, own, now),
                16 => self.combine_as(Shorts(modulus), out, own, now),
                32 => self.combine_as(Halves { modulus, reducer: Reducer::new(m) }, out, own, now),
                _ => self.combine_as(Words(modulus), out, own, now),
            }
            if terms.is_empty() {
                return;
            }
            own = 1;
        }
    }

    #[inline(never)]
    fn combine_as(self, lanes: impl Lanes, out: &mut [u64], own: u64, terms: &[Multiple]) {
        self.with_simd(Combine { lanes, out, own, terms });
    }
}

/// Unreduced sums for one vector of entries. Each kind of entry uses as many as it needs.
type Sums<S> = [<S as Simd>::V; 4];

/// Arithmetic on entries of one width. The methods should be `#[inline(always)]`.
trait Lanes {
    /// Whether the sums of four vectors fit in registers. Otherwise it is two.
    const NARROW_SUMS: bool = false;

    /// What `add` wants to know of a factor.
    #[inline(always)]
    fn prepare(&self, _factor: u64) -> u32 {
        0
    }

    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, factor: u64, prepared: u32);
    fn finish<S: Simd>(&self, simd: S, sums: Sums<S>) -> S::V;
}

struct Combine<'a, L> {
    lanes: L,
    out: &'a mut [u64],
    own: u64,
    terms: &'a [Multiple<'a>],
}

impl<L: Lanes> Combine<'_, L> {
    #[inline(always)]
    fn add<S: Simd, const N: usize, const PARTIAL: bool>(
        &self,
        simd: S,
        sums: &mut [Sums<S>; N],
        (factor, row): Multiple,
        prepared: u32,
    ) {
        for (v, sums) in sums.iter_mut().enumerate() {
            let entries = if PARTIAL { simd.load_partial(row) } else { simd.load(&row[v * S::WORDS..]) };
            self.lanes.add(simd, sums, entries, factor, prepared);
        }
    }

    /// Combines `N` vectors from a word on. If `PARTIAL`, the last is cut short by the end of `out`.
    #[inline(always)]
    fn vectors<S: Simd, const N: usize, const PARTIAL: bool>(
        &mut self,
        simd: S,
        at: usize,
        prepared: &[u32; MAX_TERMS + 1],
    ) {
        let len = if PARTIAL { self.out.len() - at } else { N * S::WORDS };
        let mut sums = [[simd.zero(); 4]; N];
        if self.own != 0 {
            self.add::<S, N, PARTIAL>(
                simd,
                &mut sums,
                (self.own, &self.out[at..][..len]),
                prepared[MAX_TERMS],
            );
        }
        for (&(factor, row), &prepared) in self.terms.iter().zip(prepared) {
            self.add::<S, N, PARTIAL>(simd, &mut sums, (factor, &row[at..at + len]), prepared);
        }
        let out = &mut self.out[at..][..len];
        for (v, &sums) in sums.iter().enumerate() {
            let entries = self.lanes.finish(simd, sums);
            if PARTIAL {
                simd.store_partial(entries, out)
            } else {
                simd.store(entries, &mut out[v * S::WORDS..])
            }
        }
    }
}

impl<L: Lanes> WithSimd for Combine<'_, L> {
    type Routine = CombineRows;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let mut prepared = [0; MAX_TERMS + 1];
        for (prepared, &(factor, _)) in prepared.iter_mut().zip(self.terms) {
            *prepared = self.lanes.prepare(factor);
        }
        prepared[MAX_TERMS] = self.lanes.prepare(self.own);
        let (mut at, step) = (0, if L::NARROW_SUMS { 4 } else { 2 } * S::WORDS);
        while at + step <= self.out.len() {
            match L::NARROW_SUMS {
                true => self.vectors::<S, 4, false>(simd, at, &prepared),
                false => self.vectors::<S, 2, false>(simd, at, &prepared),
            }
            at += step;
        }
        while at < self.out.len() {
            self.vectors::<S, 1, true>(simd, at, &prepared);
            at += S::WORDS;
        }
    }
}

struct Bits;

impl Lanes for Bits {
    const NARROW_SUMS: bool = true;

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, _: u64, _: u32) {
        sums[0] = simd.xor(sums[0], entries);
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, _: S, sums: Sums<S>) -> S::V {
        sums[0]
    }
}

/// The sum is kept in the even bits of two vectors, with rubbish in the odd ones.
struct Trits;

impl Lanes for Trits {
    const NARROW_SUMS: bool = true;

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, factor: u64, _: u32) {
        let negate = u32::from(factor == 2);
        [sums[0], sums[1]] = simd
            .add_trits([sums[0], sums[1]], [simd.shr32(entries, negate), simd.shr32(entries, 1 - negate)]);
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, sums: Sums<S>) -> S::V {
        let ([one, two], even) = (simd.sum_to_trits([sums[0], sums[1]]), simd.splat32(0x5555_5555));
        simd.or(simd.and(one, even), simd.shl32(simd.and(two, even), 1))
    }
}

/// Nibbles and bytes, as 16-bit fractions of the modulus, which reduce themselves by wrapping.
///
/// With the factor's fraction rounded up, a term is too large by less than m / 2^16. So t terms
/// give the right residue if t m^2 <= 2^16. Where they would not, `EACH` term becomes a residue
/// by itself, and their sum is reduced at the end.
struct Fractions<'a, const BITS: usize, const EACH: bool>(&'a Modulus);

impl<const BITS: usize, const EACH: bool> Lanes for Fractions<'_, BITS, EACH> {
    const NARROW_SUMS: bool = BITS == 8;

    #[inline(always)]
    fn prepare(&self, factor: u64) -> u32 {
        self.0.div_rem((factor << 16) + self.0.get() - 1).0 as u32 * 0x0001_0001
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, _: u64, fraction: u32) {
        for (i, sum) in sums.iter_mut().enumerate().take(16 / BITS) {
            let entry = simd.and(simd.shr32(entries, (i * BITS) as u32), simd.splat16((1 << BITS) - 1));
            let term = simd.mul16(entry, simd.splat32(fraction));
            *sum = simd.add16(
                *sum,
                if EACH { simd.mul_high16(term, simd.splat16(self.0.get() as u16)) } else { term },
            );
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, sums: Sums<S>) -> S::V {
        let (m, mut entries) = (simd.splat16(self.0.get() as u16), simd.zero());
        for (i, &sum) in sums.iter().enumerate().take(16 / BITS) {
            let residue = if EACH {
                let quotient = simd.mul_high16(sum, simd.splat16(self.0.div_rem(1 << 16).0 as u16));
                let rest = simd.sub16(sum, simd.mul16(quotient, m));
                simd.min16(rest, simd.sub16(rest, m))
            } else {
                simd.mul_high16(sum, m)
            };
            entries = simd.or(entries, simd.shl32(residue, (i * BITS) as u32));
        }
        entries
    }
}

/// Entries of 16 bits. The products, and Shoup's estimates of their quotients, are summed with
/// wrapping. An estimate is short by less than 2, so what is left of 32 terms is below 64 m.
struct Shorts<'a>(&'a Modulus);

impl Lanes for Shorts<'_> {
    #[inline(always)]
    fn prepare(&self, factor: u64) -> u32 {
        self.0.div_rem(factor << 16).0 as u32
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, factor: u64, fraction: u32) {
        for (i, entry) in
            [simd.and(entries, simd.splat32(0xffff)), simd.shr32(entries, 16)].into_iter().enumerate()
        {
            sums[i] = simd.add32(sums[i], simd.mul32(entry, simd.splat32(factor as u32)));
            sums[2 + i] = simd.add32(sums[2 + i], simd.mul_high16(entry, simd.splat32(fraction)));
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, sums: Sums<S>) -> S::V {
        let m = self.0.get() as u32;
        let low = simd.reduce32(simd.sub32(sums[0], simd.mul32(sums[2], simd.splat32(m))), m);
        let high = simd.reduce32(simd.sub32(sums[1], simd.mul32(sums[3], simd.splat32(m))), m);
        simd.or(low, simd.shl32(high, 16))
    }
}

/// Entries of 32 bits, in the same way.
struct Halves<'a> {
    modulus: &'a Modulus,
    reducer: Reducer,
}

impl Lanes for Halves<'_> {
    #[inline(always)]
    fn prepare(&self, factor: u64) -> u32 {
        self.modulus.div_rem(factor << 32).0 as u32
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Sums<S>, entries: S::V, factor: u64, fraction: u32) {
        for (i, entry) in [entries, simd.shr64(entries, 32)].into_iter().enumerate() {
            let quotient = simd.shr64(simd.mul_halves64(entry, simd.splat32(fraction)), 32);
            sums[i] = simd.add64(sums[i], simd.mul_halves64(entry, simd.splat64(factor)));
            sums[2 + i] =
                simd.add64(sums[2 + i], simd.mul_halves64(quotient, simd.splat64(self.modulus.get())));
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, sums: Sums<S>) -> S::V {
        let (mut entries, words) = (simd.zero(), cast_slice::<S::V, u64>(&sums));
        for (i, entry) in cast_slice_mut::<u8, u64>(bytes_of_mut(&mut entries)).iter_mut().enumerate() {
            let rest =
                |half: usize| words[half * S::WORDS + i].wrapping_sub(words[(2 + half) * S::WORDS + i]);
            *entry = self.reducer.reduce51(rest(0)) | self.reducer.reduce51(rest(1)) << 32;
        }
        entries
    }
}

/// Entries of 64 bits. Factors of 1 and -1, the only ones in Strassen's method, need no product.
struct Words<'a>(&'a Modulus);

impl Lanes for Words<'_> {
    #[inline(always)]
    fn add<S: Simd>(&self, _: S, sums: &mut Sums<S>, entries: S::V, factor: u64, _: u32) {
        let modulus = self.0;
        let pairs = cast_slice_mut::<u8, u64>(bytes_of_mut(&mut sums[0]))
            .iter_mut()
            .zip(cast_slice::<u8, u64>(bytes_of(&entries)));
        if factor == 1 {
            pairs.for_each(|(sum, &entry)| *sum = modulus.add(*sum, entry));
        } else if factor == modulus.get() - 1 {
            pairs.for_each(|(sum, &entry)| *sum = modulus.sub(*sum, entry));
        } else {
            pairs.for_each(|(sum, &entry)| {
                *sum = modulus.reduce_wide(entry as u128 * factor as u128 + *sum as u128)
            });
        }
    }

    #[inline(always)]
    fn finish<S: Simd>(&self, _: S, sums: Sums<S>) -> S::V {
        sums[0]
    }
}
