//! Reading users' files as they were really saved, and writing files whole or not at all.

mod agents;
mod cell;
#[cfg(not(target_family = "wasm"))]
mod destination;
pub(crate) mod envelope;
mod layout;
mod link;
mod number;
#[cfg_attr(target_family = "wasm", path = "output_in_browser.rs")]
mod output;
mod picture;
mod reader;
mod recipe;
mod separator;
#[doc(hidden)]
#[cfg_attr(target_family = "wasm", path = "storage_in_browser.rs")]
pub mod storage;
mod table;
mod target;
mod writer;

pub(crate) use agents::AgentRows;
pub use agents::{AGENTS, AGENTS_3D};
pub use biotope_core::files::{Document, InputFile, ReaderVersion};
pub use link::Link;
pub use output::OutputFile;
pub use picture::Picture;
pub use reader::{Loaded, Reader};
pub use recipe::recipe_chunk;
pub use table::{Row, TextTable};
pub use target::Target;
pub use writer::Writer;
