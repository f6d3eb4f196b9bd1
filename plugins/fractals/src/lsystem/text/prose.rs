//! Refuses text that is plainly not part of a grammar: words of a sentence, captions, and settings.

use biotope_core::{Error, Result, quoted};

use super::split_at_arrow;
use super::vocabulary::{Vocabulary, words};
use crate::lsystem::abop::is_keyword_line;

/// What books and other programs call the depth and the angle.
const SETTINGS: [&str; 13] = [
    "n",
    "δ",
    "θ",
    "α",
    "angle",
    "delta",
    "theta",
    "depth",
    "iterations",
    "generations",
    "order",
    "level",
    "derivation length",
];

/// Refuses the first such text in `rules`, which must have no comments.
pub(super) fn check(rules: &str) -> Result<()> {
    let (vocabulary, mut start) = (Vocabulary::of(rules), 0);
    for line in rules.split(['\n', ';']) {
        let end = start + line.trim_end().len();
        let refuse =
            |from: usize, message: String| Err(Error::in_text(rules, start + from..end, message));
        let indent = line.len() - line.trim_start().len();
        if is_setting(line, &vocabulary) {
            let advice = "give the depth and the angle as the parameters depth and angle, and leave this line out";
            return refuse(indent, advice.to_owned());
        } else if let Some(opener) = line.find("/*") {
            return refuse(opener, "this comment is never closed; end it with */".to_owned());
        } else if split_at_arrow(line)
            .is_some_and(|(head, _)| head.trim().eq_ignore_ascii_case("axiom"))
        {
            return refuse(
                indent,
                "give the axiom as the parameter axiom, or write axiom: F".to_owned(),
            );
        } else if let Some((offset, word)) = first_prose(line, &vocabulary) {
            let advice =
                "Put /* */ round a comment, give a name a rule, or put spaces between symbols";
            return refuse(
                offset,
                format!("{} has no rule, and is no command. {advice}", quoted(word)),
            );
        }
        start += line.len() + 1;
    }
    Ok(())
}

/// Whether `line` is like `n=5`, `δ = 22.5°` or `derivation length: 5`.
fn is_setting(line: &str, vocabulary: &Vocabulary<'_>) -> bool {
    line.split_once(['=', ':']).is_some_and(|(name, value)| {
        let (name, value) = (name.trim().to_lowercase(), value.trim_start());
        let is_number = value.starts_with(|first: char| first.is_ascii_digit());
        // A short name may be a symbol that is rewritten to digits, if those have rules themselves.
        SETTINGS.contains(&name.as_str())
            && (name.contains(' ')
                || (is_number && (name.len() > 2 || !vocabulary.contains(&value[..1]))))
    })
}

/// The offset and the text of the first word of prose among the symbols in `line`.
///
/// A line with no space in it is taken as symbols throughout, since Fractint's libraries write long
/// rows of them in lower case.
fn first_prose<'a>(line: &'a str, vocabulary: &Vocabulary<'_>) -> Option<(usize, &'a str)> {
    if is_keyword_line(line) || !line.trim().contains(char::is_whitespace) {
        return None;
    }
    let successor = split_at_arrow(line).map_or(line, |(_, successor)| successor);
    let offset = line.len() - successor.len();
    // A weight may use constants.
    let symbols = successor.split(':').next().unwrap_or(successor);
    let names = words(symbols).map(|span| (offset + span.start, &symbols[span]));
    names.into_iter().find(|(_, word)| vocabulary.is_prose(word))
}
