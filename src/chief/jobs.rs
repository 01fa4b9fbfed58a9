//! The paper's jobs.
//!
//! Every riffle marks the *new* positions with 1. (The paper's MKR and ADI are printed with the
//! opposite sense to its UNH.)

use super::Block;
use crate::{
    Matrix, Natural, Result, Selection,
    context::Context,
    echelon::{Wanted, ech},
    matrix::Identity,
};

/// A job, with its inputs and outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// A -> A.
    Cpy,
    /// A, B -> A B.
    Mul,
    /// C, A, B -> C + A B.
    Mad,
    /// H -> M, K, R, the selected rows, the selected columns, their determinant.
    Ech,
    /// H, a selection -> the selected columns, the others.
    Cex,
    /// H, a selection -> the selected rows, the others.
    Rex,
    /// A selection, and one among the positions that it leaves -> their union, its riffle.
    Unh,
    /// UNH with an empty first selection.
    Un0,
    /// A selection, a larger one -> the riffle of the first into the second.
    Mkr,
    /// A riffle, the old rows, the new rows -> all the rows.
    Rrf,
    /// H, a riffle -> H with zero columns at the new positions.
    Crz,
    /// H, a riffle -> H with the i-th row's 1 at the i-th new position.
    Adi,
}

/// What a slot holds.
#[derive(Clone)]
pub(crate) enum Value {
    Block(Block),
    Selection(Selection),
    Number(Natural),
}

/// What a slot holds that only tells that a job has finished.
impl Default for Value {
    fn default() -> Self {
        Self::Number(Natural::ZERO)
    }
}

impl Op {
    /// The paper's name.
    pub fn name(self) -> &'static str {
        ["CPY", "MUL", "MAD", "ECH", "CEX", "REX", "UNH", "UN0", "MKR", "RRF", "CRZ", "ADI"][self as usize]
    }
}

impl Value {
    /// The memory that the entries take.
    pub fn bytes(&self) -> usize {
        let of = |matrix: &Matrix, cols| Matrix::bytes_for(matrix.field(), matrix.rows(), cols) as usize;
        match self {
            Self::Block(Block::Dense(matrix)) => of(matrix, matrix.cols()),
            Self::Block(Block::Window(matrix, cols)) => of(matrix, cols.len()),
            Self::Block(Block::Abbreviated { stored, known, .. }) => {
                of(stored, stored.cols()) + size_of_val(known.words())
            }
            Self::Selection(selection) => size_of_val(selection.words()),
            Self::Number(number) => size_of_val(number.words()),
        }
    }

    /// That of a dense block with entries. It stays the same while jobs hand the block on unchanged.
    pub fn identity(&self) -> Option<Identity> {
        match self {
            Self::Block(Block::Dense(matrix)) if !matrix.is_empty() => Some(matrix.identity_of_entries()),
            _ => None,
        }
    }

    pub fn block(self) -> Block {
        let Self::Block(block) = self else { panic!("the plan promised a block") };
        block
    }

    pub fn selection(self) -> Selection {
        let Self::Selection(selection) = self else { panic!("the plan promised a selection") };
        selection
    }

    pub fn number(self) -> Natural {
        let Self::Number(number) = self else { panic!("the plan promised a number") };
        number
    }
}

/// Carries out a job. An output may be missing unless `is_read` holds for its index.
pub(super) fn run(
    context: Context,
    op: Op,
    inputs: Vec<Value>,
    is_read: impl Fn(usize) -> bool,
) -> Result<Vec<Option<Value>>> {
    let (cpu, mut inputs) = (context.cpu, inputs.into_iter());
    let mut next = || inputs.next().expect("the plan gives a job all its inputs");
    let block = |block| Some(Value::Block(block));
    let dense = |matrix: Matrix| block(Block::Dense(matrix));
    let selection = |selection| Some(Value::Selection(selection));
    Ok(match op {
        Op::Cpy => vec![Some(next())],
        Op::Mul => vec![block(Block::product(context, &next().block().dense(cpu)?, next().block())?)],
        Op::Mad => {
            vec![block(next().block().add_product(context, &next().block().dense(cpu)?, next().block())?)]
        }
        Op::Ech => {
            let wanted = Wanted { trafo: is_read(0) || is_read(1), remnant: is_read(2) };
            let result = ech(context, next().block().dense(cpu)?, wanted)?;
            let (multiplier, cleaner) = result.trafo.map(|trafo| (trafo.multiplier, trafo.cleaner)).unzip();
            let [m, k, r] = [multiplier, cleaner, result.remnant].map(|matrix| matrix.and_then(dense));
            vec![m, k, r, selection(result.rows), selection(result.cols), Some(Value::Number(result.minor))]
        }
        Op::Cex => <[_; 2]>::from(next().block().dense(cpu)?.extract_cols(cpu, &next().selection())?)
            .map(dense)
            .into(),
        Op::Rex => next().block().extract_rows(cpu, &next().selection())?.map(block).into(),
        Op::Unh | Op::Un0 => {
            let (old, more) = match (op, next().selection()) {
                (Op::Un0, more) => (Selection::none(more.total())?, more),
                (_, old) => (old, next().selection()),
            };
            let union = old.union(&more)?;
            let riffle = union.new_since(&old)?;
            vec![selection(union), selection(riffle)]
        }
        Op::Mkr => {
            let old = next().selection();
            vec![selection(next().selection().new_since(&old)?)]
        }
        Op::Rrf => {
            let (riffle, old, new) = (next().selection(), next().block(), next().block());
            vec![block(Block::riffle_rows(cpu, &riffle, new, old)?)]
        }
        Op::Crz => vec![block(next().block().with_zero_cols(cpu, next().selection())?)],
        Op::Adi => vec![block(next().block().with_identity(cpu, next().selection())?)],
    })
}
