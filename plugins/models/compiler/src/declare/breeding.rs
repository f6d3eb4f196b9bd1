//! The settings that `breed` adds to a model.
//!
//! They have the names and the limits that the genetics plugin gives them. A model's own slider or
//! constant of such a name takes the place of the setting.

use ruff_text_size::TextRange;

use super::Declarer;
use crate::mistake::{Checked, mistake};
use crate::symbols::{Global, Setting};
use crate::types::{Type, Value};
use crate::{Literal, Parameter, ParameterKind, text_word};

/// The values that a setting allows, and its default.
#[derive(Clone, Copy)]
pub(crate) enum Domain {
    /// The highest value, and the defaults for lists and for brains. The lowest value is 0.
    Float(f64, [f64; 2]),
    /// The lowest value, the highest, and the default.
    Int(i64, i64, i64),
    /// The options, of which the first is the default.
    Choice(&'static [&'static str]),
}

/// The settings of variation and then those of selection, in the order in which the prelude and the
/// host take them.
pub(crate) const SETTINGS: [(&str, Domain); 9] = [
    ("crossover", Domain::Choice(&["point", "half", "uniform", "none"])),
    ("mutation_rate", Domain::Float(1.0, [0.05, 0.1])),
    ("mutation_size", Domain::Float(1e6, [0.1, 0.3])),
    ("elites", Domain::Int(0, 100_000, 1)),
    ("selection", Domain::Choice(&["tournament", "roulette", "rank", "truncation", "rejection"])),
    ("tournament_size", Domain::Int(1, 100, 6)),
    ("survivors", Domain::Float(1.0, [0.25; 2])),
    ("scaling", Domain::Choice(&["linear", "squared", "exponential"])),
    ("doublings", Domain::Float(1000.0, [10.0; 2])),
];

/// How many of the [`SETTINGS`] are those of variation.
pub(crate) const VARIATION_SETTINGS: usize = 3;

impl Domain {
    fn parameter(self, name: &str, has_brains: bool) -> Parameter {
        let (kind, default) = match self {
            Self::Float(high, defaults) => (
                ParameterKind::Float(0.0..=high),
                Literal::Float(defaults[usize::from(has_brains)]),
            ),
            Self::Int(low, high, default) => {
                (ParameterKind::Int(low as f64..=high as f64), Literal::Int(default))
            }
            Self::Choice(options) => {
                let option = |&own: &&str| (own.to_owned(), text_word(own).cast_signed());
                let default = Literal::Text(options[0].to_owned());
                (ParameterKind::Choice(options.iter().map(option).collect()), default)
            }
        };
        let (name, doc) = (name.to_owned(), String::new());
        Parameter {
            name,
            doc,
            kind,
            default,
            is_live: true,
            size_unit: None,
            is_for_breeding: true,
        }
    }

    fn allows(self, value: &Literal) -> bool {
        match (self, value) {
            (Self::Float(high, _), _) => {
                value.as_number().is_some_and(|own| (0.0..=high).contains(&own))
            }
            (Self::Int(low, high, _), Literal::Int(own)) => (low..=high).contains(own),
            (Self::Choice(options), Literal::Text(own)) => options.contains(&own.as_str()),
            _ => false,
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Float(high, _) => format!("a number from 0 to {high}"),
            Self::Int(low, high, _) => format!("a whole number from {low} to {high}"),
            Self::Choice(options) => format!("one of \"{}\"", options.join("\", \"")),
        }
    }
}

/// The values of a parameter that bound all its others.
fn extremes(kind: &ParameterKind) -> Vec<Literal> {
    match kind {
        ParameterKind::Int(limits) => {
            [limits.start(), limits.end()].map(|&own| Literal::Int(own as i64)).into()
        }
        ParameterKind::Float(limits) => [*limits.start(), *limits.end()].map(Literal::Float).into(),
        ParameterKind::Bool => vec![Literal::Bool(true)],
        ParameterKind::Choice(options) => {
            options.iter().map(|(option, _)| Literal::Text(option.clone())).collect()
        }
    }
}

impl Declarer<'_, '_> {
    /// Declares the settings, if the model calls `breed`.
    pub(super) fn add_breeding_settings(&mut self) -> Checked<()> {
        let first_call = self.symbols.identifiers.first_breeding;
        let Some(call) = first_call.filter(|_| self.symbols.is_word("breed")) else {
            return Ok(());
        };
        for (name, domain) in SETTINGS {
            let setting = self.breeding_setting(name, domain, call)?;
            self.symbols.breeding_settings.push(setting);
        }
        Ok(())
    }

    fn breeding_setting(
        &mut self,
        name: &str,
        domain: Domain,
        call: TextRange,
    ) -> Checked<Setting> {
        let (setting, values) = match self.symbols.globals.get(name) {
            Some(&Global::Parameter(index)) => {
                (Setting::Parameter(index), extremes(&self.symbols.outline.parameters[index].kind))
            }
            Some(Global::Constant(value @ Value { kind, .. }))
                if kind.is_number() || *kind == Type::Text =>
            {
                (Setting::Constant(value.clone()), Vec::from_iter(self.literal_of(value)))
            }
            // Names such as `survivors` are also common for a model's own counters.
            Some(&Global::Variable(index)) if name.starts_with("mutation_") => {
                (Setting::Variable(index), Vec::new())
            }
            _ => {
                let mut fields =
                    self.symbols.outline.classes.iter().flat_map(|class| &class.fields);
                let parameter = domain.parameter(name, fields.any(|field| field.kind.is_brain()));
                return self.add_parameter(parameter, call).map(Setting::Parameter);
            }
        };
        if !values.iter().all(|value| domain.allows(value)) {
            mistake!(
                call,
                "breed takes the model's '{name}' as its setting, which must always be {}; change it, or give it another name",
                domain.describe()
            );
        }
        Ok(setting)
    }
}
