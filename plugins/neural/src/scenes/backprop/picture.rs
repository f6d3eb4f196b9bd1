//! Draws the `backprop` scene: the decision surface, and a heat map of each neuron's activation.

use biotope_engine::canvas::{Align, Palette, PixelField};
use biotope_engine::prelude::*;

use super::Progress;
use super::classifier::Classifier;
use super::examples::Examples;
use crate::diagram::Diagram;
use crate::scenes::{PLANE, Plot};
use crate::trainer::{argmax, softmax};
use crate::{Activity, Network};

/// The rectangle that contains the neurons' centres, in world units.
const DIAGRAM: Rect = Rect { min: vec2(55.0, 20.0), max: vec2(440.0, 495.0) };

/// Approximate number of multiplications for one picture's heat maps. Larger networks are sampled
/// more coarsely.
const BUDGET: usize = 6_000_000;

/// Maximum number of examples that are plotted.
const MAX_POINTS: usize = 4_000;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .draw(draw_surface)
        .draw(draw_neurons)
        .overlay("mistakes", "A ring round each point that the network gets wrong.", draw_mistakes)
        .draw(draw_captions)
        .show(&["mistakes"])
}

#[derive(Resource, Params, Clone)]
#[params(group = "Look")]
pub(super) struct Axes {
    /// The feature that is plotted across, counted from 1.
    #[param(default = 1, limits = 1..=2_000, slider = 1..=12)]
    x_axis: u32,
    /// The feature that is plotted upward. The surface holds all others at their means.
    #[param(default = 2, limits = 1..=2_000, slider = 1..=12)]
    y_axis: u32,
}

/// The plotted plane through the standardised feature space. Other features stay at their means.
pub(super) struct Slice {
    pub plot: Plot,
    /// Index of the feature on the horizontal axis.
    across: usize,
    /// Index of the feature on the vertical axis, or `None` if there is only one feature.
    up: Option<usize>,
    features: usize,
}

impl Axes {
    pub fn slice(&self, classifier: &Classifier) -> Slice {
        let features = classifier.features.len();
        let [across, up] = [self.x_axis, self.y_axis].map(|axis| (axis as usize).min(features) - 1);
        let up = [up, 0, 1].into_iter().find(|&up| up != across && up < features);
        let range = |index: usize| {
            let feature = &classifier.features[index];
            feature.range.map(|end| feature.standardised(end))
        };
        let ([left, right], [bottom, top]) = (range(across), up.map_or([-1.0, 1.0], range));
        Slice { plot: Plot(Rect::new(left, bottom, right, top)), across, up, features }
    }
}

impl Slice {
    /// Returns the board position of a row of standardised inputs.
    pub fn place(&self, inputs: &[f32]) -> Vec2 {
        self.plot.on_board(vec2(inputs[self.across], self.up.map_or(0.0, |up| inputs[up])))
    }

    /// Returns the network's inputs for a point of the plane, using `inputs` as the buffer.
    pub fn inputs_at<'a>(&self, point: Vec2, inputs: &'a mut Vec<f32>) -> &'a [f32] {
        inputs.resize(self.features, 0.0);
        inputs[self.across] = point.x;
        self.up.into_iter().for_each(|up| inputs[up] = point.y);
        inputs
    }
}

/// Returns the side of the sample grid, from 6 to `limit`, that costs about `share` of `BUDGET`.
fn side(network: &Network, share: f32, limit: usize) -> usize {
    ((BUDGET as f32 * share / network.weights().len() as f32).sqrt() as usize).clamp(6, limit)
}

/// Returns an evenly spaced sample of the rows inside the plot, with their board positions.
fn shown_rows<'a>(
    examples: &'a Examples,
    slice: &'a Slice,
    limit: usize,
) -> impl Iterator<Item = (usize, Vec2)> {
    // The stride is odd because classes often alternate from row to row.
    let rows = (0..examples.rows.len()).step_by(examples.rows.len().div_ceil(limit.max(1)) | 1);
    rows.map(|row| (row, slice.place(examples.inputs(row))))
        .filter(|(_, place)| PLANE.contains(*place))
}

fn point_radius(examples: &Examples) -> f32 {
    (64.0 / (examples.rows.len() as f32).sqrt()).clamp(1.6, 7.0)
}

fn draw_surface(
    InMut(canvas): InMut<Canvas>,
    classifier: Res<Classifier>,
    examples: Res<Examples>,
    axes: Res<Axes>,
) {
    let (palette, slice, network) =
        (canvas.palette(), axes.slice(&classifier), &classifier.network);
    let (mut activity, mut inputs, mut probabilities) =
        (Activity::default(), Vec::new(), Vec::new());
    slice.plot.paint(canvas, side(network, 0.8, 128), |point| {
        probabilities.clear();
        probabilities.extend(network.run(slice.inputs_at(point, &mut inputs), &mut activity));
        softmax(&mut probabilities);
        let class = argmax(&probabilities);
        let best = std::mem::take(&mut probabilities[class]);
        palette
            .background
            .mixed(palette.series(class), 0.42 * (best - probabilities[argmax(&probabilities)]))
    });
    let radius = point_radius(&examples);
    for (row, place) in shown_rows(&examples, &slice, MAX_POINTS) {
        let example = examples.rows[row];
        canvas.disc(place, radius + 0.8, palette.background);
        canvas.disc(place, radius, palette.series(example.class.into()));
        if example.is_held_out {
            canvas.disc(place, radius * 0.6, palette.background);
        }
    }
}

fn draw_mistakes(
    InMut(canvas): InMut<Canvas>,
    classifier: Res<Classifier>,
    examples: Res<Examples>,
    axes: Res<Axes>,
) {
    let (slice, network, mut activity) =
        (axes.slice(&classifier), &classifier.network, Activity::default());
    for (row, place) in
        shown_rows(&examples, &slice, MAX_POINTS).take(BUDGET * 4 / network.weights().len())
    {
        if argmax(network.run(examples.inputs(row), &mut activity))
            != usize::from(examples.rows[row].class)
        {
            canvas.ring(place, point_radius(&examples) + 2.0, 1.0, canvas.palette().ink.faded(0.7));
        }
    }
}

fn draw_neurons(InMut(canvas): InMut<Canvas>, classifier: Res<Classifier>, axes: Res<Axes>) {
    let (palette, slice, network) =
        (canvas.palette(), axes.slice(&classifier), &classifier.network);
    let (diagram, sizes) = (Diagram { network, area: DIAGRAM }, network.sizes());
    let width = |layer: usize| {
        (diagram.pitch(layer) * 0.88).min(DIAGRAM.width() / sizes.len() as f32 * 0.6)
    };
    diagram.draw_weights(canvas, |layer| width(layer) / 2.0);

    let (side, mut activity, mut inputs) =
        (side(network, 0.2, 24), Activity::default(), Vec::new());
    let respond = |point: Vec2| {
        let outputs = network.run(slice.inputs_at(point, &mut inputs), &mut activity).len();
        let mut values = activity.values().to_vec();
        let first_output = values.len() - outputs;
        softmax(&mut values[first_output..]);
        values
    };
    let responses: Vec<Vec<f32>> = slice.plot.grid(side).map(respond).collect();
    let mut first = 0;
    for (layer, &size) in sizes.iter().enumerate() {
        for neuron in 0..diagram.shown(layer) {
            let area =
                Rect::from_center_size(diagram.place(layer, neuron), Vec2::splat(width(layer)));
            let mut field = PixelField::new(area, side, side).smoothed(true);
            for (pixel, values) in field.pixels_mut().iter_mut().zip(&responses) {
                let value = values[first + neuron];
                *pixel = match layer {
                    0 => tint(&palette, value / 2.0),
                    _ if layer + 1 == sizes.len() => {
                        palette.shade(0.12).mixed(palette.series(neuron), 0.85 * value)
                    }
                    _ => tint(&palette, network.activation().display_value(value)),
                };
            }
            canvas.field(field);
        }
        if size > diagram.shown(layer) {
            let (under, more) = (diagram.place(layer, 0).with_y(10.0), size - diagram.shown(layer));
            canvas.text(under, Align::Centre, 11.0, format!("and {more} more"), palette.muted);
        }
        first += size;
    }
    // Feature names fit under the inputs only if those are far enough apart.
    if diagram.pitch(0) - width(0) >= 14.0 {
        for (neuron, feature) in classifier.features.iter().take(diagram.shown(0)).enumerate() {
            let under = diagram.place(0, neuron) - Vec2::Y * (width(0) / 2.0 + 9.0);
            canvas.text(under, Align::Centre, 12.0, shortened(&feature.name, 14), palette.muted);
        }
    }
}

fn tint(palette: &Palette, value: f32) -> Colour {
    palette.shade(0.12).mixed(palette.signed(value), 0.85 * value.abs().min(1.0))
}

fn shortened(name: &str, limit: usize) -> String {
    let letters = name.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    match name.chars().count() > limit {
        true => letters.take(limit - 1).chain(['…']).collect(),
        false => letters.collect(),
    }
}

fn draw_captions(
    InMut(canvas): InMut<Canvas>,
    classifier: Res<Classifier>,
    examples: Res<Examples>,
    progress: Res<Progress>,
    axes: Res<Axes>,
) {
    const MAX_NAMED: usize = 6;
    let (palette, slice) = (canvas.palette(), axes.slice(&classifier));
    let name = |feature: usize| shortened(&classifier.features[feature].name, 20);
    let mut caption = format!("{} across", name(slice.across));
    caption.extend(slice.up.map(|up| format!(", {} up", name(up))));
    caption.extend(
        (slice.features > 2).then(|| format!("; {} more held at the mean", slice.features - 2)),
    );
    canvas.text(PLANE.min - Vec2::Y * 13.0, Align::Left, 12.0, caption, palette.muted);

    let named = classifier.classes.len().min(MAX_NAMED);
    let room = PLANE.width() / named.max(3) as f32;
    for (class, name) in classifier.classes.iter().take(named).enumerate() {
        let at = PLANE.min + vec2(5.0 + class as f32 * room, -34.0);
        canvas.disc(at, 4.5, palette.series(class));
        canvas.text(
            at + Vec2::X * 10.0,
            Align::Left,
            12.0,
            shortened(name, room as usize / 8),
            palette.ink,
        );
    }

    let (message, ink) = match progress.diverged_with {
        Some(_) => ("The loss diverged. Lower the learning rate.", palette.red),
        None if examples.rows.is_empty() => {
            ("Pick a colour above, and draw some points here.", palette.ink)
        }
        None => return,
    };
    canvas.card(Rect::from_center_size(PLANE.center(), vec2(380.0, 40.0)), 8.0);
    canvas.text(PLANE.center(), Align::Centre, 15.0, message, ink);
}
