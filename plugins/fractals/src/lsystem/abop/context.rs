//! Context matching for context-sensitive rules in a bracketed word.
//!
//! The left context lies on the path from a symbol to the root. The right context lies in the
//! subtree that grows from the symbol.

use super::Pattern;
use super::modules::Word;
use super::words::{CLOSE, OPEN};

/// Matches contexts against one word.
pub(super) struct Contexts<'a> {
    word: &'a Word,
    is_ignored: &'a [bool],
    /// For each bracket, the index of the matching bracket.
    partners: Vec<u32>,
    /// The number of symbols examined, which counts towards the work limit.
    pub work: u64,
}

impl<'a> Contexts<'a> {
    /// Creates a matcher. If `is_needed` is false, brackets are not paired, and only empty contexts
    /// may be matched.
    pub fn new(word: &'a Word, is_ignored: &'a [bool], is_needed: bool) -> Self {
        let (mut partners, mut open) =
            (vec![0; if is_needed { word.modules.len() } else { 0 }], Vec::new());
        for (place, module) in (0..partners.len()).zip(&word.modules) {
            if module.symbol == OPEN {
                open.push(place);
            } else if let Some(start) = open.pop_if(|_| module.symbol == CLOSE) {
                (partners[start], partners[place]) = (place as u32, start as u32);
            }
        }
        Self { word, is_ignored, partners, work: 0 }
    }

    /// Returns whether the module at index `place` has the pattern's symbol and arity.
    fn fits(&self, place: usize, pattern: &Pattern) -> bool {
        let module = self.word.modules[place];
        (module.symbol, usize::from(module.parameters)) == (pattern.symbol, pattern.arguments.len())
    }

    /// Returns whether `context` matches to the left of the module at index `place`. The matched
    /// parameters are written to `values`, which must be empty.
    pub fn has_left(
        &mut self,
        mut place: usize,
        context: &[Pattern],
        values: &mut Vec<f64>,
    ) -> bool {
        for pattern in context.iter().rev() {
            loop {
                let Some(before) = place.checked_sub(1) else { return false };
                (place, self.work) = (before, self.work + 1);
                match self.word.modules[place].symbol {
                    CLOSE => place = self.partners[place] as usize,
                    OPEN => {}
                    _ if self.fits(place, pattern) => break,
                    symbol if self.is_ignored[usize::from(symbol)] => {}
                    _ => return false,
                }
            }
            values.extend(self.word.numbers_of(place).iter().rev());
        }
        values.reverse();
        true
    }

    /// Returns whether `context` matches to the right of the module at index `place`, and appends
    /// the matched parameters to `values`. Branches that the context does not open are skipped, and
    /// a `]` in the context skips the rest of the current branch.
    pub fn has_right(
        &mut self,
        mut place: usize,
        context: &[Pattern],
        values: &mut Vec<f64>,
    ) -> bool {
        for pattern in context {
            loop {
                (place, self.work) = (place + 1, self.work + 1);
                match self.word.modules.get(place).map(|module| module.symbol) {
                    None => return false,
                    _ if self.fits(place, pattern) => break,
                    Some(OPEN) => place = self.partners[place] as usize,
                    Some(CLOSE) => return false,
                    Some(symbol)
                        if pattern.symbol == CLOSE || self.is_ignored[usize::from(symbol)] => {}
                    _ => return false,
                }
            }
            values.extend(self.word.numbers_of(place));
        }
        true
    }
}
