//! Compiles an axiom and rules in the Fractint dialect into a flat list of tokens.

use std::ops::Range;

use biotope_core::{Error, Result};

use super::case::{BothCases, Letters};
use super::rules::{Written, without_parentheses, written_rules};
use super::symbols::{Command, Symbol, symbols};
use super::{Dialect, LSystem};

/// The maximum number of rules. Predicting a depth's cost takes time in proportion to the rules.
const MAX_RULES: usize = 1_000;

/// A symbol of the axiom or of a successor, with its turtle command.
#[derive(Debug, Clone, Copy)]
pub(super) struct Token {
    pub command: Command,
    pub symbol: char,
    /// The index in `Grammar::rules` of the rule that rewrites this symbol, if any.
    pub rule: Option<u16>,
}

/// One alternative successor of a symbol.
#[derive(Clone)]
pub(super) struct Choice {
    pub tokens: Range<usize>,
    /// The probability that this alternative or an earlier one is chosen.
    pub cumulative_probability: f64,
}

/// A compiled grammar in the Fractint dialect. The axiom and successors are ranges of `tokens`.
#[derive(Clone)]
pub(crate) struct Grammar {
    pub(super) tokens: Vec<Token>,
    pub(super) axiom: Range<usize>,
    pub(super) rules: Vec<Vec<Choice>>,
    /// Notes for the user on how ambiguities in the text were resolved.
    pub notes: Vec<String>,
}

/// One weighted rule, or the concatenation of all unweighted rules for one symbol.
struct Joined {
    symbol: char,
    weight: Option<f64>,
    parts: Vec<Range<usize>>,
}

pub(crate) fn check_axiom(text: &str) -> Result<()> {
    tokens_of(text, std::slice::from_ref(&(0..text.len())), Letters::default()).map(drop)
}

/// Accepts rules that are sound whether letter case counts or not.
pub(crate) fn check_rules(text: &str) -> Result<()> {
    let read = |ignore_case| Grammar::read("", text, ignore_case).map(drop);
    read(false).or_else(|error| read(true).map_err(|_| error))
}

impl Grammar {
    pub fn parse(system: &LSystem) -> Result<Self> {
        let LSystem { axiom, rules, draws, ignore_case, .. } = system;
        check_axiom(axiom).map_err(|error| error.at("axiom"))?;
        let read = Self::read(axiom, rules, *ignore_case);
        let (mut grammar, case_sensitive) = read.map_err(|error| error.at("rules"))?;
        if system.dialect == Dialect::Auto {
            grammar.apply_textbook_conventions(draws);
        }
        grammar.choose_drawers(draws, case_sensitive);
        Ok(grammar)
    }

    /// Parses an axiom and rules. Returns the grammar and its case-sensitive letters.
    pub(super) fn read(axiom: &str, text: &str, ignore_case: bool) -> Result<(Self, Letters)> {
        let text = &without_parentheses(text);
        let written = written_rules(text)?;
        let both =
            if ignore_case { BothCases::default() } else { BothCases::find(axiom, text, &written) };
        let case_sensitive = both.within;

        let mut tokens = tokens_of(axiom, std::slice::from_ref(&(0..axiom.len())), case_sensitive)?;
        let (axiom, mut symbols, mut rules) =
            (0..tokens.len(), Vec::new(), Vec::<Vec<Choice>>::new());
        for Joined { symbol, weight, parts } in join(text, written, case_sensitive)? {
            let place = symbols.iter().position(|&known| known == symbol).unwrap_or_else(|| {
                symbols.push(symbol);
                rules.push(Vec::new());
                rules.len() - 1
            });
            let start = tokens.len();
            tokens.extend(tokens_of(text, &parts, case_sensitive)?);
            let before = rules[place].last().map_or(0.0, |choice| choice.cumulative_probability);
            rules[place].push(Choice {
                tokens: start..tokens.len(),
                cumulative_probability: before + weight.unwrap_or(1.0),
            });
        }
        for choices in &mut rules {
            let total = choices.last().map_or(1.0, |choice| choice.cumulative_probability);
            choices.iter_mut().for_each(|choice| choice.cumulative_probability /= total);
        }
        for token in &mut tokens {
            token.rule =
                symbols.iter().position(|&symbol| symbol == token.symbol).map(|place| place as u16);
        }
        Ok((Self { tokens, axiom, rules, notes: case_notes(both) }, case_sensitive))
    }

    pub(super) fn rewrites(&self, symbol: char) -> bool {
        self.tokens.iter().any(|token| token.symbol == symbol && token.rule.is_some())
    }

    pub(super) fn has_colours(&self) -> bool {
        self.tokens
            .iter()
            .any(|token| matches!(token.command, Command::Ink(_) | Command::ShiftInk(_)))
    }
}

fn case_notes(both: BothCases) -> Vec<String> {
    let within = both.within.pairs().map(|pairs| {
        let moves = if both.within.contains('f') { ", and f moves without drawing" } else { "" };
        format!("Both cases are used, so {pairs} are different symbols{moves}.")
    });
    let across = both.across.pairs().map(|pairs| {
        format!("{pairs} are taken as the same symbol, since the axiom has only one and the rules the other.")
    });
    within.into_iter().chain(across).collect()
}

/// Concatenates the unweighted rules for each symbol, as Fractint does.
fn join(text: &str, written: Vec<Written>, case_sensitive: Letters) -> Result<Vec<Joined>> {
    let mut rules = Vec::<Joined>::new();
    for Written { letter, weight, head, body } in written {
        let (symbol, count) = (case_sensitive.spell(letter), rules.len());
        let error = |message: String| Err(Error::in_text(text, head, message));
        match rules.iter_mut().find(|rule| rule.symbol == symbol) {
            Some(earlier) if earlier.weight.is_some() != weight.is_some() => {
                return error(format!(
                    "only some rules for {symbol} have a weight; give each one, as in {symbol}(1)=…"
                ));
            }
            Some(earlier) if weight.is_none() => earlier.parts.push(body),
            _ if count == MAX_RULES => {
                return error(format!("there are more than {MAX_RULES} rules, which is the limit"));
            }
            _ => rules.push(Joined { symbol, weight, parts: vec![body] }),
        }
    }
    Ok(rules)
}

/// Tokenises the given byte ranges of `text` as one word, whose brackets must balance.
fn tokens_of(text: &str, parts: &[Range<usize>], case_sensitive: Letters) -> Result<Vec<Token>> {
    let (mut tokens, mut open) = (Vec::new(), Vec::new());
    for Symbol { letter, span, command } in
        parts.iter().flat_map(|part| symbols(text, part.clone()))
    {
        let error = |message: &str| Err(Error::in_text(text, span.clone(), message));
        let symbol = case_sensitive.spell(letter);
        match symbol {
            '[' => open.push(span.clone()),
            ']' if open.pop().is_none() => return error("this bracket ']' closes nothing"),
            '=' | '→' => {
                return error(&format!(
                    "'{symbol}' is out of place; start each rule on a new line, or after ';'"
                ));
            }
            _ => {}
        }
        let command = match command {
            Some(_) if symbol == 'f' => Command::Move,
            Some(command) => command,
            None => return error(&format!("the number after '{symbol}' is infinite")),
        };
        tokens.push(Token { command, symbol, rule: None });
    }
    let unclosed = |span| Error::in_text(text, span, "this bracket '[' is never closed");
    open.pop().map(unclosed).map_or(Ok(tokens), Err)
}
