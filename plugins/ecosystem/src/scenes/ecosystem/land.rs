//! The river, and the soil that it waters.

use biotope_automata::{Meadow, MeadowPlugin, Regrowth};
use biotope_engine::math::{direction_in_turns, heading};
use biotope_engine::prelude::*;
use biotope_engine::{Perlin, restored};
use biotope_steering::FlowField;

use super::energy::EnergyLedger;

/// The side of a cell of grass, in world units.
const CELL: f32 = 12.0;

/// About how far it is from one bend to the next like it, and from one river to the next, in world units.
const REPEAT: Vec2 = vec2(1300.0, 900.0);

/// The usual width of a patch of good or poor soil, in world units.
const PATCH: f64 = 190.0;

pub(super) fn land(scene: Scene) -> Scene {
    scene
        .plugin(MeadowPlugin)
        .params(Regrowth::default())
        .params(Water::default())
        .params(Arena::wrapping(REPEAT.x, REPEAT.y))
        .limits("width", 100.0..=20_000.0)
        .limits("height", 100.0..=20_000.0)
        .spawn(sow)
        .audit(check_restored)
        .tune(flow)
}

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

/// The rivers' courses. They join up across the world's edges.
#[derive(Clone, Copy)]
pub(super) struct Rivers {
    /// The length of a pair of bends, and the distance between two rivers, in world units.
    pub repeat: Vec2,
    phase: f32,
}

impl Rivers {
    pub fn of(arena: &Arena, random: &Random) -> Self {
        let repeat = arena.size() / (arena.size() / REPEAT).round().max(Vec2::ONE);
        Self { repeat, phase: random.fixed_stream("river", Id(0)).unit() }
    }

    /// The y of the lowest river's middle at `x`, and the direction in which it runs there.
    pub fn middle(&self, x: f32) -> (f32, Vec2) {
        let turns = x / self.repeat.x + self.phase;
        let (slow, quick) =
            (direction_in_turns(turns), direction_in_turns(2.0 * turns + 3.0 * self.phase));
        let slope = (0.14 * slow.x + 0.12 * quick.x) * std::f32::consts::TAU * self.repeat.y
            / self.repeat.x;
        ((0.5 + 0.14 * slow.y + 0.06 * quick.y) * self.repeat.y, heading(vec2(1.0, slope)))
    }

    /// How far a point is from the middle of its river, and the direction of that.
    fn seen_from(&self, point: Vec2) -> (f32, Vec2) {
        let (y, way) = self.middle(point.x);
        ((point.y.rem_euclid(self.repeat.y) - y).abs() * way.x, way)
    }
}

fn sow(
    mut commands: Commands,
    water: Res<Water>,
    arena: Res<Arena>,
    mut ledger: ResMut<EnergyLedger>,
    random: Random,
) {
    let (rivers, noise) =
        (Rivers::of(&arena, &random), Perlin::new(random.fixed_stream("soil", Id(0))));
    let meadow = Meadow::new(arena.size(), CELL, 0.6, |point| {
        let from_bank = rivers.seen_from(point).0 - water.river_width / 2.0;
        let patch = noise.evenly_at(f64::from(point.x) / PATCH, f64::from(point.y) / PATCH, 0.0);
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

/// The field follows from the parameters, so it is not saved.
fn flow(
    mut commands: Commands,
    water: Res<Water>,
    arena: Res<Arena>,
    workers: Res<Workers>,
    random: Random,
    mut made_for: Local<Option<Water>>,
) {
    if made_for.replace(water.clone()).as_ref() != Some(&water) {
        let (rivers, mut field) =
            (Rivers::of(&arena, &random), FlowField::new(arena.bounds(), CELL));
        field.fill(&workers, |_, point| {
            let (distance, way) = rivers.seen_from(point);
            let across = distance / (water.river_width / 2.0).max(1e-6);
            if across < 1.0 {
                way * water.current * (1.0 - 0.7 * across * across)
            } else {
                Vec2::ZERO
            }
        });
        commands.insert_resource(field);
    }
}
