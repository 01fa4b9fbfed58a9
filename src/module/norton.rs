//! The irreducibility test: Parker's MeatAxe, as Holt and Rees extended it.
//!
//! Let p be an irreducible factor of the characteristic polynomial of an element A. A vector in the kernel of p(A)
//! often lies in a proper submodule, which spinning then finds. So does a covector for the transposed generators.
//!
//! Norton's criterion proves that there is none. If the nullity of p(A) is the degree of p, each vector of the kernel
//! generates all of it. A proper submodule then either holds the kernel, or its annihilator holds that of the
//! transpose. So if one vector and one covector generate everything, the module is irreducible.

use super::{
    definition::Module,
    element::{Element, Prime, SIDES, Side, kernels, usual_degree},
    meataxe::MeatAxe,
    subspace::Subspace,
    words::{Word, Words},
};
use crate::{
    Error, Matrix, Natural, Options, Result, algebra::products_of_value, call::Computation, matrix::Rng,
};

/// So many primes of an element may fail, before the next element is drawn.
const TRIES: usize = 2;

/// So many elements may fail, before the exceptional case is suspected and higher degrees are allowed.
const PATIENCE: usize = 3;

/// What a spin and a new element take, in products.
const SPIN: usize = 3;
const NEW_ELEMENT: usize = 7;

/// A submodule with less than this share of the dimension is worth enlarging.
const SMALL_SHARE: usize = 8;

impl Module {
    /// The basis of some submodule other than zero and the whole, or `None` if the module is irreducible. Both
    /// answers are proved. Which submodule it is depends on the seed alone.
    ///
    /// # Errors
    /// If the dimension is 0, memory runs out, or the computation is cancelled.
    pub fn proper_submodule(&self, seed: u64, options: &Options) -> Result<Option<Matrix>> {
        self.check_not_zero()?;
        Computation::run(options, 20.0 * self.cube(), |computation| {
            let (_, found) = MeatAxe::new(computation).test(self, None, &mut Rng::new(seed))?;
            found.map(|found| found.reduced_basis(computation)).transpose()
        })
    }

    pub(super) fn check_not_zero(&self) -> Result<()> {
        match self.dimension() {
            0 => Err(Error::invalid("a module of dimension 0 is neither reducible nor irreducible")),
            _ => Ok(()),
        }
    }
}

/// A proper submodule.
pub(super) struct Found {
    pub subspace: Subspace,
    /// The prime and the side, if it was spun from one vector of that kernel.
    spun_from: Option<(usize, Side)>,
}

impl Found {
    /// Its basis in reduced echelon form, which that of an annihilator is not yet.
    pub fn reduced_basis(&self, computation: &Computation) -> Result<Matrix> {
        Subspace::spanned_by(computation, self.subspace.basis(computation)?)?.basis(computation)
    }

    /// The element on the submodule and on the quotient, which know what their vector generates.
    pub fn hand_down(&self, meataxe: MeatAxe, element: Element) -> Result<[Element; 2]> {
        let spun_from =
            self.spun_from.map(|(prime, side)| (element.primes[prime].polynomial.clone(), side as usize));
        let mut heirs = meataxe.hand_down(element, &self.subspace)?;
        if let Some((polynomial, side)) = spun_from {
            let is_that = |prime: &&mut Prime| prime.polynomial == polynomial;
            heirs[side].primes.iter_mut().filter(is_that).for_each(|prime| prime.generates[side] = true);
        }
        Ok(heirs)
    }
}

impl Prime {
    /// Norton's criterion.
    pub fn proves_irreducible(&self) -> bool {
        self.is_tight && self.generates == [true; 2]
    }

    /// The products that trying it takes, times a rough number of such tries for one success.
    fn price(&self) -> usize {
        let untried = || SIDES.into_iter().filter(|&side| !self.generates[side as usize]);
        let lacks_kernel = untried().any(|side| self.kernels[side as usize].rows() == 0);
        let of_kernels = if lacks_kernel { 1 + products_of_value(self.polynomial.degree()) } else { 0 };
        let tries = if self.is_tight { 1 } else { 1 + self.multiplicity.ilog2() as usize };
        (SPIN * untried().count() + of_kernels) * tries
    }
}

/// The search for a submodule of one module.
struct Search<'a> {
    meataxe: MeatAxe<'a>,
    module: &'a Module,
    transposed: Option<Module>,
    rng: &'a mut Rng,
}

impl MeatAxe<'_> {
    /// A proper submodule, and the element that gave it. If there is none, a prime of that element proves it.
    pub fn test(
        self,
        module: &Module,
        inherited: Option<Element>,
        rng: &mut Rng,
    ) -> Result<(Element, Option<Found>)> {
        let first_word = Word::first(module, rng.word());
        let mut search = Search { meataxe: self, module, transposed: None, rng };
        if let Some(mut element) = inherited {
            let found = search.try_element(&mut element, true)?;
            if found.is_some() || element.primes.iter().any(Prime::proves_irreducible) {
                return Ok((element, found));
            }
        }
        let (mut words, mut most_degree) =
            (Words::new(self, module, first_word)?, usual_degree(module.field()));
        for failures in 0.. {
            let mut element = self.element(words.word, &words.last, most_degree)?;
            let found = search.try_element(&mut element, false)?;
            if found.is_some() || element.primes.iter().any(Prime::proves_irreducible) {
                return Ok((element, found));
            }
            if failures >= PATIENCE
                && let Some(found) = search.try_exceptional(&element, &words.earlier)?
            {
                return Ok((element, Some(found)));
            }
            if element.primes.is_empty() || failures >= PATIENCE {
                most_degree = module.dimension().min(2 * most_degree);
            }
            drop(element);
            words.advance()?;
        }
        unreachable!("the loop has no end")
    }
}

impl Search<'_> {
    /// Tries the cheapest primes, until one gives a submodule or a proof.
    fn try_element(&mut self, element: &mut Element, is_inherited: bool) -> Result<Option<Found>> {
        for tries in 0..TRIES {
            if element.primes.iter().any(Prime::proves_irreducible) {
                break;
            }
            let untried = element.primes.iter().enumerate().filter(|(_, prime)| prime.generates != [true; 2]);
            let Some((index, prime)) = untried.min_by_key(|(_, prime)| prime.price()) else { break };
            if (is_inherited || tries > 0) && prime.price() > 3 * (NEW_ELEMENT + 2 * SPIN) {
                break;
            }
            if let Some(found) = self.try_prime(element, index)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn try_prime(&mut self, element: &mut Element, index: usize) -> Result<Option<Found>> {
        let (a, prime, n) = (&element.matrix, &mut element.primes[index], self.module.dimension());
        for side in SIDES {
            // The element alone may leave no subspace invariant.
            if !prime.generates[side as usize] && prime.polynomial.degree() < n {
                if prime.kernels[side as usize].rows() == 0 {
                    self.meataxe.find_kernels(a, prime)?;
                }
                let seed = self.combinations(&prime.kernels[side as usize], 1)?;
                if let Some(basis) = self.spin(side, &seed, n)? {
                    let larger = match self.by_more_vectors(a, prime, side, basis.rows())? {
                        None => self.by_more_primes(element, side, basis.rows())?,
                        larger => larger,
                    };
                    let spun_from = larger.is_none().then_some((index, side));
                    return self.found(side, larger.unwrap_or(basis), spun_from).map(Some);
                }
            }
            prime.generates[side as usize] = true;
        }
        Ok(None)
    }

    fn try_exceptional(&mut self, element: &Element, other: &Matrix) -> Result<Option<Found>> {
        let tried = element.primes.iter().filter(|prime| prime.generates == [true; 2]);
        let Some(prime) = tried.min_by_key(|prime| prime.multiplicity) else { return Ok(None) };
        let seed = self.meataxe.vector_in_radical(&element.matrix, prime, other, self.rng)?;
        let basis =
            if seed.is_zero() { None } else { self.spin(Side::Vectors, &seed, self.module.dimension())? };
        basis.map(|basis| self.found(Side::Vectors, basis, None)).transpose()
    }

    /// A larger proper submodule than one of a small dimension, if a prime has enough vectors for that. Taking the
    /// many factors of a p-group or of a direct sum off one by one would take time of the fourth power.
    fn by_more_vectors(
        &mut self,
        a: &Matrix,
        prime: &Prime,
        side: Side,
        dimension: usize,
    ) -> Result<Option<Matrix>> {
        let (computation, n) = (self.meataxe.computation, self.module.dimension());
        let (degree, primary) = (prime.polynomial.degree(), prime.polynomial.degree() * prime.multiplicity);
        let (mut kernel, mut count) = (prime.kernels[side as usize].clone(), 1);
        let (mut larger, mut value) = (None::<Matrix>, None);
        while SMALL_SHARE * larger.as_ref().map_or(dimension, Matrix::rows) < n {
            count *= 4;
            let seeds = if count * degree <= kernel.rows() {
                self.combinations(&kernel, count)?
            } else if 4 * kernel.rows() <= primary && 4 * primary >= n {
                // The kernel of the fourth power is up to four times as large.
                let last = value.take().map_or_else(|| computation.value_at(&prime.polynomial, a), Ok)?;
                let power = value.insert(computation.power(&last, &4.into())?).clone();
                kernel = kernels(computation, power)?[side as usize].clone();
                count = kernel.rows();
                kernel.clone()
            } else {
                break;
            };
            match self.spin(side, &seeds, n - n / 4)? {
                Some(basis) if basis.rows() > larger.as_ref().map_or(dimension, Matrix::rows) => {
                    larger = Some(basis)
                }
                _ => break,
            }
        }
        Ok(larger)
    }

    /// The same by the kernel of a product of primes, for a module with many different factors.
    fn by_more_primes(&mut self, element: &Element, side: Side, dimension: usize) -> Result<Option<Matrix>> {
        let (computation, n) = (self.meataxe.computation, self.module.dimension());
        // If each multiplicity gives about as much, these give a third of the module.
        let (mut room, mut primes) = (n / (3 * dimension), Vec::new());
        for prime in &element.primes {
            if let Some(left) = room.checked_sub(prime.multiplicity) {
                room = left;
                primes.push(&prime.polynomial);
            }
        }
        if primes.len() < SMALL_SHARE {
            return Ok(None);
        }
        let product = computation.product_of_all(self.module.field(), primes.into_iter())?;
        let seeds = &self.meataxe.kernels_at(&element.matrix, &product)?[side as usize];
        Ok(self.spin(side, seeds, n - n / 4)?.filter(|basis| basis.rows() > dimension))
    }

    /// So many random combinations of independent rows. The first is not zero.
    fn combinations(&mut self, rows: &Matrix, count: usize) -> Result<Matrix> {
        let mut factors = self.rng.matrix(rows.field(), count, rows.rows())?;
        if factors.support(0).is_none() {
            factors.set_wide(0, 0, &Natural::ONE)?;
        }
        self.meataxe.computation.product(&factors, rows)
    }

    /// A basis of what some seeds generate, unless its dimension reaches a bound. They are not all zero.
    fn spin(&mut self, side: Side, seeds: &Matrix, bound: usize) -> Result<Option<Matrix>> {
        let computation = self.meataxe.computation;
        let module = match (side, &mut self.transposed) {
            (Side::Vectors, _) => self.module,
            (Side::Covectors, Some(known)) => known,
            (Side::Covectors, unknown) => unknown.insert(self.module.transposed(computation)?),
        };
        let basis = self.meataxe.step(format_args!("spin below {bound}"), &[module], &[seeds], || {
            let basis = computation.spin(seeds.clone(), module.prepared()?, bound)?;
            if basis.dimension() < bound {
                basis.vectors()
            } else {
                Matrix::zero(seeds.field(), 0, seeds.cols())
            }
        })?;
        Ok((basis.rows() > 0).then_some(basis))
    }

    fn found(&mut self, side: Side, basis: Matrix, spun_from: Option<(usize, Side)>) -> Result<Found> {
        self.transposed = None;
        let span = Subspace::spanned_by(self.meataxe.computation, basis)?;
        let subspace = if side == Side::Vectors { span } else { span.annihilator(self.meataxe.computation)? };
        Ok(Found { subspace, spun_from })
    }
}
