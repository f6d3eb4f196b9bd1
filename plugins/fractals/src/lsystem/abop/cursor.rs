//! A place in a text, for the parsers.

use std::ops::Range;

use biotope_core::Error;

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    /// The whole text, so that a mistake can be given its line.
    text: &'a str,
    pub span: Range<usize>,
}

/// The key that stands for a sign that is typeset in the book.
pub(super) fn plain(letter: char) -> char {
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

    /// What is left, without the spaces round it.
    pub fn rest(&self) -> &'a str {
        self.text[self.span.clone()].trim()
    }

    pub fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.span.clone()].trim_start();
        self.span.start = self.span.end - rest.len();
        rest.chars().next().map(plain)
    }

    /// Takes so many bytes, from the next that is no space.
    pub fn take(&mut self, bytes: usize) -> &'a str {
        self.peek();
        self.span.start += bytes;
        &self.text[self.span.start - bytes..self.span.start]
    }

    /// Takes these signs, if they come next.
    pub fn eat(&mut self, signs: &str) -> bool {
        let mut letters = self.rest().chars();
        let is_next = signs.chars().all(|sign| letters.next().map(plain) == Some(sign));
        if is_next {
            self.take(self.rest().len() - letters.as_str().len());
        }
        is_next
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.len() - rest.trim_start_matches(belongs).len())
    }

    pub fn take_name(&mut self) -> &'a str {
        match self.peek() {
            Some(first) if first.is_alphabetic() => self.take_while(|letter| {
                (letter.is_alphanumeric() || letter == '_') && plain(letter) == letter
            }),
            _ => "",
        }
    }

    /// What stands before and after each place, outside parentheses, where these signs do.
    pub fn splits(&self, signs: &'a str) -> impl Iterator<Item = [Self; 2]> + use<'a> {
        let (Self { text, span }, mut depth) = (self.clone(), 0_usize);
        text[span.clone()].char_indices().filter_map(move |(offset, letter)| {
            depth = (depth + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
            let at = span.start + offset;
            let mut after = Self { text, span: at..span.end };
            let is_here = depth == 0 && signs.starts_with(plain(letter)) && after.eat(signs);
            is_here.then_some([Self { text, span: span.start..at }, after])
        })
    }

    pub fn split(&self, signs: &'a str) -> Option<[Self; 2]> {
        self.splits(signs).next()
    }

    /// Each line, or part of one between semicolons, that is not blank.
    pub fn lines(&self) -> impl Iterator<Item = Self> + use<'a> {
        let (text, mut start) = (self.text, 0);
        let lines = text.split(['\n', ';']).map(move |line| {
            start += line.len() + 1;
            Self { text, span: start - 1 - line.len()..start - 1 }
        });
        lines.filter(|line| !line.rest().is_empty())
    }

    /// A mistake in all that is left.
    pub fn mistake(&self, message: impl std::fmt::Display) -> Error {
        let mut own = self.clone();
        own.peek();
        let (start, length) = (own.span.start, own.rest().len());
        // Where something is missing, the sign before it is marked, or else the one after.
        let before = self.text[..start].trim_end().char_indices().next_back();
        let after = || self.text[start..].chars().next().map(|letter| (start, letter));
        let span = match before.or_else(after).filter(|_| length == 0) {
            Some((at, letter)) => at..at + letter.len_utf8(),
            None => start..start + length,
        };
        Error::in_text(self.text, span, message)
    }

    /// A mistake in what has been taken since `earlier`.
    pub fn mistake_since(&self, earlier: &Self, message: impl std::fmt::Display) -> Error {
        Self { text: self.text, span: earlier.span.start..self.span.start }.mistake(message)
    }
}
