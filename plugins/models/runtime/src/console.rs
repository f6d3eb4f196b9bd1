//! The console: a bounded buffer of what a model has printed. It is not part of the state.

use std::collections::VecDeque;

/// The maximum number of lines that are kept, and of characters in each.
const MAX_LINES: usize = 1_000;
const MAX_LINE_LENGTH: usize = 500;

/// The last lines that a model has printed.
#[derive(Debug, Clone, Default)]
pub struct Console {
    lines: VecDeque<String>,
    total: u64,
}

impl Console {
    /// The lines that are kept, oldest first.
    pub fn lines(&self) -> &VecDeque<String> {
        &self.lines
    }

    /// How many lines have been printed in all.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// Adds a line. Control characters, which a terminal would act on, become spaces.
    pub(crate) fn print(&mut self, text: &str) {
        for line in text.split('\n') {
            let letters = line.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
            let mut shown = String::from_iter(letters.take(MAX_LINE_LENGTH));
            shown.extend(line.chars().nth(MAX_LINE_LENGTH).map(|_| '…'));
            self.push(shown);
        }
    }

    /// Appends the lines of another console, and counts those that it has dropped.
    pub(crate) fn append(&mut self, later: Self) {
        self.total += later.total - later.lines.len() as u64;
        later.lines.into_iter().for_each(|line| self.push(line));
    }

    fn push(&mut self, line: String) {
        if self.lines.len() == MAX_LINES {
            self.lines.pop_front();
        }
        self.lines.push_back(line);
        self.total += 1;
    }
}
