//! The interface through which a scene reads input files.
//!
//! A scene declares a [`Reader`] for each format that it accepts. Parsing a file gives a
//! [`Loaded`], which the set-up keeps and applies to every run that starts from it.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::InputFile;
use crate::params::Value;
use crate::{CowStr, Error, Item, Result};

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
}

/// The result of parsing an input file: the data, parameter values and notes that apply to each run
/// that starts from it.
#[derive(Clone)]
pub struct Loaded {
    /// Parameter values that the file sets, by parameter name.
    pub(crate) values: Vec<(CowStr, Value)>,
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
            items: Arc::default(),
            insert: None,
            notes: Vec::new(),
            is_versioned: false,
            attachments: Vec::new(),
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

    /// Also sets the parameter `name`. The user can still override the value.
    #[must_use]
    pub fn setting(mut self, name: impl Into<CowStr>, value: impl Into<Value>) -> Self {
        self.values.push((name.into(), value.into()));
        self
    }
}
