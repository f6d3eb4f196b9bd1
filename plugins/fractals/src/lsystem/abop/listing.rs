//! Cutting a text into directives and rules, as the book lays them out.

use biotope_core::{Error, quoted};

use super::cursor::Cursor;

const MAX_RULES: usize = 1_000;

/// `p1: LEFT < SYMBOL > RIGHT : CONDITION -> SUCCESSOR : WEIGHT`, of which most may be left out.
pub(super) struct WrittenRule<'a> {
    pub left: Option<Cursor<'a>>,
    pub symbol: Cursor<'a>,
    pub right: Option<Cursor<'a>>,
    pub condition: Option<Cursor<'a>>,
    pub successor: Cursor<'a>,
    pub weight: Option<Cursor<'a>>,
}

#[derive(Default)]
pub(super) struct Listing<'a> {
    /// What follows each `#define`.
    pub defines: Vec<Cursor<'a>>,
    /// The symbols that contexts pass over, or if the flag is set, the only ones that they do not.
    pub ignored: Option<(Cursor<'a>, bool)>,
    pub axiom: Option<Cursor<'a>>,
    pub rules: Vec<WrittenRule<'a>>,
}

/// The text with spaces in place of its `/* comments */`, so that all else stays at its offset.
pub(super) fn without_comments(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((start, length)) =
        rest.find("/*").and_then(|start| Some((start, rest[start + 2..].find("*/")? + 4)))
    {
        plain += &rest[..start];
        plain.extend(
            rest[start..start + length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
        rest = &rest[start + length..];
    }
    plain + rest
}

/// What follows a label such as `ω:`, if the line is an axiom.
pub(super) fn labelled_axiom<'a>(line: &Cursor<'a>) -> Option<Cursor<'a>> {
    let [label, axiom] = line.split(":")?;
    let is_axiom = ["ω", "w", "omega", "axiom"].contains(&label.rest().to_lowercase().as_str());
    (is_axiom && arrow(&axiom).is_none()).then_some(axiom)
}

/// What stands before and after a rule's arrow. An `=` may also be part of its condition.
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
        let (mut listing, mut may_go_on) = (Self::default(), false);
        for mut line in Cursor::new(text).lines() {
            let was_open = std::mem::replace(&mut may_go_on, false);
            if line.eat("#") {
                listing.read_directive(line)?;
            } else if let Some(axiom) = labelled_axiom(&line) {
                listing.axiom = Some(axiom);
            } else if is_caption(&line) {
                return Err(line.mistake(
                    "give n and δ as the parameters depth and angle, and leave this line out",
                ));
            } else if let Some([head, successor]) = arrow(&line) {
                if listing.rules.len() == MAX_RULES {
                    return Err(line.mistake(format!(
                        "there are more than {MAX_RULES} rules, which is the limit"
                    )));
                }
                listing.rules.push(WrittenRule::new(head, successor));
                may_go_on = !text[line.span.end..].starts_with(';');
            } else if let Some(rule) = listing.rules.last_mut().filter(|_| was_open) {
                rule.successor.span.end = line.span.end;
                may_go_on = !text[line.span.end..].starts_with(';');
            } else {
                let hint =
                    "write a symbol, '->' and what it becomes, such as A(t) : t>0 -> F(t)A(t-1)";
                return Err(line.mistake(format!("{} is no rule; {hint}", quoted(line.rest()))));
            }
        }
        listing.rules.iter_mut().for_each(WrittenRule::find_weight);
        Ok(listing)
    }

    fn read_directive(&mut self, mut line: Cursor<'a>) -> Result<(), Error> {
        let (start, name) = (line.clone(), line.take_name());
        line.eat(":");
        match name {
            "define" => self.defines.push(line),
            "ignore" | "consider" if self.ignored.is_none() => {
                self.ignored = Some((line, name == "consider"))
            }
            "ignore" | "consider" => {
                return Err(start.mistake("there may be one #ignore or #consider"));
            }
            "include" => {
                return Err(start.mistake("surfaces cannot be included; draw one between { and }"));
            }
            _ => {
                return Err(start
                    .mistake("after # comes define, ignore or consider; a comment is /* so */"));
            }
        }
        Ok(())
    }
}

/// Whether it is like `n=5, δ=22.5°`.
pub(super) fn is_caption(line: &Cursor<'_>) -> bool {
    line.split("=").is_some_and(|[name, value]| {
        ["n", "δ"].contains(&name.rest())
            && value.rest().starts_with(|first: char| first.is_ascii_digit())
    })
}

impl<'a> WrittenRule<'a> {
    fn new(mut head: Cursor<'a>, successor: Cursor<'a>) -> Self {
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
        let mut cut = |signs: &'a str, keeps_first: bool| {
            let [first, second] = head.split(signs)?;
            let (kept, part) = if keeps_first { (first, second) } else { (second, first) };
            head = kept;
            Some(part).filter(|part| !part.clone().eat("*") && !part.rest().is_empty())
        };
        let (condition, left, right) = (cut(":", true), cut("<", false), cut(">", true));
        Self { left, symbol: head, right, condition, successor, weight: None }
    }

    /// A weight follows a colon, or the arrow in parentheses, or the symbol as a number.
    fn find_weight(&mut self) {
        let number_after = |text: &Cursor<'a>| {
            let (mut rest, mut inside) = (text.clone(), text.clone());
            let number = rest
                .eat("(")
                .then(|| rest.take_while(|own| own.is_ascii_digit() || "./".contains(own)))?;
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
