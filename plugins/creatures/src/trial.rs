//! Scores many bodies at once, without entities.
//!
//! Consecutive bodies with the same topology form a batch, with one body in each SIMD lane. The
//! batches are shared between threads.

use biotope_core::prelude::*;
use biotope_core::{Error, Interrupt, Result, Stream};
use fearless_simd::dispatch;

use crate::brain::{PackedNetworks, THOUGHT_BEATS, phase_at, sense};
use crate::physics::{Lanes, MAX_LANES, Node, PackedBone, PackedMuscle, Rig, Tally, Wide};
use crate::posture::{Posture, PostureTally};
use crate::{Body, Chase, Physics, Score, Terrain};

/// The estimated cost of one beat for one node or join of a batch, in nanoseconds.
const NANOSECONDS_PER_PART_BEAT: usize = 4;

/// A simulation of fixed length that scores any number of bodies under the same conditions.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let hound = Body::from_toml(animals::HOUND)?;
/// let (physics, terrain) = (Physics::default(), Terrain::default());
///
/// // Score one body under two noise seeds.
/// let trial = Trial::new(&physics, &terrain, 600);
/// let scores = trial.score(&[(&hound, 1), (&hound, 2)], &Workers::default())?;
/// assert_eq!(scores.len(), 2);
/// assert!(scores[0].distance > 100.0);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Trial<'a> {
    physics: &'a Physics,
    terrain: &'a Terrain,
    beats: u32,
    is_chase: bool,
    records_posture: bool,
}

impl<'a> Trial<'a> {
    /// Creates a trial that lasts `beats` beats.
    pub fn new(physics: &'a Physics, terrain: &'a Terrain, beats: u32) -> Self {
        Self { physics, terrain, beats, is_chase: false, records_posture: false }
    }

    /// Sets whether each body pursues a target, as if it had a [`Chase`].
    #[must_use]
    pub fn chasing(self, is_chase: bool) -> Self {
        Self { is_chase, ..self }
    }

    /// Scores each pair of a [valid](Body::check) body and a noise seed. The results are exactly
    /// those that the body would get if it were [spawned](Body::spawn).
    ///
    /// Consecutive bodies with the same topology share a SIMD vector, so keep them together for
    /// speed. Fails only if the workers are interrupted.
    pub fn score(&self, entrants: &[(&Body, u64)], workers: &Workers) -> Result<Vec<Score>> {
        Ok(self.run_all(entrants, workers)?.into_iter().map(|(score, _)| score).collect())
    }

    /// Like [`score`](Self::score), but also returns each body's posture.
    pub(crate) fn observe(
        &self,
        entrants: &[(&Body, u64)],
        workers: &Workers,
    ) -> Result<Vec<(Score, Posture)>> {
        Self { records_posture: true, ..*self }.run_all(entrants, workers)
    }

    /// Splits the entrants into batches, and runs those on the workers.
    fn run_all(
        &self,
        entrants: &[(&Body, u64)],
        workers: &Workers,
    ) -> Result<Vec<(Score, Posture)>> {
        let (level, interrupt) = (workers.simd().level(), workers.interrupt());
        let width = dispatch!(level, simd => width_of(Wide::zero(simd)));
        let mut scores = vec![Default::default(); entrants.len()];
        let mut unfilled = &mut scores[..];
        let alike = entrants.chunk_by(|one, other| has_same_topology(one.0, other.0));
        let batches = alike
            .flat_map(|group| group.chunks(width))
            .map_while(|batch| Some((batch, unfilled.split_off_mut(..batch.len())?)));
        let parts: usize =
            entrants.iter().map(|(body, _)| body.nodes.len() + body.joins.len()).sum();
        let nanoseconds =
            (parts / width).saturating_mul(self.beats as usize * NANOSECONDS_PER_PART_BEAT);
        workers.for_each(nanoseconds, batches, |(batch, scores)| {
            dispatch!(level, simd => self.run(Wide::zero(simd), batch, scores, interrupt));
        });
        if interrupt.is_raised() { Err(Error::Interrupted) } else { Ok(scores) }
    }

    /// Simulates one batch of at most `L::WIDTH` entrants. Returns early if `interrupt` is raised.
    #[inline(always)]
    fn run<L: Lanes>(
        &self,
        zero: L,
        batch: &[(&Body, u64)],
        scores: &mut [(Score, Posture)],
        interrupt: &Interrupt,
    ) {
        // Spare lanes repeat the last entrant.
        let of_lane = |lane: usize| batch[lane.min(batch.len() - 1)];
        let mut rig = self.rig(zero, |lane| of_lane(lane).0);
        // One stream for each distinct seed, with a mask of the lanes that use it.
        let mut noises: Vec<(Stream, L::Mask)> = Vec::new();
        for (number, &(_, noise)) in batch.iter().enumerate() {
            if batch[..number].iter().all(|earlier| earlier.1 != noise) {
                let lane_mask = zero.lt(zero.map_lanes(|lane| f32::from(of_lane(lane).1 == noise)));
                noises.push((Stream::seeded(noise), lane_mask));
            }
        }
        let brains =
            Vec::from_iter((0..L::WIDTH).filter_map(|lane| of_lane(lane).0.brain.as_ref()));
        let mut wiring = None;
        if !brains.is_empty() {
            wiring = Some(PackedNetworks::new(
                zero,
                &Vec::from_iter(brains.iter().map(|own| &own.network)),
            ));
        }
        let (mut chases, mut targets) = ([Chase::default(); MAX_LANES], [0.0; MAX_LANES]);
        let mut postures = PostureTally::new(zero);
        for beat in 0..self.beats {
            if interrupt.is_raised() {
                return;
            }
            if beat.is_multiple_of(THOUGHT_BEATS) {
                let mut target = None;
                if self.is_chase {
                    let centre = rig.centre_x();
                    for (lane, &(_, noise)) in batch.iter().enumerate() {
                        chases[lane].update(centre.lane(lane), &mut targets[lane], noise);
                    }
                    target = Some(zero.map_lanes(|lane| targets[lane]));
                }
                if let Some(wiring) = &mut wiring {
                    let phase = zero.map_lanes(|lane| phase_at(beat.into(), brains[lane].period));
                    sense(&rig, self.terrain, target, phase, wiring.inputs_mut());
                    rig.command(wiring.think());
                }
            }
            rig.beat(self.physics, self.terrain);
            for (stream, mask) in &mut noises {
                rig.add_noise(*mask, stream.bits(), self.physics.noise);
            }
            if self.records_posture {
                postures.add(&rig, beat);
            }
        }
        for (lane, (score, posture)) in scores.iter_mut().enumerate() {
            *score = rig.score(lane);
            if self.is_chase {
                (score.catches, score.approach) =
                    chases[lane].progress(rig.centre_x().lane(lane), targets[lane]);
            }
            if self.records_posture {
                *posture = postures.posture(&rig, lane);
            }
        }
    }

    /// Packs bodies of the same topology into a rig. `body` returns the body for a lane.
    #[inline(always)]
    fn rig<'b, L: Lanes>(&self, zero: L, body: impl Fn(usize) -> &'b Body) -> Rig<L> {
        let mut rig = Rig::empty(zero);
        for node in 0..body(0).nodes.len() {
            let at = |lane: usize| body(lane).nodes[node];
            rig.nodes.push(Node::at_rest([
                zero.map_lanes(|lane| at(lane).x),
                zero.map_lanes(|lane| at(lane).y),
            ]));
        }
        for (number, join) in body(0).joins.iter().enumerate() {
            let ends = join.ends;
            match join.muscle {
                Some(first) => {
                    let muscle = |lane: usize| body(lane).joins[number].muscle.unwrap_or(first);
                    rig.muscles.push(PackedMuscle::new(ends, zero, self.physics, muscle));
                }
                None => rig.bones.push(PackedBone {
                    ends,
                    length: zero.map_lanes(|lane| body(lane).span(ends)),
                }),
            }
        }
        rig.tally = Tally::starting(&rig.nodes, zero);
        rig
    }
}

fn width_of<L: Lanes>(_: L) -> usize {
    L::WIDTH
}

/// Returns whether two bodies can share a rig: they have the same number of nodes, the same joins
/// in the same order, and either both have a brain or neither does.
fn has_same_topology(one: &Body, other: &Body) -> bool {
    let wiring = |join: &crate::Join| (join.ends, join.muscle.is_some());
    one.nodes.len() == other.nodes.len()
        && one.brain.is_some() == other.brain.is_some()
        && one.joins.iter().map(wiring).eq(other.joins.iter().map(wiring))
}
