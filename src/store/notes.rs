//! The notes of a chop: the result of each long step, in a file that is named after the step and its inputs.
//!
//! So a run never takes a note for another step's, even if another version of pge has left it.

use std::io::{self, Write};

use super::{
    folder::{Folder, Staged},
    step_files::{fingerprint, note_name},
};
use crate::{
    ErrorKind, Matrix, Result,
    formats::{Format, ReadOptions, Reader},
    matrix::Held,
    module::Notes,
};

impl Notes for Folder {
    fn recall(
        &self,
        step: &str,
        inputs: &[Held],
        work: &mut dyn FnMut() -> Result<Matrix>,
    ) -> Result<Matrix> {
        let name = note_name(fingerprint(step, inputs));
        if let Some(file) = self.open(&name)? {
            let reader = Reader::new(file, &name, &ReadOptions::new().format(Format::Pge));
            match reader.and_then(|mut reader| Matrix::from_stream(&mut reader)) {
                // A damaged note is made again.
                Err(error) if error.kind() == ErrorKind::Format => {}
                result => return result,
            }
        }
        let result = work()?;
        let mut file = Appending { folder: self, staged: self.stage(name) };
        Format::Pge.write(&mut result.stream(), &mut file)?;
        file.staged.close();
        self.publish(vec![file.staged]).map(|()| result)
    }
}

struct Appending<'a> {
    folder: &'a Folder,
    staged: Staged,
}

impl Write for Appending<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.folder.append(&mut self.staged, bytes).map_err(io::Error::other).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
