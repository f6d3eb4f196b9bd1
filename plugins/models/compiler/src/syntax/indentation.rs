//! Python's rule for tabs, which the parser is more lenient about.

use ruff_python_ast::token::{TokenKind, Tokens};
use ruff_text_size::Ranged;

use crate::mistake::{Checked, mistake};

/// Refuses indentation whose meaning depends on whether a tab is eight columns wide or one.
pub(super) fn check(source: &str, tokens: &Tokens) -> Checked<()> {
    let (mut levels, mut starts_line) = (vec![(0, 0)], true);
    for token in tokens.iter() {
        match token.kind() {
            TokenKind::Newline => starts_line = true,
            TokenKind::NonLogicalNewline
            | TokenKind::Comment
            | TokenKind::Indent
            | TokenKind::Dedent => {}
            _ if std::mem::take(&mut starts_line) => {
                let before = &source[..token.start().into()];
                let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
                let widen = |column: usize, letter| {
                    if letter == b'\t' { column / 8 * 8 + 8 } else { column + 1 }
                };
                let (wide, narrow) = (margin.bytes().fold(0, widen), margin.len());
                levels.retain(|level| level.0 <= wide);
                let outer = levels.last().copied().unwrap_or_default();
                if wide.cmp(&outer.0) != narrow.cmp(&outer.1) {
                    mistake!(
                        token,
                        "this line mixes tabs and spaces differently from those above it"
                    );
                }
                levels.extend((wide > outer.0).then_some((wide, narrow)));
            }
            _ => {}
        }
    }
    Ok(())
}
