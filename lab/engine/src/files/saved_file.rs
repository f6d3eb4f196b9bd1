//! A user's file as a saved run holds it.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{InputFile, migration};
use crate::Result;

/// An input file, an attachment or a data file, embedded in a save.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedFile {
    name: String,
    content: ByteBuf,
    /// The name of the text encoding, unless that is UTF-8.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    encoding: Option<String>,
}

impl SavedFile {
    /// Embeds a file under its whole name.
    pub fn of(file: &InputFile) -> Self {
        Self {
            name: file.name().to_owned(),
            content: ByteBuf::from(file.bytes()),
            encoding: migration::encoding_to_store(file).map(String::from),
        }
    }

    /// Embeds a file under its name without the folders, which may tell who the user is.
    pub fn without_folders(file: &InputFile) -> Self {
        Self { name: file.base_name().to_owned(), ..Self::of(file) }
    }

    pub fn into_file(self) -> Result<InputFile> {
        migration::stored_file(self.name, self.content.into_vec(), self.encoding.as_deref())
    }

    pub fn into_files(files: Vec<Self>) -> Result<Vec<InputFile>> {
        files.into_iter().map(Self::into_file).collect()
    }
}
