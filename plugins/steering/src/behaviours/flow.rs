//! Flow-field following: a grid of vectors, and the behaviour that steers along them.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::vehicle::BATCH;
use crate::{Behaviour, Steering, Vehicle};

/// The maximum number of cells along a side of a field.
pub(crate) const MAX_SIDE: usize = 512;

/// A grid of directions over a rectangle. Insert it as a resource for [`FollowFlow`].
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut field = FlowField::new(Rect::new(0.0, 0.0, 400.0, 300.0), 100.0);
/// field.fill(&Workers::default(), |_, centre| if centre.x < 100.0 { Vec2::Y } else { Vec2::X });
/// assert_eq!(field.size(), [4, 3]);
/// assert_eq!(field.at(vec2(90.0, 50.0)), Vec2::Y);
/// assert_eq!(field.at(vec2(250.0, 50.0)), Vec2::X);
/// ```
#[derive(Resource, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
pub struct FlowField {
    area: Rect,
    cell: Vec2,
    size: [usize; 2],
    vectors: Vec<Vec2>,
}

impl FlowField {
    /// Creates a field of zero vectors over `area`. Cells are about `cell_size` world units wide,
    /// or larger if there would be more than 512 along a side.
    pub fn new(area: Rect, cell_size: f32) -> Self {
        let cell_size = cell_size.max(area.size().max_element() / MAX_SIDE as f32);
        let cells = (area.size() / cell_size).round().max(Vec2::ONE);
        let size = [cells.x as usize, cells.y as usize];
        Self { area, cell: area.size() / cells, size, vectors: vec![Vec2::ZERO; size[0] * size[1]] }
    }

    /// Sets each cell to `vector(index, centre)`. Cells are indexed row by row from the bottom
    /// left.
    pub fn fill(&mut self, workers: &Workers, vector: impl Fn(usize, Vec2) -> Vec2 + Sync) {
        let spacing = vec2(self.cell.x, 0.0);
        self.fill_rows(workers, |first, centre, vectors| {
            for (column, place) in vectors.iter_mut().enumerate() {
                *place = vector(first + column, centre + spacing * column as f32);
            }
        });
    }

    /// Fills the rows in parallel. `row` receives the index and centre of a row's first cell, and
    /// the row's vectors.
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

    /// Sets the cell at index `number`. An index that is out of range is ignored.
    pub(crate) fn set(&mut self, number: usize, vector: Vec2) {
        if let Some(place) = self.vectors.get_mut(number) {
            *place = vector;
        }
    }

    /// The vector of the cell that contains `position`, or of the nearest cell if `position` is
    /// outside the field.
    #[inline]
    pub fn at(&self, position: Vec2) -> Vec2 {
        self.vectors[self.index_at(position)]
    }

    /// The vectors at up to [`BATCH`] positions. All indices are computed before any cell is read,
    /// so that the cache misses in a large field overlap.
    #[inline]
    pub(crate) fn at_all(&self, positions: &[Position]) -> [Vec2; BATCH] {
        let (mut numbers, mut vectors) = ([0; BATCH], [Vec2::ZERO; BATCH]);
        numbers.iter_mut().zip(positions).for_each(|(number, at)| *number = self.index_at(at.0));
        for (vector, &number) in vectors.iter_mut().zip(&numbers[..positions.len()]) {
            *vector = self.vectors[number];
        }
        vectors
    }

    /// Iterates over the cells as `(centre, vector)` pairs, row by row from the bottom left.
    pub fn cells(&self) -> impl Iterator<Item = (Vec2, Vec2)> {
        self.vectors.iter().enumerate().map(|(number, &vector)| (self.centre(number), vector))
    }

    /// A cell's width and height, in world units.
    pub fn cell_size(&self) -> Vec2 {
        self.cell
    }

    /// The number of cells, as `[columns, rows]`.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    #[inline]
    fn index_at(&self, position: Vec2) -> usize {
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

/// Steers at full speed along the [`FlowField`]. A cell with a zero vector gives no force.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Follow flow")]
#[require(Steering)]
#[non_exhaustive]
pub struct FollowFlow {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// The agent reads the cell where it will be in this many steps.
    #[param(limits = 0.0..=1e6, slider = 0.0..=60.0, unit = "steps")]
    pub foresight: f32,
}

impl FollowFlow {
    /// Creates a behaviour that samples the field where the agent will be in `foresight` steps.
    pub fn new(weight: f32, foresight: f32) -> Self {
        Self { weight, foresight }
    }

    #[inline]
    fn sample_point(&self, vehicle: &Vehicle) -> Vec2 {
        vehicle.arena.wrap(vehicle.position + vehicle.velocity * self.foresight)
    }
}

impl Behaviour for FollowFlow {
    const NAME: &'static str = "flow";
    type Senses = FlowField;

    #[inline]
    fn desire(&self, vehicle: &Vehicle, field: &FlowField) -> Option<Vec2> {
        vehicle.full_speed(field.at(self.sample_point(vehicle)))
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, field: &FlowField, canvas: &mut Canvas) {
        let cell = Rect::from_center_size(
            field.centre(field.index_at(self.sample_point(vehicle))),
            field.cell,
        );
        canvas.outline(cell, 1.25, canvas.palette().yellow.faded(0.8));
    }
}
