//! The serialised form of a layered [`Network`](crate::Network).

use serde::{Deserialize, Serialize};

use crate::Activation;

/// A network in the layout that other programs expect, with a row of weights for each neuron.
#[derive(Serialize, Deserialize)]
pub(crate) struct Layers {
    pub activation: Activation,
    pub layers: Vec<Layer>,
}

/// A fully connected layer. `weights` is indexed by neuron, and then by that neuron's input.
#[derive(Serialize, Deserialize)]
pub(crate) struct Layer {
    pub weights: Vec<Vec<f32>>,
    pub biases: Vec<f32>,
}
