//! Output files that appear whole or not at all.

use std::{
    fs::{self, File, Permissions},
    io::{self, BufWriter, Write},
    os::{fd::IntoRawFd, unix::fs::PermissionsExt},
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    time::Instant,
};

use flate2::{Compression, write::GzEncoder};
use tempfile::TempPath;

use crate::{
    Options, Result,
    base::{disk, memory},
    engine::Crew,
};

/// The bytes that are set aside at once, and the fewest that are worth a thread.
const RESERVED_STEP: u64 = 2 << 20;
const LEAST_RESERVED: u64 = 8 << 20;

/// Pages are set aside only if the RAM disk and the memory have this many times as much free. The
/// computation has yet to take its memory, and its result may turn out to need none of those pages.
const DISK_SHARE: u128 = 4;
const MEMORY_SHARE: u128 = 16;

/// The bytes of all promises. It guards no data, hence `Relaxed`.
static PROMISED: AtomicU64 = AtomicU64::new(0);

/// Bytes that are being set aside. The system knows of them only later, so outputs count each other's.
struct Promise(u64);

impl Promise {
    /// A promise, if there is room for it along with all the others.
    fn new(bytes: u64, has_room: impl Fn(u128) -> bool) -> Option<Self> {
        let add = |others: u64| others.checked_add(bytes).filter(|&all| has_room(all.into()));
        PROMISED.fetch_update(Relaxed, Relaxed, add).ok().map(|_| Self(bytes))
    }
}

impl Drop for Promise {
    fn drop(&mut self) {
        PROMISED.fetch_sub(self.0, Relaxed);
    }
}

/// A file being written. Until [`Destination::commit`], the bytes go to a temporary file beside
/// it, which is removed if this is dropped, and a file that was there stays as it is.
///
/// A device or a named pipe is written directly. A name that ends in `.gz` is compressed with gzip.
pub struct Destination {
    name: PathBuf,
    file: BufWriter<File>,
    /// Whether it takes the place of something, which a power cut must not lose along with it.
    replaces: bool,
    /// Whether nothing has been written or set aside since the last flush.
    is_settled: bool,
    /// Whether pages may have been set aside beyond its end.
    has_reserve: bool,
    is_gzip: bool,
    /// Packs the bytes since the last flush, as one member of a gzip file.
    packer: Option<GzEncoder<Vec<u8>>>,
    /// The temporary file, and the one that it replaces.
    rename: Option<(TempPath, PathBuf)>,
}

impl Destination {
    /// Starts a file. Call it before a long computation, to learn at once if the path is no good.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().to_owned();
        let (file, rename) = start(&name).map_err(|error| cannot_write(&name, error))?;
        let (file, is_gzip) = (BufWriter::with_capacity(64 << 10, file), is_gzip(&name));
        let replaces = name.exists();
        Ok(Self {
            name,
            file,
            replaces,
            is_settled: false,
            has_reserve: false,
            is_gzip,
            packer: None,
            rename,
        })
    }

    /// Has a new file synced to the disk too, for when something else is deleted in its favour.
    #[must_use]
    pub fn durable(self) -> Self {
        Self { replaces: true, ..self }
    }

    /// The temporary file, for a program that has to remove it when a signal arrives.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.rename.as_ref().map(|(temporary, _)| &**temporary)
    }

    /// Runs the computation whose result will go here, and will take about this many bytes.
    ///
    /// On a RAM disk, most of the time of writing is the system's, which provides the pages one by one. So
    /// unless the options ask for one thread, a further thread has that done meanwhile. What the result
    /// does not need is given back.
    pub fn reserving<R>(&mut self, bytes: u64, options: &Options, compute: impl FnOnce() -> R) -> R {
        let Some(_promise) = self.promise(bytes, options) else { return compute() };
        let (file, trace) = (self.file.get_ref(), options.trace);
        // It guards no data, hence `Relaxed`.
        let is_over = AtomicBool::new(false);
        let reserve = |_| {
            let start = Instant::now();
            for first in (0..bytes).step_by(RESERVED_STEP as usize) {
                if is_over.load(Relaxed) || !disk::reserve_pages(file, first, RESERVED_STEP) {
                    break;
                }
            }
            trace.inspect(|trace| trace.record_aside("reserve", start));
        };
        let mut result = None;
        Crew::new(0).run(1, &reserve, || {
            result = Some(compute());
            is_over.store(true, Relaxed);
        });
        self.has_reserve = true;
        self.is_settled = false;
        result.expect("the crew runs its caller's work")
    }

    /// Leave to set so many bytes aside, if that pays and there is room.
    fn promise(&self, bytes: u64, options: &Options) -> Option<Promise> {
        let path = self.temporary_path()?;
        let pays = bytes >= LEAST_RESERVED
            && !self.is_gzip
            && disk::is_on_ram_disk(self.file.get_ref())
            && options.threads_in_use().is_ok_and(|threads| threads > 1);
        if !pays || !disk::has_no_size_limit() {
            return None;
        }
        Promise::new(bytes, |all| {
            disk::free_bytes(path).is_ok_and(|free| free >= DISK_SHARE * all)
                && memory::check(MEMORY_SHARE * all, String::new).is_ok()
        })
    }

    /// Puts the file in place. If it replaces another, it is synced to the disk.
    ///
    /// # Errors
    /// If that fails. A file that was there is then unchanged, unless only the sync of its folder failed.
    pub fn commit(self) -> Result<()> {
        self.close()?.commit()
    }

    /// Ends the writing without putting the file in place yet, for when too many wait for that to stay open.
    ///
    /// # Errors
    /// If the last bytes cannot be written.
    pub fn close(mut self) -> Result<Closed> {
        self.flush()?;
        Ok(Closed { name: self.name, replaces: self.replaces, rename: self.rename })
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.is_settled = false;
        if !self.is_gzip {
            return self.file.write_all(bytes);
        }
        let packer = self.packer.get_or_insert_with(|| GzEncoder::new(Vec::new(), Compression::default()));
        packer.write_all(bytes)?;
        self.file.write_all(packer.get_ref())?;
        packer.get_mut().clear();
        Ok(())
    }

    fn settle(&mut self) -> io::Result<()> {
        if let Some(packer) = self.packer.take() {
            self.file.write_all(&packer.finish()?)?;
        }
        self.file.flush()?;
        if self.rename.is_some() && !self.is_settled {
            let file = self.file.get_ref();
            if std::mem::take(&mut self.has_reserve) {
                file.set_len(file.metadata()?.len())?;
            }
            if self.replaces { disk::sync_file(file) } else { close_copy(file) }?;
        }
        self.is_settled = true;
        Ok(())
    }
}

/// A [`Destination`] that has been written. Its temporary file is removed if this is dropped.
pub struct Closed {
    name: PathBuf,
    replaces: bool,
    rename: Option<(TempPath, PathBuf)>,
}

impl Closed {
    /// Puts the file in place.
    ///
    /// # Errors
    /// As for [`Destination::commit`].
    pub fn commit(self) -> Result<()> {
        if let Some((temporary, target)) = self.rename {
            temporary.persist(&target).map_err(|failure| cannot_write(&self.name, failure.error))?;
            // A folder that cannot be read cannot be synced, and the file is in place all the same.
            if let Some(Ok(folder)) = target.parent().filter(|_| self.replaces).map(File::open) {
                disk::sync_folder(&folder).map_err(|error| cannot_write(&self.name, error))?;
            }
        }
        Ok(())
    }
}

fn start(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    // These stand for open files, which may have been opened for appending.
    if ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
    {
        return Ok((File::options().append(true).open(path)?, None));
    }
    // Opening what is there, without truncating it, shows whether it may be written.
    let (target, permissions) = match File::options().write(true).open(path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok((file, None)),
        // A symbolic link is followed, not replaced.
        Ok(file) => (fs::canonicalize(path)?, Some(file.metadata()?.permissions())),
        Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(path) => {
            let path = std::path::absolute(path)?;
            // A loop of links would have given another error.
            let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
            (std::iter::successors(Some(path.clone()), follow).take(64).last().unwrap_or(path), None)
        }
        Err(error) => return Err(error),
    };
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let folder = target.parent().unwrap_or(Path::new("/"));
    let (file, temporary) =
        tempfile::Builder::new().prefix(".pge-").suffix(".tmp").make_in(folder, create)?.into_parts();
    if let Some(permissions) = permissions {
        file.set_permissions(Permissions::from_mode(permissions.mode() & 0o777))?;
    }
    Ok((file, Some((temporary, target))))
}

/// A network file system reports a full disk only when a descriptor is closed, which `File` hides.
#[allow(unsafe_code)]
fn close_copy(file: &File) -> io::Result<()> {
    let descriptor = file.try_clone()?.into_raw_fd();
    // SAFETY: the descriptor is open, and nothing else owns it.
    if unsafe { libc::close(descriptor) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

pub(super) fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.as_os_str().as_encoded_bytes().ends_with(b"/")
}

fn cannot_write(name: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", name.display()))
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.put(bytes).map(|()| bytes.len()).map_err(|error| cannot_write(&self.name, error))
    }

    /// Does all that [`Destination::commit`] does before renaming, so that a full disk shows here.
    fn flush(&mut self) -> io::Result<()> {
        self.settle().map_err(|error| cannot_write(&self.name, error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_share_the_room_that_may_be_set_aside() {
        let promise = |bytes| Promise::new(bytes, |all| all <= 100);
        let first = promise(60);
        assert!(first.is_some() && promise(41).is_none() && promise(u64::MAX).is_none());
        assert!(promise(40).is_some());
        drop(first);
        assert!(promise(100).is_some());
    }
}
