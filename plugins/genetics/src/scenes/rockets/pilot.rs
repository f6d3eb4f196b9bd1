//! A rocket's genome, and the three kinds of controller that turn it into thrust.

use biotope_engine::Stream;
use biotope_engine::math::{direction_in_turns, limit};
use biotope_engine::prelude::*;
use biotope_neural::{Activation, Activity, Network};
use serde::{Deserialize, Serialize};

use super::course::Course;
use crate::{Gene, Species};

pub(super) const THRUSTERS: usize = 5;

/// The greatest combined thrust, from two or three adjacent thrusters, relative to one thruster.
const MAX_BURN: f32 = 1.618_034;

/// The number of range sensors, which fan out over 180°.
const SENSORS: usize = 7;
pub(super) const SENSOR_RANGE: f32 = 130.0;

/// The network's layer sizes. The inputs are the sensors, the forward and leftward components of
/// the target's bearing, its nearness, and the speed. The outputs are forward and leftward thrust.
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
    /// Returns the number of steps that the current generation has flown.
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
    /// A force, as a fraction of the maximum.
    Force(Vec2),
    /// A bit mask of the thrusters that fire.
    Burn(u8),
    /// A weight of the reactive network.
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

/// Returns the direction of thrust of each thruster that is set in `bits`.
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

/// A rocket's controller: its network if it has one, and otherwise the schedule in its genes.
#[derive(Clone, Copy)]
pub(super) struct Pilot<'a> {
    pub gene: &'a Gene<Design>,
    pub network: Option<&'a Network>,
}

/// Returns the direction in which a rocket points: along its velocity, or upwards at rest.
pub(super) fn facing(velocity: Vec2) -> Vec2 {
    velocity.try_normalize().unwrap_or(Vec2::Y)
}

/// Returns each sensor's ray at its full range, from right to left.
pub(super) fn rays(facing: Vec2) -> [Vec2; SENSORS] {
    std::array::from_fn(|sensor| {
        direction_in_turns(sensor as f32 / (2 * (SENSORS - 1)) as f32 - 0.25).rotate(facing)
            * SENSOR_RANGE
    })
}

impl Pilot<'_> {
    /// Returns the thrust at `age` steps, as a fraction of the maximum force.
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

/// Runs the network on the rocket's sensor readings, and returns its thrust in world axes, as a
/// fraction of the maximum force.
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
