//! [`GraphNetwork`]: a neural network of arbitrary topology, stored as a sorted list of synapses.

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use crate::Activity;
use crate::activation::exp;

pub(crate) const MAX_NEURONS: usize = 10_000;
const MAX_SYNAPSES: usize = 1_000_000;

/// Maximum magnitude of a weight or a bias, which keeps every sum finite.
pub(crate) const MAX_WEIGHT: f32 = 1e6;

/// The activation function of a [`GraphNetwork`]'s hidden and output neurons.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Response {
    /// NEAT's logistic curve, 1 / (1 + e^(−4.9 × sum)), from 0 to 1.
    SteepSigmoid,
    /// The sum itself, limited to the range from −1 to 1.
    Clamp,
}

/// A weighted connection in a [`GraphNetwork`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u32, u32, f32)", into = "(u32, u32, f32)")]
pub struct Synapse {
    /// Index of the source neuron.
    pub from: u32,
    /// Index of the target neuron.
    pub to: u32,
    /// Factor by which the source's value is multiplied before it is added to the target's sum.
    pub weight: f32,
}

impl From<(u32, u32, f32)> for Synapse {
    fn from((from, to, weight): (u32, u32, f32)) -> Self {
        Self { from, to, weight }
    }
}

impl From<Synapse> for (u32, u32, f32) {
    fn from(Synapse { from, to, weight }: Synapse) -> Self {
        (from, to, weight)
    }
}

/// A neural network of arbitrary topology, such as [`Neat`](crate::Neat) evolves.
///
/// The inputs are numbered first, then the hidden neurons, and then the outputs. A run updates them
/// in that order, so a synapse to the same or an earlier neuron is recurrent: it carries the value
/// from the previous run with the same [`Activity`].
///
/// ```
/// use biotope_neural::{Activity, GraphNetwork, Response};
///
/// // The output adds a quarter of the input to its own last value.
/// let synapses = vec![(0, 1, 0.25).into(), (1, 1, 1.0).into()];
/// let counter = GraphNetwork::new(1, 1, Response::Clamp, vec![0.0], synapses)?;
/// let mut activity = Activity::default();
/// assert_eq!(counter.run(&[1.0], &mut activity), [0.25]);
/// assert_eq!(counter.run(&[2.0], &mut activity), [0.75]);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Clone, Serialize, Deserialize)
)]
#[serde(try_from = "Unchecked")]
pub struct GraphNetwork {
    inputs: usize,
    outputs: usize,
    response: Response,
    biases: Vec<f32>,
    synapses: Vec<Synapse>,
}

/// The deserialised fields of a `GraphNetwork`, before validation.
#[derive(Deserialize)]
struct Unchecked {
    inputs: usize,
    outputs: usize,
    response: Response,
    biases: Vec<f32>,
    synapses: Vec<Synapse>,
}

impl TryFrom<Unchecked> for GraphNetwork {
    type Error = Error;

    fn try_from(parts: Unchecked) -> Result<Self> {
        Self::new(parts.inputs, parts.outputs, parts.response, parts.biases, parts.synapses)
    }
}

impl GraphNetwork {
    /// Creates a network. `biases` has an entry for each hidden neuron and then for each output.
    ///
    /// A network may have up to 10,000 neurons and a million synapses, with weights and biases of
    /// magnitude up to a million. Fails beyond those limits, if there is no output, or if a synapse
    /// is a duplicate, names a missing neuron or leads to an input.
    pub fn new(
        inputs: usize,
        outputs: usize,
        response: Response,
        biases: Vec<f32>,
        synapses: Vec<Synapse>,
    ) -> Result<Self> {
        let neurons = inputs.saturating_add(biases.len());
        if outputs == 0 || biases.len() < outputs {
            refuse!("a network needs an output, and a bias for each output and hidden neuron");
        }
        if neurons > MAX_NEURONS || synapses.len() > MAX_SYNAPSES {
            refuse!("a network may have {MAX_NEURONS} neurons and {MAX_SYNAPSES} synapses");
        }
        for &Synapse { from, to, .. } in &synapses {
            if from.max(to) as usize >= neurons {
                refuse!("there is no neuron {}; the {neurons} are numbered from 0", from.max(to));
            }
            if (to as usize) < inputs {
                refuse!("a synapse leads to neuron {to}, which is one of the {inputs} inputs");
            }
        }
        let mut weights = synapses.iter().map(|synapse| &synapse.weight).chain(&biases);
        if !weights.all(|weight| weight.abs() <= MAX_WEIGHT) {
            refuse!("weights and biases must be from -{MAX_WEIGHT} to {MAX_WEIGHT}");
        }
        let network = Self::new_unchecked(inputs, outputs, response, biases, synapses);
        let ends = |synapse: &Synapse| (synapse.from, synapse.to);
        if let Some(pair) =
            network.synapses.windows(2).find(|pair| ends(&pair[0]) == ends(&pair[1]))
        {
            refuse!("there are two synapses from neuron {} to {}", pair[0].from, pair[0].to);
        }
        Ok(network)
    }

    /// Creates a network like [`new`](Self::new), without validating the parts.
    pub(crate) fn new_unchecked(
        inputs: usize,
        outputs: usize,
        response: Response,
        biases: Vec<f32>,
        mut synapses: Vec<Synapse>,
    ) -> Self {
        synapses.sort_by_key(|synapse| (synapse.to, synapse.from));
        Self { inputs, outputs, response, biases, synapses }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The number of hidden neurons.
    pub fn hidden(&self) -> usize {
        self.biases.len() - self.outputs
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The activation function of the hidden neurons and the outputs.
    pub fn response(&self) -> Response {
        self.response
    }

    /// The bias of each hidden neuron, and then of each output.
    pub fn biases(&self) -> &[f32] {
        &self.biases
    }

    /// The synapses, sorted by target neuron and then by source neuron.
    pub fn synapses(&self) -> &[Synapse] {
        &self.synapses
    }

    /// Evaluates the network and returns its outputs. Missing inputs count as 0, and extra inputs
    /// are ignored.
    pub fn run<'a>(&self, inputs: &[f32], activity: &'a mut Activity) -> &'a [f32] {
        let (sizes, synapses) = ([self.inputs, self.outputs], self.synapses.iter().copied());
        Self::run_parts(sizes, self.response, &self.biases, synapses, inputs, activity)
    }

    /// Evaluates a network whose parts are stored elsewhere, like [`run`](Self::run). The parts
    /// must be consistent, and the synapses sorted by target neuron.
    #[doc(hidden)]
    #[inline]
    pub fn run_parts<'a>(
        [input_count, output_count]: [usize; 2],
        response: Response,
        biases: &[f32],
        synapses: impl Iterator<Item = Synapse>,
        inputs: &[f32],
        activity: &'a mut Activity,
    ) -> &'a [f32] {
        let values = &mut activity.0;
        values.resize(input_count + biases.len(), 0.0);
        for (number, value) in values[..input_count].iter_mut().enumerate() {
            *value = inputs.get(number).copied().unwrap_or(0.0);
        }
        let mut synapses = synapses.peekable();
        for (neuron, &bias) in (input_count..).zip(biases) {
            let mut sum = bias;
            while let Some(synapse) = synapses.next_if(|own| own.to as usize == neuron) {
                sum += synapse.weight * values[synapse.from as usize];
            }
            values[neuron] = match response {
                Response::SteepSigmoid => 1.0 / (1.0 + exp(-4.9 * sum)),
                Response::Clamp => sum.clamp(-1.0, 1.0),
            };
        }
        &values[values.len() - output_count..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn network(biases: &[f32], synapses: &[(u32, u32, f32)]) -> Result<GraphNetwork> {
        let synapses = synapses.iter().map(|&own| own.into()).collect();
        GraphNetwork::new(2, 1, Response::SteepSigmoid, biases.to_vec(), synapses)
    }

    #[test]
    fn a_run_worked_by_hand() {
        let network = network(&[0.1, -0.3], &[(2, 3, 0.8), (0, 2, 0.5), (1, 3, -0.2)]).unwrap();
        let logistic = |sum: f64| 1.0 / (1.0 + (-4.9 * sum).exp());
        let expected = logistic(-0.3 + 0.8 * logistic(0.1 + 0.5 * 0.4) - 0.2 * 0.7);
        let found = network.run(&[0.4, 0.7], &mut Activity::default())[0];
        assert!((f64::from(found) - expected).abs() < 1e-6, "{found} is not {expected}");
    }

    #[test]
    fn faults_are_named() {
        for (outcome, message) in [
            (network(&[], &[]), "a bias for each"),
            (network(&[0.0], &[(0, 3, 1.0)]), "no neuron 3"),
            (network(&[0.0], &[(2, 1, 1.0)]), "one of the 2 inputs"),
            (network(&[f32::NAN], &[]), "must be from"),
            (network(&[0.0], &[(0, 2, 1.0), (1, 2, 1.0), (0, 2, 3.0)]), "from neuron 0 to 2"),
        ] {
            assert!(outcome.unwrap_err().to_string().contains(message), "{message}");
        }
    }
}
