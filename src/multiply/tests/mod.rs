mod kernels;
mod methods;
mod wide;

use proptest::prelude::*;

use crate::{
    Field, Isa, Matrix, Options,
    call::Computation,
    context::{Context, tuning::Tuning},
    testing::{self, alone, matrix_of, naive_product},
};

fn add_product(c: &Matrix, a: &Matrix, b: &Matrix, options: &Options) -> Matrix {
    let work = |context: Context| super::add_product(context, c.clone(), a, b);
    Computation::run(options, 1.0, |computation| {
        computation.one_job(computation.threads_for_pieces(a.field(), 1.0)?, work)
    })
    .unwrap()
}

fn random(field: &Field, rows: usize, cols: usize, seed: u64) -> Matrix {
    Matrix::random(field, rows, cols, seed).unwrap()
}

/// Cut-offs that send every product to one method, if that can take it.
const KERNEL: Tuning = Tuning {
    thin: [0; 7],
    bucket_rows: 0,
    strassen_floor: usize::MAX,
    conversion: f64::MAX,
    ..Tuning::MEASURED
};
const RESIDUES: Tuning = Tuning { conversion: -1e9, ..KERNEL };
const THIN: Tuning = Tuning { thin: [usize::MAX; 7], ..KERNEL };
const BUCKETS: Tuning = Tuning { bucket_rows: usize::MAX, overheads: 0.0, ..KERNEL };

/// Each of the cut-offs at each level of this machine, on one thread.
fn at_every_level(tunings: &[&'static Tuning]) -> Vec<Options<'static>> {
    let mut all = Vec::new();
    for isa in Isa::available() {
        all.extend(tunings.iter().map(|&tuning| Options { tuning, ..Options::new().isa(isa).threads(1) }));
    }
    all
}

fn all_methods() -> Vec<Options<'static>> {
    at_every_level(&[&KERNEL, &RESIDUES, &THIN])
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
            _ if field.is_wide() => 24.0,
            (1, ..=3) => 300.0,
            (1, _) | (_, 4) => 140.0,
            (..=4, _) => 70.0,
            _ => 24.0,
        };
        let [m, k, n] = [0, 1, 2].map(|i| (sides[i] * if i == thin { 4.0 } else { limit }) as usize);
        let (c, a, b) = (random(&field, m, n, seed ^ 1), random(&field, m, k, seed ^ 2), random(&field, k, n, seed ^ 3));
        let product = naive_product(&a, &b);
        prop_assert_eq!(&crate::product(&a, &b, &options).unwrap(), &product);
        let sum = matrix_of(&field, m, n, |i, j| field.add(&c.get_wide(i, j).unwrap(), &product.get_wide(i, j).unwrap()));
        prop_assert_eq!(add_product(&c, &a, &b, &options), sum);
    }
}
