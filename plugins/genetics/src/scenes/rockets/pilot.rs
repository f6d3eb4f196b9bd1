//! A rocket's genes, and the thrust that they give.

use biotope_engine::Stream;
use biotope_engine::math::{direction_in_turns, limit};
use biotope_engine::prelude::*;
use biotope_neural::{Activation, Activity, Network};
use serde::{Deserialize, Serialize};

use super::course::Course;
use crate::{Gene, Species};

pub(super) const THRUSTERS: usize = 5;

/// Two or three neighbouring thrusters give this many times the push of one.
const MAX_BURN: f32 = 1.618_034;

/// The range sensors fan out over half a turn.
const SENSORS: usize = 7;
pub(super) const SENSOR_RANGE: f32 = 130.0;

/// After the sensors: the target's bearing ahead and to the left, its nearness, and the speed.
pub(super) const SIZES: [usize; 3] = [SENSORS + 4, 6, 2];

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Brain {
    Forces,
    Thrusters,
    Reactive,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rockets")]
pub(super) struct Design {
    /// What the genes are: a force for each step; which of five fixed thrusters fire in each step;
    /// or the weights of a network that reads range sensors and the target's bearing.
    #[param(default = Brain::Forces, restart)]
    pub brain: Brain,
    /// How long a generation lives.
    #[param(default = 250, limits = 1..=1_000, slider = 50..=600, unit = "steps", restart)]
    pub lifespan: u32,
}

impl Design {
    /// The steps that this generation has flown.
    pub fn age(&self, clock: &Clock) -> usize {
        (clock.step % u64::from(self.lifespan)) as usize
    }

    pub fn is_last_step(&self, clock: &Clock) -> bool {
        self.age(clock) + 1 == self.lifespan as usize
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Allele {
    /// As a share of the largest force.
    Force(Vec2),
    /// A bit for each thruster.
    Burn(u8),
    Weight(f32),
}

impl Allele {
    #[inline]
    fn push(self) -> Vec2 {
        match self {
            Self::Force(force) => force,
            Self::Burn(bits) => firing(bits).sum::<Vec2>() / MAX_BURN,
            Self::Weight(_) => Vec2::ZERO,
        }
    }
}

/// The direction in which each thruster that fires pushes.
pub(super) fn firing(bits: u8) -> impl Iterator<Item = Vec2> {
    let lit = (0..THRUSTERS).filter(move |thruster| bits >> thruster & 1 == 1);
    lit.map(|thruster| direction_in_turns(0.25 + thruster as f32 / THRUSTERS as f32))
}

impl Species for Design {
    type Allele = Allele;

    fn length(&self) -> usize {
        match self.brain {
            Brain::Reactive => SIZES.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum(),
            _ => self.lifespan as usize,
        }
    }

    fn random(&self, _: usize, stream: &mut Stream) -> Allele {
        match self.brain {
            Brain::Forces => Allele::Force(direction_in_turns(stream.unit()) * stream.unit()),
            Brain::Thrusters => Allele::Burn(stream.below(1 << THRUSTERS) as u8),
            Brain::Reactive => Allele::Weight(stream.normal()),
        }
    }

    fn mutate(&self, allele: &mut Allele, locus: usize, stream: &mut Stream) {
        match allele {
            Allele::Weight(weight) => *weight += stream.normal(),
            _ => *allele = self.random(locus, stream),
        }
    }

    fn difference(&self, one: &Allele, other: &Allele) -> f32 {
        match (one, other) {
            (Allele::Weight(one), Allele::Weight(other)) => ((one - other).abs() / 2.0).min(1.0),
            _ => f32::from(one != other),
        }
    }
}

pub(super) fn network_of(gene: &Gene<Design>) -> Network {
    let mut network =
        Network::new(&SIZES, Activation::Tanh).expect("the sizes are fixed and small");
    rewire(&mut network, gene);
    network
}

pub(super) fn rewire(network: &mut Network, gene: &Gene<Design>) {
    for (weight, allele) in network.weights_mut().iter_mut().zip(&gene.0) {
        *weight = if let Allele::Weight(own) = allele { *own } else { 0.0 };
    }
}

/// What steers one rocket.
#[derive(Clone, Copy)]
pub(super) struct Pilot<'a> {
    pub gene: &'a Gene<Design>,
    pub network: Option<&'a Network>,
}

/// A rocket at rest points up.
pub(super) fn facing(velocity: Vec2) -> Vec2 {
    velocity.try_normalize().unwrap_or(Vec2::Y)
}

/// Each sensor's whole ray, from right to left.
pub(super) fn rays(facing: Vec2) -> [Vec2; SENSORS] {
    std::array::from_fn(|sensor| {
        direction_in_turns(sensor as f32 / (2 * (SENSORS - 1)) as f32 - 0.25).rotate(facing)
            * SENSOR_RANGE
    })
}

impl Pilot<'_> {
    /// The push at some age, as a share of the largest force.
    #[inline(always)]
    pub fn push(
        self,
        age: usize,
        motion: (Vec2, Vec2),
        target: Vec2,
        course: &Course,
        activity: &mut Activity,
    ) -> Vec2 {
        match self.network {
            Some(network) => react(network, motion, target, course, activity),
            None => self.gene.0.get(age).map_or(Vec2::ZERO, |allele| allele.push()),
        }
    }
}

pub(super) fn react(
    network: &Network,
    (position, velocity): (Vec2, Vec2),
    target: Vec2,
    course: &Course,
    activity: &mut Activity,
) -> Vec2 {
    let (facing, way) = (facing(velocity), target - position);
    let bearing = way.normalize_or_zero();
    let mut inputs = [0.0; SIZES[0]];
    for (nearness, ray) in inputs.iter_mut().zip(rays(facing)) {
        *nearness = course.obstruction(position, ray).map_or(0.0, |share| 1.0 - share);
    }
    let nearness = 1.0 / (1.0 + way.length() / SENSOR_RANGE);
    inputs[SENSORS..].copy_from_slice(&[
        facing.dot(bearing),
        facing.perp_dot(bearing),
        nearness,
        velocity.length() / 3.0,
    ]);
    let outputs = network.run(&inputs, activity);
    limit(vec2(outputs[0], outputs[1]), 1.0).rotate(facing)
}
