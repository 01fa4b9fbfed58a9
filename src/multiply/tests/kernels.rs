//! Each kernel at its bounds and edges.

use std::{
    array::from_fn,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::{KERNEL, THIN, add_product, all_methods, alone, at_every_level, random};
use crate::{
    Field, Isa, Matrix, Options,
    base::buffer::Buffer,
    context::tuning::Tuning,
    field::Modulus,
    kernels::{Caches, Cpu, Kernel, View, ViewMut},
    multiply::{Operands, blocked},
    testing::{PRIMES, matrix_of, naive_add_product, naive_product},
};

const EARLY_ZEN: Tuning = Tuning { caches: Some(Caches::TINY), ..KERNEL };
const RECENT_ZEN: Tuning = Tuning { caches: Some(Caches::LARGE), ..KERNEL };

/// The sums are as large as they can be, in both directions, at and around each kernel's depth.
#[test]
fn worst_case_sums_do_not_overflow() {
    for &p in PRIMES {
        let (field, half) = (Field::new(p).unwrap(), p / 2);
        // Around a multiple of 256, both halves of a split entry are at their largest.
        let split =
            [(half & !255).saturating_sub(128), (half & !255) + 127, p - (half & !255).saturating_sub(128)];
        // These are the furthest from their high byte, and from their head of six bits.
        let between_heads = (half & !1023) + 512;
        let cut = [
            (half & !255).saturating_sub(1),
            p - (half & !255) - 1,
            between_heads,
            p - between_heads % p - 1,
        ];
        let extremes: Vec<_> =
            [p - 1, half, half + 1].into_iter().chain(split).chain(cut).map(|x| x % p).collect();
        // The entries of B whose multiples by 256 are extreme.
        let scaled = [half, half + 1]
            .map(|x| if p == 2 { 1 } else { field.prime().mul(x, field.prime().inv(256 % p)) });
        let columns: Vec<_> = extremes.iter().copied().chain(scaled).collect();
        // Only a wide product gets wrapped words.
        let wide = columns.repeat(if (1 << 13..1 << 16).contains(&p) { 11 } else { 1 });
        for options in all_methods() {
            // Few rows take other kernels and shallower blocks than many.
            let is_kernel = options.tuning.thin[0] == 0 && options.tuning.conversion > 0.0;
            let shapes = [(0, &columns), (4, &wide)];
            for (doublings, columns) in &shapes[..if is_kernel { 2 } else { 1 }] {
                let rows = extremes.len() << doublings;
                let kernel =
                    options.cpu().unwrap().kernel_for(field.prime(), [rows, usize::MAX, columns.len()]);
                let bound = kernel.max_depth(field.prime());
                for depth in [bound - 1, bound, bound + 1, 2 * bound + 1, 1300] {
                    let numbers: Vec<_> =
                        extremes.iter().flat_map(|&x| std::iter::repeat_n(x, depth)).collect();
                    let mut a = Matrix::from_numbers(&field, extremes.len(), depth, &numbers).unwrap();
                    for _ in 0..*doublings {
                        a = Matrix::stack(a.clone(), a).unwrap();
                    }
                    let b =
                        Matrix::from_numbers(&field, depth, columns.len(), &columns.repeat(depth)).unwrap();
                    let c = matrix_of(&field, rows, b.cols(), |_, _| p - 1);
                    let expected = matrix_of(&field, rows, b.cols(), |i, j| {
                        let (term, p) =
                            (extremes[i % extremes.len()] as u128 * columns[j] as u128, p as u128);
                        ((term % p * depth as u128 + p - 1) % p) as u64
                    });
                    assert_eq!(add_product(&c, &a, &b, &options), expected, "depth {depth}, {options:?}");
                }
            }
        }
    }
}

/// Paired entries add up to the most that they can, in both directions, for as long as a sum lasts.
#[test]
fn winograds_sums_do_not_overflow() {
    for p in [7, 13, 43, 47, 61, 67, 127, 251, 5791, 8191] {
        let field = Field::new(p).unwrap();
        let extreme = |index: usize| [p / 2, p / 2 + 1, p - 1][index % 3];
        for depth in [255, 256, 1023, 1024, 2048] {
            // The first of two paired lines has 32 words or 64 bytes.
            let entry = |line: usize, k: usize| extreme([line, line / 3][k / [32, 64][line / 9 % 2] % 2]);
            let a = matrix_of(&field, 54, depth, entry);
            let b = matrix_of(&field, depth, 224, |k, col| entry(col, k));
            let c = matrix_of(&field, 54, 224, |_, _| p - 1);
            let expected = add_product(&c, &a, &b, &Options { tuning: &THIN, ..Options::new() });
            for options in at_every_level(&[&EARLY_ZEN, &RECENT_ZEN]) {
                assert_eq!(add_product(&c, &a, &b, &options), expected, "depth {depth}, {options:?}");
            }
        }
    }
}

/// `bytes` adds two products in 16 bits with saturation, so every pair of A meets the extremes of B.
/// The moduli 255 and 256 are among those of the residues.
#[test]
fn no_pair_of_bytes_saturates() {
    for m in [97u64, 251, 255, 256] {
        let (modulus, extremes) = (Modulus::new(m), [m / 2 - 1, m / 2, m / 2 + 1, m - 1]);
        let a: Vec<u64> = (0..m * m).map(|pair| (pair % m) | (pair / m) << 8).collect();
        let b: [[u8; 16]; 2] = [from_fn(|j| extremes[j % 4] as u8), from_fn(|j| extremes[j / 4] as u8)];
        let entry = |pair: u64, j: usize| (pair % m * u64::from(b[0][j]) + pair / m * u64::from(b[1][j])) % m;
        let expected: Vec<[u8; 16]> = (0..m * m).map(|pair| from_fn(|j| entry(pair, j) as u8)).collect();
        for options in at_every_level(&[&KERNEL]) {
            let (mut c, b): (_, [u64; 4]) = (vec![0; 2 * a.len()], bytemuck::cast(b));
            let operands = Operands {
                c: ViewMut::new(&mut c, a.len(), 16, 8, 2),
                a: View::new(&a, a.len(), 2, 8, 1),
                b: View::new(&b, 2, 16, 8, 2),
                add: false,
            };
            alone(&options, |context| blocked::multiply(context, &modulus, operands)).unwrap();
            assert!(bytemuck::cast_slice::<u64, [u8; 16]>(&c) == expected, "{m}, {options:?}");
        }
    }
}

/// The tables grow with the rows of A and with the first-level cache, and their width depends on the processor.
#[test]
fn every_size_of_table_is_right() {
    for p in [2, 3, 5, 7] {
        let field = Field::new(p).unwrap();
        for (k, n) in
            [(70, 530), (65, if p == 2 { 256 } else { 1 }), if p == 2 { (4097, 2) } else { (1100, 9) }]
        {
            let (c, a, b) = (random(&field, 513, n, 1), random(&field, 513, k, 2), random(&field, k, n, 3));
            let sum = naive_add_product(&c, &a, &b);
            for m in [31, 32, 47, 48, 111, 112, 127, 128, 511, 512, 513] {
                let [c, a, sum] = [&c, &a, &sum].map(|matrix| matrix.row_range(0..m));
                for options in at_every_level(&[&EARLY_ZEN, &RECENT_ZEN]) {
                    assert_eq!(add_product(&c, &a, &b, &options), sum, "{options:?}");
                }
            }
        }
    }
}

/// Around the panels, runs and triples of lines of the kernels that only wide or tall products get.
#[test]
fn kernels_for_large_products_are_right_at_their_edges() {
    let widths = [128, 129, 256, 257, 513, 2048, 2049].map(|n| (9, 9, n));
    let depths = [7, 8, 60, 61, 95, 96, 97, 127, 128, 129, 191, 192, 193, 385, 513].map(|k| (49, k, 260));
    for p in [5, 7, 13, 43, 61, 127, 131, 8191, 8209] {
        let field = Field::new(p).unwrap();
        for (m, k, n) in widths.into_iter().chain(depths) {
            let (c, a, b) = (random(&field, m, n, 1), random(&field, m, k, 2), random(&field, k, n, 3));
            let product = naive_product(&a, &b);
            let sum = crate::sum(&c, &product, &Options::new()).unwrap();
            for options in at_every_level(&[&EARLY_ZEN, &RECENT_ZEN]) {
                assert_eq!(add_product(&c, &a, &b, &options), sum, "{options:?}");
                assert_eq!(crate::product(&a, &b, &options).unwrap(), product, "{options:?}");
            }
        }
    }
}

/// Every pair of A meets every pair of B in each step of a turn of the sliced look-up, and sums of them all pass
/// through its ring.
#[test]
fn every_entry_of_a_small_table_is_right() {
    for p in [5, 7] {
        let (field, pairs) = (Field::new(p).unwrap(), (p * p) as usize);
        let digit =
            |pair: usize, k: usize| if k.is_multiple_of(2) { pair as u64 % p } else { pair as u64 / p % p };
        for depth in [2, 4, 6, 8, 512] {
            let a = matrix_of(&field, pairs, depth, digit);
            let b = matrix_of(&field, depth, 11 * pairs, |k, j| digit(j, k));
            let expected = naive_product(&a, &b);
            for options in at_every_level(&[&KERNEL]) {
                assert_eq!(crate::product(&a, &b, &options).unwrap(), expected, "{options:?}");
            }
        }
    }
}

/// One below, at, above and twice each size of word, vector, tile, pass and strip.
#[test]
fn every_kernel_is_right_at_its_edges() {
    for p in
        [2, 3, 5, 23, 251, 257, 65521, 65537, (1 << 32) - 5, (1 << 52) - 47, (1 << 63) - 25, u64::MAX - 58]
    {
        let field = Field::new(p).unwrap();
        let around =
            |sizes: &[usize]| sizes.iter().flat_map(|&b| [b - 1, b, b + 1, 2 * b + 1]).collect::<Vec<_>>();
        let long = if p <= 3 { &[16, 24, 32, 64, 128, 256, 512][..] } else { &[2, 4, 8, 16, 32, 64] };
        let shapes = (around(&[2, 3, 6, 8, 12, 16, 32, 64]).into_iter().map(|m| (m, 5, 7)))
            .chain(around(long).into_iter().flat_map(|side| [(3, side, 5), (5, 3, side)]));
        for (m, k, n) in shapes {
            let (c, a, b) = (random(&field, m, n, 1), random(&field, m, k, 2), random(&field, k, n, 3));
            let (sum, product) = (naive_add_product(&c, &a, &b), naive_product(&a, &b));
            for options in all_methods() {
                assert_eq!(add_product(&c, &a, &b, &options), sum, "{options:?}");
                assert_eq!(crate::product(&a, &b, &options).unwrap(), product, "{options:?}");
            }
        }
    }
}

/// Products of several cache blocks in each direction, against products done row by row.
#[test]
fn long_sides_are_blocked_correctly() {
    for order in [2, 3, 4, 7, 251, 65521, (1 << 31) - 1] {
        let field = Field::new(order).unwrap();
        for (m, k, n) in [(9000, if order < 5 { 4100 } else { 600 }, 3), (5, 4200, 2100)] {
            let (a, b) = (Matrix::random(&field, m, k, 4).unwrap(), Matrix::random(&field, k, n, 5).unwrap());
            let products: Vec<_> =
                all_methods().iter().map(|options| crate::product(&a, &b, options).unwrap()).collect();
            assert!(products.iter().all(|product| *product == products[0]), "{field}: {m} x {k} x {n}");
        }
    }
}

#[test]
fn the_fastest_kernel_of_each_level_is_chosen() {
    let name_with = |tuning, cap, p| {
        Options { tuning, ..Options::new().isa(cap) }.cpu().unwrap().kernel(&Modulus::new(p), 4096).name()
    };
    let name = |cap, p| name_with(&RECENT_ZEN, cap, p);
    assert_eq!(
        [name(Isa::Portable, 2), name(Isa::Avx2, 2), name(Isa::Portable, 251)],
        ["binary-tables", "binary-tables", "words"]
    );
    #[cfg(target_arch = "x86_64")]
    for cap in [Isa::Avx2Gfni, Isa::Avx512] {
        use std::arch::is_x86_feature_detected as has;
        assert_eq!(name(cap, 2) == "gfni", has!("gfni") && has!("avx2"));
        assert_eq!(name(cap, 251) == "vnni-bytes", has!("avx512vnni") || has!("avxvnni"));
    }
    #[cfg(target_arch = "x86_64")]
    if Isa::available().contains(&Isa::Avx2) {
        assert_eq!(
            [5, 7, 11, 89, 97, 251, 8191, 8209].map(|p| name(Isa::Avx2, p)),
            [
                "nibble-tables",
                "nibble-tables",
                "short-bytes",
                "short-bytes",
                "bytes",
                "bytes",
                "words",
                "wrapped-words"
            ]
        );
        assert_eq!(
            [61, 67, 97, 8191, 8209].map(|p| name_with(&EARLY_ZEN, Isa::Avx2, p)),
            ["winograd-bytes", "short-bytes", "winograd-words", "winograd-words", "wrapped-words"]
        );
    }
    #[cfg(target_arch = "aarch64")]
    {
        let names = |cap| [7, 89, 97, 65521].map(|p| name(cap, p));
        assert_eq!(names(Isa::Neon), ["nibble-tables", "short-bytes", "words", "split-words"]);
        let has_dot = std::arch::is_aarch64_feature_detected!("dotprod");
        assert_eq!(names(Isa::NeonDot)[1..] == ["dot-bytes", "dot-bytes", "dot-split-bytes"], has_dot);
    }
}

/// Blocks of 9 and of 16 rows take as many words, and so may those of two kernels.
#[test]
fn a_packed_block_serves_only_its_own_kernel_and_shape() {
    for cpu in Isa::available().into_iter().map(Cpu::new) {
        for (p, other) in [(2, 3), (3, 2), (5, 3), (251, 3)] {
            let field = Field::new(p).unwrap();
            let (modulus, a) = (field.prime(), Matrix::random(&field, 9, 31, 1).unwrap());
            let (own, foreign) =
                (cpu.kernel(modulus, 200), cpu.kernel(Field::new(other).unwrap().prime(), 200));
            let mut buffer = Buffer::zeroed(own.left_words(9, 31)).unwrap();
            let packed = own.pack_left(modulus, a.lines(), 31, &mut buffer);
            let multiply = |kernel: &dyn Kernel, rows: usize, depth: usize| {
                let b = Matrix::identity(&field, depth).unwrap();
                let mut c = Matrix::zero(&field, rows, depth).unwrap();
                let mut scratch = Buffer::zeroed(kernel.scratch_words(rows, depth, depth)).unwrap();
                let work = || {
                    kernel.multiply(modulus, c.lines_mut().unwrap(), packed, b.lines(), &mut scratch, false)
                };
                catch_unwind(AssertUnwindSafe(work))
                    .map(|()| c)
                    .map_err(|panic| *panic.downcast::<&str>().unwrap())
            };
            assert_eq!(multiply(&*own, 9, 31), Ok(a.clone()));
            for refused in [multiply(&*own, 16, 31), multiply(&*own, 9, 32), multiply(&*foreign, 9, 31)] {
                assert_eq!(refused, Err("the block was packed for another product"));
            }
        }
    }
}
