//! Adding and subtracting vectors of entries as they are stored.

use bytemuck::{Pod, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

use crate::{
    field::Modulus,
    kernels::isa::{
        Cpu, Routine,
        simd::{Simd, WithSimd},
    },
};

impl Cpu {
    /// Runs a pass with the adder for this modulus.
    pub(super) fn with_adder(self, modulus: &Modulus, pass: impl Pass) {
        match modulus.lane_bits() {
            1 => self.with_simd(Run(Bits, pass)),
            2 => self.with_simd(Run(Trits, pass)),
            4 if modulus.get() <= 7 => self.with_simd(Run(SmallNibbles(modulus.get() as u8), pass)),
            4 => self.with_simd(Run(Nibbles(modulus.get() as u8), pass)),
            8 => self.with_simd(Run(Bytes(modulus.get() as u8), pass)),
            16 => self.with_simd(Run(Shorts(modulus.get() as u16), pass)),
            32 => self.with_simd(Run(Halves(modulus.get() as u32), pass)),
            _ => self.with_simd(Run(Words(*modulus), pass)),
        }
    }
}

/// Arithmetic on vectors of entries of one width. The methods should be `#[inline(always)]`.
pub(super) trait Adder: Copy {
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V;
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V;
}

/// A pass over views, for any width of entry.
pub(super) trait Pass {
    type Routine: Routine;
    fn run<S: Simd>(self, simd: S, adder: impl Adder);
}

struct Run<A, P>(A, P);

impl<A: Adder, P: Pass> WithSimd for Run<A, P> {
    type Routine = P::Routine;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(adder, pass) = self;
        pass.run(simd, adder);
    }
}

#[derive(Clone, Copy)]
struct Bits;

impl Adder for Bits {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.xor(a, b)
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.xor(a, b)
    }
}

/// Whole lanes are added and corrected by multiples of 3, so the carries between entries cancel.
#[derive(Clone, Copy)]
struct Trits;

impl Adder for Trits {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        // A sum reaches 3 if one term is 2, and the other is 1 or 2.
        let either = simd.or(a, b);
        let other = simd.or(simd.add32(either, either), simd.and(a, b));
        let twice = simd.and(simd.and(either, other), simd.splat8(0xaa));
        simd.sub32(simd.sub32(simd.add32(a, b), twice), simd.shr32(twice, 1))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        // A difference is negative if a is not 2, and b has a bit that a lacks.
        let more = simd.and_not(b, a);
        let twice = simd.and(simd.and_not(simd.or(more, simd.add32(more, more)), a), simd.splat8(0xaa));
        simd.add32(simd.add32(simd.sub32(a, b), twice), simd.shr32(twice, 1))
    }
}

/// Up to 7, a sum fits its nibble.
#[derive(Clone, Copy)]
struct SmallNibbles(u8);

impl Adder for SmallNibbles {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.reduce_nibbles(simd.add32(a, b), self.0)
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub32(simd.splat8(0x11 * self.0), b))
    }
}

/// For 11 and 13, half the sum tells whether it reaches p. The carries cancel as for `Trits`.
#[derive(Clone, Copy)]
struct Nibbles(u8);

impl Adder for Nibbles {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        let Self(p) = self;
        // The half is rounded up.
        let half = simd.sub32(simd.or(a, b), simd.and(simd.shr32(simd.xor(a, b), 1), simd.splat8(0x77)));
        let biased = simd.add32(half, simd.splat8(0x11 * (8 - p.div_ceil(2))));
        let reached = simd.and(simd.shr32(biased, 3), simd.splat8(0x11));
        let fifteens = simd.sub32(simd.shl32(reached, 4), reached);
        simd.sub32(simd.add32(a, b), simd.and(fifteens, simd.splat8(0x11 * p)))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub32(simd.splat8(0x11 * self.0), b))
    }
}

#[derive(Clone, Copy)]
struct Bytes(u8);

impl Adder for Bytes {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.add_residues8(a, b, simd.splat8(self.0))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub8(simd.splat8(self.0), b))
    }
}

#[derive(Clone, Copy)]
struct Shorts(u16);

impl Adder for Shorts {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.add_residues16(a, b, simd.splat16(self.0))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub16(simd.splat16(self.0), b))
    }
}

/// Applies a function lane by lane, in a loop that compilers vectorise.
#[inline(always)]
fn by_lanes<V: Pod, T: Pod>(mut a: V, b: V, op: impl Fn(T, T) -> T) -> V {
    for (a, &b) in cast_slice_mut(bytes_of_mut(&mut a)).iter_mut().zip(cast_slice(bytes_of(&b))) {
        *a = op(*a, b);
    }
    a
}

#[derive(Clone, Copy)]
struct Halves(u32);

impl Adder for Halves {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.sub(simd, a, simd.sub32(simd.splat32(self.0), b))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a: u32, b| a.wrapping_sub(b).wrapping_add(if a < b { self.0 } else { 0 }))
    }
}

#[derive(Clone, Copy)]
struct Words(Modulus);

impl Adder for Words {
    #[inline(always)]
    fn add<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a, b| self.0.add(a, b))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a, b| self.0.sub(a, b))
    }
}
