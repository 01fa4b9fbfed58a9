//! The arithmetic of a wide field, with the processor's carry-less products if it has any.

use crate::{
    field::{
        Wide, WideRows,
        wide::{Carryless, portable_carryless},
    },
    kernels::Cpu,
};

impl Cpu {
    pub fn wide_rows(self, ring: &Wide) -> WideRows<'_> {
        ring.rows(self.carryless().unwrap_or(portable_carryless))
    }

    pub fn has_carryless(self) -> bool {
        self.carryless().is_some()
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    fn carryless(self) -> Option<Carryless> {
        use crate::{
            field::wide::add_carryless_products,
            kernels::isa::{extensions::CarrylessWords, routine, simd::Target, targets::Clmul},
        };
        routine!(CarrylessProducts);

        let by_instruction: Carryless = |sums, factor, row, words| {
            let target = Clmul::detect().expect("it was detected before");
            target.enter::<CarrylessProducts, _>(
                #[inline(always)]
                || {
                    add_carryless_products(
                        #[inline(always)]
                        |sum, a, b| target.add_carryless(sum, a, b),
                        sums,
                        factor,
                        row,
                        words,
                    );
                },
            );
        };
        self.sets.clmul.map(|_| by_instruction)
    }

    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    fn carryless(self) -> Option<Carryless> {
        None
    }
}
