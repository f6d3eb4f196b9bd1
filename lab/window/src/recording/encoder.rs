//! Encodes a recording on its own thread. The browser counterpart is `in_web_worker.rs`.

use std::path::PathBuf;
use std::sync::mpsc::{self, SyncSender, TrySendError};

use super::MAX_WAITING;
use super::reel::{Reel, Shot};
use crate::inbox::Sender;

pub(super) struct Encoder(SyncSender<Shot>);

impl Encoder {
    pub fn start(path: PathBuf, sender: &Sender) -> Self {
        let (shots, receiver) = mpsc::sync_channel(MAX_WAITING);
        sender.spawn_writer("movie", move |sender| {
            let mut reel = Reel::new(path);
            receiver.into_iter().all(|shot| reel.add(shot));
            reel.finish(&sender);
        });
        Self(shots)
    }

    /// Queues a shot, or drops it if the queue is full. Returns `false` if the encoder has stopped.
    pub fn offer(&self, shot: Shot) -> bool {
        !matches!(self.0.try_send(shot), Err(TrySendError::Disconnected(_)))
    }
}
