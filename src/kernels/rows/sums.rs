//! Sums and differences of whole views, which need no products and run at the speed of the caches.

use super::adders::{Adder, Pass};
use crate::{
    field::Modulus,
    kernels::{
        isa::{Cpu, routine, simd::Simd},
        view::{View, ViewMut},
    },
};

routine!(AddViews);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Cpu {
    /// Sets `out` to `a + b` or `a - b`, where `None` stands for `out` itself. The terms count as zero
    /// below their last row, and beyond their last word.
    pub fn add_views(self, modulus: &Modulus, out: ViewMut, a: Option<View>, sign: Sign, b: Option<View>) {
        self.with_adder(modulus, Sum { out, a, sign, b });
    }

    /// Winograd's additions among four views of one shape: (w, x, y, z) becomes (w, w + x + z,
    /// w + x + y, w + x + y + z). With `Sign::Minus` they are undone.
    pub fn mix_views(self, modulus: &Modulus, views: [ViewMut; 4], sign: Sign) {
        self.with_adder(modulus, Mix { views, sign });
    }
}

/// How far ahead to prefetch. The processor does not foresee the jump from one row to the next.
#[inline(always)]
fn rows_ahead(view: View) -> usize {
    256usize.div_ceil(view.words().max(1))
}

struct Sum<'a> {
    out: ViewMut<'a>,
    a: Option<View<'a>>,
    sign: Sign,
    b: Option<View<'a>>,
}

impl Sum<'_> {
    #[inline(always)]
    fn rows<S: Simd>(mut self, simd: S, op: impl Fn(S::V, S::V) -> S::V) {
        let distance = rows_ahead(self.out.view());
        let Some(whole) = self.a.or(self.b) else { unreachable!("one term is not the result") };
        for row in 0..self.out.rows() {
            let out = self.out.row(row);
            let (a, b) = (self.a.map(|a| a.row_from(row, 0)), self.b.map(|b| b.row_from(row, 0)));
            let shortest = out.len().min(a.unwrap_or(out).len()).min(b.unwrap_or(out).len());
            let ahead = [self.a, self.b].map(|term| term.unwrap_or(whole));
            let mut at = 0;
            while at + S::WORDS <= shortest {
                for view in ahead {
                    view.prefetch(row + distance, at..at + 1);
                }
                let (a, b) = (&a.unwrap_or(out)[..shortest], &b.unwrap_or(out)[..shortest]);
                let words = at..at + S::WORDS;
                simd.store(
                    op(simd.load(&a[words.clone()]), simd.load(&b[words.clone()])),
                    &mut out[..shortest][words],
                );
                at += S::WORDS;
            }
            // The end of the row, or all of it where a term has no such row.
            while at < out.len() {
                let (a, b) = (a.unwrap_or(out).get(at..), b.unwrap_or(out).get(at..));
                let sum = op(simd.load_partial(a.unwrap_or(&[])), simd.load_partial(b.unwrap_or(&[])));
                simd.store_partial(sum, &mut out[at..]);
                at += S::WORDS;
            }
        }
    }
}

impl Pass for Sum<'_> {
    type Routine = AddViews;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S, adder: impl Adder) {
        match self.sign {
            Sign::Plus => self.rows(
                simd,
                #[inline(always)]
                |a, b| adder.add(simd, a, b),
            ),
            Sign::Minus => self.rows(
                simd,
                #[inline(always)]
                |a, b| adder.sub(simd, a, b),
            ),
        }
    }
}

struct Mix<'a> {
    views: [ViewMut<'a>; 4],
    sign: Sign,
}

impl Mix<'_> {
    #[inline(always)]
    fn rows<S: Simd>(mut self, simd: S, mix: impl Fn([S::V; 4]) -> [S::V; 3]) {
        let [w, x, y, z] = &mut self.views;
        let (words, distance) = (w.view().words(), rows_ahead(w.view()).div_ceil(2));
        for row in 0..w.rows() {
            for view in [&w, &x, &y, &z] {
                view.view().prefetch(row + distance, 0..words.min(256));
            }
            let w = &*w.row(row);
            let (x, y, z) =
                (&mut x.row(row)[..w.len()], &mut y.row(row)[..w.len()], &mut z.row(row)[..w.len()]);
            let mut at = 0;
            while at + S::WORDS <= w.len() {
                let new =
                    mix([simd.load(&w[at..]), simd.load(&x[at..]), simd.load(&y[at..]), simd.load(&z[at..])]);
                simd.store(new[0], &mut x[at..]);
                simd.store(new[1], &mut y[at..]);
                simd.store(new[2], &mut z[at..]);
                at += S::WORDS;
            }
            if at < w.len() {
                let (w, x, y, z) = (&w[at..], &mut x[at..], &mut y[at..], &mut z[at..]);
                let new = mix([
                    simd.load_partial(w),
                    simd.load_partial(x),
                    simd.load_partial(y),
                    simd.load_partial(z),
                ]);
                simd.store_partial(new[0], x);
                simd.store_partial(new[1], y);
                simd.store_partial(new[2], z);
            }
        }
    }
}

impl Pass for Mix<'_> {
    type Routine = AddViews;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S, adder: impl Adder) {
        match self.sign {
            Sign::Plus => self.rows(
                simd,
                #[inline(always)]
                |[w, x, y, z]| {
                    let two = adder.add(simd, w, x);
                    let three = adder.add(simd, two, y);
                    [adder.add(simd, two, z), three, adder.add(simd, three, z)]
                },
            ),
            Sign::Minus => self.rows(
                simd,
                #[inline(always)]
                |[w, x, three, four]| {
                    let z = adder.sub(simd, four, three);
                    let two = adder.sub(simd, x, z);
                    [adder.sub(simd, two, w), adder.sub(simd, three, two), z]
                },
            ),
        }
    }
}
