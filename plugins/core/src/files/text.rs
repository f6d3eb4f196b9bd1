//! Decoding a user's file into text.
//!
//! `encoding_rs` decodes, and honours a byte-order mark. For a file that has none and is not UTF-8,
//! `chardetng` guesses the legacy encoding, as it does in Firefox.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use crate::{Result, refuse};

/// Zero-width characters that come along with pasted text and concatenated files.
pub const INVISIBLE: [char; 5] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}'];

/// How many bytes the detector sees after the first one that is not UTF-8. It is too slow for the
/// whole of a large file.
const DETECTION_BYTES: usize = 1 << 18;

/// The encoding that a file is in, going by its content.
pub(super) fn detect(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    let Some(invalid) = str::from_utf8(bytes).err().filter(|_| binary_kind(bytes).is_none()) else {
        return UTF_8;
    };
    let sample = &bytes[..bytes.len().min(invalid.valid_up_to() + DETECTION_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// Decodes `bytes`, drops invisible characters, and normalises line ends to `\n`.
pub(super) fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    if let Some(kind) = binary_kind(bytes) {
        refuse!("this is {kind}, not text; save it as CSV or plain text");
    }
    let mut text = encoding.decode(bytes).0.into_owned();
    // DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        refuse!("this is binary data, not text; if it is meant as text, save it as UTF-8");
    }
    if !text.is_ascii() {
        text.retain(|character| !INVISIBLE.contains(&character));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// Names the binary format of a file that people often give by mistake, from its signature.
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

#[cfg(test)]
mod tests {
    use crate::files::InputFile;

    fn text(bytes: impl Into<Vec<u8>>) -> crate::Result<String> {
        InputFile::new("", bytes).text()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "Vögel\r\nx;y\r1;2\n";
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{feff}{saved}");
        let files: [Vec<u8>; 5] = [
            saved.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            b"V\xf6gel\r\nx;y\r\n1;2\r\n\x1a".into(),
        ];
        for file in files {
            assert_eq!(text(&*file).unwrap(), "Vögel\nx;y\n1;2\n", "{file:?}");
        }
    }

    /// The detector needs a few different words. With only one or two, it may take GBK for EUC-KR.
    #[test]
    fn a_spreadsheet_in_a_national_code_page_keeps_its_words() {
        for (encoding, table) in [
            (
                encoding_rs::GBK,
                "花萼长度,花萼宽度,类别\n5.1,3.5,山鸢尾\n7.0,3.2,变色鸢尾\n6.3,3.3,维吉尼亚鸢尾\n",
            ),
            (encoding_rs::BIG5, "長度,寬度,類別\n5.1,3.5,山鳶尾\n7.0,3.2,變色鳶尾\n"),
            (
                encoding_rs::SHIFT_JIS,
                "がく片の長さ,がく片の幅,種類\n5.1,3.5,セトサ\n7.0,3.2,バーシカラー\n6.3,3.3,バージニカ\n",
            ),
            (encoding_rs::EUC_KR, "길이,너비,종류\n5.1,3.5,붓꽃\n7.0,3.2,장미\n"),
            (encoding_rs::WINDOWS_1251, "длина;ширина;вид\n5,1;3,5;ирис\n7,0;3,2;роза\n"),
            (encoding_rs::WINDOWS_1252, "Länge;Größe;Art\n5,1;3,5;Möwe\n7,0;3,2;Krähe\n"),
        ] {
            assert_eq!(text(encoding.encode(table).0).unwrap(), table, "{}", encoding.name());
        }
    }

    #[test]
    fn the_opening_of_a_utf8_file_may_end_within_a_character() {
        let file = InputFile::new("", format!("x{}", "é".repeat(40_000)));
        assert!(file.opening().starts_with("xéé"));
    }

    #[test]
    fn binary_files_are_named() {
        assert!(text(*b"PK\x03\x04...").unwrap_err().to_string().contains("workbook"));
        assert!(text(*b"abc\0defghi").unwrap_err().to_string().contains("binary"));
    }
}
