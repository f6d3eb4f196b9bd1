//! Keeping drawings up to date in a game.

use biotope_core::prelude::*;

use crate::LSystem;

/// Gives each entity whose [`LSystem`] is new or changed a [`Drawing`](crate::Drawing) of it, in the next [`Step`].
/// One that is refused keeps its old drawing, and [`Halt`] gives the reason.
pub struct FractalsPlugin;

impl Plugin for FractalsPlugin {
    fn build(&self, app: &mut App) {
        // No other system has a use for a drawing before the next step.
        app.require_plugin(CorePlugin)
            .add_systems(Step, trace.in_set(Stage::Measure).ambiguous_with_all());
        app.add_sliders::<LSystem>();
        biotope_core::register_types!(app, LSystem, crate::Drawing);
    }
}

fn trace(
    mut commands: Commands,
    changed: Query<(Entity, &LSystem), Changed<LSystem>>,
    mut halt: ResMut<Halt>,
) {
    for (entity, system) in &changed {
        halt.report(system.trace().map(|drawing| _ = commands.entity(entity).insert(drawing)));
    }
}
