//! What each subcommand does.

use std::{
    hash::{BuildHasher, RandomState},
    io::{self, Write},
    path::Path,
    time::Instant,
};

use clap::CommandFactory;
use pge::{Options, Output, Result, RowStream, formats::Format};

use crate::{
    args::{Cli, Command, EchelonOutputs, Shared},
    files::{self, Target},
};

pub fn run(Cli { command, shared }: &Cli) -> Result<()> {
    let options =
        Options::new().threads(shared.threads.unwrap_or(0)).block_size(shared.block_size.unwrap_or(0));
    match command {
        Command::Echelonize { input, outputs } => echelonize(input, outputs, shared, options),
        Command::Rank { input } => {
            let rank = pge::rank_of_stream(&mut files::open(input, shared)?, &options)?;
            Ok(writeln!(io::stdout(), "{rank}")?)
        }
        &Command::Random { rows, cols, rank, seed, ref output } => {
            let Some(field) = &shared.field else { usage("'pge random' needs --field") };
            let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(0));
            let target = Target::create(output, shared, Format::Meataxe64)?;
            match rank {
                Some(rank) => {
                    save(target, &mut pge::random_of_rank(field, rows, cols, rank, seed, &options)?.stream())
                }
                None => save(target, &mut pge::random_stream(field, rows, cols, seed)?),
            }
        }
        Command::Convert { input, output } => {
            let mut reader = files::open(input, shared)?;
            save(Target::create(output, shared, reader.format())?, &mut reader)
        }
    }
}

fn usage(message: &str) -> ! {
    Cli::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

fn save(mut target: Target, matrix: &mut dyn RowStream) -> Result<()> {
    target.write(|format, out| format.write(matrix, out))?;
    target.commit()
}

#[derive(Clone, Copy)]
enum Part {
    Matrix(Output),
    Rows,
    Cols,
}

fn echelonize(input: &Path, outputs: &EchelonOutputs, shared: &Shared, options: Options) -> Result<()> {
    let start = Instant::now();
    let parts = [
        (&outputs.rref, Part::Matrix(Output::Rref)),
        (&outputs.trafo, Part::Matrix(Output::Trafo)),
        (&outputs.multiplier, Part::Matrix(Output::Multiplier)),
        (&outputs.cleaner, Part::Matrix(Output::Cleaner)),
        (&outputs.remnant, Part::Matrix(Output::Remnant)),
        (&outputs.row_select, Part::Rows),
        (&outputs.col_select, Part::Cols),
    ];
    let parts: Vec<_> = parts.into_iter().filter_map(|(path, part)| Some((path.as_ref()?, part))).collect();
    for (i, (path, _)) in parts.iter().enumerate() {
        if *path != Path::new("/dev/null") && parts[..i].iter().any(|(earlier, _)| earlier == path) {
            usage(&format!("two outputs would go to '{}'", path.display()));
        }
    }
    let mut reader = files::open(input, shared)?;
    let mut targets = parts
        .iter()
        .map(|(path, _)| Target::create(path, shared, reader.format()))
        .collect::<Result<Vec<_>>>()?;

    let trafo = outputs.trafo.is_some() || outputs.multiplier.is_some() || outputs.cleaner.is_some();
    let echelon = pge::echelonize_stream(&mut reader, &options.trafo(trafo))?;
    for (target, &(_, part)) in targets.iter_mut().zip(&parts) {
        target.write(|format, out| match part {
            Part::Matrix(output) => format.write(&mut echelon.stream(output)?, out),
            Part::Rows => format.write_selection(echelon.pivot_rows(), out),
            Part::Cols => format.write_selection(echelon.pivot_cols(), out),
        })?;
    }
    // No output replaces an old file until all are written.
    targets.into_iter().try_for_each(Target::commit)?;
    let (field, rows, cols, seconds) =
        (reader.field(), reader.rows(), reader.cols(), start.elapsed().as_secs_f64());
    Ok(writeln!(io::stderr(), "{field}, {rows} x {cols}, rank {}, {seconds:.3} s", echelon.rank())?)
}
