//! Lindenmayer systems: the [`LSystem`] component, and its parsers and turtles.
//!
//! `text` strips comments, and `dialect` picks one of two implementations. The Fractint dialect
//! (`grammar`, `expand`, `turtle`) streams its word to the turtle. The dialect of *The Algorithmic
//! Beauty of Plants* (`abop`) stores each word.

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

/// A Lindenmayer system: a grammar, the number of times it is applied, and the settings of the
/// turtle that draws the result. The turtle's default step is one world unit.
///
/// ```
/// use biotope_fractals::LSystem;
///
/// // Lindenmayer's algae.
/// let algae = LSystem::new("A", "A=AB; B=A", 90.0, 4);
/// let mut word = String::new();
/// algae.expand(|symbol| word.push(symbol)).unwrap();
/// assert_eq!(word, "ABAABABA");
/// ```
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
    /// The random seed for every choice between weighted rules.
    pub seed: u64,
    /// The notation of the axiom and the rules.
    pub dialect: Dialect,
    /// In the book's dialect, how far each line bends the turtle downwards if it is level, in radians.
    #[param(limits = -1.0..=1.0, slider = -0.3..=0.3)]
    pub tropism: f64,
}

impl LSystem {
    /// Creates an L-system whose turtle starts upwards and turns by `angle` degrees. The dialect is
    /// detected from the text.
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

    /// Calls `take` with each symbol of the expanded word, in order. Only the [`Dialect::Abop`]
    /// dialect stores that word in memory.
    ///
    /// Symbols are passed without their numbers. In the Fractint dialect, a letter is passed in
    /// upper case unless the grammar uses both of its cases. Returns an error for an invalid
    /// grammar or too great a depth, as [`trace`](Self::trace) does.
    pub fn expand(&self, mut take: impl FnMut(char)) -> Result<()> {
        // The caller has its own turtle, so letters that would draw only because there is no `F`
        // must not count towards the segment limit.
        let plain = Self { draws: "F".to_owned(), ..self.clone() };
        match plain.checked()? {
            Parsed::Fractint(grammar) => {
                grammar.expand(self.depth, self.seed, |token| take(token.symbol))
            }
            Parsed::Abop(program) => program.spell(self, take)?,
        }
        Ok(())
    }

    /// Expands the grammar and returns what the turtle draws.
    ///
    /// An invalid grammar gives an error with its location. A depth that would exceed 20 million
    /// segments (in the [`Dialect::Abop`] dialect, 16 million symbols and numbers) gives an error
    /// that names the greatest depth that fits.
    pub fn trace(&self) -> Result<Drawing> {
        self.trace_until(&Interrupt::default())
    }

    /// Like `trace`, but in the ABOP dialect it stops early if `interrupt` is raised.
    pub(crate) fn trace_until(&self, interrupt: &Interrupt) -> Result<Drawing> {
        match self.checked()? {
            Parsed::Fractint(grammar) => {
                let mut turtle = Turtle::new(self, grammar.has_colours());
                grammar.expand(self.depth, self.seed, |token| turtle.execute(token.command));
                Ok(turtle.finish())
            }
            Parsed::Abop(program) => program.trace(self, interrupt),
        }
    }

    /// Returns the cost of depth 0, 1, 2 and so on. Empty in the ABOP dialect, whose costs cannot
    /// be predicted.
    pub(crate) fn costs(&self) -> Result<impl Iterator<Item = Cost> + use<>> {
        Ok(Parsed::of(self)?.costs())
    }

    /// In the ABOP dialect, returns the greatest depth up to `most` that is quick to derive.
    pub(crate) fn deepest_quick(&self, most: u32) -> Option<u32> {
        match Parsed::of(self) {
            Ok(Parsed::Abop(program)) => Some(program.deepest_quick(most, self.seed)),
            _ => None,
        }
    }

    /// Returns notes for the user on how ambiguities in the text were resolved.
    pub(crate) fn notes(&self) -> Vec<String> {
        Parsed::of(self).map(Parsed::into_notes).unwrap_or_default()
    }

    /// Parses the grammar, and checks the depth against the limits.
    fn checked(&self) -> Result<Parsed> {
        if self.depth > MAX_DEPTH {
            biotope_core::refuse!("depth is {}; the limit is {MAX_DEPTH}", self.depth);
        }
        let parsed = Parsed::of(self)?;
        limits::check(parsed.costs(), self.depth)?;
        Ok(parsed)
    }
}
