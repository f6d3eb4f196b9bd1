//! Computes a brain's inputs, for one creature or for a SIMD vector of creatures.

use crate::physics::{Lanes, Rig};
use crate::{Body, Terrain};

/// The index of the input that gives the direction to the target.
pub(crate) const TARGET_INPUT: usize = 8;

/// The number of inputs that describe the whole body. The inputs for nodes and muscles follow them.
pub(super) const GENERAL_SENSES: usize = 14;

/// The distance from the body's centre at which each ray samples the ground, in world units.
pub(crate) const RAY_DISTANCES: [f32; 3] = [40.0, 80.0, 120.0];

/// The margin along x within which a ray detects a box, in world units.
const RAY_SPREAD: f32 = 20.0;

/// The distance to the target at which its input saturates, in world units.
const FULL_TARGET_DISTANCE: f32 = 20.0;
/// The rise of the ground at which a ray's input saturates, in world units.
const FULL_RISE: f32 = 40.0;
/// The speed at which a velocity input saturates, in world units per beat.
const FULL_SPEED: f32 = 4.0;
/// The stretch at which a muscle's input saturates, as a fraction of its mean rest length.
const FULL_STRETCH: f32 = 0.5;

/// A body's numbers of nodes and muscles, which determine the indices of its brain's inputs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub nodes: usize,
    pub muscles: usize,
}

impl Layout {
    pub fn of(body: &Body) -> Self {
        Self { nodes: body.nodes.len(), muscles: body.muscles().count() }
    }

    /// Returns the total number of inputs.
    pub fn senses(self) -> usize {
        self.length(self.muscles)
    }

    /// Returns the index of the input for a node's ground contact.
    pub fn contact(self, node: usize) -> usize {
        GENERAL_SENSES + node
    }

    /// Returns the index of the input for a muscle's length.
    pub fn length(self, muscle: usize) -> usize {
        self.contact(self.nodes) + muscle
    }
}

/// Returns the phase of an oscillator at a beat, from 0 to 1.
#[inline(always)]
pub(crate) fn phase_at(beat: u64, period: u32) -> f32 {
    (beat % u64::from(period.max(1))) as f32 / period.max(1) as f32
}

/// Approximates `sin(2π × phase)` with two parabolas, for a phase from 0 to 1.
#[inline(always)]
fn parabolic_sine<L: Lanes>(phase: L) -> L {
    let falling = phase.splat(1.0) - phase - phase;
    phase.splat(4.0) * falling * (phase.splat(1.0) - falling.abs())
}

/// Writes the inputs that [`Brain`](super::Brain) lists, each from −1 to 1. `target` is an x
/// coordinate.
#[inline(always)]
pub(crate) fn sense<L: Lanes>(
    rig: &Rig<L>,
    terrain: &Terrain,
    target: Option<L>,
    phase: L,
    senses: &mut [L],
) {
    let (zero, one) = (phase.splat(0.0), phase.splat(1.0));
    let (general, parts) = senses.split_at_mut(GENERAL_SENSES);
    let (contacts, lengths) = parts.split_at_mut(rig.nodes.len());
    let (mut centre, mut velocity) = ([zero; 2], [zero; 2]);
    for (node, contact) in rig.nodes.iter().zip(contacts) {
        centre = [centre[0] + node.at[0], centre[1] + node.at[1]];
        velocity = [velocity[0] + node.velocity[0], velocity[1] + node.velocity[1]];
        *contact = zero.select(node.is_grounded, one);
    }
    for (muscle, length) in rig.muscles.iter().zip(lengths) {
        let [first, second] = [rig.nodes[muscle.ends[0]].at, rig.nodes[muscle.ends[1]].at];
        let (x, y) = (second[0] - first[0], second[1] - first[1]);
        let mean_length = ((muscle.lengths[0] + muscle.lengths[1]) * one.splat(0.5)).max(one);
        *length = (((x * x + y * y).sqrt() / mean_length - one) * one.splat(1.0 / FULL_STRETCH))
            .clamp_signed_unit();
    }
    let share = one.splat(1.0 / rig.nodes.len().max(1) as f32);
    let centre = [centre[0] * share, centre[1] * share];
    let head = rig.nodes.first().map_or(centre, |node| node.at);
    let (x, y) = (head[0] - centre[0], head[1] - centre[1]);
    let reach = (x * x + y * y).sqrt().max(one);
    let direction = match target {
        Some(target) => {
            ((target - centre[0]) * one.splat(1.0 / FULL_TARGET_DISTANCE)).clamp_signed_unit()
        }
        None => one,
    };
    let later = phase + one.splat(0.25);
    let cosine = parabolic_sine((later - one).select(later.lt(one), later));
    for (number, rhythm) in
        [parabolic_sine(phase), cosine, x / reach, y / reach].into_iter().enumerate()
    {
        (general[number], general[4 + number]) = (rhythm, rhythm * direction);
    }
    general[TARGET_INPUT] = direction;
    for axis in 0..2 {
        general[TARGET_INPUT + 1 + axis] =
            (velocity[axis] * share * one.splat(1.0 / FULL_SPEED)).clamp_signed_unit();
    }
    let beneath = surface(terrain, centre[0], 0.0);
    for (ray, reach) in general[TARGET_INPUT + 3..].iter_mut().zip(RAY_DISTANCES) {
        let rise = surface(terrain, centre[0] + direction * one.splat(reach), RAY_SPREAD) - beneath;
        *ray = (rise * one.splat(1.0 / FULL_RISE)).clamp_signed_unit();
    }
}

/// Returns the height of the ground at `x`, or of the highest box that stands on the ground within
/// `spread` of `x`, in world units.
#[inline(always)]
fn surface<L: Lanes>(terrain: &Terrain, x: L, spread: f32) -> L {
    let mut height = x.splat(0.0);
    if !terrain.hills.is_empty() {
        height = x.map_lanes(
            #[inline(always)]
            |lane| terrain.ground(x.lane(lane)).0,
        );
    }
    for solid in terrain.boxes.iter().filter(|solid| solid.min.y < RAY_SPREAD) {
        let is_near = x.splat(solid.min.x - spread).lt(x) & x.lt(x.splat(solid.max.x + spread));
        height = height.select(is_near, height.max(x.splat(solid.max.y)));
    }
    height
}
