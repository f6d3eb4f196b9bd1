//! Being told to end: by Ctrl-C, a scheduler, `timeout`, a logout or a closed terminal.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use biotope_engine::files::OutputFile;

/// A closed terminal or a logout sends several signals at once, and none of them means "lose my work".
const REPEAT_DELAY: Duration = Duration::from_secs(10);

static FIRST: OnceLock<(StopSignal, Instant)> = OnceLock::new();

/// A request from outside that the program end. The values are Unix's.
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
    /// The first one that has come, if any has.
    pub fn received() -> Option<Self> {
        FIRST.get().map(|&(signal, _)| signal)
    }

    /// What a shell reports for a program that it has ended.
    pub fn exit_code(self) -> u8 {
        128 + self as u8
    }

    /// Calls `stop`, on another thread, when the first one comes. A second Ctrl-C, no sooner than
    /// `second_press` after it, ends the process at once and removes its unfinished files.
    /// Call this once in a process.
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

/// If this fails, a signal still ends the program, only less tidily.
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

/// Whether the program was started as `nohup` starts it.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let by_status = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? & 1 != 0)
    };
    // Where there is no /proc: a child inherits what is ignored, and so survives its own SIGHUP.
    let by_child = || {
        let survivor = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status();
        survivor.is_ok_and(|status| status.success())
    };
    by_status().unwrap_or_else(by_child)
}
