//! What the tests share: the fields to try, and slow, obvious algorithms to compare with.

pub(crate) mod algebra;
pub(crate) mod sparse;

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

pub(crate) use crate::matrix::Rng;
use crate::{
    Field, Isa, Matrix, Natural, Options,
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

/// Wide fields that are quick to make and to work in: one or two for each kind of arithmetic.
const QUICK_WIDE: [&str; 9] =
    ["2^64+13", "2^127-1", "2^255-19", "2^64", "2^131", "3^41", "251^9", "(2^64-2^32+1)^2", "(2^89-1)^3"];

/// The primes just below and just above 2 to the power of 32 k, as their distances from it, for k from 3 on. The
/// last power has only the one below.
const AROUND_HALVES: [(u32, u32); 30] = [
    (17, 61),
    (159, 51),
    (47, 7),
    (237, 133),
    (63, 735),
    (189, 297),
    (167, 127),
    (197, 27),
    (657, 55),
    (317, 231),
    (435, 235),
    (203, 211),
    (47, 165),
    (569, 75),
    (759, 163),
    (789, 243),
    (527, 253),
    (305, 115),
    (399, 583),
    (245, 327),
    (509, 297),
    (825, 183),
    (105, 25),
    (143, 637),
    (243, 213),
    (213, 993),
    (645, 177),
    (167, 1465),
    (1779, 2431),
    (105, 643),
];

/// Primes on both sides of every limb, and of every half of one.
pub(crate) fn large_primes() -> impl Iterator<Item = Field> {
    let around = |(bits, (below, above))| [format!("2^{bits}-{below}"), format!("2^{bits}+{above}")];
    let texts = (96..).step_by(32).zip(AROUND_HALVES).flat_map(around).take(2 * AROUND_HALVES.len() - 1);
    texts.map(|text| text.parse().unwrap())
}

/// Wide fields on both sides of each limit of their arithmetic, some with polynomials that have no zeros to spare.
pub(crate) fn wide_fields() -> impl Iterator<Item = Field> {
    let more = [
        "2^65",
        "2^127",
        "2^128",
        "2^129",
        "2^192",
        "2^300",
        "3^100",
        "5^28",
        "7^28",
        "1021^7",
        "4093^6",
        "65521^5",
        "(2^31-2^27+1)^4",
        "(2^32+15)^2",
        "(2^64-59)^9",
        "(2^64+13)^2",
        "(2^127-1)^10",
        "2^521-1",
    ];
    let dense = [(2, 66), (2, 130), (3, 42), (17, 16), (65537, 4), (u64::MAX - 58, 3)].map(|(p, degree)| {
        let rng = &mut Rng::new(p);
        let mut polynomial = || Vec::from_iter((0..degree).map(|_| rng.below(p)).chain([1]));
        std::iter::repeat(()).find_map(|()| Field::with_polynomial(p, &polynomial()).ok()).unwrap()
    });
    QUICK_WIDE.into_iter().chain(more).map(|text| text.parse().unwrap()).chain(dense)
}

/// Half the time a tiny field, where blocks of deficient rank are common.
pub(crate) fn any_narrow_field() -> impl Strategy<Value = Field> {
    let tiny = prop::sample::select(&[2u64, 2, 3, 4, 5][..]);
    prop_oneof![tiny, prop::sample::select(orders())].prop_map(|order| Field::new(order).unwrap())
}

pub(crate) fn any_wide_field() -> impl Strategy<Value = Field> {
    prop::sample::select(&QUICK_WIDE[..]).prop_map(|text| text.parse().unwrap())
}

/// One time in eight, it is wide.
pub(crate) fn any_field() -> impl Strategy<Value = Field> {
    prop_oneof![7 => any_narrow_field(), 1 => any_wide_field()]
}

pub(crate) fn any_element(rng: &mut Rng, field: &Field) -> Natural {
    if !field.is_wide() {
        return rng.below(field.order()).into();
    }
    let words = Vec::from_iter((0..=field.words()).map(|_| rng.word()));
    Natural::from_big(&(Natural::from_words(&words).to_big() % field.wide_order().to_big()))
}

/// An element that is not zero.
pub(crate) fn any_unit(rng: &mut Rng, field: &Field) -> Natural {
    if field.is_wide() {
        any_element(rng, field).max(Natural::ONE)
    } else {
        (1 + rng.below(field.order() - 1)).into()
    }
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

pub(crate) type Rows = Vec<Vec<Natural>>;

pub(crate) fn rows_of(a: &Matrix) -> Rows {
    (0..a.rows()).map(|i| (0..a.cols()).map(|j| a.get_wide(i, j).unwrap()).collect()).collect()
}

pub(crate) fn matrix_of<N: Into<Natural>>(
    field: &Field,
    rows: usize,
    cols: usize,
    mut entry: impl FnMut(usize, usize) -> N,
) -> Matrix {
    let mut a = Matrix::zero(field, rows, cols).unwrap();
    for i in 0..rows {
        for j in 0..cols {
            a.set_wide(i, j, &entry(i, j).into()).unwrap();
        }
    }
    a
}

/// A matrix from rows of digits, such as `"120 012"`.
pub(crate) fn digits(order: u64, text: &str) -> Matrix {
    let rows: Vec<_> = text.split(' ').map(str::as_bytes).collect();
    matrix_of(&Field::new(order).unwrap(), rows.len(), rows[0].len(), |i, j| u64::from(rows[i][j] - b'0'))
}

/// C + A B by the definition.
pub(crate) fn naive_add_product(c: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
    let (field, left, right) = (a.field(), rows_of(a), rows_of(b));
    matrix_of(a.field(), c.rows(), c.cols(), |i, j| {
        left[i]
            .iter()
            .zip(&right)
            .fold(c.get_wide(i, j).unwrap(), |sum, (x, row)| field.add(&sum, &field.mul(x, &row[j])))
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
        std::cmp::Ordering::Less => Natural::ZERO,
        std::cmp::Ordering::Equal => any_unit(rng, field),
        std::cmp::Ordering::Greater => any_element(rng, field),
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
    pub minor: Natural,
}

impl Naive {
    pub fn new(a: &Matrix) -> Self {
        let (field, m, n) = (a.field(), a.rows(), a.cols());
        let mut work = rows_of(a);
        for (i, row) in work.iter_mut().enumerate() {
            row.extend((0..m).map(|k| u64::from(k == i).into()));
        }
        let (mut pivots, mut minor) = (Vec::<(usize, usize)>::new(), Natural::ONE);
        for i in 0..m {
            let Some(j) = work[i][..n].iter().position(|x| *x != 0) else { continue };
            minor = field.mul(&minor, &work[i][j]);
            minor = pivots.iter().filter(|&&(col, _)| col > j).fold(minor, |minor, _| field.neg(&minor));
            let scale = field.inv(&work[i][j]);
            let unit: Vec<_> = work[i].iter().map(|x| field.mul(x, &scale)).collect();
            for row in work.iter_mut().filter(|row| row[j] != 0) {
                let factor = field.neg(&row[j]);
                for (x, u) in row.iter_mut().zip(&unit) {
                    *x = field.add(x, &field.mul(&factor, u));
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
            rref: matrix_of(a.field(), m, n, |i, j| work[order[i]][j].clone()),
            trafo: matrix_of(a.field(), m, m, |i, j| work[order[i]][n + j].clone()),
            cols: pivots.iter().map(|&(col, _)| col).collect(),
            rows,
            minor,
        }
    }

    /// The multiplier, the cleaner and the remnant.
    pub fn compact(&self) -> [Matrix; 3] {
        let (field, rank) = (self.rref.field(), self.rows.len());
        let others: Vec<_> = (0..self.rref.cols()).filter(|j| !self.cols.contains(j)).collect();
        let negative = |a: &Matrix, i, j| field.neg(&a.get_wide(i, j).unwrap());
        [
            matrix_of(field, rank, rank, |i, j| negative(&self.trafo, i, self.rows[j])),
            matrix_of(field, self.rref.rows() - rank, rank, |i, j| {
                self.trafo.get_wide(rank + i, self.rows[j]).unwrap()
            }),
            matrix_of(field, rank, others.len(), |i, j| negative(&self.rref, i, others[j])),
        ]
    }
}
