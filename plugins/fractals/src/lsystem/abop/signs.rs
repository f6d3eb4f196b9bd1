//! Heuristics that distinguish the ABOP dialect from Fractint's, for `Dialect::Auto`.

use super::cursor::{Cursor, ascii_equivalent};
use super::listing::{arrow, is_keyword_line};
use super::words::is_long_name;
use crate::lsystem::rules::{stray_number, without_parentheses};

/// Returns whether the grammar uses notation that only ABOP has: directives, labels, conditions,
/// contexts, long names, or numbers in parentheses.
pub(in crate::lsystem) fn has_abop_notation(axiom: &str, rules: &str) -> bool {
    let has_numbers = |word: &str| {
        let mut insides =
            word.split('(').skip(1).map(|rest| rest.split(')').next().unwrap_or(rest));
        insides.any(|inside| inside.contains(|letter: char| letter.is_ascii_digit()))
    };
    let is_abop_line = |line: Cursor<'_>| {
        let is_keyword = is_keyword_line(line.rest());
        let Some([mut head, successor]) = arrow(&line).filter(|_| !is_keyword) else {
            return is_keyword;
        };
        // Several Fractint rules may share a line, in which case the head contains an `=`.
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
    has_numbers(axiom) || Cursor::new(&without_parentheses(rules)).lines().any(is_abop_line)
}

/// Returns whether `text` has symbols that are commands for the ABOP turtle but, on their own, do
/// nothing in Fractint. Symbols that have a rule, according to `is_variable`, are ignored.
pub(in crate::lsystem) fn has_abop_commands(
    text: &str,
    is_variable: impl Fn(char) -> bool,
) -> bool {
    text.chars().filter(|&letter| !is_variable(letter)).any(|letter| {
        match ascii_equivalent(letter) {
            '&' | '^' | '\\' | '/' => true,
            '{' => text.contains('}'),
            _ => false,
        }
    })
}

/// Returns whether `text` has one of Fractint's numbered commands, such as `@2` or `C12`.
pub(in crate::lsystem) fn has_fractint_numbers(text: &str) -> bool {
    let is_followed = |[_, after]: [Cursor<'_>; 2]| {
        let digits =
            text[after.span].trim_start_matches(['I', 'Q', 'i', 'q']).trim_start_matches('.');
        digits.starts_with(|first: char| first.is_ascii_digit())
    };
    ["@", "\\", "/", "<", "C", "c"]
        .iter()
        .any(|sign| Cursor::new(text).splits(sign).any(is_followed))
}
