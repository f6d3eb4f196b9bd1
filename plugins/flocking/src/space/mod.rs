//! Flocking in three dimensions, with metric or topological neighbourhoods.
//!
//! In each step `kernel` sums over every boid's neighbours into `sums`, and `boid` turns the sums
//! into steering forces.

mod boid;
mod entry;
mod kernel;
mod sight;
mod sums;
#[cfg(test)]
mod tests;

use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Steering3dPlugin, part_coincident_3d};
pub use boid::Boid3d;
pub use sight::{NeighbourRule, Sight3d};
pub(crate) use sums::NeighbourSums3d;

/// Steers every [`Boid3d`] by separation, alignment and cohesion. Also adds the
/// [`Steering3dPlugin`].
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, Flocking3dPlugin));
/// app.world_mut().resource_mut::<Sight3d>().neighbourhood = NeighbourRule::Topological;
/// let mut stream = Stream::seeded(1);
/// for _ in 0..60 {
///     let place = Position3d(stream.point_in_ball() * 60.0);
///     app.world_mut().spawn((Boid3d::default(), place, Velocity3d(stream.direction_3d())));
/// }
///
/// (0..600).for_each(|_| app.world_mut().run_schedule(Step));
/// let mut boids = app.world_mut().query::<&Velocity3d>();
/// let heading: Vec3 = boids.iter(app.world()).map(|velocity| velocity.normalize()).sum();
/// assert!(heading.length() > 45.0, "most fly the same way");
/// ```
#[derive(Clone)]
pub struct Flocking3dPlugin;

impl Plugin for Flocking3dPlugin {
    fn build(&self, app: &mut App) {
        let configure_index =
            configure_index.in_set(Stage::Index).before(SpatialHash3d::<Boid3d>::rebuild);
        app.require_plugin(Steering3dPlugin)
            .add_plugins(SpatialHash3dPlugin::<Boid3d>::default())
            .init_resource::<Sight3d>()
            .init_resource::<NeighbourSums3d>()
            .save_component::<Boid3d>("boid 3d")
            .add_sliders::<Boid3d>()
            .add_sliders::<Sight3d>()
            .add_systems(Step, (configure_index, sum_neighbourhoods.in_set(Stage::Sense)))
            .add_steering_system(boid::flock)
            .add_steering_system(part_coincident_3d::<Boid3d>(|boid| boid.separation));
        biotope_core::register_types!(app, Boid3d, Sight3d);
    }
}

fn configure_index(mut hash: ResMut<SpatialHash3d<Boid3d>>, sight: Res<Sight3d>) {
    hash.reach = sight.reach();
}

fn sum_neighbourhoods(
    mut sums: ResMut<NeighbourSums3d>,
    hash: Res<SpatialHash3d<Boid3d>>,
    sight: Res<Sight3d>,
    workers: Res<Workers>,
) {
    sums.sum(&hash, &sight, &workers);
}
