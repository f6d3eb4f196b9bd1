//! The app's handling of files: the results of file dialogs, dropped files, pasted text and stored
//! documents. Slow reads and writes are passed to a task or to the runner.

use std::path::PathBuf;

use biotope_engine::files::{Document, InputFile, Link, storage};
use biotope_engine::{DataFiles, Setup};
use biotope_language::LANGUAGE;

use super::Biotope;
use crate::documents::{Identity, Store, Version};
use crate::editing::Editing;
use crate::file_request::FileRequest;
use crate::inbox::{Message, Sender};
use crate::notices::Notice;
use crate::runner::Request;
use crate::session::Session;
use crate::task::Task;

impl Biotope {
    /// Reads or writes the file that the user chose in the dialog for `request`.
    pub(super) fn handle_file_request(&mut self, request: FileRequest, path: PathBuf) {
        if let Some(session) = self.session.as_ref().filter(|_| !request.reads())
            && let Err(refusal) = session.setup().check_output(&path, request.updates())
        {
            return self.notices.add(Notice::error(refusal));
        }
        match (request, &mut self.session) {
            (FileRequest::Open, _) => self.open_files(vec![path]),
            (FileRequest::Input, Some(Session { model: Some(model), .. })) => {
                let file = storage::read(&path);
                match file.and_then(|file| DataFiles::chosen(&file, &model.data.names)) {
                    Ok(file) => model.give_data(vec![file]),
                    Err(error) => self.notices.add(Notice::error(error)),
                }
            }
            (FileRequest::Input, Some(session)) => {
                Task::Input(path, without_view(session.setup())).start(&self.lab);
            }
            (FileRequest::Write(product), Some(session)) => {
                session.send(Request::Write(product, path, session.picture))
            }
            (FileRequest::Record, Some(session)) => session.start_recording(path),
            (FileRequest::Model, Some(session)) => {
                session.model.iter_mut().for_each(|model| model.save_to(path.clone()))
            }
            (FileRequest::Report(report), _) => {
                self.scene_screen.sweep.export(report, path, self.palette())
            }
            (_, None) => {}
        }
    }

    /// Chooses which of several files that were given together to open.
    ///
    /// A recipe may refer to a model or an input, a model to its data, and an input to an
    /// attachment, so the order of preference is recipe, model, input, attachment.
    pub(super) fn main_file(&self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        paths.into_iter().min_by_key(|path| {
            let has =
                |extension| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
            let mut attachables =
                self.lab.catalog.scenes_for_files().filter_map(|scene| scene.attachable());
            // Inputs, such as creatures, may be TOML files too.
            let is_recipe = has("toml")
                && storage::read(path).is_ok_and(|file| Document::assigns(&file, "scene"));
            (!is_recipe, !has(LANGUAGE.extension), attachables.any(|kind| has(kind.extension)))
        })
    }

    /// Passes the files to the model on screen if they all match its data files, and otherwise
    /// opens the main one. The current run continues during loading, and stays if loading fails.
    pub(super) fn open_files(&mut self, paths: Vec<PathBuf>) {
        let session = self.session.as_mut().filter(|_| !self.on_menu);
        let model = session.and_then(|session| session.model.as_mut());
        if let Some(model) = model.filter(|model| !model.data.names.is_empty() && !paths.is_empty())
        {
            let names = &model.data.names;
            let fitted = |path: &PathBuf| {
                // The name alone rules out most files, such as a large saved run, without reading
                // them.
                DataFiles::fitted(&InputFile::new(path.to_string_lossy(), ""), names)?;
                DataFiles::fitted(&storage::read(path).ok()?, names)
            };
            if let Some(files) = paths.iter().map(fitted).collect() {
                return model.give_data(files);
            }
        }
        if let Some(path) = self.main_file(paths) {
            Task::Open(path, self.current_setup()).start(&self.lab);
        }
    }

    /// Handles pasted text. A link or a recipe is opened. Other text is pasted into the scene if it
    /// has a clipboard tool, and is otherwise opened as a file.
    pub fn paste(&mut self, text: String) {
        let is_recipe = Document::assigns(&InputFile::new("", text.as_str()), "scene");
        let session = self.session.as_mut().filter(|_| !self.on_menu && !is_recipe);
        let taker = session.filter(|session| session.scene().clipboard_tool().is_some());
        match (Link::recognise(&text), taker) {
            (Some(link), _) => self.follow(&link, false),
            (None, Some(session)) => Editing::Paste(text).apply(session),
            (None, None) if text.trim().is_empty() => {}
            (None, None) => Task::OpenText(text, self.current_setup()).start(&self.lab),
        }
    }

    /// Updates the menu and trims the cache, after a run has been autosaved.
    pub(super) fn note_autosave(&mut self) {
        self.menu.work.invalidate();
        // A Web Worker sees only its own files, and so cannot trim the others.
        if cfg!(target_family = "wasm") {
            Store::of_user().iter().for_each(Store::trim_watched_runs);
        }
    }

    pub(super) fn open_version(&mut self, version: Version) {
        match version.progress {
            Some(_) => Task::Recover(version).start(&self.lab),
            None => self.open_typed(&version),
        }
    }

    pub(super) fn rename(&mut self, document: Identity, name: &str) {
        let outcome = Store::of_user().map(|store| store.rename(document, name));
        if let Some(Err(error)) = outcome {
            return self.notices.add(Notice::error(error));
        }
        let model = self.session.as_mut().and_then(|session| session.model.as_mut());
        if let Some(model) = model.filter(|model| model.document() == document) {
            model.name = Store::of_user().and_then(|store| store.name(document));
        }
        self.menu.work.invalidate();
    }

    pub(super) fn delete(&mut self, versions: &[Version]) {
        if let Some(Err(error)) = Store::of_user().map(|store| store.delete(versions)) {
            self.notices.add(Notice::error(error));
        }
        self.menu.work.invalidate();
    }

    fn current_setup(&self) -> Option<Setup> {
        self.visible_session().map(|session| without_view(session.setup()))
    }
}

fn without_view(setup: &Setup) -> Setup {
    let mut setup = setup.clone();
    setup.show_view(None);
    setup
}

/// Sets damaged autosaves aside and refreshes the menu, in the background. If the window opened
/// directly on `scene`, it also tells the user of any earlier work in that scene.
pub(super) fn check_autosaves(scene: Option<String>, sender: &Sender) {
    let Some(store) = Store::of_user() else {
        return;
    };
    sender.spawn("autosaves", move |sender| {
        // A browser's store writes files atomically, so none is left truncated.
        if cfg!(not(target_family = "wasm")) {
            let damage = store.runs().into_iter().filter_map(|run| run.set_aside_if_damaged());
            damage.for_each(|notice| sender.notify(notice));
        }
        if store.runs().iter().any(|run| Some(&run.scene) == scene.as_ref()) {
            sender.notify(Notice::done("Earlier work in this scene is waiting on the menu (Esc)."));
        }
        sender.send(Message::Autosaved);
    });
}
