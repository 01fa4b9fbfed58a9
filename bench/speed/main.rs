//! pge against itself and against the processor's limits. It prints Markdown tables.

mod algebra;
mod limits;
mod suites;
mod timing;

use clap::{Parser, ValueEnum};
use pge::{Field, Isa, Options, Tuning};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// Each kernel's rate on one thread, and its share of the instruction limit
    Kernels,
    /// Elimination against the product, the rank against elimination, two threads against one
    Ratios,
    /// Products with 1 to 64 rows against a square one
    Rows,
    /// LU, spinning and the polynomials of a matrix against the product
    Algebra,
    /// Fields on both sides of each kernel's limit
    Sweep,
    /// Structured matrices against a random one
    Structure,
    /// Transposition and the layouts, against copying memory
    Moves,
    /// Each cut-off against its half and its double
    Cutoffs,
    /// One operation, again and again, for a profiler
    Product,
    /// The same for the elimination
    Echelon,
}

#[derive(Parser)]
struct Settings {
    /// [default: kernels ratios rows algebra sweep structure moves]
    suites: Vec<Suite>,
    /// Only these fields
    #[arg(long, value_delimiter = ',')]
    field: Vec<Field>,
    /// The side of the matrices, in place of each suite's own
    #[arg(long)]
    side: Option<usize>,
    /// How often the things compared take turns
    #[arg(long, default_value_t = 5)]
    rounds: usize,
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// The block sizes that `echelon` compares; 0 is automatic
    #[arg(long, value_delimiter = ',', default_value = "0")]
    block_size: Vec<usize>,
    #[arg(long)]
    isa: Option<Isa>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

impl Settings {
    fn options(&self) -> Options<'static> {
        self.isa
            .into_iter()
            .fold(Options::new().threads(self.threads).tuning(&Tuning::MEASURED), Options::isa)
    }

    /// The fields and sides to run, given a suite's own.
    fn cases(&self, own: &[(&str, usize)]) -> Vec<(Field, usize)> {
        let own: Vec<(Field, usize)> =
            own.iter().map(|&(name, side)| (name.parse().unwrap(), side)).collect();
        let fields = if self.field.is_empty() {
            own.iter().map(|case| case.0.clone()).collect()
        } else {
            self.field.clone()
        };
        let side = |field: &Field| self.side.or(own.iter().find(|case| case.0 == *field).map(|case| case.1));
        fields.into_iter().map(|field| (field.clone(), side(&field).unwrap_or(2048))).collect()
    }
}

fn main() {
    let settings = Settings::parse();
    let usual = [
        Suite::Kernels,
        Suite::Ratios,
        Suite::Rows,
        Suite::Algebra,
        Suite::Sweep,
        Suite::Structure,
        Suite::Moves,
    ];
    for suite in if settings.suites.is_empty() { &usual[..] } else { &settings.suites } {
        match suite {
            Suite::Kernels => suites::kernels(&settings),
            Suite::Ratios => suites::ratios(&settings),
            Suite::Rows => suites::rows(&settings),
            Suite::Algebra => algebra::algebra(&settings),
            Suite::Sweep => suites::sweep(&settings),
            Suite::Structure => suites::structure(&settings),
            Suite::Moves => suites::moves(&settings),
            Suite::Cutoffs => suites::cutoffs(&settings),
            Suite::Product => suites::product(&settings),
            Suite::Echelon => suites::echelon(&settings),
        }
    }
}
