//! Slow work that is done once and away from the interface: on a thread, or in a Web Worker.

use std::path::PathBuf;

use biotope_engine::files::{InputFile, Link, Target, storage};
use biotope_engine::{Result, Setup};
use biotope_language::{LANGUAGE, MAX_FILE_BYTES};
use serde::{Deserialize, Serialize};

use crate::autosave::AutosaveFile;
use crate::inbox::Message;
use crate::lab::Lab;
use crate::notices::Notice;
use crate::start::{Start, Typed};
use crate::{links, thumbnails, wire};

#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    /// Opens a file. An input file joins the set-up, if its scene reads it.
    Open(PathBuf, #[serde(with = "wire")] Option<Setup>),
    /// The same for text from the clipboard.
    OpenText(String, #[serde(with = "wire")] Option<Setup>),
    /// Gives a set-up an input file.
    Input(PathBuf, #[serde(with = "wire")] Setup),
    Recover(AutosaveFile),
    /// Reads the link that has this fragment.
    Follow(String),
    /// Makes the link for an embed code that plays this set-up from its start.
    Embed(#[serde(with = "wire")] Setup),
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
        let opened = |target: Result<Target>| target.and_then(Start::of).map(Message::Opened);
        let outcome = match self {
            Self::Open(path, current) => {
                opened(Target::open_file(&path, catalog, workers, current.as_ref()))
                    .or_else(|refusal| to_be_mended(path).map(Message::Opened).ok_or(refusal))
            }
            Self::OpenText(text, current) => {
                let file = InputFile::new("the pasted text", text);
                opened(Target::from_file(file, None, catalog, workers, current.as_ref()))
            }
            Self::Input(path, mut setup) => {
                let given = storage::read(&path).and_then(|file| setup.set_input(file).map(drop));
                given.map(|()| Message::Opened(setup.into()))
            }
            Self::Recover(file) => Target::open_file(&file.path, catalog, workers, None)
                .and_then(Start::of)
                .map(|start| Message::Recovered(file, start)),
            Self::Follow(fragment) => {
                let setup = Link::from_fragment(&fragment).setup(catalog);
                let start = setup.map(Start::from).map_err(|error| error.to_string());
                Ok(Message::Followed(fragment, start))
            }
            Self::Embed(setup) => (setup.for_sharing(workers))
                .and_then(|shared| links::to_start(&shared))
                .map(|link| Message::Embedded(link.to_string())),
            Self::Thumbnails(scale) => return thumbnails::draw_all(catalog, scale, sender),
        };
        sender.send(outcome.unwrap_or_else(|error| Message::Notice(Notice::error(error))));
    }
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
    Start::of_text(&name, Typed { text, file: Some(path), autosave: None }).ok()
}
