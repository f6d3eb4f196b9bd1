//! The recipe inside a PNG.

use std::io::Cursor;

use png::text_metadata::ITXtChunk;

use super::MAX_MEBIBYTES;
use crate::files::InputFile;
use crate::{Error, Result};

const KEYWORD: &str = "Biotope recipe";

/// The chunk in which a PNG carries a recipe.
#[doc(hidden)]
pub fn recipe_chunk(recipe: &str) -> ITXtChunk {
    let mut chunk = ITXtChunk::new(KEYWORD, recipe);
    chunk.compressed = recipe.len() > 4096;
    chunk
}

/// The recipe that a file carries, if it is a PNG with one.
pub(crate) fn recipe_in_picture(file: &InputFile) -> Option<Result<InputFile>> {
    let mark = format!("iTXt{KEYWORD}\0");
    let mut reader = png::Decoder::new(Cursor::new(file.bytes())).read_info().ok()?;
    file.bytes().windows(mark.len()).find(|bytes| *bytes == mark.as_bytes())?;
    let find =
        |info: &png::Info| info.utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD).cloned();
    // Other programs move it behind the pixels.
    let found =
        find(reader.info()).or_else(|| reader.finish().ok().and_then(|()| find(reader.info())));
    let Some(mut chunk) = found else {
        return Some(Err(Error::Input("its recipe is damaged".to_owned())));
    };
    let text =
        chunk.decompress_text_with_limit(MAX_MEBIBYTES << 20).and_then(|()| chunk.get_text());
    let unreadable = |error| Error::Input(format!("its recipe cannot be read: {error}"));
    Some(text.map(|text| InputFile::new(file.name(), text)).map_err(unreadable))
}
