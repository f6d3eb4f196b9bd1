//! The Web Worker's side of a run. A Web Worker cannot block to wait for requests, so instead of a
//! loop, JavaScript calls in for each request and each scheduled job.

use std::sync::Arc;
use std::time::Duration;

use biotope_engine::Result;
use biotope_engine::canvas::Canvas;
use web_time::Instant;

use super::Update;
use crate::autosave::Autosave;
use crate::browser::{Reply, host};
use crate::lab::Lab;
use crate::runner::worker::{Job, Worker};
use crate::runner::{Request, SharedStatus};
use crate::start::Start;

/// How long consecutive jobs may run before yielding to the event loop for requests.
const SLICE: Duration = Duration::from_millis(8);

pub(crate) struct HostedRun {
    /// The run's worker, or `None` once the run has ended.
    worker: Option<Worker>,
    status: SharedStatus,
    /// The job to run at the next callback.
    due: Option<Job>,
    /// The number of requests handled, not counting those that can wait.
    handled: u64,
    /// The last canvas sent to the page for each side.
    posted: [Option<Arc<Canvas>>; 2],
}

impl HostedRun {
    pub fn start(start: Start, autosave: Autosave, lab: &Lab) -> Self {
        let status = SharedStatus::default();
        let worker = Worker::start(start.into_target(&lab.catalog), autosave, status.clone(), lab);
        let mut run = Self { worker, status, due: None, handled: 0, posted: [None, None] };
        run.report();
        run
    }

    pub fn handle(&mut self, request: Request) {
        self.handled += u64::from(!request.can_wait());
        self.take_turn(|worker| worker.handle(request));
        self.report();
    }

    /// Runs the jobs that are due. Call this when the scheduled delay has passed without a request.
    pub fn work(&mut self) {
        let began = Instant::now();
        while let Some(job) = self.due.take() {
            self.take_turn(|worker| worker.work(job));
            if began.elapsed() < SLICE && self.status.lock().frame.is_none() {
                self.due = self.plan().filter(|(_, wait)| wait.is_zero()).map(|(job, _)| job);
            }
        }
        self.report();
    }

    pub fn end(mut self) {
        self.worker.iter_mut().for_each(|worker| worker.end(Ok(())));
    }

    fn take_turn(&mut self, turn: impl FnOnce(&mut Worker) -> Result<()>) {
        self.worker.take_if(|worker| {
            let outcome = turn(worker);
            worker.follow_up(outcome).map_err(|error| worker.end(Err(error))).is_err()
        });
    }

    fn plan(&mut self) -> Option<(Job, Duration)> {
        let (job, wait) = self.worker.as_mut()?.plan();
        Some((job?, wait))
    }

    /// Posts the status to the page, and schedules the next callback.
    fn report(&mut self) {
        let (due, wait) = self.plan().unzip();
        let view_request = self.worker.as_ref().and_then(|worker| worker.view_request.as_ref());
        let is_recorded = view_request.is_some_and(|request| request.is_recorded);
        let mut update = Update::of(&mut self.status.lock(), &mut self.posted, is_recorded);
        (update.handled, update.busy_in) = (self.handled, wait);
        Reply::Update(Box::new(update)).post();
        self.due = due;
        host::call_back_in(wait.map(|wait| wait.as_secs_f64() * 1e3));
    }
}
