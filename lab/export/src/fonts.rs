//! Fallback to the system's fonts, for characters that the bundled fonts lack.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use ttf_parser::Face;

/// A face in a font file that is installed on the system.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SystemFont {
    /// The contents of the font file.
    pub bytes: Arc<[u8]>,
    /// The face's index within the file.
    pub index: u32,
}

impl SystemFont {
    /// Finds a system face with a glyph for `letter`, preferring a regular sans-serif. Results are
    /// cached. The first call is slow, because it scans the system's fonts.
    pub fn with(letter: char) -> Option<Self> {
        static FOUND: LazyLock<Mutex<HashMap<char, Option<SystemFont>>>> =
            LazyLock::new(Mutex::default);
        let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
        if !found.contains_key(&letter) {
            let mut loaded = found.values().flatten();
            let known = loaded.find(|font| has_glyph(&font.bytes, font.index, letter)).cloned();
            found.insert(letter, known.or_else(|| search(letter)));
        }
        found[&letter].clone()
    }
}

/// A function that returns the contents of a font file with a given character.
#[cfg(target_family = "wasm")]
type FontSource = fn(char) -> Option<Arc<[u8]>>;

/// Where a page, which has no system fonts, gets its fallback fonts.
#[cfg(target_family = "wasm")]
pub static FONT_SOURCE: std::sync::OnceLock<FontSource> = std::sync::OnceLock::new();

#[cfg(target_family = "wasm")]
fn search(letter: char) -> Option<SystemFont> {
    Some(SystemFont { bytes: FONT_SOURCE.get()?(letter)?, index: 0 })
}

#[cfg(not(target_family = "wasm"))]
fn search(letter: char) -> Option<SystemFont> {
    use fontdb::{Database, FaceInfo, Style, Weight};

    static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
        let mut database = Database::new();
        database.load_system_fonts();
        database
    });
    let mut faces: Vec<&FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_key(|face| {
        (
            face.style != Style::Normal,
            face.weight != Weight::NORMAL,
            face.monospaced,
            !face.post_script_name.contains("Sans"),
        )
    });
    faces.into_iter().find_map(|face| {
        let load = |bytes: &[u8], index: u32| {
            has_glyph(bytes, index, letter).then(|| SystemFont { bytes: bytes.into(), index })
        };
        SYSTEM.with_face_data(face.id, load)?
    })
}

/// Returns whether face `index` of `font` can draw `letter`. Bitmap-only glyphs, as in some colour
/// fonts, do not count.
pub fn has_glyph(font: &[u8], index: u32, letter: char) -> bool {
    let Ok(face) = Face::parse(font, index) else {
        return false;
    };
    face.glyph_index(letter)
        .is_some_and(|glyph| letter.is_whitespace() || face.glyph_bounding_box(glyph).is_some())
}

/// Whether `bytes` are a TrueType or OpenType font.
pub fn is_font(bytes: &[u8]) -> bool {
    ttf_parser::Face::parse(bytes, 0).is_ok()
}
