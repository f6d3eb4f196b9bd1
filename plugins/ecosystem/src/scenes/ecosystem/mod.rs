//! The `ecosystem` scene: grass, grazers and hunters that evolve by natural selection.
//!
//! There is no fitness function. Animals sense and steer (`mind`), then eat, spend energy, breed
//! and die (`life`). `genome` defines what they inherit, `land` the terrain, and `energy` the costs
//! and the ledger that accounts for all energy.

mod animal;
mod appearance;
mod charts;
mod energy;
mod file;
mod genome;
mod history;
mod land;
mod life;
mod mind;
mod picture;
mod portrait;
mod spawning;
#[cfg(test)]
mod tests;
mod tools;

use animal::{Build, Kind, Vitals};
use biotope_automata::Meadow;
use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Table};
use biotope_flocking::{Boid, Hunt};
use energy::EnergyLedger;

/// Internal energy units per displayed unit. Energy is stored as integers so that the ledger
/// balances exactly.
const ENERGY_SCALE: f32 = 1000.0;

pub(crate) fn scene() -> Scene {
    Scene::new("ecosystem", "Ecosystem", "Grass, grazers and hunters, and nothing to guide them but hunger.")
        .look_for(
            "Small grazers school and leave bare trails in the grass. Red hunters pick off the \
             stragglers. Each has a tiny inherited brain that weighs its urges, and a colour that \
             drifts down the generations, so that families show.",
        )
        .try_this("Click a creature to follow it and watch it think. Scatter food, or make sight dear, and see the charts answer.")
        .rule(&[
            "grass grows by {growth}; a grazer eats {bite} of it",
            "a hunter's strike succeeds with about {catch}",
            "a brain turns what is seen into steering",
            "living, size, speed and sight cost energy",
            "at {birth_energy}: a child, mutated with {mutation_rate}",
            "at no energy, or at {lifespan}: death",
        ])
        .keywords("predator prey lotka volterra wolf sheep food chain ecology natural selection neuroevolution")
        .credit("After Larry Yaeger's Polyworld (1994), and the project in Daniel Shiffman's The Nature of Code.")
        .counter("grazers", "The living grazers.", |all: Query<(), With<Boid>>| all.count() as u64)
        .counter("hunters", "The living hunters.", |all: Query<(), With<Hunt>>| all.count() as u64)
        .metric("plants", "The energy that stands in the grass.", |meadow: Res<Meadow>| meadow.total() as f64 / f64::from(ENERGY_SCALE))
        .counter("generation", "The longest line of descent there has been.", |ledger: Res<EnergyLedger>| {
            u64::from(ledger.generations[0].max(ledger.generations[1]))
        })
        .counter("hunter_generation", "The same, among the hunters.", |ledger: Res<EnergyLedger>| u64::from(ledger.generations[1]))
        .metric("grazed", "The energy that grazers have gathered so far.", |ledger: Res<EnergyLedger>| ledger.grazed as f64 / f64::from(ENERGY_SCALE))
        .metric("mean_size", "The grazers' mean size.", |all: Query<&Build, With<Boid>>| mean(all.iter().map(|build| build.size)))
        .metric("mean_speed", "Their mean top speed.", |all: Query<&Build, With<Boid>>| mean(all.iter().map(|build| build.speed)))
        .metric("mean_sight", "Their mean range of sight.", |all: Query<&Build, With<Boid>>| mean(all.iter().map(|build| build.sight)))
        .show(&["grazers", "hunters", "plants"])
        .with(spawning::animals)
        .with(life::life)
        .with(mind::minds)
        .with(land::land)
        .with(history::history)
        .with(tools::tools)
        .with(picture::picture)
        .reads(file::READER)
        .exports(&file::WRITERS)
        .table(table)
        .skips("5,000 steps", |_| 5_000)
        .preset("no-hunters", "Grazers alone, held back only by the grass.", "hunter_share=0")
        .preset("lean-years", "Slow grass, and few of everything.", "growth=0.003 count=300")
        .preset("no-inheritance", "The control: each child gets random genes, so nothing evolves.", "inheritance=false")
        .preset("continent", "Twenty thousand creatures. Zoom in.", "count=20000 width=8200 height=5700 obstacles=12 obstacle_radius=110")
        .thumbnail_at(900)
}

/// Builds the scene's data table, with a row for each animal in order of id.
fn table(animals: Query<(&Id, &Position, &Velocity, &Kind, &Vitals, &Build)>) -> Table {
    let rows = Vec::from_iter(animals.iter().sort::<&Id>());
    let mut table = Table::of_movers(rows.iter().map(|row| (row.0, row.1, row.2)));
    let real = |cell: fn(&Vitals, &Build) -> f32| {
        Column::Real(rows.iter().map(|row| cell(row.4, row.5)).collect())
    };
    let whole = |cell: fn(&Vitals) -> u32| {
        Column::Whole(rows.iter().map(|row| cell(row.4).into()).collect())
    };
    table.extend([
        ("species", Column::Text(rows.iter().map(|row| row.3.name().to_owned()).collect())),
        ("energy", real(|vitals, _| vitals.energy as f32 / ENERGY_SCALE)),
        ("age", whole(|vitals| vitals.age)),
        ("generation", whole(|vitals| vitals.generation)),
        ("size", real(|_, build| build.size)),
        ("speed", real(|_, build| build.speed)),
        ("sight", real(|_, build| build.sight)),
    ]);
    table
}
