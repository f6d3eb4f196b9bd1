//! The names that have a meaning in a grammar, by which its symbols are told from prose.

use std::collections::HashSet;
use std::ops::Range;

use super::split_at_arrow;

/// The names that either turtle obeys without a rule.
const COMMANDS: [&str; 6] = ["Fl", "Fr", "F", "f", "G", "g"];

/// The turtle's commands, and every name on the left of an arrow.
pub(super) struct Vocabulary<'a> {
    names: HashSet<&'a str>,
    /// The length of the longest name, in bytes.
    longest: usize,
}

impl<'a> Vocabulary<'a> {
    /// Longer runs of letters are not taken for names.
    const MAX_NAME_BYTES: usize = 64;

    pub fn of(text: &'a str) -> Self {
        let mut names = HashSet::from(COMMANDS);
        let is_remark =
            |line: &str| ["//", "# "].iter().any(|mark| line.trim_start().starts_with(mark));
        for rule in text.lines().filter(|line| !is_remark(line)).flat_map(|line| line.split(';')) {
            let Some((head, mut rest)) = split_at_arrow(rule) else {
                continue;
            };
            names.extend(words(head).map(|span| &head[span]));
            // Several of Fractint's rules may share a line.
            while let Some((before, after)) = rest.split_once(['=', '→']) {
                names.extend(words(before).last().map(|span| &before[span]));
                rest = after;
            }
        }
        names.retain(|name| name.len() <= Self::MAX_NAME_BYTES);
        Self { longest: names.iter().map(|name| name.len()).max().unwrap_or(0), names }
    }

    /// Whether `name` has a rule or is a command.
    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// The characters of `word` that are not part of any known name, taking the longest name first.
    pub fn unknown_letters(&self, mut word: &str) -> Vec<char> {
        let mut unknown = Vec::new();
        while let Some(first) = word.chars().next() {
            let is_name =
                |&length: &usize| word.get(..length).is_some_and(|name| self.contains(name));
            let known = (1..=self.longest.min(word.len())).rev().find(is_name);
            unknown.extend(known.is_none().then_some(first).filter(|first| first.is_alphabetic()));
            word = &word[known.unwrap_or(first.len_utf8())..];
        }
        unknown
    }

    /// Whether `word` reads as a word of a sentence and not as a row of symbols: it has no capitals
    /// after its first letter, and at least two different letters that mean nothing here.
    pub fn is_prose(&self, word: &str) -> bool {
        let has_rule =
            |letter: &char| self.contains(letter.to_ascii_uppercase().encode_utf8(&mut [0; 4]));
        let unknown = HashSet::<char>::from_iter(
            self.unknown_letters(word).into_iter().filter(|letter| !has_rule(letter)),
        );
        let is_word = match word.is_ascii() {
            true => {
                ["or", "if", "to", "in", "is"].contains(&word)
                    || (word.len() > 2 && word.contains(['a', 'e', 'i', 'o', 'u']))
            }
            false => true,
        };
        is_word && unknown.len() >= 2 && !word.chars().skip(1).any(char::is_uppercase)
    }
}

/// The byte ranges of the runs of letters, digits and underscores in `text`. Those in parentheses
/// directly after a symbol are its parameters, and are left out.
pub(super) fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let belongs = |letter: char| letter.is_alphanumeric() && letter != 'ˆ' || letter == '_';
    let (mut position, mut depth) = (0, 0_usize);
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (position, &text[position..]);
            let first = rest.chars().next()?;
            position +=
                rest.find(|letter| !belongs(letter)).unwrap_or(rest.len()).max(first.len_utf8());
            match first {
                '(' if depth > 0 || !encloses_sentence(&rest[1..]) => depth += 1,
                ')' => depth = depth.saturating_sub(1),
                _ if depth == 0 && belongs(first) => return Some(start..position),
                _ => {}
            }
        }
    })
}

/// Whether the text after an opening parenthesis starts with two words, as no expression does.
fn encloses_sentence(inside: &str) -> bool {
    let after_first = inside.trim_start_matches(char::is_alphabetic);
    after_first.len() < inside.len()
        && after_first.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}
