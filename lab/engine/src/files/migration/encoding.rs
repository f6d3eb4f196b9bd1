//! The text encoding of files that are embedded in stored work.
//!
//! Stored work records the encoding of each embedded file that is not UTF-8, so its meaning does not
//! depend on a detector. Work that records none comes from a release that assumed UTF-32 or UTF-16
//! from the bytes, and otherwise Windows-1252. It is still decoded in that way.

use super::InputFile;
use crate::Result;

const UTF_8: &str = "UTF-8";

/// The encoding that was assumed for any file that was not Unicode.
const ASSUMED: &str = "windows-1252";

/// The encoding to record beside `file` in stored work, or `None` for UTF-8 and for binary files.
pub(crate) fn encoding_to_store(file: &InputFile) -> Option<&'static str> {
    Some(file.encoding()).filter(|&encoding| encoding != UTF_8)
}

/// Rebuilds a file that is embedded in stored work, with the encoding that was recorded, if any.
pub(crate) fn stored_file(
    name: String,
    bytes: Vec<u8>,
    encoding: Option<&str>,
) -> Result<InputFile> {
    let bytes = utf_32_text(&bytes).map_or(bytes, String::into_bytes);
    let file = InputFile::new(name, bytes);
    match encoding.or_else(|| unmarked_utf_16(file.bytes())) {
        Some(encoding) => file.with_encoding(encoding),
        None => Ok(as_assumed(&file).unwrap_or(file)),
    }
}

/// `file` as it was decoded before encodings were detected, or `None` if that makes no difference.
pub(super) fn as_assumed(file: &InputFile) -> Option<InputFile> {
    let is_same = file.encoding().starts_with("UTF-") || file.encoding() == ASSUMED;
    (!is_same).then(|| file.clone().with_encoding(ASSUMED).ok())?
}

/// Decodes `bytes` if they start with the byte-order mark of UTF-32.
fn utf_32_text(bytes: &[u8]) -> Option<String> {
    let (code_point, rest): (fn([u8; 4]) -> u32, _) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => (u32::from_le_bytes, rest),
        [0, 0, 0xfe, 0xff, rest @ ..] => (u32::from_be_bytes, rest),
        _ => return None,
    };
    let decode = |&unit: &[u8; 4]| char::from_u32(code_point(unit));
    Some(rest.as_chunks().0.iter().map(|unit| decode(unit).unwrap_or('\u{fffd}')).collect())
}

/// Recognises UTF-16 without a byte-order mark. In mostly Latin text, every other byte is zero.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static str> {
    let units: &[[u8; 2]] = bytes[..bytes.len().min(2048)].as_chunks().0;
    let is_mostly_zero = |side: usize| {
        let latin = units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0);
        latin.count() * 2 > units.len()
    };
    if is_mostly_zero(1) { Some("UTF-16LE") } else { is_mostly_zero(0).then_some("UTF-16BE") }
}
