//! Logarithm tables for small extension fields, used by the base case of the elimination.

use super::Quotient;

/// Logarithms to the base of a generator x, and its powers in *spread* form.
///
/// Each coefficient has `64 / d` bits of its own, so elements add as integers and are
/// reduced later. That leaves room for `Logs::MAX_TERMS` of them.
#[derive(Debug)]
pub(crate) struct Logs {
    logs: Vec<u16>,
    powers: Vec<u64>,
}

impl Logs {
    /// The largest field that gets tables.
    pub const MAX_ORDER: u64 = 1 << 16;

    /// How many spread elements can be added. From characteristic 5 on, the tightest case is
    /// GF(5^6): 255 * 4 < 2^10.
    pub const MAX_TERMS: usize = 255;

    pub fn new(ring: &Quotient) -> Self {
        let (x, order) = (ring.generator(), ring.order() as usize);
        let (mut logs, mut powers) = (vec![0; order], Vec::with_capacity(order - 1));
        let mut element = 1;
        for log in 0..order - 1 {
            logs[element as usize] = log as u16;
            powers.push(Self::spread(ring, element));
            element = ring.mul(element, x);
        }
        Self { logs, powers }
    }

    /// The number of non-zero elements.
    pub fn units(&self) -> usize {
        self.powers.len()
    }

    /// The logarithm of a non-zero element number.
    #[inline(always)]
    pub fn log(&self, number: u64) -> usize {
        self.logs[number as usize].into()
    }

    /// The spread form of x^log, for `log < 2 (q - 1)`.
    #[inline(always)]
    pub fn power(&self, log: usize) -> u64 {
        self.powers[log.min(log.wrapping_sub(self.powers.len()))]
    }

    #[inline(always)]
    fn spread(ring: &Quotient, number: u64) -> u64 {
        let width = 64 / ring.degree();
        ring.digits(number).enumerate().map(|(i, digit)| digit << (i * width)).sum()
    }

    /// The element number of a sum of spread forms.
    #[inline(always)]
    pub fn gather(ring: &Quotient, sum: u64) -> u64 {
        let width = 64 / ring.degree() as u32;
        let digit = |i: u32| ring.prime().reduce(sum >> (i * width) & ((1 << width) - 1));
        ring.number((0..ring.degree() as u32).map(digit))
    }
}
