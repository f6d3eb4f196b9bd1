//! TOML as people write it, with errors that name the line.

use std::ops::Range;

use toml::Spanned;
use toml::de::DeTable;

use super::InputFile;
use crate::{Error, Location, Result, quoted, refuse};

/// The decoded text of a TOML file, which parsed values borrow from and errors point into.
pub struct Document {
    text: String,
    subject: &'static str,
}

impl Document {
    /// Decodes a file of up to 1 MiB. `subject` names the kind of file in errors, such as "a recipe".
    pub fn new(file: &InputFile, subject: &'static str) -> Result<Self> {
        Self::with_limit(1, file, subject)
    }

    /// Decodes a file as [`new`](Self::new) does, with a size limit in MiB.
    #[doc(hidden)]
    pub fn with_limit(mebibytes: usize, file: &InputFile, subject: &'static str) -> Result<Self> {
        if file.bytes().len() > mebibytes << 20 {
            refuse!("{subject} may be at most {mebibytes} MiB");
        }
        let mut text = file.text()?;
        if DeTable::parse(&text).is_err() {
            // Text pasted from a web page has spaces that TOML does not count as such.
            text = text.replace('\u{a0}', " ");
        }
        Ok(Self { text, subject })
    }

    /// Whether a file has a line that gives `key` a value.
    pub fn assigns(file: &InputFile, key: &str) -> bool {
        file.opening()
            .lines()
            .filter_map(|line| line.split_once('='))
            .any(|(name, _)| name.trim().trim_matches(['"', '\'']).eq_ignore_ascii_case(key))
    }

    /// Parses the document into keys and values, each with its byte range.
    pub fn parse(&self) -> Result<Spanned<DeTable<'_>>> {
        let text = &self.text;
        DeTable::parse(text).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let start =
                text.get(..span.start).and_then(|before| before.rfind('\n')).map_or(0, |n| n + 1);
            let line = quoted(text[start..].lines().next().unwrap_or("").trim());
            let hint = "is TOML: text goes in straight quotes, and decimals have a point";
            self.at(span)(Error::input(format!(
                "{line}: {}; {} {hint}",
                error.message(),
                self.subject
            )))
        })
    }

    /// Returns a function that locates an error at this byte range, and names its line.
    pub fn at(&self, span: Range<usize>) -> impl Fn(Error) -> Error {
        move |error| error.at_line(self.locate(span.clone()))
    }

    /// The position of the key or value with this byte range.
    pub fn locate(&self, span: Range<usize>) -> Location {
        Location::new(&self.text, span)
    }
}
