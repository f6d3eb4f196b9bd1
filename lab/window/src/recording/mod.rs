//! Records the frames on screen as a GIF, which is encoded on another thread or in a Web Worker.

#[cfg_attr(target_family = "wasm", path = "in_web_worker.rs")]
mod encoder;
mod reel;

use std::path::PathBuf;
use std::time::Duration;

use encoder::Encoder;
use reel::MIN_FRAME;
#[cfg(target_family = "wasm")]
pub(crate) use reel::Reel;
use web_time::Instant;

use crate::inbox::Sender;
use crate::runner::Frame;

/// The capacity of the encoder's queue. Frames are dropped while it is full.
const MAX_WAITING: usize = 16;

/// A recording in progress. Dropping it finishes the file.
pub(crate) struct Recording {
    encoder: Encoder,
    began: Instant,
    last: Option<Instant>,
}

impl Recording {
    pub fn start(path: PathBuf, sender: &Sender) -> Self {
        Self { encoder: Encoder::start(path, sender), began: Instant::now(), last: None }
    }

    /// Adds a frame, unless it follows the last too closely. Returns `false` if the recording has
    /// stopped.
    pub fn add(&mut self, frame: &Frame) -> bool {
        // A Web Worker includes the canvas's shapes only after it has learnt of the recording.
        let lacks_shapes =
            frame.sides().any(|side| side.canvas.shapes().len() < side.instances.len());
        if lacks_shapes || self.last.is_some_and(|last| last.elapsed() < MIN_FRAME) {
            return true;
        }
        self.last = Some(Instant::now());
        self.encoder.offer((frame.sides().map(|side| side.canvas.clone()).collect(), self.length()))
    }

    pub fn length(&self) -> Duration {
        self.began.elapsed()
    }
}
