//! The first stage: from source text to a syntax tree that is within the subset and the limits.

mod comments;
mod indentation;
mod subset;

pub use comments::comments;
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{ModModule, PythonVersion};
use ruff_python_parser::{
    LexicalErrorType, Mode, ParseError, ParseErrorType, ParseOptions, Parsed, lexer,
    parse_unchecked,
};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::limits::{MAX_NESTING, MAX_OPERATORS, MAX_SOURCE_BYTES};
use crate::mistake::{Checked, Mistake, mistake};

/// Parses a model's source, and refuses anything outside the subset or the limits.
pub(crate) fn parse(source: &str) -> Checked<ModModule> {
    if source.len() > MAX_SOURCE_BYTES {
        mistake!(
            TextRange::default(),
            "a model may be at most {} KiB long",
            MAX_SOURCE_BYTES >> 10
        );
    }
    check_statement_lengths(source)?;
    let options = ParseOptions::from(Mode::Module)
        .with_target_version(PythonVersion::PY311)
        .with_max_recursion_depth(MAX_NESTING);
    let Some(parsed) = parse_unchecked(source, options).try_into_module() else {
        mistake!(TextRange::default(), "this is no Python module");
    };
    if let Some(error) = parsed.errors().iter().min_by_key(|error| error.location.start()) {
        return Err(explain(error, &parsed, source));
    }
    if let Some(error) = parsed.unsupported_syntax_errors().first() {
        mistake!(error.range, "{error}");
    }
    indentation::check(source, parsed.tokens())?;
    subset::check(parsed.suite())?;
    Ok(parsed.into_syntax())
}

/// Refuses a statement with too many operators. The parser limits nesting, but not chains such as
/// `1 + 1 + …`, whose trees would overflow the stack of whatever walks or drops them.
fn check_statement_lengths(source: &str) -> Checked<()> {
    let (mut lexer, mut line) = (lexer::lex(source, Mode::Module), 0);
    // For each open bracket, and for the statement, the operators since its last comma.
    let (mut counts, mut total) = (vec![0], 0);
    loop {
        let kind = lexer.next_token();
        line += usize::from(matches!(kind, TokenKind::Newline | TokenKind::NonLogicalNewline));
        match kind {
            TokenKind::EndOfFile => return Ok(()),
            TokenKind::Newline => (counts, total) = (vec![0], 0),
            TokenKind::Comma => total -= counts.last_mut().map_or(0, std::mem::take),
            TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace if counts.len() > 1 => {
                total -= counts.pop().unwrap_or(0);
            }
            _ if kind.is_operator() || kind.is_keyword() => {
                counts.last_mut().into_iter().for_each(|count| *count += 1);
                total += 1;
                if matches!(kind, TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace) {
                    counts.push(0);
                }
            }
            _ => {}
        }
        if total > MAX_OPERATORS {
            let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
            let place = TextRange::empty(TextSize::new(start as u32));
            mistake!(
                place,
                "a statement here has more than {MAX_OPERATORS} operators; split it up"
            );
        }
    }
}

/// Rewords a parser error for a learner.
fn explain(error: &ParseError, parsed: &Parsed<ModModule>, source: &str) -> Box<Mistake> {
    let (span, found) = (error.location, source.get(std::ops::Range::from(error.location)));
    if let Some(bracket) =
        unclosed_bracket(parsed).filter(|bracket| bracket.start() <= span.start())
    {
        return Mistake::new(bracket, "this bracket is never closed");
    }
    let message = match &error.error {
        ParseErrorType::ExpectedToken { expected: TokenKind::Colon, found: TokenKind::Equal } => {
            "to compare two things write '=='; a single '=' gives a name a value"
        }
        ParseErrorType::ExpectedToken { expected: TokenKind::Colon, .. } => "a ':' is missing here",
        ParseErrorType::ExpectedToken { expected: TokenKind::Comma, .. } => {
            "a ',' or an operator is missing before this"
        }
        ParseErrorType::ExpectedExpression => "a value is missing here",
        ParseErrorType::UnexpectedIndentation => {
            "this line is indented more than the one before it"
        }
        ParseErrorType::Lexical(LexicalErrorType::IndentationError) => {
            "this line's indentation matches none of the lines above it"
        }
        ParseErrorType::Lexical(LexicalErrorType::UnclosedStringError) => {
            "this text lacks its closing quote"
        }
        ParseErrorType::Lexical(LexicalErrorType::UnrecognizedToken { .. }) => match found {
            Some("“" | "”" | "‘" | "’") => "this is a curly quote; type a straight one",
            Some("−" | "–") => "this is a dash; type a plain '-'",
            _ => "this character cannot stand here",
        },
        ParseErrorType::SimpleStatementsOnSameLine => {
            "an operator or a new line is missing before this"
        }
        ParseErrorType::RecursionLimitExceeded => "this is nested too deeply",
        other => {
            let text = other.to_string().replace('`', "'");
            let mut letters = text.chars();
            let first = letters.next().into_iter().flat_map(char::to_lowercase);
            return Mistake::new(span, String::from_iter(first.chain(letters)));
        }
    };
    Mistake::new(span, message)
}

fn unclosed_bracket(parsed: &Parsed<ModModule>) -> Option<TextRange> {
    let mut open = Vec::new();
    for token in parsed.tokens().iter() {
        match token.kind() {
            TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => open.push(token.range()),
            TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => _ = open.pop(),
            _ => {}
        }
    }
    let is_cut_short = |error: &ParseError| error.error == ParseErrorType::RecursionLimitExceeded;
    open.pop().filter(|_| !parsed.errors().iter().any(is_cut_short))
}
