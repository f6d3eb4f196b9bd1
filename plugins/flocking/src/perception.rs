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
    let colours = [canvas.palette().blue, canvas.palette().red].map(|colour| colour.faded(0.5));
    draw_sectors(canvas, sight, position.0, velocity.0, colours);
}

/// Draws the sectors in which a boid sees others and in which it avoids them, in these two colours.
pub(crate) fn draw_sectors(
    canvas: &mut Canvas,
    sight: &Sight,
    position: Vec2,
    velocity: Vec2,
    colours: [Colour; 2],
) {
    for (radius, colour) in [sight.radius, sight.separation_radius].into_iter().zip(colours) {
        canvas.sector(position, velocity, radius, sight.field_of_view.to_radians(), colour);
    }
}
