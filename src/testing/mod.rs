//! What the tests share: the fields to try, and slow, obvious algorithms to compare with.

pub(crate) mod sparse;

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

pub(crate) use crate::matrix::Rng;
use crate::{
    Field, Isa, Matrix, Options,
    call::Computation,
    context::{Context, tuning::Tuning},
};

/// Primes on both sides of every limit of storage, kernels and base cases.
pub(crate) const PRIMES: &[u64] = &[
    2,
    3,
    5,
    7,
    11,
    13,
    17,
    31,
    37,
    89,
    97,
    127,
    193,
    251,
    257,
    4093,
    5791,
    8191,
    8209,
    32749,
    65521,
    65537,
    8388593,
    8388617,
    67108859,
    67108879,
    379625047,
    379625083,
    (1 << 31) - 1,
    (1 << 32) - 5,
    (1 << 32) + 15,
    (1 << 52) - 47,
    (1 << 52) + 21,
    (1 << 61) - 1,
    (1 << 63) - 25,
    u64::MAX - 58,
];

/// Extension fields, as a prime and a degree.
const EXTENSIONS: &[(u64, u32)] = &[
    (2, 2),
    (2, 3),
    (2, 4),
    (2, 5),
    (2, 7),
    (2, 8),
    (2, 9),
    (2, 16),
    (2, 17),
    (2, 32),
    (2, 63),
    (3, 2),
    (3, 5),
    (3, 10),
    (3, 11),
    (3, 40),
    (5, 2),
    (5, 27),
    (7, 3),
    (11, 3),
    (13, 4),
    (37, 3),
    (251, 2),
    (251, 8),
    (257, 2),
    (65521, 4),
    (65537, 3),
    (4294967291, 2),
];

fn orders() -> Vec<u64> {
    PRIMES.iter().copied().chain(EXTENSIONS.iter().map(|&(p, degree)| p.pow(degree))).collect()
}

pub(crate) fn fields() -> impl Iterator<Item = Field> {
    // In most of these, x does not generate the units.
    let own = [
        (2, &[1, 1, 0, 1, 1, 0, 0, 0, 1][..]),
        (3, &[1, 0, 1]),
        (2, &[1; 19]),
        (5, &[2, 0, 0, 0, 1]),
        (2, &[1, 0, 1, 1, 1, 1]),
        (3, &[2, 2, 0, 0, 0, 1]),
    ];
    let own = own.map(|(p, coefficients)| Field::with_polynomial(p, coefficients).unwrap());
    orders().into_iter().map(|order| Field::new(order).unwrap()).chain(own)
}

/// Half the time a tiny field, where blocks of deficient rank are common.
pub(crate) fn any_field() -> impl Strategy<Value = Field> {
    let tiny = prop::sample::select(&[2u64, 2, 3, 4, 5][..]);
    prop_oneof![tiny, prop::sample::select(orders())].prop_map(|order| Field::new(order).unwrap())
}

/// Any instruction set of this machine, any number of threads, and real or tiny cut-offs.
pub(crate) fn any_options() -> impl Strategy<Value = Options<'static>> {
    (prop::sample::select(Isa::available()), prop::sample::select(&[1, 2, 3, 4, 9][..]), any::<bool>())
        .prop_map(|(isa, threads, tiny)| {
            let tuning = if tiny { &Tuning::TINY } else { &Tuning::MEASURED };
            Options { tuning, ..Options::new().isa(isa).threads(threads) }
        })
}

/// A seeded run. `PGE_TEST_SCALE` multiplies the number of cases.
pub(crate) fn config(cases: u32) -> Config {
    let scale: u32 = crate::base::environment::setting("PGE_TEST_SCALE").unwrap().unwrap_or(1);
    Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// Runs arithmetic on one worker.
pub(crate) fn alone<R>(options: &Options, work: impl FnOnce(Context) -> R) -> R {
    Computation::run(options, 1.0, |computation| computation.alone(|context| Ok(work(context)))).unwrap()
}

pub(crate) type Rows = Vec<Vec<u64>>;

pub(crate) fn rows_of(a: &Matrix) -> Rows {
    (0..a.rows()).map(|i| (0..a.cols()).map(|j| a.get(i, j).unwrap()).collect()).collect()
}

pub(crate) fn matrix_of(
    field: &Field,
    rows: usize,
    cols: usize,
    mut entry: impl FnMut(usize, usize) -> u64,
) -> Matrix {
    let mut a = Matrix::zero(field, rows, cols).unwrap();
    for i in 0..rows {
        for j in 0..cols {
            a.set(i, j, entry(i, j)).unwrap();
        }
    }
    a
}

/// A matrix from rows of digits, such as `"120 012"`.
pub(crate) fn digits(order: u64, text: &str) -> Matrix {
    let rows: Vec<_> = text.split(' ').map(str::as_bytes).collect();
    matrix_of(&Field::new(order).unwrap(), rows.len(), rows[0].len(), |i, j| (rows[i][j] - b'0').into())
}

/// C + A B by the definition.
pub(crate) fn naive_add_product(c: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
    let (ring, left, right) = (a.field().ring(), rows_of(a), rows_of(b));
    matrix_of(a.field(), c.rows(), c.cols(), |i, j| {
        left[i]
            .iter()
            .zip(&right)
            .fold(c.get(i, j).unwrap(), |sum, (&x, row)| ring.add(sum, ring.mul(x, row[j])))
    })
}

pub(crate) fn naive_product(a: &Matrix, b: &Matrix) -> Matrix {
    naive_add_product(&Matrix::zero(a.field(), a.rows(), b.cols()).unwrap(), a, b)
}

/// A matrix whose rank profiles are random subsets: L P U, with P a partial permutation.
pub(crate) fn planted(field: &Field, rows: usize, cols: usize, rank: usize, seed: u64) -> Matrix {
    let rng = &mut Rng::new(seed);
    let mut choose = |side: usize| {
        let mut positions: Vec<_> = (0..side).collect();
        for i in 0..rank {
            positions.swap(i, i + rng.below((side - i) as u64) as usize);
        }
        positions
    };
    let (pivot_rows, pivot_cols) = (choose(rows), choose(cols));
    let mut entry = |position: usize, pivot: usize| match position.cmp(&pivot) {
        std::cmp::Ordering::Less => 0,
        std::cmp::Ordering::Equal => 1 + rng.below(field.order() - 1),
        std::cmp::Ordering::Greater => rng.below(field.order()),
    };
    let left = matrix_of(field, rows, rank, |i, k| entry(i, pivot_rows[k]));
    naive_product(&left, &matrix_of(field, rank, cols, |k, j| entry(j, pivot_cols[k])))
}

/// The ordinary echelon form, by Gauss-Jordan elimination on [A | I], one row after the other.
pub(crate) struct Naive {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    pub rref: Matrix,
    pub trafo: Matrix,
    pub minor: u64,
}

impl Naive {
    pub fn new(a: &Matrix) -> Self {
        let (ring, m, n) = (a.field().ring(), a.rows(), a.cols());
        let mut work = rows_of(a);
        for (i, row) in work.iter_mut().enumerate() {
            row.extend((0..m).map(|k| u64::from(k == i)));
        }
        let (mut pivots, mut minor) = (Vec::<(usize, usize)>::new(), 1);
        for i in 0..m {
            let Some(j) = work[i][..n].iter().position(|&x| x != 0) else { continue };
            minor = ring.mul(minor, work[i][j]);
            minor = pivots.iter().filter(|&&(col, _)| col > j).fold(minor, |minor, _| ring.neg(minor));
            let scale = ring.inv(work[i][j]);
            let unit: Vec<_> = work[i].iter().map(|&x| ring.mul(x, scale)).collect();
            for row in work.iter_mut().filter(|row| row[j] != 0) {
                let factor = ring.neg(row[j]);
                for (x, &u) in row.iter_mut().zip(&unit) {
                    *x = ring.add(*x, ring.mul(factor, u));
                }
            }
            work[i] = unit;
            pivots.push((j, i));
        }
        let rows: Vec<_> = pivots.iter().map(|&(_, row)| row).collect();
        pivots.sort_unstable();
        let order: Vec<_> =
            pivots.iter().map(|&(_, row)| row).chain((0..m).filter(|i| !rows.contains(i))).collect();
        Self {
            rref: matrix_of(a.field(), m, n, |i, j| work[order[i]][j]),
            trafo: matrix_of(a.field(), m, m, |i, j| work[order[i]][n + j]),
            cols: pivots.iter().map(|&(col, _)| col).collect(),
            rows,
            minor,
        }
    }

    /// The multiplier, the cleaner and the remnant.
    pub fn compact(&self) -> [Matrix; 3] {
        let (field, rank) = (self.rref.field(), self.rows.len());
        let others: Vec<_> = (0..self.rref.cols()).filter(|j| !self.cols.contains(j)).collect();
        let negative = |a: &Matrix, i, j| field.ring().neg(a.get(i, j).unwrap());
        [
            matrix_of(field, rank, rank, |i, j| negative(&self.trafo, i, self.rows[j])),
            matrix_of(field, self.rref.rows() - rank, rank, |i, j| {
                self.trafo.get(rank + i, self.rows[j]).unwrap()
            }),
            matrix_of(field, rank, others.len(), |i, j| negative(&self.rref, i, others[j])),
        ]
    }
}
