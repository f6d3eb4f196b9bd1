//! What creatures walk on.

use biotope_core::prelude::*;

pub(crate) const MAX_PLATFORMS: usize = 200;
pub(crate) const MAX_PLATFORM_DISTANCE: f32 = 1e6;

/// Solid ground, which is level at y = 0 beyond any hills, and solid boxes. Only nodes touch them.
#[derive(Resource, Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub struct Terrain {
    /// In world units.
    pub boxes: Vec<Rect>,
    /// The ground's height at every [`SPACING`](Self::SPACING) from x = 0, in world units.
    pub hills: Vec<f32>,
    /// Whether there is water in place of the ground. Nothing falls in it, and each muscle and bone meets
    /// drag across its length.
    pub is_water: bool,
}

impl Terrain {
    /// The distance between two of the hills' heights, in world units.
    pub const SPACING: f32 = 8.0;

    /// The ground's height at `x`, in world units, and its slope there.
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
