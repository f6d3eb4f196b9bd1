//! Progress bars and notes for long-running work, on standard error.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use biotope_engine::Interrupt;
use indicatif::{ProgressBar, ProgressStyle};

use super::terminal;

/// A progress bar that appears after 400 ms, if standard error is a terminal.
pub struct Progress {
    total: u64,
    unit: &'static str,
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(total: u64, unit: &'static str) -> Self {
        Self { total, unit, began: Instant::now(), bar: None }
    }

    pub fn show(&mut self, done: u64) {
        if self.bar.is_none() && self.began.elapsed() < Duration::from_millis(400) {
            return;
        }
        let start = || {
            let template =
                format!("{{wide_bar}} {{human_pos}}/{{human_len}} {}, {{eta}} left", self.unit);
            let style = ProgressStyle::with_template(&template);
            let bar = ProgressBar::new(self.total).with_position(done);
            bar.reset_eta();
            bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        };
        self.bar.get_or_insert_with(start).set_position(done);
    }
}

/// Prints the progress that slow work reports, at growing intervals, until it is dropped.
pub struct ProgressNotes {
    /// Dropping this sender disconnects the channel, which ends the printing thread.
    _alive: mpsc::Sender<()>,
}

impl ProgressNotes {
    const FIRST_WAIT: Duration = Duration::from_secs(2);
    const MAX_WAIT: Duration = Duration::from_secs(60);

    /// `subject` names the work in each note, such as "this step".
    pub fn start(subject: &'static str, work: Interrupt) -> Self {
        let (_alive, ended) = mpsc::channel();
        std::thread::spawn(move || {
            let mut wait = Self::FIRST_WAIT;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                if let Some(progress) = work.progress() {
                    terminal::remark("note", format!("{subject} is taking a while: {progress}"));
                    wait = (wait * 3 / 2).min(Self::MAX_WAIT);
                }
            }
        });
        Self { _alive }
    }
}
