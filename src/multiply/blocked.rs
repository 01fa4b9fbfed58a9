//! Cutting a product into the blocks that a kernel wants.

use super::{Operands, even_part};
use crate::{
    Result,
    base::buffer::Buffer,
    context::{Context, Use},
    field::Modulus,
    kernels::{Cpu, Kernel, Packed, PackedBlock, View, ViewMut},
};

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let ([rows, depth, cols], workers) = (operands.sides(), operands.workers(context));
    let Operands { c, a, b, add } = operands;
    let kernel = context.cpu.kernel_for_cols(modulus, rows, cols);
    let block_depth = block_depth(&*kernel, modulus, rows, depth);
    let blocking = kernel.blocking(context.cpu.caches, rows, block_depth.min(depth));

    // Strips share their packed block of A, so they are the cheaper way to split. Rows are split
    // as well when there are too few strips.
    let pieces = if workers == 1 { 1 } else { 2 * workers };
    let width = even_part(cols, blocking.cols.min(cols.div_ceil(pieces)), blocking.tile_cols);
    let row_pieces = workers.div_ceil(cols.div_ceil(width));
    let height = even_part(rows, blocking.rows.min(rows.div_ceil(row_pieces)), blocking.tile_rows);

    context.for_each(c.row_chunks(height).enumerate(), |context, (i, mut c)| {
        for first in (0..depth).step_by(block_depth) {
            let terms = first..first + block_depth;
            let (a, b) = (a.part(i * height..(i + 1) * height, terms.clone()), b.row_range(terms));
            context.with_scratch(Use::Left, kernel.left_words(a.rows(), b.rows()), |buffer| {
                let left = kernel.pack_left(modulus, a, b.rows(), buffer);
                Strips { kernel: &*kernel, modulus, left, width, add: add || first > 0 }.multiply(
                    context,
                    c.reborrow(),
                    b,
                )
            })?;
        }
        Ok(())
    })
}

/// Blocks of A start on a word, and if they are long enough, on a cache line.
fn block_depth(kernel: &dyn Kernel, modulus: &Modulus, rows: usize, depth: usize) -> usize {
    // Few rows wait for B, which arrives sooner in long pieces of its rows, and so in shallow blocks.
    let shallow = rows.saturating_mul(16).max(512);
    let (lanes, most) = (64 / modulus.lane_bits(), kernel.max_depth(modulus).min(shallow));
    let unit = if most >= 32 * lanes { 8 * lanes } else { lanes };
    even_part(depth, most / unit * unit, unit)
}

/// The kernel for factors that are kept packed. They meet in narrow panels.
pub(super) fn panel_kernel(cpu: Cpu, modulus: &Modulus, rows: usize) -> Box<dyn Kernel> {
    cpu.kernel_for_cols(modulus, rows, panel_cols(modulus))
}

/// The least width of such a panel.
pub(super) fn panel_cols(modulus: &Modulus) -> usize {
    (1024 / modulus.lane_bits()).max(256)
}

/// A left factor that is packed once for many products.
pub(super) struct PackedLeft {
    kernel: Box<dyn Kernel>,
    modulus: Modulus,
    /// The rows and the depth of a block.
    height: usize,
    depth: usize,
    /// The blocks of each band of rows.
    bands: Vec<Vec<PackedBlock>>,
}

impl PackedLeft {
    /// The first `depth` columns of A, for the kernel that suits `usual_rows` rows.
    pub fn new(cpu: Cpu, modulus: &Modulus, a: View, depth: usize, usual_rows: usize) -> Result<Self> {
        let kernel = panel_kernel(cpu, modulus, usual_rows);
        let block_depth = block_depth(&*kernel, modulus, usual_rows, depth);
        let blocking = kernel.blocking(cpu.caches, a.rows(), block_depth.min(depth));
        let height = even_part(a.rows(), blocking.rows, blocking.tile_rows);
        let block = |row: usize, first: usize| {
            let a = a.part(row..row + height, first..first + block_depth);
            let terms = block_depth.min(depth - first);
            let buffer = Buffer::dirty(kernel.left_words(a.rows(), terms))?;
            Ok(PackedBlock::new(buffer, |buffer| kernel.pack_left(modulus, a, terms, buffer)))
        };
        let band = |row| (0..depth).step_by(block_depth).map(|first| block(row, first)).collect();
        let bands = (0..a.rows()).step_by(height).map(band).collect::<Result<_>>()?;
        Ok(Self { kernel, modulus: *modulus, height, depth: block_depth, bands })
    }

    /// C = A B.
    pub fn multiply(&self, context: Context, c: ViewMut, b: View) -> Result<()> {
        let kernel = &*self.kernel;
        for (mut c, blocks) in c.row_chunks(self.height).zip(&self.bands) {
            for (i, block) in blocks.iter().enumerate() {
                let b = b.row_range(i * self.depth..(i + 1) * self.depth);
                let blocking = kernel.blocking(context.cpu.caches, c.rows(), b.rows());
                let width = even_part(c.cols(), blocking.cols, blocking.tile_cols);
                let product =
                    Strips { kernel, modulus: &self.modulus, left: block.packed(), width, add: i > 0 };
                product.multiply(context, c.reborrow(), b)?;
            }
        }
        Ok(())
    }

    /// The same for a B that is packed for the same usual rows.
    pub fn multiply_packed(&self, context: Context, c: ViewMut, b: &PackedRight) {
        let kernel = self.kernel.packs_right().expect("this kernel has packed B");
        for (mut c, blocks) in c.row_chunks(self.height).zip(&self.bands) {
            for (i, (left, right)) in blocks.iter().zip(&b.blocks).enumerate() {
                context.count([c.rows(), right.packed().depth(), c.cols()]);
                kernel.multiply_packed(&self.modulus, c.reborrow(), left.packed(), right.packed(), i > 0);
            }
        }
    }
}

/// A strip of a right factor that is packed once for many products.
pub(super) struct PackedRight {
    blocks: Vec<PackedBlock>,
}

/// What a kernel makes of a whole right factor.
pub(super) struct RightLayout {
    /// The most columns of a strip, and those that it should be a multiple of.
    pub strip_cols: usize,
    pub tile_cols: usize,
    pub words: u128,
}

impl PackedRight {
    /// That for products with these sides, if their kernel packs B.
    pub fn layout(cpu: Cpu, modulus: &Modulus, [rows, depth, cols]: [usize; 3]) -> Option<RightLayout> {
        let kernel = panel_kernel(cpu, modulus, rows);
        kernel.packs_right()?;
        let blocking = kernel.blocking(cpu.caches, rows, block_depth(&*kernel, modulus, rows, depth));
        let words = kernel.scratch_words(rows, depth, blocking.tile_cols) as u128
            * cols.div_ceil(blocking.tile_cols) as u128;
        Some(RightLayout { strip_cols: blocking.cols, tile_cols: blocking.tile_cols, words })
    }

    pub fn new(cpu: Cpu, modulus: &Modulus, b: View, usual_rows: usize) -> Result<Self> {
        let kernel = panel_kernel(cpu, modulus, usual_rows);
        let packer = kernel.packs_right().expect("there is a layout");
        let block_depth = block_depth(&*kernel, modulus, usual_rows, b.rows());
        let block = |first: usize| {
            let b = b.row_range(first..first + block_depth);
            let buffer = Buffer::dirty(kernel.scratch_words(usual_rows, b.rows(), b.cols()))?;
            Ok(PackedBlock::new(buffer, |buffer| packer.pack_right(modulus, b, buffer)))
        };
        Ok(Self { blocks: (0..b.rows()).step_by(block_depth).map(block).collect::<Result<_>>()? })
    }
}

/// A packed block of A, to be multiplied by B in strips of some width.
struct Strips<'a> {
    kernel: &'a dyn Kernel,
    modulus: &'a Modulus,
    left: Packed<'a>,
    width: usize,
    add: bool,
}

impl Strips<'_> {
    fn multiply(&self, context: Context, c: ViewMut, b: View) -> Result<()> {
        let &Self { kernel, modulus, left, width, add } = self;
        context.for_each(c.col_chunks(width).enumerate(), |context, (j, c)| {
            let b = b.col_range(j * width..(j + 1) * width);
            context.with_scratch(Use::Right, kernel.scratch_words(c.rows(), b.rows(), c.cols()), |scratch| {
                context.count([c.rows(), b.rows(), c.cols()]);
                kernel.multiply(modulus, c, left, b, scratch, add);
                Ok(())
            })
        })
    }
}
