//! The dialect of *The Algorithmic Beauty of Plants* (ABOP): parametric, conditional,
//! context-sensitive and three-dimensional L-systems.
//!
//! `listing` splits the text, this module compiles it into a `Program`, `rewrite` derives the word,
//! and `turtle` draws it. Unlike in the Fractint dialect, a word's size cannot be predicted, so
//! each word is stored in full and the limits are checked during rewriting.

mod context;
mod cursor;
mod expression;
mod listing;
mod modules;
mod rewrite;
mod signs;
#[cfg(test)]
mod tests;
mod turtle;
mod words;

use biotope_core::{Error, Result, quoted};
pub(super) use listing::is_keyword_line;
pub(super) use signs::{has_abop_commands, has_abop_notation, has_fractint_numbers};

use self::cursor::Cursor;
use self::expression::{Expression, Scope};
use self::listing::{Listing, Stage, WrittenRule, labelled_axiom};
use self::words::{Alphabet, CUT, Symbol, Written};

/// A symbol to match, with one placeholder for each parameter that it must have.
type Pattern = Written<()>;

/// A compiled rule.
struct Production {
    left: Vec<Pattern>,
    /// The number of parameters that the predecessor must have.
    parameters: usize,
    right: Vec<Pattern>,
    /// The guard. Like the successor, it can use the parameters of the left context, the
    /// predecessor and the right context, numbered in that order.
    condition: Option<Expression>,
    successor: Vec<Written<Expression>>,
    weight: Option<f64>,
}

/// The rules of one [`Stage`].
#[derive(Default)]
struct RuleSet {
    /// The productions for each symbol, with the context-sensitive ones first.
    productions: Vec<Vec<Production>>,
    /// The number of consecutive times that the rules are applied. Zero if there are no rules.
    passes: u32,
}

/// The upper limit of `maximum depth:`.
const MAX_PASSES: f64 = 1_000.0;

/// A compiled grammar in the ABOP dialect.
pub(super) struct Program {
    alphabet: Alphabet,
    axiom: Vec<Written<Expression>>,
    /// The rule sets, indexed by `Stage`.
    stages: [RuleSet; 3],
    /// For each symbol, whether context matching skips it.
    is_ignored: Vec<bool>,
    pub notes: Vec<String>,
}

/// Validates rules on their own, without an axiom.
pub(super) fn check_rules(text: &str) -> Result<()> {
    Program::read("", text).map(drop).map_err(|(_, error)| error)
}

/// The value of an expression that may use the constants that `rules` defines.
#[cfg(feature = "scenes")]
pub(super) fn constant(expression: &str, rules: &str) -> Result<f64> {
    let constants = constants(&Listing::read(rules)?)?;
    evaluate(Cursor::new(expression), Scope { constants: &constants, parameters: &[] })
}

fn evaluate(text: Cursor<'_>, scope: Scope<'_>) -> Result<f64> {
    Ok(Expression::parse_all(text, scope)?.value(&[], &mut Vec::new()))
}

/// The value of a weight, which may be a percentage.
fn weight_of(text: Cursor<'_>, scope: Scope<'_>) -> Result<f64> {
    let mut number = text.clone();
    number.peek();
    let percentage = number.rest().strip_suffix('%');
    number.span.end = number.span.start + percentage.unwrap_or(number.rest()).len();
    match evaluate(number, scope)? / if percentage.is_some() { 100.0 } else { 1.0 } {
        weight @ 1e-9..=1e9 => Ok(weight),
        _ => Err(text.error("a weight must be a number above 0, up to 1e9")),
    }
}

/// Returns the weight if a rule has one in place of its condition, as in `A : 0.5 -> B`. A positive
/// literal, or a constant expression between 0 and 1, is taken as a weight, since it would be
/// useless as a condition.
fn weight_as_condition(condition: &Cursor<'_>, scope: Scope<'_>) -> Option<f64> {
    let is_literal =
        condition.rest().chars().all(|sign| sign.is_ascii_digit() || "./% ".contains(sign));
    weight_of(condition.clone(), scope).ok().filter(|&weight| is_literal || weight < 1.0)
}

impl Program {
    pub fn parse(axiom: &str, rules: &str) -> Result<Self> {
        Self::read(axiom, rules).map_err(|(place, error)| error.at(place))
    }

    /// Parses a grammar. An error is paired with the name of its source: "axiom" or "rules".
    fn read(axiom: &str, rules: &str) -> Result<Self, (&'static str, Error)> {
        let in_rules = |error| ("rules", error);
        let listing = Listing::read(rules).map_err(in_rules)?;
        let constants = constants(&listing).map_err(in_rules)?;
        let scope = Scope { constants: &constants, parameters: &[] };
        let mut program = Self::of_listing(&listing, scope).map_err(in_rules)?;
        let (place, axiom) = match listing.axiom {
            Some(own) => {
                program.notes.push("The axiom is the one among the rules.".to_owned());
                ("rules", own)
            }
            None => ("axiom", labelled_axiom(&Cursor::new(axiom)).unwrap_or(Cursor::new(axiom))),
        };
        program.axiom = program.alphabet.successor(axiom, scope).map_err(|error| (place, error))?;
        let count = program.alphabet.names.len();
        let mut is_listed = std::mem::take(&mut program.is_ignored);
        is_listed.resize(count, false);
        let is_inverted = listing.ignored.is_some_and(|(_, is_inverted)| is_inverted);
        let is_ignored =
            |(symbol, is_listed): (Symbol, bool)| symbol >= CUT && is_listed != is_inverted;
        program.is_ignored = (0..=Symbol::MAX).zip(is_listed).map(is_ignored).collect();
        program.stages.iter_mut().for_each(|stage| stage.productions.resize_with(count, Vec::new));
        if program.alphabet.names.iter().any(|name| name == "~") {
            program.notes.push("Surfaces after ~ are not drawn.".to_owned());
        }
        Ok(program)
    }

    fn of_listing(listing: &Listing<'_>, scope: Scope<'_>) -> Result<Self> {
        let heads =
            Vec::from_iter(listing.rules.iter().map(|rule| rule.symbol.clone().take_name()));
        let mut program = Self {
            alphabet: Alphabet::new(
                &heads,
                listing.rules.iter().any(|rule| rule.symbol.rest().starts_with('@')),
            ),
            axiom: Vec::new(),
            stages: Default::default(),
            is_ignored: Vec::new(),
            notes: Vec::new(),
        };
        listing.rules.iter().try_for_each(|rule| program.add(rule, scope))?;
        for (stage, depth) in program.stages.iter_mut().zip(&listing.depths) {
            let passes =
                depth.clone().map_or(Ok(1.0), |text| match evaluate(text.clone(), scope)? {
                    passes @ 1.0..=MAX_PASSES => Ok(passes),
                    _ => {
                        Err(text.error(format!("the maximum depth must be from 1 to {MAX_PASSES}")))
                    }
                })?;
            stage.passes = if stage.productions.is_empty() { 0 } else { passes as u32 };
            for productions in &mut stage.productions {
                productions.sort_by_key(|production| !production.has_context());
            }
        }
        if let Some((mut text, _)) = listing.ignored.clone() {
            while text.peek().is_some() {
                let symbol = usize::from(program.alphabet.take_symbol(&mut text)?);
                program.is_ignored.resize(program.alphabet.names.len(), false);
                program.is_ignored[symbol] = true;
            }
        }
        Ok(program)
    }

    /// Compiles one rule and adds it to its stage.
    fn add<'a>(&mut self, rule: &WrittenRule<'a>, scope: Scope<'_>) -> Result<()> {
        let mut names = Vec::new();
        let mut patterns = |text: Option<&Cursor<'a>>| {
            let name = |text: &mut Cursor<'a>| {
                let (start, name) = (text.clone(), text.take_name());
                if name.is_empty() || names.contains(&name) {
                    return Err(
                        start.error("each parameter before the arrow needs a name of its own")
                    );
                }
                names.push(name);
                Ok(())
            };
            text.map_or(Ok(Vec::new()), |text| self.alphabet.word(text.clone(), name))
        };
        let (left, own) = (patterns(rule.left.as_ref())?, patterns(Some(&rule.symbol))?);
        let right = patterns(rule.right.as_ref())?;
        let [Written { symbol: symbol @ CUT.., arguments }] = &own[..] else {
            let message =
                format!("{} is not one symbol that can be rewritten", quoted(rule.symbol.rest()));
            return Err(rule.symbol.error(message));
        };
        if let Some(text) = rule.left.as_ref().filter(|_| left.iter().any(|own| own.symbol < CUT)) {
            return Err(text.error("a left context is the way from the root, and has no brackets"));
        }
        let inner = Scope { parameters: &names, ..scope };
        let condition = rule.condition.as_ref().filter(|_| rule.weight.is_none());
        let early_weight = condition.and_then(|condition| weight_as_condition(condition, scope));
        let production = Production {
            left,
            parameters: arguments.len(),
            right,
            condition: rule
                .condition
                .clone()
                .filter(|_| early_weight.is_none())
                .map(|text| Expression::parse_all(text, inner))
                .transpose()?,
            successor: self.alphabet.successor(rule.successor.clone(), inner)?,
            weight: rule
                .weight
                .clone()
                .map(|text| weight_of(text, scope))
                .transpose()?
                .or(early_weight),
        };
        let productions = &mut self.stages[rule.stage as usize].productions;
        productions.resize_with(self.alphabet.names.len(), Vec::new);
        let others = &mut productions[usize::from(*symbol)];
        if others.iter().any(|other| other.shadows(&production)) {
            let message =
                "an earlier rule always takes this symbol; give both a weight, as in F -> FF : 0.5";
            return Err(rule.symbol.error(message));
        }
        others.push(production);
        Ok(())
    }
}

impl Production {
    fn has_context(&self) -> bool {
        !(self.left.is_empty() && self.right.is_empty())
    }

    /// Whether `later`, a rule for the same symbol, could never be chosen because of this one.
    fn shadows(&self, later: &Self) -> bool {
        !(self.has_context() || later.has_context())
            && self.condition.is_none()
            && self.parameters == later.parameters
            && (self.weight.is_none() || later.weight.is_none())
    }
}

/// Evaluates the `#define` directives in order. Each may use the earlier ones.
fn constants<'a>(listing: &Listing<'a>) -> Result<Vec<(&'a str, f64)>> {
    let mut constants = Vec::new();
    for line in &listing.defines {
        let mut text = line.clone();
        let (name, scope) = (text.take_name(), Scope { constants: &constants, parameters: &[] });
        if name.is_empty() {
            return Err(line.error("write a name and a number, as in #define R 1.456"));
        }
        let value = evaluate(text, scope)?;
        constants.push((name, value));
    }
    Ok(constants)
}
