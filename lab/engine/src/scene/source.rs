//! Models: scenes that are compiled from a user's source text.
//!
//! The engine knows the compiler only as a [`Language`], a table of functions that
//! `biotope-language` provides. A compiled scene keeps its source, so that saved runs and recipes
//! can embed it and an edit can recompile it.

use std::path::Path;
use std::sync::Arc;

use super::files::Source;
use super::{Catalog, DataFiles, Language, Scene, Setup};
use crate::files::InputFile;
use crate::{Logged, Result, refuse};

/// Maximum length of a model's id, in characters. The id is used in file names.
const MAX_NAME_LENGTH: usize = 40;

impl Language {
    /// Compiles a model's source text. The scene's id is the first 40 characters of `name`, with
    /// dashes in place of anything but letters, digits and `_`.
    pub fn scene(self, name: &str, text: &str) -> Result<Scene> {
        self.scene_with_data(name, text, DataFiles::default())
    }

    /// Like [`scene`](Self::scene), for a model that may read these data files.
    pub fn scene_with_data(self, name: &str, text: &str, data: DataFiles) -> Result<Scene> {
        self.scene_from(name, text, None, data)
    }

    /// Compiles the model in `file`. The scene's id comes from the file's name, without its
    /// extension. If the file has come from a folder, the model's data files are read from there.
    pub fn read(self, file: &InputFile) -> Result<Scene> {
        self.read_with_data(file, DataFiles::default())
    }

    /// Like [`read`](Self::read), with data files that take the place of those in the folder.
    pub(crate) fn read_with_data(self, file: &InputFile, mut data: DataFiles) -> Result<Scene> {
        // A page has no disk, but may have been given other files along with this one.
        if file.origin().is_some() || cfg!(target_family = "wasm") {
            data = data.beside(Path::new(file.name()));
        }
        let name = file.base_name().rsplit_once('.').map_or(file.base_name(), |(stem, _)| stem);
        let text = (self.decode)(file);
        text.and_then(|text| self.scene_from(name, &text, Some(file.name()), data))
            .map_err(|error| error.in_file(file.name()))
    }

    fn scene_from(
        self,
        name: &str,
        text: &str,
        file: Option<&str>,
        data: DataFiles,
    ) -> Result<Scene> {
        let sanitise = |character: char| {
            if character.is_alphanumeric() || character == '_' { character } else { '-' }
        };
        let id = String::from_iter(name.chars().take(MAX_NAME_LENGTH).map(sanitise));
        let id = Some(id.trim_matches('-')).filter(|id| !id.is_empty()).unwrap_or("model");
        let mut scene = (self.compile)(id, text, &data)?;
        let (file, data_names) = (file.map(String::from), (self.data_names)(text));
        scene.files.source =
            Some(Source { language: self, text: text.into(), file, data, data_names });
        Ok(scene)
    }
}

impl Scene {
    /// The source text of the scene, if it is a model.
    pub fn source(&self) -> Option<&str> {
        self.files.source.as_ref().map(|source| &*source.text)
    }

    /// The name of the file from which the model was first read, if any. The file's content may no
    /// longer match [`source`](Self::source).
    pub fn source_file(&self) -> Option<&str> {
        self.files.source.as_ref()?.file.as_deref()
    }

    /// Whether the scene is a user's own model, which is in no topic and so cannot be found in a
    /// catalog by its id.
    pub fn is_own_model(&self) -> bool {
        self.files.source.is_some() && self.description.topic.is_empty()
    }
}

impl Catalog {
    /// Sets the language used to compile the models in files, recipes, saved runs and links.
    #[must_use]
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Looks up the scene `id` or, if `text` is given, compiles that as a model called `id`, with the
    /// files `data`. A model in the catalog with the same id, source and data is reused.
    pub(crate) fn scene_or_model(
        &self,
        id: &str,
        text: Option<&str>,
        data: Vec<InputFile>,
    ) -> Result<Arc<Scene>> {
        let Some(text) = text else {
            return self.scene(id);
        };
        let names = Vec::from_iter(data.iter().map(|file| file.name().to_owned()));
        let data = DataFiles::of(data);
        let listed = self.listings().find(|listing| listing.id() == id).map(|own| own.scene());
        let listed = listed.filter(|scene| {
            scene.source() == Some(text)
                && scene.data().is_some_and(|own| own.agrees_with(&data, &names))
        });
        match (listed, self.language) {
            (Some(scene), _) => Ok(scene.clone()),
            (None, Some(language)) => language
                .scene_with_data(id, text, data)
                .map(Arc::new)
                .map_err(|error| error.at("the model")),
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
        self.edited_with_data(text, self.scene.data().cloned().unwrap_or_default())
    }

    /// Like [`edited`](Self::edited), with other data files.
    pub fn edited_with_data(&self, text: &str, data: DataFiles) -> Result<Self> {
        let Some(Source { language, file, .. }) = &self.scene.files.source else {
            refuse!("{} is no model, and has no text to edit", self.scene.id());
        };
        let mut edited =
            Self::new(language.scene_from(self.scene.id(), text, file.as_deref(), data)?);
        (edited.seed, edited.steps, edited.view) = (self.seed, self.steps, self.view);
        edited.files_read = self.files_read.clone();
        for (index, old) in self.scene.specs().iter().enumerate() {
            if edited
                .scene
                .specs()
                .iter()
                .any(|new| (&new.name, &new.default) == (&old.name, &old.default))
            {
                // If the old value or driver is no longer valid, the default stays.
                let _ = edited.set(&old.name, self.values[index].clone());
                let _ = edited.drive(&old.name, self.drivers[index]);
            }
        }
        Ok(edited)
    }

    /// The scene as it will be after the last model edit in the script, or the current scene if
    /// there is no edit.
    pub fn final_scene(&self) -> Result<Arc<Scene>> {
        self.scene_after(self.script.iter())
    }

    /// The scene as it will be after the last model edit among `commands`, or the current scene if
    /// there is no edit.
    pub fn scene_after<'a>(
        &self,
        commands: impl Iterator<Item = &'a Logged>,
    ) -> Result<Arc<Scene>> {
        match commands.filter_map(|logged| logged.command.edited_text()).last() {
            Some(text) => Ok(self.edited(text)?.scene),
            None => Ok(self.scene.clone()),
        }
    }
}
