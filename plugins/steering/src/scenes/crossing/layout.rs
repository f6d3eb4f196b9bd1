//! The layouts of the `crossing` scene: the walkers' starting positions and goals, and the walls.

use std::f32::consts::TAU;

use biotope_engine::Stream;
use biotope_engine::math::direction;
use biotope_engine::prelude::*;

use crate::Wall;

/// The minimum spacing of starting positions along the circle, in walker radii.
const CIRCLE_SPACING: f32 = 2.4;
/// The spacing of starting positions in the other layouts, in walker radii.
const GRID_SPACING: f32 = 5.0;

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Circle,
    Corridor,
    Doorway,
    Plaza,
}

#[derive(Resource, Params, Clone)]
#[params(group = "World")]
pub(super) struct Ground {
    /// Across a circle; both ways down a corridor whose ends join; through a door; or all over a square.
    #[param(default = Layout::Circle, restart)]
    pub layout: Layout,
    /// The circle's radius. It is larger if the walkers would not fit.
    #[param(default = 200.0, limits = 1.0..=1e5, slider = 20.0..=400.0, unit = "units", restart)]
    pub circle: f32,
    /// The door's width.
    #[param(default = 12.0, limits = 0.0..=1e4, slider = 3.0..=40.0, unit = "units", restart)]
    pub door: f32,
}

/// A layout, sized for a crowd.
pub(super) struct Plan {
    pub arena: Arena,
    pub circle: f32,
    layout: Layout,
    door: f32,
    count: u32,
    /// The number of columns in the grid of starting positions.
    columns: u32,
    rows: u32,
    spacing: f32,
}

impl Ground {
    /// Sizes the layout for `count` walkers of `radius` world units.
    pub fn plan(&self, count: u32, radius: f32) -> Plan {
        let (shape, spacing) = (
            match self.layout {
                Layout::Corridor => 4.0,
                Layout::Plaza => 1.7,
                Layout::Circle | Layout::Doorway => 0.7,
            },
            GRID_SPACING * radius,
        );
        let rows = ((count as f32 / shape).sqrt().round() as u32).max(2);
        let columns = count.div_ceil(rows).max(2);
        let block = vec2(columns as f32, rows as f32) * spacing;
        // With few walkers, the chord between two is much shorter than the arc.
        let by_chord =
            if count < 2 { 0.0 } else { 1.02 * radius / direction(TAU / 2.0 / count as f32).y };
        let circle = self.circle.max(count as f32 * CIRCLE_SPACING * radius / TAU).max(by_chord);
        let arena = match self.layout {
            Layout::Circle => Arena::open(2.0 * (circle + spacing), 2.0 * (circle + spacing)),
            Layout::Corridor => Arena::wrapping(block.x, block.y + 4.0 * spacing),
            Layout::Doorway => Arena::open(2.0 * block.x + 8.0 * spacing, block.y + 2.0 * spacing),
            Layout::Plaza => Arena::open(block.x, block.y),
        };
        Plan { arena, circle, layout: self.layout, door: self.door, count, columns, rows, spacing }
    }

    /// A walker's next waypoint: the door until it has passed through, and otherwise its goal.
    pub fn next_stop(&self, position: Vec2, goal: Vec2, arena: &Arena) -> Vec2 {
        let door = arena.size() / 2.0;
        if self.layout != Layout::Doorway || position.x > door.x {
            return goal;
        }
        let aside = (position.y - door.y).clamp(-self.door / 4.0, self.door / 4.0);
        door + vec2(self.door / 8.0, aside)
    }
}

impl Plan {
    /// Each walker's starting position, its goal if it has one, and its initial heading.
    pub fn trips(&self, stream: &mut Stream) -> Vec<(Vec2, Option<Vec2>, Vec2)> {
        let (size, spacing) = (self.arena.size(), self.spacing);
        let place = |number: u32| {
            (vec2((number / self.rows) as f32, (number % self.rows) as f32) + 0.5) * spacing
        };
        let mut others = Vec::from_iter(0..self.count);
        stream.shuffle(&mut others);
        let to =
            |start: Vec2, goal: Vec2| (start, Some(goal), (goal - start).normalize_or(Vec2::X));
        let trips = (0..).zip(others).map(|(number, other)| match self.layout {
            Layout::Circle => {
                let spoke = direction(number as f32 / self.count as f32 * TAU) * self.circle;
                to(size / 2.0 + spoke, size / 2.0 - spoke)
            }
            Layout::Corridor => {
                let start =
                    place(number) + Vec2::Y * 2.0 * spacing + stream.direction() * 0.25 * spacing;
                (start, None, if other % 2 == 0 { Vec2::X } else { Vec2::NEG_X })
            }
            // Those nearest to the door end farthest beyond it, so nobody stops in another's way.
            Layout::Doorway => {
                let start = place(number) + spacing;
                (
                    start,
                    Some(start + Vec2::X * (self.columns + 6) as f32 * spacing),
                    direction(start.y / size.y * TAU),
                )
            }
            Layout::Plaza => to(place(number), place(other)),
        });
        trips.collect()
    }

    pub fn walls(&self) -> Vec<Wall> {
        let (size, gap) = (self.arena.size(), (self.door / 2.0).min(self.arena.height / 2.0));
        let level = |y: f32| Wall::segment(vec2(0.0, y), vec2(size.x, y));
        let half = |y: f32, side: f32| {
            let post = Wall::segment(vec2(size.x / 2.0, y), size / 2.0 + Vec2::Y * gap * side);
            [post, level(y)]
        };
        match self.layout {
            Layout::Circle | Layout::Plaza => Vec::new(),
            Layout::Corridor => vec![level(1.9 * self.spacing), level(size.y - 1.9 * self.spacing)],
            Layout::Doorway => [half(0.0, -1.0), half(size.y, 1.0)].concat(),
        }
    }
}
