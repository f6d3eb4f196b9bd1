//! Chooses the few parameters that are shown first, so that they are in view without scrolling.

use biotope_engine::Setup;
use biotope_engine::params::Control;

/// The most main parameters that a scene has. With the scene's note, they fit in a 720-point window.
const MAX_COUNT: usize = 5;

/// The groups of parameters that set a scene's size and appearance, and not its behaviour.
const MINOR_GROUPS: [&str; 2] = ["World", "Look"];

/// Returns the indices of the main parameters, in the order in which the scene declares them.
///
/// Parameters that the scene's advice names are preferred, then those in its rule, and then the
/// first declared outside the [`MINOR_GROUPS`]. Multi-line editors are too tall to be among them.
pub(super) fn of(setup: &Setup) -> Vec<usize> {
    let scene = setup.scene();
    let advice = words(&scene.description.try_this);
    let in_rule = Vec::from_iter(scene.rule_lines().flatten().filter_map(|(_, param)| param));
    let specs = scene.specs().iter().enumerate();
    let usable =
        specs.filter(|(index, spec)| setup.matters(*index) && spec.control != Control::Editor);
    let mut ranked = Vec::from_iter(usable.filter_map(|(index, spec)| {
        let is_major = !MINOR_GROUPS.contains(&&*spec.group);
        let reasons =
            [is_major && advice.contains(&words(&spec.name)), in_rule.contains(&index), is_major];
        Some((reasons.iter().position(|&holds| holds)?, index))
    }));
    ranked.sort_unstable();
    let mut indices = Vec::from_iter(ranked.iter().take(MAX_COUNT).map(|&(_, index)| index));
    indices.sort_unstable();
    indices
}

/// The words of `text` in lower case, each with a space on both sides, so that a substring search
/// matches only whole words.
fn words(text: &str) -> String {
    let spaced = text.to_lowercase().replace(|character: char| !character.is_alphanumeric(), " ");
    format!(" {spaced} ")
}
