//! Encoding in a Web Worker of its own.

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
    /// How many shots wait, or none once it has ended.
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

    /// Returns whether it is still going.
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
