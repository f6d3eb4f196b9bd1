//! A model's text as the user has it, and getting that into the run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use biotope_engine::files::OutputFile;
use biotope_engine::{Command, Error, Setup};
use biotope_language::BLANK;
use web_time::Instant;

use super::Session;
use crate::autosave::TypedModel;
use crate::inbox::{Message, Sender};
use crate::notices::Notice;
use crate::runner::Request;
use crate::start::Typed;
use crate::watch::Watch;

/// Text is compiled once the typing has paused for this long, so that half a number is not run.
const PAUSE: Duration = Duration::from_millis(450);

pub(crate) struct ModelText {
    pub text: String,
    /// Why the run goes on with an earlier text, if it does.
    pub mistake: Option<Error>,
    /// Why the run has stopped, if it has.
    pub fault: Option<Error>,
    pub remarks: Vec<String>,
    /// Whether its editor is on screen.
    pub is_open: bool,
    /// The last text that compiled.
    good: String,
    /// The text as it was opened, reloaded or saved.
    saved: String,
    /// When it last changed, until it has been compiled.
    changed_at: Option<Instant>,
    /// Whether the run was playing when a fault stopped it.
    was_playing: bool,
    name: String,
    autosave: Option<PathBuf>,
    watch: Option<Watch>,
    sender: Sender,
}

impl ModelText {
    /// There is none unless the scene is a model.
    pub(super) fn of(setup: &Setup, typed: Option<Typed>, sender: &Sender) -> Option<Self> {
        let scene = setup.scene();
        let good = setup.final_scene().ok()?.source()?.to_owned();
        let Typed { text, file, autosave } = typed.unwrap_or_else(|| Typed {
            text: good.clone(),
            file: scene.source_file().map(PathBuf::from),
            autosave: None,
        });
        let checked = biotope_language::check(&text);
        Some(Self {
            mistake: checked.as_ref().err().cloned(),
            fault: None,
            remarks: checked.unwrap_or_default(),
            is_open: scene.is_own_model(),
            good,
            saved: text.clone(),
            text,
            changed_at: None,
            was_playing: false,
            name: scene.id().to_owned(),
            autosave,
            watch: file.and_then(|file| Watch::of(file, sender)),
            sender: sender.clone(),
        })
    }

    /// Call it when the user has changed the text.
    pub fn note_typing(&mut self) {
        self.changed_at = Some(Instant::now());
    }

    pub fn is_being_typed(&self) -> bool {
        self.changed_at.is_some()
    }

    /// The file that it was opened from or saved to, where that can be written again.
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
            self.watch = Watch::of(path, &self.sender);
        }
    }

    fn reload(&mut self) {
        let news = self.watch.as_ref().and_then(Watch::take_news);
        let Some(text) = news.filter(|text| *text != self.saved) else {
            return;
        };
        if !self.is_saved() && self.text != text {
            self.keep();
            self.autosave = None;
            let news = "The file has changed, and was reloaded. What you had typed here is on the menu (Esc).";
            self.sender.notify(Notice::warning(news));
        }
        (self.saved, self.text) = (text.clone(), text);
        self.changed_at = Instant::now().checked_sub(PAUSE).or(Some(Instant::now()));
    }

    /// Autosaves what has been typed.
    fn keep(&mut self) {
        if self.is_saved() && self.autosave.is_none() {
            return;
        }
        match TypedModel::save(&self.name, &self.text, self.autosave.as_deref()) {
            Ok(path) => self.autosave = Some(path),
            Err(error) => {
                self.sender.notify(Notice::warning(format!("The model was not autosaved: {error}")))
            }
        }
        self.sender.send(Message::Autosaved);
    }
}

impl Drop for ModelText {
    fn drop(&mut self) {
        if self.is_being_typed() {
            self.keep();
        }
    }
}

impl Session {
    /// Takes in a saved file, and compiles what has been typed once that has paused.
    pub fn tend_model(&mut self) {
        let Some(model) = &mut self.model else {
            return;
        };
        model.reload();
        if model.changed_at.take_if(|then| then.elapsed() >= PAUSE).is_none() {
            return;
        }
        model.keep();
        match self.setup.edited(&model.text) {
            Ok(edited) => {
                (model.mistake, model.remarks) = (None, edited.scene().description.remarks.clone());
                if std::mem::replace(&mut model.good, model.text.clone()) != model.text {
                    self.apply_compiled(Some(edited));
                }
            }
            Err(mistake) => (model.mistake, model.is_open) = (Some(mistake), true),
        }
    }

    /// Whether the run has another text than the last that compiled, as it has earlier on its timeline.
    pub fn is_behind_model(&self) -> bool {
        self.model.as_ref().is_some_and(|model| self.scene().source() != Some(&model.good))
    }

    /// Gives the run the last text that compiled.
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
        let (edit, plays) = (Command::edit(&model.good), std::mem::take(&mut model.was_playing));
        if has_no_world {
            self.restart_due = true;
        } else {
            self.send(Request::Apply(edit));
        }
        if plays {
            self.set_playing(true);
        }
    }

    /// Has the set-up take the last text that compiled.
    pub(super) fn adopt_model(&mut self) {
        self.adopt_compiled(None);
    }

    fn adopt_compiled(&mut self, compiled: Option<Setup>) {
        let good = self.model.as_ref().map(|model| &model.good).filter(|_| self.is_behind_model());
        if let Some(edited) =
            good.and_then(|good| compiled.or_else(|| self.setup.edited(good).ok()))
        {
            self.setup = edited;
            self.note_tuning();
        }
        self.forget_fault();
    }

    pub(super) fn forget_fault(&mut self) {
        self.model.iter_mut().for_each(|model| model.fault = None);
    }

    /// Call it before the run is seen to have paused.
    pub(super) fn take_fault(&mut self) {
        let fault = self.runner.status().fault.take();
        if let Some((model, fault)) = self.model.as_mut().zip(fault) {
            (model.fault, model.is_open) = (Some(fault), true);
            model.was_playing |= self.playing;
        }
    }
}
