//! Adding multiples of rows to rows, over any field.

use smallvec::SmallVec;

use crate::{
    Field, Natural,
    field::{Wide, wide::MAX_TERMS},
    kernels::{Cpu, Multiple, SMALL_FACTOR, View, ViewMut},
};

/// The entries of a wide field that are unpacked at once.
const UNPACKED_ENTRIES: usize = 128;

/// Adds multiples over one field. It remembers what the last factor does to the planes.
pub(crate) struct Multiples {
    cpu: Cpu,
    factor: u64,
    map: Vec<u64>,
}

impl Multiples {
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, factor: 0, map: Vec::new() }
    }

    /// Adds a multiple of some lines to others of the same shape. The factor is not zero.
    #[inline]
    pub fn add(&mut self, field: &Field, mut out: ViewMut, factor: &Natural, term: View) {
        if field.is_wide() {
            return add_combination(self.cpu, field, out, &[(factor.clone(), term)]);
        }
        let (prime, degree, factor) = (field.prime(), field.degree(), factor.word());
        if factor < prime.get() {
            for line in 0..out.rows() {
                self.cpu.combine(prime, out.row(line), 1, &[(factor, term.row(line))]);
            }
            return;
        }
        if std::mem::replace(&mut self.factor, factor) != factor {
            field.ring().multiplication_map(factor, &mut self.map);
        }
        let mut terms = SmallVec::<[Multiple; 8]>::new();
        for first in (0..out.rows()).step_by(degree) {
            for (line, factors) in (first..).zip(self.map.chunks(degree)) {
                terms.clear();
                terms.extend(terms_of_plane(factors, term, first));
                self.cpu.combine(prime, out.row(line), 1, &terms);
            }
        }
    }
}

/// What a row of a multiplication map takes of the planes that start at the `first` of some lines.
#[inline]
pub(crate) fn terms_of_plane<'a>(
    factors: &[u64],
    lines: View<'a>,
    first: usize,
) -> impl Iterator<Item = Multiple<'a>> {
    let used = factors.iter().zip(first..).filter(|&(&factor, _)| factor != 0);
    used.map(move |(&factor, line)| (factor, lines.row(line)))
}

/// Adds multiples of several views of its shape to `out`. The field is wide or prime, and no factor is zero.
pub(crate) fn add_combination(cpu: Cpu, field: &Field, mut out: ViewMut, terms: &[(Natural, View)]) {
    let p = field.wide_characteristic();
    let as_small = |factor: &Natural| {
        let small = |size: Natural| size.to_u64().filter(|&size| size < SMALL_FACTOR).map(|size| size as i32);
        let negative = || small(field.any_prime().neg(factor)).map(|size| -size);
        small(factor.clone()).or_else(|| (factor < p).then(negative)?)
    };
    // Those whose factors need no long multiplication, and the others.
    let (simple, long): (SmallVec<[_; 8]>, SmallVec<[_; 8]>) = match field.any_prime().word() {
        Some(_) => terms.iter().partition(|(factor, _)| factor < p),
        None => terms.iter().partition(|(factor, _)| as_small(factor).is_some()),
    };
    match field.any_prime().word() {
        _ if simple.is_empty() => {}
        Some(prime) => {
            for line in 0..out.rows() {
                let of_line = simple.iter().map(|(factor, term)| (factor.word(), term.row(line)));
                cpu.combine(prime, out.row(line), 1, &SmallVec::<[Multiple; 8]>::from_iter(of_line));
            }
        }
        None => {
            let small = simple.iter().filter_map(|(factor, term)| Some((as_small(factor)?, *term)));
            cpu.add_small_multiples(p.words(), out.reborrow(), &SmallVec::<[_; 8]>::from_iter(small));
        }
    }
    for terms in long.chunks(MAX_TERMS) {
        let ring = field.wide_ring().expect("in a narrow prime field, all factors are simple");
        add_unpacked(cpu, ring, out.reborrow(), terms);
    }
}

/// The same by the field's own arithmetic, for as many terms as a sum holds.
fn add_unpacked(cpu: Cpu, ring: &Wide, out: ViewMut, terms: &[&(Natural, View)]) {
    let (rows, width) = (cpu.wide_rows(ring), out.cols().min(UNPACKED_ENTRIES));
    let height = (UNPACKED_ENTRIES / width).min(out.rows() / ring.radix.lines());
    let (mut elements, mut sums) =
        (vec![0; height * width * rows.words], vec![0; height * width * rows.sum_words]);
    let factors = Vec::from_iter(terms.iter().map(|(factor, _)| ring.factor(factor)));
    let lines = height * ring.radix.lines();
    for (i, band) in out.row_chunks(lines).enumerate() {
        for (j, out) in band.col_chunks(width).enumerate() {
            let elements = &mut elements[..out.rows() / ring.radix.lines() * out.cols() * rows.words];
            cpu.unpack(&ring.radix, out.view(), elements);
            rows.add(&mut sums, elements);
            for (factor, (_, term)) in factors.iter().zip(terms) {
                cpu.unpack(
                    &ring.radix,
                    term.part(i * lines..(i + 1) * lines, j * width..(j + 1) * width),
                    elements,
                );
                rows.add_products(&mut sums, factor, elements);
            }
            rows.reduce(&mut sums, elements);
            cpu.pack(&ring.radix, elements, out);
        }
    }
}
