//! Graceful shutdown on signals, such as those from Ctrl-C, a scheduler, `timeout`, a logout or a
//! closed terminal.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use biotope_engine::files::OutputFile;

/// Time after the first signal during which `SIGHUP` and `SIGTERM` do not force an exit. A closed
/// terminal or a logout sends several signals at once, and those should not discard work.
const REPEAT_DELAY: Duration = Duration::from_secs(10);

/// The first signal received, and its time of arrival.
static FIRST: OnceLock<(StopSignal, Instant)> = OnceLock::new();

/// A signal that asks the program to stop. The discriminants are the Unix signal numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopSignal {
    /// `SIGHUP`: the terminal has closed.
    HangUp = 1,
    /// `SIGINT`: Ctrl-C.
    Interrupt = 2,
    /// `SIGTERM`.
    Terminate = 15,
}

impl StopSignal {
    /// Returns the first stop signal that the process has received, if any.
    pub fn received() -> Option<Self> {
        FIRST.get().map(|&(signal, _)| signal)
    }

    /// Returns the exit code that a shell reports for a process ended by this signal.
    pub fn exit_code(self) -> u8 {
        128 + self as u8
    }

    /// Installs a handler that calls `stop`, on another thread, at the first signal. Call this once
    /// per process.
    ///
    /// A second Ctrl-C, at least `second_press` after the first signal, removes unfinished files
    /// and ends the process at once. Other signals do so after ten seconds.
    pub fn handle(second_press: Duration, stop: impl FnOnce() + Send + 'static) {
        let mut stop = Some(stop);
        listen(move |signal| {
            let (_, first) = FIRST.get_or_init(|| (signal, Instant::now()));
            let delay = if signal == Self::Interrupt { second_press } else { REPEAT_DELAY };
            match stop.take() {
                Some(stop) => stop(),
                None if first.elapsed() < delay => {}
                None => OutputFile::discard_unfinished_and_exit(signal.exit_code().into()),
            }
        });
    }
}

/// Calls `handler` on a new thread for each signal. If registration fails, signals keep their
/// default action, and end the program without cleaning up.
#[cfg(unix)]
fn listen(mut handler: impl FnMut(StopSignal) + Send + 'static) {
    let mut wanted = vec![StopSignal::Interrupt, StopSignal::Terminate];
    wanted.extend((!ignores_hang_up()).then_some(StopSignal::HangUp));
    let numbers = Vec::from_iter(wanted.iter().map(|&signal| signal as i32));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(numbers) {
        std::thread::spawn(move || {
            for number in signals.forever() {
                wanted
                    .iter()
                    .filter(|&&signal| signal as i32 == number)
                    .for_each(|&signal| handler(signal));
            }
        });
    }
}

#[cfg(not(unix))]
fn listen(mut handler: impl FnMut(StopSignal) + Send + 'static) {
    let _ = ctrlc::set_handler(move || handler(StopSignal::Interrupt));
}

/// Returns whether the process inherited an ignored `SIGHUP`, as it does under `nohup`.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let by_status = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? & 1 != 0)
    };
    // Fallback without `/proc`: a child inherits ignored signals, and so survives its own SIGHUP.
    let by_child = || {
        let survivor = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status();
        survivor.is_ok_and(|status| status.success())
    };
    by_status().unwrap_or_else(by_child)
}
