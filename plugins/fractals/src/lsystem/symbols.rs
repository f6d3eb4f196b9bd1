//! The lexer of the Fractint dialect, which maps each symbol to a turtle command.

use std::ops::Range;

/// An instruction for the Fractint turtle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Command {
    Nothing,
    Draw,
    Move,
    /// Turns left by this multiple of the L-system's angle.
    Turn(i8),
    /// Turns about.
    About,
    /// Swaps left and right.
    Mirror,
    Push,
    Pop,
    /// Multiplies the step length.
    Scale(f64),
    /// Draws a step along the free heading, a second heading that only `Veer` changes.
    DrawFree,
    /// Moves along the free heading without drawing.
    MoveFree,
    /// Turns the free heading left by this many degrees.
    Veer(f64),
    /// Sets the palette index.
    Ink(u8),
    /// Adds to the palette index, wrapping at 256.
    ShiftInk(u8),
}

/// A symbol located in the source text.
pub(super) struct Symbol {
    pub letter: char,
    /// The symbol's byte range, including any number that belongs to it.
    pub span: Range<usize>,
    /// The symbol's command, or `None` if its number is infinite.
    pub command: Option<Command>,
}

/// Returns the symbols in the byte range `part` of `text`.
pub(super) fn symbols(text: &str, part: Range<usize>) -> impl Iterator<Item = Symbol> {
    let mut rest = &text[part.clone()];
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (start, letter) = (part.end - rest.len(), rest.chars().next()?);
        rest = &rest[letter.len_utf8()..];
        let letter = normalise_dash(letter);
        let command = command_of(letter.to_ascii_uppercase(), &mut rest);
        Some(Symbol { letter, span: start..part.end - rest.len(), command })
    })
}

/// Maps a minus sign or an en dash, which word processors substitute, to a hyphen.
pub(super) fn normalise_dash(letter: char) -> char {
    if matches!(letter, '−' | '–') { '-' } else { letter }
}

/// Returns the command for `symbol`, and consumes its number from `rest`. A symbol that lacks its
/// number does nothing. Returns `None` for an infinite scale or angle.
fn command_of(symbol: char, rest: &mut &str) -> Option<Command> {
    let colour = |number: f64| (number % 256.0) as u8;
    let with_number: fn(f64) -> Command = match symbol {
        '@' => Command::Scale,
        '\\' => Command::Veer,
        '/' => |degrees| Command::Veer(-degrees),
        'C' | '<' | '>' => {
            return Some(take_number(rest, false).map_or(
                Command::Nothing,
                |number| match symbol {
                    'C' => Command::Ink(colour(number)),
                    '<' => Command::ShiftInk(colour(number)),
                    _ => Command::ShiftInk(colour(number).wrapping_neg()),
                },
            ));
        }
        'F' => return Some(Command::Draw),
        'G' => return Some(Command::Move),
        'D' => return Some(Command::DrawFree),
        'M' => return Some(Command::MoveFree),
        '+' => return Some(Command::Turn(1)),
        '-' => return Some(Command::Turn(-1)),
        '|' => return Some(Command::About),
        '!' => return Some(Command::Mirror),
        '[' => return Some(Command::Push),
        ']' => return Some(Command::Pop),
        _ => return Some(Command::Nothing),
    };
    match take_number(rest, true) {
        Some(number) if !number.is_finite() => None,
        number => Some(number.map_or(Command::Nothing, with_number)),
    }
}

/// Consumes a number from `rest`. If `allows_modifiers`, the prefix `I` takes its reciprocal and
/// `Q` its square root.
fn take_number(rest: &mut &str, allows_modifiers: bool) -> Option<f64> {
    let changes =
        rest.bytes().take(2).take_while(|byte| allows_modifiers && b"IQiq".contains(byte)).count();
    let (changes, digits) = rest.split_at(changes);
    let mut has_point = false;
    let is_part = |byte: &u8| {
        byte.is_ascii_digit() || (*byte == b'.' && !std::mem::replace(&mut has_point, true))
    };
    let (digits, after) = digits.split_at(digits.bytes().take_while(is_part).count());
    let number: f64 = digits.parse().ok()?;
    *rest = after;
    let number = if changes.contains(['Q', 'q']) { number.sqrt() } else { number };
    Some(if changes.contains(['I', 'i']) { 1.0 / number } else { number })
}
