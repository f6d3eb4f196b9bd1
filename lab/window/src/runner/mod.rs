//! A run on a thread or in a Web Worker of its own, so that a slow step never holds up the interface.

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

/// Work that has taken this long gives way to what the user asks next.
pub(crate) const PATIENCE: Duration = Duration::from_millis(800);

/// The choices for the least pixels along the longer side of an exported picture.
pub(crate) const PICTURE_SIDES: &[u32] = if cfg!(target_family = "wasm") {
    &[2_400, 4_096, 8_192]
} else {
    &[2_400, 4_096, 8_192, 16_384]
};

#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Apply(Command),
    /// A multiple of the scene's pace: 0 pauses, and infinity is as fast as possible.
    Speed(f64),
    Step,
    /// Starts the scene's skip, or stops one that is under way.
    Skip,
    /// Drop the work under way, and take up none until asked again.
    Halt,
    Show(ViewRequest),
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
    /// Autosaves the run now, if that is worth it.
    Save,
    /// Has the run report its parameters and draw a frame, also if it was parked.
    Report,
    /// Goes back or on to this step.
    GoTo(u64),
    /// Puts a second run beside the first: a fork of it, or one from this set-up.
    Compare(#[serde(with = "wire")] Option<Setup>),
    /// Says which of the two runs is to take the commands.
    Side(usize),
    /// Ends the comparison, and goes on with this side.
    KeepOnly(usize),
    Nudge,
    /// Opens the scene's sequel on what the run has made.
    HandOver,
    Undo {
        is_redo: bool,
    },
    Copy {
        then_delete: bool,
    },
    /// The last frame has been taken, so there is room for another.
    NextFrame,
}

impl Request {
    /// Whether it leaves the run as it is, and so is no reason to cut a slow step short.
    fn can_wait(&self) -> bool {
        matches!(self, Self::Show(_) | Self::NextFrame | Self::Pick { .. } | Self::Thumbnail(_))
    }

    /// Whether it makes a file or a link, which may take long and which only Cancel cuts short.
    fn is_export(&self) -> bool {
        matches!(self, Self::Write(..) | Self::CopyCommand | Self::CopyLink | Self::CopyEmbedCode)
    }
}

/// What the run's thread leaves for the interface.
#[derive(Default)]
pub(crate) struct Status {
    frame: Option<Frame>,
    /// Whether a frame is on its way from a Web Worker, or waits in the page.
    is_frame_posted: bool,
    pub picked: Option<Option<Id>>,
    /// One for each side. They are known only while the runs rest.
    digests: Vec<Digest>,
    pub crashed: bool,
    /// Whether a step has been refused or has called `stop()`, which pauses the run.
    pub must_pause: bool,
    /// Each side's parameters, after an undo, a refusal or its script has changed some.
    pub reverted: [Option<Setup>; 2],
    /// A parameter, what was typed into its editor, and why the run refused that.
    pub mistake: Option<(usize, String, Error)>,
    /// What has stopped a model, with its place in the source.
    pub fault: Option<Error>,
    /// The step that the run is hurrying to.
    pub goal: Option<u64>,
    /// Whether an export has been asked for, and has not yet ended.
    pub is_exporting: bool,
    halted: bool,
    busy_since: Option<Instant>,
}

impl Status {
    /// The digests, once the frame that they belong to has been taken.
    pub fn settled_digests(&self) -> &[Digest] {
        if self.frame.is_none() { &self.digests } else { &[] }
    }

    /// Whether the run has yet to come to rest.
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

    /// Ends the run with a message.
    fn crash(&self, reason: impl Display, sender: &Sender) {
        let mut status = self.lock();
        (status.busy_since, status.crashed) = (None, true);
        drop(status);
        sender.notify(Notice::error(reason));
    }
}

/// Dropping it ends the run, which is saved if it is worth that.
pub(crate) struct Runner {
    connection: Connection,
    status: SharedStatus,
}

impl Runner {
    pub fn start(start: Start, autosave: Autosave, lab: &Lab) -> Self {
        let status = SharedStatus::default();
        status.lock().busy_since = Some(Instant::now());
        Self { connection: Connection::open(start, autosave, status.clone(), lab), status }
    }

    pub fn send(&self, request: Request) {
        let is_exporting = self.status().is_exporting;
        let may_interrupt =
            if is_exporting { matches!(request, Request::Halt) } else { !request.can_wait() };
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

    /// Whether one piece of work has gone on for longer than [`PATIENCE`].
    pub fn is_slow(&self) -> bool {
        self.status().busy_since.is_some_and(|since| since.elapsed() > PATIENCE)
    }

    /// How far a slow step says that it has got.
    pub fn progress(&self) -> Option<String> {
        self.connection.progress()
    }

    pub fn take_frame(&self) -> Option<Frame> {
        let frame = self.status().frame.take()?;
        self.send(Request::NextFrame);
        Some(frame)
    }
}
