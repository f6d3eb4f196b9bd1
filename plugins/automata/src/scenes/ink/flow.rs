//! The flow of water and dye between adjacent cells, as a finite-volume scheme.
//!
//! Amounts are integers, and the flux across an edge is added to one cell and subtracted from the
//! other, so ink is conserved exactly.

use biotope_core::lanes::MAX_LANES;
use biotope_engine::prelude::*;
use fearless_simd::prelude::*;

/// The amount of dye that absorbs all light of its colour, and of water that saturates a cell.
pub(super) const FULL: f32 = 65_536.0;

/// The index of water in a `Cell`, after cyan, magenta and yellow.
pub(super) const WATER: usize = 3;

/// The amount above which flowing water carries no more into a cell. It keeps amounts far from
/// overflow.
pub(super) const CLOGGED: f32 = 16.0 * FULL;

/// The extra elements in a row buffer. The last SIMD vector may overhang the row, and is also read
/// one cell further on.
const PADDING: usize = MAX_LANES + 1;

/// The amounts of cyan, magenta, yellow and water in a cell.
pub(super) type Cell = [i32; 4];

#[derive(Resource, Params, Clone)]
#[params(group = "Paper")]
pub(super) struct Flow {
    /// In paper, ink moves only where it is wet. Blur spreads it evenly, and for ever.
    #[param(default = Medium::Paper)]
    pub medium: Medium,
    /// How quickly ink spreads.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    pub spread: f32,
    /// How much the paper's fibres steer the water.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    pub roughness: f32,
    /// How far magenta and yellow lag behind cyan.
    #[param(default = 0.6, limits = 0.0..=1.0)]
    pub separation: f32,
    /// The water that a cell loses in a thousand steps, where 1 soaks it.
    #[param(default = 0.25, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    pub drying: f32,
}

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Paper,
    Blur,
}

/// A pass over a sheet, in which nothing moves by more than a cell.
pub(super) struct Pass<'a> {
    pub cells: &'a [Cell],
    pub fibres: &'a [f32],
    pub width: usize,
    pub flow: &'a Flow,
    /// The water that each cell loses to evaporation in this pass.
    pub dried: i32,
}

/// A value for each cell or edge of a row, in a separate array for each dye and for water.
type Planes = [Vec<i32>; 4];

/// A row of cells, laid out for SIMD.
struct Row {
    amounts: Planes,
    fibres: Vec<f32>,
}

impl Pass<'_> {
    /// Computes the new cells of a band of rows, starting at `first_row`, into `next`.
    #[inline(always)]
    pub fn soak<S: Simd>(&self, simd: S, first_row: usize, next: &mut [Cell]) {
        let (width, height) = (self.width, self.cells.len() / self.width);
        let planes = || -> Planes { std::array::from_fn(|_| vec![0; width + PADDING]) };
        let blank = || Row { amounts: planes(), fibres: vec![0.0; width + PADDING] };
        let (mut own, mut below) = (blank(), blank());
        // Each cell's gain from its right and lower neighbours, and its loss to the upper one.
        // `from_right` is shifted by one, so that index 0 is the zero flux at the left edge.
        let [mut from_right, mut from_below, mut to_above] = [planes(), planes(), planes()];
        for row in first_row.saturating_sub(1)..first_row + next.len() / width {
            if row == first_row.saturating_sub(1) {
                self.read(row, &mut own);
            }
            // The last row is paired with itself, which gives zero flux at the bottom edge.
            self.read((row + 1).min(height - 1), &mut below);
            self.edge_flux(simd, [&own, &below], 0, &mut from_below);
            if let Some(next) =
                row.checked_sub(first_row).map(|row| &mut next[row * width..][..width])
            {
                self.edge_flux(simd, [&own, &own], 1, &mut from_right);
                for part in 0..4 {
                    from_right[part][width] = 0;
                    let (left, right) =
                        (&from_right[part][..width], &from_right[part][1..][..width]);
                    let (above, below) = (&to_above[part][..width], &from_below[part][..width]);
                    for (column, amount) in own.amounts[part][..width].iter_mut().enumerate() {
                        *amount += right[column] - left[column] + below[column] - above[column];
                    }
                }
                own.write(next, self.dried);
            }
            std::mem::swap(&mut own, &mut below);
            std::mem::swap(&mut to_above, &mut from_below);
        }
    }

    #[inline(always)]
    fn read(&self, row: usize, Row { amounts: [cyan, magenta, yellow, water], fibres }: &mut Row) {
        let (first, width) = (row * self.width, self.width);
        fibres[..width].copy_from_slice(&self.fibres[first..][..width]);
        let (cyan, magenta) = (&mut cyan[..width], &mut magenta[..width]);
        let (yellow, water) = (&mut yellow[..width], &mut water[..width]);
        for (n, cell) in self.cells[first..][..width].iter().enumerate() {
            [cyan[n], magenta[n], yellow[n], water[n]] = *cell;
        }
    }

    /// Computes what each cell `n` of `own` gains from cell `n + shift` of `other`, and stores it
    /// at index `n + shift` of `out`.
    #[inline(always)]
    fn edge_flux<S: Simd>(&self, simd: S, [own, other]: [&Row; 2], shift: usize, out: &mut Planes) {
        let lanes = S::f32s::LEN;
        for first in (0..self.width).step_by(lanes) {
            let (near, far) = (first..first + lanes, first + shift..first + shift + lanes);
            let [mut here, mut there] = [[S::i32s::splat(simd, 0); 4]; 2];
            for part in 0..4 {
                here[part] = S::i32s::from_slice(simd, &own.amounts[part][near.clone()]);
                there[part] = S::i32s::from_slice(simd, &other.amounts[part][far.clone()]);
            }
            let fibres = S::f32s::from_slice(simd, &own.fibres[near])
                * S::f32s::from_slice(simd, &other.fibres[far.clone()]);
            let gains = self.flow.gains(simd, here, there, fibres);
            for part in 0..4 {
                gains[part].store_slice(&mut out[part][far.clone()]);
            }
        }
    }
}

impl Row {
    #[inline(always)]
    fn write(&self, cells: &mut [Cell], dried: i32) {
        let ([cyan, magenta, yellow, water], width) = (&self.amounts, cells.len());
        let (cyan, magenta) = (&cyan[..width], &magenta[..width]);
        let (yellow, water) = (&yellow[..width], &water[..width]);
        for (n, cell) in cells.iter_mut().enumerate() {
            *cell = [cyan[n], magenta[n], yellow[n], (water[n] - dried).max(0)];
        }
    }
}

impl Flow {
    /// The amounts that the cell `here` gains from the cell `there`, in each lane. A cell always
    /// loses less than a quarter of its content across an edge, so amounts stay non-negative.
    #[inline(always)]
    fn gains<S: Simd>(
        &self,
        simd: S,
        here: [S::i32s; 4],
        there: [S::i32s; 4],
        fibres: S::f32s,
    ) -> [S::i32s; 4] {
        let mut gains = [S::i32s::splat(simd, 0); 4];
        if self.medium == Medium::Blur {
            for part in 0..4 {
                let difference = S::f32s::float_from(there[part] - here[part]);
                gains[part] = S::i32s::truncate_from(difference * (self.spread * 0.2));
            }
            return gains;
        }
        if (here[WATER] | there[WATER]).simd_eq(0).all_true() {
            return gains;
        }
        let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
        let (own, other) = (S::f32s::float_from(here[WATER]), S::f32s::float_from(there[WATER]));
        let (flows_in, wetter, drier) = (other.simd_gt(own), own.max(other), own.min(other));
        let openness = one - (one - fibres.sqrt()) * self.roughness;
        // Paper retains some water, and dense paper retains more. This gives a blot its sharp edge.
        let held = ((one - openness) * 0.5 * (one - openness) + 0.04) * FULL;
        let rate = wetter.simd_gt(held).select(openness * self.spread * 0.2, zero);
        // Dye moves by advection with the water (`share`) and by diffusion (`mixing`).
        let share = rate * (other - own) / wetter.max(one);
        let mixing = rate * 0.2 * (drier / FULL).min(one);
        let mobility = [1.0, 1.0 - 0.45 * self.separation, 1.0 - 0.8 * self.separation, 1.0];
        for part in 0..4 {
            let (own, other) = (S::f32s::float_from(here[part]), S::f32s::float_from(there[part]));
            let (source, sink) = (flows_in.select(other, own), flows_in.select(own, other));
            let carried = sink.simd_lt(CLOGGED).select(source * share, zero);
            gains[part] =
                S::i32s::truncate_from((carried + (other - own) * mixing) * mobility[part]);
        }
        gains
    }
}
