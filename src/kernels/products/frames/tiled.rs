//! The frame shared by kernels that hold a tile of the result in registers.
//!
//! A strip of B is packed to fit the second-level cache. Each panel of A, one tile high, then
//! stays in the first-level cache while it meets every panel of that strip.

use super::kernel::{Blocking, Factor, Kernel, Overhead, Packed, PacksRight};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{Caches, Routine, routine, simd::Target},
        view::{View, ViewMut, prefetch},
    },
};

routine!(PackLeft);
routine!(PackRight);

/// A microkernel with its packing. The methods should be `#[inline(always)]`.
pub(crate) trait Tile: Copy + Send + Sync + 'static {
    type Target: Target;
    type Routine: Routine;
    const ROWS: usize;
    const COLS: usize;
    /// The words that those columns fill in B and C.
    const ROW_WORDS: usize;
    /// The rows of B that one step of the inner loop takes.
    const STEP: usize;
    /// The packed words of B for one step.
    const RIGHT_WORDS: usize;
    /// The words that follow the steps in a panel of B. [`Tile::finish_right`] fills them.
    const RIGHT_TAIL: usize = 0;
    /// The most panels of B that one call of [`Tile::multiply`] takes.
    const PANELS: usize = 1;
    /// See [`Kernel::rate`].
    const RATE: f64;
    const OVERHEAD: Overhead;
    /// See [`Kernel::packs_linearly`].
    const PACKS_LINEARLY: bool = false;

    fn target(self) -> Self::Target;

    /// How many terms a tile takes at once: no more than can be summed without overflow.
    fn depth(self, modulus: &Modulus) -> usize;

    /// The packed words of a panel of A, a whole number of cache lines.
    fn left_words(self, steps: usize) -> usize;

    /// Packs up to `ROWS` rows of A. Rows beyond the view are left as they are.
    fn pack_left(self, modulus: &Modulus, a: View, steps: usize, packed: &mut [u64]);

    /// Packs `STEP` rows and `COLS` columns of B, given as whole words.
    fn pack_right(self, modulus: &Modulus, b: View, packed: &mut [u64]);

    /// Completes a panel of B whose steps are packed.
    #[inline(always)]
    fn finish_right(self, _: &Modulus, _steps: &[u64], _tail: &mut [u64]) {}

    /// Multiplies two packed panels into a tile of C, which may be cut short in both directions.
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool);
}

/// A [`Tile`] as a [`Kernel`].
pub(crate) struct Tiled<T> {
    pub tile: T,
    pub name: &'static str,
}

/// How many rows ahead packing prefetches. Rows are too short for the processor to do it.
const PREFETCH_ROWS: usize = 16;

/// The most words of B in a step of a tile.
const STEP_WORDS: usize = 16 * LINE_WORDS;

impl<T: Tile> Tiled<T> {
    /// The packed words of a panel of B.
    fn right_words(depth: usize) -> usize {
        depth.div_ceil(T::STEP) * T::RIGHT_WORDS + T::RIGHT_TAIL
    }
}

impl<T: Tile> Kernel for Tiled<T> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn rate(&self) -> f64 {
        T::RATE
    }

    fn max_depth(&self, modulus: &Modulus) -> usize {
        self.tile.depth(modulus)
    }

    fn packs_linearly(&self) -> bool {
        T::PACKS_LINEARLY
    }

    fn overhead(&self) -> Overhead {
        T::OVERHEAD
    }

    fn blocking(&self, caches: Caches, _rows: usize, depth: usize) -> Blocking {
        let steps = depth.div_ceil(T::STEP);
        Blocking {
            rows: (caches.last() / 2 / 8 / self.tile.left_words(steps)).max(1) * T::ROWS,
            cols: (caches.second() / 2 / 8 / Self::right_words(depth)).max(1) * T::COLS,
            tile_rows: T::ROWS,
            tile_cols: T::COLS,
        }
    }

    fn left_words(&self, rows: usize, depth: usize) -> usize {
        rows.div_ceil(T::ROWS) * self.tile.left_words(depth.div_ceil(T::STEP))
    }

    fn scratch_words(&self, _rows: usize, depth: usize, cols: usize) -> usize {
        cols.div_ceil(T::COLS) * Self::right_words(depth)
    }

    fn pack_left<'a>(&self, modulus: &Modulus, a: View, depth: usize, packed: &'a mut [u64]) -> Packed<'a> {
        let (tile, steps) = (self.tile, depth.div_ceil(T::STEP));
        tile.target().enter::<PackLeft, _>(
            #[inline(always)]
            || {
                for (i, panel) in packed.chunks_exact_mut(tile.left_words(steps)).enumerate() {
                    tile.pack_left(modulus, a.row_range(i * T::ROWS..(i + 1) * T::ROWS), steps, panel);
                }
            },
        );
        Packed::new::<Self>(packed, Factor::Left, a.rows(), depth)
    }

    fn multiply(&self, modulus: &Modulus, c: ViewMut, left: Packed, b: View, scratch: &mut [u64], add: bool) {
        let right = self.pack_right(modulus, b, scratch);
        self.multiply_packed(modulus, c, left, right, add);
    }

    fn packs_right(&self) -> Option<&dyn PacksRight> {
        Some(self)
    }
}

impl<T: Tile> PacksRight for Tiled<T> {
    fn pack_right<'a>(&self, modulus: &Modulus, b: View, scratch: &'a mut [u64]) -> Packed<'a> {
        let (tile, steps) = (self.tile, b.rows().div_ceil(T::STEP));
        let right_words = Self::right_words(b.rows());
        let panels = b.cols().div_ceil(T::COLS);
        tile.target().enter::<PackRight, _>(
            #[inline(always)]
            || {
                // In a local, the modulus is known not to change with the stores.
                let (modulus, spare) = (&{ *modulus }, &mut [0; STEP_WORDS]);
                for step in 0..steps {
                    let first = step * T::STEP;
                    for j in 0..panels {
                        if (j * T::ROW_WORDS) % LINE_WORDS < T::ROW_WORDS {
                            for row in 0..T::STEP {
                                b.prefetch(
                                    first + row + PREFETCH_ROWS,
                                    j * T::ROW_WORDS..(j + 1) * T::ROW_WORDS,
                                );
                            }
                        }
                        let packed =
                            &mut scratch[j * right_words + step * T::RIGHT_WORDS..][..T::RIGHT_WORDS];
                        tile.pack_right(
                            modulus,
                            b.window(
                                tile.target().simd(),
                                [first, j * T::ROW_WORDS],
                                [T::STEP, T::ROW_WORDS],
                                spare,
                            ),
                            packed,
                        );
                    }
                }
                for panel in scratch[..panels * right_words].chunks_exact_mut(right_words) {
                    let (steps, tail) = panel.split_at_mut(right_words - T::RIGHT_TAIL);
                    tile.finish_right(modulus, steps, tail);
                }
            },
        );
        Packed::new::<Self>(scratch, Factor::Right, panels, b.rows())
    }

    fn multiply_packed(&self, modulus: &Modulus, mut c: ViewMut, left: Packed, right: Packed, add: bool) {
        let (tile, steps) = (self.tile, right.depth().div_ceil(T::STEP));
        let (left_words, right_words) = (tile.left_words(steps), Self::right_words(right.depth()));
        let panels = c.cols().div_ceil(T::COLS);
        let left = left.words::<Self>(Factor::Left, c.rows(), right.depth());
        let strip = right.words::<Self>(Factor::Right, panels, right.depth());
        let (width, tiles) = (T::PANELS * T::COLS, panels.div_ceil(T::PANELS));
        // Each tile prefetches its share of the next panel of A, if there are several.
        let share = if c.rows() > T::ROWS { (left_words / LINE_WORDS).div_ceil(tiles).min(32) } else { 0 };
        tile.target().enter::<T::Routine, _>(
            #[inline(always)]
            || {
                for (i, left) in left.chunks_exact(left_words).enumerate() {
                    for (j, right) in
                        strip[..panels * right_words].chunks(T::PANELS * right_words).enumerate()
                    {
                        let c = c.part(i * T::ROWS..(i + 1) * T::ROWS, j * width..(j + 1) * width);
                        for row in 0..T::ROWS {
                            c.view().prefetch(row, 0..T::ROW_WORDS);
                        }
                        for line in j * share..(j + 1) * share {
                            prefetch(left.as_ptr_range().end.wrapping_add(line * LINE_WORDS));
                        }
                        tile.multiply(modulus, c, left, right, add);
                    }
                }
            },
        );
    }
}
