//! Scoring many bodies at once, with no entities.

use biotope_core::prelude::*;
use biotope_core::{Error, Interrupt, Result, Stream};
use fearless_simd::dispatch;

use crate::brain::{THOUGHT_BEATS, Wiring, phase_at, sense};
use crate::physics::{Lanes, MAX_LANES, Node, PackedBone, PackedMuscle, Rig, Tally, Wide};
use crate::posture::{Posture, PostureTally};
use crate::{Body, Chase, Physics, Score, Terrain};

/// A rough time for one part of a batch in one beat, in nanoseconds.
const PART_BEAT: usize = 4;

/// The same test for any number of bodies.
#[derive(Debug, Clone, Copy)]
pub struct Trial<'a> {
    physics: &'a Physics,
    terrain: &'a Terrain,
    beats: u32,
    is_chase: bool,
    records_posture: bool,
}

impl<'a> Trial<'a> {
    /// A test that lasts this many beats.
    pub fn new(physics: &'a Physics, terrain: &'a Terrain, beats: u32) -> Self {
        Self { physics, terrain, beats, is_chase: false, records_posture: false }
    }

    /// Sets whether each body has a [`Chase`].
    #[must_use]
    pub fn chasing(self, is_chase: bool) -> Self {
        Self { is_chase, ..self }
    }

    /// The score that each [valid](Body::check) body gets under the noise stream beside it, exactly
    /// as if it were [spawned](Body::spawn). Neighbours whose nodes are joined alike share a vector.
    /// It fails only if the workers are interrupted.
    pub fn score(&self, entrants: &[(&Body, u64)], workers: &Workers) -> Result<Vec<Score>> {
        Ok(self.run_all(entrants, workers)?.into_iter().map(|(score, _)| score).collect())
    }

    /// Like [`score`](Self::score), with each body's posture.
    pub(crate) fn observe(
        &self,
        entrants: &[(&Body, u64)],
        workers: &Workers,
    ) -> Result<Vec<(Score, Posture)>> {
        Self { records_posture: true, ..*self }.run_all(entrants, workers)
    }

    fn run_all(
        &self,
        entrants: &[(&Body, u64)],
        workers: &Workers,
    ) -> Result<Vec<(Score, Posture)>> {
        let (level, interrupt) = (workers.simd().level(), workers.interrupt());
        let width = dispatch!(level, simd => width_of(Wide::zero(simd)));
        let mut scores = vec![Default::default(); entrants.len()];
        let mut unfilled = &mut scores[..];
        let alike = entrants.chunk_by(|one, other| is_wired_alike(one.0, other.0));
        let batches = alike
            .flat_map(|group| group.chunks(width))
            .map_while(|batch| Some((batch, unfilled.split_off_mut(..batch.len())?)));
        let parts: usize =
            entrants.iter().map(|(body, _)| body.nodes.len() + body.joins.len()).sum();
        let nanoseconds = (parts / width).saturating_mul(self.beats as usize * PART_BEAT);
        workers.for_each(nanoseconds, batches, |(batch, scores)| {
            dispatch!(level, simd => self.run(Wide::zero(simd), batch, scores, interrupt));
        });
        if interrupt.is_raised() { Err(Error::Interrupted) } else { Ok(scores) }
    }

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
        let mut noises: Vec<(Stream, L::Mask)> = Vec::new();
        for (number, &(_, noise)) in batch.iter().enumerate() {
            if batch[..number].iter().all(|earlier| earlier.1 != noise) {
                let is_under_it =
                    zero.lt(zero.map_lanes(|lane| f32::from(of_lane(lane).1 == noise)));
                noises.push((Stream::seeded(noise), is_under_it));
            }
        }
        let brains =
            Vec::from_iter((0..L::WIDTH).filter_map(|lane| of_lane(lane).0.brain.as_ref()));
        let mut wiring = None;
        if !brains.is_empty() {
            wiring =
                Some(Wiring::new(zero, &Vec::from_iter(brains.iter().map(|own| &own.network))));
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

fn is_wired_alike(one: &Body, other: &Body) -> bool {
    let wiring = |join: &crate::Join| (join.ends, join.muscle.is_some());
    one.nodes.len() == other.nodes.len()
        && one.brain.is_some() == other.brain.is_some()
        && one.joins.iter().map(wiring).eq(other.joins.iter().map(wiring))
}
