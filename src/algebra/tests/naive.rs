//! Slow, obvious models: one vector at a time, and an entry at a time.

use crate::{
    Field, Matrix,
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
    pub fn reduce(&self, row: &mut [u64]) -> Vec<u64> {
        let ring = self.field.ring();
        let clear = |(vector, &pivot): (&Vec<u64>, &usize)| {
            let factor = row[pivot];
            for (entry, &other) in row.iter_mut().zip(vector) {
                *entry = ring.add(*entry, ring.neg(ring.mul(factor, other)));
            }
            factor
        };
        self.vectors.iter().zip(&self.pivots).map(clear).collect()
    }

    pub fn add(&mut self, mut row: Vec<u64>) -> bool {
        self.reduce(&mut row);
        let Some(pivot) = row.iter().position(|&entry| entry != 0) else { return false };
        let (ring, lead) = (self.field.ring(), row[pivot]);
        let scale = ring.inv(lead);
        self.vectors.push(row.iter().map(|&entry| ring.mul(entry, scale)).collect());
        self.pivots.push(pivot);
        true
    }

    pub fn spun(seeds: &Matrix, generators: &[&Matrix]) -> Self {
        let (mut span, mut done) = (Self::new(seeds.field()), 0);
        for seed in rows_of(seeds) {
            span.add(seed);
        }
        while let Some(vector) = span.vectors.get(done).cloned() {
            let vector = matrix_of(seeds.field(), 1, seeds.cols(), |_, j| vector[j]);
            for generator in generators {
                span.add(rows_of(&naive_product(&vector, generator)).remove(0));
            }
            done += 1;
        }
        span
    }
}

/// Berkowitz's recurrence, which divides nothing and so shares no idea with the real method.
pub fn charpoly(a: &Matrix) -> Vec<u64> {
    let (ring, rows) = (a.field().ring(), rows_of(a));
    let dot = |a: &[u64], b: &[u64]| a.iter().zip(b).fold(0, |sum, (&a, &b)| ring.add(sum, ring.mul(a, b)));
    let mut highest_first = vec![1];
    for k in 0..a.rows() {
        let mut column: Vec<_> = rows[..k].iter().map(|row| row[k]).collect();
        let mut toeplitz = vec![1, ring.neg(rows[k][k])];
        for _ in 0..k {
            toeplitz.push(ring.neg(dot(&rows[k], &column)));
            column = rows[..k].iter().map(|row| dot(row, &column)).collect();
        }
        let reversed = |i: usize| toeplitz[..=i].iter().rev().copied().collect::<Vec<_>>();
        highest_first = (0..k + 2).map(|i| dot(&reversed(i), &highest_first)).collect();
    }
    highest_first.into_iter().rev().collect()
}

/// The first relation among the powers of A.
pub fn minpoly(a: &Matrix) -> Vec<u64> {
    let (n, mut span) = (a.rows(), Span::new(a.field()));
    let mut power = Matrix::identity(a.field(), n).unwrap();
    for degree in 0.. {
        let mut row = power.to_numbers().unwrap();
        row.extend((0..=n).map(|i| u64::from(i == degree)));
        span.reduce(&mut row);
        if row[..n * n].iter().all(|&entry| entry == 0) {
            return row[n * n..][..=degree].to_vec();
        }
        span.add(row);
        power = naive_product(&power, a);
    }
    unreachable!("the relation has a degree of at most n")
}
