//! The subcommands of `pge module` that make one module from others.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Field, Module, Result};

use crate::{
    args::NewPolynomial,
    modules::{self, Loaded},
    outputs,
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

#[derive(Args)]
pub struct Ends {
    /// The module
    #[arg(value_name = "M")]
    module: PathBuf,
    /// The result goes to STEM.1, STEM.2 and so on
    #[arg(short, long, value_name = "STEM", value_parser = modules::stem_name)]
    output: PathBuf,
}

pub trait Construction {
    fn ends(&self) -> &Ends;

    /// A second module that it reads.
    fn other(&self) -> Option<&Path> {
        None
    }

    /// The field of the result, for a module over another.
    fn field(&self, from: &Field) -> Result<Field> {
        Ok(from.clone())
    }

    fn make(&self, run: &Run, from: &Loaded) -> Result<Module>;
}

impl<C: Construction> Subcommand for C {
    fn inputs(&self) -> Vec<&Path> {
        [self.ends().module.as_path()].into_iter().chain(self.other()).collect()
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.ends().output]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let loaded = Loaded::read(run, &self.ends().module, None)?;
        let stem = loaded.create_stem(run, &self.ends().output, &self.field(loaded.module.field())?)?;
        let result = self.make(run, &loaded)?;
        outputs::commit(stem.write(run, &result)?)?;
        modules::report(&result).map(Some)
    }
}

/// Write the tensor product of two modules
#[derive(Args)]
pub struct Tensor {
    #[command(flatten)]
    ends: Ends,
    /// The second module
    #[arg(value_name = "N")]
    other: PathBuf,
}

impl Construction for Tensor {
    fn ends(&self) -> &Ends {
        &self.ends
    }

    fn other(&self) -> Option<&Path> {
        Some(&self.other)
    }

    fn make(&self, run: &Run, from: &Loaded) -> Result<Module> {
        from.module.tensor(&from.read_beside(run, &self.other)?, &run.options)
    }
}

#[derive(Args)]
pub struct Dual {
    #[command(flatten)]
    ends: Ends,
}

impl Construction for Dual {
    fn ends(&self) -> &Ends {
        &self.ends
    }

    fn make(&self, run: &Run, from: &Loaded) -> Result<Module> {
        from.module.dual(&run.options)
    }
}

#[derive(Args)]
pub struct Power<const IS_EXTERIOR: bool> {
    #[command(flatten)]
    ends: Ends,
    /// Which power
    #[arg(long, value_name = "K", default_value_t = 2)]
    power: usize,
}

impl<const IS_EXTERIOR: bool> Construction for Power<IS_EXTERIOR> {
    fn ends(&self) -> &Ends {
        &self.ends
    }

    fn make(&self, run: &Run, from: &Loaded) -> Result<Module> {
        let power = if IS_EXTERIOR { Module::exterior_power } else { Module::symmetric_power };
        power(&from.module, self.power, &run.options)
    }
}

/// Write a module over an extension field, or over a subfield that holds every entry
#[derive(Args)]
pub struct Over {
    #[command(flatten)]
    ends: Ends,
    /// The new field
    #[arg(value_name = "Q")]
    over: Field,
    #[command(flatten)]
    new_polynomial: NewPolynomial,
}

impl Construction for Over {
    fn ends(&self) -> &Ends {
        &self.ends
    }

    fn field(&self, _: &Field) -> Result<Field> {
        self.new_polynomial.apply(&self.over)
    }

    fn make(&self, run: &Run, from: &Loaded) -> Result<Module> {
        from.module.over(&self.field(from.module.field())?, &run.options)
    }
}
