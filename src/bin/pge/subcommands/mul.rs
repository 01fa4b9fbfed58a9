//! `pge mul`: a product, which may be added to a third matrix.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Matrix, Result, RowStream, SparseMatrix};

use crate::{
    args::Out,
    report::Report,
    run::{Input, Run},
    subcommand::Subcommand,
};

const HELP: &str = "\
Examples:
  pge mul a.m64 b.m64 -o product.m64
  pge mul a.m64 b.m64 --add c.m64 -o c.m64";

/// Write the product A B, or C + A B
#[derive(Parser)]
#[command(name = "mul", after_help = HELP)]
pub struct Mul {
    /// The left factor
    a: PathBuf,
    /// The right factor
    b: PathBuf,
    /// A matrix to add to the product
    #[arg(long, value_name = "C")]
    add: Option<PathBuf>,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Mul {
    fn inputs(&self) -> Vec<&Path> {
        let mut inputs: Vec<&Path> = vec![&self.a, &self.b];
        inputs.extend(self.add.as_deref());
        inputs
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn eliminates(&self) -> bool {
        false
    }

    fn has_sparse_method(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let mut a = run.open(&self.a)?;
        let mut b = run.open_beside(&self.b, a.field())?;
        let c = self.add.as_ref().map(|c| run.open_beside(c, a.field())).transpose()?;
        let mut target = run.create_like(&self.out.output, &a)?;
        if c.is_none() {
            let most = SparseMatrix::most_entries(a.field(), a.rows(), b.cols());
            // A factor that is held dense is listed, if it is small beside a product that is mostly empty.
            let is_worth_listing = |dense: &Input, other: &SparseMatrix, lines: usize| {
                dense.rows().saturating_mul(dense.cols()) <= most && 2 * other.entries().len() < lines
            };
            let factors = match (run.sparse(&mut a)?, run.sparse(&mut b)?) {
                (Some(left), Some(right)) => Some((left, right)),
                (Some(left), None) if is_worth_listing(&b, &left, a.rows()) => {
                    Some((left, SparseMatrix::from_stream(&mut b)?))
                }
                (None, Some(right)) if is_worth_listing(&a, &right, b.cols()) => {
                    Some((SparseMatrix::from_stream(&mut a)?, right))
                }
                _ => None,
            };
            if let Some((left, right)) = factors {
                return run.save(target, left.multiply(&right, &run.options)?).map(Some);
            }
        }
        let product = target.reserving([a.rows(), b.cols()], &run.options, || multiply(run, a, b, c))?;
        run.save(target, product.stream()).map(Some)
    }
}

/// The dense result.
fn multiply(run: &Run, mut a: Input, mut b: Input, c: Option<Input>) -> Result<Matrix> {
    let (options, c) = (&run.options, c.map(|c| run.load(c)).transpose()?);
    let fits = |c: &Matrix| (c.field(), c.rows(), c.cols()) == (a.field(), a.rows(), b.cols());
    let sparse =
        if c.as_ref().is_none_or(fits) { (run.sparse(&mut a)?, run.sparse(&mut b)?) } else { (None, None) };
    let product = match (sparse, &c) {
        ((Some(a), Some(b)), _) => Matrix::from_stream(&mut a.multiply(&b, options)?)?,
        ((Some(a), _), _) => a.multiply_right(&run.load(b)?, options)?,
        ((_, Some(b)), _) => b.multiply_left(&run.load(a)?, options)?,
        (_, Some(c)) => return pge::add_product(c, &run.load(a)?, &run.load(b)?, options),
        (_, None) => return pge::product(&run.load(a)?, &run.load(b)?, options),
    };
    match c {
        Some(c) => pge::sum(&c, &product, options),
        None => Ok(product),
    }
}
