//! Models: scenes that are compiled from a user's source text.
//!
//! The engine knows the compiler only as a [`Language`], a table of functions that
//! `biotope-language` provides. A compiled scene keeps its source, so that saved runs and recipes
//! can embed it and an edit can recompile it.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{Catalog, Scene, Setup};
use crate::files::InputFile;
use crate::{Result, refuse};

/// Maximum length of a model's id, in characters. The id is used in file names.
const MAX_NAME_LENGTH: usize = 40;

/// A compiler from model source text to scenes. `biotope-language` provides the one that the lab
/// uses.
#[derive(Clone, Copy)]
pub struct Language {
    /// The file extension of models, without the dot.
    #[doc(hidden)]
    pub extension: &'static str,
    /// Returns whether a file's content looks like a model, whatever its extension.
    #[doc(hidden)]
    pub recognises: fn(&InputFile) -> bool,
    /// Decodes a model's file to source text.
    #[doc(hidden)]
    pub decode: fn(&InputFile) -> Result<String>,
    /// Compiles a scene from its id (the first argument) and source text (the second).
    #[doc(hidden)]
    pub compile: fn(&str, &str) -> Result<Scene>,
    /// After an edit, fills the new model's empty world (the second argument) with whatever state
    /// can be kept from the old world (the first).
    #[doc(hidden)]
    pub carry_over: fn(&World, &mut World) -> Result<()>,
}

/// The source text from which a scene was compiled, and its language.
pub(crate) struct Source {
    pub language: Language,
    text: String,
    /// The file from which this text, or the version before any edits, was read.
    file: Option<String>,
}

impl Language {
    /// Compiles a model's source text. The scene's id is the first 40 characters of `name`, with
    /// dashes in place of anything but letters, digits and `_`.
    pub fn scene(self, name: &str, text: &str) -> Result<Scene> {
        self.scene_from(name, text, None)
    }

    /// Compiles the model in `file`. The scene's id comes from the file's name, without its
    /// extension.
    pub fn read(self, file: &InputFile) -> Result<Scene> {
        let name = file.base_name().rsplit_once('.').map_or(file.base_name(), |(stem, _)| stem);
        let text = (self.decode)(file);
        text.and_then(|text| self.scene_from(name, &text, Some(file.name())))
            .map_err(|error| error.at(file.name()))
    }

    fn scene_from(self, name: &str, text: &str, file: Option<&str>) -> Result<Scene> {
        let sanitise = |character: char| {
            if character.is_alphanumeric() || character == '_' { character } else { '-' }
        };
        let id = String::from_iter(name.chars().take(MAX_NAME_LENGTH).map(sanitise));
        let id = Some(id.trim_matches('-')).filter(|id| !id.is_empty()).unwrap_or("model");
        let source = Source { language: self, text: text.to_owned(), file: file.map(String::from) };
        Ok(Scene { source: Some(source), ..(self.compile)(id, text)? })
    }
}

impl Scene {
    /// The source text of the scene, if it is a model.
    pub fn source(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.text.as_str())
    }

    /// The name of the file from which the model was first read, if any. The file's content may no
    /// longer match [`source`](Self::source).
    pub fn source_file(&self) -> Option<&str> {
        self.source.as_ref()?.file.as_deref()
    }

    /// Whether the scene is a user's own model, which is in no topic and so cannot be found in a
    /// catalog by its id.
    pub fn is_own_model(&self) -> bool {
        self.source.is_some() && self.topic.is_empty()
    }
}

impl Catalog {
    /// Sets the language used to compile the models in files, recipes, saved runs and links.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Looks up the scene `id` or, if `text` is given, compiles that as a model called `id`. A
    /// model in the catalog with the same id and source is reused.
    pub(crate) fn scene_or_model(&self, id: &str, text: Option<&str>) -> Result<Arc<Scene>> {
        let Some(text) = text else {
            return self.scene(id);
        };
        let listed = self.scenes().find(|scene| scene.id == id && scene.source() == Some(text));
        match (listed, self.language) {
            (Some(scene), _) => Ok(scene.clone()),
            (None, Some(language)) => {
                language.scene(id, text).map(Arc::new).map_err(|error| error.at("the model"))
            }
            (None, None) => refuse!("it holds a model, and this program compiles none"),
        }
    }
}

impl Setup {
    /// Recompiles the model from `text`, and returns a set-up for the new scene with the same seed,
    /// step limit and view.
    ///
    /// A parameter keeps its value and driver, unless the new source changes its default or gives
    /// it limits that they violate. Fails if the scene is not a model or `text` does not compile.
    pub fn edited(&self, text: &str) -> Result<Self> {
        let Some(Source { language, file, .. }) = &self.scene.source else {
            refuse!("{} is no model, and has no text to edit", self.scene.id);
        };
        let mut edited = Self::new(language.scene_from(self.scene.id, text, file.as_deref())?);
        (edited.seed, edited.steps, edited.view) = (self.seed, self.steps, self.view);
        for (index, old) in self.scene.specs.iter().enumerate() {
            if edited
                .scene
                .specs
                .iter()
                .any(|new| (new.name, &new.default) == (old.name, &old.default))
            {
                // If the old value or driver is no longer valid, the default stays.
                let _ = edited.set(old.name, self.values[index].clone());
                let _ = edited.drive(old.name, self.drivers[index]);
            }
        }
        Ok(edited)
    }

    /// The scene as it will be after the last model edit in the script, or the current scene if
    /// there is no edit.
    pub fn final_scene(&self) -> Result<Arc<Scene>> {
        match self.script.iter().rev().find_map(|logged| logged.command.edited_text()) {
            Some(text) => Ok(self.edited(text)?.scene),
            None => Ok(self.scene.clone()),
        }
    }
}
