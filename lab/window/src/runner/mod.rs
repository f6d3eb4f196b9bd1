//! A run on a thread of its own, so that a slow step never holds up the interface.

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

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use biotope_engine::files::Target;
use biotope_engine::prelude::Vec2;
use biotope_engine::{Command, Digest, Error, Id, Interrupt, Scene, Setup, Workers};
pub(crate) use exports::PictureOptions;
pub(crate) use frame::Frame;
pub(crate) use view_request::ViewRequest;

use crate::autosave::Autosave;
use crate::file_request::Export;
use crate::inbox::Sender;

/// Work that has taken this long gives way to what the user asks next.
pub(crate) const PATIENCE: Duration = Duration::from_millis(800);

/// The choices for the least pixels along the longer side of an exported picture.
pub(crate) const PICTURE_SIDES: [u32; 4] = [2_400, 4_096, 8_192, 16_384];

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
    /// Goes back or on to this step.
    GoTo(u64),
    /// Puts a second run beside the first: a fork of it, or one from this set-up.
    Compare(Option<Setup>),
    /// Says which of the two runs is to take the commands.
    Side(usize),
    /// Ends the comparison, and goes on with this side.
    KeepOnly(usize),
    Nudge,
    /// Opens this scene, which is the sequel, on what the run has made.
    HandOver(Arc<Scene>),
    Undo {
        is_redo: bool,
    },
    Copy {
        then_delete: bool,
    },
    /// The last frame has been taken, so there is room for another.
    NextFrame,
}

/// What the run's thread leaves for the interface.
#[derive(Default)]
pub(crate) struct Status {
    frame: Option<Frame>,
    pub picked: Option<Option<Id>>,
    /// One for each side. They are known only while the runs rest.
    digests: Vec<Digest>,
    pub crashed: bool,
    /// Whether a step has been refused, which pauses the run.
    pub refused: bool,
    /// Each side's parameters, after an undo, a refusal or its script has changed some.
    pub reverted: [Option<Setup>; 2],
    /// A parameter, what was typed into its editor, and why the run refused that.
    pub mistake: Option<(usize, String, Error)>,
    /// The step that the run is hurrying to.
    pub goal: Option<u64>,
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
        self.digests.is_empty() && !self.crashed && !self.halted
    }
}

#[derive(Clone, Default)]
struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it ends the thread and the run, which is saved if it is worth that.
pub(crate) struct Runner {
    requests: Option<mpsc::Sender<Request>>,
    status: SharedStatus,
    interrupt: Interrupt,
}

impl Runner {
    pub fn start(target: Target, autosave: Autosave, workers: &Workers, sender: &Sender) -> Self {
        let workers = workers.with_own_interrupt();
        let interrupt = match &target {
            Target::Fresh(_) => workers.interrupt().clone(),
            Target::Resumed(run) => run.interrupt().clone(),
        };
        let (requests, receiver) = mpsc::channel();
        let status = SharedStatus::default();
        status.lock().busy_since = Some(Instant::now());
        let shared = status.clone();
        sender.spawn_writer("run", move |sender| {
            worker::serve(target, autosave, &workers, &receiver, shared, sender);
        });
        Self { requests: Some(requests), status, interrupt }
    }

    pub fn send(&self, request: Request) {
        let can_wait =
            matches!(request, Request::Show(_) | Request::NextFrame | Request::Pick { .. });
        // A thread that has gone has already said why.
        if let Some(requests) = &self.requests {
            let _ = requests.send(request);
        }
        if !can_wait && self.is_slow() {
            self.interrupt.raise();
        }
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
        self.interrupt.progress()
    }

    pub fn take_frame(&self) -> Option<Frame> {
        let frame = self.status().frame.take()?;
        self.send(Request::NextFrame);
        Some(frame)
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        // In this order, so that the thread cannot clear the flag and then carry on.
        self.requests = None;
        self.interrupt.raise();
    }
}
