//! File input and output: opening whatever a user supplies, and writing results safely.
//!
//! - [`Target`] works out what a name or file is (a scene id, model, recipe, saved run or input
//!   file) and opens it. A [`Link`] is a set-up encoded in a URL fragment.
//! - [`Reader`] and [`Writer`] are how a scene declares the formats that it imports and exports.
//! - [`TextTable`] parses CSV in the many dialects that spreadsheets and data frames produce, and
//!   [`Picture`] decodes PNG, JPEG and Netpbm. Scenes build their readers on them.
//! - [`OutputFile`] writes a file atomically, so that a failure never leaves it half written.
//!
//! Saved runs and recipes embed their input file and parse it again when opened, so a change to how
//! a file is interpreted also changes stored work. The `migration` module explains how earlier work
//! keeps its meaning. The formats are described in `docs/files.md`.

mod agents;
#[cfg(not(target_family = "wasm"))]
mod destination;
pub(crate) mod envelope;
mod link;
pub(crate) mod migration;
#[cfg_attr(target_family = "wasm", path = "output_in_browser.rs")]
mod output;
mod picture;
mod reader;
mod recipe;
mod saved_file;
#[doc(hidden)]
#[cfg_attr(target_family = "wasm", path = "storage_in_browser.rs")]
pub mod storage;
mod target;
mod writer;

use std::io::Write;
use std::path::Path;

pub(crate) use agents::AgentRows;
pub use agents::{AGENTS, AGENTS_3D};
pub use biotope_core::files::{Document, GreyPicture, InputFile, ReaderVersion, Row, TextTable};
pub use link::Link;
pub(crate) use migration::{Migration, Repair};
pub use output::OutputFile;
pub use picture::Picture;
pub use reader::{Loaded, Reader, Sharing};
pub use recipe::recipe_chunk;
pub(crate) use saved_file::SavedFile;
pub use target::Target;
pub use writer::Writer;

use crate::{Error, Result};

/// Whether `file` is a picture that carries a recipe.
pub(crate) fn has_recipe(file: &InputFile) -> bool {
    recipe::recipe_in_picture(file).is_some()
}

impl OutputFile {
    /// Creates or replaces the file at `path`, with `bytes` as its whole content.
    pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
        Self::write(path, |file| file.write_all(bytes).map_err(Error::failure))
    }
}
