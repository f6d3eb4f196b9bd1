//! Parameter metadata ([`Spec`]), and the parsing and validation of user-supplied values.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Kind, ParamType, Value};
use crate::{CowStr, Error, Result, find_by_name, quoted, refuse};

/// Maximum length of a text parameter, in bytes.
const MAX_TEXT_BYTES: usize = 65_536;

/// The declaration of a parameter: its name, type, default, limits and presentation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spec {
    /// The parameter's name, as written in `--set` options and recipes.
    pub name: CowStr,
    /// The heading under which the inspector lists the parameter.
    pub group: CowStr,
    /// User-facing description. The derive macros take it from the field's doc comment.
    pub doc: CowStr,
    /// The unit of measurement, or an empty string for a dimensionless value.
    pub unit: CowStr,
    /// The type of value that the parameter takes.
    pub kind: Kind,
    /// The allowed values of a [`Kind::Choice`] parameter. Empty for other kinds.
    pub choices: Vec<CowStr>,
    /// Pairs of a choice and its label in the inspector, where that does not follow from its name.
    pub labels: Vec<(CowStr, CowStr)>,
    /// The value used when none is given.
    pub default: Value,
    /// Hard limits for a numeric parameter. Values outside them are rejected, and the simulation
    /// must be able to run with every value inside them.
    pub limits: Option<RangeInclusive<f64>>,
    /// The range of the slider, if narrower than `limits`.
    pub slider: Option<RangeInclusive<f64>>,
    /// Whether the slider has a logarithmic scale.
    pub logarithmic: bool,
    /// Whether a change applies to a run in progress. If not, the change needs a restart.
    pub live: bool,
    /// Whether the parameter affects only the picture, and never the digest, a metric or a tool.
    pub is_view_setting: bool,
    /// The specialised inspector control for the parameter, if any.
    pub control: Control,
}

/// A specialised inspector control for editing a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Control {
    /// Only the standard control for the parameter's [`Kind`].
    Plain,
    /// Buttons and keyboard shortcuts that halve and double the value: `#[param(doubling)]`.
    Doubling,
    /// A toggle for each of the value's eight bits: `#[param(bits)]`.
    Bits,
    /// A multi-line text editor that applies changes as they are typed and shows any error beneath:
    /// `#[param(editor)]`.
    Editor,
}

impl Spec {
    /// Creates the spec of a live parameter with no unit, no limits and the standard control.
    pub fn new<T: ParamType>(
        name: impl Into<CowStr>,
        group: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        default: &T,
    ) -> Self {
        Self {
            name: name.into(),
            group: group.into(),
            doc: doc.into(),
            unit: CowStr::default(),
            kind: T::KIND,
            choices: T::CHOICES.iter().map(|&choice| choice.into()).collect(),
            labels: T::LABELS.iter().map(|&(name, label)| (name.into(), label.into())).collect(),
            default: default.to_value(),
            limits: None,
            slider: None,
            logarithmic: false,
            live: true,
            is_view_setting: false,
            control: Control::Plain,
        }
    }

    /// Returns whether a driver, which varies a parameter automatically during a run, can control
    /// this parameter. Only live numeric parameters qualify.
    pub fn can_be_driven(&self) -> bool {
        self.live && matches!(self.kind, Kind::Int | Kind::Float)
    }

    /// Describes the allowed values for the user, for example "a number from 0 to 1".
    pub fn allowed(&self) -> String {
        let range = self.limits.as_ref().map_or_else(String::new, |limits| {
            format!(" from {} to {}", limits.start(), limits.end())
        });
        match self.kind {
            Kind::Int => format!("a whole number{range}"),
            Kind::Float => format!("a number{range}"),
            Kind::Bool => "true or false".to_owned(),
            Kind::Choice => format!("one of {}", self.choices.join(", ")),
            Kind::Text => format!("text of up to {MAX_TEXT_BYTES} bytes"),
        }
    }

    /// Validates `value` and converts it to this parameter's [`Kind`].
    ///
    /// Text is parsed, so `"2.5"` is accepted for a number and `"on"` for a boolean. The error for
    /// an invalid value names the parameter and says what is allowed.
    pub fn accept(&self, value: &Value) -> Result<Value> {
        let text = value.to_string();
        let refusal = |cause: &str| {
            let (name, text, allowed) = (&self.name, quoted(&text), self.allowed());
            Error::input(format!("{name}: {text} {cause}; it must be {allowed}"))
        };
        match self.kind {
            Kind::Int | Kind::Float => self.parse_number(&text).map_err(refusal),
            Kind::Bool => match text.trim().to_lowercase().as_str() {
                "true" | "on" | "yes" | "1" => Ok(Value::Bool(true)),
                "false" | "off" | "no" | "0" => Ok(Value::Bool(false)),
                _ => Err(refusal("is neither on nor off")),
            },
            Kind::Choice => find_by_name("choice", &text, self.choices.iter().map(|name| &**name))
                .map(|index| self.choices[index].as_ref().into())
                .map_err(|error| error.at(&self.name)),
            Kind::Text if text.len() > MAX_TEXT_BYTES => {
                refuse!("{}: too long; it must be {}", self.name, self.allowed())
            }
            Kind::Text => Ok(Value::Text(text)),
        }
    }

    /// Parses a number and checks it against the kind and limits. Underscores and the Unicode minus
    /// sign are accepted. The error is a phrase that follows the quoted text in the message.
    fn parse_number(&self, text: &str) -> Result<Value, &'static str> {
        let number: f64 = match text.trim().replace('_', "").replace('−', "-").parse() {
            Ok(number) => number,
            Err(_) if text.contains(',') => return Err("has a comma (write 1.5 or 1500)"),
            Err(_) => return Err("is not a number"),
        };
        if !number.is_finite() {
            Err("is not finite")
        } else if self.limits.as_ref().is_some_and(|limits| !limits.contains(&number)) {
            Err("is out of range")
        } else if self.kind == Kind::Float {
            // Adding zero turns -0 into 0.
            Ok(Value::Float(number + 0.0))
        } else if number.fract() == 0.0 {
            Ok(Value::Int(number as i64))
        } else {
            Err("has a fraction")
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::params::{Params, Value};
    use crate::prelude::*;

    #[derive(Resource, Params, Clone)]
    struct Sample {
        /// A count,
        /// over two lines.
        #[param(default = 3, limits = 0..=1_000_000, restart)]
        count: u32,
        /// A weight.
        #[param(default = 0.05, limits = -1.0..=1.0, unit = "kg")]
        weight: f32,
        /// A switch.
        #[param(default = false)]
        switch: bool,
        /// An index.
        #[param(default = IndexKind::Grid)]
        index: IndexKind,
        /// A name.
        #[param(default = "moth".to_owned())]
        name: String,
    }

    fn accept(field: usize, text: &str) -> Result<Value, String> {
        let spec = &Sample::default().fields()[field].spec;
        spec.accept(&text.into()).map_err(|error| error.to_string())
    }

    #[test]
    fn attributes_and_doc_comments_are_copied_to_the_spec() {
        let fields = Sample::default().fields();
        assert_eq!(fields[0].spec.doc, "A count, over two lines.");
        assert!(!fields[0].spec.live && fields[1].spec.live);
        assert_eq!(fields[1].spec.default, Value::Float(0.05));
        assert_eq!(fields[1].spec.unit, "kg");
        assert_eq!(fields[4].spec.default, "moth".into());
    }

    #[test]
    fn usual_spellings_are_accepted() {
        assert_eq!(accept(0, "1e5"), Ok(Value::Int(100_000)));
        assert_eq!(accept(0, " 100_000 "), Ok(Value::Int(100_000)));
        assert_eq!(accept(1, "-1"), Ok(Value::Float(-1.0)));
        assert_eq!(accept(2, "ON"), Ok(Value::Bool(true)));
        assert_eq!(accept(3, "All_Pairs"), Ok("all-pairs".into()));
    }

    #[test]
    fn refusals_name_the_key_the_cause_and_what_is_allowed() {
        assert_eq!(
            accept(0, "2.5").unwrap_err(),
            "count: '2.5' has a fraction; it must be a whole number from 0 to 1000000"
        );
        assert!(accept(1, "nan").unwrap_err().contains("not finite"));
        assert!(accept(1, "1.01").unwrap_err().contains("from -1 to 1"));
        assert!(accept(1, "0,5").unwrap_err().contains("comma"));
        assert!(accept(3, "quadtre").unwrap_err().contains("did you mean 'quadtree'"));
        assert!(accept(4, &"x".repeat(70_000)).unwrap_err().contains("too long"));
    }
}
