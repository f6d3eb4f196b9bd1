//! A model's `Brain`, and its form as words.
//!
//! The words are read as cells of 32 bits. They hold a [`Head`], the last inputs as floats of 64
//! bits, and a body. A layered brain's body is the sizes of its layers and its weights. A growing
//! brain's is the biases and synapses of its network, which `think` runs in place, and then the
//! hidden nodes and links of its genome.

use biotope_core::Stream;
use biotope_genetics::{Crossover, add_gaussian_noise, mutate_each};
use biotope_neural::{
    Activation, Activity, GraphNetwork, NeatGenome, NeatSettings, Network, Response, Synapse,
};
use bytemuck::{Pod, Zeroable, cast_slice};

/// The limits on the size of a new brain, as `prelude/evolution.py` states them.
const MAX_NEURONS_IN_LAYER: u64 = 1_000;
const MAX_LAYERS: usize = 7;
const MAX_WEIGHTS: u64 = 100_000;

/// The largest magnitudes of a weight and of an input. They keep every sum finite.
const MAX_WEIGHT: f32 = 1e3;
const MAX_INPUT: f64 = 1e9;

/// The chances of a new neuron and of a new link, as multiples of the rate of mutation. At a rate
/// of 0.1 they are those of Stanley and Miikkulainen (2002).
const GROWTH: [f32; 2] = [0.3, 0.5];

/// The first cells of a brain. The prelude's record `BrainHead` has the first four.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Head {
    pub inputs: u32,
    outputs: u32,
    hidden: u32,
    /// The number of layers of weights, or 0 if the brain grows.
    layers: u32,
    /// The number of weights, or of links, whether enabled or not.
    genes: u32,
    synapses: u32,
}

impl Head {
    pub const CELLS: usize = size_of::<Self>() / 4;

    pub fn of(cells: &[u32]) -> Self {
        bytemuck::pod_read_unaligned(cast_slice(cells))
    }

    /// The index of the body's first cell, and the number of its cells.
    pub fn body(self) -> (usize, usize) {
        let [inputs, outputs, hidden, layers, genes, synapses] =
            bytemuck::cast::<_, [u32; 6]>(self).map(u64::from);
        let length = match layers {
            0 => hidden + outputs + 3 * synapses + hidden + 4 * genes,
            _ => layers + 1 + genes,
        };
        let narrow = |cells: u64| cells.min(1 << 28) as usize;
        (Self::CELLS + narrow(2 * inputs), narrow(length))
    }

    /// Runs the network in a body, and puts its outputs, which are from −1 to 1, in `outputs`.
    #[inline]
    pub fn think(
        self,
        body: &[u32],
        inputs: &[f32],
        activity: &mut Activity,
        outputs: &mut Vec<f32>,
    ) {
        outputs.clear();
        if self.layers == 0 {
            let (biases, rest) = body.split_at((self.hidden + self.outputs) as usize);
            let synapse =
                |&[from, to, bits]: &[u32; 3]| Synapse { from, to, weight: f32::from_bits(bits) };
            let synapses = rest.as_chunks().0[..self.synapses as usize].iter().map(synapse);
            let sizes = [self.inputs as usize, self.outputs as usize];
            activity.clear();
            outputs.extend(GraphNetwork::run_parts(
                sizes,
                Response::Clamp,
                cast_slice(biases),
                synapses,
                inputs,
                activity,
            ));
        } else {
            let ((stored, weights), mut sizes) =
                (body.split_at(self.layers as usize + 1), [0; MAX_LAYERS + 1]);
            sizes.iter_mut().zip(stored).for_each(|(size, &own)| *size = own as usize);
            let sizes = &sizes[..stored.len()];
            outputs.extend(Network::run_parts(
                sizes,
                Activation::Tanh,
                cast_slice(weights),
                inputs,
                activity,
            ));
            Activation::Tanh.apply(outputs);
        }
    }
}

/// The inputs in some cells, as a network takes them.
pub(super) fn inputs_in(cells: &[u32]) -> impl Iterator<Item = f32> {
    let narrow =
        |&pair: &[u32; 2]| bytemuck::cast::<_, f64>(pair).clamp(-MAX_INPUT, MAX_INPUT) as f32;
    cells.as_chunks().0.iter().map(narrow)
}

/// A model's `Brain`.
#[derive(Debug, Clone, PartialEq)]
pub enum Brain {
    /// A network with fixed layers, all of whose neurons respond with the hyperbolic tangent.
    Layered(Network),
    /// A network whose mutations add neurons and links.
    Growing(NeatGenome),
}

/// NEAT's settings for a brain that mutates at this rate.
fn growth(rate: f32) -> NeatSettings {
    let mut settings = NeatSettings::default();
    [settings.add_neuron, settings.add_link] = GROWTH.map(|factor| factor * rate);
    settings.weight_step = 1.0;
    settings
}

impl Brain {
    /// A brain with random weights, unless its sizes are out of bounds. A hidden layer of size 0 is
    /// left out.
    pub(super) fn random(sizes: &[u64], grows: bool, stream: &mut Stream) -> Option<Self> {
        let (&[inputs, .., outputs], mut sizes) = (sizes, sizes.to_vec()) else {
            return None;
        };
        sizes.retain(|&size| size != 0);
        let is_allowed = inputs.min(outputs) > 0
            && sizes.len() <= MAX_LAYERS + 1
            && sizes.iter().all(|&size| size <= MAX_NEURONS_IN_LAYER)
            && sizes.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum::<u64>() <= MAX_WEIGHTS;
        if !is_allowed {
            return None;
        } else if grows {
            let genome = NeatGenome::random(inputs as u32, outputs as u32, &growth(0.0), stream);
            return genome.ok().map(Self::Growing);
        }
        let sizes = Vec::from_iter(sizes.into_iter().map(|size| size as usize));
        let mut network = Network::new(&sizes, Activation::Tanh).ok()?;
        network.randomise(stream);
        Some(Self::Layered(network))
    }

    /// Mixes in the genes of a second parent of the same shape.
    pub(super) fn cross_with(&mut self, other: &Self, method: Crossover, stream: &mut Stream) {
        match (self, other) {
            (Self::Layered(own), Self::Layered(other)) => {
                method.mix(own.weights_mut(), other.weights(), stream)
            }
            (Self::Growing(own), Self::Growing(other)) if method != Crossover::None => {
                *own = own.crossed_with(other, stream);
            }
            _ => {}
        }
    }

    /// Shifts each weight with the chance `rate`, by normal noise with the deviation `size`.
    pub(super) fn mutate(&mut self, rate: f32, size: f32, stream: &mut Stream) {
        let shift = |weight: &mut f32, _, stream: &mut Stream| {
            add_gaussian_noise(std::slice::from_mut(weight), size.min(MAX_WEIGHT), stream);
            *weight = weight.clamp(-MAX_WEIGHT, MAX_WEIGHT);
        };
        mutate_each(self.weights_mut(), rate, stream, shift);
        if let Self::Growing(genome) = self {
            genome.grow(&growth(rate), stream);
        }
    }

    fn weights_mut(&mut self) -> Box<dyn Iterator<Item = &mut f32> + '_> {
        match self {
            Self::Layered(network) => Box::new(network.weights_mut().iter_mut()),
            Self::Growing(genome) => Box::new(genome.weights_mut()),
        }
    }

    /// The weights and biases: layer by layer, or those of the enabled links.
    pub fn weights(&self) -> Vec<f32> {
        match self {
            Self::Layered(network) => network.weights().to_vec(),
            Self::Growing(genome) => {
                genome.links().filter(|link| link.2).map(|link| link.1).collect()
            }
        }
    }

    /// The number of inputs, of neurons in each hidden layer, and of outputs. All the hidden
    /// neurons of a brain that grows count as one layer.
    pub fn sizes(&self) -> Vec<usize> {
        match self {
            Self::Layered(network) => network.sizes().to_vec(),
            Self::Growing(genome) => {
                let network = genome.network();
                vec![network.inputs(), network.hidden(), network.outputs()]
            }
        }
    }

    fn head_and_body(&self) -> (Head, Vec<u32>) {
        let sizes = Vec::from_iter(self.sizes().into_iter().map(|size| size as u32));
        let (inputs, outputs) = (sizes[0], sizes[sizes.len() - 1]);
        let hidden = sizes.iter().sum::<u32>() - inputs - outputs;
        let head = Head { inputs, outputs, hidden, ..Head::zeroed() };
        match self {
            Self::Layered(network) => {
                let (layers, genes) = (sizes.len() as u32 - 1, network.weights().len() as u32);
                (Head { layers, genes, ..head }, [&sizes, cast_slice(network.weights())].concat())
            }
            Self::Growing(genome) => {
                let network = genome.network();
                let mut body = cast_slice(network.biases()).to_vec();
                body.extend(
                    network
                        .synapses()
                        .iter()
                        .flat_map(|own| [own.from, own.to, own.weight.to_bits()]),
                );
                body.extend(genome.hidden());
                for ([from, to], weight, is_enabled) in genome.links() {
                    body.extend([from, to, weight.to_bits(), is_enabled.into()]);
                }
                let (genes, synapses) =
                    (genome.links().len() as u32, network.synapses().len() as u32);
                (Head { genes, synapses, ..head }, body)
            }
        }
    }

    /// The brain's words, in which the last inputs are zeros.
    pub(super) fn to_words(&self) -> Vec<u64> {
        let (head, body) = self.head_and_body();
        let (start, length) = head.body();
        let mut words = vec![0_u64; (start + length).div_ceil(2)];
        let cells: &mut [u32] = bytemuck::cast_slice_mut(&mut words);
        cells[..Head::CELLS].copy_from_slice(cast_slice(&[head]));
        cells[start..][..length].copy_from_slice(&body);
        words
    }

    /// The brain with this head, and with a body of the length that the head gives.
    pub(super) fn from_body(head: Head, body: &[u32]) -> Option<Self> {
        if head.layers == 0 {
            let (rest, links) = body
                .split_at_checked(body.len().checked_sub((head.genes as usize).checked_mul(4)?)?)?;
            let hidden = rest[rest.len().checked_sub(head.hidden as usize)?..].to_vec();
            let link =
                |&[from, to, bits, flag]: &[u32; 4]| ([from, to], f32::from_bits(bits), flag != 0);
            let links = links.as_chunks().0.iter().map(link);
            return NeatGenome::from_parts(head.inputs, head.outputs, hidden, links)
                .ok()
                .map(Self::Growing);
        }
        let (sizes, weights) =
            body.split_at_checked(head.layers.min(MAX_LAYERS as u32) as usize + 1)?;
        let sizes = Vec::from_iter(sizes.iter().map(|&size| size as usize));
        let mut network = Network::new(&sizes, Activation::Tanh).ok()?;
        (network.weights().len() == weights.len())
            .then(|| network.weights_mut().copy_from_slice(cast_slice(weights)))?;
        Some(Self::Layered(network))
    }

    /// The brain in some words, which may come from a file, and the inputs that it has last been
    /// given. It is `None` if the words are not exactly those of a brain.
    pub fn from_words(words: &[u64]) -> Option<(Self, Vec<f32>)> {
        let cells: &[u32] = cast_slice(words);
        let head = Head::of(cells.get(..Head::CELLS)?);
        let (start, length) = head.body();
        let (brain, inputs) =
            (Self::from_body(head, cells.get(start..start + length)?)?, &cells[Head::CELLS..start]);
        let mut own = brain.to_words();
        own.get_mut(Head::CELLS / 2..start / 2)?
            .copy_from_slice(&words[Head::CELLS / 2..start / 2]);
        let is_sound = own == words
            && brain.clone().weights_mut().all(|weight| weight.abs() <= MAX_WEIGHT)
            && inputs_in(inputs).all(f32::is_finite);
        is_sound.then(|| (brain, inputs_in(inputs).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A saved run may hold any words. Those that are accepted must run, breed and stay acceptable.
    #[test]
    fn damaged_words_are_refused_or_harmless() {
        let stream = &mut Stream::seeded(1);
        for (sizes, grows) in [(&[3, 4, 2, 2][..], false), (&[3, 2], true)] {
            let mut brain = Brain::random(sizes, grows, stream).unwrap();
            (0..20).for_each(|_| brain.mutate(1.0, 0.1, stream));
            let (sound, mut refused) = (brain.to_words(), 0);
            assert_eq!(Brain::from_words(&sound).unwrap().0, brain);
            for _ in 0..20_000 {
                let mut words = sound.clone();
                let place = stream.below(words.len());
                words[place] ^= 1 << stream.below(64);
                let Some((mut accepted, inputs)) = Brain::from_words(&words) else {
                    refused += 1;
                    continue;
                };
                let ((head, body), mut outputs) = (accepted.head_and_body(), Vec::new());
                head.think(&body, &inputs, &mut Activity::default(), &mut outputs);
                assert!(outputs.iter().all(|output| output.abs() <= 1.0));
                accepted.cross_with(&brain, Crossover::Uniform, stream);
                accepted.mutate(1.0, 0.1, stream);
                assert!(Brain::from_words(&accepted.to_words()).is_some());
            }
            assert!(refused > 1_000);
        }
    }
}
