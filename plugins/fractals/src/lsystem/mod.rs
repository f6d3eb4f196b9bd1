//! Lindenmayer systems.

mod abop;
mod case;
#[cfg(feature = "scenes")]
pub(crate) mod cpfg;
mod dialect;
mod drawers;
mod expand;
#[cfg(feature = "scenes")]
pub(crate) mod fractint;
mod grammar;
#[cfg(feature = "scenes")]
pub(crate) mod migration;
mod rules;
mod symbols;
#[cfg(test)]
mod tests;
mod text;
mod turtle;

use biotope_core::prelude::*;
use biotope_core::{Interrupt, Result};
pub use dialect::Dialect;
use dialect::Parsed;
#[cfg(feature = "scenes")]
pub(crate) use dialect::check_axiom;
#[cfg(feature = "scenes")]
pub(crate) use drawers::check_draws;
use grammar::Grammar;
#[cfg(feature = "scenes")]
pub(crate) use text::comments;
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
    /// They may also be like `A(t) : t>0 -> F(t)[&(30)A(t-1)]`.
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
    /// The notation of the axiom and the rules.
    pub dialect: Dialect,
    /// In the book's dialect, how far each line bends the turtle downwards if it is level, in radians.
    #[param(limits = -1.0..=1.0, slider = -0.3..=0.3)]
    pub tropism: f64,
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
            dialect: Dialect::Auto,
            tropism: 0.0,
        }
    }

    /// Hands `take` each symbol of the expanded text in turn; only the book's dialect holds that text. Letters
    /// come without their numbers, and in upper case unless the grammar uses both cases of them. It
    /// refuses what [`trace`](Self::trace) does.
    pub fn expand(&self, mut take: impl FnMut(char)) -> Result<()> {
        // The caller has its own turtle, so letters that would draw only for want of an F cost no segments.
        let plain = Self { draws: "F".to_owned(), ..self.clone() };
        match plain.checked()? {
            Parsed::Fractint(grammar) => {
                grammar.expand(self.depth, self.seed, |token| take(token.symbol))
            }
            Parsed::Abop(program) => program.spell(self, take)?,
        }
        Ok(())
    }

    /// What the turtle draws. A mistake in the grammar is refused with its place, and a depth that
    /// would pass 20 million segments, or in the book's dialect 16 million symbols and numbers, with
    /// the deepest that fits.
    pub fn trace(&self) -> Result<Drawing> {
        self.trace_until(&Interrupt::default())
    }

    /// The same, but in the book's dialect it gives up when the interrupt is raised.
    pub(crate) fn trace_until(&self, interrupt: &Interrupt) -> Result<Drawing> {
        match self.checked()? {
            Parsed::Fractint(grammar) => {
                let mut turtle = Turtle::new(self, grammar.has_colours());
                grammar.expand(self.depth, self.seed, |token| turtle.obey(token.command));
                Ok(turtle.finish())
            }
            Parsed::Abop(program) => program.trace(self, interrupt),
        }
    }

    /// For depth 0, 1, 2 and so on. There are none in the book's dialect, where only growing tells.
    pub(crate) fn costs(&self) -> Result<impl Iterator<Item = Cost> + use<>> {
        Ok(Parsed::of(self)?.costs())
    }

    /// Where there are no costs, the greatest depth up to `most` that is quick to grow.
    pub(crate) fn deepest_quick(&self, most: u32) -> Option<u32> {
        match Parsed::of(self) {
            Ok(Parsed::Abop(program)) => Some(program.deepest_quick(most, self.seed)),
            _ => None,
        }
    }

    /// What was chosen where the text could be read in two ways.
    pub(crate) fn notes(&self) -> Vec<String> {
        Parsed::of(self).map(Parsed::into_notes).unwrap_or_default()
    }

    fn checked(&self) -> Result<Parsed> {
        if self.depth > MAX_DEPTH {
            biotope_core::refuse!("depth is {}; the limit is {MAX_DEPTH}", self.depth);
        }
        let parsed = Parsed::of(self)?;
        limits::check(parsed.costs(), self.depth)?;
        Ok(parsed)
    }
}
