//! Detects a grammar's dialect, and dispatches to the Fractint or the ABOP parser.

use biotope_core::Result;
use biotope_core::prelude::*;

use super::abop::{self, Program};
use super::{Grammar, LSystem, grammar, rules, text};
use crate::limits::Cost;

/// A notation for L-systems: Fractint's, or that of *The Algorithmic Beauty of Plants* (ABOP). The
/// two give some symbols different meanings.
///
/// ```
/// use biotope_fractals::{Dialect, LSystem};
///
/// let end = |system: &LSystem| system.trace().unwrap().segments().last().unwrap()[1].to_array();
///
/// // Numbers in parentheses select the ABOP dialect, where they are lengths and angles.
/// let mut system = LSystem::new("F(10)+(90)F(5)", "", 90.0, 0);
/// assert_eq!(end(&system), [-5.0, 10.0]);
///
/// // Fractint's turtle ignores them.
/// system.dialect = Dialect::Fractint;
/// assert_eq!(end(&system), [-1.0, 1.0]);
/// ```
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Dialect {
    /// The book's if the grammar has anything that only that knows, and otherwise Fractint's.
    Auto,
    /// Flat, with one rule for each symbol, and with `@`, `\`, `/` and `C` before a number.
    Fractint,
    /// The notation of *The Algorithmic Beauty of Plants*: parameters, contexts, polygons and 3D.
    Abop,
}

/// A grammar, parsed in one of the two dialects.
pub(super) enum Parsed {
    Fractint(Grammar),
    Abop(Program),
}

/// Accepts an axiom whose brackets balance.
pub(crate) fn check_axiom(text: &str) -> Result<()> {
    grammar::check_axiom(&text::without_comments(text))
}

/// Accepts rules that are valid in either dialect, since other parameters decide which applies.
pub(crate) fn check_rules(text: &str) -> Result<()> {
    let text = &text::plain_rules(text)?;
    let as_fractints = grammar::check_rules(text);
    if as_fractints.is_err() && abop::has_abop_notation("", text) {
        abop::check_rules(text)
    } else {
        as_fractints
    }
}

impl LSystem {
    /// Returns a copy without comments and with standard arrows, as the parsers expect.
    pub(super) fn in_plain_text(&self) -> Result<Self> {
        let rules = text::plain_rules(&self.rules).map_err(|error| error.at("rules"))?;
        Ok(Self { axiom: text::without_comments(&self.axiom), rules, ..self.clone() })
    }
}

impl Parsed {
    /// Parses `system` in its dialect. `Dialect::Auto` prefers Fractint's unless the text has
    /// notation or commands that only ABOP defines.
    pub fn of(system: &LSystem) -> Result<Self> {
        let system = &system.in_plain_text()?;
        let LSystem { axiom, rules, .. } = system;
        match system.dialect {
            Dialect::Abop => return Program::parse(axiom, rules).map(Self::Abop),
            Dialect::Fractint => return Grammar::parse(system).map(Self::Fractint),
            Dialect::Auto => {}
        }
        let (text, has_abop_notation) =
            (format!("{axiom} {rules}"), abop::has_abop_notation(axiom, rules));
        let mut grammar = match Grammar::parse(system) {
            Err(_) if has_abop_notation => return Program::parse(axiom, rules).map(Self::Abop),
            grammar => grammar?,
        };
        let could_be =
            has_abop_notation || abop::has_abop_commands(&text, |sign| grammar.rewrites(sign));
        if !could_be {
            return Ok(Self::Fractint(grammar));
        } else if abop::has_fractint_numbers(&rules::without_parentheses(&text)) {
            let note = "It is read as Fractint would, so numbers in parentheses do nothing. To use them, set dialect=abop.";
            grammar.notes.extend(has_abop_notation.then(|| note.to_owned()));
            return Ok(Self::Fractint(grammar));
        }
        match Program::parse(axiom, rules) {
            Ok(mut program) => {
                let note = "It is read as in The Algorithmic Beauty of Plants. To read it as Fractint would, set dialect=fractint.";
                program.notes.push(note.to_owned());
                Ok(Self::Abop(program))
            }
            Err(error) if has_abop_notation => Err(error),
            Err(_) => Ok(Self::Fractint(grammar)),
        }
    }

    /// Returns the cost of drawing at depth 0, 1, 2 and so on. Empty in the ABOP dialect, where the
    /// cost is known only after rewriting.
    pub fn costs(&self) -> impl Iterator<Item = Cost> + use<> {
        let grammar = if let Self::Fractint(grammar) = self { Some(grammar) } else { None };
        grammar.cloned().map(Grammar::costs).into_iter().flatten()
    }

    /// Returns notes for the user on how ambiguities in the text were resolved.
    pub fn into_notes(self) -> Vec<String> {
        match self {
            Self::Fractint(grammar) => grammar.notes,
            Self::Abop(program) => program.notes,
        }
    }
}
