//! The `bloops` scene: natural selection in an ecosystem, without generations or a fitness
//! function. One gene trades size against speed.

mod births;
mod feeding;
mod picture;

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Perlin, Stream, Table};
use births::Census;
use feeding::FoodSupply;
use serde::{Deserialize, Serialize};

use crate::{Gene, Species};

pub(crate) fn scene() -> Scene {
    Scene::new("bloops", "Bloops", "Nobody keeps score: those who eat live, and those who live breed.")
        .look_for(
            "One gene makes a bloop small and quick, or large and slow. They wander blindly, fade \
             as they starve, and leave food when they die. The histogram shows which sizes are \
             winning.",
        )
        .try_this("Skip ahead a few times, and see where the histogram settles. Scatter food, or stop it falling.")
        .rule(&[
            "size = gene × {max_diameter}",
            "speed = (1 − gene) × {max_speed}",
            "health −= {hunger}, and += {nourishment} for each piece eaten; at 0 it dies",
            "with the chance {birth_rate}: a child, whose gene is new with the chance {mutation_rate}",
        ])
        .keywords("natural selection ecosystem food survival trade-off")
        .credit("Daniel Shiffman, The Nature of Code.")
        .build(|app| {
            app.save_component::<Bloop>("bloop").save_component::<Gene<Physique>>("gene");
        })
        .params(Physique::default())
        .with(births::births)
        .with(feeding::feeding)
        .params(Arena::wrapping(1500.0, 800.0))
        .tune(shape_bodies)
        .step(Stage::Move, wander)
        .with(picture::picture)
        .inspect(inspect)
        .counter("population", "The number of bloops alive.", |all: Query<&Bloop>| all.count() as u64)
        .counter("food", "The number of pieces of food.", |all: Query<&feeding::Food>| all.count() as u64)
        .metric("mean_gene", "The mean gene: 0 is small and quick, and 1 is large and slow.", mean_gene)
        .metric("diversity", "The gene's standard deviation.", diversity)
        .metric("generation", "The mean number of ancestors back to a founder.", generation)
        .counter("refused_births", "How many births the population cap has prevented.", |census: Res<Census>| census.refused_births)
        .plot_together(&["population", "food"])
        .plot_together(&["mean_gene", "diversity"])
        .show(&["population", "food", "mean_gene", "diversity"])
        .table(table)
        .skips("10,000 steps", |_| 10_000)
        .preset("mating", "A bloop that is ready for a child must first meet another.", "reproduction=mating")
        .preset("quick-lives", "Everything five times as fast, with more mutation.", "hunger=1 birth_rate=0.0025 food_rate=0.4 mutation_rate=0.05")
        .preset("famine", "No food falls, and they die out.", "food_rate=0")
        .preset("plenty", "So much food that the population meets its cap.", "food_rate=1.5 birth_rate=0.003 max_population=400")
        .thumbnail_at(600)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Bloops")]
struct Physique {
    /// The diameter of a bloop whose gene is 1. With the gene 0 it has none.
    #[param(default = 50.0, limits = 0.0..=1000.0, slider = 0.0..=150.0, unit = "units")]
    max_diameter: f32,
    /// The top speed along each axis of a bloop whose gene is 0. With the gene 1 it stands still.
    #[param(default = 15.0, limits = 0.0..=1000.0, slider = 0.0..=30.0, unit = "units/step")]
    max_speed: f32,
    /// How fast a bloop moves through its noise: higher values make tighter turns.
    #[param(default = 0.01, limits = 0.0..=10.0, slider = 0.0..=0.1)]
    restlessness: f32,
}

impl Species for Physique {
    type Allele = f32;

    fn length(&self) -> usize {
        1
    }

    fn random(&self, _: usize, stream: &mut Stream) -> f32 {
        stream.unit()
    }
}

impl Physique {
    fn body(&self, gene: &Gene<Self>) -> Body {
        let size = gene.0.first().map_or(0.0, |size| size.clamp(0.0, 1.0));
        Body { size, radius: size * self.max_diameter / 2.0, speed: (1.0 - size) * self.max_speed }
    }
}

#[derive(Component, Clone, Copy, Serialize, Deserialize)]
#[require(Velocity, Body)]
struct Bloop {
    health: f32,
    generation: u32,
    /// The bloop's position along its Perlin noise track.
    wandered: f64,
    /// Whether the bloop is ready for a child, and is waiting for a mate.
    is_broody: bool,
}

/// A bloop's phenotype. It is derived from the gene and the parameters, so it is not saved.
#[derive(Component, Clone, Copy, Default)]
struct Body {
    /// The gene's value, from 0 to 1.
    size: f32,
    radius: f32,
    speed: f32,
}

fn shape_bodies(mut bloops: Query<(&Gene<Physique>, &mut Body)>, physique: Res<Physique>) {
    if physique.is_changed() {
        bloops.iter_mut().for_each(|(gene, mut body)| *body = physique.body(gene));
    }
}

fn wander(
    mut bloops: Query<(&Id, &Body, &mut Bloop, &mut Position, &mut Velocity)>,
    (physique, supply, arena): (Res<Physique>, Res<FoodSupply>, Res<Arena>),
    (random, workers): (Random, Res<Workers>),
) {
    const CHUNK: usize = 1024;
    for (ids, bodies, mut bloops, mut positions, mut velocities) in
        bloops.contiguous_iter_mut().into_iter().flatten()
    {
        let chunks = bloops
            .chunks_mut(CHUNK)
            .zip(positions.chunks_mut(CHUNK))
            .zip(velocities.chunks_mut(CHUNK));
        workers.for_each(
            ids.len() * 20,
            (0..).step_by(CHUNK).zip(chunks),
            |(first, ((bloops, positions), velocities))| {
                for (((row, bloop), position), velocity) in
                    (first..).zip(bloops).zip(positions).zip(velocities)
                {
                    let track = random.fixed_stream("wander", ids[row]);
                    velocity.0 = Perlin::along(&track, bloop.wandered) * bodies[row].speed;
                    position.0 = arena.wrap(position.0 + velocity.0);
                    bloop.wandered += f64::from(physique.restlessness);
                    bloop.health -= supply.hunger;
                }
            },
        );
    }
}

fn mean_gene(bodies: Query<&Body>) -> f64 {
    mean(bodies.iter().map(|body| body.size))
}

fn diversity(bodies: Query<&Body>) -> f64 {
    let middle = mean_gene(bodies) as f32;
    mean(bodies.iter().map(|body| (body.size - middle) * (body.size - middle))).sqrt()
}

fn generation(bloops: Query<&Bloop>) -> f64 {
    mean(bloops.iter().map(|bloop| bloop.generation as f32))
}

fn inspect(InMut(inspection): InMut<Inspection>, bloops: Query<(&Bloop, &Body)>) {
    if let Ok((bloop, body)) = bloops.get(inspection.entity) {
        inspection.value("gene", format!("{:.3}", body.size));
        inspection.value("diameter", format!("{:.1}", 2.0 * body.radius));
        inspection.value("health", format!("{:.0}", bloop.health));
        inspection.value("generation", bloop.generation);
    }
}

fn table(bloops: Query<(&Id, &Position, &Velocity, &Bloop, &Body)>) -> Table {
    let rows = || bloops.iter().sort::<&Id>();
    let mut table =
        Table::of_movers(rows().map(|(id, position, velocity, ..)| (id, position, velocity)));
    table.extend([
        ("gene", Column::Real(rows().map(|row| row.4.size).collect())),
        ("health", Column::Real(rows().map(|row| row.3.health).collect())),
        ("generation", Column::Whole(rows().map(|row| row.3.generation.into()).collect())),
    ]);
    table
}
