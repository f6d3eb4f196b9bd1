//! [`Sight`], the perception settings of a 2D flock.

use biotope_core::prelude::*;

/// The perception settings that all [`Boid`](crate::Boid)s share: radii, field of view, the view
/// rule and the kind of spatial index.
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(FlockingPlugin).world_mut();
/// world.resource_mut::<Sight>().radius = 30.0;
/// let boid = world.spawn((Boid::default(), Position(vec2(100.0, 100.0)))).id();
/// world.spawn((Boid::default(), Position(vec2(140.0, 100.0))));
/// world.run_schedule(Step);
/// assert_eq!(world.get::<Velocity>(boid).unwrap().0, Vec2::ZERO, "the other is out of sight");
/// ```
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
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
    /// The largest radius that any rule uses, in world units.
    pub(crate) fn reach(&self) -> f32 {
        self.radius.max(self.separation_radius)
    }
}

impl AsRef<Self> for Sight {
    fn as_ref(&self) -> &Self {
        self
    }
}
