use proptest::prelude::*;

use crate::{
    Field, Isa, Matrix, Options,
    call::Computation,
    context::tuning::Tuning,
    kernels::Cpu,
    testing::{self, PRIMES, matrix_of, naive_add_product, naive_product},
};

fn add_product(c: &Matrix, a: &Matrix, b: &Matrix, options: &Options) -> Matrix {
    let work = |context: crate::context::Context| super::add_product(context, c.clone(), a, b);
    Computation::run(options, 1.0, |computation| computation.together(a.field(), 1.0, work)).unwrap()
}

/// Every instruction set, with the kernel for the prime itself and with everything above it.
fn all_methods() -> Vec<Options<'static>> {
    const KERNEL: Tuning = Tuning { thin: [0; 7], conversion: f64::MAX, ..Tuning::MEASURED };
    const RESIDUES: Tuning = Tuning { thin: [0; 7], conversion: -1e9, ..Tuning::MEASURED };
    const THIN: Tuning = Tuning { thin: [usize::MAX; 7], ..Tuning::MEASURED };
    let with = |isa| {
        [&KERNEL, &RESIDUES, &THIN].map(|tuning| Options { tuning, ..Options::new().isa(isa).threads(1) })
    };
    Isa::available().into_iter().flat_map(with).collect()
}

/// The sums are as large as they can be, in both directions, at and around each kernel's depth.
#[test]
fn worst_case_sums_do_not_overflow() {
    for &p in PRIMES {
        let (field, half) = (Field::new(p).unwrap(), p / 2);
        // Around a multiple of 256, both halves of a split entry are at their largest.
        let split =
            [(half & !255).saturating_sub(128), (half & !255) + 127, p - (half & !255).saturating_sub(128)];
        let extremes: Vec<_> = [p - 1, half, half + 1].into_iter().chain(split).map(|x| x % p).collect();
        // The entries of B whose multiples by 256 are extreme.
        let scaled = [half, half + 1]
            .map(|x| if p == 2 { 1 } else { field.prime().mul(x, field.prime().inv(256 % p)) });
        let columns: Vec<_> = extremes.iter().copied().chain(scaled).collect();
        for options in all_methods() {
            let bound = options.cpu().unwrap().kernel(field.prime(), extremes.len()).max_depth(field.prime());
            for depth in [bound - 1, bound, bound + 1, 2 * bound + 1, 1300] {
                let row = |values: &[u64]| {
                    values.iter().flat_map(|&x| std::iter::repeat_n(x, depth)).collect::<Vec<_>>()
                };
                let a = Matrix::from_numbers(&field, extremes.len(), depth, &row(&extremes)).unwrap();
                let b = Matrix::from_numbers(&field, depth, columns.len(), &columns.repeat(depth)).unwrap();
                let c = matrix_of(&field, a.rows(), b.cols(), |_, _| p - 1);
                let (p, depth) = (p as u128, depth as u128);
                let expected =
                    |i: usize, j: usize| (extremes[i] as u128 * columns[j] as u128 % p * depth + p - 1) % p;
                let expected = matrix_of(&field, a.rows(), b.cols(), |i, j| expected(i, j) as u64);
                assert_eq!(add_product(&c, &a, &b, &options), expected, "depth {depth}, {options:?}");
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
            let random = |rows, cols, seed| Matrix::random(&field, rows, cols, seed).unwrap();
            let (c, a, b) = (random(m, n, 1), random(m, k, 2), random(k, n, 3));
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
    let name = |cap, p| Cpu::new(cap).kernel(Field::new(p).unwrap().prime(), 4096).name();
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
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn equals_the_naive_product(
        field in testing::any_field(),
        options in testing::any_options(),
        sides in [0.0..1.0f64, 0.0..1.0, 0.0..1.0],
        thin in 0..6usize,
        seed: u64,
    ) {
        let limit = match (field.degree(), field.order()) {
            (1, ..=3) => 300.0,
            (1, _) | (_, 4) => 140.0,
            (..=4, _) => 70.0,
            _ => 24.0,
        };
        let [m, k, n] = [0, 1, 2].map(|i| (sides[i] * if i == thin { 4.0 } else { limit }) as usize);
        let random = |rows, cols, offset| Matrix::random(&field, rows, cols, seed ^ offset).unwrap();
        let (c, a, b) = (random(m, n, 1), random(m, k, 2), random(k, n, 3));
        let product = naive_product(&a, &b);
        prop_assert_eq!(&crate::product(&a, &b, &options).unwrap(), &product);
        let sum = matrix_of(&field, m, n, |i, j| field.ring().add(c.get(i, j).unwrap(), product.get(i, j).unwrap()));
        prop_assert_eq!(add_product(&c, &a, &b, &options), sum);
    }
}
