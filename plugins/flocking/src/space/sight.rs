//! [`Sight3d`], the perception settings of a 3D flock.

use biotope_core::prelude::*;
use biotope_core::spatial::Reach;

/// The maximum number of neighbours under the topological rule.
pub(super) const MAX_NEAREST: usize = 16;

/// The rule by which a 3D boid selects its neighbours.
#[derive(Choice, Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Default))]
#[non_exhaustive]
pub enum NeighbourRule {
    /// All within a radius, however many.
    #[default]
    Metric,
    /// The nearest few, however far, as starlings do (Ballerini et al., 2008). Any that tie with the
    /// last of them count too.
    Topological,
}

/// The perception settings that all [`Boid3d`](crate::Boid3d)s share: the neighbour rule, radii and
/// field of view.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Sight in 3D")]
#[non_exhaustive]
pub struct Sight3d {
    /// Whom a boid heeds: all within a radius, or the nearest few, however far.
    #[param(default = NeighbourRule::Metric)]
    pub neighbourhood: NeighbourRule,
    /// How far a boid looks for others to align with and to join, by the metric rule.
    #[param(default = 50.0, limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub radius: f32,
    /// How many others it heeds, by the topological rule.
    #[param(default = 7, limits = 1..=MAX_NEAREST as u32)]
    pub nearest: u32,
    /// How near another boid must be to be steered away from.
    #[param(default = 25.0, limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub separation_radius: f32,
    /// The angle of the cone that a boid sees, from edge to edge. At 360 it has no blind spot.
    #[param(default = 360.0, limits = 0.0..=360.0, unit = "degrees")]
    pub field_of_view: f32,
}

impl Sight3d {
    /// The extent of a neighbour search: a radius, or a number of nearest neighbours.
    pub(super) fn reach(&self) -> Reach {
        match self.neighbourhood {
            NeighbourRule::Metric => {
                Reach::Radius(self.radius.abs().max(self.separation_radius.abs()))
            }
            NeighbourRule::Topological => Reach::Nearest(self.nearest.clamp(1, MAX_NEAREST as u32)),
        }
    }
}
