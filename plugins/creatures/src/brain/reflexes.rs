//! Brains of fixed topology, and the adaptation of any brain to an edited body.
//!
//! The fixed topology has no hidden neurons. Each muscle's output neuron reads the general senses,
//! the ground contacts of the muscle's two nodes, and its own length. Those weights form a
//! *reflex*, which is inherited as part of the muscle's gene.

use std::f32::consts::{PI, TAU};

use biotope_core::math::direction;
use biotope_core::{Result, refuse};
use biotope_neural::{GraphNetwork, Response, Synapse};
use serde::{Deserialize, Serialize};

use super::senses::GENERAL_SENSES;
use super::{Brain, Layout};
use crate::{Body, Muscle};

/// The gain of a neuron that imitates a muscle's clock. A higher gain switches more sharply.
const IMITATION_GAIN: f32 = 3.0;

/// The weights of one muscle's neuron, in order: the general senses, the contacts of the muscle's
/// two nodes, the muscle's length, and the bias.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reflex(pub [f32; GENERAL_SENSES + 4]);

impl Reflex {
    const BIAS: usize = GENERAL_SENSES + 3;

    /// Returns the oscillator weights and the bias that approximate the muscle's own clock.
    pub fn imitating(muscle: &Muscle) -> Self {
        let switch = muscle.switch() as f32 / muscle.period() as f32;
        // The weighted sum is a sinusoid that peaks halfway through the phase with the second
        // length. The bias makes it positive for just that phase.
        let (peak, mut weights) =
            (direction(TAU * switch.midpoint(1.0)) * IMITATION_GAIN, Self::default().0);
        (weights[0], weights[1]) = (peak.y, peak.x);
        weights[Self::BIAS] =
            -IMITATION_GAIN * direction(PI * (1.0 - switch)).x - f32::from(switch == 1.0);
        Self(weights)
    }

    /// Iterates over the input indices that a reflex's weights apply to, in the same order.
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
    /// Creates a brain that approximates the muscle clocks of a [valid](Body::check) body, as a
    /// starting point for evolution. The oscillator takes the first muscle's period.
    pub fn imitating(body: &Body) -> Result<Self> {
        Self::of_reflexes(body, body.muscles().map(Reflex::imitating))
    }

    /// Builds a brain from one reflex for each of a body's muscles. Zero weights get no synapse.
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

    /// Extracts each muscle's reflex, ignoring synapses outside the fixed topology. The brain must
    /// fit `body`.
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

    /// Adapts this brain, which fits `before`, to `after`, which differs from it by one edit.
    ///
    /// Every synapse between surviving parts is kept. A muscle that is new, or whose times have
    /// changed, gets weights that imitate its clock.
    pub(crate) fn refitted(&self, before: &Body, after: &Body) -> Result<Self> {
        let (old, new, network) = (Layout::of(before), Layout::of(after), &self.network);
        // If a node was removed, it is the first at which the two lists differ.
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
        // The new index of each old neuron, or `None` if its part is gone.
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
