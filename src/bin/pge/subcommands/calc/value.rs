//! The values of `pge calc`, and the arithmetic on them.

use pge::{Field, Matrix, Natural, Options, Result};

use crate::run::invalid;

/// A scalar is held as a 1 x 1 matrix. In a sum with a matrix it stands for that multiple of the identity.
pub struct Value {
    pub matrix: Matrix,
    pub is_scalar: bool,
}

impl Value {
    pub fn matrix(matrix: Matrix) -> Self {
        Self { matrix, is_scalar: false }
    }

    /// The element with a number.
    pub fn scalar(field: &Field, number: Natural) -> Result<Self> {
        Ok(Self { matrix: Matrix::from_wide_numbers(field, 1, 1, &[number])?, is_scalar: true })
    }

    /// An integer modulo p. It is refused if it could also be meant as the number of another element.
    pub fn integer(field: &Field, integer: &Natural) -> Result<Self> {
        let p = field.wide_characteristic();
        if integer >= p && integer < field.wide_order() {
            return Err(invalid(format!(
                "over {}, {integer} could be an integer or an element number; write the element with x, as in x^2 + 1",
                field.name()
            )));
        }
        let big = |number: &Natural| num_bigint::BigUint::from_slice(bytemuck::cast_slice(number.words()));
        Self::scalar(field, Natural::from_words(&(big(integer) % big(p)).to_u64_digits()))
    }

    /// What a function makes of the matrix.
    pub fn map(self, function: impl FnOnce(&Matrix) -> Result<Matrix>) -> Result<Self> {
        Ok(Self { matrix: function(&self.matrix)?, ..self })
    }

    pub fn power(self, exponent: &Natural, is_negative: bool, options: &Options) -> Result<Self> {
        if self.is_scalar && is_negative && *exponent != 0 && self.matrix.get_wide(0, 0)? == 0 {
            return Err(invalid(format!(
                "a scalar that is 0 in {} has no inverse",
                self.matrix.field().name()
            )));
        }
        self.map(|a| pge::wide_power(a, exponent, is_negative, options))
    }

    pub fn plus(self, other: Self, options: &Options) -> Result<Self> {
        let (a, scalar) = match (self.is_scalar, other.is_scalar) {
            (true, false) => (other.matrix, self),
            (false, true) => (self.matrix, other),
            _ => return self.map(|a| pge::sum(a, &other.matrix, options)),
        };
        if a.rows() != a.cols() {
            return Err(invalid(format!(
                "a scalar can be added only to a square matrix, and this one is {} x {}",
                a.rows(),
                a.cols()
            )));
        }
        pge::wide_evaluate(&[scalar.matrix.get_wide(0, 0)?, Natural::ONE], &a, options).map(Self::matrix)
    }

    pub fn times(self, other: Self, options: &Options) -> Result<Self> {
        let scaled =
            |a: Self, scalar: Self| a.map(|a| pge::wide_scaled(a, &scalar.matrix.get_wide(0, 0)?, options));
        match (self.is_scalar, other.is_scalar) {
            (true, _) => scaled(other, self),
            (_, true) => scaled(self, other),
            _ => self.map(|a| pge::product(a, &other.matrix, options)),
        }
    }
}
