//! Reading users' files as they were really saved, and writing files whole or not at all.

mod agents;
mod cell;
mod destination;
pub(crate) mod envelope;
mod layout;
mod number;
mod output;
mod picture;
mod reader;
mod recipe;
mod separator;
mod table;
mod target;
mod writer;

pub use agents::AGENTS;
pub(crate) use agents::AgentRows;
pub use biotope_core::files::{Document, InputFile, ReaderVersion};
pub use output::OutputFile;
pub use picture::Picture;
pub use reader::{Loaded, Reader};
pub use recipe::recipe_chunk;
pub use table::{Row, TextTable};
pub use target::Target;
pub use writer::Writer;
