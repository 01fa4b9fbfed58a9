//! Subsets of rows or columns: the paper's bit strings.

use std::fmt;

use crate::{
    Result,
    error::{try_filled, try_with_capacity},
    kernels::low_bits,
};

/// A subset of the positions `0..len`.
#[derive(Clone, PartialEq, Eq)]
pub struct Selection {
    /// Position k is bit k % 64 of word k / 64. Spare bits are zero.
    words: Vec<u64>,
    len: usize,
    count: usize,
}

impl Selection {
    /// The subset of `0..len` with these members.
    ///
    /// # Errors
    /// If they do not rise, or one is `len` or more.
    pub fn from_positions(len: usize, members: impl IntoIterator<Item = usize>) -> Result<Self> {
        let (mut least, mut bad) = (0, None);
        let in_order = |&member: &usize| {
            bad = (member < least || member >= len).then_some(member);
            least = member.saturating_add(1);
            bad.is_none()
        };
        let selection = Self::new(len, members.into_iter().take_while(in_order))?;
        bad.map_or(Ok(selection), |bad| {
            Err(crate::Error::invalid(format!("positions must rise and be below {len}, which {bad} breaks")))
        })
    }

    /// The subset of `0..len` with these distinct members.
    pub(crate) fn new(len: usize, members: impl IntoIterator<Item = usize>) -> Result<Self> {
        crate::memory::check(len as u128 / 8, || format!("a selection among {len} positions"))?;
        let mut words = try_filled(0, len.div_ceil(64))?;
        members.into_iter().for_each(|k| words[k / 64] |= 1 << (k % 64));
        Ok(Self::from_words(len, words))
    }

    pub(crate) fn none(len: usize) -> Result<Self> {
        Self::new(len, [])
    }

    pub(crate) fn from_words(len: usize, mut words: Vec<u64>) -> Self {
        words.truncate(len.div_ceil(64));
        if let Some(last) = words.last_mut() {
            *last &= low_bits((len + 63) % 64 + 1);
        }
        Self { count: words.iter().map(|word| word.count_ones() as usize).sum(), words, len }
    }

    /// The number of positions, selected or not.
    pub fn positions(&self) -> usize {
        self.len
    }

    /// The number of selected positions.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether a position is selected.
    pub fn contains(&self, position: usize) -> bool {
        position < self.len && self.words[position / 64] >> (position % 64) & 1 == 1
    }

    /// The selected positions, rising.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().enumerate().flat_map(|(i, &word)| {
            let rest = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rest.take_while(|&rest| rest != 0).map(move |rest| 64 * i + rest.trailing_zeros() as usize)
        })
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The number of positions that are not selected.
    pub(crate) fn rest(&self) -> usize {
        self.len - self.count
    }

    pub(crate) fn complement(&self) -> Result<Self> {
        let mut words = try_with_capacity(self.words.len())?;
        words.extend(self.words.iter().map(|word| !word));
        Ok(Self::from_words(self.len, words))
    }

    /// The selections one after the other.
    pub(crate) fn concat<'a>(parts: impl IntoIterator<Item = &'a Self, IntoIter: Clone>) -> Result<Self> {
        let parts = parts.into_iter();
        let len: usize = parts.clone().map(|part| part.len).sum();
        let (mut words, mut start) = (try_filled(0, len / 64 + 2)?, 0);
        for part in parts {
            for (i, &word) in part.words.iter().enumerate() {
                words[start / 64 + i] |= word << (start % 64);
                words[start / 64 + i + 1] |= word >> 1 >> (63 - start % 64);
            }
            start += part.len;
        }
        Ok(Self::from_words(len, words))
    }

    /// Adds `more`, which selects among the positions that this one leaves.
    pub(crate) fn union(&self, more: &Self) -> Result<Self> {
        assert_eq!(more.len, self.rest());
        let mut union = self.complement()?;
        let mut next = 0;
        for (word, &old) in union.words.iter_mut().zip(&self.words) {
            let mut free = std::mem::replace(word, old);
            while free != 0 {
                *word |=
                    free & free.wrapping_neg() & (more.words[next / 64] >> (next % 64) & 1).wrapping_neg();
                (free, next) = (free & (free - 1), next + 1);
            }
        }
        Ok(Self { count: self.count + more.count, ..union })
    }

    /// Whether moving the selected positions behind the others is an odd permutation.
    pub(crate) fn riffle_is_odd(&self) -> bool {
        self.iter()
            .enumerate()
            .fold(false, |odd, (i, position)| odd ^ ((self.rest() + i - position) % 2 == 1))
    }

    /// Which of the members of this selection are not in its subset `old`.
    pub(crate) fn new_since(&self, old: &Self) -> Result<Self> {
        Self::new(self.count, self.iter().enumerate().filter(|&(_, k)| !old.contains(k)).map(|(i, _)| i))
    }
}

impl fmt::Debug for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()?;
        write!(f, " of {}", self.len)
    }
}
