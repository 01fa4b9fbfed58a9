//! The degree of the splitting field of an irreducible module, and isomorphisms from it.
//!
//! Its endomorphisms are a field of some degree e, over which every kernel of an element is a vector space. So e
//! divides all nullities, and the dimensions of all primary parts. Let p(A) have the nullity deg p. Then e is deg p
//! exactly if some endomorphism maps a kernel vector v to v A, which the standard basis of v shows.
//!
//! The kernel of such a p(A) is one line over the endomorphisms. So if there is an isomorphism to another module,
//! then there is one that maps v to any chosen vector of the kernel there.

use num_integer::Integer;

use super::{
    definition::{Generator, Module},
    element::{Element, kernels, usual_degree},
    meataxe::MeatAxe,
    words::{Word, Words},
};
use crate::{Error, Matrix, Natural, Options, Origin, Polynomial, Result, call::Computation, matrix::Rng};

/// Up to this dimension, a characteristic polynomial tells most modules apart faster than their kernels do.
const SMALL_DIMENSION: usize = 128;

/// Whether a module is irreducible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Irreducibility {
    /// It is not, and this is the basis of a [proper submodule](Module::proper_submodule).
    Submodule(Matrix),
    /// It is, and this is the [degree of its splitting field](Module::splitting_degree).
    Degree(usize),
}

impl Module {
    /// A proper submodule, or else the degree of the splitting field, from one test.
    ///
    /// # Errors
    /// As for [`Module::proper_submodule`].
    pub fn irreducibility(&self, seed: u64, options: &Options) -> Result<Irreducibility> {
        self.check_not_zero()?;
        Computation::run(options, 20.0 * self.cube(), |computation| {
            let meataxe = MeatAxe::new(computation);
            match meataxe.test(self, None, &mut Rng::new(seed))? {
                (_, Some(found)) => found.reduced_basis(computation).map(Irreducibility::Submodule),
                (proof, None) => {
                    let mut irreducible = Irreducible::new(Candidate::new(meataxe, self)?, proof);
                    irreducible.degree(meataxe).map(Irreducibility::Degree)
                }
            }
        })
    }

    /// The degree over this field of the least one over which an irreducible module falls into absolutely irreducible
    /// ones. That is the dimension of its endomorphisms, and is 1 if it is absolutely irreducible itself.
    ///
    /// # Errors
    /// If the module is not irreducible, memory runs out, or the computation is cancelled.
    pub fn splitting_degree(&self, options: &Options) -> Result<usize> {
        match self.irreducibility(Self::DEFAULT_SEED, options)? {
            Irreducibility::Degree(degree) => Ok(degree),
            Irreducibility::Submodule(_) => {
                Err(Error::invalid("the module is reducible; chop it for the degrees of its factors"))
            }
        }
    }
}

/// A module that is to be compared with others.
pub(super) struct Candidate<'a> {
    module: &'a Module,
    fingerprint: Fingerprint,
}

/// What isomorphic modules have in common. In dimension 1, no others have.
#[derive(PartialEq)]
struct Fingerprint {
    dimension: usize,
    traces: Vec<Natural>,
    /// For a small module, the characteristic polynomial of a fixed word.
    polynomial: Option<Polynomial>,
}

impl<'a> Candidate<'a> {
    pub fn new(meataxe: MeatAxe, module: &'a Module) -> Result<Self> {
        let (dimension, field) = (module.dimension(), module.field());
        let trace = |generator: &Generator| match generator {
            Generator::Matrix(a) => crate::wide_trace(a),
            Generator::Permutation(images) => {
                let fixed = images.iter().enumerate().filter(|&(point, &image)| point == image).count();
                Ok(field.any_prime().reduce_signed(fixed as i128))
            }
        };
        let traces = module.generators.iter().map(trace).collect::<Result<_>>()?;
        let of_word =
            || meataxe.computation.charpoly(&Words::new(meataxe, module, Word::first(module, 0))?.last);
        let polynomial = (2..=SMALL_DIMENSION).contains(&dimension).then(of_word).transpose()?;
        Ok(Self { module, fingerprint: Fingerprint { dimension, traces, polynomial } })
    }

    /// Whether the two could be isomorphic.
    pub fn resembles(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

pub(super) struct Irreducible {
    pub module: Module,
    /// The element that proved it so, until there is a standard form.
    proof: Option<Element>,
    /// A multiple of e.
    multiple: usize,
    standard: Option<Standard>,
    fingerprint: Fingerprint,
}

/// The module in the standard basis of a kernel vector.
struct Standard {
    word: Word,
    prime: Polynomial,
    script: Vec<Origin>,
    /// The inverse of that basis.
    inverse: Matrix,
    module: Module,
}

impl Irreducible {
    pub fn new(candidate: Candidate, proof: Element) -> Self {
        let Candidate { module, fingerprint } = candidate;
        let multiple = multiple_of_degree(&proof);
        Self { module: module.clone(), proof: Some(proof), multiple, standard: None, fingerprint }
    }

    pub fn if_it_is(meataxe: MeatAxe, candidate: Candidate) -> Result<Option<Self>> {
        let (proof, found) = meataxe.test(candidate.module, None, &mut Rng::new(Module::DEFAULT_SEED))?;
        Ok(found.is_none().then(|| Self::new(candidate, proof)))
    }

    /// e.
    pub fn degree(&mut self, meataxe: MeatAxe) -> Result<usize> {
        if self.multiple > 1 {
            self.standard(meataxe)?;
        }
        Ok(self.multiple)
    }

    /// An isomorphism to any module, if there is one.
    pub fn isomorphism(&mut self, meataxe: MeatAxe, other: &Candidate) -> Result<Option<Matrix>> {
        if self.fingerprint != other.fingerprint {
            return Ok(None);
        }
        let (computation, own, n) = (meataxe.computation, self.module.clone(), self.module.dimension());
        if n == 1 || own == *other.module {
            return Matrix::identity(own.field(), n).map(Some);
        }
        let found = meataxe.step(format_args!("isomorphism"), &[&own, other.module], &[], || {
            let standard = self.standard(meataxe)?;
            let a = Words::new(MeatAxe::new(computation), other.module, standard.word)?.last;
            let [kernel, _] = kernels(computation, computation.value_at(&standard.prime, &a)?)?;
            if kernel.rows() == standard.prime.degree()
                && let Some(images) = standard.images(computation, other.module, &kernel.row_range(0..1))?
            {
                return computation.product(&standard.inverse, &images);
            }
            Matrix::zero(own.field(), 0, n)
        })?;
        Ok((found.rows() > 0).then_some(found))
    }

    /// Draws elements until one has a prime whose degree and nullity are e.
    fn standard(&mut self, meataxe: MeatAxe) -> Result<&Standard> {
        let (module, mut words) = (self.module.clone(), None::<Words>);
        let mut next = self.proof.take();
        // e is less than the degree of a prime that has failed. The algebra is all matrices over a field of degree e,
        // so many of its elements have a simple prime of that degree, and the first of them brings the gcd down to e.
        let mut too_large = usize::MAX;
        while self.standard.is_none() {
            let mut element = match next.take() {
                Some(element) => element,
                None => {
                    let words = match &mut words {
                        Some(words) => words.advance().map(|()| words)?,
                        none => none.insert(Words::new(meataxe, &module, Word::first(&module, 0))?),
                    };
                    meataxe.element(
                        words.word,
                        &words.last,
                        usual_degree(module.field()).max(self.multiple),
                    )?
                }
            };
            self.multiple = self.multiple.gcd(&multiple_of_degree(&element));
            element
                .primes
                .retain(|prime| prime.polynomial.degree() == self.multiple && self.multiple < too_large);
            let Some(mut prime) =
                element.primes.into_iter().min_by_key(|prime| (!prime.is_tight, prime.multiplicity))
            else {
                continue;
            };
            if !prime.is_tight || prime.kernels[0].rows() == 0 {
                meataxe.find_kernels(&element.matrix, &mut prime)?;
            }
            if prime.is_tight {
                let seed = prime.kernels[0].row_range(0..1);
                let standard =
                    Standard::new(meataxe.computation, &module, element.word, prime.polynomial, &seed)?;
                let moved = meataxe.computation.product(&seed, &element.matrix)?;
                if self.multiple == 1 || standard.images(meataxe.computation, &module, &moved)?.is_some() {
                    self.standard = Some(standard);
                }
                too_large = self.multiple;
            }
        }
        Ok(self.standard.as_ref().expect("the loop has ended"))
    }
}

impl Standard {
    fn new(
        computation: &Computation,
        module: &Module,
        word: Word,
        prime: Polynomial,
        seed: &Matrix,
    ) -> Result<Self> {
        let script = module.script(computation, seed)?;
        let basis = module.follow(computation, &script, seed)?;
        let inverse = computation.inverse(&basis)?;
        Ok(Self { word, prime, script, module: module.conjugated(computation, &basis, &inverse)?, inverse })
    }

    /// The images of the basis under the homomorphism that maps its seed to a vector, if there is one.
    fn images(&self, computation: &Computation, target: &Module, vector: &Matrix) -> Result<Option<Matrix>> {
        let images = target.follow(computation, &self.script, vector)?;
        for (own, other) in self.module.generators.iter().zip(target.prepared()?) {
            if computation.product(&self.module.dense(own)?, &images)?
                != computation.product_by(&images, &other)?
            {
                return Ok(None);
            }
        }
        Ok(Some(images))
    }
}

/// The gcd of the dimensions that an element shows to be multiples of e.
fn multiple_of_degree(element: &Element) -> usize {
    let dimensions = element
        .primes
        .iter()
        .map(|prime| prime.polynomial.degree() * if prime.is_tight { 1 } else { prime.multiplicity });
    dimensions.fold(element.matrix.rows(), |gcd, dimension| gcd.gcd(&dimension))
}
