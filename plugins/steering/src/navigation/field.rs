//! The field of shortest paths, and reading the way from it.

use biotope_core::prelude::*;

use super::{links, march};
use crate::walls::cells::Cells;
use crate::{FloorPlan, Walls};

/// The most cells along a side.
const MAX_SIDE: usize = 2048;

/// The most cells in a field for a floor plan, whose sides have no limit of their own.
const MAX_CELLS: f32 = 7e7;

/// The most cells that one step of an agent looks ahead.
const MAX_STRIDE: usize = 32;

/// How far it is from everywhere in a rectangle to the nearest [`Goal`](crate::Goal), round the
/// walls. Insert it as a resource; it is rebuilt whenever a wall or a goal changes.
///
/// A gap narrower than one and a half cells may count as closed, unless it runs along a row or a
/// column; a field [for a floor plan](Self::for_plan) closes none. The field does not lead over the
/// edges of an arena that wraps.
#[derive(Resource, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
pub struct PathField {
    cells: Cells,
    clearance: f32,
    /// What it was built for.
    walls: Walls,
    goals: Vec<Vec2>,
    links: Vec<u8>,
    /// In cells.
    distances: Vec<f32>,
}

/// The way to a goal from some point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Way {
    /// A point on it that can be reached in a straight line.
    pub next: Vec2,
    /// Its whole length, in world units, to within a few cells and a hundredth.
    pub length: f32,
}

impl PathField {
    /// A field over `area` with square cells of `cell_size` world units, and at most 2,048 along a side.
    pub fn new(area: Rect, cell_size: f32) -> Self {
        Self::of_cells(Cells::over(area, cell_size, MAX_SIDE))
    }

    /// A field over a floor plan, in which every way between its squares is open, however narrow.
    ///
    /// Each square is divided into whole cells, of about `cell_size` world units if that is
    /// smaller than a square. Returns `None` if that takes more than 70 million cells.
    pub fn for_plan(plan: &FloorPlan, cell_size: f32) -> Option<Self> {
        let (area, square) = (plan.area(), plan.square());
        // Along the longer side of an oblong square, cells are out of step with the squares. It
        // then takes two of them for one to lie clear of both walls.
        let is_oblong = (square.x - square.y).abs() * plan.size()[0].max(plan.size()[1]) as f32
            > 0.1 * square.min_element();
        let fewest = if is_oblong { 2.0 } else { 1.0 };
        let divisions = (square.min_element() / cell_size).round().max(fewest);
        let squares = (area.size().max_element() / square.min_element()).round();
        let side = match is_oblong {
            true => square.min_element() / divisions,
            false => area.size().max_element() / (squares * divisions),
        };
        let is_small_enough = (area.size() / side).element_product() <= MAX_CELLS;
        is_small_enough.then(|| Self::of_cells(Cells::over(area, side, usize::MAX)))
    }

    fn of_cells(cells: Cells) -> Self {
        Self {
            cells,
            clearance: 0.0,
            walls: Walls::default(),
            goals: Vec::new(),
            links: Vec::new(),
            distances: Vec::new(),
        }
    }

    /// The same for bodies of this radius, in world units: its ways stay that far from the walls, and
    /// lead through no gap that is too narrow.
    #[must_use]
    pub fn with_clearance(self, clearance: f32) -> Self {
        Self { clearance: clearance.max(0.0), links: Vec::new(), distances: Vec::new(), ..self }
    }

    /// The rectangle that its cells cover.
    pub fn area(&self) -> Rect {
        let Cells { corner, side, columns, rows } = self.cells;
        Rect::from_corners(corner, corner + vec2(columns as f32, rows as f32) * side)
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        [self.cells.columns, self.cells.rows]
    }

    /// The side of a cell, in world units.
    pub fn cell_size(&self) -> f32 {
        self.cells.side
    }

    /// Each cell's distance from a goal in world units, row by row from the bottom left. It is
    /// infinite where no way leads to one.
    pub fn distances(&self) -> impl ExactSizeIterator<Item = f32> + Clone {
        self.distances.iter().map(|distance| distance * self.cells.side)
    }

    /// The distance from a goal, in world units, of the cell in a column and a row that are counted
    /// from the bottom left. It is infinite where no way leads to one, and beyond the field.
    pub fn distance_at(&self, column: usize, row: usize) -> f32 {
        let cell = (column < self.cells.columns).then(|| row * self.cells.columns + column);
        let distance = cell.and_then(|cell| self.distances.get(cell));
        distance.map_or(f32::INFINITY, |distance| distance * self.cells.side)
    }

    /// The way from a point, or `None` if every goal is walled off from there.
    pub fn way(&self, from: Vec2) -> Option<Way> {
        let (cell, side) = (self.cells.number_at(from), self.cells.side);
        let own = *self.distances.get(cell)?;
        // Only close to a goal is it worth looking for one.
        if own.is_infinite() || own * side < 2.0 * self.reach() {
            let near = self.goals.iter().map(|&next| Way { next, length: next.distance(from) });
            let seen = near.filter(|way| {
                way.length < 2.0 * self.reach() && self.walls.is_clear(way.next, from)
            });
            if let Some(way) = seen.min_by(|a, b| a.length.total_cmp(&b.length)) {
                return Some(way);
            }
        }
        let next = from + self.downhill(cell) * side;
        let landing = self.cells.number_at(next);
        // Beside a wall, either cell's centre may be on its other side.
        let is_open = || {
            let legs =
                [[from, self.cells.centre(cell)], [from, next], [next, self.cells.centre(landing)]];
            self.walls.nearest(from, 2.0 * side).is_none()
                || legs.iter().all(|leg| self.walls.is_clear(leg[0], leg[1]))
        };
        if own.is_finite()
            && next != from
            && (landing == cell || self.distances[landing] < own)
            && is_open()
        {
            return Some(Way { next, length: own * side });
        }
        self.way_by_best_centre(from)
    }

    /// The same, with the next point `stride` world units on if it can be reached in a straight line.
    pub(super) fn way_ahead(&self, from: Vec2, stride: f32) -> Option<Way> {
        let mut way = self.way(from)?;
        for _ in 0..MAX_STRIDE {
            let further =
                (way.next.distance_squared(from) < stride * stride).then(|| self.way(way.next));
            match further
                .flatten()
                .filter(|on| on.next != way.next && self.walls.is_clear(from, on.next))
            {
                Some(further) => way.next = further.next,
                None => break,
            }
        }
        Some(way)
    }

    /// The points of the whole way from `from` to a goal, or only `from` if there is none.
    pub fn path(&self, from: Vec2) -> Vec<Vec2> {
        let next = |&at: &Vec2| self.way(at).map(|way| way.next).filter(|&next| next != at);
        std::iter::successors(Some(from), next).take(2 * self.cells.count()).collect()
    }

    pub(super) fn is_stale(&self, walls: &Walls, goals: &[Vec2]) -> bool {
        self.links.is_empty() || !self.walls.is_same_as(walls) || self.goals != goals
    }

    pub(super) fn rebuild(&mut self, walls: &Walls, goals: Vec<Vec2>) {
        if self.links.is_empty() || !self.walls.is_same_as(walls) {
            links::join(&mut self.links, &self.cells, walls.segments(), self.clearance);
        }
        self.distances.clear();
        self.distances.resize(self.cells.count(), f32::INFINITY);
        let mut seeds = Vec::new();
        for &goal in &goals {
            for cell in self.cells.along(goal, goal, self.reach()).flatten() {
                let centre = self.cells.centre(cell);
                let is_inside = centre.distance(goal) < self.reach();
                // Seen from the goal, so that one that stands on a wall can be reached from both sides.
                if is_inside && walls.is_clear(goal, centre) {
                    let own = &mut self.distances[cell];
                    *own = own.min(centre.distance(goal) / self.cells.side);
                    seeds.push(cell as u32);
                }
            }
        }
        march::march(&mut self.distances, &mut self.links, self.cells.columns, &seeds);
        (self.walls, self.goals) = (walls.clone(), goals);
    }

    /// How far from a goal or an agent to look for cells, in world units.
    fn reach(&self) -> f32 {
        1.5 * self.cells.side + self.clearance
    }

    /// The unit vector toward the neighbours that the front came from; zero if there are none.
    fn downhill(&self, cell: usize) -> Vec2 {
        let own = self.distances[cell];
        let [left, right, down, up] =
            march::around(&self.distances, self.links[cell], cell, self.cells.columns);
        let fall = |back: f32, forth: f32| {
            if back < forth { -(own - back).max(0.0) } else { (own - forth).max(0.0) }
        };
        vec2(fall(left, right), fall(down, up)).normalize_or_zero()
    }

    /// Beside a wall, the way is to the best of the centres in sight.
    fn way_by_best_centre(&self, from: Vec2) -> Option<Way> {
        let (mut least, mut best) = (f32::INFINITY, None);
        for cell in self.cells.along(from, from, self.reach()).flatten() {
            let (next, beyond) = (self.cells.centre(cell), self.distances[cell] * self.cells.side);
            // Counting all of the way there would hold an agent at the centre that it is on.
            let cost = beyond + 0.5 * next.distance(from);
            if cost < least && self.walls.is_clear(from, next) {
                (least, best) = (cost, Some(Way { next, length: beyond + next.distance(from) }));
            }
        }
        best
    }
}
