//! Targets that the user can drag, and that may hop about by themselves.

use biotope_engine::math::mean;
use biotope_engine::prelude::*;

use crate::{Behaviour, Target, Threat};

#[derive(Resource, Params, Clone)]
#[params(group = "Target")]
struct Hopping {
    /// How often the target jumps to a random place; 0 keeps it still.
    #[param(default = 0, limits = 0..=1_000_000, slider = 0..=600, unit = "steps")]
    hop_every: u32,
}

/// One target in the middle of the world, and the distance to it of the vehicles with a `B`.
/// Add it after the vehicles' spawning system, so that they get the first ids.
pub(super) fn part<B: Behaviour>(scene: Scene) -> Scene {
    scene.params(Hopping::default()).spawn(spawn).step(Stage::Breed, hop).draw(draw).metric(
        "distance",
        "Their mean distance to the nearest target, in units.",
        distance::<B>,
    )
}

fn spawn(mut commands: Commands, arena: Res<Arena>) {
    commands.spawn((Target, Threat, Draggable::within(12.0), Position(arena.size() / 2.0)));
}

fn hop(
    mut targets: Query<(&Id, &mut Position), With<Target>>,
    hopping: Res<Hopping>,
    clock: Res<Clock>,
    arena: Res<Arena>,
    random: Random,
) {
    if (clock.step + 1).is_multiple_of(hopping.hop_every.into()) {
        let middle = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.7);
        for (id, mut position) in &mut targets {
            position.0 = random.stream("hop", *id).point_in(middle);
        }
    }
}

fn draw(InMut(canvas): InMut<Canvas>, targets: Res<SpatialHash<Target>>) {
    let (colour, point) = (canvas.palette().orange, canvas.point());
    for target in targets.points() {
        canvas.disc(target.position, 12.0 * point, colour.faded(0.18));
        canvas.ring(target.position, 12.0 * point, 2.0, colour);
        canvas.disc(target.position, 3.0 * point, colour);
    }
}

fn distance<B: Behaviour>(
    vehicles: Query<&Position, With<B>>,
    targets: Res<SpatialHash<Target>>,
    arena: Res<Arena>,
) -> f64 {
    mean(vehicles.iter().filter_map(|position| {
        let offsets =
            targets.points().iter().map(|target| arena.offset(position.0, target.position));
        offsets.map(Vec2::length).reduce(f32::min)
    }))
}
