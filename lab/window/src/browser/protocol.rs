//! The messages between the page and a Web Worker, encoded as MessagePack. Each worker does one
//! piece of work in its life: a task, a sweep, a run or a recording.

use std::path::PathBuf;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::host;
use crate::autosave::Autosave;
use crate::inbox::Message;
use crate::runner::{Request, Update};
use crate::start::Start;
use crate::sweeps::{SweepNews, SweepOrder};
use crate::task::Task;
use crate::wire::PortableCanvas;

/// A message from the page to a Web Worker.
#[derive(Serialize, Deserialize)]
pub(crate) enum Order {
    Task(Task),
    Sweep(SweepOrder),
    Run(Start, Autosave),
    Request(Request),
    Record(PathBuf),
    /// Adds a frame to the recording: its canvases, and its time since the recording began.
    Shot(Vec<PortableCanvas>, Duration),
    /// Ends a run or a recording.
    End,
}

/// A message from a Web Worker to the page.
#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    Message(Box<Message>),
    Update(Box<Update>),
    /// The progress text of a slow step.
    Progress(Option<String>),
    Sweep(SweepNews),
    /// A frame of the recording has been handled. `has_room` is whether the GIF can take more.
    Encoded {
        has_room: bool,
    },
}

impl Reply {
    pub fn post(&self) {
        host::reply(&encode(self));
    }
}

pub(super) fn encode(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec(value).unwrap_or_else(|error| panic!("a message cannot be sent: {error}"))
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    rmp_serde::from_slice(bytes).unwrap_or_else(|error| panic!("a message is garbled: {error}"))
}
