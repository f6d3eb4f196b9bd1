//! The recipe inside a PNG.

use std::io::Cursor;

use png::text_metadata::ITXtChunk;

use super::MOST_MEBIBYTES;
use crate::files::InputFile;
use crate::{Error, Result};

const KEYWORD: &str = "Biotope recipe";

/// The chunk in which a PNG carries a recipe. It must stand before the pixels.
#[doc(hidden)]
pub fn recipe_chunk(recipe: &str) -> ITXtChunk {
    let mut chunk = ITXtChunk::new(KEYWORD, recipe);
    chunk.compressed = recipe.len() > 4096;
    chunk
}

/// The recipe that a file carries, if it is a PNG with one.
pub(crate) fn recipe_in_picture(file: &InputFile) -> Option<Result<InputFile>> {
    let reader = png::Decoder::new(Cursor::new(file.bytes())).read_info().ok()?;
    let mut chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD)?.clone();
    let text =
        chunk.decompress_text_with_limit(MOST_MEBIBYTES << 20).and_then(|()| chunk.get_text());
    let unreadable = |error| Error::Input(format!("its recipe cannot be read: {error}"));
    Some(text.map(|text| InputFile::new(file.name(), text)).map_err(unreadable))
}
