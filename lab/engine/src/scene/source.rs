//! Scenes that are compiled from a user's text: models.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::{Catalog, Scene, Setup};
use crate::files::InputFile;
use crate::{Result, refuse};

/// In characters. The name goes into those of files.
const MAX_NAME_LENGTH: usize = 40;

/// Turns text into scenes. `biotope-language` has the one that the lab uses.
#[derive(Clone, Copy)]
pub struct Language {
    /// That of its files, without the dot.
    #[doc(hidden)]
    pub extension: &'static str,
    /// Whether a file with another extension is a model all the same.
    #[doc(hidden)]
    pub recognises: fn(&InputFile) -> bool,
    /// A file's text.
    #[doc(hidden)]
    pub decode: fn(&InputFile) -> Result<String>,
    /// Takes the scene's id and the text.
    #[doc(hidden)]
    pub compile: fn(&str, &str) -> Result<Scene>,
    /// Fills the empty world of an edited model with what it can keep of the world before.
    #[doc(hidden)]
    pub carry_over: fn(&World, &mut World) -> Result<()>,
}

/// What a scene was compiled from.
pub(crate) struct Source {
    pub language: Language,
    text: String,
    /// The file that it, or an earlier version of it, was read from.
    file: Option<String>,
}

impl Language {
    /// The scene that a model's text describes. Its id is `name`, with dashes for any characters
    /// but letters, digits and `_`.
    pub fn scene(self, name: &str, text: &str) -> Result<Scene> {
        self.scene_from(name, text, None)
    }

    /// The scene in a model's file, whose name gives the id.
    pub fn read(self, file: &InputFile) -> Result<Scene> {
        let name = file.base_name().rsplit_once('.').map_or(file.base_name(), |(stem, _)| stem);
        let text = (self.decode)(file);
        text.and_then(|text| self.scene_from(name, &text, Some(file.name())))
            .map_err(|error| error.at(file.name()))
    }

    fn scene_from(self, name: &str, text: &str, file: Option<&str>) -> Result<Scene> {
        let plain =
            |letter: char| if letter.is_alphanumeric() || letter == '_' { letter } else { '-' };
        let id = String::from_iter(name.chars().take(MAX_NAME_LENGTH).map(plain));
        let id = Some(id.trim_matches('-')).filter(|id| !id.is_empty()).unwrap_or("model");
        let source = Source { language: self, text: text.to_owned(), file: file.map(String::from) };
        Ok(Scene { source: Some(source), ..(self.compile)(id, text)? })
    }
}

impl Scene {
    /// The text that it was compiled from, if it is a model.
    pub fn source(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.text.as_str())
    }

    /// The name of the file that the model was first read from. That may hold other text by now.
    pub fn source_file(&self) -> Option<&str> {
        self.source.as_ref()?.file.as_deref()
    }

    /// Whether it is a user's own model, which its id alone does not find in a catalog.
    pub fn is_own_model(&self) -> bool {
        self.source.is_some() && self.topic.is_empty()
    }
}

impl Catalog {
    /// Lets files, recipes, saved runs and links hold models in this language.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// The model with this name and text, or with no text the scene with this id.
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
    /// The same for another text of its model. A parameter keeps its value and its driver, unless
    /// the text gives it another default, or limits that they do not fit.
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
                // What is refused leaves the default.
                let _ = edited.set(old.name, self.values[index].clone());
                let _ = edited.drive(old.name, self.drivers[index]);
            }
        }
        Ok(edited)
    }

    /// The scene as it will be after the last edit in the script.
    pub fn final_scene(&self) -> Result<Arc<Scene>> {
        match self.script.iter().rev().find_map(|logged| logged.command.edited_text()) {
            Some(text) => Ok(self.edited(text)?.scene),
            None => Ok(self.scene.clone()),
        }
    }
}
