//! Users' files: loading them, decoding their text, and reading tables, pictures and TOML.

#[cfg(feature = "toml")]
mod document;
#[cfg(feature = "files")]
pub(crate) mod input;
#[cfg(feature = "pictures")]
#[doc(hidden)]
pub mod picture;
mod relative;
#[cfg(feature = "tables")]
mod table;
#[cfg(feature = "files")]
pub(crate) mod text;
mod version;

#[cfg(feature = "toml")]
pub use document::Document;
#[cfg(feature = "files")]
pub use input::InputFile;
#[cfg(feature = "pictures")]
pub use picture::GreyPicture;
#[doc(hidden)]
pub use relative::relative_path;
#[cfg(feature = "tables")]
pub use table::{Row, TextTable};
pub use version::ReaderVersion;
