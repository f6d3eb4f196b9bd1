//! The form in which a network is written down.

use serde::{Deserialize, Serialize};

use crate::Activation;

/// A network as other programs expect it, with a row of weights for each neuron.
#[derive(Serialize, Deserialize)]
pub(crate) struct Layers {
    pub activation: Activation,
    pub layers: Vec<Layer>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Layer {
    pub weights: Vec<Vec<f32>>,
    pub biases: Vec<f32>,
}
