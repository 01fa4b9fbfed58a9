//! Factors over the integers modulo m that are kept as the kernel reads them, for many products.

use super::{
    blocked::{Strips, block_depth},
    even_part,
};
use crate::{
    Result,
    base::buffer::Buffer,
    context::Context,
    field::Modulus,
    kernels::{Cpu, Kernel, Packed, PackedBlock, View, ViewMut},
};

/// The kernel for such factors, if A has about this many rows. They meet in narrow panels.
pub(super) fn panel_kernel(cpu: Cpu, modulus: &Modulus, rows: usize) -> Box<dyn Kernel> {
    cpu.kernel_for(modulus, [rows, usize::MAX, panel_cols(modulus)])
}

/// The usual width of a panel.
pub(super) fn panel_cols(modulus: &Modulus) -> usize {
    (1024 / modulus.lane_bits()).max(256)
}

/// Which factor is packed.
#[derive(Clone, Copy)]
pub(super) enum Side {
    /// So many of the first columns of A.
    Left { depth: usize },
    /// A strip of B.
    Right,
}

/// Both factors of a product must be packed for the same usual rows of A.
pub(super) struct PackedFactor {
    modulus: Modulus,
    usual_rows: usize,
    /// Along the depth, and for A then band by band.
    blocks: Vec<PackedBlock>,
}

/// What a kernel makes of a whole right factor.
pub(super) struct RightLayout {
    /// The most columns of a strip, and those that it should be a multiple of.
    pub strip_cols: usize,
    pub tile_cols: usize,
    pub words: u128,
}

impl RightLayout {
    /// That for products with these sides, if their kernel packs B.
    pub fn new(cpu: Cpu, modulus: &Modulus, [rows, depth, cols]: [usize; 3]) -> Option<Self> {
        let kernel = panel_kernel(cpu, modulus, rows);
        kernel.packs_right()?;
        let blocking = kernel.blocking(cpu.caches, rows, block_depth(&*kernel, modulus, rows, depth));
        let words = kernel.scratch_words(rows, depth, blocking.tile_cols) as u128
            * cols.div_ceil(blocking.tile_cols) as u128;
        Some(Self { strip_cols: blocking.cols, tile_cols: blocking.tile_cols, words })
    }
}

impl PackedFactor {
    pub fn new(cpu: Cpu, modulus: &Modulus, factor: View, side: Side, usual_rows: usize) -> Result<Self> {
        let kernel = &*panel_kernel(cpu, modulus, usual_rows);
        let depth = if let Side::Left { depth } = side { depth } else { factor.rows() };
        let block_depth = block_depth(kernel, modulus, usual_rows, depth);
        let layers = (0..depth).step_by(block_depth).map(|first| first..first + block_depth);
        let mut blocks = Vec::new();
        if let Side::Right = side {
            let packer = kernel.packs_right().expect("there is a layout");
            for b in layers.map(|terms| factor.row_range(terms)) {
                let buffer = Buffer::dirty(kernel.scratch_words(usual_rows, b.rows(), b.cols()))?;
                blocks.push(PackedBlock::new(buffer, |buffer| packer.pack_right(modulus, b, buffer)));
            }
        } else {
            let blocking = kernel.blocking(cpu.caches, factor.rows(), block_depth.min(depth));
            let height = even_part(factor.rows(), blocking.rows, blocking.tile_rows);
            for row in (0..factor.rows()).step_by(height) {
                for terms in layers.clone() {
                    let (count, a) =
                        (block_depth.min(depth - terms.start), factor.part(row..row + height, terms));
                    let buffer = Buffer::dirty(kernel.left_words(a.rows(), count))?;
                    blocks
                        .push(PackedBlock::new(buffer, |buffer| kernel.pack_left(modulus, a, count, buffer)));
                }
            }
        }
        Ok(Self { modulus: *modulus, usual_rows, blocks })
    }

    /// So many sums of factors of one shape, whose kernel packs linearly. `fill` forms them from words.
    pub fn sums(
        cpu: Cpu,
        terms: &[Self],
        count: usize,
        fill: impl Fn(&[&[u64]], Vec<&mut [u64]>) -> Result<()>,
    ) -> Result<Vec<Self>> {
        let (like, kernel) = (&terms[0], terms[0].kernel(cpu));
        let mut sums = Vec::from_iter((0..count).map(|_| Self { blocks: Vec::new(), ..*like }));
        for i in 0..like.blocks.len() {
            let terms = Vec::from_iter(terms.iter().map(|term| &term.blocks[i]));
            for (sum, block) in sums.iter_mut().zip(PackedBlock::sums(&*kernel, &terms, count, &fill)?) {
                sum.blocks.push(block);
            }
        }
        Ok(sums)
    }

    fn kernel(&self, cpu: Cpu) -> Box<dyn Kernel> {
        panel_kernel(cpu, &self.modulus, self.usual_rows)
    }

    /// Visits the blocks of A, each with its band of C, its number in that band and the first of its terms.
    fn for_blocks(
        &self,
        mut c: ViewMut,
        depth: usize,
        mut visit: impl FnMut(ViewMut, Packed, usize, usize) -> Result<()>,
    ) -> Result<()> {
        let (mut row, mut layer, mut first) = (0, 0, 0);
        for block in self.blocks.iter().map(PackedBlock::packed) {
            visit(c.part(row..row + block.side(), 0..c.cols()), block, layer, first)?;
            (layer, first) = (layer + 1, first + block.depth());
            if first == depth {
                (row, layer, first) = (row + block.side(), 0, 0);
            }
        }
        Ok(())
    }

    /// C = A B, where this is A.
    pub fn multiply(&self, context: Context, c: ViewMut, b: View) -> Result<()> {
        let (kernel, modulus) = (&*self.kernel(context.cpu), &self.modulus);
        self.for_blocks(c, b.rows(), |c, left, _, first| {
            let blocking = kernel.blocking(context.cpu.caches, c.rows(), left.depth());
            let width = even_part(c.cols(), blocking.cols, blocking.tile_cols);
            let strips = Strips { kernel, modulus, left, width, add: first > 0 };
            strips.multiply(context, c, b.row_range(first..first + left.depth()))
        })
    }

    /// The same for a packed B.
    pub fn multiply_packed(&self, context: Context, c: ViewMut, b: &Self) -> Result<()> {
        let kernel = self.kernel(context.cpu);
        let kernel = kernel.packs_right().expect("this kernel has packed B");
        let depth = b.blocks.iter().map(|block| block.packed().depth()).sum();
        self.for_blocks(c, depth, |c, left, layer, first| {
            context.count([c.rows(), left.depth(), c.cols()]);
            kernel.multiply_packed(&self.modulus, c, left, b.blocks[layer].packed(), first > 0);
            Ok(())
        })
    }
}
