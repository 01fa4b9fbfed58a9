//! How pge would run on many cores, by replaying recorded runs on simulated workers.

mod paper;
mod process;
mod simulation;
mod tables;

use std::path::PathBuf;

use clap::Parser;
use simulation::Process;
use tables::{cells, heading};

#[derive(Parser)]
struct Settings {
    /// Replay this trace, which should be of one thread, in place of the usual runs
    trace: Option<PathBuf>,
    /// The fields and sides of the whole runs
    #[arg(long, value_delimiter = ',', default_value = "2:65536,193:12288")]
    runs: Vec<String>,
    /// How often each real run is repeated
    #[arg(long, default_value_t = 2)]
    rounds: usize,
    /// The numbers of simulated workers
    #[arg(long, value_delimiter = ',', default_value = "8,16,64,128")]
    workers: Vec<usize>,
    /// Test the paper's claims about its plan instead
    #[arg(long)]
    paper: bool,
    /// The side of the blocks for those
    #[arg(long, default_value_t = 384)]
    block_size: usize,
    /// Their numbers a of blocks along a side
    #[arg(long, value_delimiter = ',', default_value = "6,8,10,12,16,20,24,32")]
    blocks: Vec<usize>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let Settings { trace, runs, rounds, workers, paper, block_size, blocks, .. } = Settings::parse();
    if let Some(path) = trace {
        let process = Process::parse(&std::fs::read(path).unwrap());
        heading("Simulated speed against the recorded run", &cells(&workers, |k| format!("{k} workers")));
        println!("| {} |", cells(&workers, |&k| format!("{:.1}", process.seconds(1) / process.seconds(k))));
    } else if paper {
        paper::claims(block_size, &blocks, &workers);
    } else {
        process::whole_runs(&runs, rounds, &workers);
    }
}
