//! The distance field to the nearest goal, and path queries that descend its gradient.

use biotope_core::prelude::*;

use super::{links, march};
use crate::walls::cells::Cells;
use crate::{FloorPlan, Walls};

/// The maximum number of cells along a side, except in a field for a floor plan.
const MAX_SIDE: usize = 2048;

/// The maximum number of cells in a field for a floor plan, whose sides have no separate limit.
const MAX_CELLS: f32 = 7e7;

/// The maximum number of waypoints that an agent looks ahead in one step.
const MAX_LOOK_AHEAD: usize = 32;

/// A grid of shortest-path distances to the nearest [`Goal`](crate::Goal), going round the walls.
/// Insert it as a resource; it is rebuilt whenever a wall or a goal changes.
///
/// A gap narrower than one and a half cells may count as closed, unless it runs along a row or a
/// column; a field [for a floor plan](Self::for_plan) closes none. The field does not lead over the
/// edges of an arena that wraps.
#[derive(Resource, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(opaque, Resource, Clone))]
pub struct PathField {
    cells: Cells,
    clearance: f32,
    /// The walls for which the field was last built.
    walls: Walls,
    goals: Vec<Vec2>,
    /// For each cell, a bit mask of the neighbours to which it is connected.
    links: Vec<u8>,
    /// For each cell, the distance to the nearest goal, measured in cells.
    distances: Vec<f32>,
}

/// The next waypoint and the remaining distance on the shortest path from a point to a goal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Way {
    /// The next waypoint, which can be reached in a straight line.
    pub next: Vec2,
    /// The length of the whole path, in world units, accurate to about 1% plus a few cells.
    pub length: f32,
}

impl PathField {
    /// Creates a field over `area`. Cells are squares of `cell_size` world units, or larger if
    /// there would be more than 2,048 along a side.
    pub fn new(area: Rect, cell_size: f32) -> Self {
        Self::from_cells(Cells::over(area, cell_size, MAX_SIDE))
    }

    /// Creates a field over a floor plan, fine enough that every passage between its free squares
    /// stays open.
    ///
    /// Each square is divided into whole cells, of about `cell_size` world units if that is
    /// smaller than a square. Returns `None` if that takes more than 70 million cells.
    pub fn for_plan(plan: &FloorPlan, cell_size: f32) -> Option<Self> {
        let (area, square) = (plan.area(), plan.square());
        // Along the longer side of an oblong square, cells are not aligned with the squares. At
        // least two cells per square are then needed for one to lie clear of both walls.
        let is_oblong = (square.x - square.y).abs() * plan.size()[0].max(plan.size()[1]) as f32
            > 0.1 * square.min_element();
        let min_divisions = if is_oblong { 2.0 } else { 1.0 };
        let divisions = (square.min_element() / cell_size).round().max(min_divisions);
        let squares = (area.size().max_element() / square.min_element()).round();
        let side = match is_oblong {
            true => square.min_element() / divisions,
            false => area.size().max_element() / (squares * divisions),
        };
        let is_small_enough = (area.size() / side).element_product() <= MAX_CELLS;
        is_small_enough.then(|| Self::from_cells(Cells::over(area, side, usize::MAX)))
    }

    fn from_cells(cells: Cells) -> Self {
        Self {
            cells,
            clearance: 0.0,
            walls: Walls::default(),
            goals: Vec::new(),
            links: Vec::new(),
            distances: Vec::new(),
        }
    }

    /// Sets the clearance, in world units. Paths stay that far from the walls, and avoid gaps that
    /// are too narrow for a body of that radius.
    #[must_use]
    pub fn with_clearance(self, clearance: f32) -> Self {
        Self { clearance: clearance.max(0.0), links: Vec::new(), distances: Vec::new(), ..self }
    }

    /// The rectangle that the field covers, in world units.
    pub fn area(&self) -> Rect {
        let Cells { corner, side, columns, rows } = self.cells;
        Rect::from_corners(corner, corner + vec2(columns as f32, rows as f32) * side)
    }

    /// The number of cells, as `[columns, rows]`.
    pub fn size(&self) -> [usize; 2] {
        [self.cells.columns, self.cells.rows]
    }

    /// The side of a cell, in world units.
    pub fn cell_size(&self) -> f32 {
        self.cells.side
    }

    /// Each cell's distance to the nearest goal, in world units, row by row from the bottom left.
    /// The distance is infinite where no goal is reachable.
    pub fn distances(&self) -> impl ExactSizeIterator<Item = f32> + Clone {
        self.distances.iter().map(|distance| distance * self.cells.side)
    }

    /// A cell's distance to the nearest goal, in world units. `column` and `row` count from the
    /// bottom left. The distance is infinite where no goal is reachable, and outside the field.
    pub fn distance_at(&self, column: usize, row: usize) -> f32 {
        let cell = (column < self.cells.columns).then(|| row * self.cells.columns + column);
        let distance = cell.and_then(|cell| self.distances.get(cell));
        distance.map_or(f32::INFINITY, |distance| distance * self.cells.side)
    }

    /// The next waypoint and remaining distance from `from`, or `None` if no goal is reachable.
    pub fn way(&self, from: Vec2) -> Option<Way> {
        let (cell, side) = (self.cells.index_at(from), self.cells.side);
        let own = *self.distances.get(cell)?;
        // Head straight for a visible goal. Skip this search where the field shows that none is
        // near.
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
        let landing = self.cells.index_at(next);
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

    /// Like `way`, but advances the waypoint along the path until it is `stride` world units away,
    /// or until the next one would be out of sight.
    pub(super) fn way_ahead(&self, from: Vec2, stride: f32) -> Option<Way> {
        let mut way = self.way(from)?;
        for _ in 0..MAX_LOOK_AHEAD {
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

    /// The waypoints of the whole path from `from` to a goal, starting with `from`. If no goal is
    /// reachable, `from` is the only one.
    pub fn path(&self, from: Vec2) -> Vec<Vec2> {
        let next = |&at: &Vec2| self.way(at).map(|way| way.next).filter(|&next| next != at);
        std::iter::successors(Some(from), next).take(2 * self.cells.count()).collect()
    }

    pub(super) fn is_stale(&self, walls: &Walls, goals: &[Vec2]) -> bool {
        self.links.is_empty() || !self.walls.is_same_as(walls) || self.goals != goals
    }

    /// Recomputes the distances, and also the links if the walls have changed.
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
                // Test from the goal outward, so that a goal on a wall is reachable from both
                // sides.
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

    /// The direction of steepest descent at `cell`, by upwind differences. It is zero if no
    /// neighbour is nearer to a goal.
    fn downhill(&self, cell: usize) -> Vec2 {
        let own = self.distances[cell];
        let [left, right, down, up] =
            march::around(&self.distances, self.links[cell], cell, self.cells.columns);
        let fall = |back: f32, forth: f32| {
            if back < forth { -(own - back).max(0.0) } else { (own - forth).max(0.0) }
        };
        vec2(fall(left, right), fall(down, up)).normalize_or_zero()
    }

    /// Fallback for where the gradient is unusable, as beside a wall: heads for the best visible
    /// cell centre nearby.
    fn way_by_best_centre(&self, from: Vec2) -> Option<Way> {
        let (mut least, mut best) = (f32::INFINITY, None);
        for cell in self.cells.along(from, from, self.reach()).flatten() {
            let (next, beyond) = (self.cells.centre(cell), self.distances[cell] * self.cells.side);
            // Counting the full distance to the centre would hold an agent at the one it is on.
            let cost = beyond + 0.5 * next.distance(from);
            if cost < least && self.walls.is_clear(from, next) {
                (least, best) = (cost, Some(Way { next, length: beyond + next.distance(from) }));
            }
        }
        best
    }
}
