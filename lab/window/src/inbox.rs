//! How other threads and Web Workers reach the interface.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::documents::Version;
use crate::notices::Notice;
use crate::start::Start;

#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
    Notice(Notice),
    Opened(Start),
    /// An autosave has been taken up.
    Recovered(Version, Start),
    /// The fragment of a link, and what it opens or why it does not.
    Followed(String, Result<Start, String>),
    /// The autosaved runs have changed.
    Autosaved,
    /// A version of a model's text has been stored.
    ModelStored,
    /// Text for the clipboard, and what to tell the user.
    Copied(String, String),
    /// The fragment of a link that is for the clipboard.
    Linked(String),
    /// The fragment of a link whose embed code is for the clipboard.
    Embedded(String),
    Thumbnail(Thumbnail),
    #[cfg(not(target_family = "wasm"))]
    #[serde(skip)]
    Dialog(crate::file_request::FileRequest, Answer),
    #[serde(skip)]
    Font(Arc<egui::FontData>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Thumbnail {
    /// The name of the file that the picture has, or would have.
    pub name: String,
    pub size: [usize; 2],
    /// Premultiplied RGBA.
    pub pixels: ByteBuf,
}

/// How a file dialog ended.
#[cfg(not(target_family = "wasm"))]
pub(crate) enum Answer {
    Chosen(std::path::PathBuf),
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
        let deliver = move |message| messages.send(message).is_ok();
        Self { messages: receiver, sender: Sender::new(deliver, wake) }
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
    deliver: Arc<dyn Fn(Message) -> bool + Send + Sync>,
    wake: Arc<dyn Fn() + Send + Sync>,
    writers: Arc<Mutex<Vec<JoinHandle<()>>>>,
}

impl Sender {
    pub fn new(
        deliver: impl Fn(Message) -> bool + Send + Sync + 'static,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        Self { deliver: Arc::new(deliver), wake: Arc::new(wake), writers: Arc::default() }
    }

    /// Returns whether the window is still there.
    pub fn send(&self, message: Message) -> bool {
        let delivered = (self.deliver)(message);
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

    /// Does slow work on a thread of its own. A page has none, and does it at once.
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
        if cfg!(target_family = "wasm") {
            work(self.clone());
            return None;
        }
        let (sender, thread) =
            (self.clone(), std::thread::Builder::new().name(format!("biotope-{job}")));
        let complain =
            |error: &_| self.notify(Notice::error(format!("cannot start a thread: {error}")));
        thread.spawn(move || work(sender)).inspect_err(complain).ok()
    }
}
