//! The symbols of a text, and what each has the turtle do.

use std::ops::Range;

/// What a symbol has the turtle do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Command {
    Nothing,
    Draw,
    Move,
    /// By so many times the angle, to the left.
    Turn(i8),
    About,
    Mirror,
    Push,
    Pop,
    Scale(f64),
    /// The next three go by a heading of their own, in degrees.
    DrawFree,
    MoveFree,
    Veer(f64),
    Ink(u8),
    ShiftInk(u8),
}

/// One symbol as it is written.
pub(super) struct Symbol {
    pub letter: char,
    /// Its bytes in the text, with any number that belongs to it.
    pub span: Range<usize>,
    /// `None` if its number is infinite.
    pub command: Option<Command>,
}

/// The symbols in this part of a text.
pub(super) fn symbols(text: &str, part: Range<usize>) -> impl Iterator<Item = Symbol> {
    let mut rest = &text[part.clone()];
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (start, letter) = (part.end - rest.len(), rest.chars().next()?);
        rest = &rest[letter.len_utf8()..];
        let letter = undashed(letter);
        let command = command_of(letter.to_ascii_uppercase(), &mut rest);
        Some(Symbol { letter, span: start..part.end - rest.len(), command })
    })
}

/// Word processors turn hyphens into dashes.
pub(super) fn undashed(letter: char) -> char {
    if matches!(letter, '−' | '–') { '-' } else { letter }
}

/// Takes any number that belongs to the symbol off `rest`. Without its number, a symbol does nothing.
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

/// Before the digits, `I` asks for the inverse and `Q` for the square root.
fn take_number(rest: &mut &str, may_be_changed: bool) -> Option<f64> {
    let changes =
        rest.bytes().take(2).take_while(|byte| may_be_changed && b"IQiq".contains(byte)).count();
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
