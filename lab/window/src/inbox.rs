//! The channel through which other threads and Web Workers send messages to the interface. Each
//! message also wakes the window, which sleeps between events.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::documents::Version;
use crate::notices::Notice;
use crate::start::Start;

/// A message from background work to the interface.
#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
    Notice(Notice),
    /// A file, a pasted text or a sequel is ready to be started.
    Opened(Start),
    /// An autosaved run has been loaded.
    Recovered(Version, Start),
    /// A link has been read: its fragment, and either the run to start or an error message.
    Followed(String, Result<Start, String>),
    /// The autosaved runs have changed.
    Autosaved,
    /// A version of a model's text has been stored.
    ModelStored,
    /// Text for the clipboard, and the notice that confirms the copy.
    Copied(String, String),
    /// The fragment of a link to copy to the clipboard.
    Linked(String),
    /// The fragment of a link whose embed code is to be copied to the clipboard.
    Embedded(String),
    Thumbnail(Thumbnail),
    #[cfg(not(target_family = "wasm"))]
    #[serde(skip)]
    Dialog(crate::file_request::FileRequest, Answer),
    #[serde(skip)]
    Font(Arc<egui::FontData>),
}

/// The decoded picture for a scene's card on the menu.
#[derive(Serialize, Deserialize)]
pub(crate) struct Thumbnail {
    /// The picture's file name, which identifies its scene and theme even if there is no such file.
    pub name: String,
    pub size: [usize; 2],
    /// The pixels, as premultiplied RGBA.
    pub pixels: ByteBuf,
}

/// The result of a system file dialog.
#[cfg(not(target_family = "wasm"))]
pub(crate) enum Answer {
    Chosen(std::path::PathBuf),
    Dismissed,
    /// The desktop has no file dialog.
    Unavailable,
}

/// The receiving end of the channel, which the interface drains every frame.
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

/// The sending end of the channel. It also spawns background threads.
#[derive(Clone)]
pub(crate) struct Sender {
    deliver: Arc<dyn Fn(Message) -> bool + Send + Sync>,
    wake: Arc<dyn Fn() + Send + Sync>,
    /// The threads that must finish before the program exits.
    writers: Arc<Mutex<Vec<JoinHandle<()>>>>,
}

impl Sender {
    pub fn new(
        deliver: impl Fn(Message) -> bool + Send + Sync + 'static,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        Self { deliver: Arc::new(deliver), wake: Arc::new(wake), writers: Arc::default() }
    }

    /// Sends a message and wakes the window. Returns `false` if the window has closed.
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

    /// Notifies the user that `path` was written, or of the error.
    pub fn report(&self, path: &Path, outcome: biotope_engine::Result<()>) {
        self.notify(
            outcome
                .map_or_else(Notice::error, |()| Notice::done(format!("Wrote {}", path.display()))),
        );
    }

    /// Runs `work` on a new thread named after `job`. A browser has no threads, so there `work`
    /// runs before this returns.
    pub fn spawn(&self, job: &str, work: impl FnOnce(Self) + Send + 'static) {
        self.thread(job, work);
    }

    /// Like [`Self::spawn`], for work that must finish before the program exits, even if the window
    /// closes.
    pub fn spawn_writer(&self, job: &str, work: impl FnOnce(Self) + Send + 'static) {
        let mut writers = self.writers.lock().unwrap_or_else(PoisonError::into_inner);
        writers.retain(|writer| !writer.is_finished());
        writers.extend(self.thread(job, work));
    }

    /// Joins the threads that [`Self::spawn_writer`] started.
    pub fn wait_for_writers(&self) {
        let writers =
            std::mem::take(&mut *self.writers.lock().unwrap_or_else(PoisonError::into_inner));
        // The panic hook has already reported any panic.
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
