//! A priority queue of rows or columns by weight, in which each step takes constant time.

use std::collections::VecDeque;

use crate::{Error, Result};

/// Lines of this weight or more are not told apart.
const HEAVIEST: usize = 1023;

/// A list for each weight. A line whose weight changes joins another, and is dropped from the old one only when
/// its turn comes there.
pub(super) struct Queue {
    lists: Vec<VecDeque<u32>>,
    /// No line is lighter than this.
    lightest: usize,
}

impl Queue {
    /// The lines 0, 1, ... with these weights.
    pub fn new(weights: impl Iterator<Item = usize>) -> Result<Self> {
        let mut queue = Self { lists: Vec::new(), lightest: HEAVIEST };
        for (line, weight) in weights.enumerate() {
            queue.push(line, weight)?;
        }
        Ok(queue)
    }

    /// Puts a line behind the others of its new weight, unless that is 0.
    #[inline]
    pub fn push(&mut self, line: usize, weight: usize) -> Result<()> {
        let weight = weight.min(HEAVIEST);
        if weight == 0 {
            return Ok(());
        }
        if weight >= self.lists.len() {
            self.lists.resize_with(weight + 1, VecDeque::new);
        }
        let list = &mut self.lists[weight];
        list.try_reserve(1).map_err(|_| Error::out_of_memory(8 * list.len() as u128))?;
        list.push_back(line as u32);
        self.lightest = self.lightest.min(weight);
        Ok(())
    }

    /// A line that is likely to be the first after so many others.
    #[inline]
    pub fn later(&self, others: usize) -> Option<usize> {
        Some(*self.lists.get(self.lightest)?.get(others)? as usize)
    }

    /// The lightest line that has waited the longest, given the weights as they are now.
    #[inline]
    pub fn first(&mut self, weight: impl Fn(usize) -> usize) -> Option<usize> {
        loop {
            let list = self.lists.get_mut(self.lightest)?;
            match list.front().map(|&line| line as usize) {
                Some(line) if weight(line).min(HEAVIEST) == self.lightest => return Some(line),
                Some(_) => _ = list.pop_front(),
                None => self.lightest += 1,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_by_weight_and_then_in_turn() {
        let mut weights = [3, 0, 5000, 2, 3, HEAVIEST, 2];
        let mut queue = Queue::new(weights.into_iter()).unwrap();
        for (line, weight) in [(3, 3), (1, 1)] {
            weights[line] = weight;
            queue.push(line, weight).unwrap();
        }
        let take = || queue.first(|line| weights[line]).inspect(|&line| weights[line] = 0);
        assert_eq!(Vec::from_iter(std::iter::from_fn(take)), [1, 6, 0, 4, 3, 2, 5]);
    }
}
