//! Decides which letters are case-sensitive in the Fractint dialect.
//!
//! Fractint ignores case, whereas in textbooks `f` moves and `F` draws. A letter is therefore
//! case-sensitive only if the axiom, or the rules, use it in both cases.

use super::rules::Written;
use super::symbols::symbols;

/// A set of the letters A to Z, whatever their case.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Letters(u32);

impl Letters {
    fn of(letter: char) -> Self {
        let place = u32::from(letter.to_ascii_uppercase()).wrapping_sub(u32::from('A'));
        Self(if letter.is_ascii_alphabetic() { 1 << place } else { 0 })
    }

    pub fn contains(self, letter: char) -> bool {
        self.0 & Self::of(letter).0 != 0
    }

    /// Lists the letters for a message, as in "F and f, X and x". Returns `None` if there are none.
    pub fn pairs(self) -> Option<String> {
        let letters = ('A'..='Z').filter(|&letter| self.contains(letter));
        let pairs = letters.map(|upper| format!("{upper} and {}", upper.to_ascii_lowercase()));
        Some(Vec::from_iter(pairs).join(", ")).filter(|pairs| !pairs.is_empty())
    }

    /// Returns `letter` unchanged if it is in this set of case-sensitive letters, and otherwise in
    /// upper case.
    pub fn spell(self, letter: char) -> char {
        if self.contains(letter) { letter } else { letter.to_ascii_uppercase() }
    }
}

/// The letters that a grammar has in both cases.
#[derive(Clone, Copy, Default)]
pub(super) struct BothCases {
    /// Letters that occur in both cases within the rules, or within the axiom.
    pub within: Letters,
    /// Letters that occur only in one case in the axiom, and only in the other in the rules.
    pub across: Letters,
}

impl BothCases {
    pub fn find(axiom: &str, text: &str, rules: &[Written]) -> Self {
        let in_axiom = cases(symbols(axiom, 0..axiom.len()).map(|symbol| symbol.letter));
        let bodies = rules.iter().flat_map(|rule| symbols(text, rule.body.clone()));
        let in_rules =
            cases(rules.iter().map(|rule| rule.letter).chain(bodies.map(|symbol| symbol.letter)));
        let within = (in_axiom[0] & in_axiom[1]) | (in_rules[0] & in_rules[1]);
        let anywhere = (in_axiom[0] | in_rules[0]) & (in_axiom[1] | in_rules[1]);
        Self { within: Letters(within), across: Letters(anywhere & !within) }
    }
}

/// Returns bit sets of the letters that occur in lower case and in upper case.
fn cases(letters: impl Iterator<Item = char>) -> [u32; 2] {
    letters.fold([0; 2], |mut sets, letter| {
        sets[usize::from(letter.is_ascii_uppercase())] |= Letters::of(letter).0;
        sets
    })
}
