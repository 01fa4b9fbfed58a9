//! Blocks, some of whose columns may be known without being stored.
//!
//! This is the paper's abbreviated transformation. CRZ and ADI only make a note, and products
//! skip the noted columns, so the many cases of UpdateRowTrafo need no code of their own.

use std::ops::Range;

use crate::{
    Matrix, Natural, Result, Selection,
    context::Context,
    kernels::Cpu,
    multiply::{add_product, product},
};

#[derive(Clone)]
pub(crate) enum Block {
    Dense(Matrix),
    /// Columns of the caller's matrix, which are copied when they are first needed.
    Window(Matrix, Range<usize>),
    /// The columns in `known` are zero, or together an identity matrix. The others are stored.
    Abbreviated {
        stored: Matrix,
        known: Selection,
        identity: bool,
    },
}

impl Block {
    pub fn rows(&self) -> usize {
        let (Self::Dense(matrix) | Self::Window(matrix, _) | Self::Abbreviated { stored: matrix, .. }) = self;
        matrix.rows()
    }

    pub fn cols(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.cols(),
            Self::Window(_, cols) => cols.len(),
            Self::Abbreviated { known, .. } => known.total(),
        }
    }

    /// All the entries.
    pub fn dense(self, cpu: Cpu) -> Result<Matrix> {
        match self {
            Self::Dense(matrix) => Ok(matrix),
            Self::Window(matrix, cols) => matrix.col_range(cpu, cols),
            Self::Abbreviated { stored, known, identity } => {
                let mut matrix = Matrix::riffle_cols(cpu, &known, None, stored)?;
                if identity {
                    matrix.set_ones(known.iter().enumerate())?;
                }
                Ok(matrix)
            }
        }
    }

    /// All the entries, unless they are known to be zero.
    pub fn unless_zero(self, cpu: Cpu) -> Result<Option<Matrix>> {
        if self.is_known_zero() { Ok(None) } else { self.dense(cpu).map(Some) }
    }

    fn is_known_zero(&self) -> bool {
        matches!(self, Self::Abbreviated { stored, identity: false, .. } if stored.cols() == 0)
    }

    /// Inserts zero columns at the selected positions.
    pub fn with_zero_cols(self, cpu: Cpu, new: Selection) -> Result<Self> {
        Ok(match self {
            block if new.count() == 0 => block,
            Self::Abbreviated { stored, known, identity: false } => {
                Self::Abbreviated { stored, known: new.union(&known)?, identity: false }
            }
            block => Self::Abbreviated { stored: block.dense(cpu)?, known: new, identity: false },
        })
    }

    /// Puts an identity matrix into the selected columns, which are zero.
    pub fn with_identity(self, cpu: Cpu, new: Selection) -> Result<Self> {
        let stored = self.extract_cols(cpu, &new)?.1;
        Ok(Self::Abbreviated { stored, known: new, identity: true })
    }

    /// The selected columns, unless they are known to be zero, and the others.
    fn extract_cols(self, cpu: Cpu, selection: &Selection) -> Result<(Option<Matrix>, Matrix)> {
        match self {
            Self::Abbreviated { stored, known, identity: false } if known == *selection => Ok((None, stored)),
            block => {
                block.dense(cpu)?.extract_cols(cpu, selection).map(|(selected, rest)| (Some(selected), rest))
            }
        }
    }

    /// The selected rows and the others.
    pub fn extract_rows(self, cpu: Cpu, selection: &Selection) -> Result<[Self; 2]> {
        Ok(match self {
            Self::Abbreviated { stored, known, identity: false } => {
                <[_; 2]>::from(stored.extract_rows(selection)?).map(|stored| Self::Abbreviated {
                    stored,
                    known: known.clone(),
                    identity: false,
                })
            }
            block => <[_; 2]>::from(block.dense(cpu)?.extract_rows(selection)?).map(Self::Dense),
        })
    }

    /// The inverse of [`Block::extract_rows`].
    pub fn riffle_rows(cpu: Cpu, selection: &Selection, selected: Self, rest: Self) -> Result<Self> {
        if selected.rows() == 0 || rest.rows() == 0 {
            return Ok(if selected.rows() == 0 { rest } else { selected });
        }
        Matrix::riffle_rows(selection, selected.dense(cpu)?, rest.dense(cpu)?).map(Self::Dense)
    }

    /// A B.
    pub fn product(context: Context, a: &Matrix, b: Self) -> Result<Self> {
        let known = Selection::none(b.cols())?.complement()?;
        let zero =
            Self::Abbreviated { stored: Matrix::zero(a.field(), a.rows(), 0)?, known, identity: false };
        zero.add_product(context, a, b)
    }

    /// This block plus A B.
    pub fn add_product(self, context: Context, a: &Matrix, b: Self) -> Result<Self> {
        let cpu = context.cpu;
        let update = |c: Option<Matrix>, b: &Matrix| match c {
            Some(c) => add_product(context, c, a, b),
            None => product(context, a, b),
        };
        match b {
            _ if a.is_empty() || b.is_known_zero() => Ok(self),
            Self::Abbreviated { stored, known, identity } => {
                let (mut at_known, elsewhere) = match self.is_known_zero() {
                    true => (None, None),
                    false => self
                        .extract_cols(cpu, &known)
                        .map(|(at_known, elsewhere)| (at_known, Some(elsewhere)))?,
                };
                match &mut at_known {
                    Some(c) if identity => c.add_scaled(cpu, &Natural::ONE, a)?,
                    None if identity => at_known = Some(a.clone()),
                    _ => {}
                }
                let stored = update(elsewhere, &stored)?;
                match at_known {
                    Some(_) => Matrix::riffle_cols(cpu, &known, at_known, stored).map(Self::Dense),
                    None => Ok(Self::Abbreviated { stored, known, identity: false }),
                }
            }
            b => update(self.unless_zero(cpu)?, &b.dense(cpu)?).map(Self::Dense),
        }
    }
}
