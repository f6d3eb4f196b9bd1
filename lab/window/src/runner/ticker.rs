//! The clock of a scene's animation, which keeps time however long the steps take.

use web_time::Instant;

const TICKS_PER_SECOND: f64 = 60.0;

/// After a longer gap than this, in seconds, the animation goes on from where it was.
const MAX_GAP: f64 = 0.5;

pub(super) struct Ticker {
    ticks_per_second: f64,
    last_read: Instant,
    fraction: f64,
}

impl Ticker {
    /// Its first tick is due at once. Steps that go as fast as possible leave the animation at a pace that can be watched.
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

    /// The ticks since this was last called.
    pub fn take(&mut self) -> u32 {
        let seconds =
            std::mem::replace(&mut self.last_read, Instant::now()).elapsed().as_secs_f64();
        let due = self.fraction + seconds.min(MAX_GAP) * self.ticks_per_second;
        self.fraction = due.fract();
        due as u32
    }
}
