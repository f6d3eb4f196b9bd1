//! The `circles` scene: each circle recursively carries smaller circles.

use bevy_math::DVec2;
use biotope_engine::prelude::*;
use biotope_engine::{Interrupt, Result};

use crate::Drawing;
use crate::angles::direction;
use crate::drawing::{Colours, LineStyle, Sketch};
use crate::limits::{Cost, MAX_DEPTH, geometric_costs};
use crate::scenes::figure::{Figure, figure};

/// The radius of the first circle, in world units.
const RADIUS: f64 = 200.0;

pub(crate) fn scene() -> Scene {
    Scene::new("circles", "Recursive circles", "Draw a circle, and then do the same on its rim.")
        .look_for("One rule, which calls itself: each circle carries smaller ones. Every level has its own colour.")
        .try_this("Move Twist a little, or drive it with the wave. Three directions make Sierpiński's triangle.")
        .rule(&[
            "circle(radius):",
            "  draw it",
            "  in each of {directions}, {offset} × radius out:",
            "    circle(radius × {shrink})",
            "stop at {depth}",
        ])
        .keywords("recursion self-similar fractal")
        .credit("After Daniel Shiffman's The Nature of Code.")
        .params(Circles::default())
        .with(figure::<Circles>(Colours::Spectrum))
        .preset("rings", "One direction, and no offset.", "directions=1 offset=0 shrink=0.75 depth=16")
        .preset("chain", "Two directions.", "directions=2 depth=7")
        .preset("triangle", "Three directions.", "directions=3 heading=90 depth=7")
        .preset("pinwheel", "Each level is turned a little further.", "directions=5 shrink=0.38 twist=14 depth=5")
        .preset("shell", "One direction, turning all the time.", "directions=1 shrink=0.975 offset=0.15 twist=9 depth=200")
}

#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "Rule")]
struct Circles {
    /// How often the rule is applied. At 0 there is one circle.
    #[param(default = 5, limits = 0..=MAX_DEPTH, slider = 0..=8)]
    depth: u32,
    /// How many circles each one carries, evenly spaced.
    #[param(default = 4, limits = 1..=8)]
    directions: u32,
    /// Their size, as a share of its own.
    #[param(default = 0.5, limits = 0.0..=1.0)]
    shrink: f64,
    /// How far out their centres are, as a share of its radius.
    #[param(default = 1.0, limits = 0.0..=10.0, slider = 0.0..=2.0)]
    offset: f64,
    /// Where the first of them lies, anticlockwise from the right.
    #[param(default = 0.0, limits = -360.0..=360.0, slider = 0.0..=360.0, unit = "degrees")]
    heading: f64,
    /// How much further round each level is.
    #[param(default = 0.0, limits = -360.0..=360.0, slider = -45.0..=45.0, unit = "degrees")]
    twist: f64,
}

impl Figure for Circles {
    fn of(world: &World) -> Self {
        world.resource::<Self>().clone()
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Ok(geometric_costs(1.0, self.directions.into(), true))
    }

    fn draw(&self, _: &Interrupt) -> Result<Drawing> {
        let spokes = Vec::from_iter(
            (0..self.directions)
                .map(|spoke| direction(360.0 * f64::from(spoke) / f64::from(self.directions))),
        );
        let turns = Vec::from_iter(
            (0..self.depth).map(|level| direction(self.heading + self.twist * f64::from(level))),
        );
        let (mut sketch, mut stack) = (Sketch::default(), vec![(DVec2::ZERO, RADIUS, 0)]);
        while let Some((centre, radius, level)) = stack.pop() {
            sketch.circle(centre, radius, level);
            if let Some(turn) = turns.get(level as usize) {
                let child = |spoke: &DVec2| {
                    (
                        centre + turn.rotate(*spoke) * radius * self.offset,
                        radius * self.shrink,
                        level + 1,
                    )
                };
                stack.extend(spokes.iter().map(child));
            }
        }
        Ok(sketch.finish(LineStyle::Fine))
    }
}
