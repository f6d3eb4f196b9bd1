//! Decodes and encodes a model's source file, honouring Python's `coding:` comment (PEP 263).

use biotope_core::files::InputFile;
use biotope_core::{Result, quoted, refuse};
use encoding_rs::{Encoding, UTF_8};

/// The text of a model's file. It is decoded like any other, unless a comment names the encoding as
/// in Python.
pub fn decode(file: &InputFile) -> Result<String> {
    let Some(name) = declared_encoding(file.bytes()) else {
        return file.text();
    };
    match encoding_named(&name) {
        Some(encoding) if encoding.output_encoding() == UTF_8 => file.text(),
        Some(encoding) => InputFile::new("", encoding.decode(file.bytes()).0.into_owned()).text(),
        None if file.bytes().is_ascii() => file.text(),
        None => refuse!("its encoding, {}, is unknown; save it as UTF-8", quoted(&name)),
    }
}

/// The bytes of a model's file: UTF-8, unless a comment names another encoding.
pub fn encode(text: &str) -> Vec<u8> {
    let encoding = declared_encoding(text.as_bytes()).and_then(|name| encoding_named(&name));
    encoding.unwrap_or(UTF_8).encode(text).0.into_owned()
}

/// The encoding of a name. Python knows encodings under more spellings than the web does.
fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let plain = name.to_lowercase().replace("-sig", "").replace("_sig", "");
    let spellings = [plain.clone(), plain.replace('_', "-"), plain.replace(['-', '_'], "")];
    spellings.iter().find_map(|label| Encoding::for_label(label.as_bytes()))
}

/// What follows `coding:` or `coding=` in a comment that is one of the first two lines.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(1_024)]);
    let lines = opening.lines().take(2).map(str::trim_start);
    lines.take_while(|line| line.is_empty() || line.starts_with('#')).find_map(|line| {
        let rest = line.split_once("coding")?.1.strip_prefix([':', '='])?.trim_start();
        let is_part = |letter: &char| letter.is_ascii_alphanumeric() || "-_.".contains(*letter);
        Some(String::from_iter(rest.chars().take_while(is_part))).filter(|name| !name.is_empty())
    })
}
