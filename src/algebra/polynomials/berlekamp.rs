//! Berlekamp's factorisation of a square-free polynomial f over GF(q).
//!
//! The residues v with v^q = v are those that are constant modulo each irreducible factor. They are the null space
//! of a matrix, and its dimension is the number of factors. For a random one, about half of those constants are
//! squares, or in characteristic 2 have the trace zero. So a gcd splits f (Cantor and Zassenhaus).
//!
//! Chance decides only the time.

use super::residues::Residues;
use crate::{
    Matrix, Natural, Output, Polynomial, Result, arithmetic::check_room, call::Computation, chief::Input,
    matrix::Rng,
};

/// In a field up to this order, a remainder is multiplied by x^q term by term.
const SMALL_ORDER: u64 = 16;

impl Computation<'_> {
    /// The irreducible factors of a monic, square-free polynomial, in any order.
    pub(super) fn irreducible_factors(&self, f: Polynomial) -> Result<Vec<Polynomial>> {
        if f.degree() <= 1 {
            return Ok(Vec::from_iter((f.degree() == 1).then_some(f)));
        }
        let mut frobenius = self.frobenius_matrix(&f)?;
        frobenius.add_in_each_row(&f.field().minus_one(), 0..f.degree())?;
        let fixed = self.derive(Output::LeftNullspace, Input::Consumed(&mut frobenius))?;

        let (mut factors, mut pending, mut rng) = (Vec::new(), vec![(f, fixed)], Rng::new(0));
        while let Some((f, fixed)) = pending.pop() {
            if fixed.rows() == 1 {
                factors.push(f);
                continue;
            }
            let divisor = self.proper_divisor(&f, &fixed, &mut rng)?;
            for part in [self.quotient(&f, &divisor)?, divisor] {
                let fixed = self.independent_remainders(&fixed, &part)?;
                pending.push((part, fixed));
            }
        }
        Ok(factors)
    }

    /// Row i is the remainder of x^(q i).
    fn frobenius_matrix(&self, f: &Polynomial) -> Result<Matrix> {
        let (field, n, mut residues) = (f.field(), f.degree(), Residues::new(self, f));
        check_room(field, n, n, "Berlekamp's matrix")?;
        if field.order() <= SMALL_ORDER {
            return residues.shifts(&Polynomial::one(field), field.order() as usize, n);
        }
        // The next k rows are the first k times x^(q k).
        let mut rows = residues.shifts(&Polynomial::one(field), 0, 1)?;
        let mut power = residues.power(&Polynomial::monomial(field, 1)?, field.wide_order())?;
        while rows.rows() < n {
            let first = rows.row_range(0..rows.rows().min(n - rows.rows()));
            let next = self.product(&first, &residues.shifts(&power, 1, n)?)?;
            rows = self.stack(field, n, &[rows, next])?;
            power = residues.product(&power, &power)?;
        }
        Ok(rows)
    }

    /// `fixed` is a basis of the residues with v^q = v, and has two rows or more.
    fn proper_divisor(&self, f: &Polynomial, fixed: &Matrix, rng: &mut Rng) -> Result<Polynomial> {
        let (field, mut residues) = (f.field(), Residues::new(self, f));
        loop {
            let mut v = Polynomial::from_row(&self.product(&rng.matrix(field, 1, fixed.rows())?, fixed)?, 0)?;
            let zero_on_half = if field.characteristic() == 2 {
                let mut trace = v.copy()?;
                for _ in 1..field.degree() {
                    v = residues.product(&v, &v)?;
                    trace = self.plus_multiple(&trace, &Natural::ONE, &v)?;
                }
                trace
            } else {
                let half = Natural::from_big(&(field.wide_order().to_big() >> 1));
                self.minus(&residues.power(&v, &half)?, &Polynomial::one(field))?
            };
            let divisor = self.gcd(f, &zero_on_half)?;
            if (1..f.degree()).contains(&divisor.degree()) {
                return Ok(divisor);
            }
        }
    }

    /// A basis of the remainders of the polynomials in some rows.
    fn independent_remainders(&self, rows: &Matrix, f: &Polynomial) -> Result<Matrix> {
        let n = f.degree();
        let high_powers =
            Residues::new(self, f).shifts(&Polynomial::monomial(f.field(), n)?, 1, rows.cols() - n)?;
        let (low, high) = (rows.col_range(self.cpu, 0..n)?, rows.col_range(self.cpu, n..rows.cols())?);
        self.independent_rows(&self.add_product(low, &high, &high_powers)?)
    }
}
