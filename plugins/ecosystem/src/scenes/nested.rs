//! The `nested-flocks` scene: each creature is a flock of cells, and the creatures flock in turn.
//!
//! In each step, a creature's steering force is passed down to its cells. After the cells have
//! moved, the creature's position and velocity are recomputed as their means.

use biotope_engine::math::{heading, mean};
use biotope_engine::prelude::*;
use biotope_engine::{Column, Table};
use biotope_flocking::{Boid, FlockPlugin, FlockingPlugin, Flocks, Neighbours, Sight, SightOf};
use biotope_steering::{AddBehaviour, Steering};
use serde::{Deserialize, Serialize};

/// A cell's maximum speed, as a multiple of its creature's, so that a straggler can catch up.
const CELL_SPEED: f32 = 2.0;
/// A cell's maximum steering force, as a multiple of its creature's.
const CELL_FORCE: f32 = 4.0;

/// A creature's maximum steering force, in world units per step².
const CREATURE_FORCE: f32 = 0.04;

pub(crate) fn scene() -> Scene {
    Scene::new("nested-flocks", "Flocks of flocks", "Each creature is a flock, and the creatures flock.")
        .look_for(
            "Each blob is a flock of cells, and is nothing but their middle and their mean velocity. \
             The blobs follow the same three rules among themselves, and what a blob wants, all its cells feel.",
        )
        .try_this("Weaken Loyalty until the creatures melt into each other. Add Swirl, or scatter one with the tool.")
        .rule(&[
            "creature = the mean of its cells",
            "creatures flock, by {separation}, {alignment} and {cohesion}",
            "each cell gets its creature's force, and:",
            "  {cell_separation} × keep apart",
            "  {cell_alignment} × align",
            "  {loyalty} × keep to the creature, circling it by {swirl}",
        ])
        .keywords("boids swarm superorganism hierarchy emergence")
        .credit("An exercise in Daniel Shiffman's The Nature of Code, on Craig Reynolds' boids (1987).")
        .plugin(FlockingPlugin)
        .build(|app| {
            app.add_plugins(FlockPlugin::<Creature>::default())
                .save_component::<Creature>("creature")
                .save_component::<Cell>("cell")
                .add_steering_system(steer_cells);
        })
        .params(Herd::default())
        .params(Cells::default())
        .params(Arena::wrapping(1600.0, 900.0))
        .spawn(spawn)
        .tune(apply_rules)
        .step(Stage::Interact, average_cells)
        .overlay("bodies", "Each creature's middle, as a disc behind its cells.", draw_bodies)
        .draw(draw_cells)
        .inspect(inspect)
        .tool("scatter", "Drag to throw cells aside.", scatter)
        .metric("polarization", "How alike the creatures' headings are, from 0 to 1.", |all: Query<&Velocity, With<Creature>>| {
            let [x, y] = [0, 1].map(|axis| mean(all.iter().map(|velocity| velocity.normalize_or_zero()[axis])));
            (x * x + y * y).sqrt()
        })
        .metric("spread", "The mean distance of a cell from its creature's middle.", |all: Query<&Creature>| {
            mean(all.iter().map(|creature| creature.spread))
        })
        .counter("cells", "The cells of all creatures.", |all: Query<(), With<Cell>>| all.count() as u64)
        .show(&["polarization", "spread", "bodies"])
        .table(table)
        .preset("whirlpools", "The cells circle within each creature.", "swirl=1.2 loyalty=0.9")
        .preset("giants", "A few creatures of many cells.", "count=7 cells=400 radius=520 separation_radius=300")
        .preset("plankton", "Many creatures of a few cells.", "count=150 cells=9 radius=110 separation_radius=55")
}

/// Parameters of the outer flock, whose members are the creatures.
#[derive(Resource, Params, Clone)]
#[params(group = "Creatures")]
struct Herd {
    /// How many creatures there are.
    #[param(default = 30, limits = 1..=2_000, slider = 1..=200, log, restart)]
    count: u32,
    /// How strongly a creature steers away from those that are too close.
    #[param(default = 2.0, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    separation: f32,
    /// How strongly it steers the way that its neighbours are going.
    #[param(default = 0.8, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    alignment: f32,
    /// How strongly it steers toward their middle.
    #[param(default = 0.8, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    cohesion: f32,
    /// How far it sees other creatures.
    #[param(default = 240.0, limits = 0.0..=1e6, slider = 0.0..=600.0, unit = "units")]
    radius: f32,
    /// How near another must be to be steered away from.
    #[param(default = 140.0, limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    separation_radius: f32,
    /// The speed that a creature wants. Its cells can go twice as fast.
    #[param(default = 1.6, limits = 0.0..=500.0, slider = 0.0..=5.0, unit = "units/step")]
    max_speed: f32,
}

/// Parameters of the inner flocks, whose members are the cells.
#[derive(Resource, Params, Clone)]
#[params(group = "Cells")]
struct Cells {
    /// How many cells make a creature.
    #[param(default = 45, limits = 1..=500, slider = 2..=400, log, restart)]
    cells: u32,
    /// How strongly a cell steers away from those that are too close.
    #[param(default = 1.5, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    cell_separation: f32,
    /// How strongly it steers the way that the cells round it are going.
    #[param(default = 0.15, limits = -100.0..=100.0, slider = 0.0..=2.0)]
    cell_alignment: f32,
    /// How strongly it keeps to its own creature.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    loyalty: f32,
    /// How much it wants to circle its creature's middle.
    #[param(default = 0.25, limits = -10.0..=10.0, slider = -2.0..=2.0)]
    swirl: f32,
}

/// A member of the outer flock. Creatures are spawned before their cells, so a creature's id is
/// also its index in per-creature lists.
#[derive(Component, Default, Serialize, Deserialize)]
#[require(Steering)]
struct Creature {
    weights: Boid,
    /// The mean distance of the creature's cells from its centre, in world units.
    spread: f32,
}

impl Flocks for Creature {
    fn weights(&self) -> Boid {
        self.weights
    }
}

/// A member of an inner flock, holding the id of its creature.
#[derive(Component, Serialize, Deserialize)]
struct Cell(Id);

/// Returns the nominal radius of a creature with this many cells, in world units.
fn creature_radius(cells: &Cells) -> f32 {
    6.5 * (cells.cells as f32).sqrt()
}

fn spawn(
    mut commands: Commands,
    herd: Res<Herd>,
    cells: Res<Cells>,
    arena: Res<Arena>,
    random: Random,
) {
    let stream = |number: u32| random.stream("creature", Id(number.into()));
    let start = |stream: &mut biotope_engine::Stream| {
        (stream.point_in(arena.bounds()), stream.direction() * herd.max_speed)
    };
    for (at, velocity) in (0..herd.count).map(|number| start(&mut stream(number))) {
        commands.spawn((Creature::default(), Position(at), Velocity(velocity)));
    }
    for number in 0..herd.count {
        let mut stream = stream(number);
        // The stream is the same as in the loop above, so this repeats the creature's start.
        let (middle, velocity) = start(&mut stream);
        let cell = |_| {
            let at = arena
                .wrap(middle + stream.direction() * stream.unit().sqrt() * creature_radius(&cells));
            (Cell(Id(number.into())), Boid::default(), Position(at), Velocity(velocity))
        };
        commands.spawn_batch(Vec::from_iter((0..cells.cells).map(cell)));
    }
}

/// Copies the scene's parameters to the weights, steering limits and sight of both flocks.
fn apply_rules(
    mut creatures: Query<(&mut Creature, &mut Steering)>,
    mut boids: Query<(&mut Boid, &mut Steering), Without<Creature>>,
    (mut far, mut near): (ResMut<SightOf<Creature>>, ResMut<Sight>),
    (herd, cells): (Res<Herd>, Res<Cells>),
) {
    (far.sight.radius, far.sight.separation_radius) = (herd.radius, herd.separation_radius);
    (near.radius, near.separation_radius) = (20.0, 12.0);
    for (mut creature, mut steering) in &mut creatures {
        creature.weights = Boid::new(herd.separation, herd.alignment, herd.cohesion);
        *steering = Steering::new(herd.max_speed, CREATURE_FORCE);
    }
    for (mut boid, mut steering) in &mut boids {
        *boid = Boid::new(cells.cell_separation, cells.cell_alignment, 0.0);
        *steering = Steering::new(CELL_SPEED * herd.max_speed, CELL_FORCE * CREATURE_FORCE);
    }
}

/// Adds two forces to each cell: its creature's steering force, and a loyalty force that matches
/// the creature's heading, pulls the cell towards the centre and makes it orbit there.
fn steer_cells(
    creatures: Query<(&Id, &Position, &Velocity, &Steering), With<Creature>>,
    mut members: Query<(&Cell, &Position, &Velocity, &mut Steering), Without<Creature>>,
    (herd, cells, arena): (Res<Herd>, Res<Cells>, Res<Arena>),
    mut creature_states: Local<Vec<[Vec2; 3]>>,
) {
    creature_states.resize(herd.count as usize, [Vec2::ZERO; 3]);
    for (id, at, velocity, steering) in &creatures {
        if let Some(state) = creature_states.get_mut(id.0 as usize) {
            *state = [at.0, heading(velocity.0) * steering.max_speed, steering.force];
        }
    }
    for (cell, at, velocity, mut steering) in &mut members {
        let [middle, cruise, force] =
            creature_states.get(cell.0.0 as usize).copied().unwrap_or_default();
        let home = arena.offset(at.0, middle) / creature_radius(&cells);
        let desired = cruise + (home + home.perp() * cells.swirl) * herd.max_speed;
        let own = steering.force_for(desired, velocity.0) * cells.loyalty;
        steering.force += own + force;
    }
}

/// Sets each creature's position, velocity and spread to the means over its cells.
fn average_cells(
    mut creatures: Query<(&Id, &mut Creature, &mut Position, &mut Velocity)>,
    members: Query<(&Cell, &Position, &Velocity), Without<Creature>>,
    (herd, cells, arena): (Res<Herd>, Res<Cells>, Res<Arena>),
    mut sums: Local<Vec<(Vec2, [i64; 5])>>,
) {
    // Sum in fixed point, so that the result does not depend on the order of the cells.
    const SCALE: f32 = 65_536.0;
    sums.resize(herd.count as usize, Default::default());
    for (id, _, at, _) in &creatures {
        sums.get_mut(id.0 as usize).into_iter().for_each(|sum| *sum = (at.0, [0; 5]));
    }
    for (cell, at, velocity) in &members {
        if let Some((middle, sums)) = sums.get_mut(cell.0.0 as usize) {
            let offset = arena.offset(*middle, at.0);
            for (sum, part) in
                sums.iter_mut().zip([offset.x, offset.y, velocity.x, velocity.y, offset.length()])
            {
                *sum = sum.wrapping_add((part * SCALE) as i64);
            }
        }
    }
    for (id, mut creature, mut at, mut velocity) in &mut creatures {
        if let Some((middle, sums)) = sums.get(id.0 as usize) {
            let [x, y, vx, vy, spread] = sums.map(|sum| sum as f32 / SCALE / cells.cells as f32);
            (at.0, velocity.0, creature.spread) =
                (arena.wrap(*middle + vec2(x, y)), vec2(vx, vy), spread);
        }
    }
}

/// The scatter tool: throws cells away from the pointer.
fn scatter(
    In(gesture): In<Gesture>,
    mut cells: Query<(&mut Position, &mut Velocity), With<Cell>>,
    arena: Res<Arena>,
) {
    const REACH: f32 = 70.0;
    for (mut at, mut velocity) in cells.iter_mut().filter(|(at, _)| gesture.distance(at.0) < REACH)
    {
        let away = heading(at.0 - gesture.at);
        (at.0, velocity.0) =
            (arena.wrap(at.0 + away * (REACH - gesture.distance(at.0))), away * 3.0);
    }
}

fn draw_bodies(InMut(canvas): InMut<Canvas>, creatures: Query<(&Id, &Position, &Creature)>) {
    for (id, at, creature) in &creatures {
        canvas.disc(
            at.0,
            (1.6 * creature.spread + 8.0).min(200.0),
            canvas.palette().series(id.0 as usize).faded(0.12),
        );
    }
}

fn draw_cells(InMut(canvas): InMut<Canvas>, cells: Query<(&Cell, &Position, &Velocity)>) {
    let palette = canvas.palette();
    let colour = |cell: &Cell| palette.series(cell.0.0 as usize);
    if cells.count() > canvas.shape_budget() {
        canvas.speckle(cells.iter().map(|(cell, at, _)| (at.0, colour(cell))));
    } else {
        cells
            .iter()
            .for_each(|(cell, at, velocity)| canvas.dart(at.0, velocity.0, 11.0, colour(cell)));
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    cells: Query<&Cell>,
    creatures: Query<(&Id, Entity, &Creature, &Steering, &Velocity)>,
    flock: Neighbours<Creature>,
) {
    let owner = cells.get(inspection.entity).map_or(inspection.id, |cell| cell.0);
    if let Some((_, entity, creature, steering, velocity)) =
        creatures.iter().find(|(id, ..)| **id == owner)
    {
        inspection.value("creature", owner.0);
        inspection.value("its neighbours", flock.neighbours(entity));
        for (name, force) in ["separation", "alignment", "cohesion"]
            .into_iter()
            .zip(flock.forces(entity, creature, steering, velocity.0))
        {
            inspection.force(name, force);
        }
    }
}

fn table(cells: Query<(&Id, &Position, &Velocity, &Cell)>) -> Table {
    let rows = || cells.iter().sort::<&Id>();
    let mut table = Table::of_movers(rows().map(|(id, at, velocity, _)| (id, at, velocity)));
    table.extend([("creature", Column::Whole(rows().map(|row| row.3.0.0).collect()))]);
    table
}

#[cfg(test)]
mod tests {
    use biotope_engine::{Run, Setup};

    use super::*;

    fn run(settings: &str) -> Run {
        let mut setup = Setup::new(scene());
        settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
        let mut run = Run::new(setup, &Workers::default()).unwrap();
        run.advance(2_500).unwrap();
        run
    }

    #[test]
    fn cells_hold_together_and_creatures_align_by_their_own_rule() {
        let mut usual = run("");
        assert!(
            usual.metric("polarization").unwrap() > 0.8 && usual.metric("spread").unwrap() < 40.0
        );
        assert!(run("alignment=0 cohesion=0").metric("polarization").unwrap() < 0.6);
        assert!(run("loyalty=0").metric("spread").unwrap() > 100.0);
    }

    #[test]
    fn a_creature_is_the_mean_of_its_cells() {
        let run = run("count=5");
        let (world, arena) = (run.world(), run.world().resource::<Arena>());
        let mut cells = world.try_query::<(&Cell, &Position, &Velocity)>().unwrap();
        for (id, at, velocity, _) in
            world.try_query::<(&Id, &Position, &Velocity, &Creature)>().unwrap().iter(world)
        {
            let own = Vec::from_iter(cells.iter(world).filter(|(cell, ..)| cell.0 == *id));
            assert!(
                own.iter().map(|cell| arena.offset(at.0, cell.1.0)).sum::<Vec2>().length() / 45.0
                    < 1e-3
            );
            assert!(
                (own.iter().map(|cell| cell.2.0).sum::<Vec2>() / 45.0)
                    .abs_diff_eq(velocity.0, 1e-3)
            );
        }
    }
}
