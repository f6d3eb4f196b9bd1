//! Hosts a run on its own thread. The browser counterpart is `in_web_worker`.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};

use biotope_engine::files::Target;
use biotope_engine::{Interrupt, Result};
use biotope_experiments::StopSignal;

use super::worker::Worker;
use super::{Request, SharedStatus};
use crate::autosave::Autosave;
use crate::lab::Lab;
use crate::start::Start;

/// The interface's handle to the run's thread. Dropping it ends the thread.
pub(super) struct Connection {
    requests: Option<mpsc::Sender<Request>>,
    interrupt: Interrupt,
    status: SharedStatus,
}

impl Connection {
    pub fn open(start: Start, autosave: Autosave, status: SharedStatus, lab: &Lab) -> Self {
        let (own, target) = (lab.with_own_interrupt(), start.into_target());
        let interrupt = match &target {
            Target::Fresh(_) => own.workers.interrupt().clone(),
            Target::Resumed(run) => run.interrupt().clone(),
        };
        let (requests, receiver) = mpsc::channel();
        let shared = status.clone();
        lab.sender.spawn_writer("run", move |_| {
            if let Some(mut worker) = Worker::start(Ok(target), autosave, shared, &own) {
                let outcome = serve(&mut worker, &receiver);
                worker.end(outcome);
            }
        });
        Self { requests: Some(requests), interrupt, status }
    }

    /// Sends a request. An urgent request also interrupts the current job.
    pub fn send(&self, request: Request, is_urgent: bool) {
        // If the thread has ended, it has already reported why.
        if let Some(requests) = &self.requests {
            let _ = requests.send(request);
        }
        if is_urgent {
            self.interrupt.raise();
        }
    }

    pub fn progress(&self) -> Option<String> {
        self.interrupt.progress()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // Close the channel first, so that the thread cannot clear the interrupt and carry on.
        self.requests = None;
        // An export continues after a reset or after the window closes, but not after a signal.
        if !self.status.lock().is_exporting || StopSignal::received().is_some() {
            self.interrupt.raise();
        }
    }
}

/// The thread's main loop. Returns when the channel closes, or with the error that ended the run.
fn serve(worker: &mut Worker, requests: &Receiver<Request>) -> Result<()> {
    loop {
        let (job, wait) = worker.plan();
        let outcome = match requests.recv_timeout(wait) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => job.map_or(Ok(()), |job| worker.work(job)),
            Ok(request) => worker.handle(request),
        };
        worker.follow_up(outcome)?;
    }
}
