//! The scenes of this topic.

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

const BOARD: Vec2 = vec2(960.0, 520.0);

/// Where the examples are plotted on the board.
const PLANE: Rect = Rect { min: vec2(525.0, 50.0), max: vec2(935.0, 460.0) };

/// Maps part of the inputs' plane onto [`PLANE`].
#[derive(Clone, Copy)]
struct Plot(Rect);

impl Plot {
    fn on_board(self, point: Vec2) -> Vec2 {
        PLANE.min + (point - self.0.min) / self.0.size() * PLANE.size()
    }

    fn point_at(self, place: Vec2) -> Vec2 {
        self.0.min + (place - PLANE.min) / PLANE.size() * self.0.size()
    }

    /// The middles of `side` × `side` equal cells, row by row from the top left.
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

/// Reads the sizes of up to `most_layers` layers of up to `widest` neurons, such as `16,16`.
fn layer_sizes(text: &str, most_layers: usize, widest: usize) -> Result<Vec<usize>> {
    let is_gap = |letter: char| letter.is_whitespace() || ",;x×[]()".contains(letter);
    let words = text.split(is_gap).filter(|word| !word.is_empty());
    let size = |word: &str| word.parse().ok().filter(|size| (1..=widest).contains(size));
    match words.map(size).collect::<Option<Vec<usize>>>() {
        Some(sizes) if sizes.len() <= most_layers => Ok(sizes),
        _ => refuse!(
            "{} is no list of layers; give up to {most_layers} sizes from 1 to {widest}, such as 8,4",
            quoted(text)
        ),
    }
}

fn spell_sizes(sizes: &[usize]) -> String {
    sizes.iter().map(usize::to_string).collect::<Vec<String>>().join(",")
}

/// The scenes about learning.
pub fn topic() -> Topic {
    Topic::new("neural", "Neural networks", "Weights that learn from their own mistakes.")
        .scene(perceptron::scene())
        .scene(steering::scene())
        .scene(network::scene())
        .scene(backprop::scene())
        .scene(neat::scene())
}
