//! Colouring and completing a model's text, which may be half typed.

use std::ops::Range;

use biotope_model_compiler::words::{self, Place, WORDS, Word};

const KEYWORDS: [&str; 26] = [
    "and", "as", "assert", "del", "global", "break", "class", "continue", "def", "elif", "else",
    "for", "from", "if", "import", "in", "is", "lambda", "not", "or", "pass", "return", "while",
    "True", "False", "None",
];

/// What a stretch of a model's text is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token {
    /// Spaces, operators and brackets.
    Plain,
    /// One of the model's own names.
    Name,
    /// The name after `def` or `class`.
    Definition,
    /// One of the language's [words](crate::WORDS).
    Word,
    /// One of Python's, such as `for`.
    Keyword,
    /// A number.
    Number,
    /// Text in quotes.
    Text,
    /// From `#` to the end of its line.
    Comment,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// All of a text, in stretches of bytes. The parser's own tokens stop making sense at a mistake,
/// and these do not.
pub fn tokens(text: &str) -> Vec<(Range<usize>, Token)> {
    let (mut tokens, mut start, mut last_name) = (Vec::new(), 0, "");
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let until = |ends: &dyn Fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (length, token) = match first {
            '#' => (until(&|letter| letter == '\n'), Token::Comment),
            '"' | '\'' => (quoted_length(rest), Token::Text),
            '0'..='9' => (until(&|letter| !is_in_name(letter) && letter != '.'), Token::Number),
            _ if is_in_name(first) => {
                let name = &rest[..until(&|letter| !is_in_name(letter))];
                let follows_dot = text[..start].ends_with('.');
                let token = match std::mem::replace(&mut last_name, name) {
                    _ if KEYWORDS.contains(&name) => Token::Keyword,
                    "def" | "class" => Token::Definition,
                    _ if offered(follows_dot).any(|word| word.name() == name) => Token::Word,
                    _ => Token::Name,
                };
                (name.len(), token)
            }
            _ => (until(&|letter| is_in_name(letter) || "#\"'".contains(letter)), Token::Plain),
        };
        tokens.push((start..start + length, token));
        start += length;
    }
    tokens
}

/// An unclosed one ends with its line, or with three quotes at the end of the text.
fn quoted_length(text: &str) -> usize {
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

fn offered(follows_dot: bool) -> impl Iterator<Item = &'static Word> {
    WORDS
        .iter()
        .filter(move |word| matches!(word.place, Place::Module | Place::Python) != follows_dot)
}

/// What a name that is being typed could be.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The whole name.
    pub name: String,
    /// The word, unless the name is the model's own.
    pub word: Option<&'static Word>,
}

/// The bytes of the name that ends at `cursor`, and what it could become: the language's words, and
/// then the model's own names. There is none in a comment or in quotes.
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
    let places: &[Place] =
        match before.map(|before| before.rsplit(|letter| !is_in_name(letter)).next()) {
            None => &[Place::Module, Place::Python],
            Some(Some("world")) => &[Place::World],
            Some(Some("pointer")) => &[Place::Pointer],
            Some(Some("math")) => &[Place::Math],
            Some(Some("random")) => &[Place::Random],
            Some(Some("statistics")) => &[Place::Statistics],
            Some(Some("self")) if is_in_class(&text[..start], "columns") => &[Place::Cell],
            Some(Some("self")) if is_in_class(&text[..start], "(Link") => &[Place::Link],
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
    let is_open = !matches!(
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
        is_open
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

/// Whether the last `class` line before some place contains a text.
fn is_in_class(before: &str, text: &str) -> bool {
    before.lines().rfind(|line| line.starts_with("class ")).is_some_and(|line| line.contains(text))
}

/// The language's word at a byte of a text.
pub fn word_at(text: &str, place: usize) -> Option<&'static Word> {
    let (span, _) = tokens(text)
        .into_iter()
        .find(|(span, token)| span.contains(&place) && *token == Token::Word)?;
    offered(text[..span.start].ends_with('.')).find(|word| word.name() == &text[span.clone()])
}
