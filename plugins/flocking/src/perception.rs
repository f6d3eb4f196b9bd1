//! Working out what each member of a flock sees, for boids and for flocks of any other kind.

use biotope_core::DebugViews;
use biotope_core::prelude::*;
use biotope_steering::Steering;

use crate::Sight;
use crate::sums::{NeighbourSums, Neighbourhood};

/// Keeps [`NeighbourSums<T>`] up to date, by the sight in the resource `S`.
pub(crate) fn plugin<T: Component, S: Resource + AsRef<Sight>>(app: &mut App) {
    let size_index = size_index::<T, S>.in_set(Stage::Index).before(SpatialHash::<T>::rebuild);
    app.init_resource::<NeighbourSums<T>>()
        .add_plugins(SpatialHashPlugin::<T>::default())
        .add_systems(Step, (size_index, look_around::<T, S>.in_set(Stage::Sense)));
    DebugViews::of(app).senses.push(|world, entity, canvas| {
        let agent = world.get::<T>(entity).and(world.get(entity).zip(world.get(entity)));
        if let Some((sight, (position, velocity))) = world.get_resource::<S>().zip(agent) {
            draw(sight.as_ref(), position, velocity, canvas);
        }
    });
}

fn size_index<T: Component, S: Resource + AsRef<Sight>>(
    mut hash: ResMut<SpatialHash<T>>,
    sight: Res<S>,
) {
    let sight = S::as_ref(&sight);
    (hash.kind, hash.radius) = (sight.index, sight.reach());
}

fn look_around<T: Component, S: Resource + AsRef<Sight>>(
    mut sums: ResMut<NeighbourSums<T>>,
    hash: Res<SpatialHash<T>>,
    sight: Res<S>,
    workers: Res<Workers>,
) {
    sums.sum_in_sight(&hash, S::as_ref(&sight), &workers);
}

/// What a member of the flock saw as the last step began, with its steering and velocity.
pub(crate) fn seen_by<T: Component>(
    world: &World,
    entity: Entity,
) -> Option<(Neighbourhood, &Steering, Vec2)> {
    world.get::<T>(entity)?;
    let seen = world.get_resource::<NeighbourSums<T>>()?.of(world.get_resource()?, entity);
    Some((seen, world.get(entity)?, world.get::<Velocity>(entity)?.0))
}

fn draw(sight: &Sight, position: &Position, velocity: &Velocity, canvas: &mut Canvas) {
    let (palette, angle) = (canvas.palette(), sight.field_of_view.to_radians());
    canvas.sector(position.0, velocity.0, sight.radius, angle, palette.blue.faded(0.5));
    canvas.sector(position.0, velocity.0, sight.separation_radius, angle, palette.red.faded(0.5));
}
