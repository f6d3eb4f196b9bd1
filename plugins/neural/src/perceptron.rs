//! Rosenblatt's single neuron.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// One neuron that says on which side of a line a point lies.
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

    /// 1 if the sum is positive, and otherwise -1.
    pub fn guess(&self, point: Vec2) -> f32 {
        if self.sum(point) > 0.0 { 1.0 } else { -1.0 }
    }

    /// Adds `learning_rate` × (`wanted` − guess) × its input to each weight. `wanted` is 1 or -1.
    pub fn learn(&mut self, point: Vec2, wanted: f32, learning_rate: f32) {
        let error = wanted - self.guess(point);
        for (weight, input) in self.weights.iter_mut().zip([point.x, point.y, 1.0]) {
            *weight += learning_rate * error * input;
        }
    }
}
