//! Instructions that only some processors have, each group as a trait of its own.

use super::simd::{Simd, Target, Vector};

/// The fused dot products of VNNI.
pub(crate) trait Vnni: Target {
    fn add_dot8(self, sum: Vector<Self>, unsigned: Vector<Self>, signed: Vector<Self>) -> Vector<Self>;
    fn add_dot16(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

/// Products of bytes, added in pairs with saturation.
pub(crate) trait BytePairs: Simd {
    fn dot8(self, unsigned: Self::V, signed: Self::V) -> Self::V;
}

/// Products of signed bytes, summed in 16-bit lanes.
pub(crate) trait ShortByteDot: Simd {
    /// Puts a pair of bytes from each 16-bit lane where `add_short_dot8` wants them.
    #[inline(always)]
    fn arrange8(self, pairs: Self::V) -> Self::V {
        pairs
    }

    /// Adds to each lane its pair in `b` times two factors below 128, which `pair` holds twice.
    fn add_short_dot8(self, sum: Self::V, pair: u32, b: Self::V) -> Self::V;
    /// The signed integers nearest to `a * factor / 2^15`.
    fn scale16(self, a: Self::V, factor: Self::V) -> Self::V;
}

/// Look-ups in a table that a register holds.
pub(crate) trait ByteShuffle: Simd {
    /// The indices must be below 16.
    fn look_up8(self, table: [u8; 16], indices: Self::V) -> Self::V;
}

/// Products of a vector with one 32-bit lane of another, as ARM has them. `lane` should be a
/// constant once the method is inlined.
#[cfg(target_arch = "aarch64")]
pub(crate) trait LaneWords: Simd {
    /// Puts the two words from each 32-bit lane where `add_lane_dot16` wants them.
    fn arrange16(self, pairs: Self::V) -> Self::V;
    /// Adds to each lane the dot product of its signed pair in `b` with the chosen pair of `a`.
    fn add_lane_dot16(self, sum: Self::V, a: [u32; 4], lane: usize, b: Self::V) -> Self::V;
}

/// The same for four unsigned bytes.
#[cfg(target_arch = "aarch64")]
pub(crate) trait LaneBytes: Target {
    fn add_lane_dot8(self, sum: Vector<Self>, a: [u32; 4], lane: usize, b: Vector<Self>) -> Vector<Self>;
}

/// Products of bit matrices by GFNI, and the shuffles that go with them. The interleavings work within 128-bit lanes.
pub(crate) trait Affine: Target {
    /// Multiplies each byte by the bit matrix in its word of `matrices`, whose first row is byte 7.
    fn affine(self, bytes: Vector<Self>, matrices: Vector<Self>) -> Vector<Self>;
    /// Interleaves the bytes of the two words of each lane.
    fn interleave8(self, a: Vector<Self>) -> Vector<Self>;
    fn interleave32(self, a: Vector<Self>, b: Vector<Self>) -> [Vector<Self>; 2];
    /// Moves the even words to the first half and the odd words to the second.
    fn unzip_halves(self, a: Vector<Self>) -> Vector<Self>;
}

/// Byte permutations by VBMI on vectors of 64 bytes, and the ternary logic that comes with them.
pub(crate) trait Permute: Target {
    fn permute8(self, indices: Vector<Self>, table: Vector<Self>) -> Vector<Self>;
    /// See [`Affine::affine`].
    fn affine(self, bytes: Vector<Self>, matrices: Vector<Self>) -> Vector<Self>;
    /// Half a vector, and then zeros.
    fn extend(self, half: &[u8; 32]) -> Vector<Self>;
    fn join(self, first: &[u8; 32], second: &[u8; 32]) -> Vector<Self>;
    /// The sum and the carry of three bits, in each place.
    fn full_add(self, a: Vector<Self>, b: Vector<Self>, c: Vector<Self>) -> [Vector<Self>; 2];
}

/// The 52-bit multiply-adds of IFMA.
pub(crate) trait Fused52: Target {
    fn add_low52(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn add_high52(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

/// Products of words as polynomials over GF(2).
pub(crate) trait CarrylessWords: Target {
    fn add_carryless(self, sum: [u64; 2], a: u64, b: u64) -> [u64; 2];
}
