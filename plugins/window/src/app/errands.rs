//! Files that the user has named or the window has kept, read and written off the interface's thread.

use std::path::PathBuf;

use biotope_engine::Result;
use biotope_engine::files::{InputFile, Target};

use super::Biotope;
use crate::autosave::{self, Kept};
use crate::dialogs::Errand;
use crate::inbox::{Letter, Sender};
use crate::notices::Notice;
use crate::runner::Request;

impl Biotope {
    pub(super) fn run_errand(&mut self, errand: Errand, path: PathBuf) {
        match (errand, &mut self.session) {
            (Errand::Open, _) => self.open_file(path),
            (Errand::Input, Some(session)) => {
                let mut setup = session.setup().clone();
                self.open(move || {
                    setup.set_input(InputFile::read(&path)?)?.show_view(None);
                    Ok(Letter::Opened(Target::Fresh(setup)))
                });
            }
            (Errand::Write(product), Some(session)) => {
                session.send(Request::Write(product, path, session.picture))
            }
            (Errand::Record, Some(session)) => session.start_recording(path),
            (Errand::Report(report), _) => {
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
            Target::open_file(&path, &catalog, &workers, current.as_ref()).map(Letter::Opened)
        });
    }

    pub(super) fn recover(&self, kept: Kept) {
        let (catalog, workers) = (self.catalog.clone(), self.workers.with_own_interrupt());
        self.open(move || {
            let target = Target::open_file(&kept.path, &catalog, &workers, None)?;
            Ok(Letter::Recovered(kept, target))
        });
    }

    /// The present run carries on while the file is read, and stays if the file is refused.
    fn open(&self, read: impl FnOnce() -> Result<Letter> + Send + 'static) {
        self.inbox.sender().spawn("open", move |sender| {
            sender.send(read().unwrap_or_else(|error| Letter::Notice(Notice::error(error))));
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
        Kept::list(&folder).iter().filter_map(Kept::check).for_each(|notice| sender.notify(notice));
        let sound = Kept::list(&folder);
        if sound.iter().any(|kept| Some(&*kept.scene) == scene) {
            sender.notify(Notice::done("Earlier work in this scene is waiting on the menu (Esc)."));
        }
        sender.send(Letter::Autosaves(sound));
    });
}
