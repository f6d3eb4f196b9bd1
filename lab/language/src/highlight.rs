//! Syntax highlighting, completion and word look-up for the model editor.
//!
//! The text may be incomplete or wrong, so this module has its own error-tolerant tokeniser and
//! does not use the compiler's parser.

use std::ops::Range;

use biotope_model_compiler::words::{self, Place, WORDS, Word};

const KEYWORDS: [&str; 26] = [
    "and", "as", "assert", "del", "global", "break", "class", "continue", "def", "elif", "else",
    "for", "from", "if", "import", "in", "is", "lambda", "not", "or", "pass", "return", "while",
    "True", "False", "None",
];

/// The syntactic category of a span of a model's source.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token {
    /// Spaces, operators and brackets.
    Plain,
    /// An identifier that is neither a keyword nor a built-in name.
    Name,
    /// The name after `def` or `class`.
    Definition,
    /// A built-in name of the language, from the table of [words](crate::WORDS).
    Word,
    /// A Python keyword, such as `for`.
    Keyword,
    /// A numeric literal.
    Number,
    /// A string literal, including its quotes.
    Text,
    /// A comment, from `#` to the end of the line.
    Comment,
}

fn is_identifier_char(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Splits `text` into tokens, each with its byte range. The ranges cover the whole text in order,
/// even if it has syntax errors.
pub fn tokens(text: &str) -> Vec<(Range<usize>, Token)> {
    let (mut tokens, mut start, mut last_name) = (Vec::new(), 0, "");
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let until = |ends: &dyn Fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (length, token) = match first {
            '#' => (until(&|letter| letter == '\n'), Token::Comment),
            '"' | '\'' => (string_literal_length(rest), Token::Text),
            '0'..='9' => {
                (until(&|letter| !is_identifier_char(letter) && letter != '.'), Token::Number)
            }
            _ if is_identifier_char(first) => {
                let name = &rest[..until(&|letter| !is_identifier_char(letter))];
                let follows_dot = text[..start].ends_with('.');
                let token = match std::mem::replace(&mut last_name, name) {
                    _ if KEYWORDS.contains(&name) => Token::Keyword,
                    "def" | "class" => Token::Definition,
                    _ if candidate_words(follows_dot).any(|word| word.name() == name) => {
                        Token::Word
                    }
                    _ => Token::Name,
                };
                (name.len(), token)
            }
            _ => (
                until(&|letter| is_identifier_char(letter) || "#\"'".contains(letter)),
                Token::Plain,
            ),
        };
        tokens.push((start..start + length, token));
        start += length;
    }
    tokens
}

/// The length in bytes of the string literal at the start of `text`, including its quotes.
///
/// An unterminated literal ends at the end of its line, or at the end of the text if it is
/// triple-quoted.
fn string_literal_length(text: &str) -> usize {
    let quote =
        if text.starts_with("\"\"\"") || text.starts_with("'''") { &text[..3] } else { &text[..1] };
    let mut letters = text.char_indices().skip(quote.len());
    while let Some((place, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '\n' if quote.len() == 1 => return place,
            _ if text[place..].starts_with(quote) => return place + quote.len(),
            _ => {}
        }
    }
    text.len()
}

/// The built-in words that an identifier could be: attributes after a dot, and otherwise globals.
fn candidate_words(follows_dot: bool) -> impl Iterator<Item = &'static Word> {
    WORDS
        .iter()
        .filter(move |word| matches!(word.place, Place::Module | Place::Python) != follows_dot)
}

/// A suggestion for completing the identifier that is being typed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The complete identifier.
    pub name: String,
    /// The built-in word of that name, or `None` if the name comes from the model's own source.
    pub word: Option<&'static Word>,
}

/// Suggests completions for the identifier that ends at the byte offset `cursor`.
///
/// Returns the byte range to replace, and the suggestions: built-in words first, then the model's
/// own names. Returns `None` unless the cursor is at the end of a name or just after a dot, outside
/// comments and string literals.
pub fn completions(text: &str, cursor: usize) -> Option<(Range<usize>, Vec<Completion>)> {
    let tokens = tokens(text);
    let (span, token) =
        tokens.iter().find(|(span, _)| span.start < cursor && cursor <= span.end)?;
    let start = match token {
        Token::Name | Token::Word if span.end == cursor => span.start,
        Token::Plain if text[..cursor].ends_with('.') => cursor,
        _ => return None,
    };
    let (typed, before) = (&text[start..cursor], text[..start].strip_suffix('.'));
    // No types are known here, so the receiver's type is guessed from the name before the dot.
    let places: &[Place] = match before
        .map(|before| before.rsplit(|letter| !is_identifier_char(letter)).next())
    {
        None => &[Place::Module, Place::Python],
        Some(Some("world")) => &[Place::World],
        Some(Some("pointer")) => &[Place::Pointer],
        Some(Some("math")) => &[Place::Math],
        Some(Some("random")) => &[Place::Random],
        Some(Some("statistics")) => &[Place::Statistics],
        Some(Some("self")) if class_header_contains(&text[..start], "columns") => &[Place::Cell],
        Some(Some("self")) if class_header_contains(&text[..start], "(Link") => &[Place::Link],
        Some(Some("self")) => &[Place::Agent],
        Some(Some(class)) if class.starts_with(char::is_uppercase) => {
            &[Place::Grid, Place::Class, Place::Vec]
        }
        Some(Some("position" | "velocity")) => &[Place::Vec],
        Some(_) => &[
            Place::Vec,
            Place::Agent,
            Place::Cell,
            Place::List,
            Place::Dict,
            Place::Set,
            Place::Link,
        ],
    };
    let words =
        places.iter().flat_map(|&place| words::at(place)).map(|word| (word.name(), Some(word)));
    let offers_own_names = !matches!(
        places,
        [Place::World
            | Place::Pointer
            | Place::Vec
            | Place::Math
            | Place::Random
            | Place::Statistics]
            | [Place::Grid, ..]
    );
    let own = tokens.iter().filter(|(other, token)| {
        let line = text[..other.start].rsplit('\n').next().unwrap_or("");
        let is_field = line.trim().is_empty() && text[other.end..].starts_with(':');
        let is_attribute =
            is_field || line.ends_with('.') || (line.ends_with("def ") && line != "def ");
        offers_own_names
            && matches!(token, Token::Name | Token::Definition)
            && other.start != start
            && is_attribute == before.is_some()
    });
    let mut found: Vec<Completion> = Vec::new();
    for (name, word) in words.chain(own.map(|(span, _)| (&text[span.clone()], None))) {
        if name.starts_with(typed) && found.iter().all(|other| other.name != name) {
            found.push(Completion { name: name.to_owned(), word });
        }
    }
    Some((start..cursor, found))
}

/// Whether the last top-level `class` line in `before` contains `text`.
fn class_header_contains(before: &str, text: &str) -> bool {
    before.lines().rfind(|line| line.starts_with("class ")).is_some_and(|line| line.contains(text))
}

/// The built-in word that covers the byte offset `place` in `text`, if there is one.
pub fn word_at(text: &str, place: usize) -> Option<&'static Word> {
    let (span, _) = tokens(text)
        .into_iter()
        .find(|(span, token)| span.contains(&place) && *token == Token::Word)?;
    candidate_words(text[..span.start].ends_with('.'))
        .find(|word| word.name() == &text[span.clone()])
}
