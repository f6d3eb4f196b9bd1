//! Cost prediction and streaming expansion for the Fractint dialect.
//!
//! These grammars are context-free and have no parameters, so the size of a word follows from a
//! recurrence over the rules, and the word can be visited without being stored.

use std::ops::Range;

use biotope_core::Stream;

use super::grammar::{Grammar, Token};
use super::symbols::Command;
use crate::limits::Cost;

impl Grammar {
    /// Returns the cost of depth 0, 1, 2 and so on, by dynamic programming over the rules. For
    /// weighted rules, the most expensive alternative counts.
    pub fn costs(self) -> impl Iterator<Item = Cost> {
        // The cost of each rule's symbol with one level fewer remaining.
        let mut below: Option<Vec<Cost>> = None;
        std::iter::from_fn(move || {
            let cost =
                |tokens: &Range<usize>| cost_of(&self.tokens[tokens.clone()], below.as_deref());
            let worst = |one: Cost, other: Cost| Cost {
                segments: one.segments.max(other.segments),
                symbols: one.symbols.max(other.symbols),
                open_brackets: one.open_brackets.max(other.open_brackets),
            };
            let whole = cost(&self.axiom);
            let rules = self.rules.iter().map(|choices| {
                choices.iter().map(|choice| cost(&choice.tokens)).fold(Cost::default(), worst)
            });
            below = Some(rules.collect());
            Some(whole)
        })
    }

    /// Calls `take` with each token of the word at `depth`, by depth-first traversal with an
    /// explicit stack.
    ///
    /// A random choice depends only on the seed and on the symbol's position in the derivation
    /// tree, so a greater depth continues the same plant.
    #[inline]
    pub(super) fn expand(&self, depth: u32, seed: u64, mut take: impl FnMut(&Token)) {
        let is_random = self.rules.iter().any(|choices| choices.len() > 1);
        let mut stack: Vec<(&[Token], Stream)> = Vec::new();
        let (mut tokens, mut stream) = (&self.tokens[self.axiom.clone()], Stream::seeded(seed));
        loop {
            let Some(token) = tokens.split_off_first() else {
                match stack.pop() {
                    Some(parent) => (tokens, stream) = parent,
                    None => return,
                }
                continue;
            };
            let Some(rule) = token.rule.filter(|_| stack.len() < depth as usize) else {
                take(token);
                continue;
            };
            let (choices, mut own) = (&self.rules[usize::from(rule)], stream.clone());
            let mut picked = 0;
            if is_random {
                own = Stream::seeded(stream.bits());
                let spot = own.fine_unit();
                picked = choices
                    .partition_point(|choice| choice.cumulative_probability <= spot)
                    .min(choices.len() - 1);
            }
            stack.push((tokens, stream));
            (tokens, stream) = (&self.tokens[choices[picked].tokens.clone()], own);
        }
    }
}

/// Returns the cost of `tokens`, given the cost of each rule in `below`. If that is `None`, no
/// token is rewritten.
fn cost_of(tokens: &[Token], below: Option<&[Cost]>) -> Cost {
    let (mut total, mut open) = (Cost { symbols: tokens.len() as f64, ..Cost::default() }, 0.0);
    for token in tokens {
        match (below.zip(token.rule), token.command) {
            (Some((below, rule)), _) => {
                let part = below[usize::from(rule)];
                total.segments += part.segments;
                total.symbols += part.symbols;
                total.open_brackets = total.open_brackets.max(open + part.open_brackets);
            }
            (_, Command::Draw | Command::DrawFree) => total.segments += 1.0,
            (_, Command::Push) => {
                open += 1.0;
                total.open_brackets = total.open_brackets.max(open);
            }
            (_, Command::Pop) => open -= 1.0,
            _ => {}
        }
    }
    total
}
