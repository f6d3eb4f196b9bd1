//! [`Film`]: records a run as a movie, timed by its steps and not by the wall clock.

use std::io::Write;
use std::time::Duration;

use biotope_engine::canvas::{Canvas, Extent, Palette};
use biotope_engine::prelude::Rect;
use biotope_engine::{Error, Look, Playback, Result, Run};

use crate::{Movie, PictureSize};

const FRAMES_PER_SECOND: u32 = 30;

/// The number of frames into which a long film of a known number of steps is made to fit.
const FITTED_FRAMES: f64 = 600.0;

/// A [`Movie`] of a run, at 30 frames per second. It plays at the scene's own pace, but a long run
/// of known length is sped up to fit in 20 seconds.
pub struct Film<W: Write> {
    movie: Movie<W>,
    size: PictureSize,
    palette: Palette,
    look: Look,
    /// The extent that the last frame showed, if the world is unbounded.
    shown: Option<Extent>,
    first_step: u64,
    steps_per_frame: f64,
    frames: u64,
    /// The step of the latest frame.
    last_filmed: Option<u64>,
}

impl<W: Write> Film<W> {
    /// The frame limit. Later frames are skipped, except for the final one.
    pub const MAX_FRAMES: u64 = 10_000;

    /// Starts a film of `run`, which is to take `steps` more steps, if that is known.
    pub fn new(
        out: W,
        run: &Run,
        steps: Option<u64>,
        size: PictureSize,
        palette: Palette,
    ) -> Result<Self> {
        let natural = run.scene().steps_per_second() / f64::from(FRAMES_PER_SECOND);
        Ok(Self {
            movie: Movie::new(out, size)?.with_interrupt(run.interrupt().clone()),
            size,
            palette,
            look: Look::of(run.setup()),
            shown: None,
            first_step: run.steps(),
            steps_per_frame: steps_per_frame(natural, steps.unwrap_or(0)),
            frames: 0,
            last_filmed: None,
        })
    }

    /// Records one frame for every `steps` steps, instead of following the scene's pace.
    #[must_use]
    pub fn every(self, steps: u64) -> Self {
        Self { steps_per_frame: steps.max(1) as f64, ..self }
    }

    /// Whether the film has reached [`MAX_FRAMES`](Self::MAX_FRAMES).
    pub fn is_full(&self) -> bool {
        self.frames >= Self::MAX_FRAMES
    }

    /// Records the frames that are due. Call it at the start and after every step.
    pub fn keep_up(&mut self, run: &mut Run) -> Result<()> {
        let taken = run.steps().saturating_sub(self.first_step) as f64;
        while self.frames as f64 * self.steps_per_frame < taken + 1.0 && !self.is_full() {
            self.record_frame(run)?;
        }
        Ok(())
    }

    /// Ends the film on the run's current state, and returns the destination. If the run's
    /// interrupt cancels that last frame, the film ends on the previous one, or fails if there is
    /// none.
    pub fn finish(mut self, run: &mut Run) -> Result<W> {
        if self.last_filmed != Some(run.steps()) {
            match self.record_frame(run) {
                Err(Error::Interrupted) if self.frames > 0 => {}
                outcome => outcome?,
            }
        }
        self.movie.finish()
    }

    fn record_frame(&mut self, run: &mut Run) -> Result<()> {
        run.animate(Playback::Advance(60 / FRAMES_PER_SECOND))?;
        let mut extent = run.extent_for(&self.look);
        if run.scene().is_unbounded() {
            extent = *self.shown.insert(self.shown.map_or(extent, |shown| widened(shown, extent)));
        }
        let mut canvas = Canvas::new(self.size.fitting(extent), self.palette);
        run.draw(&mut canvas, &self.look)?;
        self.movie.add(&[&canvas], Duration::from_secs(1) / FRAMES_PER_SECOND)?;
        (self.frames, self.last_filmed) = (self.frames + 1, Some(run.steps()));
        Ok(())
    }
}

/// The steps between frames: the scene's `natural` rate, or a higher one if `steps` would otherwise
/// not fit. A rate above 1 is made a whole number, so that motion is even.
fn steps_per_frame(natural: f64, steps: u64) -> f64 {
    match steps as f64 / FITTED_FRAMES {
        needed if needed <= natural => natural,
        needed if needed <= 1.0 => needed,
        needed => needed.ceil(),
    }
}

/// Eases the `shown` extent outward, a tenth of the way to including `content`. The camera never
/// zooms in, so that it does not jitter.
fn widened(shown: Extent, content: Extent) -> Extent {
    let shift = (content.origin.saturating_sub(shown.origin)).as_vec2();
    let both =
        shown.area.union(Rect::from_corners(content.area.min + shift, content.area.max + shift));
    let [min, max] = [shown.area.min.lerp(both.min, 0.1), shown.area.max.lerp(both.max, 0.1)];
    Extent::new(shown.origin, Rect::from_corners(min, max))
}

#[cfg(test)]
mod tests {
    use super::steps_per_frame;

    #[test]
    fn a_film_fits_in_twenty_seconds_and_a_short_one_keeps_its_pace() {
        for pace in [4.0, 30.0, 60.0] {
            for steps in [1, 80, 299, 601, 899, 1_499, 100_000] {
                let seconds = steps as f64 / steps_per_frame(pace / 30.0, steps) / 30.0;
                let natural = steps as f64 / pace;
                assert!(seconds <= 20.0 + 1e-9, "{steps} steps at {pace} take {seconds} s");
                assert!(natural > 20.0 || (seconds - natural).abs() < 1e-9, "{steps} at {pace}");
            }
        }
    }
}
