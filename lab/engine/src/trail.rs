//! Giving a scene's agents trails.

use bevy_app::App;
use bevy_ecs::prelude::*;
use biotope_macros::Params;

use crate::{Clock, Position, SaveState, Scene, Stage, Step, Trail};

/// Bounds the memory of all trails together. Beyond it each trail is shorter.
const MAX_POINTS: usize = 400_000;

/// A trail keeps every this-many-th position.
const STRIDE: u64 = 3;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Trails>()
        .save_decoration::<Trail>("trail")
        .add_systems(Step, extend_trails.in_set(Stage::Measure));
}

/// How long every [`Trail`] is.
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "Look")]
#[non_exhaustive]
pub struct Trails {
    /// How far back each trail reaches. Trails never affect the motion; a great many agents
    /// get shorter ones.
    #[param(default = 0, limits = 0..=10_000, slider = 0..=600, unit = "steps")]
    pub trails: u32,
}

impl Trails {
    /// A part of a scene, for [`Scene::with`]: the `trails` parameter with this default, and a
    /// [`Trail`] on each entity with a `T` while it is above zero.
    pub fn behind<T: Component>(steps: u32) -> impl FnOnce(Scene) -> Scene {
        move |scene| scene.params(Self { trails: steps }).tune(attach_trails::<T>)
    }
}

fn attach_trails<T: Component>(
    mut commands: Commands,
    length: Res<Trails>,
    with: Query<Entity, (With<T>, With<Trail>)>,
    without: Query<Entity, (With<T>, Without<Trail>)>,
) {
    if length.trails > 0 {
        commands.insert_batch(
            without.iter().map(|entity| (entity, Trail::default())).collect::<Vec<_>>(),
        );
    } else {
        for entity in &with {
            commands.entity(entity).remove::<Trail>();
        }
    }
}

fn extend_trails(
    mut trails: Query<(&Position, &mut Trail)>,
    length: Res<Trails>,
    clock: Res<Clock>,
) {
    if !clock.step.is_multiple_of(STRIDE) {
        return;
    }
    let affordable = MAX_POINTS / trails.count().max(1);
    let points = affordable.min(u64::from(length.trails).div_ceil(STRIDE) as usize);
    for (position, mut trail) in &mut trails {
        trail.record(position.0, points);
    }
}
