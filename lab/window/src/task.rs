//! Slow work that is done once and away from the interface: on a thread, or in a Web Worker.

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

#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    /// Opens a file. An input file joins the set-up, if its scene reads it.
    Open(PathBuf, #[serde(with = "wire")] Option<Setup>),
    /// The same for text from the clipboard.
    OpenText(String, #[serde(with = "wire")] Option<Setup>),
    /// Gives a set-up an input file.
    Input(PathBuf, #[serde(with = "wire")] Setup),
    /// Resumes a run from the store.
    Recover(Version),
    /// Reads the link that has this fragment.
    Follow(String),
    /// Draws the menu's pictures, with so many pixels to a point.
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

    pub fn perform(self, Lab { catalog, workers, sender }: &Lab) {
        let opened = |target: Result<Target>, before: Option<&Setup>| {
            let mut start = Start::of(target?)?;
            before.into_iter().try_for_each(|before| read_afresh(&mut start.setup, before))?;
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
                    .or_else(|refusal| to_be_mended(path).map(Message::Opened).ok_or(refusal))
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

/// Takes out of `setup` the values from `before` that do not suit its newly opened input file.
///
/// Those are the parameters whose default the file states, and, if it is another file, the ones that
/// named parts of the old file, such as its columns. The latter are the texts that need a new run.
fn read_afresh(setup: &mut Setup, before: &Setup) -> Result<()> {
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

/// A model's file that has a mistake opens in the editor.
fn to_be_mended(path: PathBuf) -> Option<Start> {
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
