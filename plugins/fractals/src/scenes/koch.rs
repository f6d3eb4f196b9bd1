//! The `koch` scene: the Koch curve and snowflake.

use bevy_math::{DVec2, dvec2};
use biotope_engine::prelude::*;
use biotope_engine::{Interrupt, Result};

use crate::Drawing;
use crate::angles::direction;
use crate::drawing::{Colours, LineStyle, Mark, Sketch};
use crate::limits::{Cost, MAX_DEPTH, geometric_costs};
use crate::scenes::figure::{Figure, figure};

/// The length of each initial line, in world units.
const LENGTH: f64 = 729.0;

/// The deepest level that the growth animation shows. Deeper bumps are too small to see.
const MAX_SPROUT_DEPTH: u32 = 6;

pub(crate) fn scene() -> Scene {
    Scene::new("koch", "Koch curve", "A line of endless length, in a finite space.")
        .look_for("The middle third of every line becomes two sides of a triangle. Each level has four times the lines, and a third more length.")
        .try_this("Raise the depth and zoom in. Open the angle towards 90, and the curve starts to fill an area.")
        .rule(&[
            "edge(line):",
            "  make it four equal lines, with the middle two raised by {angle}",
            "  edge(each of them)",
            "stop at {depth}",
        ])
        .keywords("snowflake recursion coastline self-similar fractal")
        .credit("Helge von Koch (1904), as taught in Daniel Shiffman's The Nature of Code.")
        .params(Koch::default())
        .with(figure::<Koch>(Colours::Ice))
        .preset("snowflake", "Three curves round a triangle.", "shape=snowflake")
        .preset("antiflake", "The same, with the bumps inwards.", "shape=snowflake angle=-60")
        .preset("cesaro", "Narrow spikes, which nearly fill a triangle.", "angle=85 depth=6 colours=spectrum")
        .label("cesaro", "Cesàro")
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Shape {
    Curve,
    Snowflake,
}

#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "Rule")]
struct Koch {
    /// How often the rule is applied. At 0 there is a line or a triangle.
    #[param(default = 5, limits = 0..=MAX_DEPTH, slider = 0..=9)]
    depth: u32,
    /// What it starts from: one line, or a triangle.
    #[param(default = Shape::Curve)]
    shape: Shape,
    /// How steep a bump is. The four new lines are always equally long.
    #[param(default = 60.0, limits = -90.0..=90.0, unit = "degrees")]
    angle: f64,
}

impl Koch {
    fn corners(&self) -> Vec<DVec2> {
        let (left, right) = (DVec2::ZERO, dvec2(LENGTH, 0.0));
        match self.shape {
            Shape::Curve => vec![left, right],
            Shape::Snowflake => vec![left, right, direction(-60.0) * LENGTH, left],
        }
    }

    /// Draws the curve at `depth`, with the last level's bumps at the fraction `risen` of their
    /// full height.
    fn trace(&self, depth: u32, risen: f64) -> Drawing {
        let slope = direction(self.angle);
        let share = 0.5 / (1.0 + slope.x);
        let (mut sketch, mut reach) = (Sketch::default(), 0.0);
        let mut stack =
            Vec::from_iter(self.corners().windows(2).rev().map(|side| (side[0], side[1], depth)));
        while let Some((from, to, levels)) = stack.pop() {
            let Some(left) = levels.checked_sub(1) else {
                sketch.line(from, to, from.distance(to), Mark::at(reach, 1.0));
                reach += from.distance(to);
                continue;
            };
            let piece = (to - from) * share;
            let peak =
                from.midpoint(to) + piece.perp() * slope.y * if left == 0 { risen } else { 1.0 };
            let (rise, fall) = (from + piece, to - piece);
            stack.extend([
                (fall, to, left),
                (peak, fall, left),
                (rise, peak, left),
                (from, rise, left),
            ]);
        }
        sketch.finish(LineStyle::Fine)
    }
}

impl Figure for Koch {
    fn of(world: &World) -> Self {
        world.resource::<Self>().clone()
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Ok(geometric_costs((self.corners().len() - 1) as f64, 4.0, false))
    }

    fn draw(&self, _: &Interrupt) -> Result<Drawing> {
        Ok(self.trace(self.depth, 1.0))
    }

    fn sprout(&self, grown: f32) -> Option<Drawing> {
        let levels = f64::from(grown) * f64::from(self.depth.min(MAX_SPROUT_DEPTH));
        (self.depth > 0).then(|| self.trace(levels as u32 + 1, levels.fract()))
    }
}
