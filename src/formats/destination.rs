//! Output files that appear whole or not at all.

use std::{
    fs::{self, File, Permissions},
    io::{self, BufWriter, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::Result;

/// A file being written. Until [`Destination::commit`], the bytes go to a temporary file beside
/// it, which is removed if this is dropped, and a file that was there stays as it is.
///
/// A device or a named pipe is written directly.
pub struct Destination {
    name: PathBuf,
    file: BufWriter<File>,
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
        Ok(Self { name, file: BufWriter::with_capacity(64 << 10, file), rename })
    }

    /// The temporary file, for a program that has to remove it when a signal arrives.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.rename.as_ref().map(|(temporary, _)| &**temporary)
    }

    /// Makes the file durable and puts it in place.
    ///
    /// # Errors
    /// If that fails. A file that was there is then unchanged.
    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        if let Some((temporary, target)) = self.rename {
            temporary.persist(target).map_err(|failure| cannot_write(&self.name, failure.error))?;
        }
        Ok(())
    }
}

fn start(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    // Opening what is there, without truncating it, shows whether it may be written.
    let (target, permissions) = match File::options().write(true).open(path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok((file, None)),
        // A symbolic link is followed, not replaced.
        Ok(file) => (fs::canonicalize(path)?, Some(file.metadata()?.permissions())),
        Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(path) => {
            (std::path::absolute(path)?, None)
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

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.as_os_str().as_encoded_bytes().ends_with(b"/")
}

fn cannot_write(name: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", name.display()))
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| cannot_write(&self.name, error))
    }

    /// Also makes what was written durable, so that a full disk shows here.
    fn flush(&mut self) -> io::Result<()> {
        let sync = |file: &File| if self.rename.is_some() { file.sync_data() } else { Ok(()) };
        self.file
            .flush()
            .and_then(|()| sync(self.file.get_ref()))
            .map_err(|error| cannot_write(&self.name, error))
    }
}
