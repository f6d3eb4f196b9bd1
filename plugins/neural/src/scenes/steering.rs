//! The `neural-steering` scene: a vehicle learns a weight for the seek force of each of several
//! targets, so that together the forces hold it on a mark.

use biotope_engine::Notes;
use biotope_engine::math::direction_in_turns;
use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour, Limits, Steering, SteeringPlugin, apply_limits};
use serde::{Deserialize, Serialize};

use super::BOARD;

const MAX_TARGETS: usize = 200;

pub(crate) fn scene() -> Scene {
    Scene::new("neural-steering", "Neural steering", "A vehicle reaches a place that it cannot seek.")
        .look_for(
            "The vehicle can only seek the blue targets, all at once, each with a weight. It should \
             be on the orange mark. Forces that pull toward the mark gain weight and the others \
             lose it, until they balance just there.",
        )
        .try_this("Drag the mark, and watch the weights shift. Outside the ring of targets no weights can reach it.")
        .rule(&[
            "force = Σ weight × seek(target)",
            "error = the mark − the vehicle",
            "each weight += {learning_rate} × (error · its force), kept from 0 to 1",
        ])
        .keywords("machine learning ai perceptron vehicle reinforcement")
        .credit("Daniel Shiffman, The Nature of Code.")
        .board(BOARD)
        .plugin(SteeringPlugin)
        .build(|app| _ = app.save_component::<Lure>("lure").save_component::<Mark>("mark"))
        .params(Learning::default())
        .params(Limits::new(4.0, 0.1))
        .with(Trails::behind::<Steering>(600))
        .spawn(spawn)
        .tune(apply_limits::<Steering>)
        .build(|app| _ = app.add_steering_system(steer_and_learn))
        .step(Stage::Breed, move_mark)
        .tool("add-target", "Click to place another target.", add_target)
        .draw(draw)
        .inspect(inspect)
        .metric("error", "How far the vehicle is from the mark, in units.", error)
        .show(&["error"])
        .skips("1,000 steps", |_| 1_000)
        .preset("restless", "The mark keeps moving on.", "hop_every=900")
        .preset("no-learning", "With fixed weights it settles in the wrong place.", "learning_rate=0")
        .preset("hasty", "It learns faster than it can move, and swings about.", "learning_rate=0.01")
        .preset("many-targets", "More pulls to balance, and a stiffer hold.", "targets=24")
        .thumbnail_at(260)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Learning")]
struct Learning {
    /// How far each weight moves for a unit of error along a unit of force.
    #[param(default = 0.0001, limits = 0.0..=1.0, slider = 0.00001..=0.01, log)]
    learning_rate: f32,
    /// How many targets there are at the start.
    #[param(default = 8, limits = 0..=MAX_TARGETS as u32, slider = 1..=30, restart)]
    targets: u32,
    /// How often the mark jumps to a random place; 0 keeps it still.
    #[param(default = 0, limits = 0..=1_000_000, slider = 0..=3_000, unit = "steps")]
    hop_every: u32,
}

/// A target, and the weight of the force that seeks it, from 0 to 1.
#[derive(Component, Serialize, Deserialize)]
#[require(Position)]
struct Lure {
    weight: f32,
}

/// Marks the position that the vehicle should reach.
#[derive(Component, Serialize, Deserialize)]
#[require(Position)]
struct Mark;

fn lure(at: Vec2, weight: f32) -> impl Bundle {
    (Lure { weight }, Position(at), Draggable::within(20.0), Removable)
}

fn place_for_mark(random: &Random) -> Vec2 {
    BOARD * (0.5 + random.stream("mark", Id(0)).direction() * 0.16)
}

fn spawn(mut commands: Commands, learning: Res<Learning>, random: Random) {
    commands.spawn((Steering::default(), Position(BOARD * 0.1)));
    commands.spawn((Mark, Position(place_for_mark(&random)), Draggable::within(16.0)));
    for number in 0..learning.targets {
        let mut stream = random.stream("target", Id(number.into()));
        let turns = (number as f32 + stream.range(0.3..0.7)) / learning.targets as f32;
        let outward = direction_in_turns(turns) * stream.range(0.34..0.42);
        commands.spawn(lure(BOARD * (vec2(0.5, 0.48) + outward), stream.unit()));
    }
}

fn steer_and_learn(
    vehicle: Single<(&Position, &Velocity, &mut Steering)>,
    mark: Single<&Position, With<Mark>>,
    mut lures: Query<(&Id, &Position, &mut Lure)>,
    learning: Res<Learning>,
    mut forces: Local<Vec<(Id, Vec2)>>,
) {
    let (position, velocity, mut steering) = vehicle.into_inner();
    let error = mark.0 - position.0;
    forces.clear();
    for (&id, target, mut lure) in &mut lures {
        let force = steering.force_along(target.0 - position.0, velocity.0);
        forces.push((id, force * lure.weight));
        lure.weight = (lure.weight + learning.learning_rate * error.dot(force)).clamp(0.0, 1.0);
    }
    // Summing in order of id makes the result independent of query order.
    forces.sort_unstable_by_key(|(id, _)| *id);
    steering.force += forces.iter().map(|(_, force)| *force).sum::<Vec2>();
}

fn move_mark(
    mut mark: Single<&mut Position, With<Mark>>,
    learning: Res<Learning>,
    clock: Res<Clock>,
    random: Random,
) {
    if (clock.step + 1).is_multiple_of(learning.hop_every.into()) {
        mark.0 = place_for_mark(&random);
    }
}

fn add_target(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    lures: Query<(), With<Lure>>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_none() && notes.has_room(lures.count(), MAX_TARGETS, "targets") {
        commands.spawn(lure(gesture.at, 0.5));
    }
}

fn error(vehicle: Single<&Position, With<Steering>>, mark: Single<&Position, With<Mark>>) -> f64 {
    vehicle.distance(mark.0).into()
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    vehicles: Query<(&Velocity, &Steering)>,
    lures: Query<(&Position, &Lure)>,
) {
    if let Ok((velocity, steering)) = vehicles.get(inspection.entity) {
        let pull = |(target, lure): (&Position, &Lure)| {
            steering.force_along(target.0 - inspection.position, velocity.0) * lure.weight
        };
        let total = lures.iter().map(pull).sum();
        inspection.force("weighted sum", total);
    }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    vehicle: Single<(&Position, &Velocity, Option<&Trail>), With<Steering>>,
    mark: Single<&Position, With<Mark>>,
    lures: Query<(&Position, &Lure)>,
    arena: Res<Arena>,
) {
    let (palette, (position, velocity, trail)) = (canvas.palette(), *vehicle);
    for (target, &Lure { weight }) in &lures {
        canvas.line(
            position.0,
            target.0,
            0.5 + 4.0 * weight,
            palette.blue.faded(0.15 + 0.35 * weight),
        );
        canvas.disc(target.0, 20.0, palette.shade(0.12));
        canvas.disc(target.0, 20.0 * weight.sqrt(), palette.blue);
        canvas.ring(target.0, 20.0, 1.5, palette.blue);
        let below = target.0 - Vec2::Y * (20.0 + 10.0 * canvas.point());
        canvas.label(below, format!("{weight:.2}"), palette.blue);
    }
    canvas.trails(trail.map(|trail| (position, trail)).into_iter(), &arena, 2.0, |_| palette.green);
    canvas.line(position.0, mark.0, 1.5, palette.orange.faded(0.7));
    canvas.disc(mark.0, 18.0, palette.orange.faded(0.18));
    canvas.ring(mark.0, 18.0, 2.0, palette.orange);
    canvas.dart(position.0, velocity.0, 24.0, palette.ink);
}
