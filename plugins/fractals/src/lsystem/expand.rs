//! Counting what a grammar grows to, and walking through it without storing it.

use std::ops::Range;

use biotope_core::Stream;

use super::grammar::{Grammar, Token};
use super::symbols::Command;
use crate::limits::Cost;

impl Grammar {
    /// For depth 0, 1, 2 and so on. Of weighted rules, the largest counts.
    pub fn costs(self) -> impl Iterator<Item = Cost> {
        // What each rule's symbol costs with one level less to go.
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

    /// A choice depends on the seed and on where its symbol came from, so a greater depth carries on
    /// the same plant.
    #[inline]
    pub(super) fn expand(&self, depth: u32, seed: u64, mut take: impl FnMut(&Token)) {
        let is_random = self.rules.iter().any(|choices| choices.len() > 1);
        let mut waiting: Vec<(&[Token], Stream)> = Vec::new();
        let (mut tokens, mut stream) = (&self.tokens[self.axiom.clone()], Stream::seeded(seed));
        loop {
            let Some(token) = tokens.split_off_first() else {
                match waiting.pop() {
                    Some(parent) => (tokens, stream) = parent,
                    None => return,
                }
                continue;
            };
            let Some(rule) = token.rule.filter(|_| waiting.len() < depth as usize) else {
                take(token);
                continue;
            };
            let (choices, mut own) = (&self.rules[usize::from(rule)], stream.clone());
            let mut picked = 0;
            if is_random {
                own = Stream::seeded(stream.bits());
                let spot = own.fine_unit();
                picked = choices
                    .partition_point(|choice| choice.chance_so_far <= spot)
                    .min(choices.len() - 1);
            }
            waiting.push((tokens, stream));
            (tokens, stream) = (&self.tokens[choices[picked].tokens.clone()], own);
        }
    }
}

/// With no `below`, nothing is rewritten.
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
