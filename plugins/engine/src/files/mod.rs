//! Reading users' files as they were really saved, and writing files whole or not at all.

mod agents;
mod destination;
mod document;
pub(crate) mod envelope;
mod input;
mod layout;
mod number;
mod output;
mod picture;
mod recipe;
mod separator;
mod table;
mod target;
mod text;
mod version;
mod writer;

pub use agents::AGENTS;
pub(crate) use agents::AgentRows;
pub use document::Document;
pub use input::{InputFile, Loaded, Reader};
pub use output::OutputFile;
pub use picture::Picture;
pub use recipe::recipe_chunk;
pub use table::{Row, TextTable};
pub use target::Target;
pub use version::ReaderVersion;
pub use writer::Writer;
