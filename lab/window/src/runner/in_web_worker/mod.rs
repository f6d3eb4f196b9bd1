//! The page's side of a run in a Web Worker. The native counterpart is `connection.rs`.
//!
//! The two share no memory, so each has its own `Status`, and the worker posts an [`Update`] after
//! each turn to synchronise the page's copy.

mod hosted;
mod update;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

pub(crate) use hosted::HostedRun;
use update::Picture;
pub(crate) use update::Update;

use super::{Request, SharedStatus};
use crate::autosave::Autosave;
use crate::browser::{Order, Remote, Reply};
use crate::lab::Lab;
use crate::start::Start;

/// The time that a dropped run gets to finish its step and autosave, before it is terminated.
const GRACE: Duration = Duration::from_secs(15);

pub(super) struct Connection {
    remote: Remote,
    status: SharedStatus,
    mirror: Rc<RefCell<Mirror>>,
}

/// The page's state for applying updates, in addition to the status.
#[derive(Default)]
struct Mirror {
    /// The number of requests sent, not counting those that can wait.
    sent: u64,
    /// The last picture of each side. An update omits a picture that has not changed.
    pictures: [Option<Picture>; 2],
    progress: Option<String>,
}

impl Connection {
    pub fn open(start: Start, autosave: Autosave, status: SharedStatus, lab: &Lab) -> Self {
        let mirror = Rc::<RefCell<Mirror>>::default();
        let (own, shared, sender) = (mirror.clone(), status.clone(), lab.sender.clone());
        let take = move |reply| match reply {
            Reply::Update(update) => {
                let is_news = update.apply(&mut shared.lock(), &mut own.borrow_mut());
                if is_news {
                    sender.wake();
                }
            }
            Reply::Progress(progress) => own.borrow_mut().progress = progress,
            _ => {}
        };
        let (scene, shared, sender) =
            (start.setup.scene().id().to_owned(), status.clone(), lab.sender.clone());
        let fail =
            move |cause| shared.crash(format!("the scene {scene} crashed: {cause}"), &sender);
        let remote = Remote::start(&lab.sender, take, fail);
        remote.order(&Order::Run(start, autosave));
        Self { remote, status, mirror }
    }

    /// Sends a request. An urgent request also interrupts the current job.
    pub fn send(&self, request: Request, is_urgent: bool) {
        if !request.can_wait() {
            self.mirror.borrow_mut().sent += 1;
            let mut status = self.status.lock();
            status.digests.clear();
            status.halted = false;
            if request.is_export() {
                status.busy_since = Some(web_time::Instant::now());
            }
        }
        if is_urgent {
            self.remote.interrupt();
        }
        self.remote.order(&Order::Request(request));
    }

    pub fn progress(&self) -> Option<String> {
        self.mirror.borrow().progress.clone()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if !self.status.lock().is_exporting {
            self.remote.interrupt();
        }
        self.remote.order(&Order::End);
        self.remote.terminate_in(GRACE);
    }
}
