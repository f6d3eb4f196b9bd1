//! Finding the rules in a text.

use std::ops::Range;

use biotope_core::{Error, quoted};

use super::symbols::undashed;

const ARROWS: [&str; 3] = ["=", "->", "→"];

/// A rule as it is written.
pub(super) struct Written {
    pub letter: char,
    pub weight: Option<f64>,
    /// The bytes up to the end of its arrow.
    pub head: Range<usize>,
    /// The bytes of what it becomes.
    pub body: Range<usize>,
}

/// What may stand between the entries of a list.
pub(super) fn is_gap(letter: char) -> bool {
    letter == ',' || letter.is_whitespace()
}

/// If `text` starts as a rule does, its symbol, the text of any weight, and what follows its arrow.
fn head_of(text: &str) -> Option<(char, Option<&str>, &str)> {
    const MAX_WEIGHT: usize = 30;
    let mut letters = text.chars();
    let (symbol, mut rest, mut weight) = (letters.next()?, letters.as_str().trim_start(), None);
    if let Some(inside) = rest.strip_prefix('(') {
        let end = inside.bytes().take(MAX_WEIGHT).position(|byte| byte == b')')?;
        (weight, rest) = (Some(inside[..end].trim()), inside[end + 1..].trim_start());
    }
    Some((symbol, weight, ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow))?))
}

/// Textbooks list rules as `(A → AB), (B → A)`. This puts `;` for those parentheses and commas, so
/// that all else stays at its offset.
pub(super) fn without_parentheses(text: &str) -> String {
    let (mut plain, mut open) = (text.to_owned(), Vec::new());
    let mut is_between_rules = false;
    for (at, letter) in text.char_indices() {
        let mut blank = |at: usize| plain.replace_range(at..=at, ";");
        match letter {
            ',' | '.' if is_between_rules => blank(at),
            '\n' | ';' => open.clear(),
            _ if letter.is_whitespace() => {}
            _ => is_between_rules = false,
        }
        if letter == '(' {
            open.push(at);
        } else if letter == ')'
            && let Some(start) = open.pop()
            && open.is_empty()
            && head_of(text[start + 1..at].trim_start()).is_some()
        {
            [start, at].into_iter().for_each(blank);
            is_between_rules = true;
        }
        is_between_rules &= letter != '\n';
    }
    plain
}

pub(super) fn written_rules(text: &str) -> Result<Vec<Written>, Error> {
    let (mut rules, mut start) = (Vec::new(), 0);
    for line in text.split(['\n', ';']) {
        let (end, mut rest) = (start + line.len(), line.trim_start());
        while !rest.is_empty() {
            let at = end - rest.len();
            let Some((letter, weight, body)) = head_of(rest) else {
                let hint = "write one symbol, '=' and what it becomes, such as F=F+F";
                return Err(Error::in_text(
                    text,
                    at..end,
                    format!("{} is no rule; {hint}", quoted(rest)),
                ));
            };
            // A space or a comma ends a rule if another one follows.
            let starts_rule = |after: &str| !after.starts_with(is_gap) && head_of(after).is_some();
            let next = body
                .match_indices(is_gap)
                .map(|(gap, letter)| gap + letter.len())
                .find(|&after| starts_rule(&body[after..]));
            let (head, length) = (at..end - body.len(), next.unwrap_or(body.len()));
            let own = next.map_or(body, |next| body[..next].trim_end_matches(is_gap));
            let mistake = |message: String| Error::in_text(text, head.clone(), message);
            if matches!(letter, '[' | ']') {
                return Err(mistake("a bracket cannot be rewritten".to_owned()));
            }
            let weight = weight.map(parse_weight).transpose().map_err(mistake)?;
            rules.push(Written {
                letter: undashed(letter),
                weight,
                body: head.end..head.end + own.len(),
                head,
            });
            rest = &body[length..];
        }
        start = end + 1;
    }
    Ok(rules)
}

fn parse_weight(text: &str) -> Result<f64, String> {
    let weight = text.parse().ok().filter(|weight| (1e-9..=1e9).contains(weight));
    weight.ok_or_else(|| format!("the weight {} must be a number above 0, up to 1e9", quoted(text)))
}
