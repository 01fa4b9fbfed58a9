//! Linear combinations of packed vectors, whose factors are the entries of a sparse row.

use super::rows::Term;
use crate::{
    Natural,
    kernels::{Cpu, Multiple, View, ViewMut},
    matrix::{Codes, add_combination, terms_of_plane},
};

/// The terms that are added in one pass.
const BATCH: usize = 30;

pub(super) struct Combiner<'a> {
    cpu: Cpu,
    codes: &'a Codes,
    /// In a narrow field, the terms for each plane of the sum.
    planes: Vec<Vec<Multiple<'a>>>,
    map: Vec<u64>,
    /// In a wide one, the terms as a whole.
    whole: Vec<(Natural, View<'a>)>,
}

impl<'a> Combiner<'a> {
    pub fn new(cpu: Cpu, codes: &'a Codes) -> Self {
        Self {
            cpu,
            codes,
            planes: vec![Vec::new(); codes.field().lines()],
            map: Vec::new(),
            whole: Vec::new(),
        }
    }

    /// Overwrites the lines of one vector with the sum of the terms, unless they are all zero. `vector` gives the
    /// lines of a term's vector, or nothing for the zero vector.
    #[inline]
    pub fn combine(
        &mut self,
        out: &mut ViewMut,
        terms: &[Term],
        vector: impl Fn(usize) -> Option<View<'a>>,
    ) -> bool {
        let terms = terms.iter().filter_map(|term| Some((term.code, vector(term.at())?)));
        if self.codes.field().is_wide() { self.as_whole(out, terms) } else { self.by_planes(out, terms) }
    }

    fn as_whole(&mut self, out: &mut ViewMut, terms: impl Iterator<Item = (u64, View<'a>)>) -> bool {
        let (mut terms, mut is_started) = (terms.peekable(), false);
        while terms.peek().is_some() {
            if !std::mem::replace(&mut is_started, true) {
                out.clear();
            }
            self.whole.clear();
            self.whole
                .extend(terms.by_ref().take(2 * BATCH).map(|(code, lines)| (self.codes.number(code), lines)));
            add_combination(self.cpu, self.codes.field(), out.reborrow(), &self.whole);
        }
        is_started
    }

    #[inline]
    fn by_planes(&mut self, out: &mut ViewMut, terms: impl Iterator<Item = (u64, View<'a>)>) -> bool {
        let (field, mut is_started) = (self.codes.field(), false);
        let p = field.characteristic();
        for (number, lines) in terms {
            if number < p {
                for (plane, list) in self.planes.iter_mut().enumerate() {
                    list.push((number, lines.row(plane)));
                }
            } else {
                field.ring().multiplication_map(number, &mut self.map);
                for (list, factors) in self.planes.iter_mut().zip(self.map.chunks(field.degree())) {
                    list.extend(terms_of_plane(factors, lines, 0));
                }
            }
            if self.planes[0].len() >= BATCH {
                self.flush(out, &mut is_started);
            }
        }
        // A term that is not zero adds something to every plane.
        if !self.planes[0].is_empty() {
            self.flush(out, &mut is_started);
        }
        is_started
    }

    #[inline]
    fn flush(&mut self, out: &mut ViewMut, is_started: &mut bool) {
        for (plane, list) in self.planes.iter_mut().enumerate() {
            self.cpu.combine(self.codes.field().prime(), out.row(plane), (*is_started).into(), list);
            list.clear();
        }
        *is_started = true;
    }
}
