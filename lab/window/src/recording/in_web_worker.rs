//! Encodes a recording in its own Web Worker. The native counterpart is `encoder.rs`.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use super::MAX_WAITING;
use super::reel::Shot;
use crate::browser::{Order, Remote, Reply};
use crate::inbox::Sender;
use crate::notices::Notice;
use crate::wire::PortableCanvas;

pub(super) struct Encoder {
    remote: Remote,
    /// The number of queued shots, or `None` once the encoder has stopped.
    waiting: Rc<Cell<Option<usize>>>,
}

impl Encoder {
    pub fn start(path: PathBuf, sender: &Sender) -> Self {
        let waiting = Rc::new(Cell::new(Some(0)));
        let own = waiting.clone();
        let take = move |reply| {
            if let Reply::Encoded { has_room } = reply {
                own.set(own.get().filter(|_| has_room).map(|count: usize| count - 1));
            }
        };
        let (own, news) = (waiting.clone(), sender.clone());
        let remote = Remote::start(sender, take, move |cause| {
            own.set(None);
            news.notify(Notice::error(format!("the recording was lost: {cause}")));
        });
        remote.order(&Order::Record(path));
        Self { remote, waiting }
    }

    /// Queues a shot, or drops it if the queue is full. Returns `false` if the encoder has stopped.
    pub fn offer(&self, (canvases, shown): Shot) -> bool {
        if let Some(count @ ..MAX_WAITING) = self.waiting.get() {
            self.waiting.set(Some(count + 1));
            let canvases = canvases.iter().map(|canvas| PortableCanvas::new(canvas, true));
            self.remote.order(&Order::Shot(canvases.collect(), shown));
        }
        self.waiting.get().is_some()
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        self.remote.order(&Order::End);
    }
}
