//! How other threads reach the interface.

use std::path::PathBuf;
use std::sync::{Arc, RwLock, mpsc};

use biotope_engine::files::Target;

use crate::dialogs::Errand;
use crate::notices::Notice;
use crate::thumbnails::Thumbnail;

pub(crate) enum Letter {
    Notice(Notice),
    Opened(Target),
    Copied(String),
    Dialog(Errand, Answer),
    Thumbnail(Thumbnail),
    Font(Arc<egui::FontData>),
}

/// How a file dialog ended.
pub(crate) enum Answer {
    Chosen(PathBuf),
    Dismissed,
    /// The desktop has no file dialog.
    Unavailable,
}

pub(crate) struct Inbox {
    letters: mpsc::Receiver<Letter>,
    sender: Sender,
}

impl Inbox {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (letters, receiver) = mpsc::channel();
        Self {
            letters: receiver,
            sender: Sender { letters, wake: Arc::new(wake), writes: Arc::default() },
        }
    }

    pub fn sender(&self) -> &Sender {
        &self.sender
    }

    pub fn next(&self) -> Option<Letter> {
        self.letters.try_recv().ok()
    }
}

#[derive(Clone)]
pub(crate) struct Sender {
    letters: mpsc::Sender<Letter>,
    wake: Arc<dyn Fn() + Send + Sync>,
    writes: Arc<RwLock<()>>,
}

impl Sender {
    /// Returns whether the window is still there.
    pub fn send(&self, letter: Letter) -> bool {
        let delivered = self.letters.send(letter).is_ok();
        self.wake();
        delivered
    }

    pub fn notify(&self, notice: Notice) {
        self.send(Letter::Notice(notice));
    }

    /// Makes the window draw a frame.
    pub fn wake(&self) {
        (self.wake)();
    }

    /// Does slow work on a thread of its own.
    pub fn spawn(&self, job: &str, work: impl FnOnce(Self) + Send + 'static) {
        let sender = self.clone();
        let thread = std::thread::Builder::new().name(format!("biotope-{job}"));
        if let Err(error) = thread.spawn(move || work(sender)) {
            self.notify(Notice::error(format!("cannot start a thread: {error}")));
        }
    }

    /// Keeps the program alive while `write` runs, even if the window closes.
    pub fn writing<T>(&self, write: impl FnOnce() -> T) -> T {
        let _held = self.writes.read();
        write()
    }

    pub fn wait_for_writes(&self) {
        drop(self.writes.write());
    }
}
