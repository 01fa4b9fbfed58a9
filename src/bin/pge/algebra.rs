//! The subcommands that make one matrix or one number.

use std::path::Path;

use pge::{Result, RowStream, formats::Format};

use crate::{
    args::{Random, Side, usage},
    report::Report,
    run::{self, Run, load},
};

pub fn solve(run: &Run, a: &Path, b: &Path, side: &Side, path: &Path) -> Result<Report> {
    let a = run.open(a)?;
    let (b, target) = (run.open_beside(b, &a)?, run.create_like(path, &a)?);
    let solve = if side.right { pge::solve_right } else { pge::solve_left };
    let x = solve(&load(a)?, &load(b)?, &run.options)?;
    run.save(target, x.stream())
}

pub fn det(run: &Run, input: &Path) -> Result<Report> {
    let mut a = run.open(input)?;
    let determinant = pge::determinant_of_stream(&mut a, &run.options)?;
    Ok(Report::about(&a).fact("determinant", determinant).answer(determinant))
}

pub fn mul(run: &Run, a: &Path, b: &Path, c: Option<&Path>, path: &Path) -> Result<Report> {
    let a = run.open(a)?;
    let (b, c) = (run.open_beside(b, &a)?, c.map(|c| run.open_beside(c, &a)).transpose()?);
    let target = run.create_like(path, &a)?;
    let product = match c {
        Some(c) => pge::add_product(&load(c)?, &load(a)?, &load(b)?, &run.options)?,
        None => pge::product(&load(a)?, &load(b)?, &run.options)?,
    };
    run.save(target, product.stream())
}

pub fn transpose(run: &Run, input: &Path, path: &Path) -> Result<Report> {
    let a = run.open(input)?;
    let target = run.create_like(path, &a)?;
    let transposed = pge::transpose(&load(a)?, &run.options)?;
    run.save(target, transposed.stream())
}

pub fn random(run: &Run, &Random { rows, cols, rank, seed, ref out }: &Random) -> Result<Report> {
    let Some(field) = &run.shared.field else { usage("'pge random' needs --field") };
    let (seed, target) = (run::seed(seed), run.create(&out.output, Format::Meataxe64, field)?);
    let report = match rank {
        Some(rank) => {
            let a = pge::random_of_rank(field, rows, cols, rank, seed, &run.options)?;
            run.save(target, a.stream())?.fact("rank", rank)
        }
        None => run.save(target, pge::random_stream(field, rows, cols, seed)?)?,
    };
    Ok(report.fact("seed", seed))
}

pub fn convert(run: &Run, input: &Path, path: &Path) -> Result<Report> {
    let a = run.open(input)?;
    run.save(run.create(path, a.stream.format(), a.field())?, a.stream)
}
