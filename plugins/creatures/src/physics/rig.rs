//! A batch of creatures with the same topology, and the time step that advances them.
//!
//! Muscles are Hookean springs, integrated by semi-implicit Euler. Bones are distance constraints,
//! solved by Gauss–Seidel iteration as in position-based dynamics.

use serde::{Deserialize, Serialize};

use super::{Lanes, Node, Physics, Score, Terrain, contact};
use crate::Muscle;

/// The speed limit along each axis, in world units per beat. Clamping to it keeps all values
/// finite.
const TOP_SPEED: f32 = 100.0;

/// The number of solver iterations for the bones in each beat. Contacts are resolved before every
/// second iteration.
const BONE_PASSES: usize = 16;

/// The fraction of a bone's length error by which each end moves in one iteration. A little over
/// half (over-relaxation) converges faster.
const CORRECTION: f32 = 0.65;

/// The drag coefficient of water, per world unit of a join's length. In each beat, the
/// perpendicular velocity of the join's ends is divided by `1 + DRAG × length`.
const DRAG: f32 = 0.02;

/// The take-off height before the first landing. It is so high that the initial fall is no jump.
const NOT_YET_LANDED: f32 = 1e30;

/// The physical state of one creature in each lane. The creatures share only their topology.
pub(crate) struct Rig<L: Lanes> {
    pub nodes: Vec<Node<L>>,
    pub muscles: Vec<PackedMuscle<L>>,
    pub bones: Vec<PackedBone<L>>,
    pub tally: Tally<L>,
    /// Whether a brain sets the muscles' rest lengths. If so, their clocks do not advance.
    pub is_commanded: bool,
}

/// A muscle between the same two nodes in every lane, with separate parameters for each lane.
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

/// A bone between the same two nodes in every lane, with a separate length for each lane.
pub(crate) struct PackedBone<L> {
    pub ends: [usize; 2],
    pub length: L,
}

/// Running statistics, from which a [`Score`] is computed.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
pub(crate) struct Tally<L> {
    /// The initial mean x of the nodes.
    start: L,
    /// The highest speed of any node along either axis, before clamping.
    fastest: L,
    /// The lowest node's y in the last beat in which any node was grounded.
    takeoff: L,
    /// The greatest rise of the lowest node above `takeoff`.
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
    /// Returns the tally for nodes in their initial positions. `zero` must be 0 in every lane.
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

    /// Advances the creatures by one beat, except for the noise, which
    /// [`add_noise`](Self::add_noise) applies.
    #[inline(always)]
    pub fn beat(&mut self, physics: &Physics, terrain: &Terrain) {
        if terrain.is_water {
            self.apply_drag();
            // Drag supplies most of the resistance. Weaken the damping so that a body glides.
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
                self.solve_bones();
            }
        }
        self.apply_muscles();
        contact::resolve(&mut self.nodes, terrain, physics.radius);
        self.settle();
    }

    /// Sets each muscle's rest length from a brain's output, interpolating between its first
    /// length, at −1, and its second, at 1.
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

    /// Applies water drag to both ends of each muscle and bone, perpendicular to its length. The
    /// update is implicit (backward Euler), so it cannot overshoot for any length or number of
    /// joins.
    #[inline(always)]
    fn apply_drag(&mut self) {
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

    /// Displaces one node by `-noise`, 0 or `noise` along each axis, in the lanes of `mask`. The
    /// high half of the random `bits` picks the node, and the low half picks the displacement.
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

    /// Applies forces, gravity, damping and ground friction to the velocities, and then moves the
    /// nodes.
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

    /// Runs one iteration of the bone solver. Each correction is added to the velocity as well as
    /// to the position.
    #[inline(always)]
    fn solve_bones(&mut self) {
        let nodes = &mut self.nodes[..];
        for &PackedBone { ends: [first, second], length } in &self.bones {
            // Near the correct length L, (d² − L²) / (d² + L²) approximates the relative error (d −
            // L) / L without a square root.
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

    /// Advances the muscles' clocks, and accumulates their spring forces for the next beat.
    #[inline(always)]
    fn apply_muscles(&mut self) {
        let (zero, one) = (self.tally.start.splat(0.0), self.tally.start.splat(1.0));
        let (nodes, is_commanded) = (&mut self.nodes[..], self.is_commanded);
        for packed_muscle in &mut self.muscles {
            let (later, [first, second]) = (packed_muscle.clock + one, packed_muscle.ends);
            let rest = if is_commanded {
                packed_muscle.commanded
            } else {
                packed_muscle.clock = zero.select(later.lt(packed_muscle.period), later);
                packed_muscle.lengths[1]
                    .select(packed_muscle.clock.lt(packed_muscle.switch), packed_muscle.lengths[0])
            };
            let [x, y] = spring_force(&nodes[first], &nodes[second], packed_muscle.stiffness, rest);
            let force = &mut nodes[first].force;
            *force = [force[0] + x, force[1] + y];
            let force = &mut nodes[second].force;
            *force = [force[0] - x, force[1] - y];
        }
    }

    /// Records each node's collision-free position, and updates the jump statistics.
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

/// Returns the force of a spring on its first node, by Hooke's law.
#[inline(always)]
fn spring_force<L: Lanes>(first: &Node<L>, second: &Node<L>, stiffness: L, rest: L) -> [L; 2] {
    let [x, y] = offset(first, second);
    let length = (x * x + y * y).sqrt().max(x.splat(1.0));
    let share = stiffness * (length - rest) / length;
    [share * x, share * y]
}
