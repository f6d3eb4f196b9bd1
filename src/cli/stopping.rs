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

/// Returns a flag that a signal raises. `slow_step` is raised a little later.
pub fn on_signal(slow_step: Interrupt) -> Interrupt {
    with_grace(slow_step, GRACE)
}

/// The same, for work that loses nothing by being abandoned.
pub fn at_once_on_signal(work: Interrupt) -> Interrupt {
    with_grace(work, Duration::ZERO)
}

fn with_grace(slow_step: Interrupt, grace: Duration) -> Interrupt {
    let stop = Interrupt::default();
    let flag = stop.clone();
    StopSignal::handle(SECOND_PRESS, move || {
        flag.raise();
        std::thread::spawn(move || {
            std::thread::sleep(grace);
            slow_step.raise();
        });
    });
    stop
}
