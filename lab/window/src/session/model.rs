//! The text in the model editor: compiling it after a pause in typing, applying it to the run,
//! autosaving it, and reloading it when its file changes.

use std::path::{Path, PathBuf};
use std::time::Duration;

use biotope_engine::files::{InputFile, OutputFile};
use biotope_engine::{Command, Error, Result, Setup, refuse};
use biotope_language::{BLANK, Fix};
use web_time::Instant;

use super::Session;
use super::model_data::ModelData;
use crate::documents::{Identity, ModelAutosave, Store};
use crate::inbox::{Message, Sender};
use crate::notices::Notice;
use crate::runner::Request;
use crate::start::Typed;
use crate::watch::Watch;

/// The pause in typing after which the text is compiled, so that a half-typed number is not run.
const PAUSE: Duration = Duration::from_millis(450);

/// The minimum time between autosaves during typing. In a browser every change is saved, because a
/// page may close without warning and its saves do not wait for the disk.
const SAVE_INTERVAL: Duration =
    Duration::from_millis(if cfg!(target_family = "wasm") { 0 } else { 300 });

/// The delay before a failed autosave is retried.
const RETRY_INTERVAL: Duration = Duration::from_secs(3);

/// A model's text as the editor has it, which may be ahead of the run's.
pub(crate) struct ModelText {
    pub text: String,
    pub data: ModelData,
    /// The compile error, if any. The run then keeps an earlier text.
    pub mistake: Option<Error>,
    /// The cached fixes for `mistake`, with the text that they were computed for.
    fixes: Option<(String, Vec<Fix>)>,
    /// The run-time error that stopped the run, if any.
    pub fault: Option<Error>,
    pub remarks: Vec<String>,
    /// Whether the editor is open.
    pub is_open: bool,
    /// The last text that compiled.
    last_valid: String,
    /// The text as it was opened, reloaded or saved.
    saved: String,
    /// When the text last changed, or `None` once it has been compiled.
    changed_at: Option<Instant>,
    /// Whether the run was playing when a fault stopped it.
    was_playing: bool,
    /// The name that the user has given the document, if any.
    pub name: Option<String>,
    autosave: ModelAutosave,
    /// When the next autosave is due, if there are unsaved changes.
    save_due: Option<Instant>,
    /// Whether the text has been autosaved at least once.
    is_stored: bool,
    /// Whether the last autosave failed. Only the first of consecutive failures is reported.
    is_failing: bool,
    watch: Option<Watch<String>>,
    sender: Sender,
}

impl ModelText {
    /// Creates the editor's state, or returns `None` if the scene is not a model.
    pub(super) fn of(setup: &Setup, typed: Option<Typed>, sender: &Sender) -> Option<Self> {
        let scene = setup.scene();
        let last_valid = setup.final_scene().ok()?.source()?.to_owned();
        let Typed { text, file, document } = typed.unwrap_or_else(|| Typed {
            text: last_valid.clone(),
            file: scene.source_file().map(PathBuf::from),
            document: None,
        });
        let (own, store) = (scene.data()?, Store::of_user());
        // A page's address reopens a document without the files that were given to it.
        let stored = store.as_ref().zip(document).map(|(store, own)| store.data(own).held());
        let data =
            ModelData::new(stored.map_or(own.clone(), |files| own.with(files)), &text, sender);
        let has_other_data = !own.agrees_with(&data.files, &data.names);
        let checked = biotope_language::check(&text, &data.files);
        let last_valid = if checked.is_ok() { text.clone() } else { last_valid };
        Some(Self {
            mistake: checked.as_ref().err().cloned(),
            fixes: None,
            fault: None,
            remarks: checked.unwrap_or_default(),
            is_open: scene.is_own_model(),
            last_valid,
            saved: text.clone(),
            text,
            data,
            changed_at: has_other_data.then(Instant::now),
            was_playing: false,
            name: store.as_ref().zip(document).and_then(|(store, own)| store.name(own)),
            autosave: ModelAutosave::new(
                store,
                document.unwrap_or_else(Identity::unique),
                scene.id(),
            ),
            save_due: None,
            is_stored: document.is_some(),
            is_failing: false,
            watch: file.and_then(|file| Watch::of_model(file, sender)),
            sender: sender.clone(),
        })
    }

    /// Records that the user has changed the text, which schedules compiling and autosaving.
    pub fn note_typing(&mut self) {
        self.changed_at = Some(Instant::now());
        self.save_due.get_or_insert(Instant::now() + SAVE_INTERVAL);
        self.autosave_if_due();
    }

    /// The suggested fixes for the text's mistake. There are none during typing.
    pub fn fixes(&mut self) -> &[Fix] {
        self.fixes.take_if(|(text, _)| *text != self.text);
        if self.mistake.is_none() || self.is_being_typed() {
            return &[];
        }
        &self
            .fixes
            .get_or_insert_with(|| {
                (self.text.clone(), biotope_language::fixes(&self.text, &self.data.files))
            })
            .1
    }

    /// Applies a fix, and schedules compiling without waiting for a pause.
    pub fn apply_fix(&mut self, fix: &Fix) {
        self.text = fix.apply(&self.text);
        self.note_typing();
        self.compile_soon();
    }

    /// Replaces the data files that have the same names as `files`.
    pub fn give_data(&mut self, files: Vec<InputFile>) {
        self.data.files = self.data.files.with(files);
        self.note_typing();
        self.compile_soon();
    }

    /// Schedules the text to be compiled in the next frame.
    fn compile_soon(&mut self) {
        self.changed_at = Instant::now().checked_sub(PAUSE).or(Some(Instant::now()));
    }

    /// The identity of the model's document, which is stored only once the text has been changed.
    pub fn document(&self) -> Identity {
        self.autosave.document
    }

    /// Whether the text has yet to be compiled or autosaved.
    pub fn is_pending(&self) -> bool {
        self.changed_at.is_some() || self.save_due.is_some()
    }

    pub fn is_being_typed(&self) -> bool {
        self.changed_at.is_some()
    }

    /// The file that the model was opened from or saved to, if it can be written again.
    pub fn file(&self) -> Option<&Path> {
        self.watch.as_ref().map(|watch| &*watch.path)
    }

    pub fn is_saved(&self) -> bool {
        self.text == self.saved
    }

    pub fn save_to(&mut self, path: PathBuf) {
        let outcome = OutputFile::write_bytes(&path, &biotope_language::encode(&self.text));
        let is_written = outcome.is_ok();
        self.sender.report(&path, outcome);
        if is_written {
            self.saved.clone_from(&self.text);
            if let Err(error) = self.data.move_to(&path) {
                self.sender.notify(Notice::error(error));
            }
            self.watch = Watch::of_model(path, &self.sender);
            if !self.data.names.is_empty() {
                self.compile_soon();
            }
        }
    }

    /// Picks up changes on disk to the model and its data. Typed text is first kept as a version.
    fn reload(&mut self) {
        if self.data.reload() {
            self.compile_soon();
        }
        let news = self.watch.as_ref().and_then(Watch::take_change);
        let Some(text) = news.filter(|text| *text != self.saved) else {
            return;
        };
        self.autosave_now();
        self.autosave.keep_version();
        if !self.is_saved() && self.text != text {
            let news = "The file has changed, and was reloaded. What you had typed here is on the menu (Esc).";
            self.sender.notify(Notice::warning(news));
        }
        (self.saved, self.text) = (text.clone(), text);
        self.compile_soon();
    }

    fn autosave_if_due(&mut self) {
        if self.save_due.is_some_and(|due| due <= Instant::now()) {
            self.autosave_now();
        }
    }

    /// Autosaves what has been typed since the last save. If that fails, it is tried again later.
    fn autosave_now(&mut self) {
        if self.save_due.take().is_none() {
            return;
        }
        let outcome = self.autosave.save(&self.text);
        self.report_autosave(outcome);
    }

    /// Autosaves the data files too, if the text has been autosaved.
    fn autosave_data(&mut self) {
        if self.is_stored && !self.data.names.is_empty() {
            let outcome = self.autosave.save_data(self.data.in_use());
            self.report_autosave(outcome);
        }
    }

    fn report_autosave(&mut self, outcome: Result<()>) {
        let was_failing = std::mem::replace(&mut self.is_failing, outcome.is_err());
        match outcome {
            Ok(()) => {
                self.is_stored = true;
                self.sender.send(Message::ModelStored);
            }
            Err(error) => {
                self.save_due = Some(Instant::now() + RETRY_INTERVAL);
                let warning = || Notice::warning(format!("The model was not autosaved: {error}"));
                (!was_failing).then(warning).into_iter().for_each(|own| self.sender.notify(own));
            }
        }
    }
}

impl Drop for ModelText {
    fn drop(&mut self) {
        self.autosave_now();
        self.autosave_data();
    }
}

impl Session {
    /// Reloads changed files, autosaves, and compiles once typing has paused. Call this every
    /// frame.
    pub fn update_model(&mut self) {
        let Some(model) = &mut self.model else {
            return;
        };
        model.reload();
        model.autosave_if_due();
        if model.changed_at.is_some_and(|then| then.elapsed() >= PAUSE) {
            self.compile_model();
        }
    }

    /// Checks that the run has the text that is in the editor, compiling that first if necessary.
    pub(super) fn check_model(&mut self) -> Result<()> {
        self.compile_model();
        self.restart_if_due();
        let is_behind = self.is_behind_model();
        let Some(model) = &mut self.model else {
            return Ok(());
        };
        model.is_open |= model.mistake.is_some() || is_behind;
        if let Some(mistake) = &model.mistake {
            let place = mistake.location().map(|place| format!(" in line {}", place.line));
            refuse!("Mend the mistake{} first: {}", place.unwrap_or_default(), mistake.message());
        }
        if is_behind {
            refuse!(
                "The run has another version of the model here. Press “Use this one” in the editor, \
                or go to a later step."
            );
        }
        Ok(())
    }

    /// Compiles the text if it has changed, and gives it to the run if it is correct.
    fn compile_model(&mut self) {
        let Some(model) = self.model.as_mut().filter(|model| model.changed_at.is_some()) else {
            return;
        };
        model.changed_at = None;
        model.data.follow(&model.text);
        model.autosave_now();
        model.autosave_data();
        let thumbnail = model.is_stored.then(|| Request::Thumbnail(model.document()));
        // A run's data files never change, so different ones need a new run.
        let ModelData { files, names, .. } = &model.data;
        let has_new_data =
            self.setup.scene().data().is_some_and(|own| !own.agrees_with(files, names));
        let compiled = match has_new_data {
            true => self.setup.edited_with_data(&model.text, files.clone()),
            false => self.setup.edited(&model.text),
        };
        match compiled {
            Ok(edited) => {
                (model.mistake, model.remarks) = (None, edited.scene().description.remarks.clone());
                let is_edited =
                    std::mem::replace(&mut model.last_valid, model.text.clone()) != model.text;
                if has_new_data {
                    (self.setup, self.restart_due) = (edited, true);
                    self.note_tuning();
                    self.forget_fault();
                } else if is_edited {
                    self.apply_compiled(Some(edited));
                }
            }
            Err(mistake) => (model.mistake, model.is_open) = (Some(mistake), true),
        }
        thumbnail.into_iter().for_each(|request| self.send(request));
    }

    /// Whether the run's text differs from the last that compiled, as it does at a step before an
    /// edit.
    pub fn is_behind_model(&self) -> bool {
        self.model.as_ref().is_some_and(|model| self.scene().source() != Some(&model.last_valid))
    }

    /// Applies the last text that compiled to the run.
    pub fn apply_model(&mut self) {
        self.apply_compiled(None);
    }

    /// Like `apply_model`, given the set-up for that text if it has just been compiled.
    fn apply_compiled(&mut self, compiled: Option<Setup>) {
        let has_no_world = self.has_crashed() || self.scene().source() == Some(BLANK);
        self.adopt_compiled(compiled);
        let Some(model) = &mut self.model else {
            return;
        };
        let (edit, plays) =
            (Command::edit(&model.last_valid), std::mem::take(&mut model.was_playing));
        if has_no_world {
            self.restart_due = true;
        } else {
            self.send(Request::Apply(edit));
        }
        if plays {
            self.set_playing(true);
        }
    }

    /// Updates the set-up, but not the run, to the last text that compiled.
    pub(super) fn adopt_model(&mut self) {
        self.adopt_compiled(None);
    }

    fn adopt_compiled(&mut self, compiled: Option<Setup>) {
        let last_valid =
            self.model.as_ref().map(|model| &model.last_valid).filter(|_| self.is_behind_model());
        if let Some(edited) = last_valid
            .and_then(|last_valid| compiled.or_else(|| self.setup.edited(last_valid).ok()))
        {
            self.setup = edited;
            self.note_tuning();
        }
        self.forget_fault();
    }

    pub(super) fn forget_fault(&mut self) {
        self.model.iter_mut().for_each(|model| model.fault = None);
    }

    /// Takes a model's run-time error from the runner, and opens the editor. Call this before
    /// `playing` is updated, as it records whether the run was playing.
    pub(super) fn take_fault(&mut self) {
        let fault = self.runner.status().fault.take();
        if let Some((model, fault)) = self.model.as_mut().zip(fault) {
            (model.fault, model.is_open) = (Some(fault), true);
            model.was_playing |= self.playing;
        }
    }
}
