//! Creatures of one wiring, packed for stepping, and the beat itself.

use serde::{Deserialize, Serialize};

use super::{Lanes, Node, Physics, Score, Terrain, contact};
use crate::Muscle;

/// In world units a beat, along either axis. Holding nodes to it keeps every number finite.
const TOP_SPEED: f32 = 100.0;

/// How often in a beat the bones are put right. The terrain has its say before every second time.
const BONE_PASSES: usize = 16;

/// The share of a bone's error by which a pass moves each end. A little over half converges sooner.
const CORRECTION: f32 = 0.65;

/// For each world unit of a muscle's or a bone's length, the share of its ends' speed across it that
/// water takes in a beat, while that is small.
const DRAG: f32 = 0.02;

/// A take-off height that no flight can rise above.
const NOT_YET_LANDED: f32 = 1e30;

/// Each lane is one creature. They share which nodes are joined, and nothing else.
pub(crate) struct Rig<L: Lanes> {
    pub nodes: Vec<Node<L>>,
    pub muscles: Vec<PackedMuscle<L>>,
    pub bones: Vec<PackedBone<L>>,
    pub tally: Tally<L>,
    /// Whether a brain has set the muscles' rest lengths, so that their clocks stand still.
    pub is_commanded: bool,
}

/// A muscle.
pub(crate) struct PackedMuscle<L> {
    pub ends: [usize; 2],
    pub clock: L,
    pub lengths: [L; 2],
    /// The rest length that a brain has set.
    commanded: L,
    switch: L,
    period: L,
    stiffness: L,
}

/// A bone.
pub(crate) struct PackedBone<L> {
    pub ends: [usize; 2],
    pub length: L,
}

/// What a [`Score`] is made from.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
pub(crate) struct Tally<L> {
    start: L,
    fastest: L,
    /// The lowest node's y when any node last touched down.
    takeoff: L,
    height: L,
}

impl<L: Lanes> PackedMuscle<L> {
    #[inline(always)]
    pub fn new(
        ends: [usize; 2],
        clock: L,
        physics: &Physics,
        of_lane: impl Fn(usize) -> Muscle,
    ) -> Self {
        Self {
            ends,
            clock,
            commanded: clock,
            lengths: [0, 1].map(
                #[inline(always)]
                |which| clock.map_lanes(|lane| of_lane(lane).lengths[which]),
            ),
            switch: clock.map_lanes(|lane| of_lane(lane).switch() as f32),
            period: clock.map_lanes(|lane| of_lane(lane).period() as f32),
            stiffness: clock.map_lanes(|lane| physics.stiffness * of_lane(lane).strength),
        }
    }
}

impl<L: Lanes> Tally<L> {
    /// `zero` only says what kind of lanes there are.
    #[inline(always)]
    pub fn starting(nodes: &[Node<L>], zero: L) -> Self {
        Self {
            start: mean_x(nodes, zero),
            fastest: zero,
            takeoff: zero.splat(NOT_YET_LANDED),
            height: zero,
        }
    }
}

#[inline(always)]
fn mean_x<L: Lanes>(nodes: &[Node<L>], zero: L) -> L {
    let mut sum = zero;
    for node in nodes {
        sum = sum + node.at[0];
    }
    sum / zero.splat(nodes.len().max(1) as f32)
}

impl<L: Lanes> Rig<L> {
    #[inline(always)]
    pub fn empty(zero: L) -> Self {
        Self {
            nodes: Vec::new(),
            muscles: Vec::new(),
            bones: Vec::new(),
            tally: Tally::starting(&[], zero),
            is_commanded: false,
        }
    }

    /// All of a beat but its [noise](Self::add_noise).
    #[inline(always)]
    pub fn beat(&mut self, physics: &Physics, terrain: &Terrain) {
        if terrain.is_water {
            self.meet_drag();
            // Most of the resistance is in the drag, so a body glides.
            let damping = physics.damping.sqrt().sqrt();
            self.move_nodes(&Physics { gravity: 0.0, damping, ..*physics });
        } else {
            self.move_nodes(physics);
        }
        contact::find_ground(&mut self.nodes, terrain, physics.radius);
        if !self.bones.is_empty() {
            for pass in 0..BONE_PASSES {
                if pass % 2 == 0 {
                    contact::resolve(&mut self.nodes, terrain, physics.radius);
                }
                self.straighten_bones();
            }
        }
        self.flex();
        contact::resolve(&mut self.nodes, terrain, physics.radius);
        self.settle();
    }

    /// Sets each muscle's rest length from a brain's output: its first length at −1, and its second at 1.
    #[inline(always)]
    pub fn command(&mut self, outputs: &[L]) {
        self.is_commanded = true;
        for (PackedMuscle { lengths: [first, second], commanded, .. }, &output) in
            self.muscles.iter_mut().zip(outputs)
        {
            *commanded = (*first + *second + (*second - *first) * output) * output.splat(0.5);
        }
    }

    /// The x coordinate of the mean of the nodes.
    #[inline(always)]
    pub fn centre_x(&self) -> L {
        mean_x(&self.nodes, self.tally.start.splat(0.0))
    }

    /// Slows each end of each muscle and bone across its length. The step is implicit, so no length or
    /// number of joins can make it overshoot.
    #[inline(always)]
    fn meet_drag(&mut self) {
        let joins =
            self.muscles.iter().map(|own| own.ends).chain(self.bones.iter().map(|own| own.ends));
        for ends in joins {
            let [x, y] = offset(&self.nodes[ends[0]], &self.nodes[ends[1]]);
            let length = (x * x + y * y).sqrt().max(x.splat(1.0));
            let share = x.splat(DRAG) / (length * (x.splat(1.0) + x.splat(DRAG) * length));
            for end in ends {
                let [vx, vy] = self.nodes[end].velocity;
                let across = (x * vy - y * vx) * share;
                self.nodes[end].velocity = [vx + y * across, vy - x * across];
            }
        }
    }

    /// Moves the node that some random `bits` pick, in the lanes of `mask`.
    #[inline(always)]
    pub fn add_noise(&mut self, mask: L::Mask, bits: u64, noise: f32) {
        let picked = ((bits >> 32) * self.nodes.len() as u64) >> 32;
        let Some(node) = self.nodes.get_mut(picked as usize) else {
            return;
        };
        for (at, shift) in node.at.iter_mut().zip([16, 0]) {
            let direction = ((u32::from((bits >> shift) as u16) * 3) >> 16) as f32 - 1.0;
            *at = at.select(mask, *at + at.splat(noise * direction));
        }
    }

    #[inline(always)]
    pub fn score(&self, lane: usize) -> Score {
        let Tally { start, fastest, height, .. } = self.tally;
        Score {
            distance: (self.centre_x() - start).lane(lane),
            height: height.lane(lane),
            blew_up: fastest.lane(lane) > TOP_SPEED,
            ..Score::default()
        }
    }

    #[inline(always)]
    fn move_nodes(&mut self, physics: &Physics) {
        let mut fastest = self.tally.fastest;
        let (gravity, damping, slip) = (
            fastest.splat(physics.gravity),
            fastest.splat(physics.damping),
            fastest.splat(physics.slip),
        );
        let (zero, least, most) =
            (fastest.splat(0.0), fastest.splat(-TOP_SPEED), fastest.splat(TOP_SPEED));
        for node in &mut self.nodes {
            let vx = (node.velocity[0] + node.force[0]) * damping;
            let vx = vx.select(node.is_grounded, vx * slip);
            let vy = (node.velocity[1] - gravity + node.force[1]) * damping;
            fastest = fastest.max(vx.abs().max(vy.abs()));
            node.velocity = [vx.max(least).min(most), vy.max(least).min(most)];
            node.at = [node.at[0] + node.velocity[0], node.at[1] + node.velocity[1]];
            (node.force, node.is_grounded) = ([zero; 2], zero.false_mask());
        }
        self.tally.fastest = fastest;
    }

    /// The ends of each bone are moved, and their velocities change to match.
    #[inline(always)]
    fn straighten_bones(&mut self) {
        let nodes = &mut self.nodes[..];
        for &PackedBone { ends: [first, second], length } in &self.bones {
            // Near the right length, this is the error as a share of it, with no square root to wait for.
            let [x, y] = offset(&nodes[first], &nodes[second]);
            let (found, wanted) = (x * x + y * y, length * length);
            let share = (found - wanted) * x.splat(CORRECTION) / (found + (wanted + x.splat(1e-6)));
            let shift = [share * x, share * y];
            for (axis, shift) in shift.into_iter().enumerate() {
                let node = &mut nodes[first];
                (node.at[axis], node.velocity[axis]) =
                    (node.at[axis] + shift, node.velocity[axis] + shift);
                let node = &mut nodes[second];
                (node.at[axis], node.velocity[axis]) =
                    (node.at[axis] - shift, node.velocity[axis] - shift);
            }
        }
    }

    #[inline(always)]
    fn flex(&mut self) {
        let (zero, one) = (self.tally.start.splat(0.0), self.tally.start.splat(1.0));
        let (nodes, is_commanded) = (&mut self.nodes[..], self.is_commanded);
        for fibre in &mut self.muscles {
            let (later, [first, second]) = (fibre.clock + one, fibre.ends);
            let rest = if is_commanded {
                fibre.commanded
            } else {
                fibre.clock = zero.select(later.lt(fibre.period), later);
                fibre.lengths[1].select(fibre.clock.lt(fibre.switch), fibre.lengths[0])
            };
            let [x, y] = pull(&nodes[first], &nodes[second], fibre.stiffness, rest);
            let force = &mut nodes[first].force;
            *force = [force[0] + x, force[1] + y];
            let force = &mut nodes[second].force;
            *force = [force[0] - x, force[1] - y];
        }
    }

    #[inline(always)]
    fn settle(&mut self) {
        let tally = &mut self.tally;
        let (mut lowest, mut touches) =
            (tally.start.splat(NOT_YET_LANDED), tally.start.false_mask());
        for node in &mut self.nodes {
            node.settled = node.at;
            (lowest, touches) = (lowest.min(node.at[1]), touches | node.is_grounded);
        }
        tally.takeoff = tally.takeoff.select(touches, lowest);
        tally.height = (lowest - tally.takeoff).max(tally.height);
    }
}

#[inline(always)]
fn offset<L: Lanes>(first: &Node<L>, second: &Node<L>) -> [L; 2] {
    [second.at[0] - first.at[0], second.at[1] - first.at[1]]
}

/// What a spring does to its first node.
#[inline(always)]
fn pull<L: Lanes>(first: &Node<L>, second: &Node<L>, stiffness: L, rest: L) -> [L; 2] {
    let [x, y] = offset(first, second);
    let length = (x * x + y * y).sqrt().max(x.splat(1.0));
    let share = stiffness * (length - rest) / length;
    [share * x, share * y]
}
