//! Writes a recording's frames to a GIF, each with the duration that it had on screen.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use biotope_engine::Result;
use biotope_engine::canvas::Canvas;
use biotope_engine::files::OutputFile;
use biotope_engine::prelude::vec2;
use biotope_export::{Film, Movie, PictureSize};

use crate::inbox::Sender;

/// The length of the GIF's longer side, in pixels.
const LONGER_SIDE: f32 = 720.0;

/// The minimum time between recorded frames.
pub(super) const MIN_FRAME: Duration = Duration::from_millis(30);

/// The maximum duration of a frame, which shortens pauses.
const MAX_FRAME: Duration = Duration::from_millis(500);

/// A recorded frame: its canvases from left to right, and its time since the recording began.
pub(crate) type Shot = (Vec<Arc<Canvas>>, Duration);

/// A GIF that is being written.
pub(crate) struct Reel {
    path: PathBuf,
    /// The encoder, created at the first shot, which sets its aspect ratio.
    movie: Option<Movie<OutputFile>>,
    /// The latest shot, held back because its duration is known only when the next arrives.
    held: Option<Shot>,
    shots: u64,
    outcome: Result<()>,
}

impl Reel {
    pub fn new(path: PathBuf) -> Self {
        Self { path, movie: None, held: None, shots: 0, outcome: Ok(()) }
    }

    /// Adds a shot. Returns `false` if writing has failed or the GIF has its maximum number of
    /// frames.
    pub fn add(&mut self, shot: Shot) -> bool {
        self.shots += 1;
        self.advance(Some(shot));
        self.outcome.is_ok() && self.shots < Film::<OutputFile>::MAX_FRAMES
    }

    /// Finishes the file, and notifies the user of the result.
    pub fn finish(mut self, sender: &Sender) {
        self.advance(None);
        let finished = self.outcome.and_then(|()| self.movie.map(Movie::finish).transpose());
        sender
            .report(&self.path, finished.and_then(|file| file.map_or(Ok(()), OutputFile::finish)));
    }

    fn advance(&mut self, next: Option<Shot>) {
        self.outcome = self.outcome.clone().and_then(|()| self.encode_held(next.as_ref()));
        self.held = next;
    }

    fn encode_held(&mut self, next: Option<&Shot>) -> Result<()> {
        if self.movie.is_none() {
            let shape = next.map_or(vec2(16.0, 9.0), |(canvases, _)| {
                canvases[0].view().size() * vec2(canvases.len() as f32, 1.0)
            });
            let file = OutputFile::create(&self.path)?;
            self.movie = Some(Movie::new(file, PictureSize::in_shape(shape, LONGER_SIDE))?);
        }
        let Some((movie, (canvases, shown))) = self.movie.as_mut().zip(self.held.as_ref()) else {
            return Ok(());
        };
        let lasts = next.map_or(MIN_FRAME, |(_, later)| later.saturating_sub(*shown));
        movie.add(&Vec::from_iter(canvases.iter().map(Arc::as_ref)), lasts.min(MAX_FRAME))
    }
}
