//! The clock of a scene's animation, which follows real time however long the steps take.

use web_time::Instant;

const TICKS_PER_SECOND: f64 = 60.0;

/// The most time, in seconds, that one reading adds. The rest of a longer gap is skipped.
const MAX_GAP: f64 = 0.5;

/// Converts elapsed real time to whole animation ticks.
pub(super) struct Ticker {
    ticks_per_second: f64,
    last_read: Instant,
    /// The part of a tick that is carried over to the next reading.
    fraction: f64,
}

impl Ticker {
    /// Creates a ticker for a speed multiplier. Unless that is zero, the first tick is due at once.
    /// At unlimited speed, the animation runs at its normal speed so that it can still be watched.
    pub fn at(speed: f64) -> Self {
        let speed = if speed.is_finite() { speed } else { 1.0 };
        Self {
            ticks_per_second: TICKS_PER_SECOND * speed,
            last_read: Instant::now(),
            fraction: speed.ceil().min(1.0),
        }
    }

    pub fn is_running(&self) -> bool {
        self.ticks_per_second > 0.0
    }

    /// Returns the number of ticks since the last call.
    pub fn take(&mut self) -> u32 {
        let seconds =
            std::mem::replace(&mut self.last_read, Instant::now()).elapsed().as_secs_f64();
        let due = self.fraction + seconds.min(MAX_GAP) * self.ticks_per_second;
        self.fraction = due.fract();
        due as u32
    }
}
