//! Filming a run as it steps, with no clock but its own.

use std::io::Write;
use std::time::Duration;

use biotope_engine::canvas::{Canvas, Extent, Palette};
use biotope_engine::prelude::Rect;
use biotope_engine::{Error, Look, Playback, Result, Run};

use crate::{Movie, PictureSize};

const FRAMES_A_SECOND: u32 = 30;

/// A film of a known number of steps is sped up to fit about this many frames.
const USUAL_FRAMES: f64 = 600.0;

/// A [`Movie`] of a run, at 30 frames a second. It plays at the scene's own pace, or faster if it
/// would then last more than 20 seconds.
pub struct Film<W: Write> {
    movie: Movie<W>,
    size: PictureSize,
    palette: Palette,
    look: Look,
    /// What the last frame of an unbounded world showed.
    shown: Option<Extent>,
    first_step: u64,
    steps_a_frame: f64,
    frames: u64,
    last_filmed: Option<u64>,
}

impl<W: Write> Film<W> {
    /// Frames after this many are left out, but for the last.
    pub const MAX_FRAMES: u64 = 10_000;

    /// Starts a film of `run`, which is to take `steps` more steps, if that is known.
    pub fn new(
        out: W,
        run: &Run,
        steps: Option<u64>,
        size: PictureSize,
        palette: Palette,
    ) -> Result<Self> {
        let natural = run.scene().steps_per_second() / f64::from(FRAMES_A_SECOND);
        Ok(Self {
            movie: Movie::new(out, size)?.with_interrupt(run.interrupt().clone()),
            size,
            palette,
            look: Look::of(run.setup()),
            shown: None,
            first_step: run.steps(),
            steps_a_frame: natural.max((steps.unwrap_or(0) as f64 / USUAL_FRAMES).round()),
            frames: 0,
            last_filmed: None,
        })
    }

    /// Takes one frame for every so many steps instead.
    #[must_use]
    pub fn every(self, steps: u64) -> Self {
        Self { steps_a_frame: steps.max(1) as f64, ..self }
    }

    /// Whether it has come to [its limit](Self::MAX_FRAMES).
    pub fn is_full(&self) -> bool {
        self.frames >= Self::MAX_FRAMES
    }

    /// Takes the frames that are due. Call it at the start and after every step.
    pub fn keep_up(&mut self, run: &mut Run) -> Result<()> {
        let taken = run.steps().saturating_sub(self.first_step) as f64;
        while self.frames as f64 * self.steps_a_frame < taken + 1.0 && !self.is_full() {
            self.shoot(run)?;
        }
        Ok(())
    }

    /// Ends on the run's present state, and gives the destination back. If the run's interrupt
    /// cuts that last frame short, the film ends on the one before, unless it has none.
    pub fn finish(mut self, run: &mut Run) -> Result<W> {
        if self.last_filmed != Some(run.steps()) {
            match self.shoot(run) {
                Err(Error::Interrupted) if self.frames > 0 => {}
                outcome => outcome?,
            }
        }
        self.movie.finish()
    }

    fn shoot(&mut self, run: &mut Run) -> Result<()> {
        run.animate(Playback::Advance(60 / FRAMES_A_SECOND))?;
        let mut extent = run.extent_for(&self.look);
        if run.scene().is_unbounded() {
            extent = *self.shown.insert(self.shown.map_or(extent, |shown| widened(shown, extent)));
        }
        let mut canvas = Canvas::new(self.size.fitting(extent), self.palette);
        run.draw(&mut canvas, &self.look)?;
        self.movie.add(&[&canvas], Duration::from_secs(1) / FRAMES_A_SECOND)?;
        (self.frames, self.last_filmed) = (self.frames + 1, Some(run.steps()));
        Ok(())
    }
}

/// The camera eases out to take in what has spread, and never closes in, so that it does not shake.
fn widened(shown: Extent, content: Extent) -> Extent {
    let shift = (content.origin.saturating_sub(shown.origin)).as_vec2();
    let both =
        shown.area.union(Rect::from_corners(content.area.min + shift, content.area.max + shift));
    let [min, max] = [shown.area.min.lerp(both.min, 0.1), shown.area.max.lerp(both.max, 0.1)];
    Extent::new(shown.origin, Rect::from_corners(min, max))
}
