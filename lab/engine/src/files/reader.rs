//! The way that a scene reads a file.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::InputFile;
use crate::params::Value;
use crate::{Error, Item, Result};

/// A kind of input file.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    /// What such a file holds, to finish the sentence "This scene reads …".
    pub description: &'static str,
    /// Its usual extensions, without the dot.
    pub extensions: &'static [&'static str],
    /// Whether a file's content looks like this kind.
    pub recognises: fn(&InputFile) -> bool,
    /// Reads it. An error names the line; the caller adds the file's name.
    pub read: fn(&InputFile) -> Result<Loaded, Error>,
}

/// What an input file gives to each run that starts from it.
#[derive(Clone)]
pub struct Loaded {
    pub(crate) values: Vec<(&'static str, Value)>,
    pub(crate) items: Arc<[Item]>,
    pub(crate) insert: Arc<dyn Fn(&mut World) + Send + Sync>,
    pub(crate) notes: Vec<String>,
    pub(crate) is_versioned: bool,
    pub(crate) attachments: Vec<InputFile>,
    /// Otherwise the file is only attached, and the input stays what it was.
    pub(crate) is_input: bool,
}

impl Loaded {
    /// A resource that the scene's spawning systems read.
    pub fn resource(resource: impl Resource + Clone) -> Self {
        let insert = Arc::new(move |world: &mut World| world.insert_resource(resource.clone()));
        Self { insert, is_input: true, ..Self::nothing() }
    }

    /// A file that is [attached](crate::Scene::attaches) to the set-up, whose input stays what it was.
    pub fn attachment(file: InputFile) -> Self {
        Self::nothing().attaching([file])
    }

    pub(crate) fn nothing() -> Self {
        Self {
            values: Vec::new(),
            items: Arc::default(),
            insert: Arc::new(|_| {}),
            notes: Vec::new(),
            is_versioned: false,
            attachments: Vec::new(),
            is_input: false,
        }
    }

    /// Also [attaches](crate::Scene::attaches) files that it held.
    #[must_use]
    pub fn attaching(mut self, files: impl IntoIterator<Item = InputFile>) -> Self {
        self.attachments.extend(files);
        self
    }

    /// Also tells the user, in whole sentences, what the reader chose where the file left a choice.
    #[must_use]
    pub fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// Declares that the reader heeds [`InputFile::reader_version`].
    #[must_use]
    pub fn versioned(self) -> Self {
        Self { is_versioned: true, ..self }
    }

    /// Also puts items at the front of the scene's [library](crate::Scene::library), and picks the first
    /// that has no flaw.
    #[must_use]
    pub fn with_items(self, items: impl Into<Arc<[Item]>>) -> Self {
        Self { items: items.into(), ..self }
    }

    /// Also sets a parameter, which the user can still override.
    #[must_use]
    pub fn setting(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.values.push((name, value.into()));
        self
    }
}
