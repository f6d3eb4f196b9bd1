//! The alphabet of an ABOP grammar, and the parser for words written in it.

use biotope_core::{Error, quoted};

use super::cursor::{Cursor, ascii_equivalent};
use super::expression::{Expression, Scope};

const MAX_PARAMETERS: usize = 32;

/// An index into an [`Alphabet`].
pub(super) type Symbol = u16;

pub(super) const OPEN: Symbol = 0;
pub(super) const CLOSE: Symbol = 1;
pub(super) const CUT: Symbol = 2;

/// The table of a grammar's symbols. A symbol is one character, or a longer name that has a rule,
/// such as `Fl` or `leaf`.
pub(super) struct Alphabet {
    pub names: Vec<String>,
    /// The symbols with longer names, the longest first.
    long: Vec<Symbol>,
    /// Whether `@` is a plain symbol, because the text has a rule for it.
    is_at_rewritten: bool,
}

/// A symbol with its parenthesised arguments.
#[derive(Clone)]
pub(super) struct Written<T> {
    pub symbol: Symbol,
    pub arguments: Vec<T>,
}

/// Returns whether `name` can be one multi-character symbol. A repeated capital, as in `FF`, is
/// several symbols.
pub(super) fn is_long_name(name: &str) -> bool {
    let mut letters = name.chars();
    letters
        .next()
        .is_some_and(|first| letters.any(|letter| letter != first || !letter.is_uppercase()))
}

impl Alphabet {
    /// Creates an alphabet. `heads` are the names of the symbols that have rules.
    pub fn new(heads: &[&str], is_at_rewritten: bool) -> Self {
        // In `AB -> …` beside `B -> …`, the capitals are two symbols and not a name.
        let is_row = |name: &str| {
            let is_rewritten = |letter: char| heads.contains(&&*letter.encode_utf8(&mut [0; 4]));
            name.len() == 2
                && name.chars().all(char::is_uppercase)
                && name.chars().any(is_rewritten)
        };
        let mut long = Vec::from_iter(
            heads.iter().copied().filter(|name| is_long_name(name) && !is_row(name)),
        );
        let edges = [("Fl", "l"), ("Fr", "r")].into_iter().filter(|(_, own)| !heads.contains(own));
        long.extend(edges.map(|(edge, _)| edge));
        long.sort_unstable_by_key(|name| (usize::MAX - name.len(), *name));
        long.dedup();
        let names = Vec::from_iter(["[", "]", "%"].into_iter().chain(long).map(String::from));
        Self { long: (CUT + 1..names.len() as Symbol).collect(), names, is_at_rewritten }
    }

    /// Consumes the longest symbol that comes next, and adds it to the alphabet if it is new.
    pub fn take_symbol(&mut self, text: &mut Cursor<'_>) -> Result<Symbol, Error> {
        let rest = text.rest();
        let name_of = |symbol: Symbol| self.names[usize::from(symbol)].as_str();
        if let Some(&symbol) = self.long.iter().find(|&&symbol| rest.starts_with(name_of(symbol))) {
            text.take(name_of(symbol).len());
            return Ok(symbol);
        }
        let (start, letter) = (text.clone(), rest.chars().next().unwrap_or(' '));
        text.take(letter.len_utf8().min(rest.len()));
        let name = ascii_equivalent(letter).to_string();
        if "()=→:".contains(letter) {
            let hint = "start each rule on a new line, and put numbers right after their symbol";
            return Err(
                text.error_since(&start, format!("{} is out of place; {hint}", quoted(&name)))
            );
        }
        let after = &rest[letter.len_utf8().min(rest.len())..];
        let has_number =
            after.trim_start_matches('.').starts_with(|first: char| first.is_ascii_digit());
        if letter == '@' && !self.is_at_rewritten {
            let message = match has_number {
                true => {
                    "@ with a number is Fractint's, and cannot be mixed with the book's notation"
                }
                false => "cpfg's modules that start with @ are not supported",
            };
            return Err(text.error_since(&start, message));
        }
        let known = self.names.iter().position(|own| *own == name);
        let place = known.unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        });
        Symbol::try_from(place).map_err(|_| start.error("there are too many symbols"))
    }

    /// Parses a sequence of symbols, using `argument` to parse each argument.
    pub fn word<'a, T>(
        &mut self,
        mut text: Cursor<'a>,
        mut argument: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
    ) -> Result<Vec<Written<T>>, Error> {
        let mut word = Vec::new();
        while text.peek().is_some() {
            let mut written =
                Written { symbol: self.take_symbol(&mut text)?, arguments: Vec::new() };
            if text.eat("(") {
                while written.arguments.is_empty() || text.eat(",") {
                    written.arguments.push(argument(&mut text)?);
                }
                if written.arguments.len() > MAX_PARAMETERS {
                    return Err(
                        text.error(format!("a symbol may have {MAX_PARAMETERS} parameters"))
                    );
                } else if !text.eat(")") {
                    return Err(text.error("')' is missing here"));
                }
            }
            word.push(written);
        }
        Ok(word)
    }

    /// Parses an axiom or a rule's successor, whose brackets must balance.
    pub fn successor(
        &mut self,
        text: Cursor<'_>,
        scope: Scope<'_>,
    ) -> Result<Vec<Written<Expression>>, Error> {
        let word = self.word(text.clone(), |text| Expression::parse(text, scope))?;
        let open = word.iter().try_fold(0_usize, |open, written| match written.symbol {
            OPEN => Some(open + 1),
            CLOSE => open.checked_sub(1),
            _ => Some(open),
        });
        match open {
            Some(0) => Ok(word),
            Some(_) => Err(text.error("a bracket '[' here is never closed")),
            None => Err(text.error("a bracket ']' here closes nothing")),
        }
    }
}
