//! How a creature has carried itself in a trial.

use biotope_core::prelude::*;

use crate::physics::{Lanes, Rig};

/// The first beats of a trial, in which a body drops and unfolds, are left out.
const SETTLING_BEATS: u32 = 60;

/// Means over a trial, and the body at its end.
#[derive(Debug, Clone, Default)]
pub(crate) struct Posture {
    /// The share of the beats in which no node was on the ground.
    pub airtime: f32,
    /// The width and the height that the nodes spanned, in world units.
    pub extent: Vec2,
    /// Each node's last position.
    pub pose: Vec<Vec2>,
}

/// The sums that [`Posture`]s are made from.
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
