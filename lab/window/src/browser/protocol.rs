//! What a page and a Web Worker say to each other. A worker is given one piece of work in its life.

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

#[derive(Serialize, Deserialize)]
pub(crate) enum Order {
    Task(Task),
    Sweep(SweepOrder),
    Run(Start, Autosave),
    Request(Request),
    Record(PathBuf),
    Shot(Vec<PortableCanvas>, Duration),
    /// Ends a run or a recording.
    End,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    Message(Box<Message>),
    Update(Box<Update>),
    /// How far a slow step says that it has got.
    Progress(Option<String>),
    Sweep(SweepNews),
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
