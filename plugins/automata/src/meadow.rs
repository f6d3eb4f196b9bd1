//! A grid of plant biomass that grows logistically, spreads to adjacent cells and can be grazed.
//!
//! The ecosystem scene uses it as the base of its food chain.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_core::prelude::*;
use biotope_core::{Error, Result, refuse};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

/// The number of steps between updates of the meadow.
const PERIOD: u64 = 8;

/// The approximate limit on a meadow's cell count. Cells are enlarged to respect it.
const MAX_CELLS: usize = 1 << 24;

/// Grows the [`Meadow`] resource, if there is one, in [`Stage::Breed`] of every eighth step.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let meadow = Meadow::new(vec2(30.0, 20.0), 10.0, 0.1, |_| 1.0);
/// let at_start = meadow.total();
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, MeadowPlugin)).insert_resource(meadow);
/// for _ in 0..8 {
///     app.world_mut().run_schedule(Step);
/// }
///
/// let meadow = app.world().resource::<Meadow>();
/// assert!(meadow.grown() > 0);
/// assert_eq!(meadow.total(), at_start + meadow.grown());
/// ```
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

/// The growth parameters of the [`Meadow`].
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

/// A toroidal grid of plant biomass, with its bottom left corner at the world's origin.
///
/// Amounts are integers, so that no biomass is lost to rounding when it is eaten.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// // Bare but fertile soil, in cells 10 world units wide.
/// let mut meadow = Meadow::new(vec2(30.0, 20.0), 10.0, 0.0, |_| 1.0);
/// assert_eq!(meadow.size(), [3, 2]);
///
/// *meadow.at_mut(vec2(12.0, 3.0)) += 500;
/// assert_eq!(meadow.at(vec2(18.0, 8.0)), 500);
/// assert_eq!(meadow.total(), 500);
/// ```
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
    /// The biomass of each cell, row by row from the bottom left.
    levels: Vec<u16>,
    /// The carrying capacity of each cell, in 255ths of [`FULL`](Self::FULL).
    #[serde(with = "serde_bytes")]
    soil: Vec<u8>,
    grown: u64,
    /// Scratch copy of `levels` from before the current update.
    #[serde(skip)]
    before: Vec<u16>,
}

/// The saved fields of a `Meadow`, before validation.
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
    /// The carrying capacity of a cell with the most fertile soil, in units of biomass.
    pub const FULL: u16 = 10_000;

    /// Creates a meadow that covers `area` with cells about `cell` world units wide.
    ///
    /// `soil` gives the fertility at a point, from 0 to 1. Each cell starts with the fraction
    /// `cover` of its carrying capacity.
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

    /// The number of columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// A cell's width and height, in world units.
    pub fn cell_size(&self) -> Vec2 {
        self.cell
    }

    /// The biomass of the cell that contains `point`. A point outside the meadow is clamped to the
    /// nearest cell.
    #[inline]
    pub fn at(&self, point: Vec2) -> u16 {
        self.levels[self.index_at(point)]
    }

    /// Mutable access to the biomass of the cell that contains `point`, for grazing or planting.
    #[inline]
    pub fn at_mut(&mut self, point: Vec2) -> &mut u16 {
        let number = self.index_at(point);
        &mut self.levels[number]
    }

    /// The total biomass of all cells.
    pub fn total(&self) -> u64 {
        self.levels.iter().map(|&level| u64::from(level)).sum()
    }

    /// The total biomass that has grown since the meadow was created.
    pub fn grown(&self) -> u64 {
        self.grown
    }

    #[inline]
    fn index_at(&self, point: Vec2) -> usize {
        let (place, [columns, rows]) = (point / self.cell, self.size);
        (place.y as u32 as usize).min(rows - 1) * columns
            + (place.x as u32 as usize).min(columns - 1)
    }

    /// Applies `PERIOD` steps' worth of logistic growth. A cell's growth rate depends on its own
    /// previous biomass and that of its four neighbours.
    fn advance(&mut self, rule: &Regrowth, workers: &Workers) {
        self.before.clone_from(&self.levels);
        let ([columns, rows], soil, before, grown) =
            (self.size, &self.soil, &self.before, AtomicU64::new(0));
        let (rate, roots) = (
            rule.growth * PERIOD as f32 / f32::from(Self::FULL),
            rule.roots * f32::from(Self::FULL),
        );
        let spread = rule.spread;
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
                let grow = move |level: &mut u16, around: [u16; 4], soil: u8| {
                    let [left, right, above, below] = around;
                    let around = (f32::from(left) + f32::from(right) + f32::from(above) + f32::from(below)) / 4.0;
                    let seed = roots + f32::from(*level) * (1.0 - spread) + around * spread;
                    let gain = truncate_to_u16((rate * seed).min(1.0) * (capacity(soil) - f32::from(*level)));
                    *level += gain;
                    u64::from(gain)
                };
                let (mut total, last) = (0, columns - 1);
                // The first and last columns have neighbours that wrap round the torus.
                for end in (0..columns).step_by(last.max(1)) {
                    let (left, right) = (own[(end + last) % columns], own[(end + 1) % columns]);
                    total += grow(&mut levels[end], [left, right, above[end], below[end]], soil[end]);
                }
                // Interior columns need no wrapping, so this loop auto-vectorises.
                dispatch!(workers.simd().level(), _ => {
                    let count = columns.saturating_sub(2);
                    let (levels, soil) = (&mut levels[1..][..count], &soil[1..][..count]);
                    let (left, right) = (&own[..count], &own[columns - count..][..count]);
                    let (above, below, mut sum) = (&above[1..][..count], &below[1..][..count], 0);
                    for n in 0..count {
                        sum += grow(&mut levels[n], [left[n], right[n], above[n], below[n]], soil[n]);
                    }
                    total += sum;
                });
                grown.fetch_add(total, Relaxed);
            },
        );
        self.grown = self.grown.wrapping_add(grown.into_inner());
    }
}

/// Equivalent to `number as u16`, in a form that the compiler can vectorise.
#[inline(always)]
fn truncate_to_u16(number: f32) -> u16 {
    // Adding 2²³ leaves the nearest integer in the low bits of the mantissa.
    const WHOLE: f32 = (1 << 23) as f32;
    let number = if number > 0.0 { number.min(f32::from(u16::MAX)) } else { 0.0 };
    let rounded = number + WHOLE;
    (rounded.to_bits() - u32::from(rounded - WHOLE > number)) as u16
}

/// The carrying capacity of a cell whose fertility is `soil`, in 255ths.
#[inline(always)]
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
    fn the_whole_part_is_the_cast() {
        let odd = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -0.0, 0.999_999_94, 1e30];
        for number in (-40..270_000).map(|quarters| quarters as f32 / 4.0).chain(odd) {
            assert_eq!(truncate_to_u16(number), number as u16, "{number}");
        }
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
