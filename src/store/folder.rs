//! The files of a run directory, and the protocol for writing them.
//!
//! A file is written under a temporary name, synchronised, and renamed. The directory is
//! synchronised before anything is deleted, so no deletion outlives the file that allowed it.

use std::{
    collections::HashSet,
    fs::{self, File, TryLockError},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind::NotFound, Write},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use super::{descriptors::Permit, patience::Patience};
use crate::{Error, ErrorKind, Result, base::disk, engine::Slot};

pub(super) const MANIFEST: &str = "pge.manifest";
/// Its presence means that the loss of a file has been reported.
pub(super) const REPAIR: &str = "pge.repair";
const LOCK: &str = "pge.lock";
/// What the lock file holds if the run made the directory.
const MADE_HERE: &[u8] = b"made by pge\n";

/// Whether a file system or a file manager makes such a name by itself. macOS keeps a file's attributes
/// in `._NAME` where the file system has no place for them.
fn is_systems(name: &str) -> bool {
    let whole = ["lost+found", ".DS_Store", ".fseventsd", ".Spotlight-V100", ".Trashes", ".TemporaryItems"];
    whole.contains(&name) || [".nfs", ".smbdelete", "._"].iter().any(|start| name.starts_with(start))
}

pub(super) struct Folder {
    path: PathBuf,
    #[cfg(test)]
    pub faults: std::sync::Arc<super::tests::Faults>,
    #[cfg(test)]
    pub machine: std::sync::Arc<super::tests::Machine>,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Link,
    Write,
    SyncFile,
    Rename,
    SyncFolder,
    Delete,
}

/// The error for a directory that cannot be used.
pub(super) fn refusal(folder: &Folder, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::RunDirectory, format!("run directory {}: {cause}", folder.path().display()))
}

/// The right to change the directory at will. The system takes it back when the process dies.
pub(super) struct Lock(File);

impl Drop for Lock {
    /// Closing is not enough while a child of this process has the descriptor too.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// A file under its temporary name. Dropping it deletes it.
pub(super) struct Staged {
    temporary: PathBuf,
    name: String,
    /// A new link to a durable file needs no synchronising.
    is_durable: bool,
    /// Whether there is a file under the temporary name.
    exists: bool,
    open: Option<(File, Permit)>,
}

impl Staged {
    /// No more will be appended.
    pub fn close(&mut self) {
        self.open = None;
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.close();
        if self.exists {
            // One that stays is deleted when the run is prepared again.
            let _ = fs::remove_file(&self.temporary);
        }
    }
}

fn number_in(name: &str, suffix: &str, radix: u32) -> Option<u64> {
    let digits = name.strip_prefix("pge-")?.strip_suffix(suffix)?;
    u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
}

pub(super) fn block_name(slot: u32) -> String {
    format!("pge-{slot}.block")
}

fn block_slot(name: &str) -> Option<Slot> {
    Slot::try_from(number_in(name, ".block", 10)?).ok().filter(|&slot| block_name(slot) == name)
}

fn is_temporary(name: &str) -> bool {
    number_in(name, ".tmp", 16).is_some()
}

fn is_own(name: &str) -> bool {
    [MANIFEST, REPAIR, LOCK].contains(&name) || is_temporary(name) || number_in(name, ".block", 10).is_some()
}

impl Folder {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self {
            path: std::path::absolute(path).map_err(|error| {
                Error::invalid(format!("the run directory '{}': {error}", path.display()))
            })?,
            #[cfg(test)]
            faults: Default::default(),
            #[cfg(test)]
            machine: Default::default(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn failure(&self, action: &str, error: io::Error) -> Error {
        let advice = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "; free some space and run again to resume"
            }
            _ => "",
        };
        Error::new(
            ErrorKind::Io,
            format!("run directory {}: cannot {action}: {error}{advice}", self.path.display()),
        )
    }

    /// One step of the protocol, on a path. Tests stop the run at each.
    fn step<T>(&self, kind: Step, path: &Path, step: impl FnOnce(&Path) -> io::Result<T>) -> Result<T> {
        let step = || step(path);
        #[cfg(test)]
        let step = || self.faults.step(kind, path, step);
        let action = match kind {
            Step::Link | Step::Write | Step::SyncFile | Step::Rename => "write a file",
            Step::SyncFolder => "synchronise it",
            Step::Delete => "delete a file",
        };
        step().map_err(|error| self.failure(action, error))
    }

    pub fn names(&self) -> Result<Vec<String>> {
        let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
        let names = fs::read_dir(&self.path).and_then(|entries| entries.map(name).collect());
        #[cfg(test)]
        let names = names.map(|names| self.machine.list(&self.path, names));
        names.map_err(|error| self.failure("list it", error))
    }

    /// Whether a listing shows a name. Asking for the name itself would make NFS remember its absence.
    pub fn lists(&self, name: &str) -> Result<bool> {
        Ok(self.path.is_dir() && self.names()?.iter().any(|other| other == name))
    }

    /// The slots that have a file, from one listing.
    pub fn blocks(&self) -> Result<HashSet<Slot>> {
        Ok(self.names()?.iter().filter_map(|name| block_slot(name)).collect())
    }

    /// Makes the directory if need be, checks that it holds nothing else, and locks it.
    pub fn claim(&self) -> Result<Lock> {
        self.claim_with(|_| false)
    }

    /// The same, where some more names belong to the run.
    pub fn claim_with(&self, is_also_own: fn(&str) -> bool) -> Result<Lock> {
        let is_new = !self.path.exists();
        fs::create_dir_all(&self.path).map_err(|error| self.failure("make it", error))?;
        let is_foreign = |name: &String| !is_own(name) && !is_also_own(name) && !is_systems(name);
        if let Some(name) = self.names()?.into_iter().filter(is_foreign).min() {
            return Err(refusal(
                self,
                format_args!("it holds '{name}', which is not part of a run; use an empty directory"),
            ));
        }
        self.try_lock(is_new)
            .map_err(|error| self.failure("lock it", error))?
            .ok_or_else(|| refusal(self, "another run is using it"))
    }

    /// The lock, unless another process has it.
    fn try_lock(&self, is_new: bool) -> io::Result<Option<Lock>> {
        let mut file = File::options().create(true).append(true).open(self.path.join(LOCK))?;
        match file.try_lock() {
            // A run that is being cleared deletes its lock file before it lets go of it.
            Ok(()) if file.metadata()?.nlink() > 0 => {}
            Ok(()) | Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
        }
        if let Some(parent) = self.path.parent().filter(|_| is_new) {
            file.write_all(MADE_HERE)?;
            disk::sync_folder(&File::open(parent)?)?;
        }
        Ok(Some(Lock(file)))
    }

    pub fn exists(&self, name: &str) -> Result<bool> {
        let path = self.path.join(name);
        #[cfg(test)]
        if !self.machine.finds(&path) {
            return Ok(false);
        }
        path.try_exists().map_err(|error| self.failure(&format!("look for {name}"), error))
    }

    /// A file, unless there is none. If a listing shows it, this machine only remembers that it was
    /// absent, and will forget that.
    pub fn open(&self, name: &str) -> Result<Option<File>> {
        let (path, mut patience) = (self.path.join(name), Patience::new(Patience::NFS));
        loop {
            let file = File::open(&path);
            #[cfg(test)]
            let file = file
                .and_then(|file| self.machine.open(&path, file))
                .inspect_err(|_| self.machine.miss(&path));
            match file {
                Err(error) if error.kind() == NotFound => {}
                file => return file.map(Some).map_err(|error| self.failure(&format!("read {name}"), error)),
            }
            if !self.lists(name)? || path.is_symlink() || !patience.wait() {
                return Ok(None);
            }
        }
    }

    /// Starts a file, which is made by the first `append`.
    pub fn stage(&self, name: String) -> Staged {
        // A child made by `fork` has the same random state.
        let unique = RandomState::new().hash_one(std::process::id());
        let temporary = self.path.join(format!("pge-{unique:016x}.tmp"));
        Staged { temporary, name, is_durable: false, exists: false, open: None }
    }

    /// Starts a file with the contents of another, where the file system can link them.
    pub fn stage_link(&self, name: String, original: &str) -> Option<Staged> {
        let mut staged = self.stage(name);
        (staged.is_durable, staged.exists) = (true, true);
        self.step(Step::Link, &staged.temporary, |path| fs::hard_link(self.path.join(original), path))
            .ok()
            .map(|()| staged)
    }

    pub fn append(&self, staged: &mut Staged, bytes: &[u8]) -> Result<()> {
        let Staged { temporary, exists, open, .. } = staged;
        self.step(Step::Write, temporary, |path| {
            let (mut file, permit) = match open.take() {
                Some((file, permit)) => (file, Some(permit)),
                None => (File::options().create_new(!*exists).append(true).open(path)?, Permit::new()),
            };
            *exists = true;
            file.write_all(bytes)?;
            disk::start_writing(&file);
            *open = permit.map(|permit| (file, permit));
            Ok(())
        })
    }

    /// Makes the contents of files durable, and then gives them their names.
    pub fn publish(&self, mut files: Vec<Staged>) -> Result<()> {
        for staged in files.iter().filter(|staged| !staged.is_durable) {
            self.step(Step::SyncFile, &staged.temporary, |path| {
                disk::sync_file(&File::options().append(true).open(path)?)
            })?;
        }
        for staged in &mut files {
            self.step(Step::Rename, &staged.temporary, |path| {
                fs::rename(path, self.path.join(&staged.name))
            })?;
            // Renaming a link onto another name of the same file leaves both.
            staged.exists = staged.is_durable;
            #[cfg(test)]
            self.machine.made(&self.path.join(&staged.name));
        }
        Ok(())
    }

    pub fn write_whole(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let mut staged = self.stage(name.into());
        self.append(&mut staged, bytes)?;
        staged.close();
        self.publish(vec![staged])?;
        self.synchronise()
    }

    /// Makes the names durable.
    pub fn synchronise(&self) -> Result<()> {
        self.step(Step::SyncFolder, &self.path, |path| disk::sync_folder(&File::open(path)?))
    }

    /// Deletes files, of which some may be gone already.
    pub fn delete(&self, names: impl IntoIterator<Item = String>) -> Result<()> {
        for (i, name) in names.into_iter().enumerate() {
            if i == 0 {
                self.synchronise()?;
            }
            self.step(Step::Delete, &self.path.join(name), |path| {
                fs::remove_file(path)
                    .or_else(|error| if error.kind() == NotFound { Ok(()) } else { Err(error) })
            })?;
        }
        Ok(())
    }

    /// Deletes what an earlier run left half written, and with `all` its blocks too.
    pub fn sweep(&self, all: bool) -> Result<()> {
        self.delete(
            self.names()?
                .into_iter()
                .filter(|name| if all { is_own(name) && name != LOCK } else { is_temporary(name) }),
        )
    }

    pub fn clear(&self) -> Result<()> {
        let is_made_here = fs::read(self.path.join(LOCK)).is_ok_and(|text| text == MADE_HERE);
        // Without the manifest the rest counts for nothing, should this be cut short.
        self.delete([MANIFEST.into()])?;
        self.sweep(true)?;
        self.delete([LOCK.into()])?;
        if is_made_here {
            // This fails, as it should, if someone has put something there.
            let _ = fs::remove_dir(&self.path);
        }
        Ok(())
    }

    /// The bytes that the run can have: those that are free, and those that it has.
    pub fn capacity(&self) -> Result<u128> {
        let size = |name: String| fs::metadata(self.path.join(name)).map_or(0, |data| u128::from(data.len()));
        let free =
            disk::free_bytes(&self.path).map_err(|error| self.failure("find the free space", error))?;
        Ok(free + self.names()?.into_iter().map(size).sum::<u128>())
    }

    /// Asks the system to start reading a file that will be needed soon.
    pub fn read_ahead(&self, name: &str) {
        if let Ok(file) = File::open(self.path.join(name)) {
            disk::start_reading(&file);
        }
    }
}
