//! Declares a model's parameters and presets on its scene.

use biotope_engine::prelude::*;
use biotope_model_compiler::{Literal, Outline};
use biotope_model_runtime::parameters::{spec_of, value_of, word_of};

use super::running::Parameters;

/// The settings of `breed` that depend on another, as (setting, controlling parameter, values of
/// that parameter for which the setting applies).
const DEPENDENCIES: [(&str, &str, &[&str]); 4] = [
    ("tournament_size", "selection", &["tournament"]),
    ("survivors", "selection", &["truncation"]),
    ("scaling", "selection", &["roulette", "rejection"]),
    ("doublings", "scaling", &["exponential"]),
];

/// Adds a model's parameters and presets to its scene. Values are written to `Parameters`.
pub(super) fn declare(mut scene: Scene, outline: &Outline) -> Scene {
    scene = scene.resource(Parameters(vec![0; outline.parameters.len()]));
    let mut parameters = Vec::from_iter(outline.parameters.iter().cloned().enumerate());
    // List the model's own parameters before the sizes of its world and classes.
    parameters.sort_by_key(|(_, parameter)| parameter.size_unit.is_some());
    for (index, parameter) in parameters {
        scene = scene.param(spec_of(&parameter), move |world, value| {
            world.resource_mut::<Parameters>().0[index] = word_of(&parameter, value);
        });
    }
    let named = |name: &str| outline.parameters.iter().find(|own| own.name == name);
    for (setting, switch, values) in DEPENDENCIES {
        if named(setting).is_some_and(|own| own.is_for_breeding) && named(switch).is_some() {
            scene = scene.only_when(switch, values, &[setting]);
        }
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
