//! The first pass of the ABOP parser: splits a text into directives, an axiom and rules.
//!
//! The parts stay as spans of text. `Program` parses their symbols and expressions once all rule
//! names and constants are known.

use std::collections::HashMap;

use biotope_core::{Error, quoted};

use super::cursor::Cursor;
use crate::lsystem::rules::stray_number;

const MAX_RULES: usize = 1_000;

/// The unparsed parts of `p1: LEFT < SYMBOL > RIGHT : CONDITION -> SUCCESSOR : WEIGHT`. Only the
/// symbol and the arrow are required.
pub(super) struct WrittenRule<'a> {
    pub left: Option<Cursor<'a>>,
    pub symbol: Cursor<'a>,
    pub right: Option<Cursor<'a>>,
    pub condition: Option<Cursor<'a>>,
    pub successor: Cursor<'a>,
    pub weight: Option<Cursor<'a>>,
    pub stage: Stage,
}

/// The phase of a derivation in which a rule applies. In cpfg, the keywords `decomposition` and
/// `homomorphism` introduce the rules of those stages.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Stage {
    /// Applied once for each level of depth.
    #[default]
    Production,
    /// Applied to the axiom, and after each level.
    Decomposition,
    /// Applied only to the final word, before the turtle interprets it.
    Homomorphism,
}

/// The words with which cpfg starts a line that is not a rule, in lower case.
const KEYWORDS: [&str; 7] = [
    "lsystem",
    "endlsystem",
    "homomorphism",
    "decomposition",
    "maximum depth",
    "ignore",
    "consider",
];

/// The keyword with which `line` starts, and what follows its colon.
fn keyword<'a>(line: &Cursor<'a>) -> Option<(&'static str, Option<Cursor<'a>>)> {
    let (word, value) =
        line.split(":").map_or((line.clone(), None), |[word, value]| (word, Some(value)));
    let known = KEYWORDS.into_iter().find(|known| known.eq_ignore_ascii_case(word.rest()))?;
    Some((known, value))
}

/// Whether `line` is a directive, an axiom with its label, or one of cpfg's keywords.
pub(in crate::lsystem) fn is_keyword_line(line: &str) -> bool {
    let line = Cursor::new(line);
    is_directive(&line) || keyword(&line).is_some() || labelled_axiom(&line).is_some()
}

fn is_directive(line: &Cursor<'_>) -> bool {
    line.rest().strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

/// The directives, axiom and rules of a text, as unparsed spans.
#[derive(Default)]
pub(super) struct Listing<'a> {
    /// The text after each `#define`.
    pub defines: Vec<Cursor<'a>>,
    /// The symbols of `#ignore` (flag unset) or `#consider` (flag set), for context matching.
    pub ignored: Option<(Cursor<'a>, bool)>,
    pub axiom: Option<Cursor<'a>>,
    pub rules: Vec<WrittenRule<'a>>,
    /// For each stage, the text after its `maximum depth:`.
    pub depths: [Option<Cursor<'a>>; 3],
    /// The stage of the rules that are being read.
    stage: Stage,
    /// Whether `endlsystem` has been read.
    has_ended: bool,
}

/// If the line is an axiom with a label such as `ω:`, returns the text after the label.
pub(super) fn labelled_axiom<'a>(line: &Cursor<'a>) -> Option<Cursor<'a>> {
    let [label, axiom] = line.split(":")?;
    let is_axiom = ["ω", "w", "omega", "axiom"].contains(&label.rest().to_lowercase().as_str());
    (is_axiom && arrow(&axiom).is_none()).then_some(axiom)
}

/// Splits a rule at its arrow. Without another arrow, the last `=` is used, because an earlier one
/// may belong to the condition.
pub(super) fn arrow<'a>(line: &Cursor<'a>) -> Option<[Cursor<'a>; 2]> {
    // In `- -> +` and `--> +`, the first hyphen is the symbol.
    let long = line
        .split("-->")
        .filter(|[head, _]| !matches!(head.rest().chars().last(), None | Some('<' | '>')));
    let arrow = line.split("→").or(long).or_else(|| line.split("->"));
    arrow.or_else(|| line.splits("=").last())
}

impl<'a> Listing<'a> {
    pub fn read(text: &'a str) -> Result<Self, Error> {
        let (mut listing, mut may_continue) = (Self::default(), false);
        for mut line in Cursor::new(text).lines() {
            let was_open = std::mem::replace(&mut may_continue, false);
            if listing.has_ended {
                return Err(
                    line.error("only one L-system can be read, and nothing may follow endlsystem")
                );
            } else if is_directive(&line) && line.eat("#") {
                listing.read_directive(line)?;
            } else if let Some((word, value)) = keyword(&line) {
                listing.read_keyword(word, value, line)?;
            } else if let Some(axiom) = labelled_axiom(&line) {
                listing.axiom = Some(axiom);
            } else if let Some([head, successor]) = arrow(&line) {
                if listing.rules.len() == MAX_RULES {
                    return Err(line.error(format!(
                        "there are more than {MAX_RULES} rules, which is the limit"
                    )));
                }
                listing.rules.push(WrittenRule::new(head, successor, listing.stage));
                may_continue = !text[line.span.end..].starts_with(';');
            } else if let Some(rule) = listing.rules.last_mut().filter(|_| was_open) {
                // A line without an arrow continues the previous rule's successor.
                rule.successor.span.end = line.span.end;
                may_continue = !text[line.span.end..].starts_with(';');
            } else {
                let hint =
                    "write a symbol, '->' and what it becomes, such as A(t) : t>0 -> F(t)A(t-1)";
                return Err(line.error(format!("{} is no rule; {hint}", quoted(line.rest()))));
            }
        }
        listing.rules.iter_mut().for_each(WrittenRule::find_weight);
        listing.find_trailing_weights()?;
        Ok(listing)
    }

    fn read_keyword(
        &mut self,
        word: &str,
        value: Option<Cursor<'a>>,
        line: Cursor<'a>,
    ) -> Result<(), Error> {
        match word {
            "ignore" | "consider" => return self.read_directive(line),
            "homomorphism" => self.stage = Stage::Homomorphism,
            "decomposition" => self.stage = Stage::Decomposition,
            "maximum depth" if self.stage == Stage::Production || value.is_none() => {
                return Err(line.error(
                    "write maximum depth: and a number, after homomorphism or decomposition",
                ));
            }
            "maximum depth" => self.depths[self.stage as usize] = value,
            other => self.has_ended = other == "endlsystem",
        }
        Ok(())
    }

    /// Takes the number at the end of a rule as its weight, as in `F -> FF (0.5)`, if all of
    /// several rules with the same head have one. Any other number that belongs to no symbol is an
    /// error.
    fn find_trailing_weights(&mut self) -> Result<(), Error> {
        let head = |rule: &WrittenRule<'a>| {
            let parts = [&rule.left, &rule.right, &rule.condition];
            (
                rule.stage as usize,
                rule.symbol.rest(),
                parts.map(|part| part.as_ref().map(Cursor::rest)),
            )
        };
        let mut groups = HashMap::<_, Vec<usize>>::new();
        for (index, rule) in self.rules.iter().enumerate() {
            groups.entry(head(rule)).or_default().push(index);
        }
        for group in groups.values().filter(|group| group.len() > 1) {
            let splits = group.iter().map(|&index| self.rules[index].split_trailing_number());
            let splits = splits.collect::<Option<Vec<_>>>().unwrap_or_default();
            for (&index, [successor, weight]) in group.iter().zip(splits) {
                (self.rules[index].successor, self.rules[index].weight) = (successor, Some(weight));
            }
        }
        for mut successor in self.rules.iter().map(|rule| rule.successor.clone()) {
            if let Some(offset) = stray_number(successor.rest()) {
                successor.take(offset);
                let advice = "a weight follows a colon, as in F -> FF : 0.5";
                return Err(successor.error(format!("this number belongs to no symbol; {advice}")));
            }
        }
        Ok(())
    }

    fn read_directive(&mut self, mut line: Cursor<'a>) -> Result<(), Error> {
        let (start, name) = (line.clone(), line.take_name().to_lowercase());
        line.eat(":");
        match name.as_str() {
            "define" => self.defines.push(line),
            "ignore" | "consider" if self.ignored.is_none() => {
                self.ignored = Some((line, name == "consider"))
            }
            "ignore" | "consider" => {
                return Err(start.error("there may be one #ignore or #consider"));
            }
            "include" => {
                return Err(start.error("surfaces cannot be included; draw one between { and }"));
            }
            _ => {
                return Err(start.error(
                    "after # comes define, ignore or consider; start a comment with # and a space",
                ));
            }
        }
        Ok(())
    }
}

impl<'a> WrittenRule<'a> {
    fn new(mut head: Cursor<'a>, successor: Cursor<'a>, stage: Stage) -> Self {
        if let Some([label, rest]) = head.split(":") {
            let number =
                label.rest().strip_prefix(['p', 'P']).map(|rest| rest.trim_start_matches('_'));
            if number
                .is_some_and(|number| !number.is_empty() && number.chars().all(char::is_numeric))
                || (number == Some("") && rest.rest() != "*")
            {
                head = rest;
            }
        }
        // Removes an optional part from the head. An empty part or `*` means that there is none.
        let mut cut = |signs: &'a str, keeps_first: bool| {
            let [first, second] = head.split(signs)?;
            let (kept, part) = if keeps_first { (first, second) } else { (second, first) };
            head = kept;
            Some(part).filter(|part| !part.clone().eat("*") && !part.rest().is_empty())
        };
        let (condition, left, right) = (cut(":", true), cut("<", false), cut(">", true));
        Self { left, symbol: head, right, condition, successor, weight: None, stage }
    }

    /// The successor without the number at its end, and that number. It follows a space, and may be
    /// in parentheses.
    fn split_trailing_number(&self) -> Option<[Cursor<'a>; 2]> {
        let mut successor = self.successor.clone();
        successor.peek();
        let (start, text) = (successor.span.start, successor.rest());
        let inside = text.strip_suffix(')').unwrap_or(text);
        let before =
            inside.trim_end_matches(|sign: char| sign.is_ascii_digit() || "./%".contains(sign));
        let symbols = if inside.len() < text.len() { before.strip_suffix('(')? } else { before };
        let mut weight = successor.clone();
        weight.span = start + before.len()..start + inside.len();
        successor.span.end = start + symbols.trim_end_matches([' ', '\t', ',']).len();
        let is_number = weight.rest().contains(|sign: char| sign.is_ascii_digit());
        (self.weight.is_none() && is_number && symbols.ends_with([' ', '\t', ',']))
            .then_some([successor, weight])
    }

    /// Extracts the weight from any of the forms `A -> B : 0.5`, `A ->(0.5) B` and `A(0.5) -> B`.
    fn find_weight(&mut self) {
        let number_after = |text: &Cursor<'a>| {
            let (mut rest, mut inside) = (text.clone(), text.clone());
            let number = rest
                .eat("(")
                .then(|| rest.take_while(|own| own.is_ascii_digit() || "./%".contains(own)))?;
            inside.span = rest.span.start - number.len()..rest.span.start;
            (!number.is_empty() && rest.eat(")")).then_some((inside, rest))
        };
        let mut after_symbol = self.symbol.clone();
        after_symbol.take_while(|letter| letter != '(');
        if let Some([successor, weight]) = self.successor.split(":") {
            (self.successor, self.weight) = (successor, Some(weight));
        } else if let Some((weight, successor)) = number_after(&self.successor) {
            (self.successor, self.weight) = (successor, Some(weight));
        } else if let Some((weight, _)) =
            number_after(&after_symbol).filter(|(_, rest)| rest.rest().is_empty())
        {
            (self.symbol.span.end, self.weight) = (after_symbol.span.start, Some(weight));
        }
    }
}
