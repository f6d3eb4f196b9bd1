//! Tracks the data files that the text in the model editor reads, and watches them for changes.

use std::path::Path;

use biotope_engine::files::{InputFile, storage};
use biotope_engine::{DataFiles, Result};
use biotope_language::LANGUAGE;

use crate::inbox::Sender;
use crate::watch::{Stamp, Watch};

/// A model's data files. They may be newer than the run's, which never change.
pub(crate) struct ModelData {
    pub files: DataFiles,
    /// The names of the files that the text read when it was last compiled.
    pub names: Vec<String>,
    watches: Vec<(String, Watch<Stamp>)>,
    sender: Sender,
}

impl ModelData {
    pub(super) fn new(files: DataFiles, text: &str, sender: &Sender) -> Self {
        let mut data =
            Self { files, names: Vec::new(), watches: Vec::new(), sender: sender.clone() };
        data.follow(text);
        data
    }

    /// Finds the names of the data files that `text` reads, and watches those files.
    pub(super) fn follow(&mut self, text: &str) {
        self.names = (LANGUAGE.data_names)(text);
        let mut earlier = std::mem::take(&mut self.watches);
        for name in &self.names {
            let watch = self.files.path_of(name).and_then(|path| {
                match earlier.iter().position(|(_, watch)| watch.path == path) {
                    Some(index) => Some(earlier.swap_remove(index).1),
                    None => Watch::of_data(path, &self.sender),
                }
            });
            self.watches.extend(watch.map(|watch| (name.clone(), watch)));
        }
    }

    /// The files that the text reads, leaving out any that cannot be found.
    pub(super) fn in_use(&self) -> Vec<InputFile> {
        self.names.iter().filter_map(|name| self.files.get(name).ok()).collect()
    }

    /// Picks up the files that have been created or changed on disk. Returns whether there are any.
    pub(super) fn reload(&mut self) -> bool {
        let (mut has_changed, held) = (false, self.files.held());
        for (name, watch) in self.watches.iter().filter(|(_, watch)| watch.take_change().is_some())
        {
            let Some(old) = held.iter().find(|file| file.name() == name) else {
                // The compiler reads a new file itself, if that is allowed.
                has_changed = true;
                continue;
            };
            let read = storage::read(&watch.path);
            let new = read.and_then(|file| DataFiles::chosen(&file, std::slice::from_ref(name)));
            if let Some(new) = new.ok().filter(|new| new.bytes() != old.bytes()) {
                (self.files, has_changed) = (self.files.with([new]), true);
            }
        }
        has_changed
    }

    /// Writes the files beside a model that has been saved at `path`, and makes that the folder in
    /// which further files are looked for.
    pub(super) fn move_to(&mut self, path: &Path) -> Result<()> {
        self.files = self.files.beside(path);
        let written = self.files.write_beside(path, &self.names)?;
        written.iter().for_each(|path| self.sender.report(path, Ok(())));
        Ok(())
    }
}
