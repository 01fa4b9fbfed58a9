//! The same matrix over an extension field or a subfield.
//!
//! An embedding is fixed by the image of x, which is a root of the smaller field's polynomial. It is linear over
//! GF(p), so each plane of the result is a combination of the planes of the matrix.

use crate::{
    Error, Field, Matrix, Natural, Options, Polynomial, Result, base::fallible::try_collect,
    call::Computation, chief::Input,
};

/// A over a field that holds its field, or over a subfield that holds all its entries.
///
/// With Conway's polynomials on both sides, elements correspond as in GAP. Otherwise x of the smaller field is the
/// root of its polynomial that has the least number in the larger.
///
/// # Errors
/// If neither field holds the other, or an entry is outside the subfield. Also if memory runs out, or the
/// computation is cancelled.
pub fn over(a: &Matrix, field: &Field, options: &Options) -> Result<Matrix> {
    Computation::run(options, 3.0 * a.rows() as f64, |computation| computation.over(a, field))
}

impl Computation<'_> {
    pub fn over(&self, a: &Matrix, field: &Field) -> Result<Matrix> {
        let own = a.field();
        let holds = |large: &Field, small: &Field| {
            large.wide_characteristic() == small.wide_characteristic()
                && large.degree().is_multiple_of(small.degree())
        };
        if own == field {
            Ok(a.clone())
        } else if holds(field, own) {
            self.map_entries(a, &self.embedding(own, field)?, field)
        } else if holds(own, field) {
            self.over_subfield(a, field)
        } else {
            Err(Error::invalid(format!("{field} is neither an extension nor a subfield of {own}")))
        }
    }

    fn over_subfield(&self, a: &Matrix, field: &Field) -> Result<Matrix> {
        let embedding = self.embedding(field, a.field())?;
        let identity = Matrix::identity(embedding.field(), field.degree())?;
        let projection = self.solve_right(Input::Matrix(&embedding), &identity, None)?;
        let projected = self.map_entries(a, &projection, field)?;
        let back = self.map_entries(&projected, &embedding, a.field())?;
        let lost = self.combination(a, &[(Natural::ONE, a), (a.field().minus_one(), &back)])?;
        match lost.non_zero_entries().next() {
            Some((row, col, _)) => Err(Error::invalid(format!(
                "the entry {} at row {row}, column {col} (from 0) is not in the subfield {field}",
                a.get_wide(row, col)?
            ))),
            None => Ok(projected),
        }
    }

    /// Row i has the coefficients of the image of x^i.
    fn embedding(&self, small: &Field, large: &Field) -> Result<Matrix> {
        let (x, mut power, mut digits) = (self.image_of_x(small, large)?, Natural::ONE, Vec::new());
        for _ in 0..small.degree() {
            digits.extend(large.digits(&power));
            power = large.mul(&power, &x);
        }
        Matrix::from_wide_numbers(&large.prime_field()?, small.degree(), large.degree(), &digits)
    }

    /// A prime field needs none.
    fn image_of_x(&self, small: &Field, large: &Field) -> Result<Natural> {
        if small.degree() == 1 {
            return Ok(Natural::ZERO);
        }
        if small.is_conway() && large.is_conway() {
            let units = |field: &Field| field.wide_order().to_big() - 1u32;
            return Ok(
                large.pow(large.wide_characteristic(), &Natural::from_big(&(units(large) / units(small))))
            );
        }
        let linear = self.factor(&Polynomial::new(large, small.wide_polynomial())?, 1)?;
        let roots = linear.iter().map(|(factor, _)| large.neg(&factor.coefficient(0)));
        Ok(roots.min().expect("a field has the roots of the polynomials of its subfields"))
    }

    /// Multiplies the coefficients of each entry by a matrix over GF(p).
    fn map_entries(&self, a: &Matrix, map: &Matrix, field: &Field) -> Result<Matrix> {
        let lines = a.clone().regrouped(map.field());
        let plane =
            |first: usize| self.select_rows(&lines, &try_collect((first..lines.rows()).step_by(map.rows()))?);
        let planes = (0..map.rows()).map(plane).collect::<Result<Vec<_>>>()?;
        let image = |col: usize| {
            let terms = planes.iter().enumerate().map(|(row, plane)| Ok((map.get_wide(row, col)?, plane)));
            self.combination(&planes[0], &terms.collect::<Result<Vec<_>>>()?)
        };
        let images = (0..map.cols()).map(image).collect::<Result<Vec<_>>>()?;
        drop(planes);
        Ok(self.interleave(&images)?.regrouped(field))
    }
}
