//! Runs on several machines, over a model of a network file system.

use std::{collections::HashMap, fs::File, sync::MutexGuard, time::Instant};

use super::*;

/// One machine's view of the directory. As on NFS, it remembers for a while that a name was absent.
/// It may also be slow to see another's files at all.
#[derive(Default)]
pub(in crate::store) struct Machine(Mutex<View>);

#[derive(Default)]
struct View {
    /// How long it remembers an absence, and how long a new file stays out of sight.
    memory: Duration,
    lag: Duration,
    hidden_until: HashMap<PathBuf, Instant>,
    absent_until: HashMap<PathBuf, Instant>,
    /// The names that it asked for in vain, and how often it opened each file.
    misses: Vec<PathBuf>,
    opens: HashMap<PathBuf, usize>,
    listings: usize,
}

impl View {
    fn sees(&mut self, path: &Path) -> bool {
        let now = Instant::now();
        *self.hidden_until.entry(path.into()).or_insert(now + self.lag) <= now
    }
}

impl Machine {
    fn view(&self) -> MutexGuard<'_, View> {
        self.0.lock().unwrap()
    }

    pub fn list(&self, folder: &Path, mut names: Vec<String>) -> Vec<String> {
        let mut view = self.view();
        view.listings += 1;
        names.retain(|name| !name.ends_with(".block") || view.sees(&folder.join(name)));
        names
    }

    pub fn finds(&self, path: &Path) -> bool {
        let is_found = File::open(path).and_then(|file| self.open(path, file)).is_ok();
        if !is_found {
            self.miss(path);
        }
        is_found
    }

    pub fn open(&self, path: &Path, file: File) -> io::Result<File> {
        let mut view = self.view();
        let is_remembered = view.absent_until.get(path).is_some_and(|&until| Instant::now() < until);
        if is_remembered || !path.ends_with(folder::MANIFEST) && !view.sees(path) {
            return Err(io::ErrorKind::NotFound.into());
        }
        *view.opens.entry(path.into()).or_default() += 1;
        Ok(file)
    }

    pub fn miss(&self, path: &Path) {
        let mut view = self.view();
        let until = Instant::now() + view.memory;
        view.absent_until.entry(path.into()).or_insert(until);
        view.misses.push(path.into());
    }

    pub fn made(&self, path: &Path) {
        let mut view = self.view();
        view.absent_until.remove(path);
        view.hidden_until.insert(path.into(), Instant::now());
    }
}

fn attach(path: &Path, memory: Duration, lag: Duration) -> RunDirectory {
    let mut folder = Folder::new(path).unwrap();
    folder.machine = Arc::new(Machine(Mutex::new(View { memory, lag, ..View::default() })));
    RunDirectory::attach_in(folder).unwrap()
}

fn view(run: &RunDirectory) -> MutexGuard<'_, View> {
    run.files.folder.machine.view()
}

const FOR_EVER: Duration = Duration::from_secs(1 << 20);

#[test]
fn no_name_is_asked_for_before_it_exists_and_no_dead_block_stays() {
    let ((_parent, path), a) = (scratch(), example());
    let run = prepare(&path, &a).unwrap();
    let workers = [(); 3].map(|()| attach(&path, FOR_EVER, Duration::ZERO));
    as_scheduled(&run, |task| {
        assert!(run.frontier()?.dead().iter().all(|&slot| run.tasks.readers(slot).count() > 1));
        workers[task % 3].perform(task, Duration::ZERO, &options()).inspect(|&ran| assert!(ran))
    })
    .unwrap();
    assert_eq!(blocks(&path).len(), run.tasks.results().slots().len());
    assert_right(&workers[0], &a);
    for machine in workers.iter().chain([&run]) {
        assert_eq!(view(machine).misses, Vec::<PathBuf>::new());
    }
}

#[test]
fn a_finished_task_is_not_performed_again() {
    let ((_parent, path), a) = (scratch(), example());
    let run = prepare(&path, &a).unwrap();
    as_scheduled(&run, |task| {
        // This worker has last looked just before the task ran.
        let other = RunDirectory::attach(&path)?;
        assert_eq!(other.perform(0, Duration::ZERO, &options()), Ok(task == 0));
        run.perform(task, Duration::ZERO, &options())?;
        other.perform(task, Duration::ZERO, &options()).inspect(|&ran| assert!(!ran))
    })
    .unwrap();
    assert_right(&run, &a);
    assert_refused(run.sweep(run.sweeps()), ErrorKind::InvalidArgument, "no sweep");
}

#[test]
fn a_file_that_is_not_visible_yet_is_waited_for_but_not_for_ever() {
    let ((_parent, path), a, short) = (scratch(), example(), Duration::from_millis(5));
    let run = prepare(&path, &a).unwrap();
    let blind = attach(&path, Duration::ZERO, FOR_EVER);
    assert_refused(blind.perform(0, short, &options()), ErrorKind::RunDirectory, "is missing");

    let workers = [(); 2].map(|()| attach(&path, 2 * short, short));
    as_scheduled(&run, |task| workers[task % 2].perform(task, FOR_EVER, &options())).unwrap();
    assert!(workers.iter().all(|worker| !view(worker).misses.is_empty()));

    // Whatever made this machine ask too early, the results can be read.
    let reader = attach(&path, 4 * short, Duration::ZERO);
    for block in blocks(&path) {
        reader.files.folder.machine.miss(&block);
    }
    assert_right(&reader, &a);
}

#[test]
fn the_directory_is_listed_once_and_a_block_is_opened_once() {
    let ((_parent, path), field) = (scratch(), Field::new(5).unwrap());
    let a = Matrix::random(&field, 20, 300, 1).unwrap();
    let options = Options { tuning: &crate::context::tuning::Tuning::TINY, ..options().block_size(50) };
    let mut run = RunDirectory::prepare(&path, &mut a.stream(), &[Output::Rref], None, &options).unwrap();
    run.run(None, &options).unwrap();

    let reader = attach(&path, Duration::ZERO, Duration::ZERO);
    *view(&reader) = View::default();
    assert_eq!(reader.pending(), Ok(Vec::new()));
    assert_eq!(view(&reader).listings, 1);
    assert!(view(&reader).opens.is_empty());
    // With these options, each row is a band.
    let rref =
        Matrix::from_stream_with(&mut reader.echelon().unwrap().stream(Output::Rref).unwrap(), &options);
    assert_eq!(rref, crate::echelonize(&a, &options).unwrap().matrix(Output::Rref));
    assert_eq!(view(&reader).opens.values().max(), Some(&1));
}
