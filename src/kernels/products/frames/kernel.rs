//! What every product kernel offers.

use std::any::{Any, TypeId};

use crate::{
    Result,
    base::buffer::Buffer,
    field::Modulus,
    kernels::{
        isa::Caches,
        view::{View, ViewMut},
    },
};

/// The shape of the pieces that a kernel wants.
pub(crate) struct Blocking {
    /// The most rows of A to pack at once.
    pub rows: usize,
    /// The most columns of B to multiply at once.
    pub cols: usize,
    /// Pieces waste nothing when their sides are multiples of these.
    pub tile_rows: usize,
    pub tile_cols: usize,
}

/// What handling one entry of each operand costs, in the kernel's own multiply-adds. It says how
/// small a product can be before its edges outweigh it.
#[derive(Clone, Copy)]
pub(crate) struct Overhead {
    /// Packing an entry of A.
    pub left: f64,
    /// Packing or tabulating an entry of B.
    pub right: f64,
    /// Reducing and storing an entry of C.
    pub result: f64,
}

/// A block of A or of B, packed. Only packing can make one, and only the same kernel can read it, for the
/// same shape. Table look-ups rely on that, since they use its indices unchecked.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    words: &'a [u64],
    packing: Packing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Factor {
    Left,
    Right,
}

/// What decides the meaning of packed words.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Packing {
    kernel: TypeId,
    factor: Factor,
    /// The rows of A, or the panels of B.
    side: usize,
    depth: usize,
}

impl<'a> Packed<'a> {
    /// The words to which the kernel `K` has just packed a block.
    pub(super) fn new<K: 'static>(words: &'a [u64], factor: Factor, side: usize, depth: usize) -> Self {
        Self { words, packing: Packing { kernel: TypeId::of::<K>(), factor, side, depth } }
    }

    /// The words, which the kernel `K` must have packed for this shape.
    #[inline]
    pub(super) fn words<K: 'static>(self, factor: Factor, side: usize, depth: usize) -> &'a [u64] {
        let wanted = Packing { kernel: TypeId::of::<K>(), factor, side, depth };
        assert!(self.packing == wanted, "the block was packed for another product");
        self.words
    }

    /// The rows of a block of A.
    pub fn side(self) -> usize {
        self.packing.side
    }

    pub fn depth(self) -> usize {
        self.packing.depth
    }
}

/// A way to compute C = A B or C += A B on blocks that fit the caches.
///
/// The *depth* is the number of rows of B. A has at least as many columns, and more are ignored.
/// Buffers start on a cache line and may hold anything.
pub(crate) trait Kernel: Any + Send + Sync {
    fn name(&self) -> &'static str;

    /// The multiply-adds for each vector instruction of the inner loop, loads of tables included.
    fn rate(&self) -> f64;

    /// The greatest depth of a block, which never exceeds the kernel's overflow bound.
    fn max_depth(&self, modulus: &Modulus) -> usize;

    fn overhead(&self) -> Overhead;

    /// The pieces for a product of this many rows, in blocks of this depth.
    fn blocking(&self, caches: Caches, rows: usize, depth: usize) -> Blocking;

    /// The size of the buffer for `pack_left`.
    fn left_words(&self, rows: usize, depth: usize) -> usize;

    /// The size of the scratch space for `multiply`.
    fn scratch_words(&self, rows: usize, depth: usize, cols: usize) -> usize;

    fn pack_left<'a>(&self, modulus: &Modulus, a: View, depth: usize, buffer: &'a mut [u64]) -> Packed<'a>;

    /// `left` is this kernel's packing of as many rows as C has, to the depth of B.
    fn multiply(&self, modulus: &Modulus, c: ViewMut, left: Packed, b: View, scratch: &mut [u64], add: bool);

    /// Whether packing only moves bits over GF(2), so that a sum of packed blocks is the packed sum. Any words are
    /// then a valid block.
    fn packs_linearly(&self) -> bool;

    /// The two steps of `multiply`, if it packs B. Tables of B are too large to keep.
    fn packs_right(&self) -> Option<&dyn PacksRight> {
        None
    }
}

/// A kernel that packs B into its scratch space before it multiplies.
pub(crate) trait PacksRight {
    fn pack_right<'a>(&self, modulus: &Modulus, b: View, buffer: &'a mut [u64]) -> Packed<'a>;

    fn multiply_packed(&self, modulus: &Modulus, c: ViewMut, left: Packed, right: Packed, add: bool);
}

/// A packed block that owns its buffer.
pub(crate) struct PackedBlock {
    buffer: Buffer,
    packing: Packing,
}

impl PackedBlock {
    /// `pack` must pack into all of the buffer.
    pub fn new(mut buffer: Buffer, pack: impl FnOnce(&mut [u64]) -> Packed) -> Self {
        let whole = buffer.as_ptr_range();
        let Packed { words, packing } = pack(&mut buffer);
        assert_eq!(words.as_ptr_range(), whole);
        Self { buffer, packing }
    }

    /// Blocks of the shape of some `terms`, whose words `fill` sets to sums of theirs.
    pub fn sums(
        kernel: &dyn Kernel,
        terms: &[&Self],
        count: usize,
        fill: impl FnOnce(&[&[u64]], Vec<&mut [u64]>) -> Result<()>,
    ) -> Result<Vec<Self>> {
        let Self { buffer, packing } = terms[0];
        assert!(kernel.packs_linearly() && packing.kernel == kernel.type_id());
        let blank = |_| Ok(Self { buffer: Buffer::dirty(buffer.len())?, packing: *packing });
        let mut sums = (0..count).map(blank).collect::<Result<Vec<_>>>()?;
        let terms = Vec::from_iter(terms.iter().map(|term| &term.buffer[..]));
        fill(&terms, sums.iter_mut().map(|sum| &mut sum.buffer[..]).collect())?;
        Ok(sums)
    }

    pub fn packed(&self) -> Packed<'_> {
        Packed { words: &self.buffer, packing: self.packing }
    }
}
