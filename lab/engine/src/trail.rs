//! Motion trails: the `trails` parameter, and the systems that attach a [`Trail`] to each agent and
//! record its positions. Trails are saved with a run, but excluded from its digest.

use bevy_app::App;
use bevy_ecs::prelude::*;
use biotope_macros::Params;

use crate::{Clock, Position, SaveState, Scene, Stage, Step, Trail};

/// The limit on the total number of points in all trails. Trails are shortened to stay within it.
const MAX_POINTS: usize = 400_000;

/// The number of steps between a trail's recorded positions.
const STRIDE: u64 = 3;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Trails>()
        .save_decoration::<Trail>("trail")
        .add_systems(Step, extend_trails.in_set(Stage::Measure));
}

/// The parameter that sets the length of every [`Trail`].
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "Look")]
#[non_exhaustive]
pub struct Trails {
    /// How far back each trail reaches. Trails never affect the motion; a great many agents
    /// get shorter ones.
    #[param(default = 0, limits = 0..=10_000, slider = 0..=600, unit = "steps", view)]
    pub trails: u32,
}

impl Trails {
    /// Returns a scene modifier for [`Scene::with`]. The modifier adds the `trails` parameter, with
    /// `steps` as its default, and gives each entity with component `T` a [`Trail`] while the
    /// parameter is above zero.
    pub fn behind<T: Component>(steps: u32) -> impl FnOnce(Scene) -> Scene {
        move |scene| scene.params(Self { trails: steps }).tune(attach_trails::<T>)
    }
}

/// Tuning system that adds trails to entities with `T`, or removes them if the length is zero.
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
