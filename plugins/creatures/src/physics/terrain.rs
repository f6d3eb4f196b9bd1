//! The ground, hills, boxes and water that creatures move through.

use biotope_core::prelude::*;

pub(crate) const MAX_PLATFORMS: usize = 200;
/// The limit on the magnitude of a platform's coordinates, in world units.
pub(crate) const MAX_PLATFORM_DISTANCE: f32 = 1e6;

/// The solid surroundings of all creatures: boxes, and ground that is level at y = 0 beyond any
/// hills. Only nodes collide with the terrain.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let mut terrain = Terrain::default();
/// terrain.hills = vec![0.0, 4.0, 4.0, 0.0];
///
/// // Halfway up the first slope, the height is 2 and the gradient is 0.5.
/// assert_eq!(terrain.ground(Terrain::SPACING / 2.0), (2.0, 0.5));
/// assert_eq!(terrain.ground(-100.0), (0.0, 0.0));
/// ```
#[derive(Resource, Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub struct Terrain {
    /// Solid axis-aligned boxes, in world units.
    pub boxes: Vec<Rect>,
    /// The ground's height at intervals of [`SPACING`](Self::SPACING) from x = 0, in world units.
    pub hills: Vec<f32>,
    /// Whether water replaces the ground. In water there is no gravity, and each muscle and bone
    /// has drag perpendicular to its length.
    pub is_water: bool,
}

impl Terrain {
    /// The distance along x between two samples in [`hills`](Self::hills), in world units.
    pub const SPACING: f32 = 8.0;

    /// Returns the ground's height at `x`, in world units, and its slope. The hills are
    /// interpolated linearly, and boxes are ignored.
    #[inline(always)]
    pub fn ground(&self, x: f32) -> (f32, f32) {
        let place = x / Self::SPACING;
        let before = place as u32 as usize;
        match self.hills.get(before..before + 2) {
            Some(&[from, to]) if place >= 0.0 => {
                (from + (to - from) * (place - before as f32), (to - from) / Self::SPACING)
            }
            _ => (0.0, 0.0),
        }
    }
}
