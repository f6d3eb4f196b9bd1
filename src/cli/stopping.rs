//! Ctrl-C, SIGTERM and SIGHUP stop a run tidily. A second Ctrl-C stops it at once.

use std::time::Duration;

use biotope_engine::Interrupt;
use biotope_experiments::StopSignal;

/// How long the present step may take to finish before it is abandoned.
const GRACE: Duration = Duration::from_secs(2);

/// Wrappers such as `timeout` deliver one signal twice.
const SECOND_PRESS: Duration = Duration::from_millis(200);

/// The exit code of a program that was stopped.
pub fn exit_code() -> u8 {
    StopSignal::received().unwrap_or(StopSignal::Interrupt).exit_code()
}

/// Whether a signal has told the program to end.
pub fn is_requested() -> bool {
    StopSignal::received().is_some()
}

/// Has a signal [request](is_requested) a stop, and raise `slow_step` a little later.
pub fn on_signal(slow_step: Interrupt) {
    StopSignal::handle(SECOND_PRESS, move || {
        std::thread::spawn(move || {
            std::thread::sleep(GRACE);
            slow_step.raise();
        });
    });
}

/// The same, for work that loses nothing by being abandoned.
pub fn at_once_on_signal(work: Interrupt) {
    StopSignal::handle(SECOND_PRESS, move || work.raise());
}
