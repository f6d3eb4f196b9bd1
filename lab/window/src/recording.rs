//! Recording what is on screen as a GIF, on a thread of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::time::{Duration, Instant};

use biotope_engine::Result;
use biotope_engine::canvas::Canvas;
use biotope_engine::files::OutputFile;
use biotope_engine::prelude::vec2;
use biotope_export::{Film, Movie, PictureSize};

use crate::inbox::Sender;
use crate::runner::Frame;

/// In pixels.
const LONGER_SIDE: f32 = 720.0;

const MIN_FRAME: Duration = Duration::from_millis(30);

/// A pause is cut down to this.
const MAX_FRAME: Duration = Duration::from_millis(500);

/// While more frames than this wait to be encoded, new ones are dropped.
const MAX_WAITING: usize = 16;

/// The canvases side by side, and when they were shown.
type Shot = (Vec<Arc<Canvas>>, Instant);

/// Dropping it finishes the file.
pub(crate) struct Recording {
    shots: SyncSender<Shot>,
    began: Instant,
    last: Option<Instant>,
}

impl Recording {
    pub fn start(path: PathBuf, sender: &Sender) -> Self {
        let (shots, receiver) = mpsc::sync_channel(MAX_WAITING);
        sender.spawn_writer("movie", move |sender| sender.report(&path, encode(&path, receiver)));
        Self { shots, began: Instant::now(), last: None }
    }

    /// Returns whether it is still going.
    pub fn add(&mut self, frame: &Frame) -> bool {
        if self.last.is_some_and(|last| last.elapsed() < MIN_FRAME) {
            return true;
        }
        let canvases = frame.sides().map(|side| side.canvas.clone()).collect();
        let sent = self.shots.try_send((canvases, *self.last.insert(Instant::now())));
        !matches!(sent, Err(TrySendError::Disconnected(_)))
    }

    pub fn length(&self) -> Duration {
        self.began.elapsed()
    }
}

fn encode(path: &Path, shots: Receiver<Shot>) -> Result<()> {
    let file = OutputFile::create(path)?;
    let mut shots = shots.into_iter().take(Film::<OutputFile>::MAX_FRAMES as usize).peekable();
    let shape = shots.peek().map_or(vec2(16.0, 9.0), |(canvases, _)| {
        canvases[0].view().size() * vec2(canvases.len() as f32, 1.0)
    });
    let mut movie = Movie::new(file, PictureSize::in_shape(shape, LONGER_SIDE))?;
    while let Some((canvases, shown)) = shots.next() {
        let lasts = shots.peek().map_or(MIN_FRAME, |(_, next)| *next - shown);
        movie.add(&Vec::from_iter(canvases.iter().map(Arc::as_ref)), lasts.min(MAX_FRAME))?;
    }
    movie.finish()?.finish()
}
