//! Between the number of an element and its *unpacked* form, in which its coefficients stand side by side.

use crate::field::{
    Modulus, Natural, Prime,
    words::{append_digit, fill_lane, lane, significant, take_digit},
};

/// The most words of an element number.
pub(crate) const MAX_NUMBER_WORDS: usize = 32;

pub(crate) struct Radix {
    pub prime: Prime,
    pub degree: usize,
    /// The bits for each coefficient: 1, 16, 32, or whole words.
    pub digit_bits: usize,
}

impl Radix {
    /// The words of an unpacked element.
    #[inline]
    pub fn words(&self) -> usize {
        (self.degree * self.digit_bits).div_ceil(64)
    }

    /// The lines that a row of a matrix is stored in.
    #[inline]
    pub fn lines(&self) -> usize {
        self.degree * self.prime.limbs()
    }

    /// Whether the unpacked form is the number itself.
    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.degree == 1 || self.digit_bits == 1
    }

    /// How many digits fit in a word, and the prime to that power.
    fn group(prime: &Modulus) -> (usize, u64) {
        let count = u64::MAX.ilog(prime.get());
        (count as usize, prime.get().pow(count))
    }

    /// Overwrites an unpacked element, given the words of its number.
    pub fn unpack(&self, number: &[u64], out: &mut [u64]) {
        let number = significant(number);
        out.fill(0);
        if self.is_trivial() {
            return out[..number.len()].copy_from_slice(number);
        }
        let Some(prime) = self.prime.word() else {
            return self.set_digits(&self.prime.digits(&Natural::from_words(number)), out);
        };
        let (count, base) = Self::group(prime);
        let rest = &mut [0; MAX_NUMBER_WORDS][..number.len()];
        rest.copy_from_slice(number);
        for first in (0..self.degree).step_by(count) {
            let len = significant(rest).len();
            let mut group = take_digit(&mut rest[..len], base);
            for index in first..self.degree.min(first + count) {
                let digit;
                (group, digit) = prime.div_rem(group);
                fill_lane(out, self.digit_bits, index, digit);
            }
        }
    }

    /// The inverse of [`Radix::unpack`]. The number gets enough words for any element.
    pub fn pack(&self, unpacked: &[u64], number: &mut [u64]) {
        number.fill(0);
        if self.is_trivial() {
            return number[..unpacked.len()].copy_from_slice(unpacked);
        }
        let Some(prime) = self.prime.word() else {
            return self.prime.number(self.digits(unpacked)).write_to(number);
        };
        let (count, base) = Self::group(prime);
        for first in (0..self.degree).step_by(count).rev() {
            let digits =
                (first..self.degree.min(first + count)).map(|index| lane(unpacked, self.digit_bits, index));
            append_digit(number, base, digits.rev().fold(0, |group, digit| group * prime.get() + digit));
        }
    }

    pub fn unpacked(&self, number: &Natural) -> Vec<u64> {
        let mut unpacked = vec![0; self.words()];
        self.unpack(number.words(), &mut unpacked);
        unpacked
    }

    pub fn number(&self, unpacked: &[u64]) -> Natural {
        if self.is_trivial() {
            return Natural::from_words(unpacked);
        }
        let mut number = [0; MAX_NUMBER_WORDS];
        self.pack(unpacked, &mut number);
        Natural::from_words(&number)
    }

    /// The coefficients of an unpacked element, from the constant on.
    pub fn digits<'a>(&'a self, unpacked: &'a [u64]) -> impl DoubleEndedIterator<Item = Natural> + 'a {
        let limbs = self.prime.limbs();
        (0..self.degree).map(move |index| match limbs {
            1 => lane(unpacked, self.digit_bits, index).into(),
            _ => Natural::from_words(&unpacked[index * limbs..][..limbs]),
        })
    }

    /// Sets the first coefficients of an unpacked element that is zero.
    pub fn set_digits(&self, digits: &[Natural], out: &mut [u64]) {
        let limbs = self.prime.limbs();
        for (index, digit) in digits.iter().enumerate() {
            match limbs {
                1 => fill_lane(out, self.digit_bits, index, digit.word()),
                _ => digit.write_to(&mut out[index * limbs..][..limbs]),
            }
        }
    }

    /// The unpacked element with these first coefficients.
    pub fn of_digits(&self, digits: &[Natural]) -> Vec<u64> {
        let mut unpacked = vec![0; self.words()];
        self.set_digits(digits, &mut unpacked);
        unpacked
    }
}
