//! The inspector's egui window, which has sliders for every tunable component and resource.

use bevy_app::{App, Plugin};
use bevy_camera::CameraPlugin;
use bevy_ecs::prelude::*;
use bevy_egui::{EguiContext, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext};
use biotope_core::params::Tuner;
use biotope_core::{CorePlugin, Halt, RequirePlugin};
use egui::{CollapsingHeader, Ui};

use crate::sections::{Section, sections};

/// The window's width, in points.
const WIDTH: f32 = 280.0;

/// Shows [`sliders`] in a window. Add it after Bevy's `DefaultPlugins`, and after `EguiPlugin` if
/// the game adds that itself.
///
/// ```
/// use biotope_core::prelude::*;
/// use biotope_inspector::prelude::*;
///
/// let mut app = App::new();
/// // In a game, add Bevy's `DefaultPlugins` first. Without them, no window is shown.
/// app.add_plugins(InspectorPlugin);
/// assert!(app.is_plugin_added::<CorePlugin>());
/// ```
pub struct InspectorPlugin;

impl Plugin for InspectorPlugin {
    fn build(&self, app: &mut App) {
        // bevy_egui cannot be set up before Bevy's own plugins, or without them.
        if app.is_plugin_added::<CameraPlugin>() {
            app.require_plugin(EguiPlugin::default());
        }
        app.require_plugin(CorePlugin).add_systems(EguiPrimaryContextPass, show_window);
    }

    fn finish(&self, app: &mut App) {
        if !app.is_plugin_added::<EguiPlugin>() {
            log::warn!("InspectorPlugin shows nothing: add it after Bevy's DefaultPlugins");
        }
    }
}

fn show_window(
    world: &mut World,
    primary: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>,
) {
    let Ok(context) = primary.single_mut(world).map(|mut context| context.get_mut().clone()) else {
        return;
    };
    let height = context.content_rect().height() - 80.0;
    let window = egui::Window::new("Biotope").default_pos([12.0, 12.0]).default_width(WIDTH);
    window.show(&context, |ui| {
        // egui's default is too faint for the units on the sliders.
        ui.visuals_mut().weak_text_alpha = 0.9;
        let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        list.show(ui, |ui| sliders(ui, world));
    });
}

/// Shows sliders for every [tunable](biotope_core::params::Tunable) component and resource in the
/// world. Call this to put the inspector in a panel of your own.
///
/// Entities with the same tunable components and the same `Name` share one set of sliders. The set
/// shows the first entity's values, and a change applies to all of those that exist at that moment.
pub fn sliders(ui: &mut Ui, world: &mut World) {
    if let Some(reason) = world.get_resource::<Halt>().and_then(Halt::reason) {
        ui.colored_label(ui.visuals().warn_fg_color, reason.to_string());
    }
    let sections = sections(world);
    if sections.is_empty() {
        ui.weak("There is nothing to tune yet.");
    }
    for (number, section) in sections.iter().enumerate() {
        let header = CollapsingHeader::new(heading(world, section)).id_salt(section.key());
        header.default_open(number == 0).show_unindented(ui, |ui| {
            for tuner in &section.tuners {
                ui.push_id(tuner.type_name, |ui| rows(ui, world, section, tuner));
            }
        });
    }
}

/// Returns a section's heading: its entities' `Name`, or else its parameter groups, followed by the
/// number of entities unless it is a resource.
fn heading(world: &World, section: &Section) -> String {
    let groups = Vec::from_iter(section.tuners.iter().filter_map(|tuner| {
        let group = tuner.specs(world, section.entities[0]).first()?.group.clone();
        Some(
            type_argument(tuner.type_name)
                .map_or(group.to_string(), |of| format!("{group} of {of}")),
        )
    }));
    // Skip the first of several groups. It is usually the motion that all agents share, and their
    // behaviours distinguish them better.
    let distinctive = &groups[usize::from(groups.len() > 1)..];
    let title = section.name.as_ref().map_or_else(|| distinctive.join(", "), Name::to_string);
    if section.is_resource { title } else { format!("{title} ({})", section.entities.len()) }
}

/// Extracts a generic type's argument without its path: `Fish` from
/// `topic::BreedingOf<game::Fish>`.
fn type_argument(type_name: &str) -> Option<&str> {
    let argument = type_name.strip_suffix('>')?.split_once('<')?.1;
    let path = argument.split('<').next()?;
    Some(&argument[path.rfind("::").map_or(0, |colons| colons + 2)..])
}

/// Shows a row for each live parameter of one tunable type, and an error if the last edit was
/// rejected.
fn rows(ui: &mut Ui, world: &mut World, section: &Section, tuner: &Tuner) {
    let specs = tuner.specs(world, section.entities[0]);
    if let Some(first) = specs.first().filter(|_| section.tuners.len() > 1) {
        ui.label(first.group.clone());
    }
    let error_id = ui.id().with("refusal");
    for spec in specs.iter().filter(|spec| spec.live) {
        if let Some(value) = biotope_widgets::param_row(ui, spec, &spec.default) {
            let outcome = tuner.set(world, &section.entities, &spec.name, &value);
            ui.data_mut(|data| {
                data.insert_temp(error_id, outcome.err().map(|error| error.to_string()))
            });
        }
    }
    if let Some(message) = ui.data(|data| data.get_temp::<Option<String>>(error_id)).flatten() {
        ui.colored_label(ui.visuals().error_fg_color, message);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_generic_resource_is_named_after_its_argument() {
        assert_eq!(super::type_argument("a::Of<game::b::Fish>"), Some("Fish"));
        assert_eq!(super::type_argument("a::Of<game::Bits<8>>"), Some("Bits<8>"));
        assert_eq!(super::type_argument("a::Sight"), None);
    }
}
