//! Shots on their way into a GIF.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use biotope_engine::Result;
use biotope_engine::canvas::Canvas;
use biotope_engine::files::OutputFile;
use biotope_engine::prelude::vec2;
use biotope_export::{Film, Movie, PictureSize};

use crate::inbox::Sender;

/// In pixels.
const LONGER_SIDE: f32 = 720.0;

pub(super) const MIN_FRAME: Duration = Duration::from_millis(30);

/// A pause is cut down to this.
const MAX_FRAME: Duration = Duration::from_millis(500);

/// The canvases side by side, and how far into the recording they were shown.
pub(crate) type Shot = (Vec<Arc<Canvas>>, Duration);

pub(crate) struct Reel {
    path: PathBuf,
    /// It takes its shape from the first shot.
    movie: Option<Movie<OutputFile>>,
    /// How long a shot lasts is known only when the next one comes.
    held: Option<Shot>,
    shots: u64,
    outcome: Result<()>,
}

impl Reel {
    pub fn new(path: PathBuf) -> Self {
        Self { path, movie: None, held: None, shots: 0, outcome: Ok(()) }
    }

    /// Returns whether it can take more.
    pub fn add(&mut self, shot: Shot) -> bool {
        self.shots += 1;
        self.advance(Some(shot));
        self.outcome.is_ok() && self.shots < Film::<OutputFile>::MAX_FRAMES
    }

    /// Ends the file, and says how that went.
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
