//! The vector operations that kernels are written in.
//!
//! A value of one of these traits proves that the processor has its instructions, so the
//! methods are safe. They are only fast when inlined into [`Target::enter`].

use bytemuck::Pod;

use super::{
    Shifts,
    targets::{Portable, Routine, with_targets},
};

/// The most words in a vector.
pub(crate) const MAX_WORDS: usize = 8;

/// A set of processor features.
pub(crate) trait Target: Copy + Send + Sync + 'static {
    /// The vectors that its instructions work on.
    type Simd: Simd;
    fn simd(self) -> Self::Simd;

    /// Compiles `body`, which should be `#[inline(always)]`, with these features and runs it.
    /// A profile shows it as `N`.
    fn enter<N: Routine, R>(self, body: impl FnOnce() -> R) -> R;
}

impl Target for Portable {
    type Simd = Self;

    #[inline(always)]
    fn simd(self) -> Self {
        self
    }

    #[inline(always)]
    fn enter<N: Routine, R>(self, body: impl FnOnce() -> R) -> R {
        N::portable(self, body)
    }
}

macro_rules! implement_target {
    ($($(#[$doc:meta])* $name:ident as $method:ident on $simd:ident: $($feature:tt),+;)*) => {$(
        impl Target for super::targets::$name {
            type Simd = super::targets::$simd;

            #[inline(always)]
            fn simd(self) -> Self::Simd {
                self.vectors()
            }

            #[inline(always)]
            fn enter<N: Routine, R>(self, body: impl FnOnce() -> R) -> R {
                N::$method(self, body)
            }
        }
    )*};
}

with_targets!(implement_target);

/// The vector type of a target.
pub(crate) type Vector<T> = <<T as Target>::Simd as Simd>::V;

/// Integer vectors of one width. A name ends in the width of the lanes that it works on.
pub(crate) trait Simd: Target<Simd = Self> {
    type V: Pod;
    const WORDS: usize = size_of::<Self::V>() / 8;

    fn splat32(self, x: u32) -> Self::V;
    fn splat64(self, x: u64) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn or(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// `a & !b`.
    fn and_not(self, a: Self::V, b: Self::V) -> Self::V;
    fn add8(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub8(self, a: Self::V, b: Self::V) -> Self::V;
    /// Unsigned sums that stop at the largest value.
    fn saturating_add8(self, a: Self::V, b: Self::V) -> Self::V;
    /// The unsigned minimum.
    fn min8(self, a: Self::V, b: Self::V) -> Self::V;
    fn saturating_add16(self, a: Self::V, b: Self::V) -> Self::V;
    fn shr16(self, a: Self::V, count: u32) -> Self::V;
    /// All ones where a lane is negative.
    fn signs16(self, a: Self::V) -> Self::V;
    /// Alternates the lanes of two vectors. Within each 128 bits, the first result has the first
    /// halves of both and the second the rest.
    fn interleave16(self, a: Self::V, b: Self::V) -> [Self::V; 2];
    /// The inverse of `interleave16` with zero.
    fn pack32(self, parts: [Self::V; 2]) -> Self::V;
    /// The inverse of `widen16`.
    fn narrow16(self, a: Self::V, bytes: &mut [u8]);
    fn add16(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub16(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul16(self, a: Self::V, b: Self::V) -> Self::V;
    /// The high halves of unsigned products.
    fn mul_high16(self, a: Self::V, b: Self::V) -> Self::V;
    /// The unsigned minimum.
    fn min16(self, a: Self::V, b: Self::V) -> Self::V;
    fn shl64(self, a: Self::V, count: u32) -> Self::V;
    fn shr64(self, a: Self::V, count: u32) -> Self::V;
    /// One unsigned byte into each 16-bit lane.
    fn widen16(self, bytes: &[u8]) -> Self::V;
    /// As many words as there are, up to a vector, and then zeros.
    fn load_partial(self, words: &[u64]) -> Self::V;
    /// As much of a vector as there is room for.
    fn store_partial(self, a: Self::V, words: &mut [u64]);
    fn add32(self, a: Self::V, b: Self::V) -> Self::V;
    fn add64(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub32(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul32(self, a: Self::V, b: Self::V) -> Self::V;
    /// The unsigned minimum.
    fn min32(self, a: Self::V, b: Self::V) -> Self::V;
    fn shl32(self, a: Self::V, count: u32) -> Self::V;
    fn shr32(self, a: Self::V, count: u32) -> Self::V;
    /// The integers nearest to `a * factor`, which must be below 2^22 in size; `a` is signed.
    fn scale32(self, a: Self::V, factor: f32) -> Self::V;
    /// Products of signed 16-bit lanes, added in pairs.
    fn dot16(self, a: Self::V, b: Self::V) -> Self::V;
    /// Full products of the low halves of 64-bit lanes.
    fn mul_halves64(self, a: Self::V, b: Self::V) -> Self::V;
    /// One unsigned number of `size` bytes, 1 or 2, into each 32-bit lane.
    fn widen32(self, bytes: &[u8], size: usize) -> Self::V;
    /// The inverse of `widen32`.
    fn narrow32(self, a: Self::V, bytes: &mut [u8], size: usize);
    /// The top bit of each byte.
    fn top_bits8(self, a: Self::V) -> u64;
    /// A byte of ones for each set bit.
    fn spread_bits8(self, bits: u64) -> Self::V;

    /// The bits of `word` under `mask`, moved together.
    #[inline(always)]
    fn extract_bits(self, word: u64, mask: u64) -> u64 {
        Shifts::new(mask).extract(word)
    }

    /// The inverse of `extract_bits`.
    #[inline(always)]
    fn deposit_bits(self, word: u64, mask: u64) -> u64 {
        Shifts::new(mask).deposit(word)
    }

    #[inline(always)]
    fn zero(self) -> Self::V {
        bytemuck::Zeroable::zeroed()
    }

    #[inline(always)]
    fn splat8(self, x: u8) -> Self::V {
        self.splat32(u32::from(x) * 0x0101_0101)
    }

    #[inline(always)]
    fn splat16(self, x: u16) -> Self::V {
        self.splat32(u32::from(x) * 0x0001_0001)
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Self::V {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..Self::WORDS]))
    }

    #[inline(always)]
    fn store(self, a: Self::V, words: &mut [u64]) {
        bytemuck::cast_slice_mut(&mut words[..Self::WORDS]).copy_from_slice(bytemuck::bytes_of(&a));
    }

    /// `a + b` modulo `m`, for residues. A modulus of 2^8 is given as 0. Where the sum is below
    /// `m`, the difference wraps to something no smaller.
    #[inline(always)]
    fn add_residues8(self, a: Self::V, b: Self::V, m: Self::V) -> Self::V {
        self.min8(self.saturating_add8(a, b), self.sub8(a, self.sub8(m, b)))
    }

    /// See [`Simd::add_residues8`].
    #[inline(always)]
    fn add_residues16(self, a: Self::V, b: Self::V, m: Self::V) -> Self::V {
        self.min16(self.saturating_add16(a, b), self.sub16(a, self.sub16(m, b)))
    }

    /// Nibbles below `2 p` less `p` where they reach it, for `p <= 7`.
    #[inline(always)]
    fn reduce_nibbles(self, x: Self::V, p: u8) -> Self::V {
        let reached = self.and(self.add32(x, self.splat8(0x11 * (8 - p))), self.splat8(0x88));
        let sevens = self.sub32(reached, self.shr32(reached, 3));
        self.sub32(x, self.and(sevens, self.splat8(0x11 * p)))
    }

    /// The residues of signed lanes below `2^21 m` in size. The quotient is then off by less than 1.
    #[inline(always)]
    fn reduce32(self, x: Self::V, m: u32) -> Self::V {
        let modulus = self.splat32(m);
        let rest = self.sub32(x, self.mul32(self.scale32(x, 1.0 / m as f32), modulus));
        self.min32(rest, self.add32(rest, modulus))
    }

    /// The same number, which the compiler must keep in a register instead of deriving it afresh.
    #[inline(always)]
    fn opaque(self, x: i64) -> i64 {
        x
    }

    /// The same vector, which the compiler must finish here. Otherwise it may regroup a chain of
    /// additions, and run out of registers.
    #[inline(always)]
    fn settle(self, a: Self::V) -> Self::V {
        a
    }

    /// A running sum over GF(3), from the bit planes "is 1" and "is 2".
    #[inline(always)]
    fn trits_to_sum(self, planes: [Self::V; 2]) -> [Self::V; 2] {
        planes
    }

    /// The inverse of `trits_to_sum`.
    #[inline(always)]
    fn sum_to_trits(self, sum: [Self::V; 2]) -> [Self::V; 2] {
        sum
    }

    /// Adds the bit planes "is 1" and "is 2" to a running sum.
    #[inline(always)]
    fn add_trits(self, [a1, a2]: [Self::V; 2], [b1, b2]: [Self::V; 2]) -> [Self::V; 2] {
        let (ones, twos) = (self.xor(a1, b1), self.xor(a2, b2));
        [self.and_not(self.xor(ones, a2), twos), self.and_not(self.xor(twos, a1), ones)]
    }
}

/// Code that is compiled once for each vector width.
pub(crate) trait WithSimd {
    type Routine: Routine;
    type Output;
    /// Implementations should be `#[inline(always)]`.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
