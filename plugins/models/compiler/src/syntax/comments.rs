//! Finds a model's comments and docstrings, so that deleted ones can be kept out of shared files.

use std::ops::Range;

use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, ParseOptions, parse_unchecked};
use ruff_text_size::Ranged;

/// The byte ranges, in order, of each comment and of the text between each docstring's quotes.
/// `source` must have compiled, so that its nesting is within the parser's limits.
pub fn comments(source: &str) -> Vec<Range<usize>> {
    let parsed = parse_unchecked(source, ParseOptions::from(Mode::Module));
    let (mut spans, mut statement) = (Vec::new(), Vec::new());
    for token in parsed.tokens().iter() {
        match token.kind() {
            TokenKind::Comment => spans.push(token.range().into()),
            TokenKind::Indent | TokenKind::Dedent | TokenKind::NonLogicalNewline => {}
            TokenKind::Newline => {
                if let [(TokenKind::String, span)] = &statement[..] {
                    spans.push(between_quotes(source, Range::clone(span)));
                }
                statement.clear();
            }
            kind => statement.push((kind, token.range().into())),
        }
    }
    spans.sort_by_key(|span: &Range<usize>| span.start);
    spans
}

/// The part of the string literal at `span` that is within its prefix and quotes.
fn between_quotes(source: &str, span: Range<usize>) -> Range<usize> {
    let literal = source[span.clone()].trim_start_matches(char::is_alphabetic);
    let is_triple = ["\"\"\"", "'''"].iter().any(|quotes| literal.starts_with(quotes));
    let quotes = if is_triple { 3 } else { 1 };
    span.end - literal.len() + quotes..span.end - quotes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_docstrings_are_found_and_other_strings_are_not() {
        let source = "r\"\"\"One\ntwo\"\"\"\nx = '# no'  # three\ndef f():\n    'four'  # five\n";
        let found = Vec::from_iter(comments(source).into_iter().map(|span| &source[span]));
        assert_eq!(found, ["One\ntwo", "# three", "four", "# five"]);
    }
}
