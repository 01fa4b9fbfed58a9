//! Factors that are prepared once, for many products.
//!
//! A product with few rows spends much of its time on B: evaluating its planes or residues, and packing
//! those for the kernel. Here either factor is kept in that form. Both must follow one [`Packing`].

use super::{
    even_part,
    expansion::{self, Expansion},
    packed::{PackedFactor, RightLayout, Side},
    planes::Planes,
    residues,
};
use crate::{
    Field, Matrix, Result,
    context::{Context, tuning::Tuning},
    kernels::{Cpu, ResidueSystem, View, ViewMut},
};

/// How the factors of products with some sides are packed.
pub(crate) struct Packing {
    expansion: Box<dyn Expansion + Send>,
    /// The rows of A that the kernel is chosen for.
    rows: usize,
    /// The columns of a panel of B.
    pub width: usize,
    /// The memory of all the panels.
    pub bytes: u128,
}

/// The packed channels of A.
pub(crate) struct LeftFactor(Vec<PackedFactor>);

/// The packed channels of a panel of B.
pub(crate) struct RightPanel(Vec<PackedFactor>);

impl Packing {
    /// With enough panels for some workers. There is none if the kernel reads B as it is stored, nor for
    /// a wide field.
    pub fn new(cpu: Cpu, tuning: &Tuning, field: &Field, sides: [usize; 3], workers: usize) -> Option<Self> {
        let [rows, depth, cols] = sides;
        let prime = field.narrow_prime()?;
        let expansion: Box<dyn Expansion + Send> = match residues::pays(cpu, tuning, prime, sides) {
            false => Box::new(Planes::new(field)),
            true if field.degree() == 1 && depth <= ResidueSystem::MAX_DEPTH => {
                Box::new(ResidueSystem::new(residues::moduli(cpu), prime, depth))
            }
            true => return None,
        };
        let (mut widest, mut unit, mut words) = (usize::MAX, 64, 0);
        for channel in 0..expansion.channels() {
            let layout = RightLayout::new(cpu, expansion.modulus(channel), sides)?;
            widest = widest.min(layout.strip_cols);
            unit = usize::next_multiple_of(unit, layout.tile_cols);
            words += layout.words;
        }
        let width = even_part(cols, widest.min(cols.div_ceil(workers)), unit);
        Some(Self { expansion, rows, width, bytes: 8 * words })
    }

    pub fn left(&self, context: Context, a: &Matrix) -> Result<LeftFactor> {
        expansion::packed(context, &*self.expansion, a.lines(), Side::Left { depth: a.cols() }, self.rows)
            .map(LeftFactor)
    }

    /// `panel` has the lines of up to [`Packing::width`] columns of B.
    pub fn right(&self, context: Context, panel: View) -> Result<RightPanel> {
        expansion::packed(context, &*self.expansion, panel, Side::Right, self.rows).map(RightPanel)
    }

    /// Sets the lines of a panel of C to those of the product.
    pub fn multiply(
        &self,
        context: Context,
        c: ViewMut,
        left: &LeftFactor,
        right: &RightPanel,
    ) -> Result<()> {
        expansion::multiply_packed(context, &*self.expansion, c, false, &left.0, &right.0)
    }
}
