//! Graceful shutdown on Ctrl-C, SIGTERM and SIGHUP. A second Ctrl-C exits at once.
//!
//! A signal first asks the current work to end by itself, and a watchdog thread raises its
//! interrupt if it has not done so within a grace period. Saving the run is never cut short.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use biotope_engine::Interrupt;
use biotope_experiments::StopSignal;

/// How long a step or an export may go on after a signal, before it is abandoned.
const GRACE: Duration = Duration::from_secs(2);

/// How long the exports of a run that a signal has stopped may take, before they are abandoned.
const EXPORT_GRACE: Duration = Duration::from_secs(10);

/// How often the watchdog looks for a signal.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Minimum delay for a second Ctrl-C to count. Wrappers such as `timeout` deliver a signal twice.
const SECOND_PRESS: Duration = Duration::from_millis(200);

/// The exit code of a program that was stopped.
pub fn exit_code() -> u8 {
    StopSignal::received().unwrap_or(StopSignal::Interrupt).exit_code()
}

/// Whether a signal has told the program to end.
pub fn is_requested() -> bool {
    StopSignal::received().is_some()
}

/// Makes a signal [request](is_requested) a stop, instead of ending the process.
pub fn on_signal() {
    StopSignal::handle(SECOND_PRESS, || ());
}

/// Makes a signal request a stop and raise `work` at once, for work that is safe to interrupt.
pub fn at_once_on_signal(work: Interrupt) {
    StopSignal::handle(SECOND_PRESS, move || work.raise());
}

/// Runs `work`, and raises `interrupt` if it goes on for too long after a signal. The interrupt is
/// clear again when this returns.
pub fn within_grace<T>(interrupt: &Interrupt, work: impl FnOnce() -> T) -> T {
    let grace = if is_requested() { EXPORT_GRACE } else { GRACE };
    let (alive, ended) = mpsc::channel::<()>();
    let outcome = std::thread::scope(|scope| {
        scope.spawn(move || {
            let goes_on_for = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            while !is_requested() && goes_on_for(POLL_INTERVAL) {}
            if goes_on_for(grace) {
                interrupt.raise();
            }
        });
        let _alive = alive;
        work()
    });
    interrupt.clear();
    outcome
}
