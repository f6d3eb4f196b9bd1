//! Generating the initial walls of the `maze` scene.

use biotope_engine::Stream;
use biotope_engine::prelude::*;

use crate::Wall;

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Maze,
    Blocks,
    Empty,
    Image,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Walls")]
pub(super) struct Building {
    /// The walls at the start. An image is the input's floor plan; with none, the floor is empty.
    #[param(default = Layout::Maze, restart)]
    pub layout: Layout,
    /// How many corridors fit along the longer side.
    #[param(default = 20, limits = 1..=256, slider = 3..=100, restart)]
    corridors: u32,
    /// The share of a perfect maze's walls that are left out, which gives a choice of ways.
    #[param(default = 0.12, limits = 0.0..=1.0, restart)]
    loops: f32,
}

impl Building {
    /// The fewest cells along the field's longer side that leave every corridor open.
    pub fn least_resolution(&self) -> u32 {
        if self.layout == Layout::Maze { 2 * self.corridors } else { 1 }
    }

    /// The maze's columns and rows of rooms.
    fn rooms(&self, arena: &Arena) -> [usize; 2] {
        let counts = arena.size() / arena.size().max_element() * self.corridors as f32;
        counts.round().max(Vec2::ONE).to_array().map(|count| count as usize)
    }

    /// The centre of the maze's central room.
    pub fn middle(&self, arena: &Arena) -> Vec2 {
        let rooms = Vec2::from(self.rooms(arena).map(|count| count as f32));
        ((rooms / 2.0).floor() + 0.5) / rooms * arena.size()
    }

    /// The centres of the blocks, on a jittered grid. Empty unless the layout is `Blocks`.
    pub fn blocks(&self, arena: &Arena, stream: &mut Stream) -> Vec<Vec2> {
        let sites =
            (0..7).flat_map(|column| (0..4).map(move |row| vec2(column as f32, row as f32)));
        let sites = sites.filter(|site| self.layout == Layout::Blocks && site.x != 3.0);
        sites
            .map(|site| (site + 0.5 + stream.direction() * 0.2) / vec2(7.0, 4.0) * arena.size())
            .collect()
    }

    /// Generates a perfect maze by randomised depth-first search (the recursive backtracker), and
    /// then omits each remaining wall with probability `loops`.
    pub fn carve(&self, arena: &Arena, stream: &mut Stream) -> Vec<Wall> {
        let [columns, rows] = self.rooms(arena);
        // Whether each room has a wall to its right, and one above it.
        let (mut walled, mut is_visited) =
            (vec![[true; 2]; columns * rows], vec![false; columns * rows]);
        let mut walk = vec![0];
        while let Some(&room) = walk.last() {
            is_visited[room] = true;
            let (column, row) = (room % columns, room / columns);
            let ways = [
                (column > 0).then(|| (room - 1, 0)),
                (column + 1 < columns).then_some((room + 1, 0)),
                (row > 0).then(|| (room - columns, 1)),
                (row + 1 < rows).then_some((room + columns, 1)),
            ];
            let mut unvisited = ways.into_iter().flatten().filter(|&(next, _)| !is_visited[next]);
            match unvisited.nth(stream.below(unvisited.clone().count())) {
                Some((next, side)) => {
                    walled[room.min(next)][side] = false;
                    walk.push(next);
                }
                None => _ = walk.pop(),
            }
        }
        let corner = |column: usize, row: usize| {
            vec2(column as f32 / columns as f32, row as f32 / rows as f32) * arena.size()
        };
        let mut walls = Vec::new();
        for (room, [right, above]) in walled.into_iter().enumerate() {
            let (column, row) = (room % columns, room / columns);
            let sides = [
                (right && column + 1 < columns, corner(column + 1, row)),
                (above && row + 1 < rows, corner(column, row + 1)),
            ];
            let standing =
                sides.into_iter().filter(|&(stands, _)| stands && !stream.chance(self.loops));
            walls.extend(
                standing.map(|(_, start)| Wall::segment(start, corner(column + 1, row + 1))),
            );
        }
        walls
    }
}
