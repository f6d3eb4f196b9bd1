//! Plants that grow, spread to the cells beside them, and can be eaten.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

/// The steps from one generation of the automaton to the next.
const PERIOD: u64 = 8;

const MAX_CELLS: usize = 1 << 24;

/// Grows the [`Meadow`], if there is one, in [`Stage::Breed`].
#[derive(Clone)]
pub struct MeadowPlugin;

impl Plugin for MeadowPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Regrowth>()
            .add_sliders::<Regrowth>()
            .save_resource::<Meadow>("meadow")
            .add_systems(Step, grow.in_set(Stage::Breed));
        biotope_core::register_types!(app, Meadow, Regrowth);
    }
}

/// How a [`Meadow`] grows.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Plants")]
#[non_exhaustive]
pub struct Regrowth {
    /// The share by which a thin stand on the best soil grows in a step.
    #[param(default = 0.006, limits = 0.0..=0.1, slider = 0.0..=0.02)]
    pub growth: f32,
    /// How much of a cell's growth comes from its four neighbours, and not from itself.
    #[param(default = 0.5, limits = 0.0..=1.0)]
    pub spread: f32,
    /// The cover that even bare soil grows as if it had, from roots and seeds.
    #[param(default = 0.1, limits = 0.0..=1.0, slider = 0.0..=0.5)]
    pub roots: f32,
}

/// A torus of square cells from the origin, each with a whole amount of plants, so that none is ever lost to rounding.
#[derive(Resource, Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Clone, Serialize, Deserialize)
)]
#[serde(try_from = "Parts")]
pub struct Meadow {
    size: [usize; 2],
    cell: Vec2,
    /// Row by row from the bottom left.
    levels: Vec<u16>,
    /// The share of [`FULL`](Self::FULL) that each cell can bear, in 255ths.
    #[serde(with = "serde_bytes")]
    soil: Vec<u8>,
    grown: u64,
    #[serde(skip)]
    before: Vec<u16>,
}

#[derive(Deserialize)]
struct Parts {
    size: [usize; 2],
    cell: Vec2,
    levels: Vec<u16>,
    #[serde(with = "serde_bytes")]
    soil: Vec<u8>,
    grown: u64,
}

impl TryFrom<Parts> for Meadow {
    type Error = Error;

    fn try_from(Parts { size, cell, levels, soil, grown }: Parts) -> Result<Self> {
        if levels.is_empty()
            || size[0].checked_mul(size[1]) != Some(levels.len())
            || soil.len() != levels.len()
        {
            refuse!("the meadow's cells do not match its size");
        }
        Ok(Self { size, cell, levels, soil, grown, before: Vec::new() })
    }
}

impl Meadow {
    /// What a cell of the best soil bears.
    pub const FULL: u16 = 10_000;

    /// Covers an area with cells of about `cell` world units. `soil` gives the fertility at a point,
    /// from 0 to 1, and each cell starts with the share `cover` of what it can bear.
    pub fn new(area: Vec2, cell: f32, cover: f32, soil: impl Fn(Vec2) -> f32) -> Self {
        let cell = cell.max((area.element_product() / MAX_CELLS as f32).sqrt());
        let cells = (area / cell).round().max(Vec2::ONE);
        let (size, cell) = ([cells.x as usize, cells.y as usize], area / cells);
        let centre = |number: usize| {
            (vec2((number % size[0]) as f32, (number / size[0]) as f32) + 0.5) * cell
        };
        let soil = Vec::from_iter(
            (0..size[0] * size[1]).map(|number| (soil(centre(number)) * 255.0) as u8),
        );
        let levels = soil.iter().map(|&soil| (capacity(soil) * cover) as u16).collect();
        Self { size, cell, levels, soil, grown: 0, before: Vec::new() }
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// A cell's width and height, in world units.
    pub fn cell_size(&self) -> Vec2 {
        self.cell
    }

    /// The amount in the cell at a point. Beyond the edges it is the nearest cell's.
    #[inline]
    pub fn at(&self, point: Vec2) -> u16 {
        self.levels[self.number_at(point)]
    }

    /// The same, to eat from or add to.
    #[inline]
    pub fn at_mut(&mut self, point: Vec2) -> &mut u16 {
        let number = self.number_at(point);
        &mut self.levels[number]
    }

    /// The amount in all cells.
    pub fn total(&self) -> u64 {
        self.levels.iter().map(|&level| u64::from(level)).sum()
    }

    /// The amount that has grown since it was made.
    pub fn grown(&self) -> u64 {
        self.grown
    }

    #[inline]
    fn number_at(&self, point: Vec2) -> usize {
        let (place, [columns, rows]) = (point / self.cell, self.size);
        (place.y as u32 as usize).min(rows - 1) * columns
            + (place.x as u32 as usize).min(columns - 1)
    }

    /// Logistic growth, seeded by each cell and its neighbours as they were.
    fn advance(&mut self, rule: &Regrowth, workers: &Workers) {
        self.before.clone_from(&self.levels);
        let ([columns, rows], soil, before, grown) =
            (self.size, &self.soil, &self.before, AtomicU64::new(0));
        let (rate, roots) = (
            rule.growth * PERIOD as f32 / f32::from(Self::FULL),
            rule.roots * f32::from(Self::FULL),
        );
        let line = |row: usize| &before[row % rows * columns..][..columns];
        workers.for_each(
            before.len() * 2,
            self.levels.chunks_mut(columns).enumerate(),
            |(row, levels)| {
                let (own, above, below, soil) = (
                    line(row),
                    line(row + 1),
                    line(row + rows - 1),
                    &soil[row * columns..][..columns],
                );
                let mut total = 0;
                for (column, level) in levels.iter_mut().enumerate() {
                    let left = own[if column == 0 { columns - 1 } else { column - 1 }];
                    let right = own[if column + 1 == columns { 0 } else { column + 1 }];
                    let around = (f32::from(left)
                        + f32::from(right)
                        + f32::from(above[column])
                        + f32::from(below[column]))
                        / 4.0;
                    let seed =
                        roots + f32::from(*level) * (1.0 - rule.spread) + around * rule.spread;
                    let gain = ((rate * seed).min(1.0)
                        * (capacity(soil[column]) - f32::from(*level)))
                        as u16;
                    (*level, total) = (*level + gain, total + u64::from(gain));
                }
                grown.fetch_add(total, Relaxed);
            },
        );
        self.grown = self.grown.wrapping_add(grown.into_inner());
    }
}

#[inline]
fn capacity(soil: u8) -> f32 {
    f32::from(soil) * (f32::from(Meadow::FULL) / 255.0)
}

fn grow(
    mut meadow: If<ResMut<Meadow>>,
    rule: Res<Regrowth>,
    clock: Res<Clock>,
    workers: Res<Workers>,
) {
    if clock.step.is_multiple_of(PERIOD) {
        meadow.advance(&rule, &workers);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_meadow_follows_the_logistic_curve() {
        let mut meadow = Meadow::new(vec2(30.0, 20.0), 10.0, 0.1, |_| 1.0);
        let rule = Regrowth { growth: 0.004, roots: 0.0, ..Regrowth::default() };
        (0..100).for_each(|_| meadow.advance(&rule, &Workers::default()));
        let expected = 10_000.0 / (1.0 + 9.0 * (-0.004_f32 * 800.0).exp());
        assert!((f32::from(meadow.at(Vec2::ZERO)) / expected - 1.0).abs() < 0.02);
        assert_eq!(meadow.total(), 6_000 + meadow.grown());
    }

    #[test]
    fn plants_spread_one_cell_at_a_time_round_the_edges_but_not_onto_rock() {
        let mut meadow =
            Meadow::new(vec2(5.0, 5.0), 1.0, 0.0, |at| f32::from(at != vec2(1.5, 0.5)));
        *meadow.at_mut(Vec2::ZERO) = Meadow::FULL;
        meadow.advance(&Regrowth { roots: 0.0, ..Regrowth::default() }, &Workers::default());
        assert_eq!(
            Vec::from_iter((0..25).filter(|&number| meadow.levels[number] > 0)),
            [0, 4, 5, 20]
        );
    }
}
