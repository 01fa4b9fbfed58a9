//! Extracting and depositing the bits under a mask by shifts, where no instruction does that quickly.
//!
//! Each bit under the mask moves down by the number of gaps below it. That takes a step for each binary digit of the
//! number, and which bits move in a step depends on the mask alone.

#[derive(Clone, Copy)]
pub(crate) struct Shifts {
    mask: u64,
    moving: [u64; 6],
}

impl Shifts {
    pub fn new(mask: u64) -> Self {
        let (mut bits, mut gaps, mut moving) = (mask, !mask << 1, [0; 6]);
        for (digit, moving) in moving.iter_mut().enumerate() {
            let is_odd_so_far = (0..6).fold(gaps, |parity, step| parity ^ parity << (1 << step));
            *moving = bits & is_odd_so_far;
            bits = bits & !*moving | *moving >> (1 << digit);
            // Every other gap counts for the next digit.
            gaps &= !is_odd_so_far;
        }
        Self { mask, moving }
    }

    #[inline(always)]
    pub fn extract(self, mut word: u64) -> u64 {
        word &= self.mask;
        for digit in 0..6 {
            let moved = word & self.moving[digit];
            word = (word ^ moved) | moved >> (1 << digit);
        }
        word
    }

    #[inline(always)]
    pub fn deposit(self, mut word: u64) -> u64 {
        for digit in (0..6).rev() {
            word ^= (word ^ word << (1 << digit)) & self.moving[digit];
        }
        word & self.mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_move_as_they_do_one_by_one() {
        let words = || {
            std::iter::successors(Some(1u64), |x| Some(x.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)))
        };
        let edges = (0..64).flat_map(|bit| [1 << bit, !(1 << bit), u64::MAX << bit, u64::MAX >> bit]);
        for (mask, word) in edges.chain([0]).chain(words().take(500)).zip(words().skip(7)) {
            let places = (0..64).filter(|place| mask >> place & 1 == 1).enumerate();
            let extracted = places.clone().map(|(index, place)| (word >> place & 1) << index).sum();
            let deposited = places.map(|(index, place)| (word >> index & 1) << place).sum();
            let shifts = Shifts::new(mask);
            assert_eq!([shifts.extract(word), shifts.deposit(word)], [extracted, deposited]);
        }
    }
}
