//! A model's parameters and presets, as the lab declares them.

use biotope_engine::params::{Kind, Spec, Value};
use biotope_engine::prelude::*;
use biotope_model_compiler::{Literal, Outline, Parameter, ParameterKind};
use biotope_model_runtime::Inputs;

use super::running::Parameters;

/// The inspector's headings.
const RULES: &str = "Rules";
const WORLD: &str = "World";

pub(super) fn declare(mut scene: Scene, outline: &Outline) -> Scene {
    scene = scene.resource(Parameters(vec![0; outline.parameters.len()]));
    let mut parameters = Vec::from_iter(outline.parameters.iter().cloned().enumerate());
    // The model's own come before the sizes.
    parameters.sort_by_key(|(_, parameter)| parameter.size_unit.is_some());
    for (index, parameter) in parameters {
        scene = scene.param(spec_of(&parameter), move |world, value| {
            world.resource_mut::<Parameters>().0[index] =
                Inputs::word(&parameter, &literal_of(value));
        });
    }
    for preset in &outline.presets {
        let named = |(index, value): &(usize, Literal)| {
            (outline.parameters[*index].name.clone().into(), value_of(value))
        };
        let values = preset.values.iter().map(named).collect();
        scene = scene.preset_of(preset.name.clone().into(), preset.doc.clone().into(), values);
    }
    scene
}

fn spec_of(parameter: &Parameter) -> Spec {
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
    spec
}

fn value_of(literal: &Literal) -> Value {
    match literal {
        &Literal::Bool(truth) => Value::Bool(truth),
        &Literal::Int(whole) => Value::Int(whole),
        &Literal::Float(real) => Value::Float(real),
        Literal::Text(text) => Value::Text(text.clone()),
    }
}

fn literal_of(value: &Value) -> Literal {
    match (value, value.as_text()) {
        (&Value::Bool(truth), _) => Literal::Bool(truth),
        (_, Some(text)) => Literal::Text(text.to_owned()),
        _ => Literal::Float(value.as_number().unwrap_or(0.0)),
    }
}
