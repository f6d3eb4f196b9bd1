//! Scene part: the parameters and inspection of Reynolds' three rules.

use biotope_engine::prelude::*;
use biotope_steering::{Limits, apply_limits};

use crate::scenes::crowd;
use crate::sums::Cone;
use crate::{Boid, FlockingPlugin, Sight, flock, view};

/// A scene part, for [`Scene::with`], that adds parameters for the weights, sight and limits of the
/// [`Boid`]s, and shows the selected boid's forces. The scene must spawn and draw the boids.
pub fn boid_rules(scene: Scene) -> Scene {
    scene
        .plugin(FlockingPlugin)
        .params(Weights::default())
        .params(Sight::default())
        .params(Limits::new(3.0, 0.05))
        .tune(apply_limits::<Boid>)
        .tune(apply_weights)
        .inspect(inspect)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
pub(crate) struct Weights {
    /// How strongly a boid steers away from those that are too close.
    #[param(default = 1.5, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub separation: f32,
    /// How strongly it steers the way that its neighbours are going.
    #[param(default = 1.0, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub alignment: f32,
    /// How strongly it steers toward the middle of its neighbours.
    #[param(default = 1.0, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub cohesion: f32,
}

fn apply_weights(weights: Res<Weights>, mut boids: Query<&mut Boid>) {
    for mut boid in &mut boids {
        *boid = Boid::new(weights.separation, weights.alignment, weights.cohesion);
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    world: &World,
    boids: Query<&Velocity, With<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
) {
    let Ok(velocity) = boids.get(inspection.entity) else {
        return;
    };
    flock::list_forces::<Boid>(world, inspection);
    view::list_force(world, inspection);
    let is_seen = |offset: Vec2| {
        offset.length_squared() > 0.0 && Cone::new(sight.field_of_view).contains(velocity.0, offset)
    };
    crowd::list_neighbours(inspection, &hash, sight.radius, is_seen);
}
