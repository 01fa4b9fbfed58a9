//! Instructions that only some processors have, each group as a trait of its own.

use super::simd::{Simd, Target, Vector};

/// The fused dot products of VNNI.
pub(crate) trait Vnni: Target {
    fn add_dot8(self, sum: Vector<Self>, unsigned: Vector<Self>, signed: Vector<Self>) -> Vector<Self>;
    fn add_dot16(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

/// Byte products added in pairs to 16-bit lanes.
pub(crate) trait ShortByteDot: Simd {
    fn add_short_dot8(self, sum: Self::V, unsigned: Self::V, signed: Self::V) -> Self::V;
}

/// Products of bit matrices by GFNI, and the shuffles that go with them. The interleavings work within 128-bit lanes.
pub(crate) trait Affine: Target {
    /// Multiplies each byte by the bit matrix in its word of `matrices`, whose first row is byte 7.
    fn affine(self, bytes: Vector<Self>, matrices: Vector<Self>) -> Vector<Self>;
    /// Interleaves the bytes of the two words of each lane.
    fn interleave8(self, a: Vector<Self>) -> Vector<Self>;
    fn interleave16(self, a: Vector<Self>, b: Vector<Self>) -> [Vector<Self>; 2];
    fn interleave32(self, a: Vector<Self>, b: Vector<Self>) -> [Vector<Self>; 2];
    /// Alternates the words of the first halves of two vectors.
    fn zip_halves(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// Moves the even words to the first half and the odd words to the second.
    fn unzip_halves(self, a: Vector<Self>) -> Vector<Self>;
}

/// Byte permutations by VBMI, on vectors of 64 bytes.
pub(crate) trait Permute: Target {
    /// See [`Affine::affine`].
    fn affine(self, bytes: Vector<Self>, matrices: Vector<Self>) -> Vector<Self>;
    fn permute8(self, indices: Vector<Self>, table: Vector<Self>) -> Vector<Self>;
    fn add8(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn sub8(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// Half a vector, and then zeros.
    fn extend(self, half: &[u8; 32]) -> Vector<Self>;
}

/// The 52-bit multiply-adds of IFMA.
pub(crate) trait Fused52: Target {
    fn add_low52(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn add_high52(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}
