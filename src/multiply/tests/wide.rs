//! The methods for wide fields, at their edges.

use super::{KERNEL, RESIDUES, add_product, alone, at_every_level, random};
use crate::{
    Field, Isa, Matrix, Natural,
    context::tuning::Tuning,
    kernels::{Cpu, SMALL_FACTOR, WideResidues},
    matrix::add_combination,
    multiply::{
        Operands,
        expansion::{self, Tiling},
    },
    testing::{large_primes, matrix_of, naive_add_product, naive_product, wide_fields},
};

/// Every product is done an entry at a time, or by residues or places, or that in small tiles.
const ENTRYWISE: Tuning = KERNEL;
const EXPANDED: Tuning = RESIDUES;
const TILED: Tuning = Tuning { wide_expansion_bytes: 1, ..EXPANDED };

fn filled(field: &Field, rows: usize, cols: usize, number: &Natural) -> Matrix {
    let mut a = Matrix::zero(field, rows, cols).unwrap();
    a.set_entries((0..rows * cols).map(|at| (at / cols, at % cols, number.clone()))).unwrap();
    a
}

#[test]
fn each_method_equals_the_naive_product() {
    for field in wide_fields().chain(large_primes().step_by(3)) {
        for [m, k, n] in [[2, 3, 65], [5, 65, 2]] {
            let (c, a, b) = (random(&field, m, n, 1), random(&field, m, k, 2), random(&field, k, n, 3));
            let (sum, product) = (naive_add_product(&c, &a, &b), naive_product(&a, &b));
            for options in at_every_level(&[&ENTRYWISE, &EXPANDED]) {
                assert_eq!(add_product(&c, &a, &b, &options), sum, "{field}, {options:?}");
                assert_eq!(crate::product(&a, &b, &options).unwrap(), product, "{field}, {options:?}");
            }
        }
    }
}

#[test]
fn tiles_and_threads_change_nothing() {
    for field in ["2^127-1", "2^65", "(2^64-59)^2", "(2^64+13)^2"].map(|text| text.parse::<Field>().unwrap())
    {
        let (c, a, b) = (random(&field, 3, 130, 1), random(&field, 3, 130, 2), random(&field, 130, 130, 3));
        let expected = naive_add_product(&c, &a, &b);
        for options in at_every_level(&[&ENTRYWISE, &TILED]) {
            assert_eq!(add_product(&c, &a, &b, &options.threads(3)), expected, "{field}, {options:?}");
        }
    }
}

/// With all entries p - 1, the integer product is the largest that the moduli must hold. With 0 it is the least.
#[test]
fn residues_hold_the_longest_sums() {
    const DEPTH: usize = WideResidues::MAX_DEPTH;
    for field in large_primes() {
        let (most, system) = (field.minus_one(), WideResidues::new(field.wide_characteristic()));
        let a =
            Matrix::stack(filled(&field, 1, DEPTH, &most), Matrix::zero(&field, 1, DEPTH).unwrap()).unwrap();
        let b = filled(&field, DEPTH, 2, &most);
        let sums = [Natural::from(DEPTH as u64 - 1), most.clone()];
        for options in at_every_level(&[&KERNEL]) {
            let mut c = filled(&field, 2, 2, &most);
            let operands = Operands { c: c.lines_mut().unwrap(), a: a.lines(), b: b.lines(), add: true };
            let tiling = Tiling::whole([2, DEPTH, 2]);
            alone(&options, |context| expansion::multiply(context, &system, tiling, None, operands)).unwrap();
            assert_eq!(c, matrix_of(&field, 2, 2, |i, _| sums[i].clone()), "{field}");
        }
    }
}

#[test]
fn multiples_are_added_on_both_sides_of_the_small_factors() {
    for field in large_primes().step_by(2).chain(["(2^64+13)^2".parse().unwrap()]) {
        let sizes = [1, SMALL_FACTOR - 1, SMALL_FACTOR].map(Natural::from);
        let factors = sizes.iter().flat_map(|size| [size.clone(), field.neg(size)]);
        let edges = [field.minus_one(), Natural::ZERO, Natural::ONE, u64::MAX.into()];
        let a = matrix_of(&field, 2, 33, |i, j| edges[(i + j) % 4].clone());
        for (factor, count) in factors.flat_map(|factor| [1, 63, 65].map(|count| (factor.clone(), count))) {
            let total = field.add(&field.mul(&factor, &(count as u64).into()), &Natural::ONE);
            let expected = matrix_of(&field, 2, 33, |i, j| field.mul(&total, &edges[(i + j) % 4]));
            for cpu in Isa::available().into_iter().map(Cpu::new) {
                let mut sum = a.clone();
                add_combination(
                    cpu,
                    &field,
                    sum.lines_mut().unwrap(),
                    &vec![(factor.clone(), a.lines()); count],
                );
                assert_eq!(sum, expected, "{field}: {count} x {factor}");
            }
        }
    }
}
