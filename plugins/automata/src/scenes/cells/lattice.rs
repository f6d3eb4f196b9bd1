//! Where the cells are, and who their neighbours are.

use biotope_engine::prelude::*;

/// The distance between rows of hexagons that are one unit wide.
const HEXAGON_PITCH: f32 = 0.866_025_4;

/// Columns right and rows down. Hexagons have the first six, as in Golly.
const AROUND: [(i64, i64); 8] =
    [(0, -1), (1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (1, -1), (-1, 1)];

/// A torus of cells.
#[derive(Resource, Params, Clone)]
#[params(group = "World")]
pub(super) struct Lattice {
    /// Squares have eight neighbours, and hexagons six.
    #[param(default = Tiling::Square, restart)]
    pub tiling: Tiling,
    /// The share of the cells that start alive.
    #[param(default = 0.5, limits = 0.0..=1.0, restart)]
    pub density: f32,
    /// The number of columns.
    #[param(default = 96, limits = 1..=500, slider = 8..=300, unit = "cells", restart)]
    pub width: u32,
    /// The number of rows.
    #[param(default = 54, limits = 1..=500, slider = 8..=300, unit = "cells", restart)]
    pub height: u32,
}

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Tiling {
    Square,
    Hexagonal,
}

impl Lattice {
    pub fn count(&self) -> usize {
        (self.width * self.height) as usize
    }

    /// In world units.
    pub fn size(&self) -> Vec2 {
        let down = self.step_down();
        vec2(self.width as f32 - down.x, self.height as f32 * -down.y)
    }

    pub fn centre(&self, id: Id) -> Vec2 {
        let (column, row) = self.place(id);
        let x = (column as f32 + row as f32 * self.step_down().x).rem_euclid(self.width as f32);
        vec2(x + 0.5, self.size().y + (row as f32 + 0.5) * self.step_down().y)
    }

    /// Each neighbour's place in reading order, and the offset to it.
    pub fn neighbours(&self, id: Id) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        let ((column, row), step_down) = (self.place(id), self.step_down());
        let (width, height) = (i64::from(self.width), i64::from(self.height));
        let wrap = |place: i64, side: i64| {
            place + side * (i64::from(place < 0) - i64::from(place == side))
        };
        let count = if self.tiling == Tiling::Square { 8 } else { 6 };
        AROUND.into_iter().take(count).map(move |(right, down)| {
            let index = wrap(row + down, height) * width + wrap(column + right, width);
            (index as usize, Vec2::X * right as f32 + step_down * down as f32)
        })
    }

    fn place(&self, id: Id) -> (i64, i64) {
        (id.0 as i64 % i64::from(self.width), id.0 as i64 / i64::from(self.width))
    }

    fn step_down(&self) -> Vec2 {
        match self.tiling {
            Tiling::Square => Vec2::NEG_Y,
            Tiling::Hexagonal => vec2(-0.5, -HEXAGON_PITCH),
        }
    }
}
