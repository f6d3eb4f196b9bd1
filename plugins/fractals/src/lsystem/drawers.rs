//! Decides which letters draw lines in the Fractint dialect. Fractint fixes their meanings, whereas
//! textbooks define them for each grammar.

use biotope_core::{Error, quoted};

use super::case::Letters;
use super::grammar::{Grammar, Token};
use super::rules::is_separator;
use super::symbols::Command;

/// Validates the `draws` parameter, which may hold only letters, digits and separators.
pub(crate) fn check_draws(text: &str) -> Result<(), Error> {
    match text
        .char_indices()
        .find(|&(_, letter)| !letter.is_alphanumeric() && !is_separator(letter))
    {
        Some((at, letter)) => {
            let message = format!(
                "{} cannot draw; list letters or digits, such as FG",
                quoted(&letter.to_string())
            );
            Err(Error::in_text(text, at..at + letter.len_utf8(), message))
        }
        None => Ok(()),
    }
}

impl Grammar {
    /// Gives `D`, `M` and `G` a textbook's meaning, wherever Fractint's cannot be meant.
    ///
    /// In Fractint, `D` and `M` follow a heading that only `\n` and `/n` turn, so without those
    /// they are plain variables. `G` only moves there, and stands for a gap. A `G` that grows into
    /// lines, or that the axiom has beside `F`, is a second kind of line.
    pub(super) fn apply_textbook_conventions(&mut self, draws: &str) {
        let has = |tokens: &[Token], wanted: fn(&Token) -> bool| tokens.iter().any(wanted);
        let has_own_heading = has(&self.tokens, |token| matches!(token.command, Command::Veer(_)))
            || !has(&self.tokens, |token| matches!(token.command, Command::Turn(_)));
        let rule_of_g =
            self.tokens.iter().find(|token| token.symbol == 'G').and_then(|token| token.rule);
        let is_line = |token: &Token| token.command == Command::Draw;
        let (axiom, choices) = (
            &self.tokens[self.axiom.clone()],
            rule_of_g.map(|rule| &self.rules[usize::from(rule)]),
        );
        let g_draws = !draws.contains(char::is_alphanumeric)
            && choices.is_some_and(|choices| {
                choices.iter().any(|choice| has(&self.tokens[choice.tokens.clone()], is_line))
                    || (has(axiom, is_line) && has(axiom, |token| token.symbol == 'G'))
            });
        for token in &mut self.tokens {
            match token.command {
                Command::DrawFree | Command::MoveFree if !has_own_heading => {
                    token.command = Command::Nothing
                }
                Command::Move if g_draws && token.symbol == 'G' => token.command = Command::Draw,
                _ => {}
            }
        }
        if g_draws {
            self.notes.push(
                "G is taken as a second kind of line. To have it only move, set draws=F."
                    .to_owned(),
            );
        }
    }

    /// Makes the letters in `draws` the drawing symbols. If it lists none, `F` draws or, if nothing
    /// would draw, the letters that have rules.
    pub(super) fn choose_drawers(&mut self, draws: &str, case_sensitive: Letters) {
        let listed = draws.chars().filter(|letter| letter.is_alphanumeric());
        let (listed, reached) =
            (Vec::from_iter(listed.map(|letter| case_sensitive.spell(letter))), self.reached());
        let mut rewritten = Vec::new();
        for token in reached.iter().filter(|token| token.rule.is_some()) {
            if token.symbol.is_alphanumeric() && !rewritten.contains(&token.symbol) {
                rewritten.push(token.symbol);
            }
        }
        if !listed.is_empty() {
            self.draw_with(&listed);
        } else if !self.has_lines() && !rewritten.is_empty() {
            self.draw_with(&rewritten);
            let letters = String::from_iter(rewritten);
            self.notes.push(format!(
                "There is no F to draw, so the letters that are rewritten do, as with draws={letters}."
            ));
        } else if let Some(Token { symbol: letter, .. }) = reached.iter().find(|token| {
            matches!(token.symbol, 'G' | 'g')
                && token.rule.is_some()
                && token.command == Command::Move
        }) {
            self.notes.push(format!(
                "{letter} has a rule, but moves without drawing. If it is meant to draw, set \
                 draws=F{letter}; if not, draws=F."
            ));
        } else if reached
            .iter()
            .any(|token| token.command == Command::DrawFree && token.rule.is_some())
            && !self.tokens.iter().any(|token| matches!(token.command, Command::Veer(_)))
        {
            self.notes.push(
                "D draws on a heading of its own, which + and - do not turn. If it is meant as a plain \
                 letter, rename it, or list it in draws."
                    .to_owned(),
            );
        }
    }

    /// Whether any symbol that the axiom leads to draws a line.
    pub(super) fn has_lines(&self) -> bool {
        self.reached()
            .iter()
            .any(|token| matches!(token.command, Command::Draw | Command::DrawFree))
    }

    fn draw_with(&mut self, letters: &[char]) {
        for token in &mut self.tokens {
            match token.command {
                Command::Ink(_) => {}
                _ if letters.contains(&token.symbol) => token.command = Command::Draw,
                Command::Draw => token.command = Command::Move,
                _ => {}
            }
        }
    }

    /// Returns the tokens of the axiom and of all rules reachable from it, breadth first.
    fn reached(&self) -> Vec<Token> {
        let mut reached = self.tokens[self.axiom.clone()].to_vec();
        let (mut is_taken, mut next) = (vec![false; self.rules.len()], 0);
        while let Some(token) = reached.get(next) {
            if let Some(rule) = token.rule.map(usize::from)
                && !std::mem::replace(&mut is_taken[rule], true)
            {
                reached.extend(
                    self.rules[rule].iter().flat_map(|choice| &self.tokens[choice.tokens.clone()]),
                );
            }
            next += 1;
        }
        reached
    }
}
