//! Scene part: walls, attraction to a roost, and attraction to the pointer.

use biotope_engine::UserPointer;
use biotope_engine::prelude::*;
use biotope_steering::parts::draw_walls;
use biotope_steering::{Contain, Equip, FollowPointer, Seek, Steering, explained};

use crate::Boid;

#[derive(Resource, Params, Clone)]
#[params(group = "Surroundings")]
struct Surroundings {
    /// The world stops wrapping, and boids turn back from its edges.
    #[param(default = false)]
    walls: bool,
    /// How strongly they turn back.
    #[param(default = 5.0, limits = 0.0..=100.0, slider = 0.0..=10.0)]
    wall_weight: f32,
    /// How near a wall must be for that.
    #[param(default = 60.0, limits = 0.0..=1e6, slider = 0.0..=300.0, unit = "units")]
    wall_margin: f32,
    /// How strongly boids seek the middle of the world.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=2.0)]
    roost: f32,
    /// How strongly boids near the pointer seek it. Below zero, they flee it.
    #[param(default = 0.0, limits = -100.0..=100.0, slider = -6.0..=6.0)]
    pointer: f32,
    /// How near the pointer must be for that.
    #[param(default = 250.0, limits = 0.0..=1e6, slider = 0.0..=1000.0, unit = "units")]
    pointer_radius: f32,
}

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .params(Surroundings::default())
        .follows_pointer("pointer")
        .tune(tune)
        .draw(draw)
        .with(explained::<Contain>)
        .with(explained::<Seek>)
        .with(explained::<FollowPointer>)
}

fn tune(
    around: Res<Surroundings>,
    mut arena: ResMut<Arena>,
    mut contain: Equip<Contain, Steering>,
    mut seek: Equip<Seek, Boid>,
    mut follow: Equip<FollowPointer, Boid>,
) {
    arena.wraps = !around.walls;
    contain
        .all(Contain::new(if around.walls { around.wall_weight } else { 0.0 }, around.wall_margin));
    seek.all(Seek::point(around.roost, arena.size() / 2.0));
    follow.all(FollowPointer::new(around.pointer, around.pointer_radius));
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    around: Res<Surroundings>,
    pointer: Option<Res<UserPointer>>,
    arena: Res<Arena>,
) {
    if around.walls {
        draw_walls(canvas, &arena, around.wall_margin);
    }
    if let Some(pointer) = pointer.filter(|_| around.pointer != 0.0) {
        canvas.ring(pointer.0, around.pointer_radius, 1.0, canvas.palette().muted.faded(0.5));
    }
}
