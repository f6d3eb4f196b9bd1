//! The Bevy plugin that keeps each entity's drawing in step with its L-system.

use biotope_core::prelude::*;

use crate::LSystem;

/// Traces each new or changed [`LSystem`] in the next [`Step`], and inserts the result as a
/// [`Drawing`](crate::Drawing) on the same entity.
///
/// If tracing fails, the entity keeps its old drawing, and [`Halt`] gives the reason.
///
/// ```
/// use biotope_fractals::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(FractalsPlugin).world_mut();
/// let plant = world.spawn(LSystem::new("F", "F=F[+F]F", 25.0, 2)).id();
/// world.run_schedule(Step);
/// assert_eq!(world.get::<Drawing>(plant).unwrap().segments().count(), 9);
///
/// world.get_mut::<LSystem>(plant).unwrap().depth = 3;
/// world.run_schedule(Step);
/// assert_eq!(world.get::<Drawing>(plant).unwrap().segments().count(), 27);
/// ```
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
