//! Paces a run's steps in real time. The clock decides only when a step is due, never its result.

use std::time::Duration;

use web_time::Instant;

/// A run that falls further behind than this does not try to catch up.
const MAX_BACKLOG: Duration = Duration::from_millis(100);

/// Schedules steps at a target rate, and measures the rate achieved.
pub(super) struct Pacer {
    /// The time between steps, or `None` while paused.
    period: Option<Duration>,
    due: Instant,
    /// The start of the current measuring interval, and the number of steps in it.
    tally: (Instant, u32),
    measured_rate: f64,
}

impl Pacer {
    pub fn paused() -> Self {
        let now = Instant::now();
        Self { period: None, due: now, tally: (now, 0), measured_rate: 0.0 }
    }

    pub fn set_rate(&mut self, steps_per_second: f64) {
        *self = Self {
            period: Duration::try_from_secs_f64(1.0 / steps_per_second).ok(),
            ..Self::paused()
        };
    }

    /// Discards the backlog and the measured rate, and keeps the target rate.
    pub fn reset(&mut self) {
        *self = Self { period: self.period, ..Self::paused() };
    }

    /// How long until the next step; `None` while paused.
    pub fn wait(&self) -> Option<Duration> {
        self.period.map(|_| self.due.saturating_duration_since(Instant::now()))
    }

    pub fn count_step(&mut self) {
        let now = Instant::now();
        let earliest = now.checked_sub(MAX_BACKLOG).unwrap_or(now);
        self.due = (self.due + self.period.unwrap_or_default()).max(earliest);
        self.tally.1 += 1;
        let seconds = (now - self.tally.0).as_secs_f64();
        if seconds > 0.5 {
            self.measured_rate = f64::from(self.tally.1) / seconds;
            self.tally = (now, 0);
        }
    }

    /// The achieved rate in steps per second, averaged over about half a second.
    pub fn measured_rate(&self) -> f64 {
        self.measured_rate
    }
}
