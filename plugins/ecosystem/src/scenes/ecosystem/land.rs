//! The ecosystem's terrain: meandering rivers with a current, and a meadow whose fertility depends
//! on Perlin noise and on the distance from a river bank.

use biotope_automata::{Meadow, MeadowPlugin, Regrowth};
use biotope_engine::math::{direction_in_turns, heading};
use biotope_engine::prelude::*;
use biotope_engine::{Perlin, restored};
use biotope_steering::FlowField;

use super::energy::EnergyLedger;

/// The side of a cell of grass, in world units.
const CELL_SIZE: f32 = 12.0;

/// The nominal wavelength of a river's meanders (x) and the spacing of rivers (y), in world units.
const REPEAT: Vec2 = vec2(1300.0, 900.0);

/// The typical width of a patch of good or poor soil, in world units.
const SOIL_PATCH_SIZE: f64 = 190.0;

/// Adds the arena, the meadow and the rivers to the scene.
pub(super) fn land(scene: Scene) -> Scene {
    scene
        .plugin(MeadowPlugin)
        .params(Regrowth::default())
        .params(Water::default())
        .params(Arena::wrapping(REPEAT.x, REPEAT.y))
        .limits("width", 100.0..=20_000.0)
        .limits("height", 100.0..=20_000.0)
        .spawn(create_meadow)
        .audit(check_restored)
        .tune(update_flow_field)
}

/// The parameters of the rivers.
#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "River")]
pub(super) struct Water {
    /// How fast the middle of the river carries things along.
    #[param(default = 1.2, limits = -50.0..=50.0, slider = -4.0..=4.0, unit = "units/step")]
    pub current: f32,
    /// How wide the river is. Nothing grows in it, and most on its banks.
    #[param(default = 64.0, limits = 0.0..=300.0, unit = "units", restart)]
    pub river_width: f32,
}

/// The paths of the rivers, each a sum of two sinusoids. A whole number of periods fits the arena,
/// so the rivers are continuous where it wraps.
#[derive(Clone, Copy)]
pub(super) struct Rivers {
    /// The wavelength of the meanders (x) and the spacing of rivers (y), in world units.
    pub repeat: Vec2,
    /// The phase of the meanders, in turns.
    phase: f32,
}

impl Rivers {
    pub fn of(arena: &Arena, random: &Random) -> Self {
        let repeat = arena.size() / (arena.size() / REPEAT).round().max(Vec2::ONE);
        Self { repeat, phase: random.fixed_stream("river", Id(0)).unit() }
    }

    /// Returns the y coordinate of the lowest river's centre line at `x`, and its unit tangent
    /// there.
    pub fn middle(&self, x: f32) -> (f32, Vec2) {
        let turns = x / self.repeat.x + self.phase;
        let (slow, quick) =
            (direction_in_turns(turns), direction_in_turns(2.0 * turns + 3.0 * self.phase));
        let slope = (0.14 * slow.x + 0.12 * quick.x) * std::f32::consts::TAU * self.repeat.y
            / self.repeat.x;
        ((0.5 + 0.14 * slow.y + 0.06 * quick.y) * self.repeat.y, heading(vec2(1.0, slope)))
    }

    /// Returns the approximate distance from a point to its river's centre line, in world units,
    /// and the river's direction there.
    fn distance_and_direction(&self, point: Vec2) -> (f32, Vec2) {
        let (y, tangent) = self.middle(point.x);
        ((point.y.rem_euclid(self.repeat.y) - y).abs() * tangent.x, tangent)
    }
}

/// Creates the meadow, and records its initial energy in the ledger.
fn create_meadow(
    mut commands: Commands,
    water: Res<Water>,
    arena: Res<Arena>,
    mut ledger: ResMut<EnergyLedger>,
    random: Random,
) {
    let (rivers, noise) =
        (Rivers::of(&arena, &random), Perlin::new(random.fixed_stream("soil", Id(0))));
    let meadow = Meadow::new(arena.size(), CELL_SIZE, 0.6, |point| {
        let from_bank = rivers.distance_and_direction(point).0 - water.river_width / 2.0;
        let patch = noise.evenly_at(
            f64::from(point.x) / SOIL_PATCH_SIZE,
            f64::from(point.y) / SOIL_PATCH_SIZE,
            0.0,
        );
        let watered =
            if water.river_width > 0.0 { (1.0 - from_bank / 130.0).max(0.0) } else { 0.0 };
        if from_bank < 0.0 { 0.0 } else { (0.55 + 0.75 * patch + 0.7 * watered).clamp(0.0, 1.0) }
    });
    ledger.given += meadow.total();
    commands.insert_resource(meadow);
}

fn check_restored(meadow: Option<Res<Meadow>>) -> Outcome {
    restored("meadow", meadow)?;
    Ok(())
}

/// Rebuilds the rivers' flow field when their parameters change. The field is derived from the
/// parameters, so it is not saved.
fn update_flow_field(
    mut commands: Commands,
    water: Res<Water>,
    arena: Res<Arena>,
    workers: Res<Workers>,
    random: Random,
    mut made_for: Local<Option<Water>>,
) {
    if made_for.replace(water.clone()).as_ref() != Some(&water) {
        let (rivers, mut field) =
            (Rivers::of(&arena, &random), FlowField::new(arena.bounds(), CELL_SIZE));
        field.fill(&workers, |_, point| {
            let (distance, tangent) = rivers.distance_and_direction(point);
            let across = distance / (water.river_width / 2.0).max(1e-6);
            // A parabolic velocity profile, which is fastest on the centre line.
            if across < 1.0 {
                tangent * water.current * (1.0 - 0.7 * across * across)
            } else {
                Vec2::ZERO
            }
        });
        commands.insert_resource(field);
    }
}
