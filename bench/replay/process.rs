//! The whole process `pge echelonize`, from file to file on a RAM disk.

use std::{path::Path, process::Command, time::Instant};

use crate::{
    simulation::Process,
    tables::{cells, heading},
};

const CAVEAT: &str = "\
SIMULATED: each run is planned for its number of workers, recorded on one, and replayed. The replay leaves out
the contention for memory and caches, the start of the threads and the end of the process, and also the help that
idle workers give with a job. Speeds are against the best real time on one thread.";

struct Case<'a> {
    folder: &'a Path,
}

impl Case<'_> {
    /// The seconds that the command takes. With `workers`, only so many carry out what is planned for `threads`.
    fn command(&self, line: &str, threads: usize, workers: Option<usize>) -> f64 {
        let _ = std::fs::remove_file(self.folder.join("out.m64"));
        let mut command = Command::new(env!("CARGO_BIN_EXE_pge"));
        command.current_dir(self.folder).args(line.split(' ')).args([
            "--quiet",
            "--threads",
            &threads.to_string(),
        ]);
        command.envs(workers.map(|workers| ("PGE_WORKERS", workers.to_string())));
        let start = Instant::now();
        assert!(command.output().unwrap().status.success(), "pge {line}");
        start.elapsed().as_secs_f64()
    }

    fn seconds(&self, threads: usize) -> f64 {
        self.command("echelonize in.m64 --multiplier out.m64", threads, None)
    }

    fn record(&self, threads: usize, workers: usize) -> Process {
        self.command("echelonize in.m64 --multiplier out.m64 --trace trace.json", threads, Some(workers));
        Process::parse(&std::fs::read(self.folder.join("trace.json")).unwrap())
    }
}

pub fn whole_runs(runs: &[String], rounds: usize, workers: &[usize]) {
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let case = Case { folder: folder.path() };
    let [mut speeds, mut shares, mut checks, mut costs] = [const { Vec::new() }; 4];
    for run in runs {
        let (field, n) = run.split_once(':').expect("a run is FIELD:SIDE");
        let name = format!("GF({field}) | {n}");
        case.command(&format!("random --field {field} --rows {n} --cols {n} --seed 1 -o in.m64"), 2, None);
        let turns: Vec<_> = (0..rounds).map(|_| [case.seconds(1), case.seconds(2)]).collect();
        let [one, two] = [0, 1].map(|i| turns.iter().map(|turn| turn[i]).fold(f64::MAX, f64::min));

        let small = case.record(2, 1);
        checks.push(format!(
            "{name} | {one:.2} | {:.2} | {two:.2} | {:.2}",
            small.seconds(1),
            small.seconds(2)
        ));
        let mut row = format!("{name} | {one:.2}");
        for &k in workers {
            let process = case.record(k, 1);
            row += &format!(" | {:.1}", one / process.seconds(k));
            let serial = [
                process.between as f64 * 1e-9,
                process.pinned_seconds(&["read", "deliver"]),
                process.pinned_seconds(&["start", "write"]),
            ];
            let serial = cells(&serial, |seconds| format!("{:.2}%", 100.0 * seconds / one));
            shares.push(format!("{name} | {k} | {:.2} | {serial}", process.seconds(1) / one));
        }
        speeds.push(row);

        for k in [2, 8, 64] {
            let process = case.record(k, k);
            let jobs: usize = process.graphs.iter().map(|graph| graph.jobs()).sum();
            let each = |count: &&str| format!("{:.2}", process.counts[*count] as f64 / jobs as f64);
            costs.push(format!(
                "{name} | {k} | {jobs} | {}",
                cells(&["locks", "wakeups", "page_locks", "page_faults"], each)
            ));
        }
    }
    let table = |title: &str, columns: &str, rows: Vec<String>| {
        heading(title, &format!("field | n | {columns}"));
        for row in rows {
            println!("| {row} |");
        }
    };
    table(CAVEAT, &format!("one thread, s | {}", cells(workers, |k| format!("{k} workers"))), speeds);
    table(
        "Recorded: all the work, and the parts that one thread does alone, against the best time on one thread",
        "planned for | all the work | outside the jobs | reading, beside the elimination | writing",
        shares,
    );
    table(
        "The replay of a run planned for two threads, against real runs, in seconds",
        "one thread, real | replayed | two threads, real | replayed",
        checks,
    );
    table(
        "Real counts for each job, with that many threads on this machine's cores",
        "threads | jobs | engine locks | wake-ups | allocator locks | page faults",
        costs,
    );
}
