//! The images of a few vectors under rising powers of one matrix A, by baby steps and giant steps.
//!
//! A product with few rows takes nearly as long as one with dozens. So the last s images of each vector
//! are multiplied by A^s at once, and s is doubled whenever squaring that power pays.

use crate::{
    Matrix, Result,
    arithmetic::{Prepared, product_madds},
    base::memory,
    call::Computation,
    multiply::madd_time,
};

/// The power is squared once the steps since the last squaring have taken this share of its time. That bounds
/// what is lost if the orbit ends soon after.
const PATIENCE: f64 = 0.5;

/// Reading a byte of a power in a step takes about this many vector instructions.
const READING: f64 = 0.35;

/// Dense powers pay for their time and memory only where an entry is read as slowly as it is used this many times.
const LEAST_REUSE: f64 = 7.0;

/// The rows of a giant step, at most.
const MOST_ROWS: usize = 256;

/// The matrices of A's size that there must be memory for: a square, the sums on the way to it, and the
/// basis that is still to come. Without it, the steps stay as they are.
const MATRICES_OF_ROOM: u128 = 4;

pub(super) struct Orbit {
    /// The vectors, and the images of each *level*: those under the same power.
    count: usize,
    /// The last s levels, and A^s.
    recent: Matrix,
    power: Prepared,
    /// The multiply-adds that the steps with this power have taken as long as.
    spent: f64,
    gains_by_powers: bool,
}

impl Orbit {
    pub fn new(computation: &Computation, vectors: Matrix, a: &Prepared) -> Self {
        let field = vectors.field();
        let reading = READING * (field.lines() * field.lane_bits()) as f64 / 8.0;
        let gains_by_powers =
            reading >= LEAST_REUSE * madd_time(computation.cpu, computation.options.tuning, field);
        Self { count: vectors.rows(), recent: vectors, power: a.unpacked(), spent: 0.0, gains_by_powers }
    }

    /// The last level so far, and then at least `levels` more. `rows_to_come` bounds what all calls will ask for.
    pub fn advance(
        &mut self,
        computation: &Computation,
        levels: usize,
        rows_to_come: usize,
    ) -> Result<Matrix> {
        let field = self.recent.field().clone();
        let dimension = self.recent.cols();
        let mut parts = vec![self.recent.row_range(self.recent.rows() - self.count..self.recent.rows())];
        let mut rows = 0;
        while rows < levels * self.count {
            let images = computation.product_by(&self.recent, &self.power)?;
            self.spent += product_madds(&field, [images.rows(), dimension, dimension]);
            rows += images.rows();
            parts.push(images.clone());
            if self.is_time_to_square(rows_to_come.saturating_sub(rows)) {
                self.recent = Matrix::stack(self.recent.clone(), images)?;
                self.power = computation.square(&self.power)?;
                self.spent = 0.0;
            } else {
                self.recent = images;
            }
        }
        computation.stack(&field, dimension, &parts)
    }

    fn is_time_to_square(&self, rows_to_come: usize) -> bool {
        let rows = self.recent.rows();
        let dimension = self.recent.cols();
        let time_with = |rows: usize| {
            rows_to_come.div_ceil(rows) as f64
                * product_madds(self.recent.field(), [rows, dimension, dimension])
        };
        let squaring = (dimension as f64).powi(3);
        let is_due = self.gains_by_powers && self.spent >= PATIENCE * squaring;
        let pays = is_due && time_with(rows) - time_with(2 * rows) > squaring;
        let room = MATRICES_OF_ROOM * Matrix::bytes_for(self.recent.field(), dimension, dimension);
        let is_free = matches!(self.power, Prepared::Permutation(..));
        2 * rows <= MOST_ROWS.min(rows_to_come)
            && (is_free || pays && memory::check(room, String::new).is_ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Field, Isa, Options};

    #[test]
    fn a_power_is_squared_only_if_there_is_memory() {
        let field = Field::new(2).unwrap();
        let is_squared = |dimension| {
            let vector = Matrix::zero(&field, 1, dimension).unwrap();
            // The choice does not look at the entries of the power.
            let power = Prepared::Plain(vector.clone());
            let orbit =
                Orbit { count: 1, recent: vector, power, spent: f64::INFINITY, gains_by_powers: true };
            orbit.is_time_to_square(dimension)
        };
        assert_eq!([1000, 1 << 26].map(is_squared), [true, false]);
    }

    #[test]
    fn a_large_field_takes_no_dense_powers() {
        let gains = |order| {
            let a = Matrix::zero(&Field::new(order).unwrap(), 1, 1).unwrap();
            let orbit = |computation: &Computation| {
                Ok(Orbit::new(computation, a.clone(), &Prepared::Plain(a.clone())))
            };
            Computation::run(&Options::new().isa(Isa::Portable), 1.0, orbit).unwrap().gains_by_powers
        };
        assert_eq!([2, (1 << 61) - 1].map(gains), [true, false]);
    }
}
