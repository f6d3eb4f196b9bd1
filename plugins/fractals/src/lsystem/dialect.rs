//! Which of two notations a grammar is in.

use biotope_core::files::ReaderVersion;
use biotope_core::prelude::*;
use biotope_core::{Diagnostic, Result};

use super::abop::{self, Program};
use super::{Grammar, LSystem, grammar};

/// A notation for L-systems. The two give some symbols different meanings.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Dialect {
    /// The book's if the grammar has anything that only that knows, and otherwise Fractint's.
    Auto,
    /// Flat, with one rule for each symbol, and with `@`, `\`, `/` and `C` before a number.
    Fractint,
    /// That of *The Algorithmic Beauty of Plants*, with parameters, contexts, polygons and three dimensions.
    Abop,
}

pub(super) enum Parsed {
    Fractint(Grammar),
    Abop(Program),
}

/// Accepts rules that are sound in any reading, since the rest of the set-up decides which applies.
pub(crate) fn check_rules(text: &str) -> Result<(), Diagnostic> {
    let as_fractints = grammar::check_rules(text);
    if as_fractints.is_err() && abop::has_notation("", text) {
        abop::check_rules(text)
    } else {
        as_fractints
    }
}

impl Parsed {
    pub fn of(system: &LSystem) -> Result<Self> {
        let LSystem { axiom, rules, .. } = system;
        let as_fractints = || Grammar::parse(system).map(Self::Fractint);
        match system.dialect {
            Dialect::Abop => return Program::parse(axiom, rules).map(Self::Abop),
            Dialect::Fractint => return as_fractints(),
            Dialect::Auto => {}
        }
        let (plain, has_notation) = (as_fractints(), abop::has_notation(axiom, rules));
        let has_glyphs = |grammar: &Grammar| {
            abop::has_glyphs(&format!("{axiom} {rules}"), |sign| grammar.rewrites(sign))
        };
        let Ok(Self::Fractint(grammar)) = &plain else {
            return if has_notation { Program::parse(axiom, rules).map(Self::Abop) } else { plain };
        };
        if system.version < ReaderVersion::V3 || !(has_notation || has_glyphs(grammar)) {
            return plain;
        }
        match Program::parse(axiom, rules) {
            Ok(mut program) => {
                let note = "It is read as in The Algorithmic Beauty of Plants. To read it as Fractint would, set dialect=fractint.";
                program.notes.push(note.to_owned());
                Ok(Self::Abop(program))
            }
            Err(mistake) if has_notation => Err(mistake),
            Err(_) => plain,
        }
    }

    /// What was chosen where the text could be read in two ways.
    pub fn into_notes(self) -> Vec<String> {
        match self {
            Self::Fractint(grammar) => grammar.notes,
            Self::Abop(program) => program.notes,
        }
    }
}
