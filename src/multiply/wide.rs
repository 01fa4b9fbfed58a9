//! Choosing the method for a product over a wide field.

use super::{
    Operands, entrywise,
    estimate::Estimate,
    expansion::{self, Expansion, Tiling},
    places, residues,
};
use crate::{
    Field, Result,
    context::{Context, Use, tuning::Tuning},
    field::{Modulus, Wide},
    kernels::{Cpu, View, ViewMut, WideResidues},
    matrix::Identity,
};

/// Starting on the product of one channel, in vector instructions.
const CHANNEL_START: f64 = 2500.0;

pub(super) fn multiply(
    context: Context,
    (field, ring): (&Field, &Wide),
    identity: Option<Identity>,
    operands: Operands,
) -> Result<()> {
    let [rows, depth, cols] = operands.sides();
    let sides = [rows / field.lines(), depth / field.lines(), cols];
    if !expanding_pays(context.cpu, context.tuning, field, sides) {
        return entrywise::multiply(context, ring, operands);
    }
    if field.degree() > 1 {
        return places::multiply(context, field, operands);
    }
    let system = field.for_products(|| Ok(WideResidues::new(field.wide_characteristic())))?;
    let limits = (context.tuning.wide_bytes(field.words()), WideResidues::MAX_DEPTH);
    let tiling = Tiling::within(context, system.len(), &WideResidues::TYPICAL, sides, limits);
    expansion::multiply(context, system, tiling, identity, operands)
}

fn expanding_pays(cpu: Cpu, tuning: &Tuning, field: &Field, sides: [usize; 3]) -> bool {
    !sides.contains(&1) && expanded_time(cpu, tuning, field, sides) < entrywise::time(cpu, field, sides)
}

/// The time of one multiply-add of a large product, in vector instructions.
pub(super) fn madd_time(cpu: Cpu, tuning: &Tuning, field: &Field) -> f64 {
    const SIDE: usize = 512;
    expanded_time(cpu, tuning, field, [SIDE; 3]).max(1.0) / SIDE.pow(3) as f64
}

/// About how many products over GF(p) one over an extension field takes. Places of a higher degree take more each.
fn prime_products(field: &Field) -> f64 {
    let values = (2 * field.degree() - 1) as f64;
    let place_degree = values.log(field.characteristic() as f64).max(1.0);
    values * place_degree.sqrt()
}

/// The time of a product by residues or places, in vector instructions.
fn expanded_time(cpu: Cpu, tuning: &Tuning, field: &Field, sides: [usize; 3]) -> f64 {
    let (degree, [m, k, n]) = (field.degree() as f64, sides.map(|side| side as f64));
    // Conversions work on whole groups of columns.
    let group = (64 / field.lane_bits()).max(32);
    let [_, wide_k, wide_n] = sides.map(|side| side.next_multiple_of(group) as f64);
    let entries = tuning.conversion * (m * wide_k + k * wide_n + m * wide_n);
    let by_kernel =
        |modulus| Estimate { cpu, tuning, modulus }.kernel([m, k, n]) + tuning.conversion * CHANNEL_START;
    // One product over GF(p), and a multiply-add in the maps to the places and back.
    let (of_prime, of_map) = match field.any_prime().word() {
        Some(prime) if residues::pays(cpu, tuning, prime, sides) => {
            (m * k * n * residues::madd_time(cpu, prime, sides[1]), 1.0 / cpu.kernel(prime, sides[0]).rate())
        }
        Some(prime) => (by_kernel(prime), 2.0 / cpu.kernel(prime, sides[0]).rate()),
        None => {
            let (channels, limbs) =
                (WideResidues::estimated_len(field.wide_characteristic()), field.any_prime().limbs() as f64);
            let converting = entries * (limbs + 3.0) * 20.0 / cpu.vector_bytes() as f64;
            (channels * (by_kernel(&WideResidues::TYPICAL) + converting), 4.0 * limbs * limbs)
        }
    };
    match field.degree() {
        1 => of_prime,
        _ => prime_products(field) * of_prime + entries * 2.0 * degree * degree * of_map,
    }
}

impl Expansion for WideResidues {
    fn scratch(&self) -> Use {
        Use::Residues
    }

    fn lines(&self) -> usize {
        self.limbs()
    }

    fn channels(&self) -> usize {
        self.len()
    }

    fn modulus(&self, channel: usize) -> &Modulus {
        WideResidues::modulus(self, channel)
    }

    fn forward(&self, context: Context, original: View, left: bool, channels: &mut [ViewMut]) -> Result<()> {
        context.cpu.to_wide_residues(self, original, left, channels);
        Ok(())
    }

    fn backward(&self, context: Context, channels: &[View], original: ViewMut, add: bool) -> Result<()> {
        context.cpu.add_from_wide_residues(self, channels, original, add);
        Ok(())
    }
}
