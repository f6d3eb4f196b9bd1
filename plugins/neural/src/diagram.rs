//! Draws layered and graph networks on a canvas as node-link diagrams.

use biotope_core::prelude::*;

use crate::{Activity, GraphNetwork, Network, Synapse};

/// A graph with more synapses than this shows only those that carry the strongest signals.
const MAX_SYNAPSES_SHOWN: usize = 140;

/// Maximum number of neurons drawn per layer. A larger layer shows only its first neurons.
const MAX_SHOWN: usize = 16;

/// The layout of a layered network in a picture, with a column for each layer.
pub(crate) struct Diagram<'a> {
    pub network: &'a Network,
    /// The rectangle that contains the neurons' centres, in world units.
    pub area: Rect,
}

impl Diagram<'_> {
    /// Returns the number of neurons that are drawn for `layer`.
    pub fn shown(&self, layer: usize) -> usize {
        self.network.sizes()[layer].min(MAX_SHOWN)
    }

    /// The distance from one neuron to the next in a layer, in world units.
    pub fn pitch(&self, layer: usize) -> f32 {
        self.area.height() / self.shown(layer).max(5) as f32
    }

    /// Returns the centre of a neuron, in world units.
    pub fn place(&self, layer: usize, neuron: usize) -> Vec2 {
        let across = layer as f32 / (self.network.sizes().len() - 1) as f32;
        let above = (self.shown(layer) - 1) as f32 / 2.0 - neuron as f32;
        vec2(
            self.area.min.x + across * self.area.width(),
            self.area.center().y + above * self.pitch(layer),
        )
    }

    /// Draws each weight as a line whose width and opacity show its magnitude relative to the
    /// layer's largest. Lines stop `clearance(layer)` world units short of the neurons' centres.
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

/// Draws a layered network from left to right inside `area`, and returns the centres of the neurons
/// that are shown, in world units.
///
/// Weights and activations are blue where positive and orange where negative. Only the first 16
/// neurons of each layer are shown.
pub fn draw_network(
    canvas: &mut Canvas,
    area: Rect,
    network: &Network,
    activity: &Activity,
) -> Vec<Vec2> {
    let (diagram, palette) = (Diagram { network, area }, canvas.palette());
    diagram.draw_weights(canvas, |_| 0.0);
    let layers = 0..network.sizes().len();
    let radius = layers.map(|layer| diagram.pitch(layer)).fold(f32::MAX, f32::min) * 0.36;
    let (mut values, mut places) = (activity.values().iter(), Vec::new());
    for (layer, &size) in network.sizes().iter().enumerate() {
        for (neuron, &value) in values.by_ref().take(size).enumerate() {
            if neuron < MAX_SHOWN {
                let (place, fill) = (diagram.place(layer, neuron), palette.signed(value));
                canvas.disc(place, radius, palette.shade(0.3).mixed(fill, value.abs()));
                places.push(place);
            }
        }
    }
    places
}

/// Returns the position of each neuron in `area`, by longest-path layering: a hidden neuron is
/// placed one column after the deepest neuron that feeds it through a forward synapse.
fn lay_out(network: &GraphNetwork, area: Rect) -> Vec<Vec2> {
    let (inputs, first_output) = (network.inputs(), network.inputs() + network.hidden());
    let mut columns = vec![0; inputs];
    columns.resize(first_output, 1);
    for synapse in network.synapses() {
        let (from, to) = (synapse.from as usize, synapse.to as usize);
        if from < to && to < first_output {
            columns[to] = columns[to].max(columns[from] + 1);
        }
    }
    let last = columns.iter().max().map_or(1, |deepest| deepest + 1);
    columns.resize(first_output + network.outputs(), last);
    let (mut sizes, mut placed) = (vec![0.0_f32; last + 1], vec![0.0; last + 1]);
    columns.iter().for_each(|&column| sizes[column] += 1.0);
    let place = |&column: &usize| {
        // Hidden columns are staggered, so that a synapse seldom passes through another neuron.
        let offset = if column % last == 0 { 0.5 } else { [0.72, 0.24, 0.62, 0.14][column % 4] };
        let down = (placed[column] + offset) / sizes[column];
        placed[column] += 1.0;
        area.min + area.size() * vec2(column as f32 / last as f32, 1.0 - down)
    };
    columns.iter().map(place).collect()
}

/// Draws a graph network from left to right inside `area`, and returns its neurons' centres, in
/// world units.
///
/// Weights and values are blue where positive and orange where negative, and recurrent synapses are
/// curved. A large network shows only the synapses that carry the strongest signals.
pub fn draw_graph_network(
    canvas: &mut Canvas,
    area: Rect,
    network: &GraphNetwork,
    activity: &Activity,
) -> Vec<Vec2> {
    let (places, palette) = (lay_out(network, area), canvas.palette());
    let value = |neuron: usize| activity.values().get(neuron).copied().unwrap_or(0.0);
    let is_large = network.synapses().len() > MAX_SYNAPSES_SHOWN;
    let signal = |synapse: &Synapse| {
        synapse.weight * if is_large { value(synapse.from as usize) } else { 1.0 }
    };
    let mut shown = network.synapses().to_vec();
    shown.sort_by(|one, other| signal(other).abs().total_cmp(&signal(one).abs()));
    shown.truncate(MAX_SYNAPSES_SHOWN);
    let strongest = shown.first().map_or(0.0, signal).abs().max(1e-6);
    let tallest = network.inputs().max(network.outputs()).max(network.hidden()).max(9);
    let radius = 0.42 * area.height() / tallest as f32;
    // Lines are thinner where many share a small area.
    let points_each = area.size().min_element() / canvas.point() / shown.len().max(1) as f32;
    let boldness = (points_each / 8.0).sqrt().clamp(0.35, 1.0);
    // Weakest first, so that the strongest synapses are drawn on top.
    for synapse in shown.iter().rev() {
        let [from, to] = [synapse.from, synapse.to].map(|neuron| places[neuron as usize]);
        let strength = signal(synapse).abs() / strongest;
        let (width, opacity) = if is_large {
            (0.8, 0.7 * strength)
        } else {
            ((1.0 + 2.5 * strength) * boldness, (0.3 + 0.6 * strength) * boldness.sqrt())
        };
        let colour = palette.signed(signal(synapse)).faded(opacity);
        if synapse.from < synapse.to {
            canvas.strip(from, to, width, colour);
        } else if synapse.from == synapse.to {
            canvas.ring(to + Vec2::Y * 1.3 * radius, radius, width, colour);
        } else {
            let point = |step: u8| {
                let share = f32::from(step) / 12.0;
                from.lerp(to, share) + (to - from).perp() * 0.7 * share * (1.0 - share)
            };
            canvas.polyline(&Vec::from_iter((0..=12).map(point)), width, colour);
        }
    }
    for (neuron, &place) in places.iter().enumerate() {
        let fill =
            palette.shade(0.4).mixed(palette.signed(value(neuron)), value(neuron).abs().min(1.0));
        canvas.disc(place, radius, fill);
    }
    places
}
