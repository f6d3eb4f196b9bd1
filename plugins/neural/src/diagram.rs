//! A network on the canvas.

use biotope_core::prelude::*;

use crate::{Activity, Network};

/// A longer layer shows only its first neurons.
const MAX_SHOWN: usize = 16;

/// Where each neuron of a network stands in a picture.
pub(crate) struct Diagram<'a> {
    pub network: &'a Network,
    /// It holds the neurons' centres.
    pub area: Rect,
}

impl Diagram<'_> {
    pub fn shown(&self, layer: usize) -> usize {
        self.network.sizes()[layer].min(MAX_SHOWN)
    }

    /// The distance from one neuron to the next in a layer, in world units.
    pub fn pitch(&self, layer: usize) -> f32 {
        self.area.height() / self.shown(layer).max(5) as f32
    }

    pub fn place(&self, layer: usize, neuron: usize) -> Vec2 {
        let across = layer as f32 / (self.network.sizes().len() - 1) as f32;
        let above = (self.shown(layer) - 1) as f32 / 2.0 - neuron as f32;
        vec2(
            self.area.min.x + across * self.area.width(),
            self.area.center().y + above * self.pitch(layer),
        )
    }

    /// Lines whose width and strength show each weight against its layer's largest. They keep
    /// `clearance(layer)` world units from the neurons' centres.
    pub fn draw_weights(&self, canvas: &mut Canvas, clearance: impl Fn(usize) -> f32) {
        for (layer, (weights, biases)) in self.network.layers().enumerate() {
            let largest = weights.iter().fold(1e-6_f32, |most, weight| most.max(weight.abs()));
            for (from, row) in weights.chunks(biases.len()).take(MAX_SHOWN).enumerate() {
                for (to, &weight) in row.iter().take(MAX_SHOWN).enumerate() {
                    let start = self.place(layer, from) + Vec2::X * clearance(layer);
                    let end = self.place(layer + 1, to) - Vec2::X * clearance(layer + 1);
                    let strength = weight.abs() / largest;
                    let colour = canvas.palette().signed(weight).faded(0.1 + 0.7 * strength);
                    canvas.strip(start, end, 0.5 + 1.5 * strength, colour);
                }
            }
        }
    }
}

/// Draws a network from left to right, with its neurons' centres inside `area`, in world units.
/// Weights and responses are blue where positive and orange where negative.
pub fn draw_network(canvas: &mut Canvas, area: Rect, network: &Network, activity: &Activity) {
    let (diagram, palette) = (Diagram { network, area }, canvas.palette());
    diagram.draw_weights(canvas, |_| 0.0);
    let layers = 0..network.sizes().len();
    let radius = layers.map(|layer| diagram.pitch(layer)).fold(f32::MAX, f32::min) * 0.36;
    let mut values = activity.values().iter();
    for (layer, &size) in network.sizes().iter().enumerate() {
        for (neuron, &value) in values.by_ref().take(size).enumerate() {
            if neuron < MAX_SHOWN {
                let (place, fill) = (diagram.place(layer, neuron), palette.signed(value));
                canvas.disc(place, radius, palette.shade(0.3).mixed(fill, value.abs()));
            }
        }
    }
}
