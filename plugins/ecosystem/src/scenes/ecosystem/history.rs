//! What the charts remember, in bounded memory.

use std::collections::VecDeque;

use biotope_engine::prelude::*;
use biotope_engine::thin_out;
use biotope_flocking::{Boid, Hunt};
use serde::{Deserialize, Serialize};

use super::animal::Kind;
use super::genome::Genome;

/// The steps between two counts, and how many are kept.
const COUNT_EVERY: u64 = 32;
const MAX_COUNTS: usize = 300;

/// The steps between two censuses at first. That doubles whenever there are too many.
const FIRST_GAP: u64 = 128;
pub(super) const MAX_CENSUSES: usize = 40;

pub(super) const BINS: usize = 12;

pub(super) fn history(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<History>().save_resource::<History>("chronicle"))
        .step(Stage::Measure, record)
}

/// For each kind, and for size, speed and sight, how many have the gene in each bin.
pub(super) type Census = [[[u32; BINS]; 3]; 2];

#[derive(Resource, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Grazers and hunters of late, oldest first.
    pub counts: VecDeque<[u32; 2]>,
    /// Evenly through the whole run.
    pub censuses: Vec<Census>,
    doublings: u8,
    /// For each kind, the last step that it lived in.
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
    if clock.step.is_multiple_of(FIRST_GAP << history.doublings.min(50)) {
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
