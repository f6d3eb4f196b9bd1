//! The text cursor that the ABOP parsers share. It skips whitespace and locates errors.

use std::ops::Range;

use biotope_core::Error;

/// The unread part of a source text.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    /// The whole source text, so that errors can report their line.
    text: &'a str,
    /// The byte range that remains to be read.
    pub span: Range<usize>,
}

/// Maps a typeset symbol, such as `−` or `∧`, to its ASCII form. Other characters are unchanged.
pub(super) fn ascii_equivalent(letter: char) -> char {
    match letter {
        '−' | '–' => '-',
        '∧' | 'ˆ' => '^',
        '∗' | '×' | '·' => '*',
        '′' | '’' | '‘' | '`' => '\'',
        '∼' => '~',
        _ => letter,
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, span: 0..text.len() }
    }

    /// Returns the remaining text, trimmed of whitespace.
    pub fn rest(&self) -> &'a str {
        self.text[self.span.clone()].trim()
    }

    /// Skips whitespace, and returns the ASCII equivalent of the next character.
    pub fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.span.clone()].trim_start();
        self.span.start = self.span.end - rest.len();
        rest.chars().next().map(ascii_equivalent)
    }

    /// Skips whitespace, then consumes and returns `bytes` bytes.
    pub fn take(&mut self, bytes: usize) -> &'a str {
        self.peek();
        self.span.start += bytes;
        &self.text[self.span.start - bytes..self.span.start]
    }

    /// Consumes `signs` if they come next, and returns whether they did.
    pub fn eat(&mut self, signs: &str) -> bool {
        let mut letters = self.rest().chars();
        let is_next = signs.chars().all(|sign| letters.next().map(ascii_equivalent) == Some(sign));
        if is_next {
            self.take(self.rest().len() - letters.as_str().len());
        }
        is_next
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.len() - rest.trim_start_matches(belongs).len())
    }

    /// Consumes an identifier. Returns an empty string if none comes next.
    pub fn take_name(&mut self) -> &'a str {
        match self.peek() {
            Some(first) if first.is_alphabetic() => self.take_while(|letter| {
                (letter.is_alphanumeric() || letter == '_') && ascii_equivalent(letter) == letter
            }),
            _ => "",
        }
    }

    /// Returns the text before and after each occurrence of `signs` outside parentheses.
    pub fn splits(&self, signs: &'a str) -> impl Iterator<Item = [Self; 2]> + use<'a> {
        let (Self { text, span }, mut depth) = (self.clone(), 0_usize);
        text[span.clone()].char_indices().filter_map(move |(offset, letter)| {
            depth = (depth + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
            let at = span.start + offset;
            let mut after = Self { text, span: at..span.end };
            let is_here =
                depth == 0 && signs.starts_with(ascii_equivalent(letter)) && after.eat(signs);
            is_here.then_some([Self { text, span: span.start..at }, after])
        })
    }

    pub fn split(&self, signs: &'a str) -> Option<[Self; 2]> {
        self.splits(signs).next()
    }

    /// Splits the whole source text at line breaks and semicolons, and skips blank parts.
    pub fn lines(&self) -> impl Iterator<Item = Self> + use<'a> {
        let (text, mut start) = (self.text, 0);
        let lines = text.split(['\n', ';']).map(move |line| {
            start += line.len() + 1;
            Self { text, span: start - 1 - line.len()..start - 1 }
        });
        lines.filter(|line| !line.rest().is_empty())
    }

    /// Returns an error that points at the remaining text.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        let mut own = self.clone();
        own.peek();
        let (start, length) = (own.span.start, own.rest().len());
        // If no text remains, point at the preceding character, or else at the following one.
        let before = self.text[..start].trim_end().char_indices().next_back();
        let after = || self.text[start..].chars().next().map(|letter| (start, letter));
        let span = match before.or_else(after).filter(|_| length == 0) {
            Some((at, letter)) => at..at + letter.len_utf8(),
            None => start..start + length,
        };
        Error::in_text(self.text, span, message)
    }

    /// Returns an error that points at the text consumed since `earlier`.
    pub fn error_since(&self, earlier: &Self, message: impl std::fmt::Display) -> Error {
        Self { text: self.text, span: earlier.span.start..self.span.start }.error(message)
    }
}
