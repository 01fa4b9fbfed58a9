//! Products over a wide extension field as products over the small fields of its [places](crate::field::Place).
//!
//! The coefficients of all the entries are the columns of one matrix over GF(p). So evaluating the entries at the
//! places is a product by a fixed matrix, and so is interpolating the results.

use super::{Operands, even_part, multiply_lines};
use crate::{
    Field, Matrix, Natural, Result,
    context::{Context, Use},
    field::Place,
    kernels::{View, ViewMut},
    matrix::add_combination,
};

/// The words of all the coefficients that are mapped at once, and the fewest of each.
const CHUNK_WORDS: usize = 1 << 13;
const LEAST_LINE_WORDS: usize = 32;

/// Up to this degree, a map is applied row by row. Its entries are mostly 0, 1 and -1.
const FEW_COEFFICIENTS: usize = 8;

pub(super) struct Places {
    pub fields: Vec<Field>,
    /// From the d coefficients to those of the values, and back. Both are over GF(p).
    evaluation: Matrix,
    interpolation: Matrix,
}

impl Places {
    pub fn of(field: &Field) -> Result<&Self> {
        field.for_products(|| {
            let (places, prime_field) = (field.places()?, field.prime_field()?);
            let powers =
                |place: &Place| coefficients(&place.field, place.powers().take(field.degree()).collect());
            let evaluation = places.iter().map(powers).collect::<Result<_>>()?;
            Ok(Self {
                evaluation: Matrix::from_bands(&prime_field, field.degree(), evaluation)?,
                interpolation: coefficients(field, field.interpolation(&places))?,
                fields: places.into_iter().map(|place| place.field).collect(),
            })
        })
    }

    /// Matrices over the fields of the places, which hold anything.
    fn values(&self, rows: usize, cols: usize) -> Result<Vec<Matrix>> {
        self.fields.iter().map(|field| Matrix::dirty(field, rows, cols)).collect()
    }

    /// The values of the entries in some lines.
    fn evaluate(&self, context: Context, lines: View) -> Result<Vec<Matrix>> {
        let rows = lines.rows() / self.lines();
        let mut values = self.values(rows, lines.cols())?;
        let outputs = values.iter_mut().map(Matrix::lines_mut).collect::<Result<_>>()?;
        map(context, &self.evaluation, rows, &[lines], outputs, false)?;
        Ok(values)
    }

    /// The lines of a row over the wide field.
    fn lines(&self) -> usize {
        self.evaluation.cols() * self.evaluation.field().lines()
    }
}

/// The matrix over GF(p) with a column of coefficients for each of some elements.
fn coefficients(field: &Field, numbers: Vec<Natural>) -> Result<Matrix> {
    let row = Matrix::from_wide_numbers(field, 1, numbers.len(), &numbers)?;
    let mut matrix = Matrix::dirty(&field.prime_field()?, field.degree(), numbers.len())?;
    matrix.lines_mut()?.copy_from(row.lines());
    Ok(matrix)
}

pub(super) fn multiply(
    context: Context,
    field: &Field,
    Operands { mut c, a, b, add }: Operands,
) -> Result<()> {
    let (places, lines) = (Places::of(field)?, field.lines());
    let [rows, depth, cols] = [c.rows() / lines, b.rows() / lines, c.cols()];
    // The values of a tile of A, B and C take twice the memory of their entries.
    let entry_bits = 2 * lines * field.lane_bits();
    let side = (context.tuning.wide_bytes(field.words()) * 8 / (3 * entry_bits)).isqrt().max(1);
    let (height, terms, width) =
        (even_part(rows, side, 1), even_part(depth, side, 64), even_part(cols, side, 64));
    for first in (0..depth).step_by(terms) {
        let b = b.row_range(first * lines..(first + terms) * lines);
        for (i, c) in c.reborrow().row_chunks(height * lines).enumerate() {
            let left = places.evaluate(
                context,
                a.part(i * height * lines..(i + 1) * height * lines, first..first + terms),
            )?;
            for (j, c) in c.col_chunks(width).enumerate() {
                let right = places.evaluate(context, b.col_range(j * width..(j + 1) * width))?;
                let products = multiply_values(context, &left, right)?;
                let inputs = Vec::from_iter(products.iter().map(Matrix::lines));
                map(context, &places.interpolation, c.rows() / lines, &inputs, vec![c], add || first > 0)?;
            }
        }
    }
    Ok(())
}

/// The product at each place. Each right factor leaves its room to the next product.
fn multiply_values(context: Context, left: &[Matrix], mut values: Vec<Matrix>) -> Result<Vec<Matrix>> {
    context.spread_over(left.len() as f64).for_each(left.iter().zip(&mut values), |context, (a, b)| {
        let mut product = Matrix::dirty(a.field(), a.rows(), b.cols())?;
        multiply_lines(context, a.field(), product.lines_mut()?, a.lines(), b.lines(), false)?;
        *b = product;
        Ok(())
    })?;
    Ok(values)
}

/// Multiplies the coefficients of each entry by a matrix. They are those of all the inputs in turn, and the results
/// are shared among the outputs likewise. Each view has the lines of so many rows.
fn map(
    context: Context,
    matrix: &Matrix,
    rows: usize,
    inputs: &[View],
    outputs: Vec<ViewMut>,
    add: bool,
) -> Result<()> {
    let line_words = (CHUNK_WORDS / (matrix.cols() * matrix.field().lines())).max(LEAST_LINE_WORDS);
    let height = (line_words / inputs[0].words()).max(1);
    let mut bands = Vec::from_iter(outputs.into_iter().map(|out| {
        let lines = out.rows() / rows;
        out.row_chunks(height * lines)
    }));
    let chunks = (0..rows).step_by(height).map(|first| {
        let inputs = inputs.iter().map(|input| {
            input.row_range(first * input.rows() / rows..(first + height) * input.rows() / rows)
        });
        let outputs = Vec::from_iter(bands.iter_mut().flat_map(Iterator::next));
        (height.min(rows - first), Vec::from_iter(inputs), outputs)
    });
    context.uncounted().for_each(chunks, |context, (rows, inputs, outputs)| {
        map_chunk(context, matrix, rows, &inputs, outputs, add)
    })
}

/// The same for a few rows, which are laid side by side.
fn map_chunk(
    context: Context,
    matrix: &Matrix,
    rows: usize,
    inputs: &[View],
    mut outputs: Vec<ViewMut>,
    add: bool,
) -> Result<()> {
    let (field, words, bits) = (matrix.field(), inputs[0].words(), inputs[0].bits());
    let ([lines_in, lines_out], pitch) =
        ([matrix.cols(), matrix.rows()].map(|side| side * field.lines()), rows * words);
    context.with_scratch(Use::Places, (lines_in + lines_out) * pitch, |scratch| {
        let (from, to) = scratch.split_at_mut(lines_in * pitch);
        gather(from, inputs.iter().copied(), rows);
        match add {
            true => gather(to, outputs.iter().map(ViewMut::view), rows),
            false => to.fill(0),
        }
        let cols = pitch * 64 / bits;
        let (from, out) =
            (View::new(from, lines_in, cols, bits, pitch), ViewMut::new(to, lines_out, cols, bits, pitch));
        add_product(context, matrix, from, out)?;

        let mut lines = to.chunks(pitch);
        for output in &mut outputs {
            let (count, cols) = (output.rows() / rows, output.cols());
            for (index, line) in (0..count).zip(&mut lines) {
                output.reborrow().every(index, count).copy_from(View::new(line, rows, cols, bits, words));
            }
        }
        Ok(())
    })
}

/// For each line of a row of each view, puts that line of all its rows one after the other.
fn gather<'a>(to: &mut [u64], views: impl Iterator<Item = View<'a>>, rows: usize) {
    let mut rest = to;
    for view in views {
        let count = view.rows() / rows;
        for index in 0..count {
            let line;
            (line, rest) = rest.split_at_mut(rows * view.words());
            ViewMut::new(line, rows, view.cols(), view.bits(), view.words())
                .copy_from(view.every(index, count));
        }
    }
}

fn add_product(context: Context, matrix: &Matrix, from: View, out: ViewMut) -> Result<()> {
    let (field, lines) = (matrix.field(), matrix.field().lines());
    if matrix.rows().min(matrix.cols()) > FEW_COEFFICIENTS {
        return multiply_lines(context, field, out, matrix.lines(), from, true);
    }
    for (row, out) in out.row_chunks(lines).enumerate() {
        let row = matrix.row_range(row..row + 1);
        let terms = row
            .non_zero_entries()
            .map(|(_, col, factor)| (factor, from.row_range(col * lines..(col + 1) * lines)));
        add_combination(context.cpu, field, out, &Vec::from_iter(terms));
    }
    Ok(())
}
