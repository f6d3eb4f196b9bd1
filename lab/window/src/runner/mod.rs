//! Steps a run on its own thread or in its own Web Worker, so that a slow step never blocks the
//! interface.
//!
//! The interface holds a [`Runner`], sends it [`Request`]s, and reads [`Frame`]s and other results
//! from the shared [`Status`]. A new frame is drawn only after the previous one has been taken. On
//! the other side, `worker` schedules the jobs and `requests` handles the requests. Only
//! `connection` differs between platforms.

#[cfg_attr(target_family = "wasm", path = "in_web_worker/mod.rs")]
mod connection;
mod exports;
mod frame;
mod pacer;
mod requests;
#[cfg(test)]
mod tests;
mod ticker;
mod tracked_run;
mod view_request;
mod worker;

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use biotope_engine::prelude::Vec2;
use biotope_engine::{Command, Digest, Error, Id, Setup};
use connection::Connection;
#[cfg(target_family = "wasm")]
pub(crate) use connection::{HostedRun, Update};
pub(crate) use exports::PictureOptions;
pub(crate) use frame::Frame;
use serde::{Deserialize, Serialize};
pub(crate) use view_request::ViewRequest;
use web_time::Instant;

use crate::autosave::Autosave;
use crate::documents::Identity;
use crate::file_request::Export;
use crate::inbox::Sender;
use crate::lab::Lab;
use crate::notices::Notice;
use crate::start::Start;
use crate::wire;

/// The duration after which a job counts as slow, and may be interrupted by a request.
pub(crate) const SLOW_THRESHOLD: Duration = Duration::from_millis(800);

/// The choices for the minimum length of an exported picture's longer side, in pixels.
pub(crate) const PICTURE_SIDES: &[u32] = if cfg!(target_family = "wasm") {
    &[2_400, 4_096, 8_192]
} else {
    &[2_400, 4_096, 8_192, 16_384]
};

/// A message from the interface to the run.
#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Apply(Command),
    /// Sets the speed, as a multiple of the scene's step rate: 0 pauses, and infinity is unlimited.
    Speed(f64),
    Step,
    /// Starts the scene's skip, or stops one that is under way.
    Skip,
    /// Abandons the current job, and starts no other until a request resumes or changes the run.
    Halt,
    /// Sets the view for all later frames.
    Show(ViewRequest),
    /// Finds the agent within `reach` of `at`, both in world units.
    Pick {
        at: Vec2,
        reach: f32,
    },
    Write(Export, PathBuf, PictureOptions),
    CopyCommand,
    CopyLink,
    CopyEmbedCode,
    /// Draws the run as the thumbnail of its model's document.
    Thumbnail(Identity),
    /// Stops all work and saves the run, because another has taken its place on screen.
    Park,
    /// Autosaves the run now, if it has anything worth saving.
    Save,
    /// Makes the run report its parameters and draw a frame, even if it was parked.
    Report,
    /// Seeks backwards or forwards to this step.
    GoTo(u64),
    /// Adds a second run for comparison: from this set-up, or with `None` a fork of the first.
    Compare(#[serde(with = "wire")] Option<Setup>),
    /// Selects which of the two runs receives commands: 0 for the left.
    Side(usize),
    /// Ends the comparison, keeping this side.
    KeepOnly(usize),
    /// Makes the smallest possible change to the selected run, to show its sensitivity.
    Nudge,
    /// Opens the scene's sequel, with the run's result as its input.
    HandOver,
    Undo {
        is_redo: bool,
    },
    Copy {
        then_delete: bool,
    },
    /// Acknowledges the last frame, so that another may be drawn.
    NextFrame,
}

impl Request {
    /// Whether the request leaves the run unchanged, and so never interrupts a slow step.
    fn can_wait(&self) -> bool {
        matches!(self, Self::Show(_) | Self::NextFrame | Self::Pick { .. } | Self::Thumbnail(_))
    }

    /// Whether the request makes a file, link or command. Only `Halt` interrupts such a request.
    fn is_export(&self) -> bool {
        matches!(self, Self::Write(..) | Self::CopyCommand | Self::CopyLink | Self::CopyEmbedCode)
    }
}

/// The state and results that the run's thread publishes to the interface.
#[derive(Default)]
pub(crate) struct Status {
    /// The latest frame, until the interface takes it.
    frame: Option<Frame>,
    /// Whether a Web Worker has posted a frame that the page has not yet acknowledged.
    is_frame_posted: bool,
    /// The result of the last pick, until it is taken. `Some(None)` means that nothing was hit.
    pub picked: Option<Option<Id>>,
    /// The digest of each side. They are computed only while the runs are idle.
    digests: Vec<Digest>,
    pub crashed: bool,
    /// Whether the run has paused itself, because a step was refused or called `stop()`.
    pub must_pause: bool,
    /// Each side's set-up, when an undo, a rejected command or a script may have changed it.
    pub reverted: [Option<Setup>; 2],
    /// A rejected editor text: the parameter's index, the text and the error.
    pub mistake: Option<(usize, String, Error)>,
    /// The run-time error that stopped a model, with its location in the source.
    pub fault: Option<Error>,
    /// The step that the run is seeking.
    pub goal: Option<u64>,
    /// Whether an export has been requested and has not yet finished.
    pub is_exporting: bool,
    /// Whether the run is still being set up. An interrupt would then end it.
    is_starting: bool,
    /// Whether jobs are suspended, as after [`Request::Halt`].
    halted: bool,
    /// When the current job started, or `None` while idle or saving.
    busy_since: Option<Instant>,
}

impl Status {
    /// The digests, once the frame that they belong to has been taken.
    pub fn settled_digests(&self) -> &[Digest] {
        if self.frame.is_none() { &self.digests } else { &[] }
    }

    /// Whether the run is still working, on an export or towards its digest.
    pub fn is_unsettled(&self) -> bool {
        (self.is_exporting || (self.digests.is_empty() && !self.halted)) && !self.crashed
    }
}

#[derive(Clone, Default)]
struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Marks the run as crashed, and notifies the user of the reason.
    fn crash(&self, reason: impl Display, sender: &Sender) {
        let mut status = self.lock();
        (status.busy_since, status.crashed) = (None, true);
        drop(status);
        sender.notify(Notice::error(reason));
    }
}

/// The interface's handle to a run. Dropping it ends the run, after a final autosave.
pub(crate) struct Runner {
    connection: Connection,
    status: SharedStatus,
}

impl Runner {
    pub fn start(start: Start, autosave: Autosave, lab: &Lab) -> Self {
        let status =
            Status { is_starting: true, busy_since: Some(Instant::now()), ..Status::default() };
        let status = SharedStatus(Arc::new(Mutex::new(status)));
        Self { connection: Connection::open(start, autosave, status.clone(), lab), status }
    }

    /// Sends a request, interrupting a slow job unless the request can wait. The run's set-up and
    /// an export cannot be resumed, so only [`Request::Halt`] interrupts those.
    pub fn send(&self, request: Request) {
        let must_finish = {
            let status = self.status();
            status.is_starting || status.is_exporting
        };
        let may_interrupt =
            if must_finish { matches!(request, Request::Halt) } else { !request.can_wait() };
        let is_urgent = may_interrupt && self.is_slow();
        if request.is_export() {
            let mut status = self.status();
            status.is_exporting = !status.crashed;
        }
        self.connection.send(request, is_urgent);
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock()
    }

    /// Whether the current job has taken longer than [`SLOW_THRESHOLD`].
    pub fn is_slow(&self) -> bool {
        self.status().busy_since.is_some_and(|since| since.elapsed() > SLOW_THRESHOLD)
    }

    /// The progress text of a slow step, if it reports any.
    pub fn progress(&self) -> Option<String> {
        self.connection.progress()
    }

    /// Takes the latest frame, if there is a new one, and lets the run draw the next.
    pub fn take_frame(&self) -> Option<Frame> {
        let frame = self.status().frame.take()?;
        self.send(Request::NextFrame);
        Some(frame)
    }
}
