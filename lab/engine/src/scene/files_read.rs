//! The record of every file on disk that a [`Setup`] was built from, which keeps an output from
//! replacing one of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Setup;
use crate::Result;
use crate::files::{InputFile, OutputFile};
use crate::refuse;

/// What a run has read a file as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileRole {
    /// The scene's data, such as a table of agents, a floor plan or a model's data file.
    Input,
    /// A file that a parameter refers to, such as a rule file.
    Attachment,
    /// A model's source.
    Model,
    /// A recipe, a picture that holds one, or a preset.
    Recipe,
    /// The saved run that was resumed.
    SavedRun,
}

impl FileRole {
    /// The role as it completes the sentence "The run has read this file as …".
    fn description(self) -> &'static str {
        match self {
            Self::Input => "its input",
            Self::Attachment => "an attachment",
            Self::Model => "its model",
            Self::Recipe => "its recipe",
            Self::SavedRun => "a saved run",
        }
    }
}

/// The resolved path and the role of each file that has been read. Clones share the list.
#[derive(Debug, Clone, Default)]
pub(crate) struct FilesRead(Arc<Vec<(PathBuf, FileRole)>>);

impl FilesRead {
    /// Records `file`, if it came from disk.
    pub fn record(&mut self, file: &InputFile, role: FileRole) {
        if let Some(path) = file.origin() {
            self.insert((OutputFile::destination(path), role));
        }
    }

    /// Records all the files of `other`.
    pub fn include(&mut self, other: &Self) {
        other.0.iter().cloned().for_each(|entry| self.insert(entry));
    }

    fn insert(&mut self, entry: (PathBuf, FileRole)) {
        if !self.0.contains(&entry) {
            Arc::make_mut(&mut self.0).push(entry);
        }
    }
}

impl Setup {
    /// Refuses an output at `path` if it would replace a file that this set-up was built from,
    /// under any spelling of the path or through a symbolic link.
    ///
    /// A file that was read only in the role `updates` may be replaced. Pass that role when the
    /// output is a newer version of the same document, as when a resumed run is saved.
    pub fn check_output(&self, path: &Path, updates: Option<FileRole>) -> Result<()> {
        let destination = OutputFile::destination(path);
        if OutputFile::is_stream(path) || !destination.is_file() {
            return Ok(());
        }
        let model = self.scene.source_file().map(Path::new).map(OutputFile::destination);
        let data = self.scene.data().map(|data| data.held()).unwrap_or_default();
        let data = data.iter().filter_map(InputFile::origin).map(OutputFile::destination);
        let recorded = self.files_read.0.iter().cloned();
        let recorded = recorded.chain(data.map(|path| (path, FileRole::Input)));
        let mut read = recorded.chain(model.map(|model| (model, FileRole::Model)));
        match read.find(|(other, role)| *other == destination && Some(*role) != updates) {
            Some((_, role)) => refuse!(
                "{} would be replaced, but the run has read it as {}; give the output its own file",
                path.display(),
                role.description()
            ),
            None => Ok(()),
        }
    }

    /// Extends the protection of [`check_output`](Self::check_output) to a file that goes with this set-up, such
    /// as an experiment's table of points.
    pub fn protect_input(&mut self, file: &InputFile) {
        self.files_read.record(file, FileRole::Input);
    }

    /// Extends the protection of [`check_output`](Self::check_output) to the files that `other`
    /// was built from. Call this after copying values from it, as applying a preset does.
    pub fn inherit_files_read(&mut self, other: &Self) {
        self.files_read.include(&other.files_read);
    }
}
