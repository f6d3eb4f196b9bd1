//! Statistics of a creature's posture during a trial, which the zoo uses as behaviour descriptors.

use biotope_core::prelude::*;

use crate::physics::{Lanes, Rig};

/// The number of initial beats excluded from the statistics, while the body drops and unfolds.
const SETTLING_BEATS: u32 = 60;

/// A creature's mean airtime and extent over a trial, and its final pose.
#[derive(Debug, Clone, Default)]
pub(crate) struct Posture {
    /// The fraction of beats in which no node touched the ground.
    pub airtime: f32,
    /// The mean width and height of the nodes' bounding box, in world units.
    pub extent: Vec2,
    /// The final position of each node, in world units.
    pub pose: Vec<Vec2>,
}

/// Running sums for each lane, from which a [`Posture`] is computed.
pub(crate) struct PostureTally<L> {
    beats: u32,
    airborne: L,
    extent: [L; 2],
}

impl<L: Lanes> PostureTally<L> {
    #[inline(always)]
    pub fn new(zero: L) -> Self {
        Self { beats: 0, airborne: zero, extent: [zero; 2] }
    }

    /// Adds the rig's state after beat number `beat`, unless the body is still settling.
    #[inline(always)]
    pub fn add(&mut self, rig: &Rig<L>, beat: u32) {
        let Some(first) = rig.nodes.first().filter(|_| beat >= SETTLING_BEATS) else {
            return;
        };
        let (mut low, mut high, mut touches) = (first.at, first.at, first.is_grounded);
        for node in &rig.nodes {
            low = [low[0].min(node.at[0]), low[1].min(node.at[1])];
            high = [high[0].max(node.at[0]), high[1].max(node.at[1])];
            touches = touches | node.is_grounded;
        }
        self.beats += 1;
        self.airborne = (self.airborne + self.airborne.splat(1.0)).select(touches, self.airborne);
        self.extent = [self.extent[0] + (high[0] - low[0]), self.extent[1] + (high[1] - low[1])];
    }

    #[inline(always)]
    pub fn posture(&self, rig: &Rig<L>, lane: usize) -> Posture {
        let (beats, point) =
            (self.beats.max(1) as f32, |[x, y]: [L; 2]| vec2(x.lane(lane), y.lane(lane)));
        Posture {
            airtime: self.airborne.lane(lane) / beats,
            extent: point(self.extent) / beats,
            pose: rig.nodes.iter().map(|node| point(node.at)).collect(),
        }
    }
}
