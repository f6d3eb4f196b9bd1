//! Bytes to text, whichever program saved them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Result, refuse};

/// Zero-width characters that come along with pasted text and joined files.
pub const INVISIBLE: [char; 5] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}'];

pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    if let Some(kind) = binary_kind(bytes) {
        refuse!("this is {kind}, not text; save it as CSV or plain text");
    }
    let mut text = decode_characters(bytes);
    // DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        refuse!("this is binary data, not text");
    }
    if !text.is_ascii() {
        text.retain(|letter| !INVISIBLE.contains(&letter));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    let signatures: [(&[u8], &str); 5] = [
        (b"PK\x03\x04", "a workbook or a zip archive"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
    ];
    let known = signatures.into_iter().find(|(signature, _)| bytes.starts_with(signature));
    known.map(|(_, kind)| kind)
}

fn decode_characters(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        _ => {}
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    match marked.or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            // Numbers and keywords are ASCII, which reads the same in every legacy code page.
            Err(_) => WINDOWS_1252.decode(bytes).0.into_owned(),
        },
    }
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let letter = |&unit: &[u8; 4]| char::from_u32(number(unit)).unwrap_or('\u{fffd}');
    bytes.as_chunks().0.iter().map(letter).collect()
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs: &[[u8; 2]] = bytes[..bytes.len().min(2048)].as_chunks().0;
    let mostly_zero = |side: usize| {
        let latin = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        latin.count() * 2 > pairs.len()
    };
    if mostly_zero(1) { Some(UTF_16LE) } else { mostly_zero(0).then_some(UTF_16BE) }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "Vögel\r\nx;y\r1;2\n";
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{feff}{saved}");
        let files: [Vec<u8>; 8] = [
            saved.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(saved, u16::to_le_bytes),
            utf16(saved, u16::to_be_bytes),
            marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
            b"V\xf6gel\r\nx;y\r\n1;2\r\n\x1a".into(),
        ];
        for file in files {
            assert_eq!(decode(&file).unwrap(), "Vögel\nx;y\n1;2\n", "{file:?}");
        }
    }

    #[test]
    fn binary_files_are_named() {
        assert!(decode(b"PK\x03\x04...").unwrap_err().to_string().contains("workbook"));
        assert!(decode(b"abc\0defghi").unwrap_err().to_string().contains("binary"));
    }
}
