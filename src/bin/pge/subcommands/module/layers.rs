//! `pge module socle` and `pge module radical`.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Factor, Module, Result};

use super::factors;
use crate::{
    modules::{self, Loaded},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

#[derive(Args)]
pub struct Layers<const IS_RADICAL: bool> {
    /// The module
    #[arg(value_name = "M")]
    module: PathBuf,
    /// Where to write a basis that is adapted to the series, from its lowest layer up
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// It decides that basis, and the letters of the factors as in a chop
    #[arg(long, value_name = "S", default_value_t = Module::DEFAULT_SEED)]
    seed: u64,
}

impl<const IS_RADICAL: bool> Subcommand for Layers<IS_RADICAL> {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        Vec::from_iter(self.output.as_deref())
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let loaded = Loaded::read(run, &self.module, None)?;
        let target = self.output.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let find = if IS_RADICAL { Module::radical_series } else { Module::socle_series };
        let found = find(&loaded.module, self.seed, &run.options)?;
        modules::save(run, target, found.basis.as_ref())?;

        let mut series = found.series.iter().map(|&place| &found.factors[place]);
        let mut layers: Vec<Vec<&Factor>> =
            found.layers.iter().map(|&length| series.by_ref().take(length).collect()).collect();
        if IS_RADICAL {
            layers.reverse();
        }
        let dimension =
            |layer: &Vec<&Factor>| layer.iter().map(|factor| factor.module.dimension()).sum::<usize>();
        let names = |layer: &Vec<&Factor>| Vec::from_iter(layer.iter().map(|factor| factor.name.clone()));
        let line = |layer| format!("\n{:>9} {}", dimension(layer), as_sum(layer));
        Ok(Some(
            modules::report(&loaded.module)?
                .fact("seed", self.seed)
                .detail("layers", Vec::from_iter(layers.iter().map(dimension)))
                .detail("contents", Vec::from_iter(layers.iter().map(names)))
                .detail("factors", factors::as_json(&found.factors))
                .answer(format_args!("dimension factors{}", String::from_iter(layers.iter().map(line)))),
        ))
    }
}

/// As in `1a + 3*22a`.
fn as_sum(layer: &[&Factor]) -> String {
    let term = |copies: &[&Factor]| match copies.len() {
        1 => copies[0].name.clone(),
        count => format!("{count}*{}", copies[0].name),
    };
    Vec::from_iter(layer.chunk_by(|one, other| one.name == other.name).map(term)).join(" + ")
}
