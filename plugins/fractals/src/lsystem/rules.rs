//! Splits a text in the Fractint dialect into rules, each with a symbol, a weight and a successor.

use std::ops::Range;

use biotope_core::{Error, quoted};

use super::symbols::normalise_dash;

const ARROWS: [&str; 4] = ["=", "->", "-->", "→"];

/// A rule located in the source text, with its successor not yet tokenised.
pub(super) struct Written {
    pub letter: char,
    pub weight: Option<f64>,
    /// The byte range from the rule's symbol to the end of its arrow.
    pub head: Range<usize>,
    /// The byte range of the successor.
    pub body: Range<usize>,
}

/// Returns whether `letter` separates the entries of a list.
pub(super) fn is_separator(letter: char) -> bool {
    letter == ',' || letter.is_whitespace()
}

/// If `text` starts with a rule, returns its symbol, the text of any weight, and the text after its
/// arrow.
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

/// Replaces the parentheses and commas of a textbook list, such as `(A → AB), (B → A)`, with `;`.
/// All byte offsets are preserved.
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
            let starts_rule =
                |after: &str| !after.starts_with(is_separator) && head_of(after).is_some();
            let next = body
                .match_indices(is_separator)
                .map(|(gap, letter)| gap + letter.len())
                .find(|&after| starts_rule(&body[after..]));
            let (head, length) = (at..end - body.len(), next.unwrap_or(body.len()));
            let own = next.map_or(body, |next| body[..next].trim_end_matches(is_separator));
            let error = |message: String| Error::in_text(text, head.clone(), message);
            if matches!(letter, '[' | ']') {
                return Err(error("a bracket cannot be rewritten".to_owned()));
            }
            if let Some(offset) = stray_number(own) {
                let message = "this number belongs to no symbol; a weight goes before the arrow, as in F(0.5)=FF";
                return Err(Error::in_text(
                    text,
                    head.end + offset..head.end + own.trim_end().len(),
                    message,
                ));
            }
            let weight = weight.map(parse_weight).transpose().map_err(error)?;
            rules.push(Written {
                letter: normalise_dash(letter),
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

/// The offset of a number that ends `word` after a space or a colon and so belongs to no symbol,
/// such as `0.5`, `1/2` or `50%`. Whole numbers do not count, as digits may be symbols.
pub(super) fn stray_number(word: &str) -> Option<usize> {
    let word = word.trim_end();
    let before = word.trim_end_matches(|sign: char| sign.is_ascii_digit() || "./%".contains(sign));
    let number = &word[before.len()..];
    let is_weight = before.trim_end().ends_with(':')
        || (before.ends_with([' ', '\t', ',']) && number.contains(['.', '/', '%']));
    (is_weight && parse_weight(number).is_ok()).then_some(before.len())
}

fn parse_weight(text: &str) -> Result<f64, String> {
    let percentage = text.strip_suffix('%').map(|share| (share, "100"));
    let (above, below) = percentage.or(text.split_once('/')).unwrap_or((text, "1"));
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let weight = number(above).zip(number(below)).map(|(above, below)| above / below);
    let weight = weight.filter(|weight| (1e-9..=1e9).contains(weight));
    weight.ok_or_else(|| format!("the weight {} must be a number above 0, up to 1e9", quoted(text)))
}
