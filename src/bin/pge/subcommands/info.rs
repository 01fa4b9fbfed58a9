//! `pge info`: what a file holds, or what pge uses on this machine.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Field, Isa, Result, RowStream};
use serde_json::json;

use crate::{
    args::Purpose,
    report::{Report, number},
    run::Run,
    subcommand::Subcommand,
    terminal,
};

/// Fields that between them use every kind of kernel.
const SAMPLE_FIELDS: [&str; 11] =
    ["2", "3", "5", "13", "251", "65521", "2147483647", "18446744073709551557", "2^8", "3^5", "2^63"];

/// The entries that are read at once.
const BAND: usize = 1 << 18;

const HELP: &str = "\
Examples:
  pge info a.m64
  pge info";

/// Check and describe matrix files, or describe this machine's kernels
#[derive(Parser)]
#[command(name = "info", after_help = HELP)]
pub struct Info {
    /// The matrices
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Subcommand for Info {
    fn inputs(&self) -> Vec<&Path> {
        self.files.iter().map(PathBuf::as_path).collect()
    }

    fn uses(&self, purpose: Purpose) -> bool {
        let own = if self.files.is_empty() { Purpose::Threads } else { Purpose::Reading };
        [own, Purpose::Field, Purpose::Reporting].contains(&purpose)
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        if self.files.is_empty() {
            machine(run)?;
        }
        for path in &self.files {
            file(run, path)?;
        }
        Ok(None)
    }
}

fn file(run: &Run, path: &Path) -> Result<()> {
    let mut a = run.open(path)?.stream;
    // Reading to the end shows any damage.
    let height = BAND.div_ceil(a.cols().max(1)).max(if a.cols() == 0 { a.rows() } else { 1 });
    let unread = if a.sparse()?.is_some() { 0 } else { a.rows() };
    for first in (0..unread).step_by(height) {
        a.next_rows(height.min(a.rows() - first))?;
    }
    let (name, format, field) = (path.display().to_string(), a.format().to_string(), a.field());
    if run.shared.json {
        let mut facts = json!({
            "file": name, "format": format, "field": number(field.wide_order()), "rows": a.rows(), "cols": a.cols(),
        });
        if field.degree() > 1 {
            facts["polynomial"] = field.polynomial_text().into();
        }
        return terminal::print(facts);
    }
    terminal::print(format_args!("{name}: {format}, {field}, {} x {}", a.rows(), a.cols()))
}

fn machine(run: &Run) -> Result<()> {
    let fields = match &run.shared.field {
        Some(field) => vec![field.clone()],
        None => SAMPLE_FIELDS.into_iter().map(str::parse).collect::<Result<Vec<Field>>>()?,
    };
    let kernel = |field| Ok((field, run.options.kernel_in_use(field)?));
    let kernels = fields.iter().map(kernel).collect::<Result<Vec<_>>>()?;
    let (version, threads) = (env!("CARGO_PKG_VERSION"), run.options.threads_in_use()?);
    let isa = run.options.isa_in_use()?.to_string();
    let available: Vec<_> = Isa::available().iter().map(Isa::to_string).collect();
    if run.shared.json {
        let entry = |(field, kernel): &(&Field, String)| json!({"field": number(field.wide_order()), "kernel": kernel});
        return terminal::print(json!({
            "version": version, "threads": threads, "isa": isa, "isa_available": available,
            "kernels": kernels.iter().map(entry).collect::<Vec<_>>(),
        }));
    }
    let available = available.join(", ");
    terminal::print(format_args!(
        "pge {version}\nthreads: {threads}\ninstructions: {isa} (available: {available})\nkernels:"
    ))?;
    for (field, kernel) in &kernels {
        let name = match field.degree() {
            1 => field.to_string(),
            degree => format!("GF({}^{degree})", field.wide_characteristic()),
        };
        terminal::print(format_args!("  {name:24}  {kernel}"))?;
    }
    Ok(())
}
