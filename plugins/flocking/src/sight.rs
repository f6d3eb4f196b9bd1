//! How far and how widely a flock sees.

use biotope_core::prelude::*;

/// What every [`Boid`](crate::Boid) can see.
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
    /// The farthest that any rule looks.
    pub(crate) fn reach(&self) -> f32 {
        self.radius.max(self.separation_radius)
    }
}

impl AsRef<Self> for Sight {
    fn as_ref(&self) -> &Self {
        self
    }
}
