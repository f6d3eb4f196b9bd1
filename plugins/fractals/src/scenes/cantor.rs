//! The `cantor` scene: the Cantor set, drawn as one row of bars for each level.

use bevy_math::dvec2;
use biotope_engine::prelude::*;
use biotope_engine::{Interrupt, Result};

use crate::Drawing;
use crate::drawing::{Colours, LineStyle, Mark, Sketch};
use crate::limits::{Cost, MAX_DEPTH, geometric_costs};
use crate::scenes::figure::{Figure, figure};

/// The length of the initial line, in world units.
const LENGTH: f64 = 729.0;

/// The height available for all rows, and the maximum height of one row, in world units.
const HEIGHT: f64 = 380.0;
const MAX_ROW: f64 = 54.0;

pub(crate) fn scene() -> Scene {
    Scene::new("cantor", "Cantor set", "Take out the middle third, and again, and again.")
        .look_for(
            "Each row is the one above without its middle thirds. The pieces double and their total \
             length falls towards nothing, yet infinitely many points are never removed. The metrics are the last row's.",
        )
        .try_this("Raise the depth, and zoom in on the last row: each cluster is the whole again. Then change the gap.")
        .rule(&[
            "piece(line):",
            "  take the share {gap} out of its middle",
            "  piece(what is left), piece(what is right)",
            "stop at {depth}",
        ])
        .keywords("recursion dust self-similar fractal")
        .credit("Henry Smith (1874) and Georg Cantor (1883), as taught in Daniel Shiffman's The Nature of Code.")
        .params(Cantor::default())
        .with(figure::<Cantor>(Colours::Spectrum))
        .preset("dust", "Far more rows, to zoom into.", "depth=12")
        .preset("narrow-gap", "Only a tenth goes each time.", "gap=0.1 depth=8")
}

#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "Rule")]
struct Cantor {
    /// How often the middles are removed. At 0 there is one line.
    #[param(default = 6, limits = 0..=MAX_DEPTH, slider = 0..=12)]
    depth: u32,
    /// The share of each piece that is removed.
    #[param(default = 1.0 / 3.0, limits = 0.0..=1.0)]
    gap: f64,
}

impl Cantor {
    fn row_height(&self) -> f64 {
        (HEIGHT / f64::from(self.depth + 1)).min(MAX_ROW)
    }
}

impl Figure for Cantor {
    fn of(world: &World) -> Self {
        world.resource::<Self>().clone()
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Ok(geometric_costs(1.0, 2.0, false))
    }

    fn draw(&self, _: &Interrupt) -> Result<Drawing> {
        let (mut sketch, mut starts, mut length) = (Sketch::default(), vec![0.0], LENGTH);
        for row in 0..=self.depth {
            if row > 0 {
                let kept = length * (1.0 - self.gap) / 2.0;
                starts =
                    starts.into_iter().flat_map(|start| [start, start + length - kept]).collect();
                length = kept;
            }
            sketch.start_counting();
            let (y, width) = (-f64::from(row) * self.row_height(), 0.62 * self.row_height() as f32);
            for &x in &starts {
                sketch.line(
                    dvec2(x, y),
                    dvec2(x + length, y),
                    length,
                    Mark::at(f64::from(row) * LENGTH + x, width),
                );
            }
        }
        Ok(sketch.finish(LineStyle::Flat))
    }

    fn frame(&self, drawing: &Drawing) -> Rect {
        drawing.bounds().inflate(self.row_height() as f32 / 3.0)
    }
}
