//! Sums and differences of whole views, which need no products and run at the speed of the caches.

use bytemuck::{Pod, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

use crate::{
    field::Modulus,
    kernels::{
        isa::{
            Cpu, routine,
            simd::{Simd, WithSimd},
        },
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
    /// Sets `out` to `a + b` or `a - b`, where `None` stands for `out` itself. The terms are as wide
    /// as `out`, and count as zero below their last row.
    pub fn add_views(self, modulus: &Modulus, out: ViewMut, a: Option<View>, sign: Sign, b: Option<View>) {
        self.with_adder(modulus, Sum { out, a, sign, b });
    }

    /// Winograd's additions among four views of one shape: (w, x, y, z) becomes (w, w + x + z,
    /// w + x + y, w + x + y + z). With `Sign::Minus` they are undone.
    pub fn mix_views(self, modulus: &Modulus, views: [ViewMut; 4], sign: Sign) {
        self.with_adder(modulus, Mix { views, sign });
    }

    fn with_adder(self, modulus: &Modulus, pass: impl Pass) {
        match modulus.lane_bits() {
            1 => self.with_simd(Run(Bits, pass)),
            2 => self.with_simd(Run(Trits, pass)),
            4 if modulus.get() <= 7 => self.with_simd(Run(SmallNibbles(modulus.get() as u8), pass)),
            4 => self.with_simd(Run(Nibbles(modulus.get() as u8), pass)),
            8 => self.with_simd(Run(Bytes(modulus.get() as u8), pass)),
            16 => self.with_simd(Run(Shorts(modulus.get() as u16), pass)),
            32 => self.with_simd(Run(Halves(modulus.get() as u32), pass)),
            _ => self.with_simd(Run(Words(*modulus), pass)),
        }
    }
}

/// Arithmetic on vectors of entries of one width. The methods should be `#[inline(always)]`.
trait Adder: Copy {
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V;
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V;
}

/// A pass over views, for any width of entry.
trait Pass {
    fn run<S: Simd>(self, simd: S, adder: impl Adder);
}

struct Run<A, P>(A, P);

impl<A: Adder, P: Pass> WithSimd for Run<A, P> {
    type Routine = AddViews;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(adder, pass) = self;
        pass.run(simd, adder);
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
        for row in 0..w.rows() {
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

#[derive(Clone, Copy)]
struct Bits;

impl Adder for Bits {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.xor(a, b)
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.xor(a, b)
    }
}

/// Whole bytes are added and corrected by multiples of 3, so the carries between entries cancel.
#[derive(Clone, Copy)]
struct Trits;

impl Adder for Trits {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        // A sum reaches 3 if one term is 2, and the other is 1 or 2.
        let either = simd.or(a, b);
        let other = simd.or(simd.add8(either, either), simd.and(a, b));
        let twice = simd.and(simd.and(either, other), simd.splat8(0xaa));
        simd.sub8(simd.sub8(simd.add8(a, b), twice), simd.shr16(twice, 1))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        // A difference is negative if a is not 2, and b has a bit that a lacks.
        let more = simd.and_not(b, a);
        let twice = simd.and(simd.and_not(simd.or(more, simd.add8(more, more)), a), simd.splat8(0xaa));
        simd.add8(simd.add8(simd.sub8(a, b), twice), simd.shr16(twice, 1))
    }
}

/// Up to 7, a sum fits its nibble.
#[derive(Clone, Copy)]
struct SmallNibbles(u8);

impl Adder for SmallNibbles {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.reduce_nibbles(simd.add8(a, b), self.0)
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub8(simd.splat8(0x11 * self.0), b))
    }
}

/// For 11 and 13, half the sum tells whether it reaches p. The carries cancel as for `Trits`.
#[derive(Clone, Copy)]
struct Nibbles(u8);

impl Adder for Nibbles {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        let Self(p) = self;
        // The half is rounded up.
        let half = simd.sub8(simd.or(a, b), simd.and(simd.shr16(simd.xor(a, b), 1), simd.splat8(0x77)));
        let biased = simd.add8(half, simd.splat8(0x11 * (8 - p.div_ceil(2))));
        let reached = simd.and(simd.shr16(biased, 3), simd.splat8(0x11));
        simd.sub8(simd.add8(a, b), simd.mul16(reached, simd.splat16(p.into())))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub8(simd.splat8(0x11 * self.0), b))
    }
}

#[derive(Clone, Copy)]
struct Bytes(u8);

impl Adder for Bytes {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.add_residues8(a, b, simd.splat8(self.0))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub8(simd.splat8(self.0), b))
    }
}

#[derive(Clone, Copy)]
struct Shorts(u16);

impl Adder for Shorts {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        simd.add_residues16(a, b, simd.splat16(self.0))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.add(simd, a, simd.sub16(simd.splat16(self.0), b))
    }
}

/// Applies a function lane by lane, in a loop that compilers vectorise.
#[inline(always)]
fn by_lanes<V: Pod, T: Pod>(mut a: V, b: V, op: impl Fn(T, T) -> T) -> V {
    for (a, &b) in cast_slice_mut(bytes_of_mut(&mut a)).iter_mut().zip(cast_slice(bytes_of(&b))) {
        *a = op(*a, b);
    }
    a
}

#[derive(Clone, Copy)]
struct Halves(u32);

impl Adder for Halves {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, a: S::V, b: S::V) -> S::V {
        self.sub(simd, a, simd.sub32(simd.splat32(self.0), b))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a: u32, b| a.wrapping_sub(b).wrapping_add(if a < b { self.0 } else { 0 }))
    }
}

#[derive(Clone, Copy)]
struct Words(Modulus);

impl Adder for Words {
    #[inline(always)]
    fn add<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a, b| self.0.add(a, b))
    }

    #[inline(always)]
    fn sub<S: Simd>(self, _: S, a: S::V, b: S::V) -> S::V {
        by_lanes(a, b, |a, b| self.0.sub(a, b))
    }
}
