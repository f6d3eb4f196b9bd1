//! Records population counts and gene histograms for the charts, in bounded memory.

use std::collections::VecDeque;

use biotope_engine::prelude::*;
use biotope_engine::thin_out;
use biotope_flocking::{Boid, Hunt};
use serde::{Deserialize, Serialize};

use super::animal::Kind;
use super::genome::Genome;

/// The number of steps between population counts.
const COUNT_EVERY: u64 = 32;
/// The number of recent population counts that are kept.
const MAX_COUNTS: usize = 300;

/// The initial number of steps between censuses.
const FIRST_CENSUS_INTERVAL: u64 = 128;
/// The most censuses kept. At the limit, every other one is dropped and the interval doubles.
pub(super) const MAX_CENSUSES: usize = 40;

/// The number of bins in a gene's histogram.
pub(super) const BINS: usize = 12;

pub(super) fn history(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<History>().save_resource::<History>("chronicle"))
        .step(Stage::Measure, record)
}

/// Histograms of the size, speed and sight genes, indexed as `[species][gene][bin]`.
pub(super) type Census = [[[u32; BINS]; 3]; 2];

/// The data behind the charts and the extinction banner.
#[derive(Resource, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Recent population counts, as `[grazers, hunters]`, oldest first.
    pub counts: VecDeque<[u32; 2]>,
    /// Censuses at even intervals over the whole run, oldest first.
    pub censuses: Vec<Census>,
    /// The number of times that the interval between censuses has doubled.
    doublings: u8,
    /// For each species, the last step after which it had a living member.
    pub last_seen: [Option<u64>; 2],
}

fn record(
    mut history: ResMut<History>,
    grazers: Query<(), With<Boid>>,
    hunters: Query<(), With<Hunt>>,
    genomes: Query<(&Kind, &Genome)>,
    clock: Res<Clock>,
) {
    let counts = [grazers.count() as u32, hunters.count() as u32];
    for (last_seen, _) in history.last_seen.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
        *last_seen = Some(clock.step + 1);
    }
    if clock.step.is_multiple_of(COUNT_EVERY) {
        if history.counts.len() >= MAX_COUNTS {
            history.counts.pop_front();
        }
        history.counts.push_back(counts);
    }
    if clock.step.is_multiple_of(FIRST_CENSUS_INTERVAL << history.doublings.min(50)) {
        if history.censuses.len() >= MAX_CENSUSES {
            thin_out(&mut history.censuses);
            history.doublings = history.doublings.saturating_add(1);
        }
        let mut census = Census::default();
        for (&kind, genome) in &genomes {
            for (bins, gene) in census[kind as usize].iter_mut().zip(&genome.0) {
                bins[((gene * BINS as f32) as usize).min(BINS - 1)] += 1;
            }
        }
        history.censuses.push(census);
    }
}
