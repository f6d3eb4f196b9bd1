//! What can go wrong when a game reads or changes a model.

use std::fmt;

use biotope_core::{Error, misspelling_of};

/// Why a [`RunningModel`](crate::RunningModel) has refused a request. The model is as it was
/// before.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The model has nothing of this kind with this name.
    #[error("the model has no {kind} '{name}'{}", suggestion.as_ref().map(|own| format!("; did you mean '{own}'?")).unwrap_or_default())]
    UnknownName {
        /// What was looked for.
        kind: NameKind,
        /// The name that was given.
        name: String,
        /// A similar name that the model has.
        suggestion: Option<String>,
    },
    /// A field or a variable does not have the type of the Rust value, or cannot hold that value.
    #[error("'{name}' has the type {model_type}, which does not go with this {rust_type}")]
    WrongType {
        /// The name of the field or the variable.
        name: String,
        /// The field's or the variable's type, as the model would annotate it.
        model_type: String,
        /// The name of the Rust type.
        rust_type: &'static str,
    },
    /// The agent has died, or belongs to another model.
    #[error("the model has no {class} {id}; it has died, or belongs to another model")]
    NoSuchMember {
        /// The name of the member's class.
        class: String,
        /// The member's id.
        id: u32,
    },
    /// A value is outside of what a parameter allows, or a position is not finite.
    #[error(transparent)]
    InvalidValue(Error),
    /// The model's own code has faulted. The error has the line.
    #[error(transparent)]
    Fault(#[from] Error),
}

/// The kinds of name that a model has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameKind {
    /// A subclass of `Agent`.
    AgentClass,
    /// A subclass of `Cell`.
    Grid,
    /// A field of a member's class.
    Field,
    /// A model variable: one that some function declares `global`, or changes.
    Variable,
    /// A slider, a toggle, a chooser or a size.
    Parameter,
    /// A function with `@metric`.
    Metric,
    /// A function with `@button`.
    Button,
    /// A function with `@tool`.
    Tool,
}

impl fmt::Display for NameKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::AgentClass => "class of agents",
            Self::Grid => "class of cells",
            Self::Field => "field",
            Self::Variable => "variable that a function declares global, or changes, called",
            Self::Parameter => "parameter",
            Self::Metric => "metric",
            Self::Button => "button",
            Self::Tool => "tool",
        })
    }
}

impl NameKind {
    /// The index of the item with this name. `name_of` gives `None` for the items of another kind.
    pub(crate) fn find<T>(
        self,
        name: &str,
        items: &[T],
        name_of: impl Fn(&T) -> Option<&String>,
    ) -> Result<usize, ModelError> {
        items.iter().position(|item| name_of(item).is_some_and(|own| own == name)).ok_or_else(
            || {
                let known = Vec::from_iter(items.iter().filter_map(&name_of).map(String::as_str));
                let suggestion = misspelling_of(name, &known);
                ModelError::UnknownName {
                    kind: self,
                    name: name.to_owned(),
                    suggestion: suggestion.map(str::to_owned),
                }
            },
        )
    }
}
