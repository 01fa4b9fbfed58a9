//! The primitive idempotents of an algebra of matrices.
//!
//! Fitting's decomposition of random elements cuts the space into the images of orthogonal idempotents.
//!
//! The proof that these are primitive comes from a chop, which gives every irreducible module T of the algebra.
//! Modulo its radical, that is the sum of the matrix rings of those over their own endomorphisms. So an idempotent is
//! primitive exactly if its image is one line in one T, and zero in the others. Those with the same T are conjugate.

use super::{definition::Module, meataxe::MeatAxe};
use crate::{
    Matrix, Result,
    base::fallible::{try_collect, try_push},
    call::Computation,
    matrix::Rng,
};

/// The idempotents with one T.
pub(super) struct Class {
    /// That of the splitting field of T.
    pub degree: usize,
    /// A basis of the image of each. Elements of the algebra map the first of these to the others.
    pub images: Vec<Matrix>,
}

impl MeatAxe<'_> {
    /// Primitive orthogonal idempotents whose sum is the identity. The generators span an algebra that holds it.
    pub fn idempotents(self, algebra: &Module, seed: u64) -> Result<Vec<Class>> {
        let computation = self.computation;
        let irreducibles = self.irreducibles(algebra, seed)?;
        let generators = try_collect((0..algebra.count()).map(|index| algebra.generator(index)))?;
        let generators = generators.into_iter().collect::<Result<Vec<_>>>()?;
        let mut rng = Rng::new(seed);
        let mut draw = || {
            let factors = rng.matrix(algebra.field(), 1, generators.len())?.to_wide_numbers()?;
            computation.combination(&generators[0], &try_collect(factors.into_iter().zip(&generators))?)
        };

        let identity = Matrix::identity(algebra.field(), algebra.dimension())?;
        let mut open = vec![(
            Idempotent { rows: identity.clone(), cols: identity },
            Vec::from_iter(0..irreducibles.len()),
        )];
        let mut primitive = vec![Vec::new(); irreducibles.len()];
        while !open.is_empty() {
            let element = draw()?;
            for (idempotent, possible) in std::mem::take(&mut open) {
                let (mut present, mut lines) = (Vec::new(), 0);
                for class in possible {
                    let (irreducible, degree) = &irreducibles[class];
                    let rank = idempotent.rank_on(computation, irreducible)?;
                    present.extend((rank > 0).then_some(class));
                    lines += rank / degree;
                }
                if lines == 1 {
                    try_push(&mut primitive[present[0]], idempotent)?;
                    continue;
                }
                for part in idempotent.split(computation, &element)? {
                    try_push(&mut open, (part, present.clone()))?;
                }
            }
        }

        let mut classes = Vec::new();
        for (mut others, (_, degree)) in primitive.into_iter().zip(irreducibles) {
            let mut images = vec![others.remove(0).rows];
            // Half of the elements or more take one image onto that of a conjugate.
            while !others.is_empty() {
                let moved = computation.product(&images[0], &draw()?)?;
                for other in std::mem::take(&mut others) {
                    let map = computation.product(&moved, &other.cols)?;
                    if computation.rank(&map)? == map.rows() {
                        try_push(&mut images, computation.product(&map, &other.rows)?)?;
                    } else {
                        others.push(other);
                    }
                }
            }
            classes.push(Class { degree, images });
        }
        Ok(classes)
    }

    /// Each T, as the projection onto one of its copies along the rest of an adapted basis, with its degree.
    fn irreducibles(self, algebra: &Module, seed: u64) -> Result<Vec<(Idempotent, usize)>> {
        let computation = self.computation;
        let composition = self.chop(algebra, seed, true)?;
        let rows = composition.basis.expect("it was asked for");
        let whole = Idempotent { cols: computation.inverse(&rows)?, rows };
        let (mut starts, mut first) = (vec![0; composition.factors.len()], 0);
        for place in composition.series {
            starts[place] = first;
            first += composition.factors[place].module.dimension();
        }
        let copy = |(factor, start): (&crate::Factor, usize)| {
            Ok((whole.part(computation, start..start + factor.module.dimension())?, factor.degree))
        };
        composition.factors.iter().zip(starts).map(copy).collect()
    }
}

/// The projection `cols` times `rows`, where `rows` times `cols` is the identity.
#[derive(Clone)]
struct Idempotent {
    rows: Matrix,
    cols: Matrix,
}

impl Idempotent {
    /// The projection onto some of the rows.
    fn part(&self, computation: &Computation, range: std::ops::Range<usize>) -> Result<Self> {
        Ok(Self {
            rows: self.rows.row_range(range.clone()),
            cols: self.cols.col_range(computation.cpu, range)?,
        })
    }

    /// Its rank on a composition factor.
    fn rank_on(&self, computation: &Computation, factor: &Self) -> Result<usize> {
        let there = computation.product(&factor.rows, &self.cols)?;
        let back = computation.product(&self.rows, &factor.cols)?;
        computation.rank(&computation.product(&there, &back)?)
    }

    /// Two whose sum it is, if an element has more than one prime on its image. Else it is itself.
    fn split(self, computation: &Computation, element: &Matrix) -> Result<Vec<Self>> {
        let (field, rank) = (element.field(), self.rows.rows());
        let corner = computation.product(&computation.product(&self.rows, element)?, &self.cols)?;
        let primes = computation.factor(&computation.charpoly(&corner)?, usize::MAX)?;
        let half = &primes[..primes.len() / 2];
        if half.is_empty() {
            return Ok(vec![self]);
        }
        let nullity = half.iter().map(|(prime, multiplicity)| prime.degree() * multiplicity).sum();
        let product = computation.product_of_all(field, half.iter().map(|(prime, _)| prime))?;
        let (kernel, image) = computation.fitting(computation.value_at(&product, &corner)?, nullity)?;
        let basis = Matrix::stack(kernel, image)?;
        let rows = computation.product(&basis, &self.rows)?;
        let whole = Self { rows, cols: computation.product(&self.cols, &computation.inverse(&basis)?)? };
        Ok(vec![whole.part(computation, 0..nullity)?, whole.part(computation, nullity..rank)?])
    }
}
