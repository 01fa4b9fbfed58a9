//! Arithmetic on the [codes](Codes) of single entries. Those of sparse matrices mostly lie in the prime field, and are
//! often 1 or -1.

use crate::{field::Modulus, matrix::Codes};

#[derive(Clone, Copy)]
pub(super) struct Scalars<'a> {
    pub codes: &'a Codes,
    /// The codes below the limit are residues modulo this prime. If there are none such, any prime will do.
    prime: Modulus,
    limit: u64,
}

impl<'a> Scalars<'a> {
    pub fn new(codes: &'a Codes) -> Self {
        let prime = codes.plain_prime();
        Self { codes, prime: prime.unwrap_or(Modulus::new(2)), limit: prime.map_or(0, |prime| prime.get()) }
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        if a.max(b) < self.limit { self.prime.add(a, b) } else { self.codes.add(a, b) }
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        if a.max(b) < self.limit { self.prime.mul(a, b) } else { self.codes.mul(a, b) }
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        if a < self.limit { self.prime.neg(a) } else { self.codes.neg(a) }
    }

    /// -1 / a, for an a that is not zero.
    pub fn negative_inverse(&self, a: u64) -> u64 {
        self.neg(match a {
            _ if a >= self.limit => self.codes.inv(a),
            _ if a == 1 || a == self.limit - 1 => a,
            _ => self.prime.inv(a),
        })
    }
}
