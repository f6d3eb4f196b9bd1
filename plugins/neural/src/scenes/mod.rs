//! The lab's scenes about neural networks, and the plotting and parsing helpers that they share.

pub(crate) mod backprop;
pub(crate) mod neat;
pub(crate) mod network;
pub(crate) mod perceptron;
pub(crate) mod steering;
#[cfg(test)]
mod tests;

use biotope_engine::canvas::PixelField;
use biotope_engine::prelude::*;
use biotope_engine::{Result, quoted, refuse};

/// Size of every scene's board, in world units.
const BOARD: Vec2 = vec2(960.0, 520.0);

/// The area of the board in which examples are plotted, in world units.
const PLANE: Rect = Rect { min: vec2(525.0, 50.0), max: vec2(935.0, 460.0) };

/// A rectangle of the input space, mapped on to [`PLANE`].
#[derive(Clone, Copy)]
struct Plot(Rect);

impl Plot {
    /// Converts a point of the input space to board coordinates.
    fn on_board(self, point: Vec2) -> Vec2 {
        PLANE.min + (point - self.0.min) / self.0.size() * PLANE.size()
    }

    /// Converts board coordinates to a point of the input space.
    fn point_at(self, place: Vec2) -> Vec2 {
        self.0.min + (place - PLANE.min) / PLANE.size() * self.0.size()
    }

    /// Returns the centres of `side` × `side` equal cells, row by row from the top left.
    fn grid(self, side: usize) -> impl Iterator<Item = Vec2> {
        (0..side * side).map(move |cell| {
            let (column, row) = (cell % side, side - 1 - cell / side);
            self.0.min + (vec2(column as f32, row as f32) + 0.5) / side as f32 * self.0.size()
        })
    }

    /// Colours the plane by `side` × `side` samples, and frames it.
    fn paint(self, canvas: &mut Canvas, side: usize, mut colour: impl FnMut(Vec2) -> Colour) {
        let mut field = PixelField::new(PLANE, side, side).smoothed(true);
        field
            .pixels_mut()
            .iter_mut()
            .zip(self.grid(side))
            .for_each(|(pixel, at)| *pixel = colour(at));
        canvas.field(field);
        canvas.outline(PLANE, 1.0, canvas.palette().shade(0.5));
    }
}

/// Parses a list such as `16,16`, of up to `most_layers` layers of up to `widest` neurons.
fn parse_layer_sizes(text: &str, most_layers: usize, widest: usize) -> Result<Vec<usize>> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;x×[]()".contains(letter);
    let words = text.split(is_separator).filter(|word| !word.is_empty());
    let size = |word: &str| word.parse().ok().filter(|size| (1..=widest).contains(size));
    match words.map(size).collect::<Option<Vec<usize>>>() {
        Some(sizes) if sizes.len() <= most_layers => Ok(sizes),
        _ => refuse!(
            "{} is no list of layers; give up to {most_layers} sizes from 1 to {widest}, such as 8,4",
            quoted(text)
        ),
    }
}

/// Formats layer sizes in their canonical form, such as `16,16`.
fn format_sizes(sizes: &[usize]) -> String {
    sizes.iter().map(usize::to_string).collect::<Vec<String>>().join(",")
}

/// Returns the topic of the lab's neural network scenes.
pub fn topic() -> Topic {
    Topic::new("neural", "Neural networks", "Weights that learn from their own mistakes.")
        .scene(perceptron::scene())
        .scene(steering::scene())
        .scene(network::scene())
        .scene(backprop::scene())
        .scene(neat::scene())
}
