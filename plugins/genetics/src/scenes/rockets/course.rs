//! The rockets' course: the target, the walls, collision tests, and the tool that draws walls.

use biotope_engine::Notes;
use biotope_engine::math::heading;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::PAD;

const MAX_WALLS: usize = 200;

/// Half a wall's thickness, which is also its minimum half-length, in world units.
pub(super) const HALF_THICKNESS: f32 = 4.0;

pub(super) fn course(scene: Scene) -> Scene {
    scene
        .build(|app| {
            app.init_resource::<Course>()
                .save_component::<Goal>("goal")
                .save_component::<Wall>("wall")
                .init_resource::<Drawing>()
                .save_resource::<Drawing>("drawing");
        })
        .params(Layout::default())
        .spawn(spawn)
        .step(Stage::Index, update_course)
        .tool("wall", "Drag to draw a wall.", draw_wall)
}

#[derive(Choice, Clone, Copy)]
enum Plan {
    Wall,
    Slalom,
    Empty,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Course")]
struct Layout {
    /// The walls that there are at the start. The tool draws more.
    #[param(default = Plan::Wall, restart)]
    course: Plan,
    /// How near to the target's centre counts as a hit.
    #[param(default = 27.0, limits = 0.0..=1000.0, slider = 4.0..=60.0, unit = "units")]
    target_radius: f32,
}

#[derive(Component, Serialize, Deserialize)]
struct Goal;

/// A rectangular obstacle, centred on its entity's position.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Wall {
    /// The unit vector along the wall's length.
    pub along: Vec2,
    pub half_length: f32,
}

/// The start of the stroke with which the user is drawing a wall. That wall has the highest id.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Drawing(Option<Vec2>);

/// A snapshot of the target and the walls, rebuilt in each step.
#[derive(Resource, Default)]
pub(super) struct Course {
    pub target: Vec2,
    pub target_radius: f32,
    pub walls: Vec<(Vec2, Wall)>,
}

impl Course {
    /// Returns the fraction of the displacement `way` from `start` at which it first hits a wall,
    /// or `None` if it hits none.
    #[inline]
    pub fn obstruction(&self, start: Vec2, way: Vec2) -> Option<f32> {
        self.walls
            .iter()
            .filter_map(|(centre, wall)| wall.entry(start - *centre, way))
            .reduce(f32::min)
    }

    /// Whether a target here would be clear of the pad and of every wall.
    pub fn has_room_at(&self, place: Vec2) -> bool {
        let is_clear = |(centre, wall): &(Vec2, Wall)| {
            let half = wall.along * wall.half_length;
            Gesture::drag(centre - half, centre + half).distance(place) > self.target_radius + 10.0
        };
        place.distance(PAD) > 3.0 * self.target_radius && self.walls.iter().all(is_clear)
    }
}

impl Wall {
    /// Returns the fraction of `way` at which a segment enters the wall, by the slab method.
    /// `start` is relative to the wall's centre. The whole segment is tested, so a fast rocket
    /// cannot tunnel through.
    #[inline]
    fn entry(&self, start: Vec2, way: Vec2) -> Option<f32> {
        let (mut enters, mut leaves) = (0.0_f32, 1.0_f32);
        for (axis, half) in [(self.along.perp(), HALF_THICKNESS), (self.along, self.half_length)] {
            let (from, pace) = (start.dot(axis), way.dot(axis));
            if from.min(from + pace) > half || from.max(from + pace) < -half {
                return None;
            }
            if pace != 0.0 {
                let (one, other) = ((-half - from) / pace, (half - from) / pace);
                (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
            }
        }
        // Adding zero turns -0 into 0.
        (enters <= leaves).then_some(enters + 0.0)
    }
}

fn wall(from: Vec2, to: Vec2) -> impl Bundle {
    let half_length = (from.distance(to) / 2.0).max(HALF_THICKNESS);
    let wall = Wall { along: heading(to - from), half_length };
    (wall, Position(from.midpoint(to)), Draggable::within(half_length), Removable)
}

fn spawn(mut commands: Commands, layout: Res<Layout>) {
    commands.spawn((Goal, Position(vec2(PAD.x, 250.0)), Draggable::within(layout.target_radius)));
    let walls: &[[f32; 3]] = match layout.course {
        Plan::Wall => &[[245.0, 355.0, 135.0]],
        Plan::Slalom => &[[150.0, 320.0, 100.0], [280.0, 450.0, 180.0]],
        Plan::Empty => &[],
    };
    for &[left, right, height] in walls {
        commands.spawn(wall(vec2(left, height), vec2(right, height)));
    }
}

fn update_course(
    mut course: ResMut<Course>,
    goal: Single<&Position, With<Goal>>,
    walls: Query<(&Position, &Wall)>,
    layout: Res<Layout>,
) {
    (course.target, course.target_radius) = (goal.0, layout.target_radius);
    course.walls.clear();
    course.walls.extend(walls.iter().map(|(centre, wall)| (centre.0, *wall)));
}

fn draw_wall(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    walls: Query<(&Id, Entity), With<Wall>>,
    mut drawing: ResMut<Drawing>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_none() {
        drawing.0 = notes.has_room(walls.count(), MAX_WALLS, "walls").then_some(gesture.at);
        drawing.0.into_iter().for_each(|at| _ = commands.spawn(wall(at, at)));
    } else if let Some((start, (_, newest))) = drawing.0.zip(walls.iter().max()) {
        commands.entity(newest).insert(wall(start, gesture.at));
    }
}

#[cfg(test)]
mod tests {
    use biotope_engine::Stream;

    use super::*;

    #[test]
    fn a_way_ends_where_small_paces_first_land_in_the_wall() {
        let (mut stream, mut stopped) = (Stream::seeded(1), 0);
        for number in 0..3_000 {
            let along = if number % 3 == 0 { Vec2::X } else { stream.direction() };
            let wall = Wall { along, half_length: 40.0 };
            let start = stream.direction() * stream.range(0.0..80.0);
            let way = if number % 2 == 0 { Vec2::Y } else { stream.direction() }
                * stream.range(0.0..200.0);
            let is_inside = |share: &f32| {
                let at = start + way * *share;
                at.dot(along).abs() <= 40.0 && at.perp_dot(along).abs() <= HALF_THICKNESS
            };
            let paced = (0..=20_000).map(|pace| pace as f32 / 20_000.0).find(is_inside);
            assert!(
                (wall.entry(start, way).unwrap_or(2.0) - paced.unwrap_or(2.0)).abs() < 1e-3,
                "{start} {way}"
            );
            stopped += usize::from(paced.is_some());
        }
        assert!(stopped > 500);
    }
}
