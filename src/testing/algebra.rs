//! Polynomials and matrices of known structure, for the tests.

use super::{Rng, any_element, any_unit};
use crate::{Field, Matrix, Natural, Options, Polynomial};

pub(crate) fn plain() -> Options<'static> {
    Options::new().threads(1)
}

pub(crate) fn any_monic(rng: &mut Rng, field: &Field, degree: usize) -> Polynomial {
    Polynomial::new(field, (0..degree).map(|_| any_element(rng, field)).chain([Natural::ONE])).unwrap()
}

/// Ben-Or's test.
pub(crate) fn is_irreducible(f: &Polynomial) -> bool {
    let x = Polynomial::monomial(f.field(), 1).unwrap();
    let mut power = x.clone();
    let has_no_factor = |_| {
        power = power.power_mod(f.field().wide_order(), f, &plain()).unwrap();
        power.difference(&x, &plain()).unwrap().gcd(f, &plain()).unwrap().degree() == 0
    };
    f.degree() > 0 && (0..f.degree() / 2).all(has_no_factor)
}

/// It is not x.
pub(crate) fn any_irreducible(rng: &mut Rng, field: &Field, degree: usize) -> Polynomial {
    std::iter::repeat_with(|| any_monic(rng, field, degree))
        .find(|f| f.coefficient(0) != 0 && is_irreducible(f))
        .unwrap()
}

pub(crate) fn times(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.product(b, &plain()).unwrap()
}

pub(crate) fn companion(f: &Polynomial) -> Matrix {
    let (field, n) = (f.field(), f.degree());
    let mut a = Matrix::zero(field, n, n).unwrap();
    a.set_ones((0..n).zip(1..n)).unwrap();
    (0..n).for_each(|col| a.set_wide(n - 1, col, &field.neg(&f.coefficient(col))).unwrap());
    a
}

/// Square blocks on the diagonal. With a generator of random numbers, some entries below them are not zero.
pub(crate) fn block_triangular(field: &Field, blocks: &[Matrix], mut glue: Option<&mut Rng>) -> Matrix {
    let n = blocks.iter().map(Matrix::rows).sum();
    let (mut a, mut first) = (Matrix::zero(field, n, n).unwrap(), 0);
    for block in blocks {
        a.insert(plain().cpu().unwrap(), first, first, block).unwrap();
        if let Some(rng) = glue.as_mut().filter(|_| first > 0 && block.rows() > 0) {
            for _ in 0..rng.below(4) {
                let (row, col) =
                    (first + rng.below(block.rows() as u64) as usize, rng.below(first as u64) as usize);
                a.set_wide(row, col, &any_unit(rng, field)).unwrap();
            }
        }
        first += block.rows();
    }
    a
}

pub(crate) fn any_invertible(rng: &mut Rng, field: &Field, n: usize) -> Matrix {
    std::iter::repeat_with(|| rng.matrix(field, n, n).unwrap())
        .find(|a| crate::rank(a, &plain()) == Ok(n))
        .unwrap()
}

pub(crate) fn mul(a: &Matrix, b: &Matrix) -> Matrix {
    crate::product(a, b, &plain()).unwrap()
}
