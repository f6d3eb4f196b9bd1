//! What tells the book's L-systems from Fractint's.

use super::cursor::{Cursor, plain};
use super::listing::{arrow, is_keyword_line};
use super::words::is_long_name;
use crate::lsystem::rules::{stray_number, without_parentheses};

/// Whether they are written in a way that only the book's are: with directives, labels, conditions,
/// contexts, long names, or numbers in parentheses.
pub(in crate::lsystem) fn has_notation(axiom: &str, rules: &str) -> bool {
    let has_numbers = |word: &str| {
        let mut insides =
            word.split('(').skip(1).map(|rest| rest.split(')').next().unwrap_or(rest));
        insides.any(|inside| inside.contains(|letter: char| letter.is_ascii_digit()))
    };
    let is_the_books = |line: Cursor<'_>| {
        let is_keyword = is_keyword_line(line.rest());
        let Some([mut head, successor]) = arrow(&line).filter(|_| !is_keyword) else {
            return is_keyword;
        };
        // Several of Fractint's kind may share a line, and then the last `=` is not the first arrow.
        if head.split(":").is_none() && head.split("=").is_some() {
            return false;
        }
        let has_parts = head.rest().chars().skip(1).any(|letter| "<>:".contains(letter));
        let name = head.take_name();
        let has_names = head.clone().take_while(|letter| letter != '(').len() < head.rest().len()
            && head
                .rest()
                .rsplit('(')
                .next()
                .is_some_and(|inside| inside.trim_start().starts_with(char::is_alphabetic));
        let has_weight = successor.split(":").is_some_and(|[_, mut weight]| {
            weight.peek().is_some_and(|first| first.is_ascii_digit() || first == '.')
        });
        let is_last = arrow(&successor).is_none();
        has_parts
            || has_names
            || is_long_name(name)
            || has_weight
            || stray_number(successor.rest()).is_some()
            || (is_last && has_numbers(successor.rest()))
    };
    has_numbers(axiom) || Cursor::new(&without_parentheses(rules)).lines().any(is_the_books)
}

/// Whether it has signs that do nothing for Fractint's turtle and much for the book's. `is_variable`
/// says whether a sign has a rule.
pub(in crate::lsystem) fn has_glyphs(text: &str, is_variable: impl Fn(char) -> bool) -> bool {
    text.chars().filter(|&letter| !is_variable(letter)).any(|letter| match plain(letter) {
        '&' | '^' | '\\' | '/' => true,
        '{' => text.contains('}'),
        _ => false,
    })
}

/// Whether it has a number right after a symbol, as only Fractint writes one.
pub(in crate::lsystem) fn has_fractints_numbers(text: &str) -> bool {
    let is_followed = |[_, after]: [Cursor<'_>; 2]| {
        let digits =
            text[after.span].trim_start_matches(['I', 'Q', 'i', 'q']).trim_start_matches('.');
        digits.starts_with(|first: char| first.is_ascii_digit())
    };
    ["@", "\\", "/", "<", "C", "c"]
        .iter()
        .any(|sign| Cursor::new(text).splits(sign).any(is_followed))
}
