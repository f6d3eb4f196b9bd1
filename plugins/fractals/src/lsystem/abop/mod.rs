//! The L-systems of *The Algorithmic Beauty of Plants*: parametric, conditional, context-sensitive
//! and in three dimensions. What they grow to cannot be counted beforehand, so each word is held
//! whole, within limits.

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
pub(super) use signs::{has_fractints_numbers, has_glyphs, has_notation};

use self::cursor::Cursor;
use self::expression::{Expression, Scope};
use self::listing::{Listing, Stage, WrittenRule, labelled_axiom};
use self::words::{Alphabet, CUT, Symbol, Written};

/// A symbol and how many parameters it must have.
type Pattern = Written<()>;

struct Production {
    left: Vec<Pattern>,
    parameters: usize,
    right: Vec<Pattern>,
    /// Like the successor, it sees the parameters of the left context, the symbol and the right context.
    condition: Option<Expression>,
    successor: Vec<Written<Expression>>,
    weight: Option<f64>,
}

/// The rules of one [`Stage`].
#[derive(Default)]
struct RuleSet {
    /// By symbol. Those with a context come first.
    productions: Vec<Vec<Production>>,
    /// How many times in a row they are applied. Zero if there are none.
    passes: u32,
}

/// The most that `maximum depth:` may be.
const MAX_PASSES: f64 = 1_000.0;

pub(super) struct Program {
    alphabet: Alphabet,
    axiom: Vec<Written<Expression>>,
    /// By stage.
    stages: [RuleSet; 3],
    /// By symbol, whether contexts pass over it.
    is_ignored: Vec<bool>,
    pub notes: Vec<String>,
}

/// Refuses rules that no axiom could make sound.
pub(super) fn check_rules(text: &str) -> Result<()> {
    Program::read("", text).map(drop).map_err(|(_, mistake)| mistake)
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
        _ => Err(text.mistake("a weight must be a number above 0, up to 1e9")),
    }
}

/// The weight that a rule gives in the place of its condition, as in `A : 0.5 -> B`. That is a plain
/// number other than 0, or a constant between 0 and 1, neither of which is of any use as a condition.
fn weight_as_condition(condition: &Cursor<'_>, scope: Scope<'_>) -> Option<f64> {
    let is_literal =
        condition.rest().chars().all(|sign| sign.is_ascii_digit() || "./% ".contains(sign));
    weight_of(condition.clone(), scope).ok().filter(|&weight| is_literal || weight < 1.0)
}

impl Program {
    pub fn parse(axiom: &str, rules: &str) -> Result<Self> {
        Self::read(axiom, rules).map_err(|(place, mistake)| mistake.at(place))
    }

    /// A mistake comes with the name of the text that it is in.
    fn read(axiom: &str, rules: &str) -> Result<Self, (&'static str, Error)> {
        let in_rules = |mistake| ("rules", mistake);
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
        program.axiom =
            program.alphabet.successor(axiom, scope).map_err(|mistake| (place, mistake))?;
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
                        Err(text
                            .mistake(format!("the maximum depth must be from 1 to {MAX_PASSES}")))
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

    fn add<'a>(&mut self, rule: &WrittenRule<'a>, scope: Scope<'_>) -> Result<()> {
        let mut names = Vec::new();
        let mut patterns = |text: Option<&Cursor<'a>>| {
            let name = |text: &mut Cursor<'a>| {
                let (start, name) = (text.clone(), text.take_name());
                if name.is_empty() || names.contains(&name) {
                    return Err(
                        start.mistake("each parameter before the arrow needs a name of its own")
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
            return Err(rule.symbol.mistake(message));
        };
        if let Some(text) = rule.left.as_ref().filter(|_| left.iter().any(|own| own.symbol < CUT)) {
            return Err(
                text.mistake("a left context is the way from the root, and has no brackets")
            );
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
            return Err(rule.symbol.mistake(message));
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

fn constants<'a>(listing: &Listing<'a>) -> Result<Vec<(&'a str, f64)>> {
    let mut constants = Vec::new();
    for line in &listing.defines {
        let mut text = line.clone();
        let (name, scope) = (text.take_name(), Scope { constants: &constants, parameters: &[] });
        if name.is_empty() {
            return Err(line.mistake("write a name and a number, as in #define R 1.456"));
        }
        let value = evaluate(text, scope)?;
        constants.push((name, value));
    }
    Ok(constants)
}
