//! Evaluates several brains at once, one in each SIMD lane.
//!
//! The brains may differ in topology. The packed network has as many hidden neurons as the largest
//! brain, and the union of all their synapses, with the weight 0 in lanes that lack one. Adding
//! zero changes no sum, and each lane's synapses keep their order, so each lane gets exactly the
//! values of `GraphNetwork::run`.

use biotope_neural::GraphNetwork;

use crate::physics::{Lanes, MAX_LANES};

/// The union of several networks, with one network's weights and neuron values in each lane.
pub(crate) struct PackedNetworks<L> {
    /// The value of each neuron.
    values: Vec<L>,
    inputs: usize,
    outputs: usize,
    /// The bias and the number of incoming synapses of each hidden and output neuron.
    neurons: Vec<(L, usize)>,
    /// The source neuron of each synapse. Synapses are grouped by destination, in neuron order.
    sources: Vec<u16>,
    /// The weight of each synapse, parallel to `sources`.
    weights: Vec<L>,
}

impl<L: Lanes> PackedNetworks<L> {
    /// Packs one network into each lane. All must have the same numbers of inputs and outputs.
    #[inline(always)]
    pub fn new(zero: L, networks: &[&GraphNetwork]) -> Self {
        let (inputs, outputs) = (networks[0].inputs(), networks[0].outputs());
        let (biases, ends, weights) = merge(networks);
        let mut neurons = Vec::with_capacity(biases.len());
        for bias in &biases {
            neurons.push((zero.map_lanes(|lane| bias[lane]), 0));
        }
        ends.iter().for_each(|&(to, _)| neurons[usize::from(to) - inputs].1 += 1);
        let mut packed = Vec::with_capacity(weights.len());
        for weight in &weights {
            packed.push(zero.map_lanes(|lane| weight[lane]));
        }
        let (values, sources) =
            (vec![zero; inputs + biases.len()], ends.iter().map(|ends| ends.1).collect());
        Self { values, inputs, outputs, neurons, sources, weights: packed }
    }

    pub fn inputs_mut(&mut self) -> &mut [L] {
        &mut self.values[..self.inputs]
    }

    /// Updates every neuron, and returns the outputs.
    #[inline(always)]
    pub fn think(&mut self) -> &[L] {
        let (values, mut start) = (&mut self.values[..], 0);
        for (neuron, &(mut sum, count)) in (self.inputs..).zip(&self.neurons) {
            let synapses =
                self.sources[start..][..count].iter().zip(&self.weights[start..][..count]);
            for (&source, &weight) in synapses {
                sum = sum + weight * values[usize::from(source)];
            }
            (values[neuron], start) = (sum.clamp_signed_unit(), start + count);
        }
        &values[values.len() - self.outputs..]
    }
}

/// A list of values, each with an entry for every lane.
type LaneValues = Vec<[f32; MAX_LANES]>;

/// Forms the union of the networks. Returns the neurons' biases, the synapses as sorted
/// `(to, from)` pairs, and the synapses' weights.
fn merge(networks: &[&GraphNetwork]) -> (LaneValues, Vec<(u16, u16)>, LaneValues) {
    let (inputs, hidden) =
        (networks[0].inputs(), networks.iter().map(|own| own.hidden()).fold(0, usize::max));
    // Maps a network's neuron to its packed index: outputs move up past any padding of the hidden
    // neurons. A network has at most 10,000 neurons, so the index fits in a `u16`.
    let slot = |network: &GraphNetwork, neuron: usize| {
        let is_output = neuron >= inputs + network.hidden();
        (neuron + if is_output { hidden - network.hidden() } else { 0 }) as u16
    };
    let ends_of = |lane: usize| {
        let network = networks[lane];
        network
            .synapses()
            .iter()
            .map(move |own| (slot(network, own.to as usize), slot(network, own.from as usize)))
    };
    let mut ends = Vec::from_iter(ends_of(0));
    for lane in 1..networks.len() {
        if !ends_of(lane).eq(ends.iter().copied()) {
            ends.extend(ends_of(lane));
            ends.sort();
            ends.dedup();
        }
    }
    let mut biases = vec![[0.0; MAX_LANES]; hidden + networks[0].outputs()];
    let mut weights = vec![[0.0; MAX_LANES]; ends.len()];
    for (lane, network) in networks.iter().enumerate() {
        for (neuron, &bias) in (inputs..).zip(network.biases()) {
            biases[usize::from(slot(network, neuron)) - inputs][lane] = bias;
        }
        let mut place = 0;
        for (own, synapse) in ends_of(lane).zip(network.synapses()) {
            while ends[place] != own {
                place += 1;
            }
            weights[place][lane] = synapse.weight;
        }
    }
    (biases, ends, weights)
}
