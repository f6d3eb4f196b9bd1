//! The interface through which a scene reads input files.
//!
//! A scene declares a [`Reader`] for each format that it accepts. Parsing a file gives a
//! [`Loaded`], which the set-up keeps and applies to every run that starts from it.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::InputFile;
use crate::params::Value;
use crate::{CowStr, Error, Item, Result, Setup};

/// An input file format that a scene accepts, with the functions that recognise and parse it.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    /// A description of the file's content, which completes the sentence "This scene reads …".
    pub description: &'static str,
    /// The format's file extensions, without the dot and with the most usual first.
    pub extensions: &'static [&'static str],
    /// Returns whether a file's content looks like this format. Opening a file may call this for
    /// every reader of every scene, so it should be cheap.
    pub recognises: fn(&InputFile) -> bool,
    /// Parses a file. An error should be [located](Error::at_line); the caller adds the file's name.
    pub read: fn(&InputFile) -> Result<Loaded, Error>,
    /// What a recipe, picture or link holds of such a file.
    pub sharing: Sharing,
}

/// How the input files of one format are reduced when a run is [shared](Setup::for_sharing).
#[derive(Debug, Clone, Copy)]
pub struct Sharing {
    /// The part of the file that is shared, as the export dialog names it.
    pub description: &'static str,
    /// Whether that part may be personal data, which goes into a picture only on request.
    pub is_private: bool,
    /// Returns whether a run of this set-up makes any use of the file. If not, it is left out.
    pub is_used: fn(&Setup) -> bool,
    /// Returns a file that starts the same run, and holds only what that run uses.
    pub reduce: fn(&InputFile, &Setup) -> Result<InputFile>,
}

impl Sharing {
    /// Shares the file as it is. This suits a format that holds nothing but what a run uses.
    pub const WHOLE: Self = Self {
        description: "all of it",
        is_private: false,
        is_used: |_| true,
        reduce: |file, _| Ok(file.clone()),
    };
}

/// The result of parsing an input file: the data, parameter values and notes that apply to each run
/// that starts from it.
#[derive(Clone)]
pub struct Loaded {
    /// Parameter values that the file sets, by parameter name.
    pub(crate) values: Vec<(CowStr, Value)>,
    /// The names of the parameters for which the file states the default value.
    pub(crate) defaults: Vec<CowStr>,
    /// Items that the file adds to the front of the scene's library.
    pub(crate) items: Arc<[Item]>,
    /// Inserts the parsed data into a new run's world. `None` for a file that is only attached, and
    /// does not replace the set-up's input.
    pub(crate) insert: Option<Arc<dyn Fn(&mut World) + Send + Sync>>,
    /// Sentences that tell the user how the file was interpreted.
    pub(crate) notes: Vec<String>,
    /// Whether the result depends on the file's reader version.
    pub(crate) is_versioned: bool,
    /// Files to attach to the set-up, such as a rule file embedded in a pattern.
    pub(crate) attachments: Vec<InputFile>,
    /// The index, among the scene's readers, of the one that parsed the file.
    pub(crate) reader: usize,
}

impl Loaded {
    /// Wraps parsed data as a resource, which is cloned into each run's world for the scene's
    /// spawning systems to read.
    pub fn resource(resource: impl Resource + Clone) -> Self {
        let insert = Arc::new(move |world: &mut World| world.insert_resource(resource.clone()));
        Self { insert: Some(insert), ..Self::nothing() }
    }

    /// [Attaches](crate::Scene::attaches) `file` to the set-up, and leaves the set-up's input file
    /// unchanged.
    pub fn attachment(file: InputFile) -> Self {
        Self::nothing().attaching([file])
    }

    /// An empty result, which changes nothing in the set-up or the world.
    fn nothing() -> Self {
        Self {
            values: Vec::new(),
            defaults: Vec::new(),
            items: Arc::default(),
            insert: None,
            notes: Vec::new(),
            is_versioned: false,
            attachments: Vec::new(),
            reader: 0,
        }
    }

    /// Also [attaches](crate::Scene::attaches) `files`, which were embedded in the parsed file.
    #[must_use]
    pub fn attaching(mut self, files: impl IntoIterator<Item = InputFile>) -> Self {
        self.attachments.extend(files);
        self
    }

    /// Adds notes that tell the user how ambiguities in the file were resolved. Each note should be
    /// one or more whole sentences.
    #[must_use]
    pub fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// Declares that stored work of an earlier [`InputFile::reader_version`] may read this file
    /// differently.
    #[must_use]
    pub fn versioned(self) -> Self {
        Self { is_versioned: true, ..self }
    }

    /// Puts `items` at the front of the scene's [library](crate::Scene::library). The first one
    /// that is not [flawed](Item::flawed) is selected.
    #[must_use]
    pub fn with_items(self, items: impl Into<Arc<[Item]>>) -> Self {
        Self { items: items.into(), ..self }
    }

    /// Records that the file states the default value of the parameter `name`. Unlike a
    /// [setting](Self::setting), this overrides no preset. It takes effect only through
    /// [`Setup::restore_stated_defaults`].
    #[must_use]
    pub fn stating_default(mut self, name: impl Into<CowStr>) -> Self {
        self.defaults.push(name.into());
        self
    }

    /// Also sets the parameter `name`. The user can still override the value.
    #[must_use]
    pub fn setting(mut self, name: impl Into<CowStr>, value: impl Into<Value>) -> Self {
        self.values.push((name.into(), value.into()));
        self
    }
}
