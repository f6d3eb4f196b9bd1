//! The initial shape of one channel of a Lenia creature, and how it is painted into a field.

use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, Stream, i64vec2};

use crate::Field;

pub(super) enum Body {
    /// A sum of round bumps, which the rule then shapes into the creature. Each is x, y and width,
    /// in kernel radii, and height.
    Bumps(&'static [[f32; 4]]),
    /// Explicit levels in 255ths, sampled for a kernel of `radius` cells. Missing cells and rows
    /// are 0.
    Cells { rows: Vec<Vec<u8>>, size: [usize; 2], radius: f32 },
    /// A round patch of random cells.
    Noise,
}

/// The radius of a patch of noise, in kernel radii.
const NOISE_RADII: f32 = 2.5;

impl Body {
    /// The body's initial orientation, as a unit vector. Bumps are turned off the axes, because
    /// grid artefacts destroy a small glider that moves exactly along one.
    pub fn facing(&self) -> Vec2 {
        match self {
            Self::Bumps(_) => vec2(12.0, 5.0) / 13.0,
            Self::Cells { .. } | Self::Noise => Vec2::X,
        }
    }

    /// Paints the body into an existing channel of `field`, scaled to a kernel's `radius` and
    /// rotated by the unit vector `facing`.
    pub fn stamp(
        &self,
        field: &mut Field,
        channel: usize,
        centre: I64Vec2,
        radius: f32,
        facing: Vec2,
        mut stream: Stream,
    ) {
        let size = field.size().map(|side| side as i64);
        let [across, down] = size.map(|side| {
            let reach = (self.reach() * radius) as i64 + 2;
            (-reach).max(-side / 2)..reach.min(side - side / 2)
        });
        for offset in down.flat_map(|y| across.clone().map(move |x| i64vec2(x, y))) {
            let level = self.level(facing.rotate(offset.as_vec2() + 0.5) / radius, &mut stream);
            let index = field.index(centre.x + offset.x, centre.y + offset.y);
            let cell = &mut field.cells_mut()[channel * (size[0] * size[1]) as usize + index];
            *cell = cell.max(level.min(1.0));
        }
    }

    /// The body's bounding radius, in kernel radii.
    fn reach(&self) -> f32 {
        match self {
            Self::Bumps(bumps) => bumps
                .iter()
                .map(|&[x, y, width, _]| vec2(x, y).length() + width)
                .fold(0.0, f32::max),
            Self::Cells { size, radius, .. } => {
                vec2(size[0] as f32, size[1] as f32).length() / 2.0 / radius
            }
            Self::Noise => NOISE_RADII,
        }
    }

    /// The body's level at `offset` from its centre, in kernel radii.
    fn level(&self, offset: Vec2, stream: &mut Stream) -> f32 {
        match self {
            Self::Bumps(bumps) => bumps.iter().fold(0.0, |level, &[x, y, width, height]| {
                let arch = (1.0 - offset.distance_squared(vec2(x, y)) / (width * width)).max(0.0);
                level + height * arch * arch
            }),
            Self::Cells { rows, size, radius } => {
                let place = (offset * *radius).floor().as_i64vec2()
                    + i64vec2(size[0] as i64, size[1] as i64) / 2;
                let level = || {
                    rows.get(usize::try_from(place.y).ok()?)?.get(usize::try_from(place.x).ok()?)
                };
                level().map_or(0.0, |&level| f32::from(level) / 255.0)
            }
            Self::Noise if offset.length() < NOISE_RADII => stream.unit() * 0.6,
            Self::Noise => 0.0,
        }
    }
}
