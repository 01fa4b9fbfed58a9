//! Sums of small multiples of rows modulo a large prime, which need no long multiplication.

use super::totals::{GROUP, MAX_MULTIPLE, Totals};
use crate::kernels::{Cpu, View, ViewMut, isa::routine};

routine!(SmallMultiples);

/// A factor is small if it is less than this in size.
pub(crate) const SMALL_FACTOR: u64 = 1 << 15;

/// The terms that are summed between reductions, the old row aside.
const MAX_TERMS: usize = (MAX_MULTIPLE / SMALL_FACTOR) as usize - 1;

impl Cpu {
    /// Adds multiples of views of the same shape to `out`. Each residue takes as many lines as the prime has words.
    pub fn add_small_multiples(self, prime: &[u64], mut out: ViewMut, terms: &[(i32, View)]) {
        let (limbs, cols) = (prime.len(), out.cols());
        self.enter::<SmallMultiples, _>(
            #[inline(always)]
            || {
                let mut totals = Totals::new(prime);
                for first in (0..out.rows()).step_by(limbs) {
                    let out = &mut out.part(first..first + limbs, 0..cols);
                    for terms in terms.chunks(MAX_TERMS) {
                        for col in (0..cols).step_by(GROUP) {
                            totals.add(1, out.view(), col);
                            for &(factor, term) in terms {
                                let lines = term.row_range(first..first + limbs);
                                match factor < 0 {
                                    true => totals.subtract(factor.unsigned_abs(), lines, col),
                                    false => totals.add(factor.unsigned_abs(), lines, col),
                                }
                            }
                            totals.move_to(out, col);
                        }
                    }
                }
            },
        );
    }
}
