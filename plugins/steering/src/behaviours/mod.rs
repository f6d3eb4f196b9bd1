//! The built-in 2D behaviours. Their forces are summed in the order in which `plugin` registers
//! them.

mod arrive;
mod avoid;
mod contain;
mod flow;
mod path;
mod pointer;
mod pursue;
mod seek;
mod separate;
#[cfg(test)]
mod tests;
mod wander;

pub use arrive::Arrive;
pub(crate) use avoid::push_out;
pub use avoid::{Avoid, Obstacle, Obstacles};
use biotope_core::prelude::*;
use biotope_core::register_types;
pub use contain::Contain;
#[cfg(feature = "scenes")]
pub(crate) use flow::MAX_SIDE;
pub use flow::{FlowField, FollowFlow};
#[cfg(feature = "scenes")]
pub(crate) use path::fraction_along;
pub use path::{FollowPath, Path};
pub use pointer::FollowPointer;
pub use pursue::{Evade, Pursue};
pub use seek::{Flee, Seek};
pub use separate::Separate;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use wander::Wander;

use crate::{AddBehaviour, Behaviour};

pub(crate) fn plugin(app: &mut App) {
    add::<Seek>(app, "seek");
    add::<Flee>(app, "flee");
    add::<Arrive>(app, "arrive");
    add::<Pursue>(app, "pursue");
    add::<Evade>(app, "evade");
    add::<Wander>(app, "wander");
    add::<Contain>(app, "walls");
    add::<FollowFlow>(app, "flow");
    add::<FollowPath>(app, "path");
    add::<FollowPointer>(app, "pointer attraction");
    add::<Separate>(app, "separate");
    add::<Avoid>(app, "avoid");
    app.add_plugins((wander::plugin, separate::plugin, avoid::plugin));
    register_types!(app, Seek, Flee, Arrive, Pursue, Evade, Wander, Contain, Separate, Avoid);
    register_types!(
        app,
        FollowFlow,
        FollowPath,
        FollowPointer,
        FlowField,
        Path,
        Obstacle,
        Obstacles
    );
}

/// Registers the behaviour `B`, its sliders and its saved state. `key` identifies it in saved runs
/// and digests, so unlike its label it must never change.
pub(crate) fn add<B: Behaviour + Tunable + Serialize + DeserializeOwned>(
    app: &mut App,
    key: &'static str,
) {
    app.add_behaviour::<B>().add_sliders::<B>().save_component::<B>(key);
}
