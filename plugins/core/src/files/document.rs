//! TOML as people write it, with errors that name the line.

use std::ops::Range;

use toml::Spanned;
use toml::de::DeTable;

use super::InputFile;
use crate::{Error, Location, Result, quoted, refuse};

/// The text of a TOML file of up to 1 MiB.
pub struct Document {
    text: String,
    subject: &'static str,
}

impl Document {
    /// `subject` names the kind of file in errors, such as "a recipe".
    pub fn new(file: &InputFile, subject: &'static str) -> Result<Self> {
        Self::of_up_to(1, file, subject)
    }

    /// The same, with another limit.
    #[doc(hidden)]
    pub fn of_up_to(mebibytes: usize, file: &InputFile, subject: &'static str) -> Result<Self> {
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
            .any(|(own, _)| own.trim().trim_matches(['"', '\'']).eq_ignore_ascii_case(key))
    }

    /// Its keys and values.
    pub fn parse(&self) -> Result<Spanned<DeTable<'_>>> {
        let text = &self.text;
        DeTable::parse(text).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let start =
                text.get(..span.start).and_then(|before| before.rfind('\n')).map_or(0, |n| n + 1);
            let line = quoted(text[start..].lines().next().unwrap_or("").trim());
            let hint = "is TOML: text goes in straight quotes, and decimals have a point";
            self.at(span)(Error::Input(format!(
                "{line}: {}; {} {hint}",
                error.message(),
                self.subject
            )))
        })
    }

    /// Puts the line on which `span` starts in front of an error.
    pub fn at(&self, span: Range<usize>) -> impl Fn(Error) -> Error {
        move |error| error.at(format!("line {}", self.locate(span.clone()).line))
    }

    /// Where a key or value with this span stands.
    pub fn locate(&self, span: Range<usize>) -> Location {
        Location::new(&self.text, span)
    }

    /// The decoded text, which spans refer to.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.text
    }
}
