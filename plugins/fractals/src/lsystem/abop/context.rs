//! Matching contexts in a word with branches. The left one lies on the way to the root, and the right
//! one in what grows from the symbol.

use super::Pattern;
use super::modules::Word;
use super::words::{CLOSE, OPEN};

pub(super) struct Contexts<'a> {
    word: &'a Word,
    is_ignored: &'a [bool],
    /// For each bracket, the place of its partner.
    partners: Vec<u32>,
    /// How many symbols have been looked at.
    pub work: u64,
}

impl<'a> Contexts<'a> {
    /// With `is_needed` false, only empty contexts may be matched.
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

    fn fits(&self, place: usize, pattern: &Pattern) -> bool {
        let module = self.word.modules[place];
        (module.symbol, usize::from(module.parameters)) == (pattern.symbol, pattern.arguments.len())
    }

    /// Whether the symbol at `place` has this on its left. Its numbers go into `values`, which is empty.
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

    /// The same on the right, whose numbers are added. Branches that the context does not open are
    /// passed over, and a `]` in it passes over the rest of one.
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
