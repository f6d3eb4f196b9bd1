//! What boids see, and Flake's rule for keeping the view clear.

use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour, Steering};

use crate::Boid;
use crate::survey::{Neighbourhood, Reynolds, Survey};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Sight>()
        .init_resource::<Survey<Boid>>()
        .add_plugins(SpatialHashPlugin::<Boid>::default())
        .add_systems(Step, size_index.in_set(Stage::Index).before(SpatialHash::<Boid>::rebuild))
        .add_systems(Step, look_around.in_set(Stage::Sense))
        .add_steering_system(sidestep.run_if(|sight: Res<Sight>| sight.view != 0.0));
}

/// What every [`Boid`] can see.
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "Sight")]
#[non_exhaustive]
pub struct Sight {
    /// How far a boid looks for others to align with and to join.
    #[param(default = 50.0, limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub radius: f32,
    /// How near another boid must be to be steered away from.
    #[param(default = 25.0, limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub separation_radius: f32,
    /// The angle that a boid sees, from edge to edge. At 360 it has no blind spot.
    #[param(default = 360.0, limits = 0.0..=360.0, unit = "degrees")]
    pub field_of_view: f32,
    /// How strongly a boid sidesteps whoever blocks its view ahead, which widens the flock.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    pub view: f32,
    /// The angle ahead that it wants clear, from edge to edge.
    #[param(default = 50.0, limits = 0.0..=360.0, slider = 0.0..=180.0, unit = "degrees")]
    pub view_angle: f32,
    /// How neighbours are found. All three find the same ones, at very different cost.
    #[param(default = IndexKind::Grid)]
    pub index: IndexKind,
}

impl Sight {
    /// The farthest that any rule looks.
    pub(crate) fn reach(&self) -> f32 {
        self.radius.max(self.separation_radius)
    }

    /// The weighted force of the view rule: ahead and to one side.
    pub(crate) fn view_force(
        &self,
        seen: &Neighbourhood,
        steering: &Steering,
        velocity: Vec2,
    ) -> Vec2 {
        if seen.sidestep == 0.0 {
            return Vec2::ZERO;
        }
        steering.force_along(velocity + velocity.perp() * seen.sidestep.signum(), velocity)
            * self.view
    }
}

fn size_index(mut hash: ResMut<SpatialHash<Boid>>, sight: Res<Sight>) {
    (hash.kind, hash.radius) = (sight.index, sight.reach());
}

fn look_around(
    mut survey: ResMut<Survey<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
    workers: Res<Workers>,
) {
    match (sight.field_of_view < 360.0, sight.view != 0.0) {
        (false, false) => survey.take(&hash, Reynolds::<false, false>::new(&sight), &workers),
        (true, false) => survey.take(&hash, Reynolds::<true, false>::new(&sight), &workers),
        (_, true) => survey.take(&hash, Reynolds::<true, true>::new(&sight), &workers),
    }
}

fn sidestep(
    mut boids: Query<(Entity, &Velocity, &mut Steering), With<Boid>>,
    survey: Res<Survey<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
) {
    for (entity, velocity, mut steering) in &mut boids {
        let force = sight.view_force(&survey.of(&hash, entity), &steering, velocity.0);
        steering.force += force;
    }
}
