//! Symmetric and exterior powers.
//!
//! Their bases are the *monomials*: lists of k indices that rise, weakly or strictly, in lexicographic order. The row
//! of a monomial (i, I) is row i of the generator times the row of I in the power below. So the coefficient of J in it
//! is a sum over the *faces* of J, which are J without one index. For an exterior power that is Laplace's expansion.

use super::{
    constructions::transposed_inverse,
    definition::{Generator, Module},
};
use crate::{
    Error, Matrix, Natural, Options, Result, SparseMatrix,
    arithmetic::check_room,
    base::fallible::{try_collect, try_push},
    call::Computation,
    chief::Input,
};

/// Only a module of dimension 1 or 2 has a higher power that could be held.
const MOST_POWER: usize = 1 << 16;

/// The indices between two chances to cancel the computation.
const POLL_INTERVAL: usize = 1 << 14;

impl Module {
    /// The action on the homogeneous polynomials of some degree. Its basis is the monomials in lexicographic order:
    /// e1 e1, e1 e2, ..., e2 e2 and so on.
    ///
    /// # Errors
    /// If it is too large, memory runs out, or the computation is cancelled.
    pub fn symmetric_power(&self, power: usize, options: &Options) -> Result<Self> {
        self.tensor_power(Kind::Symmetric, power, options)
    }

    /// The exterior power, whose entries are the minors of that size. Its basis is in lexicographic order: e1 ∧ e2,
    /// e1 ∧ e3, ..., e2 ∧ e3 and so on.
    ///
    /// # Errors
    /// As for [`Module::symmetric_power`].
    pub fn exterior_power(&self, power: usize, options: &Options) -> Result<Self> {
        self.tensor_power(Kind::Exterior, power, options)
    }

    fn tensor_power(&self, kind: Kind, power: usize, options: &Options) -> Result<Self> {
        let dimension = kind.dimension(self.dimension(), power)?;
        let has_signs = kind == Kind::Exterior && self.field().characteristic() != 2;
        Computation::run(options, self.count() as f64 * (dimension as f64).powi(2), |computation| {
            self.map(dimension, |generator| match generator {
                _ if dimension == 0 => Matrix::zero(self.field(), 0, 0).map(Generator::Matrix),
                Generator::Permutation(images)
                    if !has_signs && !kind.is_past_the_middle(images.len(), power) =>
                {
                    Ok(Generator::Permutation(of_permutation(computation, images, kind, power)?.into()))
                }
                _ => of_matrix(computation, &self.dense(generator)?, kind, power).map(Generator::Matrix),
            })
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Symmetric,
    Exterior,
}

impl Kind {
    /// The number of monomials, unless they are too many.
    fn dimension(self, n: usize, power: usize) -> Result<usize> {
        let too_large =
            || Error::invalid(format!("the power {power} of a module of dimension {n} is too large"));
        let top = match self {
            _ if power == 0 => return Ok(1),
            Self::Exterior if power > n => return Ok(0),
            _ if n == 0 => return Ok(0),
            _ if power > MOST_POWER => return Err(too_large()),
            Self::Exterior => n,
            Self::Symmetric => n + power - 1,
        };
        let next = |binomial: usize, i: usize| {
            Some(binomial * (top - i) / (i + 1)).filter(|&next| next <= SparseMatrix::MAX_SIDE)
        };
        (0..power.min(top - power)).try_fold(1, next).ok_or_else(too_large)
    }

    /// Whether lower powers are larger than this one.
    fn is_past_the_middle(self, n: usize, power: usize) -> bool {
        self == Self::Exterior && 2 * power > n + 1
    }
}

/// The monomials of one degree.
struct Level {
    /// Where those start that begin with each index, and where the last end.
    starts: Vec<usize>,
    /// For each index, the first monomial of the level below that can follow it. All later ones can too.
    tails: Vec<usize>,
}

/// A list of them is in the order of their monomials.
#[derive(Clone, Copy)]
struct Face {
    monomial: usize,
    /// The index that is left out, and the monomial of the level below that remains.
    index: usize,
    rest: usize,
    is_negative: bool,
}

impl Level {
    /// The empty monomial, which can follow every index.
    fn lowest(n: usize) -> Result<Self> {
        Ok(Self { starts: try_collect((0..=n).map(|_| 0))?, tails: Vec::new() })
    }

    fn count(&self) -> usize {
        if self.tails.is_empty() { 1 } else { self.starts[self.tails.len()] }
    }

    /// The monomial (index, tail).
    fn place(&self, index: usize, tail: usize) -> usize {
        self.starts[index] + tail - self.tails[index]
    }

    fn next(&self, kind: Kind) -> Result<Self> {
        let tails = try_collect(
            self.starts[usize::from(kind == Kind::Exterior)..].iter().copied().take(self.starts.len() - 1),
        )?;
        let ends = tails.iter().scan(0, |end, first| {
            *end += self.count() - first;
            Some(*end)
        });
        Ok(Self { starts: try_collect([0].into_iter().chain(ends))?, tails })
    }

    /// The faces of (i, I) are I, and (i, F) for each face F of I that does not lack i too.
    fn faces(&self, kind: Kind, below: &Self, faces_below: &[Face]) -> Result<Vec<Face>> {
        let mut faces = Vec::new();
        for (index, &first) in self.tails.iter().enumerate() {
            let mut to_come = &faces_below[faces_below.partition_point(|face| face.monomial < first)..];
            for tail in first..below.count() {
                let monomial = self.place(index, tail);
                try_push(&mut faces, Face { monomial, index, rest: tail, is_negative: false })?;
                let of_tail;
                (of_tail, to_come) =
                    to_come.split_at(to_come.iter().take_while(|face| face.monomial == tail).count());
                for face in of_tail.iter().filter(|face| face.index != index) {
                    let (rest, is_negative) =
                        (below.place(index, face.rest), kind == Kind::Exterior && !face.is_negative);
                    try_push(&mut faces, Face { monomial, index: face.index, rest, is_negative })?;
                }
            }
        }
        Ok(faces)
    }

    /// The first index of a monomial, and its tail.
    fn parts(&self, monomial: usize) -> (usize, usize) {
        let index = self.starts.partition_point(|&start| start <= monomial) - 1;
        (index, monomial - self.starts[index] + self.tails[index])
    }
}

fn of_matrix(computation: &Computation, a: &Matrix, kind: Kind, power: usize) -> Result<Matrix> {
    let (field, n) = (a.field(), a.rows());
    if kind.is_past_the_middle(n, power) {
        let determinant = computation.determinant(Input::Matrix(a), None)?;
        if determinant != 0 {
            return by_complements(computation, a, determinant, power);
        }
    }
    let largest = kind.dimension(n, if kind == Kind::Exterior { power.min(n.div_ceil(2)) } else { power })?;
    check_room(field, largest, largest, "a power of a generator")?;

    // The sums over faces are sums of rows in the transposes.
    let (mut level, mut faces, mut transpose) = (Level::lowest(n)?, Vec::new(), Matrix::identity(field, 1)?);
    for _ in 0..power {
        let higher = level.next(kind)?;
        (faces, level) = (higher.faces(kind, &level, &faces)?, higher);
        let mut next = Matrix::zero(field, level.count(), level.count())?;
        for index in (0..n).filter(|&index| level.tails[index] < transpose.cols()) {
            let row = a.row_range(index..index + 1).to_wide_numbers()?;
            let signed = |face: &Face| {
                if face.is_negative { field.neg(&row[face.index]) } else { row[face.index].clone() }
            };
            let terms = faces.iter().map(|face| (face.monomial, face.rest, signed(face)));
            let times_row = SparseMatrix::from_entries(field, level.count(), transpose.rows(), terms)?;
            let tails = transpose.col_range(computation.cpu, level.tails[index]..transpose.cols())?;
            computation.insert(
                &mut next,
                0,
                level.starts[index],
                &computation.sparse_product(&times_row, &tails)?,
            )?;
        }
        transpose = next;
    }
    computation.transpose(&transpose)
}

/// Jacobi's identity: a minor is the determinant times the complementary minor of the transposed inverse, with the
/// signs of a chessboard. Complements are in the reverse order.
fn by_complements(
    computation: &Computation,
    a: &Matrix,
    determinant: Natural,
    power: usize,
) -> Result<Matrix> {
    let (field, n) = (a.field(), a.rows());
    let sign = |i: usize| if i.is_multiple_of(2) { Natural::ONE } else { field.minus_one() };
    let signs = SparseMatrix::from_entries(field, n, n, (0..n).map(|i| (i, i, sign(i))))?;
    let signed = computation.product_with_sparse(
        &computation.sparse_product(&signs, &transposed_inverse(computation, a)?)?,
        &signs,
    )?;
    let minors = of_matrix(computation, &signed, Kind::Exterior, n - power)?;
    let reverse = try_collect((0..minors.rows()).rev())?;
    let reversed = computation.select_cols(&computation.select_rows(&minors, &reverse)?, &reverse)?;
    computation.combination(&reversed, &[(determinant, &reversed)])
}

/// The image of a monomial has the images of its indices, sorted.
fn of_permutation(
    computation: &Computation,
    points: &[usize],
    kind: Kind,
    power: usize,
) -> Result<Vec<usize>> {
    let mut levels = vec![Level::lowest(points.len())?];
    for below in 0..power {
        levels.push(levels[below].next(kind)?);
    }
    let (mut images, mut indices) = (try_collect(0..levels[power].count())?, Vec::new());
    for run in images.chunks_mut(POLL_INTERVAL.div_ceil(power + 1)) {
        for monomial in &mut *run {
            indices.clear();
            for level in levels[1..].iter().rev() {
                let index;
                (index, *monomial) = level.parts(*monomial);
                indices.push(points[index]);
            }
            indices.sort_unstable();
            *monomial = levels[1..]
                .iter()
                .zip(indices.iter().rev())
                .fold(0, |tail, (level, &index)| level.place(index, tail));
        }
        computation.advance((run.len() * levels[power].count()) as u64)?;
    }
    Ok(images)
}
