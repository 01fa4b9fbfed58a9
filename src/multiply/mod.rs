//! Matrix products.
//!
//! An extension field's product becomes products of planes (`extension`, `planes`). A product over the
//! integers modulo m has a short side (`thin`, `buckets`), or is cut by Strassen-Winograd
//! (`strassen`), or goes through residues modulo small numbers (`residues`), and ends in a kernel
//! (`blocked`). Each step shares its work with idle workers. `tiles` and `unrolled` say how a product is cut
//! for several workers, and `prepared` keeps the channels of a factor `packed` for many products.
//!
//! Over a wide field (`wide`), a small product is done `entrywise`. A large one becomes products modulo small primes, or
//! over the small fields of some `places`.

mod blocked;
mod buckets;
mod entrywise;
mod estimate;
mod expansion;
mod extension;
mod packed;
mod places;
mod planes;
mod prepared;
mod residues;
mod split;
mod strassen;
#[cfg(test)]
mod tests;
mod thin;
mod tiles;
mod unrolled;
mod wide;

use crate::{
    Field, Matrix, Result,
    context::{
        Context,
        tuning::{COST, Tuning, width_index},
    },
    field::Modulus,
    kernels::{Cpu, View, ViewMut, WideResidues},
};
pub(crate) use {
    prepared::{Packing, RightPanel},
    tiles::{Cutter, Tile},
    unrolled::Unrolled,
};

/// A B, where the shapes and fields fit.
pub(crate) fn product(context: Context, a: &Matrix, b: &Matrix) -> Result<Matrix> {
    if is_zero(context, a, b) {
        return Matrix::zero(a.field(), a.rows(), b.cols());
    }
    multiply(context, Matrix::dirty(a.field(), a.rows(), b.cols())?, a, b, false)
}

/// C + A B, in the storage of C unless that is shared.
pub(crate) fn add_product(context: Context, c: Matrix, a: &Matrix, b: &Matrix) -> Result<Matrix> {
    if is_zero(context, a, b) { Ok(c) } else { multiply(context, c, a, b, true) }
}

/// Whether a factor is zero, as many are for structured input. For any other the first row tells.
fn is_zero(context: Context, a: &Matrix, b: &Matrix) -> bool {
    assert_eq!(a.cols(), b.rows());
    let is_zero = a.is_zero() || b.is_zero();
    if is_zero {
        context.count([a.rows(), a.cols(), b.cols()]);
    }
    is_zero
}

fn multiply(context: Context, mut c: Matrix, a: &Matrix, b: &Matrix, add: bool) -> Result<Matrix> {
    assert_eq!((c.rows(), c.cols()), (a.rows(), b.cols()));
    let operands = Operands { c: c.lines_mut()?, a: a.lines(), b: b.lines(), add };
    over_field(context, a.field(), Some(a), operands)?;
    Ok(c)
}

/// C = A B or C += A B, for the lines of parts of matrices. None of the sides is 0.
pub(crate) fn multiply_lines(
    context: Context,
    field: &Field,
    c: ViewMut,
    a: View,
    b: View,
    add: bool,
) -> Result<()> {
    over_field(context, field, None, Operands { c, a, b, add })
}

/// If the left factor is a `whole` matrix, a worker can keep its planes or residues for the next product.
fn over_field(context: Context, field: &Field, whole: Option<&Matrix>, operands: Operands) -> Result<()> {
    let identity = || whole.map(Matrix::identity_of_entries);
    if let Some(ring) = field.wide_ring() {
        return wide::multiply(context, (field, ring), identity(), operands);
    }
    match field.degree() {
        1 if takes_residues(context, field.prime(), operands.sides()) => {
            residues::multiply(context, field.prime(), identity(), operands)
        }
        1 => modular(context, field.prime(), operands),
        _ => extension::multiply(context, field, identity(), operands),
    }
}

/// Whether large products over a field are made of several: of planes, or of residues.
pub(crate) fn expands(field: &Field) -> bool {
    field.degree() > 1 || field.lane_bits() >= 32
}

/// Whether a product with few rows reads only those rows of B for which a sparse A has an entry.
pub(crate) fn skips_zeros(tuning: &Tuning, field: &Field, [rows, depth, cols]: [usize; 3]) -> bool {
    let lines = rows * field.lines();
    let by_buckets =
        || buckets::Grouping::that_pays(tuning, field.prime(), [lines, depth * field.lines(), cols]);
    !field.is_wide() && (lines <= tuning.thin[width_index(field.lane_bits())] || by_buckets().is_some())
}

/// The modulus whose kernel says how to cut the products over a field.
pub(crate) fn cutting_modulus(field: &Field) -> &Modulus {
    field.any_prime().word().unwrap_or(&WideResidues::TYPICAL)
}

/// The time of one multiply-add of a large product over a field, in vector instructions.
pub(crate) fn madd_time(cpu: Cpu, tuning: &Tuning, field: &Field) -> f64 {
    if field.is_wide() {
        return wide::madd_time(cpu, tuning, field);
    }
    let of_prime = match residues::pays(cpu, tuning, field.prime(), [LARGE; 3]) {
        true => residues::madd_time(cpu, field.prime(), LARGE),
        false => 1.0 / cpu.kernel(field.prime(), LARGE).rate(),
    };
    if field.degree() == 1 { of_prime } else { of_prime * field.formula().forms.len() as f64 }
}

/// The side of a typical large product.
const LARGE: usize = 2048;

/// How large products over a field are computed, in words.
pub(crate) fn describe(cpu: Cpu, tuning: &Tuning, field: &Field) -> String {
    let by_residues = |modulus: &Modulus| format!("residues by {}", cpu.kernel(modulus, LARGE).name());
    let kernel = match field.any_prime().word() {
        None => by_residues(&WideResidues::TYPICAL),
        Some(prime) if residues::pays(cpu, tuning, prime, [LARGE; 3]) => {
            by_residues(&residues::moduli(cpu).typical())
        }
        Some(prime) => cpu.kernel(prime, LARGE).name().into(),
    };
    match field.degree() {
        1 => kernel,
        _ if field.is_wide() => format!("places by {kernel}"),
        _ => format!("{} x {kernel}", field.formula().forms.len()),
    }
}

/// The task C = A B, or C += A B. Where A is wider than B is high, B counts as zero below.
struct Operands<'a> {
    c: ViewMut<'a>,
    a: View<'a>,
    b: View<'a>,
    add: bool,
}

impl Operands<'_> {
    /// The rows of C, the depth, and the columns of C.
    fn sides(&self) -> [usize; 3] {
        [self.c.rows(), self.b.rows(), self.c.cols()]
    }

    fn least_side(&self) -> usize {
        self.sides().into_iter().fold(usize::MAX, usize::min)
    }

    /// How many workers should share the product: all that are free, unless it is short.
    fn workers(&self, context: Context) -> usize {
        let mut cost = COST[width_index(self.b.bits())];
        for side in self.sides() {
            cost = cost.saturating_mul(side as u64);
        }
        if cost < context.tuning.shared_work { 1 } else { context.team.idle() + 1 }
    }
}

/// Chooses the method for a product over the integers modulo m.
fn modular(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    if let Some(grouping) = buckets::Grouping::that_pays(context.tuning, modulus, operands.sides()) {
        buckets::multiply(context, modulus, operands, grouping)
    } else if is_thin(context, modulus, operands.sides()) {
        thin::multiply(context, modulus, operands)
    } else if takes_residues(context, modulus, operands.sides()) {
        residues::multiply(context, modulus, None, operands)
    } else if !strassen::pays(context, modulus, operands.sides()) {
        blocked::multiply(context, modulus, operands)
    } else if let Some(tiles) = split::tiles(context, modulus, &operands) {
        split::multiply(context, modulus, operands, tiles)
    } else {
        strassen::multiply(context, modulus, operands)
    }
}

fn is_thin(context: Context, modulus: &Modulus, sides: [usize; 3]) -> bool {
    sides.iter().any(|&side| side <= context.tuning.thin[width_index(modulus.lane_bits())])
}

fn takes_residues(context: Context, modulus: &Modulus, sides: [usize; 3]) -> bool {
    !is_thin(context, modulus, sides) && residues::pays(context.cpu, context.tuning, modulus, sides)
}

/// The size of the parts when `total` is cut evenly into parts of at most about `limit`, rounded
/// up to a multiple of `unit`.
pub(crate) fn even_part(total: usize, limit: usize, unit: usize) -> usize {
    // A tiny product would notice the two divisions.
    let part = if total <= limit { total } else { total.div_ceil(total.div_ceil(limit.max(1))) };
    part.max(1).next_multiple_of(unit)
}

/// The rows that one worker takes at a time in a pass over rows of this many words.
fn pass_rows(words: usize) -> usize {
    ((1 << 14) / words.max(1)).max(1)
}
