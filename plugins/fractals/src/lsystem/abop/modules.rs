//! The word that a parametric L-system rewrites: a string of symbols with numeric parameters.

use super::expression::Expression;
use super::words::{CLOSE, CUT, OPEN, Symbol, Written};

/// A symbol in a word, with the location of its parameters in `Word::numbers`.
#[derive(Clone, Copy)]
pub(super) struct Module {
    pub symbol: Symbol,
    pub parameters: u8,
    first: u32,
}

/// A string of modules derived by an L-system.
#[derive(Default)]
pub(super) struct Word {
    pub modules: Vec<Module>,
    pub numbers: Vec<f64>,
    /// While the rest of a branch is being cut after `%`, the bracket depth within the cut part.
    cutting: Option<usize>,
}

impl Word {
    #[inline]
    pub fn numbers_of(&self, place: usize) -> &[f64] {
        let Module { parameters, first, .. } = self.modules[place];
        &self.numbers[first as usize..][..usize::from(parameters)]
    }

    /// Appends a module, unless it lies between the cut symbol `%` and the end of that branch.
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

    /// Appends `word`, evaluating its arguments with the parameters in `values`. Returns the work
    /// done: the number of symbols plus arithmetic instructions.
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
