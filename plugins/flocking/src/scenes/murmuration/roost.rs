//! Scene part: the roost, an ellipsoid to which birds turn back when they leave it.

use biotope_engine::math::cube_root;
use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour3d, Behaviour3d, Equip, Vehicle3d, explained_3d};

use crate::Boid3d;

/// The ratio of the roost's width to its height.
const FLATNESS: f32 = 2.0;

#[derive(Resource, Params, Clone)]
#[params(group = "Roost")]
pub(super) struct Roost {
    /// How strongly a bird that has left the roost turns back to it.
    #[param(default = 0.5, limits = 0.0..=100.0, slider = 0.0..=2.0)]
    roost: f32,
    /// The roost's radius, as a multiple of the flock's at the start.
    #[param(default = 1.4, limits = 0.0..=1000.0, slider = 0.0..=4.0)]
    roost_size: f32,
    /// How far apart the birds start: each has a cube of this side to itself.
    #[param(default = 24.0, limits = 0.1..=1e4, slider = 10.0..=60.0, unit = "units", restart)]
    spacing: f32,
}

impl Roost {
    /// The radius of a ball that would hold the flock as it starts, in world units.
    pub fn flock_radius(&self, population: &Population) -> f32 {
        self.spacing * cube_root(population.count.max(10) as f32 * 0.75 / std::f32::consts::PI)
    }

    /// The semi-axes of the flock at the start: an ellipsoid with the volume of the `flock_radius`
    /// ball.
    pub fn start_shape(&self, population: &Population) -> Vec3 {
        vec3(1.0, 1.0 / FLATNESS, 1.0) * cube_root(FLATNESS) * self.flock_radius(population)
    }
}

/// Seeks the origin from outside an ellipsoid round it.
#[derive(Component, Clone, Copy)]
struct Home {
    weight: f32,
    half_axes: Vec3,
}

impl Behaviour3d for Home {
    const NAME: &'static str = "roost";
    type Senses = Clock;

    fn desire(&self, vehicle: &Vehicle3d, _: &Clock) -> Option<Vec3> {
        let place = vehicle.position / self.half_axes;
        vehicle.full_speed(-place / self.half_axes).filter(|_| place.length_squared() > 1.0)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .params(Roost::default())
        .build(|app| _ = app.add_behaviour_3d::<Home>())
        .tune(tune)
        .with(explained_3d::<Home>)
}

fn tune(mut home: Equip<Home, Boid3d>, roost: Res<Roost>, population: Res<Population>) {
    let half_axes = (roost.start_shape(&population) * roost.roost_size).max(Vec3::ONE);
    home.each(roost.roost != 0.0, |_, _| Home { weight: roost.roost, half_axes });
}
