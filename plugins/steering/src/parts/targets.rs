//! Scene part: targets that the user can drag, add and remove, and that can jump at intervals or
//! follow the pointer.

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Notes, UserPointer};

use super::vehicles::Fleet;
use crate::{Target, Threat};

#[derive(Resource, Params, Clone)]
#[params(group = "Target")]
struct Roving {
    /// How often each target jumps to a random place; 0 keeps it still.
    #[param(default = 0, limits = 0..=1_000_000, slider = 0..=600, unit = "steps")]
    hop_every: u32,
    /// The first target stays under the pointer.
    #[param(default = false)]
    follow_pointer: bool,
}

/// A scene part with one target in the centre of the world, which by default jumps every
/// `hop_every` steps. Add it after the system that spawns the vehicles, so that they get the first
/// ids.
pub(crate) fn hopping_every(hop_every: u32) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .params(Roving { hop_every, ..Roving::default() })
            .follows_pointer("follow_pointer")
            .spawn(spawn)
            .step(Stage::Breed, move_targets)
            .tool(
                "add-target",
                "Click to place another target. Each vehicle heeds the nearest.",
                add,
            )
            .draw(draw)
            .with(measure_distance)
    }
}

pub(crate) fn measure_distance(scene: Scene) -> Scene {
    scene.metric("distance", "Their mean distance to the nearest target, in units.", distance)
}

fn target(position: Vec2) -> impl Bundle {
    (Target, Threat, Draggable::within(12.0), Removable, Position(position), Velocity::default())
}

fn spawn(mut commands: Commands, arena: Res<Arena>) {
    commands.spawn(target(arena.size() / 2.0));
}

fn add(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    targets: Query<(), With<Target>>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_none() && notes.has_room(targets.count(), super::MAX_MARKS, "targets") {
        commands.spawn(target(gesture.at));
    }
}

fn move_targets(
    mut targets: Query<(&Id, &mut Position, &mut Velocity), With<Target>>,
    roving: Res<Roving>,
    pointer: Option<Res<UserPointer>>,
    clock: Res<Clock>,
    arena: Res<Arena>,
    random: Random,
) {
    let first = targets.iter().map(|(id, ..)| *id).min();
    let middle = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.7);
    for (&id, mut position, mut velocity) in &mut targets {
        let pointer = pointer.as_ref().filter(|_| roving.follow_pointer && Some(id) == first);
        // The pointer moves jerkily, so smooth the velocity that pursuers extrapolate.
        velocity.0 =
            pointer.map_or(Vec2::ZERO, |pointer| velocity.lerp(pointer.0 - position.0, 0.15));
        if let Some(pointer) = pointer {
            position.0 = pointer.0;
        } else if (clock.step + 1).is_multiple_of(roving.hop_every.into()) {
            position.0 = random.stream("hop", id).point_in(middle);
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

fn distance(
    vehicles: Query<&Position, With<Fleet>>,
    targets: Res<SpatialHash<Target>>,
    arena: Res<Arena>,
) -> f64 {
    mean(vehicles.iter().filter_map(|position| {
        let offsets =
            targets.points().iter().map(|target| arena.offset(position.0, target.position));
        offsets.map(Vec2::length).reduce(f32::min)
    }))
}
