//! One-off background tasks, such as opening a file or a link. Each runs on a thread or in a Web
//! Worker of its own, and sends its result to the inbox.

use std::path::PathBuf;

use biotope_engine::files::{InputFile, Link, Target, storage};
use biotope_engine::params::Kind;
use biotope_engine::{DataFiles, Result, Setup};
use biotope_language::{LANGUAGE, MAX_FILE_BYTES};
use serde::{Deserialize, Serialize};

use crate::documents::Version;
use crate::inbox::Message;
use crate::lab::Lab;
use crate::notices::Notice;
use crate::start::{Start, Typed};
use crate::{thumbnails, wire};

/// A piece of work that is too slow for the interface's thread.
#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    /// Opens a file. An input file is added to the given set-up, if its scene can read it.
    Open(PathBuf, #[serde(with = "wire")] Option<Setup>),
    /// Opens text from the clipboard as if it were a file.
    OpenText(String, #[serde(with = "wire")] Option<Setup>),
    /// Gives a set-up an input file.
    Input(PathBuf, #[serde(with = "wire")] Setup),
    /// Resumes a run from the store.
    Recover(Version),
    /// Reads the link that has this fragment.
    Follow(String),
    /// Draws the menu's thumbnails, at this number of pixels per point.
    Thumbnails(f32),
}

impl Task {
    #[cfg(not(target_family = "wasm"))]
    pub fn start(self, lab: &Lab) {
        let own = lab.with_own_interrupt();
        lab.sender.spawn("task", move |_| self.perform(&own));
    }

    #[cfg(target_family = "wasm")]
    pub fn start(self, Lab { sender, .. }: &Lab) {
        use crate::browser::{Order, Remote};

        let link = if let Self::Follow(fragment) = &self { Some(fragment.clone()) } else { None };
        let own = sender.clone();
        let remote = Remote::start(sender, drop, move |cause| {
            let reason = format!("the work was given up: {cause}");
            own.send(match link.clone() {
                Some(fragment) => Message::Followed(fragment, Err(reason)),
                None => Message::Notice(Notice::error(reason)),
            });
        });
        match &self {
            Self::Open(..) | Self::Input(..) => remote.lend_picked(),
            Self::Recover(file) => remote.lend(&file.path),
            _ => {}
        }
        remote.order(&Order::Task(self));
    }

    /// Runs the task on the calling thread, and sends its result or error to the interface.
    pub fn perform(self, Lab { catalog, workers, sender }: &Lab) {
        let opened = |target: Result<Target>, before: Option<&Setup>| {
            let mut start = Start::of(target?)?;
            before
                .into_iter()
                .try_for_each(|before| reset_input_params(&mut start.setup, before))?;
            Ok(Message::Opened(start))
        };
        let outcome: Result<Message> = match self {
            Self::Open(path, current) => {
                let target = Target::open_file(&path, catalog, workers, current.as_ref());
                // A recipe states its own parameters.
                let is_input = |setup: &Setup| {
                    setup.input().map(|file| file.base_name().as_ref()) == path.file_name()
                };
                let joins = matches!(&target, Ok(Target::Fresh(setup)) if is_input(setup));
                opened(target, current.as_ref().filter(|_| joins))
                    .or_else(|refusal| open_invalid_model(path).map(Message::Opened).ok_or(refusal))
            }
            Self::OpenText(text, current) => {
                let file = InputFile::new("the pasted text", text);
                opened(Target::from_file(file, None, catalog, workers, current.as_ref()), None)
            }
            Self::Input(path, before) => {
                let mut setup = before.clone();
                let given = storage::read(&path).and_then(|file| setup.set_input(file).map(drop));
                opened(given.map(|()| Target::Fresh(setup)), Some(&before))
            }
            Self::Recover(file) => Target::open_file(&file.path, catalog, workers, None)
                .and_then(Start::of)
                .map(|start| Message::Recovered(file, start)),
            Self::Follow(fragment) => {
                let setup = Link::from_fragment(&fragment).setup(catalog);
                let start = setup.map(Start::from).map_err(|error| error.to_string());
                Ok(Message::Followed(fragment, start))
            }
            Self::Thumbnails(scale) => return thumbnails::draw_all(catalog, scale, sender),
        };
        sender.send(outcome.unwrap_or_else(|error| Message::Notice(Notice::error(error))));
    }
}

/// Resets the parameters that `setup` inherited from `before` and that do not suit its new input
/// file.
///
/// These are the parameters whose default the file states and, if the file has another name, those
/// that may name parts of the old file, such as its columns. The latter are taken to be the text
/// parameters that need a new run.
fn reset_input_params(setup: &mut Setup, before: &Setup) -> Result<()> {
    setup.restore_stated_defaults()?;
    let name = |setup: &Setup| setup.input().map(|file| file.base_name().to_owned());
    if name(before).is_none_or(|old| Some(old) == name(setup)) {
        return Ok(());
    }
    let (scene, mut defaults) = (setup.scene().clone(), setup.clone());
    for (spec, default) in scene.specs().iter().zip(defaults.restore_defaults().values()) {
        if spec.kind == Kind::Text && !spec.live && !scene.is_library(&spec.name) {
            setup.set(&spec.name, default.clone())?;
        }
    }
    Ok(())
}

/// Opens a model file that failed to load, so that it can be corrected in the editor. Returns
/// `None` if `path` is not a readable model file.
fn open_invalid_model(path: PathBuf) -> Option<Start> {
    let file = storage::read(&path).ok()?;
    let is_model =
        file.has_extension(&[LANGUAGE.extension]) && file.bytes().len() <= MAX_FILE_BYTES;
    let (name, text) = (
        path.file_stem()?.to_string_lossy().into_owned(),
        is_model.then(|| (LANGUAGE.decode)(&file))?.ok()?,
    );
    let data = DataFiles::default().beside(&path);
    Start::of_text(&name, Typed { text, file: Some(path), document: None }, &data).ok()
}
