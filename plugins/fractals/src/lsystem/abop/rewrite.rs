//! Derivation in the ABOP dialect: repeated parallel rewriting of a stored word, within limits on
//! size and work.

use biotope_core::{Error, Id, Interrupt, Result, Stream, refuse};

use super::context::Contexts;
use super::expression::Expression;
use super::modules::Word;
use super::{Production, Program, Stage};

/// Resource limits for a derivation.
#[derive(Clone, Copy)]
struct Limits {
    /// The maximum number of symbols plus parameters in one word.
    size: usize,
    /// The maximum total of symbols examined or written, and arithmetic instructions executed.
    work: u64,
}

const LIMITS: Limits = Limits { size: 16_000_000, work: 400_000_000 };

/// Limits within which a derivation is fast enough to repeat on each move of a slider.
const QUICK: Limits = Limits { size: 500_000, work: 3_000_000 };

enum Stop {
    Interrupted,
    TooLarge,
    TooSlow,
}

/// The state and scratch buffers of a derivation in progress.
struct Growth<'a> {
    program: &'a Program,
    limits: Limits,
    interrupt: &'a Interrupt,
    seed: u64,
    work: u64,
    values: Vec<f64>,
    stack: Vec<f64>,
}

impl Program {
    /// Derives the word at `depth`. For a given seed, a greater depth repeats the random choices of
    /// the earlier levels.
    pub(super) fn grow(&self, depth: u32, seed: u64, interrupt: &Interrupt) -> Result<Word> {
        let (mut growth, axiom) = Growth::start(self, LIMITS, seed, interrupt);
        let explain = |stop: Stop, advice: String| match stop {
            Stop::Interrupted => Error::Interrupted,
            Stop::TooLarge => Error::input(format!(
                "depth {depth} takes more than {} symbols and numbers, which is the limit; {advice}",
                LIMITS.size
            )),
            Stop::TooSlow => Error::input(format!(
                "depth {depth} takes more than {} steps of work, which is the limit; {advice}",
                LIMITS.work
            )),
        };
        let lower = |stop| explain(stop, "lower it, or the maximum depth in the rules".to_owned());
        let mut word = growth.apply(Stage::Decomposition, axiom, 0).map_err(lower)?;
        for done in 0..depth {
            let advice = || format!("the deepest that fits is depth {done}");
            word = growth.next(word, done).map_err(|stop| explain(stop, advice()))?;
        }
        let word = growth.apply(Stage::Homomorphism, word, depth).map_err(lower)?;
        let has_non_finite =
            |&place: &usize| !word.numbers_of(place).iter().all(|number| number.is_finite());
        if let Some(place) = (0..word.modules.len()).find(has_non_finite) {
            let name = &self.alphabet.names[usize::from(word.modules[place].symbol)];
            refuse!("at depth {depth}, a parameter of {name} is infinite or no number");
        }
        Ok(word)
    }

    /// Returns the greatest depth, up to `most`, whose derivation stays within the `QUICK` limits.
    pub fn deepest_quick(&self, most: u32, seed: u64) -> u32 {
        let never = Interrupt::default();
        let (mut growth, axiom) = Growth::start(self, QUICK, seed, &never);
        let start = growth.apply(Stage::Decomposition, axiom, 0).map_err(|_| 0);
        let grown = start.and_then(|word| {
            (0..most).try_fold(word, |word, done| growth.next(word, done).map_err(|_| done))
        });
        grown.err().unwrap_or(most)
    }
}

impl<'a> Growth<'a> {
    fn start(
        program: &'a Program,
        limits: Limits,
        seed: u64,
        interrupt: &'a Interrupt,
    ) -> (Self, Word) {
        let (mut word, mut stack) = (Word::default(), Vec::new());
        word.write(&program.axiom, &[], &mut stack);
        (Self { program, limits, interrupt, seed, work: 0, values: Vec::new(), stack }, word)
    }

    /// Takes a word from depth `done` to the next.
    fn next(&mut self, word: Word, done: u32) -> Result<Word, Stop> {
        let word = self.apply(Stage::Production, word, done)?;
        self.apply(Stage::Decomposition, word, done + 1)
    }

    /// Applies the rules of a stage, as many times as it has passes, to the word at `depth`.
    fn apply(&mut self, stage: Stage, word: Word, depth: u32) -> Result<Word, Stop> {
        let rules = &self.program.stages[stage as usize];
        let purpose = ["rules", "decomposition", "homomorphism"][stage as usize];
        (0..rules.passes).try_fold(word, |word, pass| {
            let stream = Stream::keyed(self.seed, purpose, depth.into(), Id(pass.into()));
            self.rewrite(&rules.productions, &word, stream)
        })
    }

    /// Rewrites all symbols of `word` at once.
    fn rewrite(
        &mut self,
        productions: &[Vec<Production>],
        word: &Word,
        mut stream: Stream,
    ) -> Result<Word, Stop> {
        let is_ignored = &self.program.is_ignored;
        let has_contexts = productions.iter().flatten().any(Production::has_context);
        let (mut contexts, mut next) =
            (Contexts::new(word, is_ignored, has_contexts), Word::default());
        let mut next_interrupt_check = 0;
        for (place, module) in word.modules.iter().enumerate() {
            let own = &productions[usize::from(module.symbol)];
            let chosen = self.choose(own, word, place, &mut contexts, &mut stream);
            match chosen {
                Some(chosen) => {
                    self.work += next.write(&chosen.successor, &self.values, &mut self.stack) as u64
                }
                None => next.push(module.symbol, word.numbers_of(place).iter().copied()),
            }
            self.work += 1 + std::mem::take(&mut contexts.work);
            if next.modules.len() + next.numbers.len() > self.limits.size {
                return Err(Stop::TooLarge);
            } else if self.work > self.limits.work {
                return Err(Stop::TooSlow);
            } else if self.work >= next_interrupt_check {
                next_interrupt_check = self.work + 100_000;
                if self.interrupt.is_raised() {
                    return Err(Stop::Interrupted);
                }
            }
        }
        Ok(next)
    }

    /// Selects the first rule that applies to the module at index `place`, and leaves its parameter
    /// values in `self.values`.
    ///
    /// If that rule has a weight, weighted reservoir sampling picks among all applicable weighted
    /// rules of the same kind (with or without a context).
    #[inline]
    fn choose<'p>(
        &mut self,
        productions: &'p [Production],
        word: &Word,
        place: usize,
        contexts: &mut Contexts<'_>,
        stream: &mut Stream,
    ) -> Option<&'p Production> {
        let mut applies = |production: &Production| {
            let (own, values) = (word.numbers_of(place), &mut self.values);
            self.work += 1 + production.condition.as_ref().map_or(0, Expression::steps) as u64;
            values.clear();
            if own.len() != production.parameters
                || !contexts.has_left(place, &production.left, values)
            {
                return false;
            }
            values.extend(own);
            contexts.has_right(place, &production.right, values)
                && production
                    .condition
                    .as_ref()
                    .is_none_or(|test| test.value(values, &mut self.stack) != 0.0)
        };
        let first = productions.iter().position(&mut applies)?;
        let (mut chosen, Some(mut total)) = (&productions[first], productions[first].weight) else {
            return Some(&productions[first]);
        };
        for other in &productions[first + 1..] {
            if let Some(weight) =
                other.weight.filter(|_| other.has_context() == chosen.has_context())
                && applies(other)
            {
                total += weight;
                if stream.fine_unit() * total < weight {
                    chosen = other;
                }
            }
        }
        // Match again, because testing the other rules has overwritten `self.values`.
        applies(chosen).then_some(chosen)
    }
}
