//! An island model for evolving body shapes: each shape has its own subpopulation.
//!
//! The first island holds the best shape so far. While bodies evolve, each other island (a
//! *nursery*) tries one mutation of that shape. A new shape is usually worse until its muscles are
//! tuned, so it competes only within its island for a term of `patience` generations. At the end of
//! a term it takes over the first island, gets another term, or is replaced.

use biotope_engine::prelude::*;
use biotope_engine::{Result, Stream, refuse};
use biotope_genetics::Member;
use serde::{Deserialize, Serialize};

use super::genes::{Allele, Kind, grow};
use super::reshape::reshape;
use crate::Body;

/// The most nurseries at a time. Each has a sixth of the population.
const MAX_NURSERIES: usize = 3;

/// The weight of the latest generation in the exponential moving average `Island::form`.
const SMOOTHING: f64 = 0.3;

/// The ratio to the first island's form above which a nursery takes over. A takeover costs the
/// first island its diversity, so a tie is not enough.
const TAKEOVER_RATIO: f64 = 1.04;

/// The ratio to the first island's form above which a nursery gets another term.
const EXTENSION_RATIO: f64 = 0.85;
/// The most terms that a nursery gets in all.
const MAX_TERMS: u32 = 3;

/// The parameters of shape evolution.
#[derive(Resource, Params, Clone)]
#[params(group = "Contest")]
pub(super) struct Shaping {
    /// Whether nodes and muscles are added and removed too. Half of the population tries new shapes.
    #[param(default = false)]
    evolve_body: bool,
    /// How long a new shape is tuned before it is compared with the best one.
    #[param(default = 16, limits = 1..=10_000, slider = 1..=60, unit = "generations")]
    patience: u32,
    /// A body with this many nodes grows no more.
    #[param(default = 16, limits = 2..=256, slider = 3..=32)]
    max_nodes: u32,
}

/// The islands, which divide the population into consecutive ranges in order of id.
#[derive(Resource, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Islands(Vec<Island>);

/// A subpopulation whose members share one body shape.
#[derive(Clone, Serialize, Deserialize)]
struct Island {
    /// The island's shape. Its muscles' values are ignored, as each member's genes replace them.
    body: Body,
    /// The number of members.
    size: usize,
    /// The number of generations evaluated with this shape.
    age: u32,
    /// The exponential moving average of the island's best fitness, which damps lucky trials.
    form: Option<f64>,
    /// The genome of the fittest member in the latest generation.
    fittest: Vec<Allele>,
}

impl Island {
    fn new(body: Body, size: usize) -> Self {
        Self { body, size, age: 0, form: None, fittest: Vec::new() }
    }

    /// Scales the form so that a factor above 1 always improves it, even if it is negative.
    fn form_times(&self, factor: f64) -> Option<f64> {
        self.form.map(|form| form + form.abs() * (factor - 1.0))
    }
}

impl Islands {
    pub(super) fn one(body: Body, size: usize) -> Self {
        Self(vec![Island::new(body, size)])
    }

    pub(super) fn check(&self, population: usize) -> Result<()> {
        let total = self.0.iter().fold(0_usize, |total, island| total.saturating_add(island.size));
        if total != population {
            refuse!("the saved shapes are for {total} creatures, but there are {population}");
        }
        self.0.iter().try_for_each(|island| island.body.check())
    }

    pub(super) fn sizes(&self) -> Vec<usize> {
        self.0.iter().map(|island| island.size).collect()
    }

    /// Each shape, with its age in generations.
    pub fn shapes(&self) -> impl Iterator<Item = (&Body, u32)> {
        self.0.iter().map(|island| (&island.body, island.age))
    }

    /// Iterates over the shape of each individual, in order of id.
    pub fn shape_of_each(&self) -> impl Iterator<Item = &Body> {
        self.0.iter().flat_map(|island| std::iter::repeat_n(&island.body, island.size))
    }

    /// Builds each member's body from its island's shape and its own genes.
    pub(super) fn bodies(&self, members: &[Member<Kind>]) -> Result<Vec<Body>> {
        let grown = |(shape, member): (&Body, &Member<Kind>)| grow(shape, &member.gene.0);
        self.shape_of_each().zip(members).map(grown).collect()
    }

    /// Updates each island's fittest genome, form and age after a generation has been evaluated.
    pub(super) fn review(&mut self, mut members: &[Member<Kind>]) {
        for island in &mut self.0 {
            let own = members.split_off(..island.size).unwrap_or_default();
            let sound = own.iter().filter(|member| !member.fitness.0.is_nan());
            let best = sound.min_by(|one, other| other.fitness.0.total_cmp(&one.fitness.0));
            if let Some(fittest) = best.or(own.first()) {
                island.fittest.clone_from(&fittest.gene.0);
            }
            island.form = best
                .map(|best| best.fitness.0)
                .map(|now| island.form.map_or(now, |form| form + (now - form) * SMOOTHING));
            island.age = island.age.saturating_add(1);
        }
    }

    /// Opens or closes nurseries as the parameters require, and decides the fate of each whose term
    /// has ended. The children on an island whose shape changes get genomes to match.
    pub(super) fn resettle(
        &mut self,
        children: &mut [Member<Kind>],
        kind: &Kind,
        shaping: &Shaping,
        stream: &mut Stream,
    ) {
        let count = children.len();
        let wanted = if shaping.evolve_body { MAX_NURSERIES.min(count / 2) } else { 0 };
        let size = (count / (2 * MAX_NURSERIES)).max(1);
        let Some((main, nurseries)) = self.0.split_first_mut() else {
            return;
        };
        if nurseries.len() != wanted {
            let (home, rest) = children.split_at_mut(main.size);
            copy_genes(home, rest);
            main.size = count - wanted * size;
            let mut opened = vec![main.clone()];
            let births = children[main.size..].chunks_mut(size);
            opened.extend(births.map(|own| found_nursery(main, own, kind, shaping, stream)));
            self.0 = opened;
            return;
        }
        let (home, rest) = children.split_at_mut(main.size);
        for (nursery, own) in nurseries.iter_mut().zip(rest.chunks_mut(size)) {
            if nursery.age.is_multiple_of(shaping.patience) {
                if nursery.form > main.form_times(TAKEOVER_RATIO) {
                    copy_genes(own, home);
                    *main = Island { size: main.size, ..nursery.clone() };
                } else if nursery.form > main.form_times(EXTENSION_RATIO)
                    && nursery.age < MAX_TERMS * shaping.patience
                {
                    continue;
                }
                *nursery = found_nursery(main, own, kind, shaping, stream);
            }
        }
    }
}

/// Overwrites the genomes of `to` with those of `from`, repeating `from` as needed.
fn copy_genes(from: &[Member<Kind>], to: &mut [Member<Kind>]) {
    for (member, source) in to.iter_mut().zip(from.iter().cycle()) {
        member.gene.0.clone_from(&source.gene.0);
    }
}

/// Creates a nursery with a mutation of the main island's shape. Each member gets a lightly mutated
/// copy of the main island's fittest genome, with random genes for any new muscles.
fn found_nursery(
    main: &Island,
    members: &mut [Member<Kind>],
    kind: &Kind,
    shaping: &Shaping,
    stream: &mut Stream,
) -> Island {
    let (body, genome) = reshape(&main.body, &main.fittest, shaping.max_nodes as usize, stream);
    for member in members.iter_mut() {
        let allele = |(kept, span): &(Option<Allele>, f32)| {
            kept.unwrap_or_else(|| kind.fresh(*span, stream))
        };
        member.gene.0 = genome.iter().map(allele).collect();
        kind.vary(&mut member.gene.0, 0.1, stream);
    }
    Island::new(body, members.len())
}
