//! A creature's genome, which has one gene for each muscle, and its mutation operators.

use biotope_engine::prelude::*;
use biotope_engine::{Result, Stream};
use biotope_genetics::Species;
use serde::{Deserialize, Serialize};

use crate::brain::Reflex;
use crate::scenes::starting_bodies::{Ranges, random_float, random_integer};
use crate::{Body, Brain, Muscle};

/// The standard deviation of a random reflex weight, and of a mutation of one.
const WEIGHT_SPREAD: f32 = 0.5;

/// The probability that a mutation of a gene with a reflex changes the reflex, not the muscle.
const REFLEX_SHARE: f32 = 0.6;
/// The number of weights that a mutation of a reflex perturbs, drawn with replacement.
const SHIFTED_WEIGHTS: u32 = 6;

/// The largest magnitude that a mutation gives a reflex's weight.
const MAX_WEIGHT: f32 = 8.0;

/// The probability that a child's shared period mutates.
const PERIOD_MUTATION_CHANCE: f32 = 0.15;

/// The standard deviation of a small mutation, as a fraction of the value's range.
const NUDGE: f32 = 0.2;

/// Whether a creature's muscles share one period.
#[derive(Choice, Debug, Clone, Copy, PartialEq)]
enum Rhythm {
    Shared,
    Free,
}

/// The parameters of muscle timing and mutation.
#[derive(Resource, Params, Clone)]
#[params(group = "Evolution")]
pub(super) struct Gait {
    /// Whether all of a creature's muscles have one period, which starts short, or each has its own.
    #[param(default = Rhythm::Shared, restart)]
    rhythm: Rhythm,
    /// The share of mutations that shift a number a little. The rest draw it afresh.
    #[param(default = 0.5, limits = 0.0..=1.0)]
    nudges: f32,
}

/// The gene for one muscle: its lengths, times and strength, and optionally its reflex.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Allele {
    pub muscle: Muscle,
    /// The `[min, max]` that the muscle's rest lengths can mutate to, in world units.
    reach: [f32; 2],
    /// The muscle's weights, if the controller is a network of fixed topology.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reflex: Option<Reflex>,
}

/// Builds the phenotype: `shape` with the muscles of `alleles`, and a brain if they have reflexes.
pub(super) fn grow(shape: &Body, alleles: &[Allele]) -> Result<Body> {
    let mut body = shape.with_muscles(alleles.iter().map(|allele| allele.muscle));
    if alleles.iter().any(|allele| allele.reflex.is_some()) {
        body.brain =
            Some(Brain::of_reflexes(&body, alleles.iter().filter_map(|allele| allele.reflex))?);
    }
    Ok(body)
}

/// The `Species` of the creatures: the founders' body, and the rules by which its muscles vary.
#[derive(Resource)]
pub(super) struct Kind {
    body: Body,
    /// The genes that encode `body`'s own muscles.
    genome: Vec<Allele>,
    /// Whether the body was designed rather than generated, so its muscles are worth starting from.
    is_designed: bool,
    has_reflexes: bool,
    ranges: Ranges,
    gait: Gait,
}

impl Kind {
    pub fn new(body: Body, is_designed: bool, ranges: Ranges, gait: Gait) -> Self {
        let allele = |(ends, muscle): ([usize; 2], Muscle)| {
            let ([least, most], [one, other]) = (ranges.lengths(body.span(ends)), muscle.lengths);
            Allele {
                muscle,
                reach: [least.min(one).min(other), most.max(one).max(other)],
                reflex: None,
            }
        };
        let muscles = body.joins.iter().filter_map(|join| Some((join.ends, join.muscle?)));
        let genome = muscles.map(allele).collect();
        Self { genome, body: body.with_brain(None), is_designed, has_reflexes: false, ranges, gait }
    }

    /// Adds a reflex to every gene. The body's own genome takes its reflexes from `brain`.
    pub fn with_reflexes(mut self, brain: &Brain) -> Self {
        for (allele, reflex) in self.genome.iter_mut().zip(brain.reflexes(&self.body)) {
            allele.reflex = Some(reflex);
        }
        Self { has_reflexes: true, ..self }
    }

    /// The body's own genes.
    pub fn genome(&self) -> &[Allele] {
        &self.genome
    }

    fn random_allele(&self, reach: [f32; 2], stream: &mut Stream) -> Allele {
        let mut muscle = self.ranges.muscle(reach, stream);
        if self.has_reflexes {
            // Use the full range, because a brain can choose any length within it.
            muscle.lengths = reach;
        }
        let random = || Reflex(Reflex::default().0.map(|_| WEIGHT_SPREAD * stream.normal()));
        Allele { muscle, reach, reflex: self.has_reflexes.then(random) }
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    /// Returns a random gene for a new muscle whose nodes start `span` world units apart.
    pub fn fresh(&self, span: f32, stream: &mut Stream) -> Allele {
        self.random_allele(self.ranges.lengths(span), stream)
    }

    /// Mutates each gene with the probability `share`, and then restores any shared period.
    pub fn vary(&self, alleles: &mut [Allele], share: f32, stream: &mut Stream) {
        for (locus, allele) in alleles.iter_mut().enumerate() {
            if stream.chance(share) {
                self.mutate(allele, locus, stream);
            }
        }
        self.finish(alleles, stream);
    }

    /// Gives every muscle this period, clamped to the allowed times, and scales its switch time in
    /// proportion.
    fn set_period(&self, alleles: &mut [Allele], period: u32) {
        let [least, most] = self.ranges.times();
        let period = period.clamp(least, most);
        for Allele { muscle, .. } in alleles.iter_mut().filter(|own| own.muscle.period() != period)
        {
            let switch = (muscle.switch() as f32 * period as f32 / muscle.period() as f32).round();
            muscle.times = [(switch as u32).clamp(least, period), period];
        }
    }
}

impl Species for Kind {
    type Allele = Allele;

    fn length(&self) -> usize {
        self.genome.len()
    }

    fn random(&self, locus: usize, stream: &mut Stream) -> Allele {
        self.random_allele(self.genome[locus].reach, stream)
    }

    /// Creates a founder's genome. For a designed body, founder 0 is the body itself and every
    /// fourth founder is a mutation of it. All others are random.
    fn founder(&self, number: u64, stream: &mut Stream) -> Vec<Allele> {
        if self.is_designed && number.is_multiple_of(4) {
            let mut alleles = self.genome.clone();
            if number > 0 {
                self.vary(&mut alleles, 0.3, stream);
            }
            return alleles;
        }
        let mut alleles: Vec<Allele> =
            (0..self.length()).map(|locus| self.random(locus, stream)).collect();
        if self.gait.rhythm == Rhythm::Shared {
            let [least, most] = self.ranges.times();
            let period = random_integer([least + 10, 2 * least + 30], stream).min(most);
            for allele in &mut alleles {
                allele.muscle.times = [random_integer([least, period], stream), period];
            }
        }
        alleles
    }

    /// Mutates one of the muscle's lengths, times or strength, or some of its reflex's weights.
    fn mutate(&self, allele: &mut Allele, _: usize, stream: &mut Stream) {
        if let Some(Reflex(weights)) = &mut allele.reflex
            && stream.chance(REFLEX_SHARE)
        {
            for _ in 0..SHIFTED_WEIGHTS {
                let weight = &mut weights[stream.below(weights.len())];
                *weight =
                    (*weight + WEIGHT_SPREAD * stream.normal()).clamp(-MAX_WEIGHT, MAX_WEIGHT);
            }
            return;
        }
        let (muscle, is_nudge) = (&mut allele.muscle, stream.chance(self.gait.nudges));
        // A brain ignores the muscle's two times, so they are not mutated.
        let which = stream.below(if self.has_reflexes { 3 } else { 5 });
        let mut change = |now: f32, [least, most]: [f32; 2]| match is_nudge {
            true => (now + stream.normal() * NUDGE * (most - least)).max(least).min(most),
            false => random_float([least, most], stream),
        };
        let [least, most] = self.ranges.times().map(|time| time as f32);
        match (which, self.gait.rhythm) {
            (0 | 1, _) => muscle.lengths[which] = change(muscle.lengths[which], allele.reach),
            (2, _) => muscle.strength = change(muscle.strength, self.ranges.strengths()),
            (_, Rhythm::Free) => {
                let time = &mut muscle.times[which - 3];
                *time = change(*time as f32, [least, most]).round() as u32;
            }
            (_, Rhythm::Shared) => {
                let period = muscle.period() as f32;
                let switch = change(muscle.switch() as f32, [least.min(period), period]);
                muscle.times = [switch.round() as u32, muscle.period()];
            }
        }
    }

    /// Returns the mean normalised difference between two genes, from 0 to 1. Any reflexes count
    /// for half.
    fn difference(&self, one: &Allele, other: &Allele) -> f32 {
        let (own, theirs) = (one.muscle, other.muscle);
        let apart = |one: f32, other: f32, [least, most]: [f32; 2]| {
            ((one - other).abs() / (most - least).max(1e-6)).min(1.0)
        };
        let lengths =
            [0, 1].map(|which| apart(own.lengths[which], theirs.lengths[which], one.reach));
        let times = [Muscle::switch, Muscle::period].map(|time| {
            apart(
                time(&own) as f32,
                time(&theirs) as f32,
                self.ranges.times().map(|time| time as f32),
            )
        });
        let of_muscles = (lengths.iter().chain(&times).sum::<f32>()
            + apart(own.strength, theirs.strength, self.ranges.strengths()))
            / 5.0;
        one.reflex.zip(other.reflex).map_or(of_muscles, |(Reflex(own), Reflex(theirs))| {
            let weights =
                own.iter().zip(theirs).map(|(&own, theirs)| apart(own, theirs, [-1.0, 1.0]));
            of_muscles.midpoint(weights.sum::<f32>() / own.len() as f32)
        })
    }

    /// With a shared rhythm, gives all muscles the first one's period, which sometimes mutates.
    fn finish(&self, alleles: &mut [Allele], stream: &mut Stream) {
        let period = alleles.first().map(|allele| allele.muscle.period());
        if let Some(period) = period.filter(|_| self.gait.rhythm == Rhythm::Shared) {
            let factor = if stream.chance(PERIOD_MUTATION_CHANCE) {
                1.0 + 0.08 * stream.normal()
            } else {
                1.0
            };
            self.set_period(alleles, (period as f32 * factor).round() as u32);
        }
    }
}
