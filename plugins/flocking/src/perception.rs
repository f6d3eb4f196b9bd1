//! The sensing stage of any 2D flock: it configures the spatial index and runs the neighbour loop.

use biotope_core::DebugViews;
use biotope_core::prelude::*;
use biotope_steering::Steering;

use crate::Sight;
use crate::sums::{NeighbourSums, Neighbourhood};

/// Keeps [`NeighbourSums<T>`] up to date, using the [`Sight`] in the resource `S`.
pub(crate) fn plugin<T: Component, S: Resource + AsRef<Sight>>(app: &mut App) {
    let configure_index =
        configure_index::<T, S>.in_set(Stage::Index).before(SpatialHash::<T>::rebuild);
    app.init_resource::<NeighbourSums<T>>()
        .add_plugins(SpatialHashPlugin::<T>::default())
        .add_systems(Step, (configure_index, sum_neighbourhoods::<T, S>.in_set(Stage::Sense)));
    DebugViews::of(app).senses.push(|world, entity, canvas| {
        let agent = world.get::<T>(entity).and(world.get(entity).zip(world.get(entity)));
        if let Some((sight, (position, velocity))) = world.get_resource::<S>().zip(agent) {
            draw(sight.as_ref(), position, velocity, canvas);
        }
    });
}

fn configure_index<T: Component, S: Resource + AsRef<Sight>>(
    mut hash: ResMut<SpatialHash<T>>,
    sight: Res<S>,
) {
    let sight = S::as_ref(&sight);
    (hash.kind, hash.radius) = (sight.index, sight.reach());
}

fn sum_neighbourhoods<T: Component, S: Resource + AsRef<Sight>>(
    mut sums: ResMut<NeighbourSums<T>>,
    hash: Res<SpatialHash<T>>,
    sight: Res<S>,
    workers: Res<Workers>,
) {
    sums.sum_in_sight(&hash, S::as_ref(&sight), &workers);
}

/// A flock member's neighbourhood as last sensed, with its steering and velocity. Returns `None` if
/// `entity` is not a member.
pub(crate) fn member_state<T: Component>(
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

/// Draws a boid's sight sector and separation sector, in the first and second of `colours`.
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
