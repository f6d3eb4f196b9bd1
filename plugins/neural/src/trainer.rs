//! Supervised training of a [`Network`] by backpropagation, and the softmax cross-entropy loss.

use serde::{Deserialize, Serialize};

use crate::activation::exp;
use crate::{Activity, Network};

/// Trains a [`Network`] as a classifier, by mini-batch gradient descent with momentum.
///
/// The network has an output for each class, and the loss is the cross-entropy of their softmax, in
/// nats. Call [`observe`](Self::observe) for each example of a batch, and then
/// [`descend`](Self::descend).
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let mut network = Network::new(&[1, 2], Activation::Tanh)?;
/// let mut trainer = Trainer::default();
/// // Positive inputs are of class 0, and negative inputs of class 1.
/// trainer.observe(&network, &[1.0], 0);
/// trainer.observe(&network, &[-1.0], 1);
/// trainer.descend(&mut network, 0.1, 0.9);
///
/// let mut activity = Activity::default();
/// let outputs = network.run(&[2.0], &mut activity);
/// assert!(outputs[0] > outputs[1]);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Trainer {
    /// The last update of each weight, which momentum carries into the next.
    velocity: Vec<f32>,
    /// The gradient of the loss, summed over the current batch.
    #[serde(skip)]
    gradient: Vec<f32>,
    /// The number of examples in the current batch.
    #[serde(skip)]
    examples: u32,
    #[serde(skip)]
    activity: Activity,
    /// The error terms: the derivative of the loss with respect to each neuron's weighted sum.
    #[serde(skip)]
    deltas: Vec<f32>,
}

impl Trainer {
    /// Backpropagates one example, and adds its gradient to the batch. `class` is the index of the
    /// output that should be highest.
    pub fn observe(&mut self, network: &Network, inputs: &[f32], class: usize) {
        let outputs = network.run(inputs, &mut self.activity).len();
        let values = self.activity.values();
        self.gradient.resize(network.weights().len(), 0.0);
        self.deltas.clear();
        self.deltas.extend(values);
        let mut start = values.len() - outputs;
        // The output layer's error terms are the softmax minus the one-hot target.
        softmax(&mut self.deltas[start..]);
        if let Some(wanted) = self.deltas[start..].get_mut(class) {
            *wanted -= 1.0;
        }

        // Go backwards through the layers. `start` indexes the layer's first neuron, and `end` is
        // just past its weights and biases.
        let mut end = self.gradient.len();
        for pair in network.sizes().windows(2).rev() {
            let (before, size) = (start - pair[0]..start, pair[1]);
            let span = end - (pair[0] + 1) * size..end;
            let (earlier, own) = self.deltas[..start + size].split_at_mut(start);
            let rows = self.gradient[span.clone()].chunks_exact_mut(size);
            for (row, value) in rows.zip(values[before.clone()].iter().chain(&[1.0])) {
                row.iter_mut().zip(&*own).for_each(|(slope, delta)| *slope += value * delta);
            }
            if before.start > 0 {
                let rows = network.weights()[span.clone()].chunks_exact(size);
                for (neuron, row) in before.clone().zip(rows) {
                    let passed: f32 =
                        row.iter().zip(&*own).map(|(weight, delta)| weight * delta).sum();
                    earlier[neuron] = passed * network.activation().derivative(values[neuron]);
                }
            }
            (start, end) = (before.start, span.start);
        }
        self.examples += 1;
    }

    /// Updates the weights along the batch's negative mean gradient, and starts a new batch.
    /// `momentum` is the fraction of the previous update that is carried over, from 0 to 1.
    pub fn descend(&mut self, network: &mut Network, learning_rate: f32, momentum: f32) {
        let scale = learning_rate / std::mem::take(&mut self.examples).max(1) as f32;
        self.gradient.resize(network.weights().len(), 0.0);
        self.velocity.resize(network.weights().len(), 0.0);
        let moves = self.velocity.iter_mut().zip(&mut self.gradient);
        for (weight, (velocity, slope)) in network.weights_mut().iter_mut().zip(moves) {
            let next = momentum * *velocity - scale * std::mem::take(slope);
            // An idle weight's velocity would otherwise decay into the slow subnormal range.
            *velocity = if next.abs() < 1e-20 { 0.0 } else { next };
            *weight += *velocity;
        }
    }

    /// Copies the velocities of `other` into the existing buffer, and discards the current batch.
    pub(crate) fn rewind_to(&mut self, other: &Self) {
        self.velocity.clone_from(&other.velocity);
        self.gradient.fill(0.0);
        self.examples = 0;
    }
}

/// Turns outputs into probabilities, in place. Subtracting the maximum avoids overflow.
pub(crate) fn softmax(outputs: &mut [f32]) {
    let highest = outputs[argmax(outputs)];
    outputs.iter_mut().for_each(|output| *output = exp(*output - highest));
    let total: f32 = outputs.iter().sum();
    outputs.iter_mut().for_each(|output| *output /= total);
}

/// Returns the index of the highest output, or of the first in a tie.
pub(crate) fn argmax(outputs: &[f32]) -> usize {
    (1..outputs.len())
        .fold(0, |best, class| if outputs[class] > outputs[best] { class } else { best })
}

/// The cross-entropy of one example, in nats.
pub(crate) fn loss(outputs: &[f32], class: usize) -> f32 {
    let highest = outputs[argmax(outputs)];
    let total: f32 = outputs.iter().map(|output| exp(output - highest)).sum();
    libm::logf(total) + (highest - outputs[class])
}

#[cfg(test)]
mod tests {
    use biotope_core::Stream;

    use super::*;
    use crate::Activation;

    #[test]
    fn a_trainer_that_was_saved_keeps_its_momentum_through_an_empty_batch() {
        let mut network = Network::new(&[1, 2], Activation::Tanh).unwrap();
        let mut trainer = Trainer::default();
        trainer.observe(&network, &[1.0], 0);
        trainer.descend(&mut network, 0.1, 0.5);
        let expected = Vec::from_iter(network.weights().iter().map(|weight| weight * 1.5));
        let saved = serde_json::to_string(&trainer).unwrap();
        serde_json::from_str::<Trainer>(&saved).unwrap().descend(&mut network, 0.1, 0.5);
        assert!(expected.iter().any(|&weight| weight != 0.0));
        assert_eq!(network.weights(), expected);
    }

    /// Reference implementation of the forward pass and the loss, in double precision.
    fn plain_loss(network: &Network, weights: &[f64], inputs: &[f32], class: usize) -> f64 {
        let mut values: Vec<f64> = inputs.iter().map(|&input| input.into()).collect();
        let (mut offset, last) = (0, network.sizes().len() - 1);
        for (layer, &size) in network.sizes().iter().enumerate().skip(1) {
            values.push(1.0);
            let neuron = |to| {
                let sum: f64 = (0..values.len())
                    .map(|from| values[from] * weights[offset + from * size + to])
                    .sum();
                match network.activation() {
                    _ if layer == last => sum,
                    Activation::Tanh => sum.tanh(),
                    Activation::Relu => sum.max(0.0),
                    Activation::Sigmoid => 1.0 / (1.0 + (-sum).exp()),
                }
            };
            (offset, values) = (offset + values.len() * size, (0..size).map(neuron).collect());
        }
        values.iter().map(|value| value.exp()).sum::<f64>().ln() - values[class]
    }

    #[test]
    fn gradients_match_finite_differences() {
        let mut stream = Stream::seeded(3);
        for activation in [Activation::Tanh, Activation::Relu, Activation::Sigmoid] {
            for sizes in [&[3, 2][..], &[2, 5, 3], &[4, 9, 1, 6, 3]] {
                let mut network = Network::new(sizes, activation).unwrap();
                network.randomise(&mut stream);
                let inputs: Vec<f32> = (0..sizes[0]).map(|_| stream.normal()).collect();
                let mut trainer = Trainer::default();
                trainer.observe(&network, &inputs, 1);
                let nudged = |index: usize, by: f64| {
                    let mut weights: Vec<f64> =
                        network.weights().iter().map(|&w| w.into()).collect();
                    weights[index] += by;
                    plain_loss(&network, &weights, &inputs, 1)
                };
                let own = loss(network.run(&inputs, &mut Activity::default()), 1);
                assert!((f64::from(own) - nudged(0, 0.0)).abs() < 1e-5);
                assert!(trainer.gradient.iter().any(|slope| slope.abs() > 1e-3));
                for (index, &slope) in trainer.gradient.iter().enumerate() {
                    let expected = (nudged(index, 1e-6) - nudged(index, -1e-6)) / 2e-6;
                    assert!(
                        (f64::from(slope) - expected).abs() < 1e-5,
                        "{activation:?} {sizes:?} {index}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_move_is_the_mean_gradient_and_what_is_left_of_the_last() {
        // With all weights zero both classes get 1/2, so the slopes are ∓1/2 times the input.
        let mut network = Network::new(&[1, 2], Activation::Tanh).unwrap();
        let mut trainer = Trainer::default();
        trainer.observe(&network, &[2.0], 0);
        trainer.observe(&network, &[6.0], 0);
        trainer.descend(&mut network, 0.25, 0.5);
        assert_eq!(network.weights(), [0.5, -0.5, 0.125, -0.125]);
        trainer.descend(&mut network, 0.25, 0.5);
        assert_eq!(network.weights(), [0.75, -0.75, 0.1875, -0.1875]);
    }
}
