//! The factorisation A = L U, with U in semi-echelon form.

use std::fmt;

use super::semi_echelon::{Band, WANTED, Wanted, extend_pivots};
use crate::{
    Field, Matrix, Options, Output, Result, Selection,
    arithmetic::{check_room, move_madds, stacked},
    call::Computation,
    chief::{Goal, Input},
    matrix::Cuts,
};

/// The factorisation A = L U of an m x n matrix of rank r.
///
/// The rows of A are taken in order. Each is cleared at the earlier pivots. If it is not zero then, its
/// first entry that is not zero is the next pivot, and the row, scaled to have 1 there, is the next row
/// of U. So U is what GAP's `SemiEchelonMat` gives, and the pivots are the rank profile matrix.
#[derive(Clone)]
pub struct Lu {
    rows: Selection,
    cols: Selection,
    pivots: Vec<usize>,
    lower: Matrix,
    upper: Matrix,
}

/// How the rows of U, and the zero row, are made from those of A.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transformation {
    /// The r x m matrix C with C A = U that is zero outside the pivot rows.
    pub coefficients: Matrix,
    /// The (m - r) x m matrix N with N A = 0 that is the identity at the other rows.
    pub relations: Matrix,
}

/// The factorisation A = L U, for any shape and rank.
///
/// # Errors
/// If memory runs out, or the computation is cancelled.
pub fn lu(a: &Matrix, options: &Options) -> Result<Lu> {
    let madds = 1.5 * Goal::default().madds(a.rows(), a.cols());
    Computation::run(options, madds, |computation| computation.lu(a))
}

impl Computation<'_> {
    pub fn lu(&self, a: &Matrix) -> Result<Lu> {
        let mut bands = self.factorise(a.clone(), Wanted { lower: true, inverse: false })?;
        if bands.len() == 1 {
            let only = bands.remove(0).factors;
            let lower = only.lower.expect(WANTED);
            return Ok(Lu {
                rows: only.rows,
                cols: only.cols,
                pivots: only.pivots,
                lower,
                upper: only.upper,
            });
        }
        let rows = Selection::concat(bands.iter().map(|band| &band.factors.rows))?;
        let mut cols = Selection::none(a.cols())?;
        let mut pivots = Vec::new();
        // For each band: its vectors, with the earlier pivot columns that they lack, and its blocks of L.
        let mut vectors = Vec::new();
        let mut blocks = Vec::new();
        for Band { mut coordinates, factors } in bands {
            extend_pivots(&mut pivots, &cols.complement()?, &factors.pivots)?;
            let with_these = cols.union(&factors.cols)?;
            vectors.push((factors.upper, std::mem::replace(&mut cols, with_these)));
            coordinates.push(factors.lower.expect(WANTED));
            blocks.push(coordinates);
        }
        let heights = Cuts::from_sizes(vectors.iter().map(|(vectors, _)| vectors.rows()));
        let upper = stacked(self, a.field(), &heights, a.cols(), |cpu, band, rows| {
            let (vectors, lacking) = &vectors[band];
            Matrix::riffle_cols(cpu, lacking, None, vectors.row_range(rows))
        })?;
        drop(vectors);
        let lower = self.lower_of_blocks(a.field(), [a.rows(), pivots.len()], blocks)?;
        Ok(Lu { rows, cols, pivots, lower, upper })
    }

    /// L from the blocks of each band, which are let go as soon as they are in place.
    fn lower_of_blocks(
        &self,
        field: &Field,
        [rows, rank]: [usize; 2],
        blocks: Vec<Vec<Matrix>>,
    ) -> Result<Matrix> {
        let mut lower = Matrix::dirty(field, rows, rank)?;
        let bands = lower.lines_mut()?.row_chunks(blocks[0][0].rows() * field.lines()).zip(blocks);
        self.each(
            "assemble",
            field,
            move_madds(field, rows, rank),
            bands,
            |context, (mut lines, blocks)| {
                lines.clear();
                let mut first = 0;
                for block in blocks.into_iter().filter(|block| !block.is_empty()) {
                    context.cpu.insert_cols(lines.reborrow(), first, block.lines());
                    first += block.cols();
                }
                Ok(())
            },
        )?;
        Ok(lower)
    }
}

impl Lu {
    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// L, which is m x r. Its pivot rows are lower triangular, and invertible.
    pub fn lower(&self) -> &Matrix {
        &self.lower
    }

    /// U, which is r x n.
    pub fn upper(&self) -> &Matrix {
        &self.upper
    }

    /// The rows of A that the rows of U come from: the first independent ones.
    pub fn pivot_rows(&self) -> &Selection {
        &self.rows
    }

    /// The pivot column of each row of U.
    pub fn pivot_cols(&self) -> &[usize] {
        &self.pivots
    }

    /// All the rows of A, the pivot rows first. In this order, L is lower triangular: the P of PLUQ.
    pub fn row_order(&self) -> impl Iterator<Item = usize> + '_ {
        self.rows.iter().chain((0..self.rows.total()).filter(|&row| !self.rows.contains(row)))
    }

    /// All the columns of A, the pivots first. In this order, U is upper triangular with ones on its
    /// diagonal: the Q of PLUQ.
    pub fn col_order(&self) -> impl Iterator<Item = usize> + '_ {
        self.pivots.iter().copied().chain((0..self.cols.total()).filter(|&col| !self.cols.contains(col)))
    }

    /// The `coeffs` and `relations` of GAP's `SemiEchelonMatTransformation`.
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn transformation(&self, options: &Options) -> Result<Transformation> {
        let rows = self.rows.total();
        check_room(self.lower.field(), rows, rows, "a transformation")?;
        let madds = Output::goal(&Self::TRANSFORMATION).madds(rows, self.rank());
        Computation::run(options, madds, |computation| self.transformation_in(computation))
    }

    /// L has the same relations among its rows as A, and its echelon form is the identity.
    const TRANSFORMATION: [Output; 2] = [Output::Multiplier, Output::LeftNullspace];

    pub(crate) fn transformation_in(&self, computation: &Computation) -> Result<Transformation> {
        let echelon =
            computation.echelonize(Input::Matrix(&self.lower), Output::goal(&Self::TRANSFORMATION))?;
        let inverse = computation.output(&echelon, Output::Multiplier)?.negated(computation.cpu)?;
        let coefficients = computation.with_zero_cols(inverse, &self.rows.complement()?)?;
        Ok(Transformation { coefficients, relations: computation.output(&echelon, Output::LeftNullspace)? })
    }
}

impl fmt::Debug for Lu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows.total();
        let cols = self.cols.total();
        write!(f, "LU of {rows} x {cols} over {}, rank {}", self.upper.field(), self.rank())
    }
}
