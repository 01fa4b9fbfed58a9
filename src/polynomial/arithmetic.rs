//! Sums and multiples of polynomials.

use super::Polynomial;
use crate::{Field, Natural, Result, kernels::Cpu, matrix::Multiples};

/// What arithmetic on the polynomials over one field needs.
pub(crate) struct Arithmetic {
    pub field: Field,
    multiples: Multiples,
    /// The last term, moved by less than a word.
    shifted: Polynomial,
}

impl Arithmetic {
    pub fn new(cpu: Cpu, field: &Field) -> Self {
        Self { field: field.clone(), multiples: Multiples::new(cpu), shifted: Polynomial::zero(field) }
    }

    /// Adds `factor` x^`shift` `term` to `sum`.
    pub fn add_multiple(
        &mut self,
        sum: &mut Polynomial,
        factor: &Natural,
        shift: usize,
        term: &Polynomial,
    ) -> Result<()> {
        if *factor == 0 || term.is_zero() {
            return Ok(());
        }
        let (first, bit, len) = (shift * term.bits / 64, shift * term.bits % 64, shift + term.len);
        sum.reserve(len)?;
        let end = sum.words_for(len);
        if bit != 0 {
            self.shifted.reserve(term.len + 128)?;
            let (from, mut to) =
                (term.lines(term.words_for(term.len)), self.shifted.lines_mut(0..self.shifted.stride));
            (0..term.lines).for_each(|line| shift_up(to.row(line), from.row(line), bit));
        }
        let aligned = if bit == 0 { term } else { &self.shifted };
        self.multiples.add(&self.field, sum.lines_mut(first..end), factor, aligned.lines(end - first));
        sum.trim(sum.len.max(len));
        Ok(())
    }

    /// -1 divided by the leading coefficient of a polynomial that is not zero.
    pub fn minus_inverse_of_leading(&self, a: &Polynomial) -> Natural {
        self.field.neg(&self.field.inv(&a.leading()))
    }

    /// The multiple of a polynomial, which is not zero, whose leading coefficient is 1.
    pub fn monic(&mut self, a: &Polynomial) -> Result<Polynomial> {
        let mut monic = Polynomial::zero(&self.field);
        self.add_multiple(&mut monic, &self.field.inv(&a.leading()), 0, a)?;
        Ok(monic)
    }
}

/// Writes some words, moved up by 1 to 63 bits, and the word that takes the overflow.
fn shift_up(to: &mut [u64], from: &[u64], bit: usize) {
    to[0] = from[0] << bit;
    for ((to, low), high) in to[1..].iter_mut().zip(from).zip(&from[1..]) {
        *to = high << bit | low >> (64 - bit);
    }
    to[from.len()] = from[from.len() - 1] >> (64 - bit);
}
