//! [`Network`]: a fully connected feed-forward network (multilayer perceptron), with all its
//! weights in one flat array so that they can be trained or evolved.

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use crate::Activation;
use crate::layers::{Layer, Layers};

const MAX_LAYERS: usize = 64;
const MAX_WEIGHTS: usize = 4_000_000;

/// A fully connected feed-forward network. Hidden layers apply the [`Activation`], and the output
/// layer is linear.
///
/// ```
/// use biotope_neural::{Activation, Activity, Network};
///
/// let mut network = Network::new(&[2, 1], Activation::Tanh)?;
/// network.weights_mut().copy_from_slice(&[3.0, -1.0, 0.5]);
/// assert_eq!(network.run(&[1.0, 2.0], &mut Activity::default()), [1.5]);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Clone, Serialize, Deserialize)
)]
#[serde(try_from = "Layers", into = "Layers")]
pub struct Network {
    sizes: Vec<usize>,
    activation: Activation,
    weights: Vec<f32>,
}

/// The value of every neuron after one [run](Network::run) of a network. Reuse it between runs to
/// avoid allocation.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Activity(pub(crate) Vec<f32>);

impl Activity {
    /// Clears the last run's values, which the recurrent synapses of a
    /// [`GraphNetwork`](crate::GraphNetwork) would otherwise read.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The neurons' values: the inputs, then each hidden layer, then the outputs.
    pub fn values(&self) -> &[f32] {
        &self.0
    }
}

impl Network {
    /// Creates a network with all weights zero. `sizes` gives the number of inputs, of neurons in
    /// each hidden layer, and of outputs. Up to 64 layers and four million weights are allowed.
    pub fn new(sizes: &[usize], activation: Activation) -> Result<Self> {
        if !(2..=MAX_LAYERS + 1).contains(&sizes.len()) || sizes.contains(&0) {
            refuse!("a network needs inputs and 1 to {MAX_LAYERS} layers, none of them empty");
        }
        let each = sizes.windows(2).map(|pair| pair[0].saturating_add(1).saturating_mul(pair[1]));
        let count = each.fold(0, usize::saturating_add);
        if count > MAX_WEIGHTS {
            refuse!("the network would have {count} weights; the limit is {MAX_WEIGHTS}");
        }
        Ok(Self { sizes: sizes.to_vec(), activation, weights: vec![0.0; count] })
    }

    /// Draws the weights and biases uniformly, with a variance inversely proportional to the
    /// layer's fan-in, so that signals neither vanish nor explode from layer to layer. This is
    /// LeCun initialisation for tanh, and He initialisation for ReLU.
    pub fn randomise(&mut self, stream: &mut Stream) {
        let gain: f32 = match self.activation {
            Activation::Tanh => 1.0,
            Activation::Relu => 2.0,
            Activation::Sigmoid => 16.0,
        };
        let mut weights = self.weights.iter_mut();
        for pair in self.sizes.windows(2) {
            let bound = (3.0 * gain / pair[0] as f32).sqrt();
            for weight in weights.by_ref().take((pair[0] + 1) * pair[1]) {
                *weight = stream.range(-bound..bound);
            }
        }
    }

    /// The number of inputs, of neurons in each hidden layer, and of outputs.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The activation function of the hidden neurons.
    pub fn activation(&self) -> Activation {
        self.activation
    }

    /// All weights and biases, layer by layer. Each layer has a row for each of its inputs, with
    /// that input's weight to every neuron of the layer, followed by a row of biases.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// Mutable access to the [weights](Self::weights), for training or evolution.
    pub fn weights_mut(&mut self) -> &mut [f32] {
        &mut self.weights
    }

    /// Evaluates the network and returns its outputs. Missing inputs count as 0, and extra inputs
    /// are ignored.
    pub fn run<'a>(&self, inputs: &[f32], activity: &'a mut Activity) -> &'a [f32] {
        Self::run_parts(&self.sizes, self.activation, &self.weights, inputs, activity)
    }

    /// Evaluates a network whose parts are stored elsewhere, like [`run`](Self::run). The parts
    /// must be consistent.
    #[doc(hidden)]
    pub fn run_parts<'a>(
        sizes: &[usize],
        activation: Activation,
        weights: &[f32],
        inputs: &[f32],
        activity: &'a mut Activity,
    ) -> &'a [f32] {
        activity.0.clear();
        activity.0.extend(inputs.iter().take(sizes[0]));
        activity.0.resize(sizes.iter().sum(), 0.0);
        let (mut before, mut rest) = activity.0.split_at_mut(sizes[0]);
        for (weights, biases) in split_into_layers(sizes, weights) {
            let (sums, later) = rest.split_at_mut(biases.len());
            sums.copy_from_slice(biases);
            // The inner loop runs across neurons, so it vectorises without reordering any sum.
            for (value, row) in before.iter().zip(weights.chunks_exact(biases.len())) {
                sums.iter_mut().zip(row).for_each(|(sum, weight)| *sum += value * weight);
            }
            if !later.is_empty() {
                activation.apply(sums);
            }
            (before, rest) = (sums, later);
        }
        before
    }

    /// Each layer's weights and its biases.
    pub(crate) fn layers(&self) -> impl Iterator<Item = (&[f32], &[f32])> {
        split_into_layers(&self.sizes, &self.weights)
    }
}

/// Splits a flat weight array into each layer's weights and biases.
fn split_into_layers<'a>(
    sizes: &'a [usize],
    mut weights: &'a [f32],
) -> impl Iterator<Item = (&'a [f32], &'a [f32])> {
    sizes.windows(2).map(move |pair| {
        let (layer, later) = weights.split_at((pair[0] + 1) * pair[1]);
        weights = later;
        layer.split_at(pair[0] * pair[1])
    })
}

impl From<Network> for Layers {
    fn from(network: Network) -> Self {
        let layer = |(weights, biases): (&[f32], &[f32])| {
            let row =
                |neuron: usize| weights[neuron..].iter().step_by(biases.len()).copied().collect();
            Layer { weights: (0..biases.len()).map(row).collect(), biases: biases.to_vec() }
        };
        Self { activation: network.activation(), layers: network.layers().map(layer).collect() }
    }
}

impl TryFrom<Layers> for Network {
    type Error = Error;

    fn try_from(Layers { activation, layers }: Layers) -> Result<Self> {
        let inputs = layers.first().and_then(|layer| layer.weights.first()).map_or(0, Vec::len);
        let neurons = layers.iter().map(|layer| layer.biases.len());
        let sizes: Vec<usize> = std::iter::once(inputs).chain(neurons).collect();
        let mut network = Self::new(&sizes, activation)?;
        let mut flat = Vec::new();
        for (number, (Layer { weights, biases }, &before)) in (1..).zip(layers.iter().zip(&sizes)) {
            if weights.len() != biases.len() || weights.iter().any(|row| row.len() != before) {
                refuse!(
                    "layer {number} must have a row of {before} weights for each of its biases"
                );
            }
            flat.extend((0..before).flat_map(|from| weights.iter().map(move |row| row[from])));
            flat.extend(biases);
        }
        if !flat.iter().all(|weight| weight.is_finite()) {
            refuse!("a weight is not finite");
        }
        network.weights_mut().copy_from_slice(&flat);
        Ok(network)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_worked_by_hand() {
        let mut network = Network::new(&[2, 2, 1], Activation::Relu).unwrap();
        network.weights_mut().copy_from_slice(&[1.0, -2.0, 3.0, 1.0, 0.5, 0.0, 2.0, 7.0, -20.0]);
        // The hidden sums are 2 + 3 + 0.5 and -4 + 1. The output is 11 + 0 - 20, with no ReLU.
        let mut activity = Activity::default();
        assert_eq!(network.run(&[2.0, 1.0], &mut activity), [-9.0]);
        assert_eq!(activity.values(), [2.0, 1.0, 5.5, 0.0, -9.0]);
        assert_eq!(network.run(&[2.0], &mut activity), [-15.0]);
        assert_eq!(network.run(&[2.0, 1.0, 9.0], &mut activity), [-9.0]);
    }

    #[test]
    fn a_kept_activity_keeps_its_memory() {
        let network = Network::new(&[3, 9, 4, 2], Activation::Tanh).unwrap();
        let mut activity = Activity::default();
        let place = network.run(&[1.0; 3], &mut activity).as_ptr();
        assert_eq!(network.run(&[2.0; 3], &mut activity).as_ptr(), place);
    }

    #[test]
    fn impossible_shapes_are_refused_before_allocating() {
        for sizes in [&[][..], &[3], &[3, 0, 2], &[usize::MAX, usize::MAX], &[1; 66], &[3000, 3000]]
        {
            assert!(Network::new(sizes, Activation::Tanh).is_err(), "{sizes:?}");
        }
    }
}
