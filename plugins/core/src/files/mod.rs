//! Users' files: loading them, decoding their text, and parsing TOML with located errors.

#[cfg(feature = "toml")]
mod document;
#[cfg(feature = "files")]
pub(crate) mod input;
#[cfg(feature = "files")]
pub(crate) mod text;
mod version;

#[cfg(feature = "toml")]
pub use document::Document;
#[cfg(feature = "files")]
pub use input::InputFile;
pub use version::ReaderVersion;
