mod cluster;
mod sparse;

use std::{
    collections::HashSet, fs, io, os::unix::fs::MetadataExt, path::PathBuf, sync::Mutex, time::Duration,
};

use proptest::prelude::*;

pub(super) use self::cluster::Machine;
use super::*;
use crate::{
    ErrorKind, Field, Matrix,
    chief::Chop,
    testing::{self, Rng, planted},
};

const ALL: [Output; 7] = [
    Output::Multiplier,
    Output::Cleaner,
    Output::Remnant,
    Output::Rref,
    Output::Trafo,
    Output::LeftNullspace,
    Output::RightNullspace,
];

/// Ends a run at a chosen step of the protocol, and knows what a power cut would then lose.
#[derive(Default)]
pub(super) struct Faults(Mutex<Disk>);

#[derive(Default)]
struct Disk {
    /// The steps that still succeed, and the error of all later ones.
    stop: Option<(usize, io::ErrorKind)>,
    has_stopped: bool,
    /// The files with contents that may not have reached the disk.
    unwritten: HashSet<u64>,
    /// The names that have.
    named: HashSet<PathBuf>,
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

impl Faults {
    pub fn step<T>(
        &self,
        kind: folder::Step,
        path: &Path,
        step: impl FnOnce() -> io::Result<T>,
    ) -> io::Result<T> {
        let disk = &mut *self.0.lock().unwrap();
        match &mut disk.stop {
            Some((0, error)) => {
                disk.has_stopped = true;
                return Err((*error).into());
            }
            Some((steps, _)) => *steps -= 1,
            None => return step(),
        }
        let result = step()?;
        let file = || fs::metadata(path).unwrap().ino();
        match kind {
            folder::Step::Write => drop(disk.unwritten.insert(file())),
            folder::Step::SyncFile => drop(disk.unwritten.remove(&file())),
            folder::Step::SyncFolder => disk.named = files(path).into_iter().collect(),
            _ => {}
        }
        Ok(result)
    }

    /// Loses the contents that were not synchronised, and some of the names.
    fn cut_power(&self, folder: &Path, rng: &mut Rng) {
        let disk = self.0.lock().unwrap();
        for path in files(folder) {
            if disk.unwritten.contains(&fs::metadata(&path).unwrap().ino()) {
                fs::write(&path, "").unwrap();
            }
            if !disk.named.contains(&path) && rng.below(2) == 0 {
                fs::remove_file(path).unwrap();
            }
        }
    }
}

/// A folder in memory where there is one, since these tests synchronise thousands of files.
fn scratch() -> (tempfile::TempDir, PathBuf) {
    let parent = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let path = parent.path().join("run");
    (parent, path)
}

fn example() -> Matrix {
    planted(&Field::new(3).unwrap(), 9, 8, 6, 1)
}

fn options() -> Options<'static> {
    Options::new().block_size(3).threads(2)
}

fn prepare(path: &Path, a: &Matrix) -> Result<RunDirectory> {
    RunDirectory::prepare(path, &mut a.stream(), &ALL, None, &options())
}

fn outputs(echelon: &Echelon) -> Result<(Vec<Matrix>, [crate::Selection; 2])> {
    let matrices = ALL.iter().map(|&output| Matrix::from_stream(&mut echelon.stream(output)?));
    Ok((matrices.collect::<Result<_>>()?, [echelon.pivot_rows().clone(), echelon.pivot_cols().clone()]))
}

#[track_caller]
fn assert_right(run: &RunDirectory, a: &Matrix) {
    assert_eq!(outputs(&run.echelon().unwrap()), outputs(&crate::echelonize(a, &Options::new()).unwrap()));
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, kind: ErrorKind, text: &str) {
    let error = result.err().expect("an error");
    assert!(error.kind() == kind && error.to_string().contains(text), "{error:?}");
}

fn task_by_task(run: &RunDirectory) -> Result<()> {
    for task in run.pending()? {
        run.run_task(task, &options())?;
        run.release(task)?;
    }
    Ok(())
}

/// As a scheduler would, with each sweep as early as it can be.
fn as_scheduled(run: &RunDirectory, worker: impl Fn(usize) -> Result<bool>) -> Result<()> {
    for task in run.pending()? {
        worker(task)?;
        for sweep in
            (0..run.sweeps()).filter(|&sweep| run.sweep_dependencies(sweep).unwrap().last() == Some(&task))
        {
            run.sweep(sweep)?;
        }
    }
    Ok(())
}

fn blocks(path: &Path) -> Vec<PathBuf> {
    files(path).into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "block")).collect()
}

#[test]
fn a_run_stopped_at_any_step_resumes() {
    let (a, rng) = (planted(&Field::new(2).unwrap(), 6, 7, 5, 2), &mut Rng::new(3));
    type Way = fn(&mut RunDirectory) -> Result<()>;
    let ways: [(Way, _); 4] = [
        (|run| run.run(None, &options()), io::ErrorKind::Other),
        (|run| task_by_task(run), io::ErrorKind::Other),
        (|run| as_scheduled(run, |task| run.perform(task, Duration::ZERO, &options())), io::ErrorKind::Other),
        (|run| run.run(None, &options()), io::ErrorKind::StorageFull),
    ];
    for (way, error) in ways {
        for steps in 0.. {
            let ((_parent, path), faults) = (scratch(), Arc::new(Faults::default()));
            faults.0.lock().unwrap().stop = Some((steps, error));
            let mut folder = Folder::new(&path).unwrap();
            folder.faults = faults.clone();
            let result =
                RunDirectory::prepare_in(folder, &mut a.stream(), Output::goal(&ALL), None, &options())
                    .and_then(|mut run| {
                        way(&mut run)?;
                        assert_right(&run, &a);
                        run.clear()
                    });
            if !faults.0.lock().unwrap().has_stopped {
                assert!(result.is_ok() && steps > 50 && !path.exists());
                break;
            }
            match error {
                io::ErrorKind::StorageFull => {
                    assert_refused(result, ErrorKind::Io, "free some space and run again")
                }
                _ => faults.cut_power(&path, rng),
            }
            let mut run = prepare(&path, &a).unwrap_or_else(|error| panic!("after {steps} steps: {error}"));
            run.run(None, &options()).unwrap();
            assert_right(&run, &a);
        }
    }
}

#[test]
fn finished_tasks_are_not_redone_and_only_results_stay() {
    let ((_parent, path), a) = (scratch(), example());
    let run = prepare(&path, &a).unwrap();
    let (mut worker, all) = (RunDirectory::attach(&path).unwrap(), run.pending().unwrap());
    assert_eq!((worker.id(), all.len()), (run.id(), run.tasks()));
    assert_refused(
        worker.run_task(run.tasks() - 1, &options()),
        ErrorKind::RunDirectory,
        "its task has not run",
    );
    assert_refused(worker.echelon(), ErrorKind::RunDirectory, "have not finished");
    assert_refused(worker.clear(), ErrorKind::InvalidArgument, "only the process that prepared");
    for &task in &all {
        assert_eq!(run.pending().unwrap(), all[task..]);
        assert!(worker.task(task).unwrap().dependencies.iter().all(|&before| before < task));
        assert_eq!(worker.run_task(task, &options()), Ok(true));
        worker.release(task).unwrap();
        assert!((0..=task).all(|done| worker.run_task(done, &options()) == Ok(false)));
    }
    assert_eq!(blocks(&path).len(), run.tasks.results().slots().len());
    assert_right(&run, &a);
}

/// Such a block keeps its storage, but it must not share the file of the wider one.
#[test]
fn a_block_that_loses_its_last_column_is_written_afresh() {
    let (_parent, path) = scratch();
    let a = Matrix::random(&Field::new((1 << 61) - 1).unwrap(), 31, 32, 1).unwrap();
    let run = RunDirectory::prepare(&path, &mut a.stream(), &ALL, None, &options().block_size(16)).unwrap();
    task_by_task(&run).unwrap();
    assert_right(&run, &a);
}

#[test]
fn several_processes_can_run_each_task_at_once() {
    let ((_parent, path), a) = (scratch(), example());
    let run = prepare(&path, &a).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| task_by_task(&RunDirectory::attach(&path).unwrap()).unwrap());
        }
    });
    assert_right(&run, &a);
}

#[test]
fn a_damaged_or_missing_block_is_reported_and_then_recomputed() {
    let (a, rng) = (example(), &mut Rng::new(4));
    for (which, how) in (0..).map(|case| (case / 3, case % 3)) {
        let (_parent, path) = scratch();
        let run = prepare(&path, &a).unwrap();
        for task in 0..run.tasks() / 2 {
            run.run_task(task, &options()).and_then(|_| run.release(task)).unwrap();
        }
        drop(run);
        let Some(block) = blocks(&path).get(which).cloned() else { return assert!(which > 20) };
        // Other names for the same file stay whole.
        let mut bytes = fs::read(&block).unwrap();
        fs::remove_file(&block).unwrap();
        let at = rng.below(bytes.len() as u64) as usize;
        bytes[at] ^= 1 << rng.below(8);
        if let Some(bytes) = [&bytes[..], &bytes[..at]].get(how) {
            fs::write(&block, bytes).unwrap();
        }

        let attempt = || {
            prepare(&path, &a)
                .and_then(|mut run| run.run(None, &options()).and_then(|()| outputs(&run.echelon()?)))
        };
        // A missing block whose own inputs are still there is simply made again.
        match attempt() {
            Err(error) => assert!(
                error.kind() == ErrorKind::RunDirectory && error.to_string().contains("run again"),
                "{error}"
            ),
            Ok(_) => assert_eq!(how, 2, "{block:?}"),
        }
        assert_eq!(attempt(), outputs(&crate::echelonize(&a, &options()).unwrap()));
    }
}

#[test]
fn other_runs_and_other_files_are_refused_and_kept() {
    let ((_parent, path), a, refused) = (scratch(), example(), ErrorKind::RunDirectory);
    let first = RunDirectory::prepare(&path, &mut a.stream(), &[Output::Rref], None, &options()).unwrap();
    let again =
        |a: &Matrix, options: Options| RunDirectory::prepare(&path, &mut a.stream(), &[], None, &options);
    assert_refused(again(&a, options()), refused, "another run is using it");
    drop(first);
    let (before, mut changed) = (files(&path), a.clone());
    changed.set(8, 7, (a.get(8, 7).unwrap() + 1) % 3).unwrap();
    assert_refused(again(&changed, options()), refused, "a different input of the same shape");
    assert_refused(again(&a.row_range(0..8), options()), refused, "a different input, 9 x 8 over GF(3)");
    assert_refused(again(&a, options().block_size(4)), refused, "a block size of 3");
    assert_refused(prepare(&path, &a), refused, "does not compute the multiplier");
    assert_eq!(files(&path), before);

    let (mut run, manifest) =
        (again(&a, options()).unwrap(), fs::read_to_string(path.join("pge.manifest")).unwrap());
    for (from, to, cause) in
        [("version 1", "version 4", "use a newer pge"), ("rows 3", "rows 4", "is damaged")]
    {
        fs::write(path.join("pge.manifest"), manifest.replace(from, to)).unwrap();
        assert_refused(RunDirectory::attach(&path), refused, cause);
    }
    fs::write(path.join("thesis.tex"), "").unwrap();
    run.clear().unwrap();
    assert_refused(prepare(&path, &a), refused, "it holds 'thesis.tex'");
    assert_eq!(files(&path), [path.join("thesis.tex")]);
}

#[test]
fn what_the_system_puts_in_a_directory_is_left_alone() {
    let ((_parent, path), a) = (scratch(), example());
    let theirs = [".DS_Store", "._pge.manifest", ".nfs0001"].map(|name| path.join(name));
    fs::create_dir(&path).unwrap();
    theirs.iter().for_each(|file| fs::write(file, "").unwrap());
    prepare(&path, &a).unwrap().clear().unwrap();
    assert!(theirs.iter().all(|file| file.exists()) && files(&path).len() == theirs.len());
}

#[test]
fn the_budget_sets_the_blocks_or_is_refused() {
    let ((_parent, path), field, options) = (scratch(), Field::new(2).unwrap(), Options::new().threads(2));
    let chop = |memory| {
        budget::chop(&field, 65536, 65536, Output::goal(&ALL), Some(memory), &options)
            .map(|chop| chop.rows.parts())
    };
    assert_eq!([chop(128 << 20), chop(1 << 40)], [Ok(8), Ok(3)]);
    assert_refused(chop(1 << 20), ErrorKind::OutOfMemory, "a budget of 1.0 MiB is too small");

    let a = Matrix::random(&field, 3000, 3100, 5).unwrap();
    let prepare = |memory| RunDirectory::prepare(&path, &mut a.stream(), &ALL, Some(memory), &options);
    assert!(prepare(1000).is_err() && !path.exists());
    let mut run = prepare(1 << 20).unwrap();
    assert_refused(run.run(Some(1000), &options), ErrorKind::OutOfMemory, "give it at least");
    run.run(Some(1 << 20), &options).unwrap();
    assert_right(&run, &a);
}

#[test]
fn a_run_that_the_disk_cannot_hold_is_refused_at_the_start() {
    let ((_parent, path), field) = (scratch(), Field::new(251).unwrap());
    let mut input = crate::random_stream(&field, 1 << 21, 1 << 21, 1).unwrap();
    let result =
        RunDirectory::prepare(&path, &mut input, &[], None, &Options::new().block_size(1 << 15).threads(1));
    assert_refused(result, ErrorKind::Io, "needs about 8.0 TiB of disk space");
}

/// A run that was stored with the first release, half done. It must resume in every later one.
#[test]
fn a_directory_of_version_1_resumes() {
    let ((_parent, path), a) = (scratch(), testing::digits(3, "022010 022122 101021 201022 011211 122200"));
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/run-version-1");
    fs::create_dir(&path).unwrap();
    for file in files(&stored) {
        fs::copy(&file, path.join(file.file_name().unwrap())).unwrap();
    }
    let mut run = prepare(&path, &a).unwrap();
    assert_eq!((run.tasks(), run.pending().unwrap().len()), (26, 13));
    run.run(None, &options()).unwrap();
    assert_right(&run, &a);
}

/// The numbers of the slots name the files, so they are part of the format.
#[test]
fn the_plan_of_version_1_keeps_its_numbers() {
    let hash = |outputs: &[Output]| {
        let tasks = Tasks::new(&Chop::with_size(4, 5, 1).unwrap(), Output::goal(outputs)).unwrap();
        let line =
            |task| format!("{} {:?} {:?}\n", tasks.kind(task), tasks.inputs(task), tasks.outputs(task));
        twox_hash::XxHash3_64::oneshot((0..tasks.len()).map(line).collect::<String>().as_bytes())
    };
    let (m, k, r) = (Output::Multiplier, Output::Cleaner, Output::Remnant);
    let goals: [&[_]; 8] = [&[], &[m], &[k], &[m, k], &[r], &[m, r], &[k, r], &[m, k, r]];
    let released = [
        9479589429399848372,
        10642277941149830375,
        13949476416953969574,
        8925906816615086411,
        5926660543916848496,
        9403772840084146799,
        13237989315254822180,
        174355911398219716,
    ];
    assert_eq!(goals.map(hash), released);
}

/// A change to both the writer and the reader would pass every other test.
#[test]
fn blocks_of_version_1_keep_their_bytes() {
    let hashes = [2, 9, 125, 251 * 251, 65521, 4294967291, 4294967311].map(|order| {
        let ((_parent, path), field) = (scratch(), Field::new(order).unwrap());
        fs::create_dir(&path).unwrap();
        // It takes several chunks over every field.
        let block = chief::Block::Dense(Matrix::random(&field, 1100, 2050, 1).unwrap());
        let files = Files::new(Folder::new(&path).unwrap(), &field, 1);
        files.folder.publish(vec![files.stage(7, &Value::Block(block), None).unwrap()]).unwrap();
        twox_hash::XxHash3_64::oneshot(&fs::read(path.join("pge-7.block")).unwrap())
    });
    let released = [
        9012847114962273823,
        675367558998811561,
        16066104006622297370,
        2391679035260397610,
        1804615038062538834,
        4891980938277271129,
        12829285333192596956,
    ];
    assert_eq!(hashes, released);
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn equals_the_run_in_memory(field in testing::any_field(), [rows, cols, rank] in [0..30usize, 0..30, 0..40], size in 3..12usize, threads in 1..4usize, seed: u64) {
        let ((_parent, path), a) = (scratch(), planted(&field, rows, cols, rank.min(rows).min(cols), seed));
        let options = Options::new().block_size(size).threads(threads);
        let mut run = RunDirectory::prepare(&path, &mut a.stream(), &ALL, None, &options).unwrap();
        run.run(None, &options).unwrap();
        assert_right(&run, &a);
        prop_assert_eq!(crate::verify(&mut a.stream(), &run.echelon().unwrap(), seed, &options), Ok(()));
        prop_assert_eq!(blocks(&path).len(), run.tasks.results().slots().len());
    }
}
