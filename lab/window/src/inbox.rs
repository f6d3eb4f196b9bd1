//! How other threads reach the interface.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::JoinHandle;

use biotope_engine::files::Target;
use egui::{ColorImage, Theme};

use crate::autosave::AutosaveFile;
use crate::file_request::FileRequest;
use crate::notices::Notice;

pub(crate) enum Message {
    Notice(Notice),
    Opened(Target),
    /// An autosave has been taken up.
    Recovered(AutosaveFile, Target),
    /// The autosaves that are on disk now.
    Autosaves(Vec<AutosaveFile>),
    /// Text for the clipboard, and what to tell the user.
    Copied(String, &'static str),
    Dialog(FileRequest, Answer),
    Thumbnail(Thumbnail),
    Font(Arc<egui::FontData>),
}

pub(crate) struct Thumbnail {
    pub scene: &'static str,
    pub theme: Theme,
    pub image: ColorImage,
}

/// How a file dialog ended.
pub(crate) enum Answer {
    Chosen(PathBuf),
    Dismissed,
    /// The desktop has no file dialog.
    Unavailable,
}

pub(crate) struct Inbox {
    messages: mpsc::Receiver<Message>,
    sender: Sender,
}

impl Inbox {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (messages, receiver) = mpsc::channel();
        Self {
            messages: receiver,
            sender: Sender { messages, wake: Arc::new(wake), writers: Arc::default() },
        }
    }

    pub fn sender(&self) -> &Sender {
        &self.sender
    }

    pub fn next(&self) -> Option<Message> {
        self.messages.try_recv().ok()
    }
}

#[derive(Clone)]
pub(crate) struct Sender {
    messages: mpsc::Sender<Message>,
    wake: Arc<dyn Fn() + Send + Sync>,
    writers: Arc<Mutex<Vec<JoinHandle<()>>>>,
}

impl Sender {
    /// Returns whether the window is still there.
    pub fn send(&self, message: Message) -> bool {
        let delivered = self.messages.send(message).is_ok();
        self.wake();
        delivered
    }

    pub fn notify(&self, notice: Notice) {
        self.send(Message::Notice(notice));
    }

    /// Makes the window draw a frame.
    pub fn wake(&self) {
        (self.wake)();
    }

    /// Tells the user how writing a file went.
    pub fn report(&self, path: &Path, outcome: biotope_engine::Result<()>) {
        self.notify(
            outcome
                .map_or_else(Notice::error, |()| Notice::done(format!("Wrote {}", path.display()))),
        );
    }

    /// Does slow work on a thread of its own.
    pub fn spawn(&self, job: &str, work: impl FnOnce(Self) + Send + 'static) {
        self.thread(job, work);
    }

    /// The same, for work that must end before the program does, even if the window closes.
    pub fn spawn_writer(&self, job: &str, work: impl FnOnce(Self) + Send + 'static) {
        let mut writers = self.writers.lock().unwrap_or_else(PoisonError::into_inner);
        writers.retain(|writer| !writer.is_finished());
        writers.extend(self.thread(job, work));
    }

    pub fn wait_for_writers(&self) {
        let writers =
            std::mem::take(&mut *self.writers.lock().unwrap_or_else(PoisonError::into_inner));
        // One that has panicked has said so.
        writers.into_iter().for_each(|writer| _ = writer.join());
    }

    fn thread(
        &self,
        job: &str,
        work: impl FnOnce(Self) + Send + 'static,
    ) -> Option<JoinHandle<()>> {
        let (sender, thread) =
            (self.clone(), std::thread::Builder::new().name(format!("biotope-{job}")));
        let complain =
            |error: &_| self.notify(Notice::error(format!("cannot start a thread: {error}")));
        thread.spawn(move || work(sender)).inspect_err(complain).ok()
    }
}
