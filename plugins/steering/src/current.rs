//! Advection: moving entities with a flow field, independently of their steering.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::behaviours::push_out;
use crate::steering::advance;
use crate::vehicle::BATCH;
use crate::{FlowField, SteeringPlugin};

/// Treats the [`FlowField`] as a current, in world units per step, that moves every [`Carried`]
/// entity.
#[derive(Clone)]
pub struct CurrentPlugin;

impl Plugin for CurrentPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(SteeringPlugin)
            .save_component::<Carried>("carried")
            .add_systems(Step, carry.in_set(Stage::Move).after(advance).before(push_out));
        biotope_core::register_types!(app, Carried);
    }
}

/// Marks an entity that the [`CurrentPlugin`] moves with the [`FlowField`], in addition to any
/// velocity of its own.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
pub struct Carried;

fn carry(
    mut floating: Query<&mut Position, With<Carried>>,
    field: If<Res<FlowField>>,
    arena: Res<Arena>,
    workers: Res<Workers>,
) {
    for mut positions in floating.contiguous_iter_mut().into_iter().flatten() {
        workers.for_each(positions.len() * 15, positions.chunks_mut(1024), |positions| {
            for positions in positions.chunks_mut(BATCH) {
                let currents = field.at_all(positions);
                for (position, &current) in positions.iter_mut().zip(&currents) {
                    position.0 = arena.wrap(position.0 + current);
                }
            }
        });
    }
}
