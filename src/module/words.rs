//! Random elements of the algebra that the generators span.
//!
//! Two elements X and Y are held, and a step replaces them by Y and X + Y (Y + L) + M, where L and M are random
//! combinations of the generators and the identity. That takes one product, and doubles the length of the words. It
//! can be undone, so the elements do not sink into an ideal as plain products would.

use super::{
    definition::{Generator, Module},
    meataxe::MeatAxe,
};
use crate::{Matrix, Natural, Result, matrix::Rng};

/// Names an element, in every module with as many generators.
#[derive(Clone, Copy)]
pub(super) struct Word {
    seed: u64,
    steps: usize,
}

pub(super) struct Words<'a> {
    meataxe: MeatAxe<'a>,
    module: &'a Module,
    rng: Rng,
    pub word: Word,
    /// X and Y. The word names Y.
    pub earlier: Matrix,
    pub last: Matrix,
}

impl Word {
    /// The first that is drawn from a seed. A small field has few short words.
    pub fn first(module: &Module, seed: u64) -> Self {
        let steps = match module.field().order() {
            ..4 => 3,
            4..16 => 2,
            _ => 1,
        };
        Self { seed, steps }
    }
}

impl<'a> Words<'a> {
    /// They start with a word.
    pub fn new(meataxe: MeatAxe<'a>, module: &'a Module, word: Word) -> Result<Self> {
        let (field, n) = (module.field(), module.dimension());
        let (earlier, last) = (Matrix::zero(field, n, n)?, Matrix::zero(field, 0, 0)?);
        let mut words = Self {
            meataxe,
            module,
            rng: Rng::new(word.seed),
            word: Word { steps: 0, ..word },
            earlier,
            last,
        };
        words.last = words.plus_combination(None, Some(0))?;
        (0..word.steps).try_for_each(|_| words.advance()).map(|()| words)
    }

    pub fn advance(&mut self) -> Result<()> {
        let (meataxe, earlier, last) = (self.meataxe, self.earlier.take()?, self.last.clone());
        // The first product has the first generator and the last, since one alone would say little.
        let factor = match self.word.steps {
            0 => self.plus_combination(None, Some(self.module.count() - 1))?,
            _ => self.plus_combination(Some(&last), None)?,
        };
        let product = meataxe.step(format_args!("product"), &[], &[&last, &factor], || {
            meataxe.computation.product(&last, &factor)
        })?;
        drop(factor);
        let sum =
            meataxe.computation.combination(&last, &[(Natural::ONE, &earlier), (Natural::ONE, &product)])?;
        drop((earlier, product));
        (self.last, self.earlier) = (self.plus_combination(Some(&sum), None)?, last);
        self.word.steps += 1;
        Ok(())
    }

    /// A random combination, in which one generator may have to take part, and which may be added to a matrix.
    fn plus_combination(&mut self, a: Option<&Matrix>, needed: Option<usize>) -> Result<Matrix> {
        let (module, n) = (self.module, self.module.dimension());
        let mut factors = self.rng.matrix(module.field(), 1, module.count() + 1)?.to_wide_numbers()?;
        if let Some(generator) = needed {
            factors[generator] = Natural::ONE;
        }
        let mut terms = Vec::from_iter(a.map(|a| (Natural::ONE, a)));
        for (factor, generator) in factors.iter().zip(&module.generators) {
            if let Generator::Matrix(matrix) = generator {
                terms.push((factor.clone(), matrix));
            }
        }
        let mut sum = match terms.first() {
            Some((_, like)) => self.meataxe.computation.combination(like, &terms)?,
            None => Matrix::zero(module.field(), n, n)?,
        };
        for (factor, generator) in factors.iter().zip(&module.generators) {
            if let Generator::Permutation(images) = generator {
                sum.add_in_each_row(factor, images.iter().copied())?;
            }
        }
        sum.add_in_each_row(&factors[module.count()], 0..n).map(|()| sum)
    }
}
