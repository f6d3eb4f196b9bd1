//! The fixed topology, in which each muscle's neuron reads the general senses and its own surroundings.

use std::f32::consts::{PI, TAU};

use biotope_core::math::direction;
use biotope_core::{Result, refuse};
use biotope_neural::{GraphNetwork, Response, Synapse};
use serde::{Deserialize, Serialize};

use super::senses::GENERAL_SENSES;
use super::{Brain, Layout};
use crate::{Body, Muscle};

/// How sharply a neuron that imitates a clock switches.
const IMITATION_GAIN: f32 = 3.0;

/// One muscle's weights: for the general senses, the contacts of its two nodes and its own length. The
/// last is its bias.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reflex(pub [f32; GENERAL_SENSES + 4]);

impl Reflex {
    const BIAS: usize = GENERAL_SENSES + 3;

    /// The weights with which the oscillator moves a muscle as its own clock does.
    pub fn imitating(muscle: &Muscle) -> Self {
        let switch = muscle.switch() as f32 / muscle.period() as f32;
        // The sum peaks halfway through the second length, and is positive for as long as that lasts.
        let (peak, mut weights) =
            (direction(TAU * switch.midpoint(1.0)) * IMITATION_GAIN, Self::default().0);
        (weights[0], weights[1]) = (peak.y, peak.x);
        weights[Self::BIAS] =
            -IMITATION_GAIN * direction(PI * (1.0 - switch)).x - f32::from(switch == 1.0);
        Self(weights)
    }

    /// The inputs that a muscle's weights are for, in their order.
    fn sources(layout: Layout, muscle: usize, ends: [usize; 2]) -> impl Iterator<Item = u32> {
        let own = [
            layout.contact(ends[0].min(ends[1])),
            layout.contact(ends[0].max(ends[1])),
            layout.length(muscle),
        ];
        (0..GENERAL_SENSES).chain(own).map(|input| input as u32)
    }
}

impl Brain {
    /// A brain that moves a [valid](Body::check) body about as its clocks do, and so is a start for
    /// evolution. Its oscillator has the first muscle's period.
    pub fn imitating(body: &Body) -> Result<Self> {
        Self::of_reflexes(body, body.muscles().map(Reflex::imitating))
    }

    /// The brain with a reflex for each of a body's muscles. A weight of 0 gets no synapse.
    pub(crate) fn of_reflexes(body: &Body, reflexes: impl Iterator<Item = Reflex>) -> Result<Self> {
        let (layout, Some(first)) = (Layout::of(body), body.muscles().next()) else {
            refuse!("a brain needs a muscle");
        };
        let (mut biases, mut synapses) =
            (Vec::new(), Vec::with_capacity(layout.muscles * Reflex::BIAS));
        for (muscle, (ends, Reflex(weights))) in body.muscle_ends().zip(reflexes).enumerate() {
            let to = (layout.senses() + muscle) as u32;
            let own = Reflex::sources(layout, muscle, ends).zip(weights).filter(|own| own.1 != 0.0);
            synapses.extend(own.map(|(from, weight)| Synapse { from, to, weight }));
            biases.push(weights[Reflex::BIAS]);
        }
        let network =
            GraphNetwork::new(layout.senses(), layout.muscles, Response::Clamp, biases, synapses)?;
        Ok(Self::new(network, first.period()))
    }

    /// The part of a brain that reflexes can express. It is the brain of `body`.
    pub(crate) fn reflexes(&self, body: &Body) -> Vec<Reflex> {
        let (layout, network) = (Layout::of(body), &self.network);
        let reflex = |(muscle, ends): (usize, [usize; 2])| {
            let (to, mut weights) =
                ((layout.senses() + network.hidden() + muscle) as u32, Reflex::default().0);
            for (from, weight) in Reflex::sources(layout, muscle, ends).zip(&mut weights) {
                let found =
                    network.synapses().binary_search_by_key(&(to, from), |own| (own.to, own.from));
                *weight = found.map_or(0.0, |place| network.synapses()[place].weight);
            }
            weights[Reflex::BIAS] = network.biases()[network.hidden() + muscle];
            Reflex(weights)
        };
        body.muscle_ends().enumerate().map(reflex).collect()
    }

    /// The brain of the body `before`, for that body after one edit. It keeps every synapse between parts
    /// that are still there. A new muscle, and one whose times have been changed, imitates its clock.
    pub(crate) fn refitted(&self, before: &Body, after: &Body) -> Result<Self> {
        let (old, new, network) = (Layout::of(before), Layout::of(after), &self.network);
        let first_moved =
            before.nodes.iter().zip(&after.nodes).take_while(|(old, new)| old == new).count();
        let node = |node: usize| match new.nodes < old.nodes && node >= first_moved {
            true => (node > first_moved).then(|| node - 1),
            false => Some(node),
        };
        let muscle = |(ends, own): ([usize; 2], &Muscle)| {
            let ends = [node(ends[0])?, node(ends[1])?];
            after
                .muscle_ends()
                .zip(after.muscles())
                .position(|other| (other.0, other.1.times) == (ends, own.times))
        };
        let muscles = Vec::from_iter(before.muscle_ends().zip(before.muscles()).map(muscle));
        let first_output = new.senses() + network.hidden();
        let renumbered = Vec::from_iter(
            (0..GENERAL_SENSES)
                .map(Some)
                .chain((0..old.nodes).map(|own| Some(new.contact(node(own)?))))
                .chain(muscles.iter().map(|&own| Some(new.length(own?))))
                .chain((new.senses()..first_output).map(Some))
                .chain(muscles.iter().map(|&own| Some(first_output + own?))),
        );
        let kept = |own: &Synapse| {
            let [from, to] = [own.from, own.to].map(|neuron| renumbered[neuron as usize]);
            Some(Synapse { from: from? as u32, to: to? as u32, weight: own.weight })
        };
        let mut synapses = Vec::from_iter(network.synapses().iter().filter_map(kept));
        let mut biases = network.biases()[..network.hidden()].to_vec();
        for (number, own) in after.muscles().enumerate() {
            let Reflex(weights) = Reflex::imitating(own);
            match muscles.iter().position(|&now| now == Some(number)) {
                Some(earlier) => biases.push(network.biases()[network.hidden() + earlier]),
                None => {
                    let to = (first_output + number) as u32;
                    synapses.extend([0, 1].map(|from| Synapse {
                        from,
                        to,
                        weight: weights[from as usize],
                    }));
                    biases.push(weights[Reflex::BIAS]);
                }
            }
        }
        let network =
            GraphNetwork::new(new.senses(), new.muscles, Response::Clamp, biases, synapses)?;
        Ok(Self::new(network, self.period))
    }
}
