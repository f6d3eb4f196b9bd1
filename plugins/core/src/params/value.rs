//! Dynamically typed parameter values, and conversions to and from the Rust types that store them.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// The type of value that a parameter takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// An integer.
    Int,
    /// A finite floating-point number.
    Float,
    /// A boolean.
    Bool,
    /// One of the names in [`Spec::choices`](super::Spec::choices).
    Choice,
    /// Free-form text.
    Text,
}

impl Kind {
    /// Returns the name of this kind, as printed by the `describe` command.
    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Choice => "choice",
            Self::Text => "text",
        }
    }
}

/// A dynamically typed parameter value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A floating-point number.
    Float(f64),
    /// Free-form text, or the name of a choice.
    Text(String),
}

impl Value {
    /// Returns an `Int` or `Float` as an `f64`, or `None` for any other variant.
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    /// Returns the string in a `Text` value, or `None` for any other variant.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

impl Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(formatter),
            Self::Int(value) => value.fmt(formatter),
            Self::Float(value) => value.fmt(formatter),
            Self::Text(value) => value.fmt(formatter),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(bool => Bool, i32 => Int, i64 => Int, f64 => Float, &str => Text, String => Text);

/// A Rust type that can store a parameter. Enums implement it with `#[derive(Choice)]`.
pub trait ParamType: Sized {
    /// The kind of value that this type stores.
    const KIND: Kind;
    /// The names of the values, if the kind is [`Kind::Choice`].
    const CHOICES: &'static [&'static str] = &[];
    /// Pairs of a choice's name and its label, where the label does not follow from the name.
    const LABELS: &'static [(&'static str, &'static str)] = &[];
    /// Converts `self` to a [`Value`].
    fn to_value(&self) -> Value;
    /// Converts a [`Value`] to this type. May return `None` if the value is of another kind. Limits
    /// are not checked here, so validate the value first with
    /// [`Spec::accept`](super::Spec::accept).
    fn from_value(value: &Value) -> Option<Self>;
}

impl ParamType for f32 {
    const KIND: Kind = Kind::Float;

    fn to_value(&self) -> Value {
        // Convert via decimal text, so that 0.05 does not widen to 0.05000000074505806.
        Value::Float(self.to_string().parse().unwrap_or(f64::from(*self)))
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_number().map(|number| number as Self)
    }
}

impl ParamType for f64 {
    const KIND: Kind = Kind::Float;

    fn to_value(&self) -> Value {
        Value::Float(*self)
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_number()
    }
}

macro_rules! impl_integer_param {
    ($($integer:ty),*) => {$(
        impl ParamType for $integer {
            const KIND: Kind = Kind::Int;

            fn to_value(&self) -> Value {
                Value::Int(*self as i64)
            }

            fn from_value(value: &Value) -> Option<Self> {
                value.as_number().map(|number| number as Self)
            }
        }
    )*};
}

impl_integer_param!(u8, u32, u64);

impl ParamType for bool {
    const KIND: Kind = Kind::Bool;

    fn to_value(&self) -> Value {
        Value::Bool(*self)
    }

    fn from_value(value: &Value) -> Option<Self> {
        Some(*value == Value::Bool(true))
    }
}

impl ParamType for String {
    const KIND: Kind = Kind::Text;

    fn to_value(&self) -> Value {
        Value::Text(self.clone())
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_text().map(str::to_owned)
    }
}
