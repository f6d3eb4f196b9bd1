//! Shapes, each with a share of the population to itself.
//!
//! The first island holds the best shape so far. While bodies evolve, each of the others tries out
//! a change to it. A new shape is usually worse until its muscles are tuned, so it competes only
//! within its island until its time is up.

use biotope_engine::prelude::*;
use biotope_engine::{Result, Stream, refuse};
use biotope_genetics::Member;
use serde::{Deserialize, Serialize};

use super::genes::{Allele, Kind, grow};
use super::reshape::reshape;
use crate::Body;

/// At most this many shapes are tried at once, each by a sixth of the population.
const NURSERIES: usize = 3;

/// The share of an island's form that each generation makes up.
const RECENCY: f64 = 0.3;

/// A new shape takes over at this share of the first island's form. That costs the first island its
/// variety, so a tie is not enough.
const TAKEOVER: f64 = 1.04;

/// A new shape that reaches this share gets another term, up to `TERMS` in all.
const PROMISING: f64 = 0.85;
const TERMS: u32 = 3;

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

/// In the order of the individuals' ids.
#[derive(Resource, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Islands(Vec<Island>);

#[derive(Clone, Serialize, Deserialize)]
struct Island {
    /// Only its shape counts.
    body: Body,
    size: usize,
    /// The generations that have been judged on it.
    age: u32,
    /// Its best fitness, averaged over the last few generations, so that one lucky trial decides nothing.
    form: Option<f64>,
    fittest: Vec<Allele>,
}

impl Island {
    fn new(body: Body, size: usize) -> Self {
        Self { body, size, age: 0, form: None, fittest: Vec::new() }
    }

    /// A factor above 1 gives a better form, also if this one is negative.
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

    /// The shape of each individual in turn.
    pub fn shape_of_each(&self) -> impl Iterator<Item = &Body> {
        self.0.iter().flat_map(|island| std::iter::repeat_n(&island.body, island.size))
    }

    pub(super) fn bodies(&self, members: &[Member<Kind>]) -> Result<Vec<Body>> {
        let grown = |(shape, member): (&Body, &Member<Kind>)| grow(shape, &member.gene.0);
        self.shape_of_each().zip(members).map(grown).collect()
    }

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
                .map(|now| island.form.map_or(now, |form| form + (now - form) * RECENCY));
            island.age = island.age.saturating_add(1);
        }
    }

    /// Opens, closes and refounds nurseries, and gives the newborn on them genes to match.
    pub(super) fn resettle(
        &mut self,
        children: &mut [Member<Kind>],
        kind: &Kind,
        shaping: &Shaping,
        stream: &mut Stream,
    ) {
        let count = children.len();
        let wanted = if shaping.evolve_body { NURSERIES.min(count / 2) } else { 0 };
        let size = (count / (2 * NURSERIES)).max(1);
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
                if nursery.form > main.form_times(TAKEOVER) {
                    copy_genes(own, home);
                    *main = Island { size: main.size, ..nursery.clone() };
                } else if nursery.form > main.form_times(PROMISING)
                    && nursery.age < TERMS * shaping.patience
                {
                    continue;
                }
                *nursery = found_nursery(main, own, kind, shaping, stream);
            }
        }
    }
}

fn copy_genes(from: &[Member<Kind>], to: &mut [Member<Kind>]) {
    for (member, source) in to.iter_mut().zip(from.iter().cycle()) {
        member.gene.0.clone_from(&source.gene.0);
    }
}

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
