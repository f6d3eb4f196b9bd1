//! Files that the user has named or the window has kept, read and written off the interface's thread.

use std::path::PathBuf;

use biotope_engine::Result;
use biotope_engine::files::{InputFile, Target};

use super::Biotope;
use crate::autosave::{self, AutosaveFile};
use crate::file_request::FileRequest;
use crate::inbox::{Message, Sender};
use crate::notices::Notice;
use crate::runner::Request;

impl Biotope {
    pub(super) fn handle_file_request(&mut self, request: FileRequest, path: PathBuf) {
        match (request, &mut self.session) {
            (FileRequest::Open, _) => self.open_file(path),
            (FileRequest::Input, Some(session)) => {
                let mut setup = session.setup().clone();
                self.open(move || {
                    setup.set_input(InputFile::read(&path)?)?.show_view(None);
                    Ok(Message::Opened(Target::Fresh(setup)))
                });
            }
            (FileRequest::Write(product), Some(session)) => {
                session.send(Request::Write(product, path, session.picture))
            }
            (FileRequest::Record, Some(session)) => session.start_recording(path),
            (FileRequest::Report(report), _) => {
                self.scene_screen.sweep.export(report, path, self.palette())
            }
            (_, None) => {}
        }
    }

    pub(super) fn open_file(&self, path: PathBuf) {
        let (catalog, workers) = (self.catalog.clone(), self.workers.with_own_interrupt());
        let mut current = self.visible_session().map(|session| session.setup().clone());
        current.iter_mut().for_each(|setup| _ = setup.show_view(None));
        self.open(move || {
            Target::open_file(&path, &catalog, &workers, current.as_ref()).map(Message::Opened)
        });
    }

    pub(super) fn recover(&self, file: AutosaveFile) {
        let (catalog, workers) = (self.catalog.clone(), self.workers.with_own_interrupt());
        self.open(move || {
            let target = Target::open_file(&file.path, &catalog, &workers, None)?;
            Ok(Message::Recovered(file, target))
        });
    }

    /// The present run carries on while the file is read, and stays if the file is refused.
    fn open(&self, read: impl FnOnce() -> Result<Message> + Send + 'static) {
        self.inbox.sender().spawn("open", move |sender| {
            sender.send(read().unwrap_or_else(|error| Message::Notice(Notice::error(error))));
        });
    }
}

/// Sets damaged autosaves aside, and lists the rest for the menu. A launch straight into a scene
/// is told of earlier work in that scene.
pub(super) fn check_autosaves(target: Option<&Target>, sender: &Sender) {
    let (scene, Some(folder)) =
        (target.map(|target| target.setup().scene().id), autosave::folder())
    else {
        return;
    };
    sender.spawn("autosaves", move |sender| {
        AutosaveFile::list(&folder)
            .iter()
            .filter_map(AutosaveFile::check)
            .for_each(|notice| sender.notify(notice));
        let sound = AutosaveFile::list(&folder);
        if sound.iter().any(|file| Some(&*file.scene) == scene) {
            sender.notify(Notice::done("Earlier work in this scene is waiting on the menu (Esc)."));
        }
        sender.send(Message::Autosaves(sound));
    });
}
