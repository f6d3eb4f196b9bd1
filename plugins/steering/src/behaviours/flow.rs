//! Going with a field of vectors.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::vehicle::BATCH;
use crate::{Behaviour, Steering, Vehicle};

/// The most cells along a side of a field.
pub(crate) const MAX_SIDE: usize = 512;

/// A grid of directions over a rectangle. Insert it as a resource for [`FollowFlow`].
#[derive(Resource, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
pub struct FlowField {
    area: Rect,
    cell: Vec2,
    size: [usize; 2],
    vectors: Vec<Vec2>,
}

impl FlowField {
    /// A field of zeros with cells of about `cell_size` world units, and at most 512 along a side.
    pub fn new(area: Rect, cell_size: f32) -> Self {
        let cell_size = cell_size.max(area.size().max_element() / MAX_SIDE as f32);
        let cells = (area.size() / cell_size).round().max(Vec2::ONE);
        let size = [cells.x as usize, cells.y as usize];
        Self { area, cell: area.size() / cells, size, vectors: vec![Vec2::ZERO; size[0] * size[1]] }
    }

    /// Sets each cell to what `vector` says, given the cell's number and its centre.
    pub fn fill(&mut self, workers: &Workers, vector: impl Fn(usize, Vec2) -> Vec2 + Sync) {
        let spacing = vec2(self.cell.x, 0.0);
        self.fill_rows(workers, |first, centre, vectors| {
            for (column, place) in vectors.iter_mut().enumerate() {
                *place = vector(first + column, centre + spacing * column as f32);
            }
        });
    }

    /// Has `row` set each row, given the number and the centre of its first cell.
    pub(crate) fn fill_rows(
        &mut self,
        workers: &Workers,
        row: impl Fn(usize, Vec2, &mut [Vec2]) + Sync,
    ) {
        let (corner, cell, columns) = (self.area.min, self.cell, self.size[0]);
        let nanoseconds = self.vectors.len() * 10;
        let rows = self.vectors.chunks_mut(columns).enumerate();
        workers.for_each(nanoseconds, rows, |(number, vectors)| {
            row(number * columns, corner + vec2(0.5, number as f32 + 0.5) * cell, vectors);
        });
    }

    /// Sets the cell with this number, if there is one.
    pub(crate) fn set(&mut self, number: usize, vector: Vec2) {
        if let Some(place) = self.vectors.get_mut(number) {
            *place = vector;
        }
    }

    /// The vector at a position. Beyond the edges it is the nearest cell's.
    #[inline]
    pub fn at(&self, position: Vec2) -> Vec2 {
        self.vectors[self.number_at(position)]
    }

    /// The vectors at up to [`BATCH`] positions. A large field is not in the cache, and this way
    /// many reads are under way at once.
    #[inline]
    pub(crate) fn at_all(&self, positions: &[Position]) -> [Vec2; BATCH] {
        let (mut numbers, mut vectors) = ([0; BATCH], [Vec2::ZERO; BATCH]);
        numbers.iter_mut().zip(positions).for_each(|(number, at)| *number = self.number_at(at.0));
        for (vector, &number) in vectors.iter_mut().zip(&numbers[..positions.len()]) {
            *vector = self.vectors[number];
        }
        vectors
    }

    /// Each cell's centre and vector, by number: row by row from the bottom left.
    pub fn cells(&self) -> impl Iterator<Item = (Vec2, Vec2)> {
        self.vectors.iter().enumerate().map(|(number, &vector)| (self.centre(number), vector))
    }

    /// A cell's width and height, in world units.
    pub fn cell_size(&self) -> Vec2 {
        self.cell
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    #[inline]
    fn number_at(&self, position: Vec2) -> usize {
        let (place, [columns, rows]) = ((position - self.area.min) / self.cell, self.size);
        (place.y as u32 as usize).min(rows - 1) * columns
            + (place.x as u32 as usize).min(columns - 1)
    }

    fn centre(&self, number: usize) -> Vec2 {
        self.area.min
            + (vec2((number % self.size[0]) as f32, (number / self.size[0]) as f32) + 0.5)
                * self.cell
    }
}

/// Desires full speed along the [`FlowField`]. A cell of zero asks for nothing.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Follow flow")]
#[require(Steering)]
#[non_exhaustive]
pub struct FollowFlow {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// It reads the cell where it will be in this many steps.
    #[param(limits = 0.0..=1e6, slider = 0.0..=60.0, unit = "steps")]
    pub foresight: f32,
}

impl FollowFlow {
    /// Reads the field `foresight` steps ahead.
    pub fn new(weight: f32, foresight: f32) -> Self {
        Self { weight, foresight }
    }

    #[inline]
    fn spot(&self, vehicle: &Vehicle) -> Vec2 {
        vehicle.arena.wrap(vehicle.position + vehicle.velocity * self.foresight)
    }
}

impl Behaviour for FollowFlow {
    const NAME: &'static str = "flow";
    type Senses = FlowField;

    #[inline]
    fn desire(&self, vehicle: &Vehicle, field: &FlowField) -> Option<Vec2> {
        vehicle.full_speed(field.at(self.spot(vehicle)))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, field: &FlowField, canvas: &mut Canvas) {
        let cell =
            Rect::from_center_size(field.centre(field.number_at(self.spot(vehicle))), field.cell);
        canvas.outline(cell, 1.25, canvas.palette().yellow.faded(0.8));
    }
}
