//! Outputs that would replace a generator, or would later be read as one.

use std::path::{Path, PathBuf};

use super::factors;
use crate::{
    modules,
    outputs::{check_distinct, resolved},
};

/// The names that a subcommand is given.
pub struct Names<'a> {
    pub inputs: Vec<&'a Path>,
    /// All the outputs, and those of them that are stems, or a directory of modules.
    pub outputs: Vec<&'a Path>,
    pub stems: Vec<&'a Path>,
    pub folder: Option<&'a Path>,
    pub trace: Option<&'a Path>,
}

impl Names<'_> {
    pub fn check(&self) -> Result<(), String> {
        let read = Vec::from_iter(self.inputs.iter().flat_map(|name| modules::files_of(name)).flatten());
        check_distinct(&Vec::from_iter(read.iter().map(PathBuf::as_path)), &[], self.trace)?;

        for output in self.outputs.iter().copied().chain(self.trace) {
            // A stem may replace a module, but its name may not be that of a generator either.
            let is_harmless = self.folder == Some(output)
                || self.stems.contains(&output) && modules::stem_of(output).is_none();
            if let Some(owner) = self.owner_of(&resolved(output)).filter(|_| !is_harmless) {
                return Err(format!(
                    "'{}' would count as a generator in '{}'",
                    output.display(),
                    owner.display()
                ));
            }
        }
        Ok(())
    }

    /// The stem or the directory of modules that a file would be a part of.
    fn owner_of(&self, file: &Path) -> Option<&Path> {
        let stem = modules::stem_of(file).unwrap_or(file.into());
        let mut stems = self.inputs.iter().filter(|name| modules::is_stem(name)).chain(&self.stems);
        let holds_it =
            |folder: &&Path| file.parent() == Some(&resolved(folder)) && factors::stem_of(file).is_some();
        stems.find(|own| resolved(own) == stem).copied().or(self.folder.filter(holds_it))
    }
}
