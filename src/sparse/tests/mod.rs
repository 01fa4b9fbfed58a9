//! The tests of the sparse phase, and the options that force it.

mod cancelling;
mod choices;
mod known;
mod memory;
mod properties;

use crate::{Matrix, Method, Options, RowStream, context::tuning::Tuning};

/// Cheap pivots until nothing is left.
const NEVER_DENSE: Tuning = Tuning { sparse_update: 1e-12, ..Tuning::TINY };
const NO_CHEAP: Tuning = Tuning { sparse_update: 1e12, ..Tuning::TINY };

/// The switch to the Chief at once, early, late and never, and each with free and with leading pivots.
const TUNINGS: &[Tuning] = &[
    Tuning { sparse_pivots: 0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 2, free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 2, free_pivots: 1e12, ..NEVER_DENSE },
    Tuning { sparse_pivots: 12, free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 12, free_pivots: 1e12, ..NEVER_DENSE },
    Tuning { free_pivots: 0.0, ..NO_CHEAP },
    Tuning { free_pivots: 1e12, ..NO_CHEAP },
    Tuning { free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { free_pivots: 1e12, ..NEVER_DENSE },
    Tuning::TINY,
    Tuning::MEASURED,
];

fn forced(tuning: &'static Tuning) -> Options<'static> {
    Options { tuning, ..Options::new().method(Method::Sparse).threads(2) }
}

fn homology(a: &mut dyn RowStream, b: &mut dyn RowStream, options: &Options) -> crate::Result<Matrix> {
    Matrix::from_stream(&mut *crate::homology(a, b, options)?)
}

fn dense() -> Options<'static> {
    Options::new().method(Method::Dense).threads(1)
}
