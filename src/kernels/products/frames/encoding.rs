//! How entries are laid out for the dot-product instructions, and how many products a sum holds.
//!
//! With a modulus m, a *centred* entry is at most h = floor(m / 2) in size. A *step* takes one
//! 32-bit lane of a row of A, and a few rows of B.

use crate::{field::Modulus, kernels::isa::simd::Simd};

/// Steps are taken this many at a time, so that 128 bits of A serve them.
pub(crate) const QUAD: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "each architecture has instructions for only some")]
pub(crate) enum Encoding {
    /// Four entries as bytes. Those of B are centred.
    Bytes,
    /// The same, with neither centred.
    UnsignedBytes,
    /// As `Bytes`, but a pair of entries of A whose sum exceeds m is negated, and has the sign -1.
    /// So a pair of products is at most m h <= 2^15 in size, and only -2^15 reaches that.
    SignedPairs,
    /// Two entries as bytes, summed in 16 bits. Those of B are centred, and those of A stored twice.
    ShortBytes,
    /// Two centred entries.
    Words,
    /// One entry: a = a0 + 256 a1 as (a0, a1), against b and 256 b mod m, all centred.
    SplitWords,
    /// Two entries, each split likewise but not centred. The low and the high bytes of B have a sum each.
    SplitBytes,
}

impl Encoding {
    /// The entries in a step.
    pub const fn entries(self) -> usize {
        match self {
            Self::Bytes | Self::UnsignedBytes | Self::SignedPairs => 4,
            Self::ShortBytes | Self::Words | Self::SplitBytes => 2,
            Self::SplitWords => 1,
        }
    }

    /// The vectors of sums for as many columns as a vector has 16-bit lanes.
    pub const fn sums(self) -> usize {
        match self {
            Self::ShortBytes => 1,
            Self::SplitBytes => 4,
            _ => 2,
        }
    }

    /// How many products can be summed, leaving room for a residue.
    pub fn terms(self, modulus: &Modulus) -> usize {
        let (m, h) = (modulus.get() as usize, modulus.get() as usize / 2);
        let room = i32::MAX as usize - m;
        match self {
            Self::Bytes | Self::SignedPairs => room / (h * (m - 1)),
            Self::UnsignedBytes => room / ((m - 1) * (m - 1)),
            Self::ShortBytes => (i16::MAX as usize - m) / (h * (m - 1)),
            Self::Words => room / (h * h),
            // Rounding can leave 256 b mod m beyond h by 2.
            Self::SplitWords => room / ((128 + (h + 128) / 256) * (h + 2)),
            // The residue of the high sum, times 256, joins the low one.
            Self::SplitBytes => (room - 256 * m) / (2 * 255 * 255),
        }
    }

    /// Encodes a vector of A, and gives its signs. The entries come in lanes of one, two or four
    /// bytes, as many as a step has.
    #[inline(always)]
    pub(super) fn left<S: Simd>(self, simd: S, x: S::V, m: u32) -> [S::V; 2] {
        let unsigned = |encoded| [encoded, simd.zero()];
        match self {
            Self::Bytes | Self::UnsignedBytes | Self::SplitBytes => unsigned(x),
            Self::SignedPairs => {
                let sum = simd.add16(simd.and(x, simd.splat16(0xff)), simd.shr16(x, 8));
                let negated = simd.signs16(simd.sub16(simd.splat16(m as u16), sum));
                // m - x is the complement of x - m - 1.
                let lowered = simd.sub8(x, simd.and(negated, simd.splat8((m + 1) as u8)));
                [simd.xor(lowered, negated), simd.or(negated, simd.splat16(1))]
            }
            Self::ShortBytes => {
                let pair = simd.and(simd.or(x, simd.shr32(x, 8)), simd.splat32(0xffff));
                unsigned(simd.or(pair, simd.shl32(pair, 16)))
            }
            Self::Words => unsigned(centre16(simd, x, m)),
            Self::SplitWords => {
                // The centred entry plus 0x8080 has the two halves, each plus 128, as its bytes.
                let raised = simd.add32(x, simd.splat32(m / 2));
                let reduced = simd.min32(raised, simd.sub32(raised, simd.splat32(m)));
                let biased = simd.add32(reduced, simd.splat32(0x8080 - m / 2));
                let halves =
                    simd.or(simd.and(biased, simd.splat32(0xff)), simd.shl32(simd.shr32(biased, 8), 16));
                unsigned(simd.sub16(halves, simd.splat16(128)))
            }
        }
    }

    /// Encodes the rows of B in a step, which have one entry in each 16-bit lane, as one vector for
    /// each sum.
    #[inline(always)]
    pub(super) fn right<S: Simd>(self, simd: S, rows: [S::V; 4], m: u32) -> [S::V; 4] {
        let zero = simd.zero();
        let [first, second] = match self {
            Self::Bytes | Self::SignedPairs => simd.interleave16(
                centre8(simd, join_bytes(simd, rows[0], rows[1]), m),
                centre8(simd, join_bytes(simd, rows[2], rows[3]), m),
            ),
            Self::UnsignedBytes => {
                simd.interleave16(join_bytes(simd, rows[0], rows[1]), join_bytes(simd, rows[2], rows[3]))
            }
            Self::ShortBytes => [centre8(simd, join_bytes(simd, rows[0], rows[1]), m), zero],
            Self::Words => simd.interleave16(centre16(simd, rows[0], m), centre16(simd, rows[1], m)),
            Self::SplitWords => {
                let mut lanes = simd.interleave16(centre16(simd, rows[0], m), zero);
                for (lane, b) in lanes.iter_mut().zip(simd.interleave16(rows[0], zero)) {
                    // 256 b < 2^24 is exact as a float, so its quotient is off by at most 1/2 + 2^-15.
                    let shifted = simd.shl32(b, 8);
                    let quotient = simd.scale32(shifted, 1.0 / m as f32);
                    let rest = simd.sub16(shifted, simd.mul16(quotient, simd.splat16(m as u16)));
                    *lane = simd.or(*lane, simd.shl32(rest, 16));
                }
                lanes
            }
            Self::SplitBytes => {
                let ([low0, high0], [low1, high1]) =
                    (split_bytes(simd, rows[0], m), split_bytes(simd, rows[1], m));
                let (low, high) = (simd.interleave16(low0, low1), simd.interleave16(high0, high1));
                return [low[0], low[1], high[0], high[1]];
            }
        };
        [first, second, zero, zero]
    }

    /// The residues, in 16-bit lanes, of the sums for one vector of columns plus its old entries.
    /// Sums of 16 bits must have been folded to at most m in size.
    #[inline(always)]
    pub(super) fn residues<S: Simd>(self, simd: S, sums: &[S::V], old: S::V, m: u32) -> S::V {
        if self == Self::ShortBytes {
            let m = simd.splat16(m as u16);
            let sum = simd.add16(simd.add16(sums[0], m), old);
            let sum = simd.min16(sum, simd.sub16(sum, m));
            return simd.min16(sum, simd.sub16(sum, m));
        }
        let mut parts = simd.interleave16(old, simd.zero());
        for (i, part) in parts.iter_mut().enumerate() {
            if self == Self::SplitBytes {
                *part = simd.add32(*part, simd.shl32(simd.reduce32(sums[2 + i], m), 8));
            }
            *part = simd.reduce32(simd.add32(*part, sums[i]), m);
        }
        simd.pack32(parts)
    }
}

/// Two bytes in each 16-bit lane.
#[inline(always)]
fn join_bytes<S: Simd>(simd: S, low: S::V, high: S::V) -> S::V {
    simd.or(low, simd.shl32(high, 8))
}

/// The low bytes of b and 256 b mod m, and their high bytes.
#[inline(always)]
fn split_bytes<S: Simd>(simd: S, b: S::V, m: u32) -> [S::V; 2] {
    let mut shifted = simd.interleave16(b, simd.zero());
    for part in &mut shifted {
        *part = simd.reduce32(simd.shl32(*part, 8), m);
    }
    let (shifted, low) = (simd.pack32(shifted), simd.splat16(0xff));
    [
        join_bytes(simd, simd.and(b, low), simd.and(shifted, low)),
        simd.or(simd.shr16(b, 8), simd.and_not(shifted, low)),
    ]
}

#[inline(always)]
pub(crate) fn centre8<S: Simd>(simd: S, x: S::V, m: u32) -> S::V {
    let half = simd.splat8((m / 2) as u8);
    simd.sub8(simd.add_residues8(x, half, simd.splat8(m as u8)), half)
}

#[inline(always)]
pub(crate) fn centre16<S: Simd>(simd: S, x: S::V, m: u32) -> S::V {
    let half = simd.splat16((m / 2) as u16);
    simd.sub16(simd.add_residues16(x, half, simd.splat16(m as u16)), half)
}
