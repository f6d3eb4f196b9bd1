//! The input and the output of the readers of a rule file's `@TABLE` and `@TREE` sections.

use super::Transition;
use crate::life::neighbourhood::Neighbourhood;

/// A section of a rule file.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    /// The text of the whole file, in which errors are located.
    pub text: &'a str,
    /// The section's lines as slices of `text`, each with its line number. Comments and blank
    /// lines are left out.
    pub lines: &'a [(usize, &'a str)],
}

/// The rule that a `@TABLE` or a `@TREE` defines.
pub(super) struct Definition {
    pub highest_state: u8,
    pub neighbourhood: Neighbourhood,
    pub transition: Transition,
}
