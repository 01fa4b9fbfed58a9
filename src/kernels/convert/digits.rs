//! Conversion between element numbers and the planes of their coefficients.
//!
//! Each step is a plain loop over a whole run of entries, which compilers vectorise reliably.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use crate::{
    field::Modulus,
    kernels::{
        isa::{
            Cpu, routine,
            simd::{MAX_WORDS, Simd, WithSimd},
        },
        view::{View, ViewMut},
    },
};

routine!(SplitNumbers);
routine!(JoinNumbers);

/// The entries converted at once: whole words of every plane, and whole bytes of every layout.
pub(crate) const RUN: usize = 1920;

/// A type that holds element numbers during a conversion: the narrowest of `u8`, `u16` and `u64`.
pub(crate) trait Number: Pod + Into<u64> {
    fn truncate(x: u64) -> Self;

    /// Quotient and remainder, given floor(2^16 / p) as well.
    #[inline(always)]
    fn div_rem(self, prime: &Modulus, reciprocal: u16) -> (Self, Self) {
        let (x, p) = (self.into() as u16, prime.get() as u16);
        let quotient = ((u32::from(x) * u32::from(reciprocal)) >> 16) as u16;
        let rest = x.wrapping_sub(quotient.wrapping_mul(p));
        let (quotient, rest) = (quotient.wrapping_add((rest >= p).into()), rest.min(rest.wrapping_sub(p)));
        (Self::truncate(quotient.into()), Self::truncate(rest.into()))
    }
}

impl Number for u8 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x as u8
    }
}

impl Number for u16 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x as u16
    }
}

impl Number for u64 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x
    }

    #[inline(always)]
    fn div_rem(self, prime: &Modulus, _: u16) -> (Self, Self) {
        prime.div_rem(self)
    }
}

/// A run of element numbers, with room to work on it.
#[repr(C, align(64))]
pub(crate) struct Run<T> {
    bytes: [u64; RUN / 8],
    /// Those beyond the last column are zero up to a multiple of 64. The extra ones allow reading
    /// and writing eight at a time.
    pub numbers: [T; RUN + 64],
}

impl<T: Number> Run<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { bytes: [0; _], numbers: [T::zeroed(); _] }
    }
}

impl Cpu {
    /// Writes a run to `planes`, which has one row for each coefficient. The run is used up.
    #[inline(never)]
    pub fn split_numbers<T: Number>(self, prime: &Modulus, run: &mut Run<T>, planes: ViewMut) {
        self.with_simd(Split(prime, run, planes));
    }

    /// The inverse of [`Cpu::split_numbers`].
    #[inline(never)]
    pub fn join_numbers<T: Number>(self, prime: &Modulus, planes: View, run: &mut Run<T>) {
        self.with_simd(Join(prime, run, planes));
    }
}

#[inline(always)]
fn convert<A: Copy, B>(to: &mut [B], from: &[A], map: impl Fn(A) -> B) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = map(from);
    }
}

struct Split<'a, T>(&'a Modulus, &'a mut Run<T>, ViewMut<'a>);

impl<T: Number> WithSimd for Split<'_, T> {
    type Routine = SplitNumbers;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(prime, Run { bytes, numbers }, mut planes) = self;
        let (degree, bits, count) = (planes.rows(), prime.lane_bits(), planes.cols().next_multiple_of(64));
        let (numbers, bytes) = (&mut numbers[..count], &mut bytes[..count / 8]);
        let (divisor, reciprocal) = (*prime, prime.div_rem(1 << 16).0 as u16);
        /// Moves the lowest coefficients of the numbers to `digits`.
        #[inline(always)]
        fn next<T: Number, D>(
            numbers: &mut [T],
            digits: &mut [D],
            last: bool,
            (divisor, reciprocal): (Modulus, u16),
            narrow: impl Fn(u64) -> D,
        ) {
            if last {
                return convert(digits, numbers, |number| narrow(number.into()));
            }
            for (digit, number) in digits.iter_mut().zip(numbers) {
                let (quotient, rest) = number.div_rem(&divisor, reciprocal);
                (*number, *digit) = (quotient, narrow(rest.into()));
            }
        }
        for plane in 0..degree {
            let (row, last, divisor) = (planes.row(plane), plane + 1 == degree, (divisor, reciprocal));
            match bits {
                1 => {
                    if plane % 8 == 0 {
                        // A constant shift keeps the lanes as narrow as the numbers.
                        match plane {
                            0 => convert(cast_slice_mut(bytes), numbers, |number| number.into() as u8),
                            8 => convert(cast_slice_mut(bytes), numbers, |number| (number.into() >> 8) as u8),
                            _ => convert(cast_slice_mut(bytes), numbers, |number| {
                                (number.into() >> plane) as u8
                            }),
                        }
                    }
                    for (word, line) in row.iter_mut().zip(bytes.chunks_exact(8)) {
                        let mut bits = 0;
                        for (v, bytes) in line.chunks_exact(S::WORDS).enumerate() {
                            bits |= simd.top_bits8(simd.shl32(simd.load(bytes), 7 - plane as u32 % 8))
                                << (8 * S::WORDS * v);
                        }
                        *word = bits;
                    }
                }
                2 | 4 => {
                    next(numbers, cast_slice_mut(bytes), last, divisor, |digit| digit as u8);
                    match bits {
                        2 => convert(cast_slice_mut(row), cast_slice(bytes), |x: u32| {
                            (x.wrapping_mul(0x0104_1040) >> 24) as u8
                        }),
                        _ => convert(cast_slice_mut(row), cast_slice(bytes), |x: u16| (x | x >> 4) as u8),
                    }
                }
                8 => next(numbers, cast_slice_mut(row), last, divisor, |digit| digit as u8),
                16 if size_of::<T>() >= 2 => {
                    next(numbers, cast_slice_mut(row), last, divisor, |digit| digit as u16)
                }
                32 if size_of::<T>() >= 4 => {
                    next(numbers, cast_slice_mut(row), last, divisor, |digit| digit as u32)
                }
                _ => convert(row, numbers, T::into),
            }
        }
    }
}

/// Gives each entry of 2 or 4 bits a byte of its own. Compilers leave this loop scalar.
#[inline(always)]
fn spread<S: Simd, const BITS: usize>(simd: S, row: &[u64], bytes: &mut [u64]) {
    let from = cast_slice::<u64, u8>(row).chunks(S::WORDS * BITS);
    for (to, from) in bytes.chunks_exact_mut(S::WORDS).zip(from) {
        let mut spare = [0; 4 * MAX_WORDS];
        let from = if from.len() == S::WORDS * BITS {
            from
        } else {
            spare[..from.len()].copy_from_slice(from);
            &spare
        };
        let join = |x, shift| simd.or(x, simd.shl32(x, shift));
        let entries = match BITS {
            2 => simd.and(join(join(simd.widen32(from, 1), 12), 6), simd.splat16(0x0303)),
            _ => simd.and(join(simd.widen16(from), 4), simd.splat16(0x0f0f)),
        };
        simd.store(entries, to);
    }
}

struct Join<'a, T>(&'a Modulus, &'a mut Run<T>, View<'a>);

impl<T: Number> WithSimd for Join<'_, T> {
    type Routine = JoinNumbers;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(prime, Run { bytes, numbers }, planes) = self;
        let (degree, bits, p) = (planes.rows(), prime.lane_bits(), prime.get());
        /// Appends a lower digit, to a base of `base`, to each number.
        #[inline(always)]
        fn append<T: Number, D: Pod + Into<u64>>(numbers: &mut [T], digits: &[D], first: bool, base: u64) {
            if first {
                return convert(numbers, digits, |digit| T::truncate(digit.into()));
            }
            for (number, &digit) in numbers.iter_mut().zip(digits) {
                *number = T::truncate((*number).into().wrapping_mul(base).wrapping_add(digit.into()));
            }
        }
        let used = planes.words() * planes.lanes();
        let (bytes, numbers) = (&mut bytes[..used.div_ceil(64) * 8], &mut numbers[..used + 8]);
        let (numbers, beyond) = numbers.split_at_mut(used);
        beyond.fill(T::zeroed());
        if bits == 1 {
            for low in (0..degree).step_by(8).rev() {
                for (g, line) in bytes.chunks_exact_mut(8).enumerate() {
                    for (v, bytes) in line.chunks_exact_mut(S::WORDS).enumerate() {
                        let mut sum = simd.zero();
                        for word in planes.row_range(low..low + 8).column(g) {
                            // Bits enter at the top of each byte, and none gets past its bottom.
                            let set =
                                simd.and(simd.spread_bits8(word >> (8 * S::WORDS * v)), simd.splat16(0x8080));
                            sum = simd.or(simd.shr32(sum, 1), set);
                        }
                        simd.store(simd.shr32(sum, (low + 8).saturating_sub(degree) as u32), bytes);
                    }
                }
                append::<T, u8>(numbers, cast_slice(bytes), low + 8 >= degree, 256);
            }
            return;
        }
        for plane in (0..degree).rev() {
            let (row, first) = (planes.row(plane), plane + 1 == degree);
            match bits {
                2 => spread::<S, 2>(simd, row, bytes),
                4 => spread::<S, 4>(simd, row, bytes),
                _ => {}
            }
            match bits {
                ..=8 => append::<T, u8>(numbers, cast_slice(if bits == 8 { row } else { bytes }), first, p),
                16 if size_of::<T>() >= 2 => append::<T, u16>(numbers, cast_slice(row), first, p),
                32 if size_of::<T>() >= 4 => append::<T, u32>(numbers, cast_slice(row), first, p),
                _ => convert(numbers, row, T::truncate),
            }
        }
    }
}
