//! A model's parameters, as the lab and a game's inspector declare them.

use biotope_core::params::{Kind, Spec, Tunable, Value};
use biotope_genetics::Breeding;
use biotope_model_compiler::{Literal, Parameter, ParameterKind};

use crate::Inputs;

/// The inspector's headings.
const RULES: &str = "Rules";
const EVOLUTION: &str = "Evolution";
const WORLD: &str = "World";

/// A parameter's name, limits, default and presentation.
pub fn spec_of(parameter: &Parameter) -> Spec {
    let group = if parameter.size_unit.is_some() { WORLD } else { RULES };
    let mut spec = Spec::new(parameter.name.clone(), group, parameter.doc.clone(), &false);
    (spec.default, spec.live) = (value_of(&parameter.default), parameter.is_live);
    match &parameter.kind {
        ParameterKind::Int(limits) => (spec.kind, spec.limits) = (Kind::Int, Some(limits.clone())),
        ParameterKind::Float(limits) => {
            (spec.kind, spec.limits) = (Kind::Float, Some(limits.clone()))
        }
        ParameterKind::Bool => {}
        ParameterKind::Choice(options) => {
            spec.kind = Kind::Choice;
            spec.choices = options.iter().map(|(option, _)| option.clone().into()).collect();
        }
    }
    if let (Some(unit), Some(usual), Some(limits)) =
        (parameter.size_unit, parameter.default.as_number(), &spec.limits)
    {
        spec.slider =
            Some((usual / 20.0).ceil().min(usual)..=(usual * 10.0).max(100.0).min(*limits.end()));
        (spec.unit, spec.logarithmic) = (unit.into(), usual > 0.0);
    }
    if parameter.is_for_breeding {
        spec.group = EVOLUTION.into();
        // Only the size of mutations is no setting of the plugin's, which leaves that to each
        // species.
        let own = Breeding::default().specs().into_iter().find(|own| own.name == spec.name);
        (spec.doc, spec.slider) = own.map_or(
            (
                "The standard deviation of the change in a gene that mutates.".into(),
                Some(0.0..=2.0),
            ),
            |own| (own.doc, own.slider),
        );
    }
    spec
}

/// A literal as the value of a parameter.
pub fn value_of(literal: &Literal) -> Value {
    match literal {
        &Literal::Bool(truth) => Value::Bool(truth),
        &Literal::Int(whole) => Value::Int(whole),
        &Literal::Float(real) => Value::Float(real),
        Literal::Text(text) => Value::Text(text.clone()),
    }
}

/// A value that the parameter's [spec](spec_of) has accepted, as the model's code reads it.
pub fn word_of(parameter: &Parameter, value: &Value) -> u64 {
    let literal = match (value, value.as_text()) {
        (&Value::Bool(truth), _) => Literal::Bool(truth),
        (_, Some(text)) => Literal::Text(text.to_owned()),
        _ => Literal::Float(value.as_number().unwrap_or(0.0)),
    };
    Inputs::word(parameter, &literal)
}
