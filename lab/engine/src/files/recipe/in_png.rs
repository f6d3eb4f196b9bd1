//! Embedding a recipe in a PNG's iTXt chunk, so that an exported picture can reopen its run.

use std::io::Cursor;

use png::text_metadata::ITXtChunk;

use super::MAX_MEBIBYTES;
use crate::files::InputFile;
use crate::{Error, Result};

/// The keyword that identifies the recipe's iTXt chunk.
const KEYWORD: &str = "Biotope recipe";

/// Builds the iTXt chunk that embeds `recipe` in a PNG. A recipe over 4 KiB is compressed.
#[doc(hidden)]
pub fn recipe_chunk(recipe: &str) -> ITXtChunk {
    let mut chunk = ITXtChunk::new(KEYWORD, recipe);
    chunk.compressed = recipe.len() > 4096;
    chunk
}

/// Extracts the recipe embedded in a PNG. Returns `None` if `file` is not a PNG or has no recipe,
/// and `Some(Err(_))` if the recipe is damaged.
pub(crate) fn recipe_in_picture(file: &InputFile) -> Option<Result<InputFile>> {
    let chunk_start = format!("iTXt{KEYWORD}\0");
    let mut reader = png::Decoder::new(Cursor::new(file.bytes())).read_info().ok()?;
    // Search the raw bytes first, to tell a picture with no recipe from one whose chunk is damaged.
    file.bytes().windows(chunk_start.len()).find(|bytes| *bytes == chunk_start.as_bytes())?;
    let find =
        |info: &png::Info| info.utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD).cloned();
    // Other programs may move the chunk after the pixel data, so read to the end if necessary.
    let found =
        find(reader.info()).or_else(|| reader.finish().ok().and_then(|()| find(reader.info())));
    let Some(mut chunk) = found else {
        return Some(Err(Error::input("its recipe is damaged")));
    };
    let text =
        chunk.decompress_text_with_limit(MAX_MEBIBYTES << 20).and_then(|()| chunk.get_text());
    let unreadable = |error| Error::input(format!("its recipe cannot be read: {error}"));
    Some(text.map(|text| InputFile::new(file.name(), text).derived_from(file)).map_err(unreadable))
}
