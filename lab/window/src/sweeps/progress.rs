//! A sweep's results so far, shared between the code that runs it and the panel.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use biotope_engine::Result;
use biotope_experiments::{Failures, Row, Summary, Sweep};

pub(super) struct Progress {
    pub summary: Summary,
    pub count: Failures,
    /// The sweep's outcome, or `None` while it is running.
    pub outcome: Option<Result<()>>,
}

#[derive(Clone)]
pub(super) struct SharedProgress(Arc<Mutex<Progress>>);

impl SharedProgress {
    pub fn new(sweep: Arc<Sweep>) -> Self {
        let (summary, count) = (Summary::new(sweep), Failures::default());
        Self(Arc::new(Mutex::new(Progress { summary, count, outcome: None })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Progress> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, row: &Row) {
        let mut progress = self.lock();
        progress.summary.add(row);
        progress.count.add(row);
    }

    /// Records the sweep's outcome, unless one has been recorded already.
    pub fn end(&self, outcome: Result<()>) {
        self.lock().outcome.get_or_insert(outcome);
    }
}
