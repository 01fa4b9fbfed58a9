//! Products modulo a large prime as products modulo bytes, which the fastest kernels serve.

use super::{
    Operands,
    expansion::{self, Expansion},
};
use crate::{
    Result,
    context::{Context, Use, tuning::Tuning},
    field::Modulus,
    kernels::{Basis, Cpu, View, ViewMut},
};

/// A typical channel.
pub(super) const BYTE: Modulus = Modulus::new(255);

/// Whether this method beats the kernel for the prime itself, on a product with these sides.
pub(super) fn pays(cpu: Cpu, tuning: &Tuning, prime: &Modulus, sides: [usize; 3]) -> bool {
    if prime.lane_bits() < 32 {
        return false;
    }
    // Vector instructions for each multiply-add of the product.
    let conversion: f64 = sides.iter().map(|&side| tuning.conversion / side as f64).sum();
    let channels = Basis::count(prime, sides[1].min(Basis::MAX_DEPTH)) as f64;
    channels * (1.0 / cpu.kernel(&BYTE).rate() + conversion) < 1.0 / cpu.kernel(prime).rate()
}

pub(super) fn multiply(context: Context, prime: &Modulus, operands: Operands) -> Result<()> {
    let depth = operands.b.rows().min(Basis::MAX_DEPTH);
    let max_side = expansion::max_side(context, 8 * Basis::count(prime, depth));
    let basis = Basis::new(prime, expansion::tile_depth(operands.b.rows(), max_side));
    expansion::multiply(context, &basis, max_side, operands)
}

impl Expansion for Basis {
    const SCRATCH: Use = Use::Residues;

    fn lines(&self) -> usize {
        1
    }

    fn channels(&self) -> usize {
        self.len()
    }

    fn modulus(&self, channel: usize) -> &Modulus {
        Basis::modulus(self, channel)
    }

    fn forward(&self, context: Context, original: View, left: bool, channels: &mut [ViewMut]) -> Result<()> {
        context.cpu.to_residues(self, original, left, channels);
        Ok(())
    }

    fn backward(&self, context: Context, channels: &[View], original: ViewMut, add: bool) -> Result<()> {
        context.cpu.add_from_residues(self, channels, original, add);
        Ok(())
    }
}
