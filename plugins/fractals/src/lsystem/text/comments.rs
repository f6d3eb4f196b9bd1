//! Finds a grammar's comments: `/* … */`, and `//` or `#` up to the end of the line.
//!
//! The last two are also symbols. In *The Algorithmic Beauty of Plants*, `//` rolls the turtle
//! twice, as in `F[//&&leaf]`; `#` starts a directive, or sets a width. Within a line they
//! therefore start a comment only if what follows is not made of the grammar's own symbols.

use std::ops::Range;

use super::split_at_arrow;
use super::vocabulary::{Vocabulary, words};

const DIRECTIVES: [&str; 4] = ["define", "ignore", "consider", "include"];

/// The byte ranges of the comments in `text`, in order.
pub(crate) fn comments(text: &str) -> Vec<Range<usize>> {
    if !text.contains(['/', '#']) {
        return Vec::new();
    }
    let (vocabulary, mut spans, mut position) = (Vocabulary::of(text), Vec::new(), 0);
    let last_closer = text.rfind("*/");
    while let Some(start) = text[position..].find(['/', '#']).map(|offset| position + offset) {
        let rest = &text[start..];
        let end = if rest.starts_with("/*") && last_closer >= Some(start + 2) {
            rest[2..].find("*/").map(|offset| start + offset + 4)
        } else {
            starts_line_comment(&text[..start], rest, &vocabulary)
                .then(|| start + rest.find('\n').unwrap_or(rest.len()))
        };
        spans.extend(end.map(|end| start..end));
        position = end.unwrap_or(start + 1);
    }
    spans
}

/// Whether `rest`, which follows `before`, starts with a comment that runs to the end of its line.
fn starts_line_comment(before: &str, rest: &str, vocabulary: &Vocabulary<'_>) -> bool {
    let is_hash = rest.starts_with('#');
    let Some(after) = rest.strip_prefix("//").or(rest.strip_prefix('#')) else {
        return false;
    };
    if matches!(before.trim_end_matches([' ', '\t']).chars().last(), None | Some('\n')) {
        return !is_hash || !is_directive_or_rule(after);
    } else if is_hash && before.trim_end().ends_with(';') && is_directive_or_rule(after) {
        return false;
    }
    // Whatever follows the next marker is judged when that is reached.
    let end = after.char_indices().find(|&(at, sign)| {
        "\n;#".contains(sign) || ["//", "/*"].iter().any(|mark| after[at..].starts_with(mark))
    });
    let remark = &after[..end.map_or(after.len(), |(at, _)| at)];
    let mut names = words(remark).map(|span| &remark[span]);
    if !before.ends_with([' ', '\t']) {
        return names.any(|name| vocabulary.is_prose(name));
    }
    let is_foreign = |name: &str| {
        let unknown = vocabulary.unknown_letters(name);
        let is_number = name.starts_with(|first: char| first.is_ascii_digit())
            && !vocabulary.contains(&name[..1]);
        is_number || unknown.iter().any(|letter| !letter.is_uppercase() || name.len() > 2)
    };
    (is_hash && after.chars().next().is_none_or(char::is_whitespace))
        || names.any(is_foreign)
        || split_at_arrow(remark).is_some()
}

/// Whether the text after a `#` that starts a line makes it a directive, also a mistyped one, or a
/// rule for the symbol `#`, or a width.
fn is_directive_or_rule(after: &str) -> bool {
    let word = &after[..after.find(|letter: char| !letter.is_alphabetic()).unwrap_or(after.len())];
    let spaced = after.trim_start_matches([' ', '\t']);
    let is_arrow =
        |arrow: &str| spaced.strip_prefix(arrow).is_some_and(|rest| !rest.starts_with(['=', '>']));
    let is_meant = |name: &&str| {
        let starts_alike =
            word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(&name[..3]));
        starts_alike && word.len().abs_diff(name.len()) <= 1
    };
    DIRECTIVES.iter().any(is_meant)
        || after.starts_with('(')
        || ["=", "->", "-->", "→"].into_iter().any(is_arrow)
}
