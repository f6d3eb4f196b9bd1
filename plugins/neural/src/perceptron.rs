//! Rosenblatt's perceptron: a single neuron that learns a linear classifier.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// A single neuron that classifies a 2D point by the side of a line on which it lies.
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let mut perceptron = Perceptron { weights: [0.0; 3] };
/// let point = vec2(1.0, 0.5);
/// assert_eq!(perceptron.guess(point), -1.0);
/// perceptron.learn(point, 1.0, 0.25);
/// assert_eq!(perceptron.guess(point), 1.0);
/// ```
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
pub struct Perceptron {
    /// The weights of x, of y, and of a bias input that is always 1.
    pub weights: [f32; 3],
}

impl Perceptron {
    /// The weighted sum of the inputs.
    pub fn sum(&self, point: Vec2) -> f32 {
        let [x, y, bias] = self.weights;
        x * point.x + y * point.y + bias
    }

    /// Returns the predicted class of `point`: 1 if the weighted sum is positive, and otherwise -1.
    pub fn guess(&self, point: Vec2) -> f32 {
        if self.sum(point) > 0.0 { 1.0 } else { -1.0 }
    }

    /// Applies the perceptron learning rule: each weight gains `learning_rate` × (`wanted` − guess)
    /// × its input. `wanted` is the true class, 1 or -1.
    pub fn learn(&mut self, point: Vec2, wanted: f32, learning_rate: f32) {
        let error = wanted - self.guess(point);
        for (weight, input) in self.weights.iter_mut().zip([point.x, point.y, 1.0]) {
            *weight += learning_rate * error * input;
        }
    }
}
