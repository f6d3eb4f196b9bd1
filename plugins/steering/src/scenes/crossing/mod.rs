//! The `crossing` scene: crowds pass through each other without touching, by ORCA.

mod layout;
mod queue;

use biotope_engine::math::{mean, with_length};
use biotope_engine::prelude::*;
use biotope_engine::{Notes, moving_agents};
use layout::{Ground, Layout};
use serde::{Deserialize, Serialize};

use crate::orca::OVERLAP_TOLERANCE;
use crate::parts::building;
use crate::{
    AddBehaviour, AvoidWalls, Behaviour, Confined, Orca, OrcaPlugin, Steering, Vehicle, explained,
};

/// The length of a step, in seconds.
const STEP: f32 = 0.25;

/// Near its goal, a walker's speed is limited to the remaining distance divided by this many steps.
const SLOWING_STEPS: f32 = 20.0;

pub(crate) fn scene() -> Scene {
    Scene::new("crossing", "Crossing", "Everyone gives way by half, and nobody touches.")
        .look_for(
            "Each walks to the opposite side of the circle. From its nearest neighbours it works out \
             which velocities would end in a collision, takes half of the blame for each, and picks \
             the safe velocity nearest to the one that it wants. Colour shows where it is going.",
        )
        .try_this("Shorten the horizon, and they give way only at the last moment. In Counterflow, watch lanes form that nobody planned.")
        .rule(&[
            "preferred = toward its goal at {speed}",
            "for the nearest {neighbours} within {sight}:",
            "  forbid its half of the velocities that touch within {horizon}",
            "velocity = the allowed one nearest to preferred",
            "if that is less than half as fast, try up to {sidestep} to the right",
        ])
        .keywords("orca rvo reciprocal collision avoidance pedestrians people crowd lanes doorway")
        .credit("Jur van den Berg, Stephen Guy, Ming Lin and Dinesh Manocha (2011).")
        .plugin(OrcaPlugin)
        .params(Walking::default())
        .params(Ground::default())
        .only_when("layout", &["circle"], &["circle"])
        .only_when("layout", &["doorway"], &["door"])
        .params(Population::of(250))
        .limits("count", 0.0..=100_000.0)
        .slider("count", 2.0..=10_000.0)
        .build(|app| {
            app.add_behaviour::<Walker>()
                .init_resource::<DeepestOverlap>()
                .save_component::<Walker>("walker")
                .save_resource::<DeepestOverlap>("deepest overlap");
        })
        .spawn(spawn)
        .tune(tune)
        .build(|app| _ = app.add_systems(Step, (follow_progress, queue::give_way).chain().in_set(Stage::Breed)))
        .step(Stage::Measure, |mut deepest: ResMut<DeepestOverlap>, crowd: Crowd| deepest.0 = deepest.0.max(crowd.overlap()))
        .with(building::part)
        .draw(draw)
        .with(explained::<Walker>)
        .with(explained::<AvoidWalls>)
        .inspect(inspect)
        .table(moving_agents::<Walker>)
        .counter("count", "The number of walkers.", |walkers: Query<(), With<Walker>>| walkers.count() as u64)
        .metric("arrived", "The share that have come within a radius of a goal, or walked the corridor's length.", arrived)
        .metric("overlap", "The deepest that two have overlapped so far, as a share of two radii. Under 0.0005 is rounding, and counts as 0.", overlap)
        .metric("lanes", "The mean cosine between the ways that two want to go, of those within ten radii who are in each other's path: 1 in perfect lanes.", |crowd: Crowd| crowd.lanes())
        .show(&["arrived", "lanes"])
        .preset("counterflow", "Two crowds go opposite ways down a corridor, and sort themselves into lanes.", "layout=corridor count=400 sidestep=0")
        .preset("doorway", "A crowd squeezes through one door.", "layout=doorway horizon=3")
        .preset("plaza", "Thousands cross a square, each to one place after another.", "layout=plaza count=4000 horizon=3")
        .thumbnail_at(330)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Walking")]
struct Walking {
    /// How far ahead a walker keeps clear of others. A step is a quarter of a second.
    #[param(default = 10.0, limits = 0.25..=1e4, slider = 0.25..=20.0, unit = "seconds")]
    horizon: f32,
    /// The fastest that it walks.
    #[param(default = 2.0, limits = 0.0..=1000.0, slider = 0.0..=6.0, unit = "units/s")]
    speed: f32,
    /// The most others that it gives way to in good time, nearest first. It touches none of the rest.
    #[param(default = 10, limits = 0..=100, slider = 0..=20)]
    neighbours: u32,
    /// How near another must be to be heeded.
    #[param(default = 15.0, limits = 0.0..=1000.0, slider = 0.0..=50.0, unit = "units")]
    sight: f32,
    /// The farthest to its right that one that is held up tries instead. At 0 the circle jams.
    #[param(default = 120.0, limits = -180.0..=180.0, unit = "degrees")]
    sidestep: f32,
    /// How much its preferred velocity wavers, as a share of its speed. That breaks perfect stand-offs.
    #[param(default = 0.1, limits = 0.0..=1.0)]
    sway: f32,
    /// A walker's radius.
    #[param(default = 1.5, limits = 0.1..=100.0, slider = 0.5..=4.0, unit = "units", restart)]
    radius: f32,
}

#[derive(Component, Clone, Copy, Serialize, Deserialize)]
#[require(Orca::new(0.0), AvoidWalls::new(0.0, 0.0, 0.0))]
struct Walker {
    /// The unit vector along which the walker set out.
    heading: Vec2,
    /// The walker's destination, or `None` in the corridor.
    goal: Option<Vec2>,
    /// The distance covered along `heading`, in world units.
    walked: f32,
    has_arrived: bool,
    /// A perturbation of the preferred velocity, as a fraction of the preferred speed.
    sway: Vec2,
}

impl Behaviour for Walker {
    const NAME: &'static str = "walk";
    type Senses = Ground;

    fn desire(&self, vehicle: &Vehicle, ground: &Ground) -> Option<Vec2> {
        let speed = vehicle.steering.max_speed;
        let way = self.goal.map_or(self.heading * speed, |goal| {
            let next = ground.next_stop(vehicle.position, goal, &vehicle.arena);
            with_length(
                next - vehicle.position,
                speed.min(goal.distance(vehicle.position) / SLOWING_STEPS),
            )
        });
        Some(way + self.sway * way.length())
    }

    fn draw(&self, vehicle: &Vehicle, _: &Ground, canvas: &mut Canvas) {
        if let Some(goal) = self.goal {
            canvas.ring(goal, 5.0 * canvas.point(), 1.5, canvas.palette().yellow);
            canvas.line(vehicle.position, goal, 1.0, canvas.palette().yellow.faded(0.3));
        }
    }
}

/// The deepest overlap up to the start of the last step, as a fraction of a walker's diameter.
#[derive(Resource, Default, Serialize, Deserialize)]
struct DeepestOverlap(f32);

#[derive(bevy_ecs::system::SystemParam)]
struct Crowd<'w, 's> {
    hash: Res<'w, SpatialHash<Orca>>,
    walking: Res<'w, Walking>,
    walkers: Query<'w, 's, &'static Walker>,
}

impl Crowd<'_, '_> {
    /// Each pair of walkers less than `radius` apart, as two slots and the offset between them.
    fn pairs(&self, radius: f32) -> impl Iterator<Item = (usize, usize, Vec2)> {
        self.hash.points().iter().enumerate().flat_map(move |(own, point)| {
            let later =
                self.hash.within(point.position, radius).filter(move |&(slot, _)| slot > own);
            later.map(move |(slot, offset)| (own, slot, offset))
        })
    }

    /// The deepest overlap at the start of the step, as a fraction of a walker's diameter.
    fn overlap(&self) -> f32 {
        let diameter = 2.0 * self.walking.radius;
        self.pairs(diameter)
            .map(|(.., offset)| 1.0 - offset.length() / diameter)
            .fold(0.0, f32::max)
    }

    /// The lane order parameter: the mean cosine between the headings of nearby walkers that are in
    /// each other's path.
    fn lanes(&self) -> f64 {
        let heading = |slot| {
            self.walkers.get(self.hash.entity(slot)).map_or(Vec2::ZERO, |walker| walker.heading)
        };
        let radius = self.walking.radius;
        let in_path = self
            .pairs(10.0 * radius)
            .filter(|&(one, _, offset)| heading(one).perp_dot(offset).abs() < 1.9 * radius);
        mean(in_path.map(|(one, other, _)| heading(one).dot(heading(other))))
    }
}

fn spawn(
    mut commands: Commands,
    (ground, walking, population): (Res<Ground>, Res<Walking>, Res<Population>),
    random: Random,
    mut notes: ResMut<Notes>,
) {
    let plan = ground.plan(population.count, walking.radius);
    if ground.layout == Layout::Circle && plan.circle > ground.circle {
        notes.add(format!(
            "The circle has a radius of {:.0}, so that all {} fit on it.",
            plan.circle, population.count
        ));
    }
    for (start, goal, heading) in plan.trips(&mut random.stream("places", Id(0))) {
        commands.spawn((
            Position(start),
            Walker { heading, goal, walked: 0.0, has_arrived: false, sway: Vec2::ZERO },
        ));
    }
    plan.walls().into_iter().for_each(|wall| _ = commands.spawn(wall));
}

fn tune(
    mut walkers: Query<(&mut Steering, &mut Orca, &mut AvoidWalls, &mut Confined)>,
    (ground, walking, population): (Res<Ground>, Res<Walking>, Res<Population>),
    mut arena: ResMut<Arena>,
) {
    let Walking { radius, sight, neighbours, sidestep, .. } = *walking;
    *arena = ground.plan(population.count, radius).arena;
    let stride = walking.speed * STEP;
    for (mut steering, mut orca, mut avoid, mut confined) in &mut walkers {
        // The force limit is high enough to reverse direction in one step.
        *steering = Steering::new(stride, 3.0 * stride);
        *orca = Orca { radius, horizon: walking.horizon / STEP, sight, neighbours, sidestep };
        (*avoid, *confined) = (AvoidWalls::new(1.0, 8.0, 1.2 * radius), Confined::new(0.0));
    }
}

fn follow_progress(
    mut walkers: Query<(&Id, &Position, &Velocity, &mut Walker)>,
    (walking, ground, arena): (Res<Walking>, Res<Ground>, Res<Arena>),
    random: Random,
) {
    for (&id, position, velocity, mut walker) in &mut walkers {
        walker.walked += velocity.dot(walker.heading);
        let is_there = walker.goal.map_or(walker.walked >= arena.width, |goal| {
            goal.distance(position.0) < walking.radius
        });
        walker.has_arrived |= is_there;
        let mut stream = random.stream("sway", id);
        if is_there && ground.layout == Layout::Plaza {
            let goal = stream.point_in(arena.bounds());
            (walker.goal, walker.heading) = (Some(goal), (goal - position.0).normalize_or(Vec2::X));
        }
        walker.sway = vec2(stream.range(-1.0..1.0), stream.range(-1.0..1.0)) * walking.sway;
    }
}

fn arrived(walkers: Query<&Walker>) -> f64 {
    mean(walkers.iter().map(|walker| f32::from(walker.has_arrived)))
}

fn overlap(deepest: Res<DeepestOverlap>, crowd: Crowd) -> f64 {
    let deepest = deepest.0.max(crowd.overlap());
    if deepest < 2.0 * OVERLAP_TOLERANCE { 0.0 } else { deepest.into() }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    walkers: Query<(&Position, &Velocity, &Walker)>,
    walking: Res<Walking>,
) {
    let (palette, radius, near) =
        (canvas.palette(), walking.radius, canvas.view().nearby(walking.radius));
    let shown = walkers.iter().filter(|(position, ..)| near.contains(position.0));
    if shown.clone().count() > canvas.shape_budget() {
        return canvas.speckle(
            shown.map(|(position, _, walker)| (position.0, palette.compass(walker.heading))),
        );
    }
    for (position, velocity, walker) in shown {
        canvas.disc(position.0, radius, palette.compass(walker.heading));
        if radius > 4.0 * canvas.point() && velocity.length() > 0.05 * walking.speed * STEP {
            canvas.dart(position.0, velocity.0, 1.3 * radius, palette.background.faded(0.7));
        }
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    walkers: Query<&Orca>,
    hash: Res<SpatialHash<Orca>>,
) {
    if let (Ok(orca), Some(slot)) = (walkers.get(inspection.entity), hash.slot(inspection.entity)) {
        let mut heeded = Vec::new();
        orca.heeded(slot, &hash, &mut heeded);
        inspection.value("neighbours", heeded.len());
        inspection.neighbours.extend(heeded.into_iter().map(|near| near.offset));
    }
}
