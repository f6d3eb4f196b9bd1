//! The lab's cellular automata scenes, and the grid helpers that they share.

pub(crate) mod cells;
pub(crate) mod elementary;
pub(crate) mod ink;
pub(crate) mod lenia;
pub(crate) mod life;
pub(crate) mod living_flock;

use biotope_engine::prelude::*;
use biotope_engine::{Column, Error, Table};

use crate::life::rule::{Counts, Rule};

/// The size of a scene's grid. A cell is one world unit.
#[derive(Resource, Params, Clone)]
#[params(group = "World")]
struct Size {
    /// The number of columns.
    #[param(default = 1, limits = 1..=2048, slider = 16..=1024, log, unit = "cells", restart)]
    width: u32,
    /// The number of rows.
    #[param(default = 1, limits = 1..=2048, slider = 16..=1024, log, unit = "cells", restart)]
    height: u32,
}

impl Size {
    fn sides(&self) -> [usize; 2] {
        [self.width as usize, self.height as usize]
    }

    fn vector(&self) -> Vec2 {
        vec2(self.width as f32, self.height as f32)
    }

    /// Builds a table with a row for each cell: its column, its row from the top, and the given
    /// `levels`.
    fn table<const N: usize>(&self, levels: [(&'static str, Vec<f32>); N]) -> Table {
        let (width, cells) = (u64::from(self.width), 0..u64::from(self.width * self.height));
        let mut columns = vec![
            ("x", Column::Whole(cells.clone().map(|cell| cell % width).collect())),
            ("y", Column::Whole(cells.map(|cell| cell / width).collect())),
        ];
        columns.extend(levels.map(|(name, levels)| (name, Column::Real(levels))));
        Table::new(columns)
    }

    /// Yields the column, the row from the top and the distance of each cell within `radius` of the
    /// pointer's path.
    fn brushed(
        &self,
        gesture: Gesture,
        radius: f32,
    ) -> impl Iterator<Item = (usize, usize, f32)> + use<> {
        let (size, path) =
            (self.vector(), Rect::from_corners(gesture.from.unwrap_or(gesture.at), gesture.at));
        let [min, max] = [path.min - radius, path.max + radius + 1.0]
            .map(|corner| corner.clamp(Vec2::ZERO, size));
        (min.y as usize..max.y as usize).flat_map(move |y| {
            (min.x as usize..max.x as usize).filter_map(move |x| {
                let distance = gesture.distance(vec2(x as f32, y as f32) + 0.5);
                (distance <= radius).then_some((x, size.y as usize - 1 - y, distance))
            })
        })
    }
}

/// Adds grid size parameters with these defaults to a scene, and an outlined arena to match.
fn grid(width: u32, height: u32) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .params(Size { width, height })
            .tune(|size: Res<Size>, mut arena: ResMut<Arena>| {
                *arena = Arena::open(size.width as f32, size.height as f32);
            })
            .draw(|InMut(canvas): InMut<Canvas>, arena: Res<Arena>| {
                canvas.outline(arena.bounds(), 1.0, canvas.palette().muted.faded(0.3));
            })
    }
}

/// Checks that a rule depends only on neighbour counts, and returns its canonical spelling.
fn counted_rule(text: &str) -> Result<String, Error> {
    Counts::parse(text)?;
    Rule::parse(text).map(|rule| rule.to_string())
}

/// The lab's topic of cellular automata, with all its scenes.
pub fn topic() -> Topic {
    Topic::new(
        "automata",
        "Cellular automata",
        "Cells that see only their neighbours, all following one rule.",
    )
    .scene(elementary::scene())
    .scene(life::scene())
    .scene(cells::scene())
    .scene(lenia::scene())
    .scene(ink::scene())
    .scene(living_flock::scene())
}
