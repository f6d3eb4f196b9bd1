//! The geometry of the entity-based automaton: the positions of its sites, and their neighbours.

use biotope_core::prelude::*;

/// The distance between rows of hexagons that are one unit wide.
const HEXAGON_PITCH: f32 = 0.866_025_4;

/// Offsets to a site's neighbours, as (columns right, rows down). A hexagonal lattice uses only the
/// first six, as in Golly.
const NEIGHBOUR_OFFSETS: [(i64, i64); 8] =
    [(0, -1), (1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1), (1, -1), (-1, 1)];

/// A toroidal grid of [`Site`]s, each one world unit wide. Its bottom left corner is at the world's
/// origin.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let lattice = Lattice::new(Tiling::Square, 4, 3);
/// assert_eq!(lattice.sites().count(), 12);
/// // Row 0 is at the top.
/// assert_eq!(lattice.centre(Site { column: 0, row: 0 }), vec2(0.5, 2.5));
/// ```
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "World")]
#[non_exhaustive]
pub struct Lattice {
    /// Squares have eight neighbours, and hexagons six.
    #[param(default = Tiling::Square, restart)]
    pub tiling: Tiling,
    /// The share of the cells that start alive.
    #[param(default = 0.5, limits = 0.0..=1.0, restart)]
    pub(crate) density: f32,
    /// The number of columns.
    #[param(default = 96, limits = 1..=500, slider = 8..=300, unit = "cells", restart)]
    pub width: u32,
    /// The number of rows.
    #[param(default = 54, limits = 1..=500, slider = 8..=300, unit = "cells", restart)]
    pub height: u32,
}

/// The shape of a [`Lattice`]'s cells.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Tiling {
    /// Square cells, with eight neighbours.
    Square,
    /// Hexagonal cells, with six neighbours.
    Hexagonal,
}

/// The coordinates of a cell on the [`Lattice`].
#[derive(Component, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
pub struct Site {
    /// The column, counted from 0 at the left.
    pub column: u32,
    /// The row, counted from 0 at the top.
    pub row: u32,
}

impl Lattice {
    /// Creates a lattice of `width` columns and `height` rows.
    pub fn new(tiling: Tiling, width: u32, height: u32) -> Self {
        Self { tiling, width, height, ..Self::default() }
    }

    /// Iterates over all sites in row-major order, from the top left.
    pub fn sites(&self) -> impl Iterator<Item = Site> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |row| (0..width).map(move |column| Site { column, row }))
    }

    /// The lattice's width and height, in world units.
    pub fn size(&self) -> Vec2 {
        let down = self.step_down();
        vec2(self.width as f32 - down.x, self.height as f32 * -down.y)
    }

    /// The centre of a site, in world units.
    pub fn centre(&self, Site { column, row }: Site) -> Vec2 {
        let x = (column as f32 + row as f32 * self.step_down().x).rem_euclid(self.width as f32);
        vec2(x + 0.5, self.size().y + (row as f32 + 0.5) * self.step_down().y)
    }

    pub(crate) fn count(&self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The row-major index of a site, or `None` if it is outside the lattice.
    #[inline]
    pub(crate) fn index(&self, Site { column, row }: Site) -> Option<usize> {
        (column < self.width && row < self.height)
            .then(|| row as usize * self.width as usize + column as usize)
    }

    /// Sums `at(right, down)` over the offsets to a site's neighbours.
    #[inline(always)]
    pub(crate) fn count_around(&self, at: impl Fn(i64, i64) -> u32) -> u32 {
        let sum =
            |offsets: &[(i64, i64)]| offsets.iter().map(|&(right, down)| at(right, down)).sum();
        if self.tiling == Tiling::Square {
            sum(&NEIGHBOUR_OFFSETS)
        } else {
            sum(&NEIGHBOUR_OFFSETS[..6])
        }
    }

    /// Yields the row-major index of each neighbour of `site`, and the offset to it in world units.
    /// `site` must be on the lattice.
    #[inline]
    pub(crate) fn neighbours(&self, site: Site) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        let (column, row, step_down) =
            (i64::from(site.column), i64::from(site.row), self.step_down());
        let (width, height) = (i64::from(self.width), i64::from(self.height));
        let wrap = |place: i64, side: i64| {
            place + side * (i64::from(place < 0) - i64::from(place == side))
        };
        let count = if self.tiling == Tiling::Square { 8 } else { 6 };
        NEIGHBOUR_OFFSETS.into_iter().take(count).map(move |(right, down)| {
            let index = wrap(row + down, height) * width + wrap(column + right, width);
            (index as usize, Vec2::X * right as f32 + step_down * down as f32)
        })
    }

    /// The offset from a site to the site in the next row of the same column, in world units.
    #[inline]
    fn step_down(&self) -> Vec2 {
        match self.tiling {
            Tiling::Square => Vec2::NEG_Y,
            Tiling::Hexagonal => vec2(-0.5, -HEXAGON_PITCH),
        }
    }
}
