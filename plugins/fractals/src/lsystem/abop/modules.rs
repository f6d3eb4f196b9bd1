//! The word that a parametric L-system rewrites: a string of symbols with numeric parameters.

use super::expression::Expression;
use super::words::{CLOSE, CUT, OPEN, Symbol, Written};

/// A symbol in a word, and where its numbers are.
#[derive(Clone, Copy)]
pub(super) struct Module {
    pub symbol: Symbol,
    pub parameters: u8,
    first: u32,
}

/// The string of modules that an L-system has grown to.
#[derive(Default)]
pub(super) struct Word {
    pub modules: Vec<Module>,
    pub numbers: Vec<f64>,
    /// While what follows a `%` is being left out, how many brackets are open in that.
    cutting: Option<usize>,
}

impl Word {
    #[inline]
    pub fn numbers_of(&self, place: usize) -> &[f64] {
        let Module { parameters, first, .. } = self.modules[place];
        &self.numbers[first as usize..][..usize::from(parameters)]
    }

    #[inline]
    pub fn push(&mut self, symbol: Symbol, numbers: impl ExactSizeIterator<Item = f64>) {
        match (symbol, self.cutting) {
            (CLOSE, Some(0)) => self.cutting = None,
            (CUT, None) => self.cutting = Some(0),
            (OPEN, Some(open)) => self.cutting = Some(open + 1),
            (CLOSE, Some(open)) => self.cutting = Some(open - 1),
            _ => {}
        }
        if self.cutting.is_none() {
            self.modules.push(Module {
                symbol,
                parameters: numbers.len() as u8,
                first: self.numbers.len() as u32,
            });
            self.numbers.extend(numbers);
        }
    }

    /// Returns the work that it took.
    pub fn write(
        &mut self,
        word: &[Written<Expression>],
        values: &[f64],
        stack: &mut Vec<f64>,
    ) -> usize {
        let mut work = word.len();
        for Written { symbol, arguments } in word {
            self.push(*symbol, arguments.iter().map(|argument| argument.value(values, stack)));
            work += arguments.iter().map(Expression::steps).sum::<usize>();
        }
        work
    }
}
