//! Long work that leaves Python responsive.
//!
//! Python handles signals only on its main thread, between its own instructions. So the work goes to another thread, and the
//! calling one waits without the global interpreter lock, and wakes now and then to look for signals and show progress.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use biotope_engine::{Interrupt, Result};
use pyo3::prelude::*;

use crate::errors::exception;

const POLL: Duration = Duration::from_millis(50);

/// The stack of a main thread on Linux, in bytes.
const STACK_SIZE: usize = 8 << 20;

/// Does `work`, and calls `poll` now and then. If that or a signal's handler raises an exception, such as
/// `KeyboardInterrupt`, it raises `interrupt`, waits for the work to end, and returns that exception.
pub fn wait_for<T: Send>(
    py: Python<'_>,
    interrupt: &Interrupt,
    work: impl FnOnce() -> Result<T> + Send,
    mut poll: impl FnMut(Python<'_>) -> PyResult<()> + Send,
) -> PyResult<T> {
    let waited = py.detach(|| {
        let (alive, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new()
                .name("biotope".to_owned())
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || {
                    let _alive = alive;
                    work()
                })?;
            let mut polled = Ok(());
            while polled.is_ok() && ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                polled = Python::attach(|py| py.check_signals().and_then(|()| poll(py)));
            }
            if polled.is_err() {
                interrupt.raise();
            }
            let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            polled.map(|()| outcome)
        })
    });
    interrupt.clear();
    waited?.map_err(exception)
}
