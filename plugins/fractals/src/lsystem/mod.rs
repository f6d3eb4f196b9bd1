//! Lindenmayer systems.

mod case;
mod drawers;
mod expand;
#[cfg(feature = "scenes")]
pub(crate) mod fractint;
mod grammar;
mod rules;
mod symbols;
#[cfg(test)]
mod tests;
mod turtle;

use biotope_core::Result;
use biotope_core::files::ReaderVersion;
use biotope_core::prelude::*;
#[cfg(feature = "scenes")]
pub(crate) use drawers::check_draws;
pub(crate) use grammar::Grammar;
#[cfg(feature = "scenes")]
pub(crate) use grammar::{check_axiom, check_rules};
use turtle::Turtle;

use crate::limits::{self, MAX_DEPTH};
use crate::{Drawing, limits::Cost};

/// A grammar, how often it is applied, and how a turtle reads the result. A step is one world unit.
#[derive(Component, Tunable, Debug, Clone, PartialEq)]
#[params(group = "L-system")]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[non_exhaustive]
pub struct LSystem {
    /// The symbols that it starts from.
    pub axiom: String,
    /// Such as `F=F+F--F+F`, with `;` or a line between two. `F(0.3)=…` is one of several that chance picks from.
    pub rules: String,
    /// The letters that draw, such as `FG`. If it is empty, `F` does; and where there is no `F`, the
    /// letters that are rewritten.
    pub draws: String,
    /// Whether `f` and `F` are one symbol, as in Fractint, even where both are used.
    pub ignore_case: bool,
    /// How often the rules are applied.
    #[param(limits = 0..=MAX_DEPTH, slider = 0..=8)]
    pub depth: u32,
    /// How far `+` turns to the left and `-` to the right, in degrees.
    #[param(limits = -360.0..=360.0, slider = 0.0..=120.0, unit = "degrees")]
    pub angle: f64,
    /// The direction of the first step, in degrees anticlockwise from the x axis.
    #[param(limits = -360.0..=360.0, slider = 0.0..=180.0, unit = "degrees")]
    pub heading: f64,
    /// What each open bracket multiplies a line's width by.
    pub taper: f32,
    /// It decides every choice between weighted rules.
    pub seed: u64,
    #[cfg_attr(feature = "reflect", reflect(ignore))]
    pub(crate) version: ReaderVersion,
}

impl LSystem {
    /// One that starts upwards.
    pub fn new(axiom: impl Into<String>, rules: impl Into<String>, angle: f64, depth: u32) -> Self {
        Self {
            axiom: axiom.into(),
            rules: rules.into(),
            draws: String::new(),
            ignore_case: false,
            depth,
            angle,
            heading: 90.0,
            taper: 1.0,
            seed: 1,
            version: ReaderVersion::LATEST,
        }
    }

    /// Hands `take` each symbol of the expanded text in turn, without ever holding that text. Letters
    /// come without their numbers, and in upper case unless the grammar uses both cases of them. It
    /// refuses what [`trace`](Self::trace) does.
    pub fn expand(&self, mut take: impl FnMut(char)) -> Result<()> {
        // The caller has its own turtle, so letters that would draw only for want of an F cost no segments.
        let plain = Self { draws: "F".to_owned(), ..self.clone() };
        plain.checked()?.expand(self.depth, self.seed, |token| take(token.symbol));
        Ok(())
    }

    /// What the turtle draws. A mistake in the grammar is refused with its place, and a depth that
    /// would pass 20 million segments with the deepest that fits.
    pub fn trace(&self) -> Result<Drawing> {
        let grammar = self.checked()?;
        let mut turtle = Turtle::new(self, grammar.has_colours());
        grammar.expand(self.depth, self.seed, |token| turtle.obey(token.command));
        Ok(turtle.finish())
    }

    /// For depth 0, 1, 2 and so on.
    pub(crate) fn costs(&self) -> Result<impl Iterator<Item = Cost> + use<>> {
        Ok(Grammar::parse(self)?.costs())
    }

    fn checked(&self) -> Result<Grammar> {
        if self.depth > MAX_DEPTH {
            biotope_core::refuse!("depth is {}; the limit is {MAX_DEPTH}", self.depth);
        }
        limits::check(self.costs()?, self.depth)?;
        Grammar::parse(self)
    }
}
