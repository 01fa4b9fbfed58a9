//! The factorisation of a whole matrix: how it is cut, and what the jobs of its plan do.
//!
//! To reduce a row by a band, its *pivot rows* are added with some *weights*. If a band is one tile, it is
//! factorised at once. Its pivot rows are then its vectors, and the weights are minus the coordinates. With
//! several tiles, many workers wait for each band. So its selected rows serve as they are, and its
//! factorisation follows while the bands below are already reduced.

use std::sync::Arc;

use super::{
    Factors, WANTED, Wanted,
    halves::{PivotColumns, factorise},
    plan::{Job, Op, Plan},
};
use crate::{
    Matrix, Result, Selection,
    call::{Computation, Labelled, Work},
    chief::Goal,
    context::Context,
    matrix::Cuts,
    multiply::{Cutter, cutting_modulus},
};

/// More bands keep more workers busy, but make every product smaller.
const LEAST_BANDS: usize = 8;
const MOST_BANDS: usize = 64;

/// The tiles for each thread. Up to `FEW_THREADS` stay busy with whole bands.
const TILES_A_THREAD: usize = 16;
const FEW_THREADS: usize = 8;

/// What a band of rows contributes.
pub(crate) struct Band {
    /// Its coordinates in the vectors of each band above, if L is wanted.
    pub coordinates: Vec<Matrix>,
    /// The factors of what those leave of it, among the columns in which they have no pivot.
    pub factors: Factors,
}

#[derive(Clone)]
enum Value {
    Matrix(Matrix),
    Pivots(Arc<Pivots>),
    Factors(Arc<Factors>),
}

struct Pivots {
    /// The pivot columns in each tile.
    cols: Vec<Selection>,
    /// It takes a row's entries there to its weights.
    to_weights: Matrix,
    stage: Stage,
}

/// How far the factorisation of a band has come.
#[derive(Clone)]
enum Stage {
    Done(Factors),
    Begun(PivotColumns),
}

impl Computation<'_> {
    /// The factors of H, band by band.
    pub fn factorise(&self, h: Matrix, wanted: Wanted) -> Result<Vec<Band>> {
        let field = h.field().clone();
        let madds = 1.5 * Goal::default().madds(h.rows(), h.cols());
        if h.is_empty() || self.is_small(&field, madds) {
            let factors = self.alone(|context| factorise(&Computation::within(context), h, wanted))?;
            return Ok(vec![Band { coordinates: Vec::new(), factors }]);
        }
        let threads = self.threads_for(&field, madds)?;
        let (bands, tiles) = self.cut_for(&h, threads);
        let plan = Plan::new(bands.parts(), tiles.parts(), wanted)?;
        let given = (0..).zip(bands.ranges().map(|rows| Value::Matrix(h.row_range(rows)))).collect();
        drop(h);
        let execute = |context: Context, job: usize, inputs| {
            let Job { op, band, .. } = plan.jobs[job];
            let wanted = Wanted { inverse: wanted.inverse || band + 1 < bands.parts(), ..wanted };
            let outputs = run_job(&Computation::within(context), op, inputs, &tiles, wanted)?;
            Ok(outputs.into_iter().map(Some).collect())
        };
        let values =
            self.run_graph(threads, Work { given, wanted: &plan.results, ..Work::new(&plan, &execute) })?;

        let mut bands = Vec::new();
        let mut coordinates = Vec::new();
        for value in values {
            match value {
                Value::Factors(factors) => {
                    let factors = Arc::unwrap_or_clone(factors);
                    bands.push(Band { coordinates: std::mem::take(&mut coordinates), factors });
                }
                other => coordinates.push(other.into_matrix()),
            }
        }
        Ok(bands)
    }

    /// The bands, and the columns of the tiles.
    fn cut_for(&self, h: &Matrix, threads: usize) -> (Cuts, Cuts) {
        let tuning = self.options.tuning;
        // A band is a round number of the widest blocks that are factorised in one step.
        let count = (4 * threads).clamp(LEAST_BANDS, MOST_BANDS);
        let height = h.rows().div_ceil(count).next_multiple_of(tuning.narrow_rows);
        let bands = Cuts::of_size(h.rows(), height);
        let across =
            if threads <= FEW_THREADS { 1 } else { threads.min(TILES_A_THREAD * threads / bands.parts()) };
        let width = h.cols().div_ceil(across);
        let cutter = Cutter::new(self.cpu, tuning, cutting_modulus(h.field()), [height, height, h.cols()]);
        (bands, Cuts::of_size(h.cols(), cutter.efficient_width(width)))
    }
}

fn run_job(
    computation: &Computation,
    op: Op,
    inputs: Vec<Value>,
    tiles: &Cuts,
    wanted: Wanted,
) -> Result<Vec<Value>> {
    let cpu = computation.cpu;
    let is_one_tile = tiles.parts() == 1;
    let mut inputs = inputs.into_iter().peekable();
    let first = inputs.next_if(|value| !matches!(value, Value::Matrix(_)));
    let mut matrices: Vec<_> = inputs.map(Value::into_matrix).collect();
    let matrix = match (op, first) {
        (Op::Cut, None) if is_one_tile => matrices.remove(0),
        (Op::Cut, None) => {
            return tiles.ranges().map(|cols| matrices[0].col_range(cpu, cols).map(Value::Matrix)).collect();
        }
        (Op::Weigh, Some(Value::Pivots(pivots))) => {
            let parts = matrices.iter().zip(&pivots.cols).map(|(tile, cols)| tile.select_cols(cpu, cols));
            let at_pivots = Matrix::side_by_side(cpu, parts.collect::<Result<_>>()?)?;
            computation.product(&at_pivots, &pivots.to_weights)?
        }
        (Op::Reduce { tile }, Some(Value::Pivots(pivots))) => {
            let rest = matrices.remove(2).select_cols(cpu, &pivots.cols[tile].complement()?)?;
            computation.add_product(rest, &matrices[0], &matrices[1])?
        }
        (Op::Coordinates, Some(_)) if is_one_tile => matrices.remove(0).negated(cpu)?,
        (Op::Coordinates, Some(Value::Factors(factors))) => {
            let to_coordinates = factors.lower.as_ref().expect(WANTED).select_rows(&factors.rows)?;
            computation.product(&matrices[0], &to_coordinates)?.negated(cpu)?
        }
        (Op::FindPivots, None) => {
            let (pivots, pivot_rows) = find_pivots(computation, matrices, wanted)?;
            let pivot_rows = pivot_rows.into_iter().map(Value::Matrix);
            return Ok(std::iter::once(Value::Pivots(Arc::new(pivots))).chain(pivot_rows).collect());
        }
        (Op::Trim { tile }, Some(Value::Pivots(pivots))) => {
            matrices[0].select_cols(cpu, &pivots.cols[tile].complement()?)?
        }
        (Op::Factorise, Some(Value::Pivots(pivots))) => {
            let factors = match pivots.stage.clone() {
                Stage::Done(factors) => factors,
                Stage::Begun(columns) => {
                    columns.into_factors(computation, &Matrix::side_by_side(cpu, matrices)?, wanted)?
                }
            };
            return Ok(vec![Value::Factors(Arc::new(factors))]);
        }
        _ => unreachable!("the plan gives each job its inputs"),
    };
    Ok(vec![Value::Matrix(matrix)])
}

/// The pivots of a band, and the tiles of its pivot rows.
fn find_pivots(
    computation: &Computation,
    mut tiles: Vec<Matrix>,
    wanted: Wanted,
) -> Result<(Pivots, Vec<Matrix>)> {
    if tiles.len() == 1 {
        let factors = factorise(computation, tiles.remove(0), wanted)?;
        let vectors = factors.upper.clone();
        // No band waits for one that lacks the inverse.
        let inverse = factors.inverse.clone().map_or_else(|| Matrix::zero(vectors.field(), 0, 0), Ok)?;
        let to_weights = inverse.negated(computation.cpu)?;
        let pivots = Pivots { cols: vec![factors.cols.clone()], to_weights, stage: Stage::Done(factors) };
        return Ok((pivots, vec![vectors]));
    }
    let columns = PivotColumns::find(computation, &tiles)?;
    let widths = Cuts::from_sizes(tiles.iter().map(Matrix::cols));
    let cols = widths.ranges().map(|cols| columns.cols.part(cols)).collect::<Result<_>>()?;
    let selected_rows = tiles.iter().map(|tile| tile.select_rows(&columns.rows)).collect::<Result<_>>()?;
    Ok((Pivots { cols, to_weights: columns.multiplier.clone(), stage: Stage::Begun(columns) }, selected_rows))
}

impl Value {
    fn into_matrix(self) -> Matrix {
        let Self::Matrix(matrix) = self else { unreachable!("the plan promised a matrix") };
        matrix
    }
}

impl Labelled<Value> for Plan {
    fn label(&self, job: usize) -> (&'static str, String) {
        let Job { op, band, .. } = self.jobs[job];
        let name = match op {
            Op::Cut => "cut",
            Op::Weigh => "weigh",
            Op::Reduce { .. } => "reduce",
            Op::Coordinates => "coordinates",
            Op::FindPivots => "pivots",
            Op::Trim { .. } => "trim",
            Op::Factorise => "factorise",
        };
        (name, format!("{name}({band})"))
    }

    fn bytes(&self, value: &Value) -> usize {
        let bytes =
            |matrix: &Matrix| Matrix::bytes_for(matrix.field(), matrix.rows(), matrix.cols()) as usize;
        match value {
            Value::Matrix(matrix) => bytes(matrix),
            Value::Pivots(pivots) => bytes(&pivots.to_weights),
            Value::Factors(factors) => bytes(&factors.upper) + factors.lower.as_ref().map_or(0, bytes),
        }
    }
}
