//! The error type of every Biotope crate.
//!
//! An error is built from the inside out. The code that finds a mistake states what is wrong, and
//! each caller adds the context that it knows: a parameter, a line, a file. The context is part of
//! the message, and the file and position are also kept as data, for editors and other programs.

use std::fmt::Display;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Location;

/// The reason that an operation failed. Its `Display` text is a whole message, ready to show.
///
/// ```
/// use biotope_core::Error;
///
/// let error = Error::in_text("F=FF\nX=F[+X", 8..9, "this bracket is never closed");
/// let error = error.in_file("plant.txt");
/// assert_eq!(error.to_string(), "plant.txt: line 2, character 4: this bracket is never closed");
/// assert_eq!(error.file(), Some("plant.txt"));
/// assert_eq!(error.location().map(|place| (place.line, place.column)), Some((2, 4)));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// A mistake that the user can correct, in a flag, a value or a file's content.
    #[error("{}{}", .0.context, .0.message)]
    Input(Box<Diagnostic>),
    /// Any other failure, such as a full disk or a scene that panicked.
    #[error("{0}")]
    Failure(String),
    /// The work was stopped through an [`Interrupt`](crate::Interrupt). The run is unharmed.
    #[error("interrupted")]
    Interrupted,
}

/// The content of an [`Error::Input`]: what is wrong, and where.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    /// What is wrong, without the place.
    pub message: String,
    /// The name of the file that holds the mistake, as the user gave it.
    pub file: Option<String>,
    /// The position of the mistake in that file or, without a file, in the text that was parsed.
    pub location: Option<Location>,
    /// The text that is shown before the message, such as `start.csv: line 3: `.
    context: String,
}

/// The result of anything in Biotope that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An [`Error::Input`] with no place yet. See also [`refuse!`](crate::refuse).
    pub fn input(message: impl Into<String>) -> Self {
        let (message, context) = (message.into(), String::new());
        Self::Input(Box::new(Diagnostic { message, file: None, location: None, context }))
    }

    /// An [`Error::Failure`] that reports another library's error, for use with `map_err`.
    pub fn failure(cause: impl Display) -> Self {
        Self::Failure(cause.to_string())
    }

    /// An [`Error::Input`] for a byte range of `text`. The message names its line and character.
    pub fn in_text(text: &str, span: Range<usize>, message: impl Display) -> Self {
        let location = Location::new(text, span);
        let place = format!("line {}, character {}", location.line, location.column);
        Self::input(message.to_string()).located(location).at(place)
    }

    /// Puts context, such as the name of a flag or a parameter, in front of the message.
    #[must_use]
    pub fn at(self, context: impl Display) -> Self {
        match self {
            Self::Failure(message) => Self::Failure(format!("{context}: {message}")),
            other => other.edit(|inner| inner.context.insert_str(0, &format!("{context}: "))),
        }
    }

    /// Records the position of the mistake, without changing the message. It replaces a position in
    /// a fragment of the text, but not one in another file.
    #[must_use]
    pub fn located(self, location: Location) -> Self {
        self.edit(|inner| {
            if inner.file.is_none() {
                inner.location = Some(location);
            }
        })
    }

    /// Records the position as [`located`](Self::located) does, and names its line in the message.
    #[must_use]
    pub fn at_line(self, location: Location) -> Self {
        self.at(format_args!("line {}", location.line)).located(location)
    }

    /// Names the file in the message, and records it. Where one file refers to another, the
    /// innermost one stays recorded, because the mistake is there.
    #[must_use]
    pub fn in_file(self, name: impl Display) -> Self {
        self.at(&name).edit(|inner| _ = inner.file.get_or_insert_with(|| name.to_string()))
    }

    /// Appends advice to the message of an [`Error::Input`].
    #[must_use]
    pub fn followed_by(self, advice: &str) -> Self {
        self.edit(|inner| inner.message.push_str(advice))
    }

    /// What is wrong, without the context that has been added to an [`Error::Input`].
    pub fn message(&self) -> &str {
        match self {
            Self::Input(inner) => &inner.message,
            Self::Failure(message) => message,
            Self::Interrupted => "interrupted",
        }
    }

    /// The name of the file that holds the mistake, if it is in one.
    pub fn file(&self) -> Option<&str> {
        if let Self::Input(inner) = self { inner.file.as_deref() } else { None }
    }

    /// The position of the mistake in its [`file`](Self::file), or else in the text that was parsed.
    pub fn location(&self) -> Option<&Location> {
        if let Self::Input(inner) = self { inner.location.as_ref() } else { None }
    }

    fn edit(mut self, change: impl FnOnce(&mut Diagnostic)) -> Self {
        if let Self::Input(inner) = &mut self {
            change(inner);
        }
        self
    }
}

/// Returns early with an [`Error::Input`](crate::Error::Input), formatted like `format!`.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::input(format!($($message)*)))
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECIPE: &str = "scene = 'x'\nrules = 'F=['";

    #[test]
    fn a_position_in_a_value_gives_way_to_its_position_in_the_file() {
        let error = Error::in_text("F=[", 2..3, "open").at("rules");
        assert_eq!(error.location().unwrap().span, 2..3);
        let error = error.at_line(Location::of_line(RECIPE, 2)).in_file("a.toml");
        assert_eq!(error.to_string(), "a.toml: line 2: rules: line 1, character 3: open");
        assert_eq!((error.file(), error.message()), (Some("a.toml"), "open"));
        assert_eq!(error.location().unwrap().span, 12..25);
    }

    #[test]
    fn the_innermost_file_keeps_its_position() {
        let inner = Error::input("bad").at_line(Location::of_line("x\ny\nz", 3)).in_file("b.csv");
        let error = inner.at_line(Location::of_line(RECIPE, 2)).in_file("a.toml");
        assert_eq!(error.to_string(), "a.toml: line 2: b.csv: line 3: bad");
        assert_eq!((error.file(), error.location().unwrap().line), (Some("b.csv"), 3));
    }
}
