//! What a brain senses, for one creature or for a vector of them.

use crate::physics::{Lanes, Rig};
use crate::{Body, Terrain};

/// The number of the input that says on which side the target is.
pub(crate) const WAY: usize = 8;

/// The senses that belong to no node and no muscle.
pub(super) const GENERAL_SENSES: usize = 14;

/// How far along the way each ray meets the ground, in world units.
pub(crate) const RAY_REACHES: [f32; 3] = [40.0, 80.0, 120.0];

/// Half of the stretch in which a ray sees a box, in world units.
const RAY_SPREAD: f32 = 20.0;

/// What a sense reads as 1: the distance to the target and a rise of the ground in world units, a speed in
/// world units a beat, and a muscle's stretch as a share of its length.
const FULL_WAY: f32 = 20.0;
const FULL_RISE: f32 = 40.0;
const FULL_SPEED: f32 = 4.0;
const FULL_STRETCH: f32 = 0.5;

/// The counts that decide how a body's senses are numbered.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub nodes: usize,
    pub muscles: usize,
}

impl Layout {
    pub fn of(body: &Body) -> Self {
        Self { nodes: body.nodes.len(), muscles: body.muscles().count() }
    }

    pub fn senses(self) -> usize {
        self.length(self.muscles)
    }

    /// The number of the input that says whether a node touches the ground.
    pub fn contact(self, node: usize) -> usize {
        GENERAL_SENSES + node
    }

    /// The number of the input that has a muscle's length.
    pub fn length(self, muscle: usize) -> usize {
        self.contact(self.nodes) + muscle
    }
}

/// How far an oscillator is through its period, from 0 to 1.
#[inline(always)]
pub(crate) fn phase_at(beat: u64, period: u32) -> f32 {
    (beat % u64::from(period.max(1))) as f32 / period.max(1) as f32
}

/// A sine of a phase from 0 to 1, made of two parabolas.
#[inline(always)]
fn wave<L: Lanes>(phase: L) -> L {
    let falling = phase.splat(1.0) - phase - phase;
    phase.splat(4.0) * falling * (phase.splat(1.0) - falling.abs())
}

/// Writes the inputs that [`Brain`](super::Brain) lists, each from −1 to 1. `target` is an x coordinate.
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
        let usual = ((muscle.lengths[0] + muscle.lengths[1]) * one.splat(0.5)).max(one);
        *length =
            (((x * x + y * y).sqrt() / usual - one) * one.splat(1.0 / FULL_STRETCH)).within_one();
    }
    let share = one.splat(1.0 / rig.nodes.len().max(1) as f32);
    let centre = [centre[0] * share, centre[1] * share];
    let head = rig.nodes.first().map_or(centre, |node| node.at);
    let (x, y) = (head[0] - centre[0], head[1] - centre[1]);
    let reach = (x * x + y * y).sqrt().max(one);
    let way = match target {
        Some(target) => ((target - centre[0]) * one.splat(1.0 / FULL_WAY)).within_one(),
        None => one,
    };
    let later = phase + one.splat(0.25);
    let cosine = wave((later - one).select(later.lt(one), later));
    for (number, rhythm) in [wave(phase), cosine, x / reach, y / reach].into_iter().enumerate() {
        (general[number], general[4 + number]) = (rhythm, rhythm * way);
    }
    general[WAY] = way;
    for axis in 0..2 {
        general[WAY + 1 + axis] =
            (velocity[axis] * share * one.splat(1.0 / FULL_SPEED)).within_one();
    }
    let beneath = surface(terrain, centre[0], 0.0);
    for (ray, reach) in general[WAY + 3..].iter_mut().zip(RAY_REACHES) {
        let rise = surface(terrain, centre[0] + way * one.splat(reach), RAY_SPREAD) - beneath;
        *ray = (rise * one.splat(1.0 / FULL_RISE)).within_one();
    }
}

/// The height of the ground at `x`, or of the highest box that stands on it within `spread` of there.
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
