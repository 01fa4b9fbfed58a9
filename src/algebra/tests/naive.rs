//! Slow, obvious models: one vector at a time, and an entry at a time.

use crate::{
    Field, Matrix, Natural,
    testing::{Rows, matrix_of, naive_product, rows_of},
};

pub struct Span {
    field: Field,
    pub vectors: Rows,
    pub pivots: Vec<usize>,
}

impl Span {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), vectors: Vec::new(), pivots: Vec::new() }
    }

    /// Reduces a row, and returns its coordinates.
    pub fn reduce(&self, row: &mut [Natural]) -> Vec<Natural> {
        let field = &self.field;
        let clear = |(vector, &pivot): (&Vec<Natural>, &usize)| {
            let factor = row[pivot].clone();
            for (entry, other) in row.iter_mut().zip(vector) {
                *entry = field.add(entry, &field.neg(&field.mul(&factor, other)));
            }
            factor
        };
        self.vectors.iter().zip(&self.pivots).map(clear).collect()
    }

    pub fn add(&mut self, mut row: Vec<Natural>) -> bool {
        self.reduce(&mut row);
        let Some(pivot) = row.iter().position(|entry| *entry != 0) else { return false };
        let scale = self.field.inv(&row[pivot]);
        self.vectors.push(row.iter().map(|entry| self.field.mul(entry, &scale)).collect());
        self.pivots.push(pivot);
        true
    }

    pub fn spun(seeds: &Matrix, generators: &[&Matrix]) -> Self {
        let (mut span, mut done) = (Self::new(seeds.field()), 0);
        for seed in rows_of(seeds) {
            span.add(seed);
        }
        while let Some(vector) = span.vectors.get(done).cloned() {
            let vector = matrix_of(seeds.field(), 1, seeds.cols(), |_, j| vector[j].clone());
            for generator in generators {
                span.add(rows_of(&naive_product(&vector, generator)).remove(0));
            }
            done += 1;
        }
        span
    }
}

/// Berkowitz's recurrence, which divides nothing and so shares no idea with the real method.
pub fn charpoly(a: &Matrix) -> Vec<Natural> {
    let (field, rows) = (a.field(), rows_of(a));
    let dot = |a: &[Natural], b: &[Natural]| {
        a.iter().zip(b).fold(Natural::ZERO, |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
    };
    let mut highest_first = vec![Natural::ONE];
    for k in 0..a.rows() {
        let mut column: Vec<_> = rows[..k].iter().map(|row| row[k].clone()).collect();
        let mut toeplitz = vec![Natural::ONE, field.neg(&rows[k][k])];
        for _ in 0..k {
            toeplitz.push(field.neg(&dot(&rows[k], &column)));
            column = rows[..k].iter().map(|row| dot(row, &column)).collect();
        }
        let reversed = |i: usize| toeplitz[..=i].iter().rev().cloned().collect::<Vec<_>>();
        highest_first = (0..k + 2).map(|i| dot(&reversed(i), &highest_first)).collect();
    }
    highest_first.into_iter().rev().collect()
}

/// The first relation among the powers of A.
pub fn minpoly(a: &Matrix) -> Vec<Natural> {
    let (n, mut span) = (a.rows(), Span::new(a.field()));
    let mut power = Matrix::identity(a.field(), n).unwrap();
    for degree in 0.. {
        let mut row = power.to_wide_numbers().unwrap();
        row.extend((0..=n).map(|i| u64::from(i == degree).into()));
        span.reduce(&mut row);
        if row[..n * n].iter().all(|entry| *entry == 0) {
            return row[n * n..][..=degree].to_vec();
        }
        span.add(row);
        power = naive_product(&power, a);
    }
    unreachable!("the relation has a degree of at most n")
}
