//! Prepares a grammar's text for either dialect's parser.
//!
//! Nearly any character is a valid symbol, so a parser alone would take a comment or a caption for
//! part of a rule, and draw its letters. This module blanks the comments, gives arrows a standard
//! form, and refuses what is plainly not a grammar. Every byte keeps its offset, so the parsers'
//! errors point into the text as it was typed.

mod comments;
mod prose;
#[cfg(test)]
mod tests;
mod vocabulary;

use biotope_core::Result;
pub(crate) use comments::comments;

/// Each other spelling of an arrow, and a standard one with the same length in bytes.
const ARROWS: [(&str, &str); 12] = [
    ("==>", "-> "),
    ("::=", "-> "),
    ("=>", "->"),
    (":=", "->"),
    ("⇒", "→"),
    ("⟶", "→"),
    ("⟹", "→"),
    ("↦", "→"),
    ("➝", "→"),
    ("—>", "→ "),
    ("–>", "→ "),
    ("−>", "→ "),
];

/// The rules with spaces for their comments and with standard arrows. Prose is an error.
pub(super) fn plain_rules(text: &str) -> Result<String> {
    let plain = with_standard_arrows(&without_comments(text));
    prose::check(&plain).map(|()| plain)
}

/// The text with a space for each byte of its comments, other than line breaks.
pub(super) fn without_comments(text: &str) -> String {
    let (mut plain, mut position) = (String::with_capacity(text.len()), 0);
    for span in comments(text) {
        plain += &text[position..span.start];
        plain.extend(text[span.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        position = span.end;
    }
    plain + &text[position..]
}

fn with_standard_arrows(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(next) = rest.chars().next() {
        // The first sign of a rule is its symbol, and `F=>5` has Fractint's command `>5`.
        let follows_symbol = || {
            !matches!(plain.trim_end_matches([' ', '\t']).chars().last(), None | Some('\n' | ';'))
        };
        let is_colour = rest
            .strip_prefix("=>")
            .is_some_and(|after| after.starts_with(|first: char| first.is_ascii_digit()));
        let arrow = ARROWS.iter().find(|(spelling, _)| rest.starts_with(spelling));
        let taken = match arrow.filter(|_| !is_colour && follows_symbol()) {
            Some((_, standard)) => standard,
            None => &rest[..next.len_utf8()],
        };
        plain += taken;
        rest = &rest[taken.len()..];
    }
    plain
}

/// Splits a line at its first arrow in any spelling, into what stands before and after that.
fn split_at_arrow(line: &str) -> Option<(&str, &str)> {
    let spellings = ARROWS.iter().map(|(spelling, _)| *spelling).chain(["->", "→"]);
    let found = spellings.filter_map(|arrow| Some((line.find(arrow)?, arrow.len())));
    let (start, length) = found.min().or_else(|| Some((line.find('=')?, 1)))?;
    Some((&line[..start], &line[start + length..]))
}
