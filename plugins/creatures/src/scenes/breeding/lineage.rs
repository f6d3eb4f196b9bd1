//! The history of an evolution, in bounded memory: its champions and its fitness percentiles.

use biotope_engine::prelude::*;
use biotope_engine::thin_out;
use biotope_engine::{Result, refuse};
use serde::{Deserialize, Serialize};

use super::Champion;
use super::judging::MAX_BEATS;

/// The most generations whose percentiles are kept. Beyond it, the sampling interval doubles.
const MAX_SPREADS: usize = 512;

/// The limit on the champions' total size, as counted by `parts_of`. Beyond it, every other
/// champion is dropped.
const MAX_PARTS: usize = 400_000;

/// The champions and fitness statistics of past generations.
#[derive(Resource, Default, Serialize, Deserialize)]
pub(crate) struct Lineage {
    /// The champions, oldest first.
    champions: Vec<Champion>,
    /// The sum of `parts_of` over `champions`.
    parts: usize,
    /// The percentiles of every earlier generation whose number is a multiple of `2^halvings`.
    spreads: Vec<Spread>,
    halvings: u32,
    /// The percentiles of the current generation.
    latest: Option<Spread>,
}

/// The distribution of fitness in one generation, excluding creatures that blew up.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Spread {
    pub generation: u64,
    /// The fitness at each of [`Spread::PERCENTILES`].
    pub fitness: [f32; 5],
}

impl Spread {
    pub const PERCENTILES: [usize; 5] = [10, 25, 50, 75, 100];
}

impl Lineage {
    pub fn reigning(&self) -> Option<&Champion> {
        self.champions.last()
    }

    /// Returns the latest champion kept from `generation` or before, or else the first champion.
    pub fn reigning_in(&self, generation: u64) -> Option<&Champion> {
        let later = self.champions.partition_point(|champion| champion.generation <= generation);
        self.champions.get(later.saturating_sub(1))
    }

    /// Iterates over the recorded percentiles, oldest first, ending with the current generation's.
    pub fn spreads(&self) -> impl Iterator<Item = &Spread> + Clone {
        self.spreads.iter().chain(&self.latest)
    }

    pub(super) fn check(&self) -> Result<()> {
        for Champion { body, conditions, scores, noise, .. } in &self.champions {
            body.check()?;
            if scores.is_empty() || conditions.beats > MAX_BEATS || *noise > u32::MAX.into() {
                refuse!("a saved champion has trials that cannot be replayed");
            }
        }
        Ok(())
    }

    /// Records a generation's fitness percentiles, and its new champion if there is one.
    pub(super) fn record(
        &mut self,
        generation: u64,
        fitness: &[f64],
        new_champion: Option<Champion>,
    ) {
        let mut known: Vec<f32> =
            fitness.iter().filter(|own| !own.is_nan()).map(|&own| own as f32).collect();
        known.sort_unstable_by(f32::total_cmp);
        let at =
            |percentile: usize| known.get((known.len().saturating_sub(1) * percentile + 50) / 100);
        let fitness = Spread::PERCENTILES.map(|percentile| at(percentile).copied().unwrap_or(0.0));
        let is_kept =
            |spread: &Spread, halvings: u32| spread.generation.trailing_zeros() >= halvings;
        let previous = self.latest.replace(Spread { generation, fitness });
        self.spreads.extend(previous.filter(|spread| is_kept(spread, self.halvings)));
        if self.spreads.len() > MAX_SPREADS {
            self.halvings = self.halvings.saturating_add(1);
            self.spreads.retain(|spread| is_kept(spread, self.halvings));
        }

        if let Some(champion) = new_champion {
            if self.parts > MAX_PARTS {
                thin_out(&mut self.champions);
                self.parts = self.champions.iter().map(parts_of).sum();
            }
            self.parts += parts_of(&champion);
            self.champions.push(champion);
        }
    }
}

/// Estimates the memory that a champion takes, in units of roughly one node or join.
fn parts_of(champion: &Champion) -> usize {
    const OVERHEAD: usize = 8;
    let Champion { body, conditions, scores, .. } = champion;
    OVERHEAD
        + body.nodes.len()
        + body.joins.len()
        + body.brain.as_ref().map_or(0, |brain| brain.network.synapses().len() / 2)
        + conditions.course.platforms.len()
        + scores.len()
}
