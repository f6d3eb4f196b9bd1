//! Steering in three dimensions. The components mirror the 2D ones, and share their formulas in
//! `rules`. Space is unbounded, and does not wrap.

mod avoid;
mod behaviour;
mod contain;
mod marks;
mod pursue;
mod seek;
mod steering;
#[cfg(test)]
mod tests;
mod wander;

pub use avoid::{Avoid3d, Obstacle3d, Obstacles3d};
#[cfg(feature = "scenes")]
pub(crate) use behaviour::list_force_3d;
pub use behaviour::{AddBehaviour3d, Behaviour3d, Vehicle3d};
use biotope_core::prelude::*;
use biotope_core::register_types;
pub use contain::Contain3d;
pub use marks::{Target3d, Threat3d};
pub use pursue::{Evade3d, Pursue3d};
pub use seek::{Arrive3d, Flee3d, Seek3d};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use steering::Steering3d;
pub use wander::Wander3d;

/// Moves every entity with [`Steering3d`], and provides the built-in 3D behaviours.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, Steering3dPlugin));
/// app.world_mut().spawn((Target3d, Position3d(vec3(30.0, 20.0, -10.0))));
/// let drone = app.world_mut().spawn((Steering3d::new(0.5, 0.05), Arrive3d::new(1.0, 10.0))).id();
///
/// (0..400).for_each(|_| app.world_mut().run_schedule(Step));
/// assert!(app.world().get::<Position3d>(drone).unwrap().distance(vec3(30.0, 20.0, -10.0)) < 0.1);
/// ```
#[derive(Clone)]
pub struct Steering3dPlugin;

impl Plugin for Steering3dPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    app.require_plugin(CorePlugin);
    app.add_plugins((steering::plugin, marks::plugin, wander::plugin, avoid::plugin));
    add::<Seek3d>(app, "seek 3d");
    add::<Flee3d>(app, "flee 3d");
    add::<Arrive3d>(app, "arrive 3d");
    add::<Pursue3d>(app, "pursue 3d");
    add::<Evade3d>(app, "evade 3d");
    add::<Wander3d>(app, "wander 3d");
    add::<Contain3d>(app, "contain 3d");
    add::<Avoid3d>(app, "avoid 3d");
    register_types!(app, Seek3d, Flee3d, Arrive3d, Pursue3d, Evade3d, Wander3d, Contain3d, Avoid3d);
    register_types!(
        app,
        Steering3d,
        Target3d,
        Threat3d,
        Obstacle3d,
        Obstacles3d,
        crate::Priorities
    );
}

/// Registers the behaviour `B`, its sliders and its saved state. `key` identifies it in saved runs
/// and digests, so it must never change.
fn add<B: Behaviour3d + Tunable + Serialize + DeserializeOwned>(app: &mut App, key: &'static str) {
    app.add_behaviour_3d::<B>().add_sliders::<B>().save_component::<B>(key);
}
