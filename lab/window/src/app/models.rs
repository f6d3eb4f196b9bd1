//! The app's actions that create, open, edit and save models.

use biotope_engine::{DataFiles, Result};
use biotope_experiments::OwnPresets;
use biotope_language::{LANGUAGE, TEMPLATE, Twin};

use super::Biotope;
use crate::action::Action;
use crate::documents::{Store, Version};
use crate::file_request::FileRequest;
use crate::notices::Notice;
use crate::start::{Start, Typed};
use crate::widgets;

/// Returns the first of `my-model`, `my-model-2` and so on that no document and no preset uses, so
/// that a new model does not inherit those of an earlier one.
fn unused_id() -> String {
    let documents = Store::of_user().map(|store| store.documents()).unwrap_or_default();
    let has_presets = |id: &str| {
        let scene = LANGUAGE.scene(id, TEMPLATE).ok().zip(OwnPresets::of_user());
        scene.is_some_and(|(scene, presets)| !presets.names(&scene).is_empty())
    };
    let mut id = "my-model".to_owned();
    for number in 2.. {
        let mut versions = documents.iter().flat_map(|document| &document.versions);
        if versions.all(|version| version.scene != id) && !has_presets(&id) {
            break;
        }
        id = format!("my-model-{number}");
    }
    id
}

impl Biotope {
    pub(super) fn new_model(&mut self) {
        let typed = Typed { text: TEMPLATE.to_owned(), file: None, document: None };
        self.start_or_complain(Start::of_text(&unused_id(), typed, &DataFiles::default()));
    }

    /// Opens a version of a model's text in the editor.
    pub(super) fn open_typed(&mut self, version: &Version) {
        let typed =
            version.text().map(|text| Typed { text, file: None, document: version.document });
        let stored = Store::of_user().zip(version.document);
        let data = stored.map(|(store, document)| store.data(document)).unwrap_or_default();
        self.start_or_complain(
            typed.and_then(|typed| Start::of_text(&version.scene, typed, &data)),
        );
    }

    fn start_or_complain(&mut self, start: Result<Start>) {
        match start {
            Ok(start) => self.start(start, None, None),
            Err(error) => self.notices.add(Notice::error(error)),
        }
    }

    /// Toggles a model's editor. For a built-in scene, opens its twin in the model language.
    pub(super) fn edit_rule(&mut self) {
        let Some(session) = &mut self.session else {
            return;
        };
        let was_sweeping = std::mem::take(&mut self.scene_screen.sweep.is_open);
        if let Some(model) = &mut session.model {
            model.is_open = was_sweeping || !model.is_open;
        } else if let Ok(Twin { setup, left_out, .. }) = Twin::of(session.setup()) {
            self.start(setup.into(), None, None);
            if !left_out.is_empty() {
                let names =
                    Vec::from_iter(left_out.iter().map(|name| widgets::title(name))).join(", ");
                self.notices.add(Notice::warning(format!(
                    "This simpler model cannot take these settings: {names}."
                )));
            }
        } else {
            self.scene_screen.sweep.is_open = was_sweeping;
        }
    }

    /// Writes the model to its file, or asks for a file if it has none.
    pub(super) fn save_model(&mut self) {
        let Some(model) = self.session.as_mut().and_then(|session| session.model.as_mut()) else {
            return;
        };
        match model.file() {
            Some(file) => model.save_to(file.to_owned()),
            None => self.act(Action::Ask(FileRequest::Model)),
        }
    }
}
