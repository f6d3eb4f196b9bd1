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
}

impl Loaded {
    /// A resource that the scene's spawning systems read.
    pub fn resource(resource: impl Resource + Clone) -> Self {
        Self {
            values: Vec::new(),
            items: Arc::default(),
            insert: Arc::new(move |world| world.insert_resource(resource.clone())),
            notes: Vec::new(),
            is_versioned: false,
        }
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
