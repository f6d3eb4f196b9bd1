//! Scene part: obstacles that the user can drag, add and remove.

use biotope_engine::Notes;
use biotope_engine::prelude::*;

use crate::{Avoid, Equip, Obstacle, Obstacles, explained};

#[derive(Resource, Params, Clone)]
#[params(group = "Obstacles")]
struct Terrain {
    /// How many obstacles there are at the start. The tool adds more.
    #[param(default = 0, limits = 0..=200, slider = 0..=30, restart)]
    obstacles: u32,
    /// The usual radius of a new obstacle.
    #[param(default = 40.0, limits = 1.0..=1e4, slider = 5.0..=150.0, unit = "units")]
    obstacle_radius: f32,
    /// How strongly an agent steers round an obstacle in its way.
    #[param(default = 4.0, limits = 0.0..=100.0, slider = 0.0..=10.0)]
    avoid: f32,
    /// An agent that runs into an obstacle anyway is put back on its edge.
    #[param(default = true)]
    solid: bool,
}

/// A scene part with obstacles, `count` by default, which the agents with a `T` avoid. Add it after
/// the system that spawns those agents, so that they get the first ids.
pub fn obstacles<T: Component>(count: u32) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .params(Terrain { obstacles: count, ..Terrain::default() })
            .spawn(scatter)
            .tune(equip::<T>)
            .tool("add-obstacle", "Click to place an obstacle.", add)
            .draw(draw)
            .with(explained::<Avoid>)
    }
}

fn obstacle(centre: Vec2, radius: f32) -> impl Bundle {
    (Obstacle::new(radius), Draggable::within(radius), Removable, Position(centre))
}

/// Spawns the obstacles by best-candidate sampling: each takes whichever of 12 random positions is
/// farthest from the earlier obstacles and from the world's centre.
fn scatter(mut commands: Commands, terrain: Res<Terrain>, arena: Res<Arena>, random: Random) {
    let area = Rect::from_center_size(arena.size() / 2.0, arena.size() * 0.72);
    let mut taken = vec![area.center()];
    for number in 0..terrain.obstacles {
        let mut stream = random.stream("obstacle", Id(number.into()));
        let nearest_distance = |place: &Vec2| {
            taken.iter().map(|other| other.distance(*place)).fold(f32::MAX, f32::min)
        };
        let places = [(); 12].map(|()| stream.point_in(area)).into_iter();
        let centre = places
            .max_by(|a, b| nearest_distance(a).total_cmp(&nearest_distance(b)))
            .unwrap_or_default();
        taken.push(centre);
        commands.spawn(obstacle(centre, terrain.obstacle_radius * stream.range(0.7..1.3)));
    }
}

fn add(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    terrain: Res<Terrain>,
    present: Query<(), With<Obstacle>>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_none() && notes.has_room(present.count(), super::MAX_MARKS, "obstacles") {
        commands.spawn(obstacle(gesture.at, terrain.obstacle_radius));
    }
}

fn equip<T: Component>(
    mut avoid: Equip<Avoid, T>,
    mut obstacles: Query<&mut Obstacle>,
    terrain: Res<Terrain>,
) {
    obstacles.iter_mut().for_each(|mut obstacle| obstacle.solid = terrain.solid);
    // Collisions apply only to agents with `Avoid`, so keep it even if its weight is zero.
    avoid.each(!obstacles.is_empty(), |_, _| Avoid::new(terrain.avoid));
}

fn draw(InMut(canvas): InMut<Canvas>, obstacles: Res<Obstacles>) {
    let palette = canvas.palette();
    for (centre, obstacle) in obstacles.iter() {
        let fill = palette.background.mixed(palette.muted, 0.25);
        canvas.disc(centre, obstacle.radius, fill.faded(if obstacle.solid { 1.0 } else { 0.5 }));
        canvas.ring(centre, obstacle.radius, 1.5, palette.muted);
    }
}
