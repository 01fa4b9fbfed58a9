//! The methods above the kernels, at their edges.

use super::{BUCKETS, KERNEL, add_product, alone, at_every_level, random};
use crate::{
    Field, Matrix,
    context::tuning::Tuning,
    kernels::{Caches, Cpu, RUN, Sign},
    multiply::{buckets::Grouping, product, strassen},
    testing::{PRIMES, matrix_of, naive_add_product, naive_product},
};

/// Every pair of entries of a small field, and the extreme ones of a large field.
#[test]
fn views_add_subtract_and_mix() {
    for &p in PRIMES {
        let (field, half) = (Field::new(p).unwrap(), p / 2);
        let values: Vec<_> =
            if p <= 257 { (0..p).collect() } else { vec![0, 1, half, half + 1, p - 2, p - 1] };
        let (prime, rows, cols) = (field.prime(), values.len(), 600);
        let a = matrix_of(&field, rows, cols, |i, j| values[(i + j / rows) % rows]);
        let b = matrix_of(&field, rows, cols, |_, j| values[j % rows]);
        let by_entries = |op: &dyn Fn(u64, u64) -> u64| {
            matrix_of(&field, rows, cols, |i, j| op(a.get(i, j).unwrap(), b.get(i, j).unwrap()))
        };
        let (sum, difference) = (by_entries(&|x, y| prime.add(x, y)), by_entries(&|x, y| prime.sub(x, y)));
        let mixed = [(2, 1), (1, 2), (2, 2)]
            .map(|(s, t)| by_entries(&|x, y| prime.add(prime.mul(x, s % p), prime.mul(y, t % p))));
        for cpu in crate::Isa::available().into_iter().map(Cpu::new) {
            for (sign, expected) in [(Sign::Plus, &sum), (Sign::Minus, &difference)] {
                let (mut apart, mut first, mut second) = (sum.clone(), a.clone(), b.clone());
                cpu.add_views(prime, apart.lines_mut().unwrap(), Some(a.lines()), sign, Some(b.lines()));
                cpu.add_views(prime, first.lines_mut().unwrap(), None, sign, Some(b.lines()));
                cpu.add_views(prime, second.lines_mut().unwrap(), Some(a.lines()), sign, None);
                assert_eq!([&apart, &first, &second], [expected; 3], "{cpu:?}");
            }
            let before = [a.clone(), b.clone(), b.clone(), a.clone()];
            let mut four = before.clone();
            cpu.mix_views(prime, four.each_mut().map(|matrix| matrix.lines_mut().unwrap()), Sign::Plus);
            assert_eq!(four[1..], mixed, "{cpu:?}");
            cpu.mix_views(prime, four.each_mut().map(|matrix| matrix.lines_mut().unwrap()), Sign::Minus);
            assert_eq!(four, before, "{cpu:?}");
        }
    }
}

/// An odd row, an odd word of columns or of depth, and a part of a word, in every combination.
#[test]
fn strassen_peels_odd_edges() {
    const ALWAYS: Tuning = Tuning { overheads: 0.0, strassen_floor: 4, ..KERNEL };
    for p in [2, 3, 7, 13, 251, 65521, (1 << 31) - 1, u64::MAX - 58] {
        let field = Field::new(p).unwrap();
        let lanes = 64 / field.lane_bits();
        for options in at_every_level(&[&ALWAYS]) {
            let tile = alone(&options, |context| {
                context.cpu.kernel(field.prime(), 4).blocking(context.cpu.caches, 1, 1).tile_cols
            });
            // Narrower halves would get a slower kernel, and so not pay.
            let tile = tile.max(64);
            for (case, m) in (0..6).zip([6, 7].into_iter().cycle()) {
                let extra = [0, 1, lanes + 1];
                let (k, n) = (4 * lanes + extra[case % 3], 4 * tile + extra[case / 2]);
                assert!(alone(&options, |context| strassen::pays(context, field.prime(), [m, k, n])));
                let (c, a, b) = (random(&field, m, n, 1), random(&field, m, k, 2), random(&field, k, n, 3));
                assert_eq!(add_product(&c, &a, &b, &options), naive_add_product(&c, &a, &b), "{options:?}");
            }
        }
    }
}

/// Whole and partial groups, runs of numbers, pieces and strips.
#[test]
fn buckets_are_right_at_their_edges() {
    const STRIPS: Tuning = Tuning { caches: Some(Caches::TINY), ..BUCKETS };
    for (order, most_rows) in [(2, 17), (3, 9), (5, 7), (7, 5), (13, 5), (4, 5), (9, 3), (256, 2)] {
        let field = Field::new(order).unwrap();
        let piece = 1024 / field.lane_bits();
        for m in [2, most_rows - 1, most_rows] {
            for (k, n) in [(RUN + 1, 3), (RUN, 65), (9, piece), (40, 2 * piece + 1)] {
                let (c, a, b) = (random(&field, m, n, 1), random(&field, m, k, 2), random(&field, k, n, 3));
                let (sum, expected) = (naive_add_product(&c, &a, &b), naive_product(&a, &b));
                for options in at_every_level(&[&BUCKETS, &STRIPS]) {
                    let sides = [m * field.degree(), k, n];
                    assert!(Grouping::that_pays(options.tuning, field.prime(), sides).is_some());
                    assert_eq!(add_product(&c, &a, &b, &options), sum, "{options:?}");
                    assert_eq!(crate::product(&a, &b, &options).unwrap(), expected, "{options:?}");
                }
            }
        }
    }
}

/// A worker keeps the last left factor, which must serve those entries alone.
#[test]
fn a_kept_factor_is_never_stale() {
    const PACKED: Tuning = Tuning { overheads: 0.0, conversion: -1e9, ..KERNEL };
    const PLAIN: Tuning = Tuning { conversion: -1e9, ..KERNEL };
    for order in [4, 9, 1331, (1 << 31) - 1] {
        let field = Field::new(order).unwrap();
        let (b, other) = (random(&field, 40, 30, 2), random(&field, 40, 1100, 3));
        for options in at_every_level(&[&PACKED, &PLAIN]) {
            alone(&options, |context| {
                let check = |a: &Matrix, b: &Matrix| {
                    assert_eq!(product(context, a, b).unwrap(), naive_product(a, b), "{options:?}");
                };
                let mut a = random(&field, 9, 40, 1);
                check(&a, &b);
                check(&a, &other);
                check(&a.row_range(0..8), &b);
                check(&a.row_range(1..9), &b);
                check(&a, &b);
                a.set(3, 5, (a.get(3, 5).unwrap() + 1) % order).unwrap();
                check(&a, &b);
                // The allocator is likely to hand out the same words again.
                drop(a);
                check(&random(&field, 9, 40, 4), &b);
            });
        }
    }
}
