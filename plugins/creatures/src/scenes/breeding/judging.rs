//! Evaluates one generation, and chooses its champion.
//!
//! Fitness is noisy, so the fittest creature may only have been lucky. The best few therefore meet
//! the reigning champion in a *final*, under fresh noise seeds. A champion's reported performance
//! is *validated* on held-out seeds, which selection never uses.

use std::ops::Range;
use std::sync::OnceLock;

use biotope_engine::Result;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::scenes::course::Course;
use crate::scenes::picture::Figure;
use crate::scenes::task::Goal;
use crate::{Body, Physics, Score, Trial};

pub(super) const MAX_BEATS: u32 = 100_000;

/// The number of noise seeds that each finalist is evaluated on.
const FINAL_STREAMS: u64 = 4;

/// The first held-out noise seed. Evolution uses only seeds below it.
const FIRST_HELD_OUT_SEED: u64 = 1 << 31;
/// The number of held-out seeds that a champion is validated on.
const VALIDATION_TRIALS: u64 = 31;

/// The parameters of evaluation.
#[derive(Resource, Params, Clone)]
#[params(group = "Contest")]
pub(super) struct Rules {
    /// How long a trial lasts.
    #[param(default = 1500, limits = 1..=MAX_BEATS, slider = 100..=5_000, unit = "beats")]
    pub beats: u32,
    /// The noise streams that a creature's fitness is averaged over.
    #[param(default = 2, limits = 1..=64, slider = 1..=8)]
    trials: u32,
    /// Whether each generation gets new noise streams. If not, creatures learn the noise by heart.
    #[param(default = true)]
    fresh_noise: bool,
    /// How many of the fittest meet the reigning champion in a final, under further noise. At 0 the
    /// fittest is simply the champion.
    #[param(default = 3, limits = 0..=64, slider = 0..=15)]
    finalists: u32,
}

/// Everything that a score depends on, apart from the body and its noise seed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub physics: Physics,
    pub course: Course,
    pub beats: u32,
    pub goal: Goal,
}

impl Conditions {
    /// Scores each body under each noise seed in `streams`. The results are grouped by body.
    pub fn score(
        &self,
        bodies: &[&Body],
        streams: Range<u64>,
        workers: &Workers,
    ) -> Result<Vec<Score>> {
        let on_one_terrain = |streams: Range<u64>| {
            let terrain = self.course.of_trial(streams.start).terrain();
            let entrants =
                bodies.iter().flat_map(|&body| streams.clone().map(move |noise| (body, noise)));
            let trial =
                Trial::new(&self.physics, &terrain, self.beats).chasing(self.goal == Goal::Chase);
            trial.score(&Vec::from_iter(entrants), workers)
        };
        if !self.course.is_new_in_each_trial() {
            return on_one_terrain(streams);
        }
        let trials =
            streams.map(|noise| on_one_terrain(noise..noise + 1)).collect::<Result<Vec<_>>>()?;
        Ok((0..bodies.len()).flat_map(|body| trials.iter().map(move |own| own[body])).collect())
    }
}

/// A past or present champion, with everything needed to replay its trials.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Champion {
    pub generation: u64,
    pub body: Body,
    pub conditions: Conditions,
    /// The noise seed of the champion's first trial. Later trials use consecutive seeds.
    pub noise: u64,
    pub scores: Vec<Score>,
    /// The cached result of [`validated`](Self::validated).
    #[serde(skip)]
    validated: OnceLock<Score>,
}

impl Champion {
    pub fn fitness(&self) -> f64 {
        self.conditions.goal.mean(&self.scores)
    }

    /// Returns the height of the ground at the champion's validated distance, in world units.
    /// Returns 0 on a course that differs in each trial.
    pub fn validated_altitude(&self, workers: &Workers) -> f32 {
        if self.conditions.course.is_new_in_each_trial() {
            return 0.0;
        }
        let end = Figure::of_body(&self.body).centre().x + self.validated(workers).distance;
        self.conditions.course.terrain().ground(end).0
    }

    /// Returns the champion's median distance, height and catches over the held-out noise seeds. A
    /// trial in which it blows up counts as 0. The result is computed on first use.
    pub fn validated(&self, workers: &Workers) -> Score {
        *self.validated.get_or_init(|| {
            let streams = FIRST_HELD_OUT_SEED..FIRST_HELD_OUT_SEED + VALIDATION_TRIALS;
            let scores =
                self.conditions.score(&[&self.body], streams, &workers.with_own_interrupt());
            let median = |of: fn(&Score) -> f32| {
                let counted = scores
                    .iter()
                    .flatten()
                    .map(|score| if score.blew_up { 0.0 } else { of(score) });
                let mut values: Vec<f32> = counted.collect();
                values.sort_by(f32::total_cmp);
                values.get(values.len() / 2).copied().unwrap_or(0.0)
            };
            Score {
                distance: median(|score| score.distance),
                height: median(|score| score.height),
                catches: median(|score| score.catches as f32) as u32,
                ..Score::default()
            }
        })
    }
}

/// The evaluation of one generation: trials for all, and then a final for the best.
pub(super) struct Contest<'a> {
    generation: u64,
    rules: &'a Rules,
    conditions: Conditions,
    workers: &'a Workers,
    /// The first noise seed of the trials, and the first of the final.
    noises: [u64; 2],
}

/// The result of a [`Contest`]: each body's fitness, and the new champion if the title changed.
pub(super) struct Outcome {
    pub fitness: Vec<f64>,
    pub new_champion: Option<Champion>,
}

impl<'a> Contest<'a> {
    pub fn new(
        generation: u64,
        rules: &'a Rules,
        conditions: Conditions,
        random: &Random,
        workers: &'a Workers,
    ) -> Self {
        // Keep 30 bits, so that these seeds stay below the held-out ones.
        let first_stream =
            |purpose: &str, round: u64| 1 + (random.fixed_stream(purpose, Id(round)).bits() >> 34);
        let round = if rules.fresh_noise { generation } else { 0 };
        let noises = [first_stream("trial", round), first_stream("final", generation)];
        Self { generation, rules, conditions, workers, noises }
    }

    /// Scores every body, and decides whether one of them replaces the `reigning` champion.
    pub fn hold(self, bodies: &[Body], reigning: Option<&Champion>) -> Result<Outcome> {
        let (trials, goal) = (self.rules.trials as usize, self.conditions.goal);
        let scores = self.run(bodies.iter(), self.noises[0], trials as u64)?;
        let fitness: Vec<f64> = scores.chunks(trials).map(|scores| goal.mean(scores)).collect();
        let mut ranking: Vec<usize> =
            (0..bodies.len()).filter(|&own| !fitness[own].is_nan()).collect();
        ranking.sort_by(|&one, &other| fitness[other].total_cmp(&fitness[one]));

        // A champion that won under other conditions does not defend its title.
        let holder = reigning
            .filter(|champion| champion.conditions == self.conditions)
            .map(|champion| &champion.body);
        let winner = match self.rules.finalists {
            0 => ranking.first().copied().filter(|&best| Some(&bodies[best]) != holder),
            count => {
                ranking.retain(|&own| Some(&bodies[own]) != holder);
                ranking.truncate(count as usize);
                let challengers = Vec::from_iter(ranking.iter().map(|&own| &bodies[own]));
                self.retest_best(holder, &challengers)?.map(|place| ranking[place])
            }
        };
        let new_champion = winner.map(|winner| Champion {
            generation: self.generation,
            body: bodies[winner].clone(),
            conditions: self.conditions,
            noise: self.noises[0],
            scores: scores[winner * trials..][..trials].to_vec(),
            validated: OnceLock::new(),
        });
        Ok(Outcome { fitness, new_champion })
    }

    /// Runs the final. Returns the index of the best challenger, if it beats the holder.
    fn retest_best(&self, holder: Option<&Body>, challengers: &[&Body]) -> Result<Option<usize>> {
        let scores =
            self.run(challengers.iter().copied().chain(holder), self.noises[1], FINAL_STREAMS)?;
        let means = Vec::from_iter(
            scores.chunks(FINAL_STREAMS as usize).map(|own| self.conditions.goal.mean(own)),
        );
        let (means, held) = means.split_at(challengers.len());
        let (mut winner, mut best) = (None, held.iter().copied().fold(f64::NEG_INFINITY, f64::max));
        for (place, &mean) in means.iter().enumerate() {
            if mean > best {
                (winner, best) = (Some(place), mean);
            }
        }
        Ok(winner)
    }

    fn run<'b>(
        &self,
        bodies: impl Iterator<Item = &'b Body>,
        first: u64,
        streams: u64,
    ) -> Result<Vec<Score>> {
        self.conditions.score(&Vec::from_iter(bodies), first..first + streams, self.workers)
    }
}
