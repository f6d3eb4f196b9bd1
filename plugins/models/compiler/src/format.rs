//! The pieces of what a model prints or writes on a label, and Python's format specifications.

/// How to show one word that a model has logged as a piece of text.
#[derive(Debug, Clone, PartialEq)]
pub struct Format {
    pub(crate) kind: Piece,
    pub(crate) specification: Specification,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Piece {
    Text,
    Bool,
    Int,
    Float,
    EndOfLine,
}

/// The part of Python's format specification that models may use:
/// `[<>^][+][0][width][,][.digits][dfe%]`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Specification {
    alignment: Option<char>,
    has_plus: bool,
    has_zeros: bool,
    width: usize,
    has_commas: bool,
    digits: Option<usize>,
    style: Option<char>,
}

impl Specification {
    /// Reads a specification for a piece of this kind, or returns `None` if it is malformed or does
    /// not apply.
    pub fn parse(text: &str, kind: Piece) -> Option<Self> {
        let mut letters = text.chars().peekable();
        let mut take = |allowed: &str| letters.next_if(|letter| allowed.contains(*letter));
        let (alignment, has_plus, has_zeros) =
            (take("<>^"), take("+").is_some(), take("0").is_some());
        let number = |take: &mut dyn FnMut(&str) -> Option<char>| {
            let digits = String::from_iter(std::iter::from_fn(|| take("0123456789")).take(2));
            digits.parse::<usize>().ok()
        };
        let (width, has_commas) = (number(&mut take).unwrap_or(0), take(",").is_some());
        let digits = if take(".").is_some() { Some(number(&mut take)?) } else { None };
        let style = take(match kind {
            Piece::Float => "fe%",
            Piece::Int => "dfe%",
            _ => "s",
        });
        let suits = match kind {
            Piece::Int | Piece::Float => digits.is_none() || style.is_some_and(|own| own != 'd'),
            Piece::Text => !(has_plus || has_zeros || has_commas || digits.is_some()),
            _ => text.is_empty(),
        };
        let parsed = Self { alignment, has_plus, has_zeros, width, has_commas, digits, style };
        (suits && letters.next().is_none()).then_some(parsed)
    }

    /// A float without its sign.
    fn magnitude(&self, size: f64) -> String {
        let digits = self.digits.unwrap_or(6);
        let text = match self.style {
            Some('f') => format!("{size:.digits$}"),
            Some('%') => format!("{:.digits$}%", size * 100.0),
            Some(_) => format!("{size:.digits$e}"),
            None => with_even_tie(size, format!("{size:?}")),
        };
        match text
            .split_once('e')
            .and_then(|(head, power)| Some((head, power.parse::<i32>().ok()?)))
        {
            Some((head, power)) => format!("{head}e{power:+03}"),
            None => text,
        }
    }

    fn number(&self, is_negative: bool, mut magnitude: String) -> String {
        let whole_digits = magnitude.bytes().take_while(u8::is_ascii_digit).count();
        for place in (1..whole_digits).rev().skip(2).step_by(3).filter(|_| self.has_commas) {
            magnitude.insert(place, ',');
        }
        let sign = if is_negative { "-" } else { &"+"[..self.has_plus.into()] };
        let width = if self.has_zeros { self.width.saturating_sub(sign.len()) } else { 0 };
        self.padded(&format!("{sign}{magnitude:0>width$}"), '>')
    }

    fn padded(&self, text: &str, usual_alignment: char) -> String {
        let width = self.width;
        match self.alignment.unwrap_or(usual_alignment) {
            '<' => format!("{text:<width$}"),
            '>' => format!("{text:>width$}"),
            _ => format!("{text:^width$}"),
        }
    }
}

/// The shortest text of a float, as Python writes it. Rust's own, `shortest`, rounds up where two
/// are equally near, which is common for floats that have had 32 bits. Python then takes the even
/// digit.
pub fn with_even_tie(number: f64, shortest: String) -> String {
    let (digits, power) = shortest.split_once('e').map_or((&*shortest, false), |own| (own.0, true));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let rounded =
        if power { format!("{number:.decimals$e}") } else { format!("{number:.decimals$}") };
    if decimals > 0 && rounded.parse() == Ok(number) { rounded } else { shortest }
}

impl crate::Program {
    /// The text for a word that was logged with the format of this index, or `None` at a line's
    /// end.
    pub fn show(&self, format: usize, word: u64) -> Option<String> {
        let Format { kind, specification: own } = self.formats.get(format)?;
        let float = |real: f64| own.number(real.is_sign_negative(), own.magnitude(real.abs()));
        Some(match (kind, word.cast_signed()) {
            (Piece::Text, _) => own.padded(self.text(word).unwrap_or_default(), '<'),
            (Piece::Bool, truth) => if truth == 0 { "False" } else { "True" }.to_owned(),
            (Piece::Int, whole) if own.style.is_some_and(|style| style != 'd') => {
                float(whole as f64)
            }
            (Piece::Int, whole) => own.number(whole < 0, whole.unsigned_abs().to_string()),
            (Piece::Float, _) => float(f64::from_bits(word)),
            (Piece::EndOfLine, _) => return None,
        })
    }

    /// The text that a [word](crate::text_word) stands for, if it is written in the model.
    pub fn text(&self, word: u64) -> Option<&str> {
        self.texts.get(&word).map(String::as_str).or((word == 0).then_some(""))
    }
}
