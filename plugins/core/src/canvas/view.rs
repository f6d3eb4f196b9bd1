//! The 2D camera: the mapping between world coordinates and a picture.
//!
//! Unbounded scenes reach coordinates far beyond the precision of `f32`. [`View`] and [`Extent`]
//! therefore use a *floating origin*: an exact integer origin, plus `f32` offsets from it.

use std::fmt::{self, Display};
use std::str::FromStr;

use bevy_math::{I64Vec2, Rect, Vec2, i64vec2, vec2};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, quoted, refuse};

/// The largest magnitude of an origin's coordinate. Subtracting two origins then cannot overflow.
const MAX_ORIGIN: i64 = 1 << 61;

/// The ratio of a fitted view's size to the size of the extent that it shows.
const MARGIN: f32 = 1.03;

/// A rectangle of the world, stored relative to an integer origin so that it stays precise far from
/// zero. The text form gives its centre and size: `X,Y,WIDTH,HEIGHT`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Extent {
    /// The world position that `area` is relative to.
    pub origin: I64Vec2,
    /// The rectangle, in world units relative to `origin`.
    pub area: Rect,
}

impl Extent {
    /// Creates an extent from a rectangle that is relative to `origin`.
    pub fn new(origin: I64Vec2, area: Rect) -> Self {
        Self { origin, area }
    }
}

impl From<Rect> for Extent {
    fn from(area: Rect) -> Self {
        Self::new(I64Vec2::ZERO, area)
    }
}

impl Display for Extent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (origin, offset) in
            self.origin.to_array().into_iter().zip(self.area.center().to_array())
        {
            // Add in fixed point, because even an `f64` cannot hold a distant origin exactly.
            let millionths =
                i128::from(origin) * 1_000_000 + (f64::from(offset) * 1e6).round() as i128;
            let (sign, size) = (if millionths < 0 { "-" } else { "" }, millionths.abs());
            let digits = format!("{sign}{}.{:06}", size / 1_000_000, size % 1_000_000);
            write!(out, "{},", digits.trim_end_matches('0').trim_end_matches('.'))?;
        }
        write!(out, "{},{}", self.area.width(), self.area.height())
    }
}

impl FromStr for Extent {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Parse the integer and fractional parts separately, so that a large value stays exact.
        let coordinate = |part: &str| {
            let (whole, digits) = part.split_once('.').unwrap_or((part, "0"));
            let fraction =
                format!("0.{digits}").parse::<f32>().ok().filter(|fraction| *fraction <= 1.0)?;
            let range = -2 * MAX_ORIGIN..=2 * MAX_ORIGIN;
            let whole = whole.parse::<i64>().ok().filter(|whole| range.contains(whole))?;
            Some((whole, if part.starts_with('-') { -fraction } else { fraction }))
        };
        let side =
            |part: &str| part.parse::<f32>().ok().filter(|side| (1e-6..=1e20).contains(side));
        if let [x, y, width, height] = text.split(',').map(str::trim).collect::<Vec<_>>()[..]
            && let (Some(x), Some(y), Some(width), Some(height)) =
                (coordinate(x), coordinate(y), side(width), side(height))
        {
            let area = Rect::from_center_size(vec2(x.1, y.1), vec2(width, height));
            return Ok(Self::new(i64vec2(x.0, y.0), area));
        }
        refuse!(
            "{} is no view; write X,Y,WIDTH,HEIGHT: its middle, within 4e18 of zero, and a size \
             from 1e-6 to 1e20",
            quoted(text)
        )
    }
}

/// A 2D camera, which maps world coordinates to a picture.
///
/// Picture coordinates are in points (logical pixels) from the top left corner, with y down. World
/// positions, both here and on the canvas, are relative to the view's [`origin`](Self::origin).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct View {
    origin: I64Vec2,
    centre: Vec2,
    point: f32,
    size: Vec2,
    pixels_per_point: f32,
}

impl View {
    /// Creates a view of `size` points, centred on the world position `centre`, at a scale of
    /// `point` world units per point.
    pub fn new(centre: Vec2, point: f32, size: Vec2) -> Self {
        Self {
            origin: I64Vec2::ZERO,
            centre,
            point,
            size: size.max(Vec2::ONE),
            pixels_per_point: 1.0,
        }
    }

    /// Creates a view of `size` points that shows all of `extent`, with a thin margin.
    pub fn fitting(extent: impl Into<Extent>, size: Vec2) -> Self {
        let Extent { origin, area } = extent.into();
        let point = (area.size() / size.max(Vec2::ONE)).max_element() * MARGIN;
        Self { origin, ..Self::new(area.center(), point.max(1e-6), size) }
    }

    /// Returns the extent for which [`fitting`](Self::fitting) reproduces this view.
    pub fn fitted(&self) -> Extent {
        Extent::new(
            self.origin,
            Rect::from_center_size(self.centre, self.size * self.point / MARGIN),
        )
    }

    /// Returns this view with a new centre, and a new scale of `point` world units per point.
    #[must_use]
    pub fn moved(self, centre: Vec2, point: f32) -> Self {
        Self { centre, point, ..self }
    }

    /// Returns this view with a new picture size, in points. The centre and scale are unchanged.
    #[must_use]
    pub fn resized(self, size: Vec2) -> Self {
        Self { size: size.max(Vec2::ONE), ..self }
    }

    /// Returns a view of the same region, with its coordinates relative to `origin`.
    #[must_use]
    pub fn measured_from(self, origin: I64Vec2) -> Self {
        Self { origin, centre: self.centre + self.origin.saturating_sub(origin).as_vec2(), ..self }
    }

    /// Returns a view of the same region with its origin moved to the integer position nearest its
    /// centre, which gives visible positions the best `f32` precision.
    #[must_use]
    pub fn recentred(self) -> Self {
        let (whole, limit) = (self.centre.round(), I64Vec2::splat(MAX_ORIGIN));
        let origin = self.origin.saturating_add(whole.as_i64vec2()).clamp(-limit, limit);
        Self { origin, centre: self.centre - whole, ..self }
    }

    /// Returns the world position that all other positions are relative to. The origin is zero
    /// unless the scene is unbounded.
    pub fn origin(&self) -> I64Vec2 {
        self.origin
    }

    /// Returns this view with the given display scale factor, in physical pixels per point.
    #[must_use]
    pub fn with_pixels_per_point(self, pixels_per_point: f32) -> Self {
        Self { pixels_per_point, ..self }
    }

    /// Returns the world position at the centre of the picture.
    pub fn centre(&self) -> Vec2 {
        self.centre
    }

    /// Returns the size of one point (logical pixel), in world units.
    pub fn point(&self) -> f32 {
        self.point
    }

    /// Returns the picture's size, in points.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// Returns the display's scale factor, in physical pixels per point.
    pub fn pixels_per_point(&self) -> f32 {
        self.pixels_per_point
    }

    /// Returns the picture's width and height, in physical pixels.
    pub fn pixels(&self) -> [usize; 2] {
        (self.size * self.pixels_per_point)
            .round()
            .max(Vec2::ONE)
            .to_array()
            .map(|side| side as usize)
    }

    /// Returns the rectangle of the world that the picture shows.
    pub fn visible(&self) -> Rect {
        Rect::from_center_size(self.centre, self.size * self.point)
    }

    /// Returns the culling rectangle for objects that extend up to `reach` world units from their
    /// positions. An extra margin keeps the picture filled while the user pans, until the next
    /// frame is ready.
    pub fn nearby(&self, reach: f32) -> Rect {
        self.visible().inflate(reach + 0.1 * self.visible().size().max_element())
    }

    /// Converts a world position to picture coordinates.
    pub fn to_picture(&self, position: Vec2) -> Vec2 {
        (position - self.centre) / self.point * vec2(1.0, -1.0) + self.size / 2.0
    }

    /// Converts picture coordinates to a world position.
    pub fn to_world(&self, place: Vec2) -> Vec2 {
        (place - self.size / 2.0) * vec2(1.0, -1.0) * self.point + self.centre
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distant_extent_round_trips_through_text() {
        let area = Rect::from_center_size(vec2(0.25, -0.5), vec2(8.0, 4.0));
        let text = Extent::new(i64vec2(-(1 << 60), 0), area).to_string();
        assert_eq!(text, "-1152921504606846975.75,-0.5,8,4");
        assert_eq!(text.parse::<Extent>().unwrap().to_string(), text);
        for bad in ["1,2,3", "1,2,0,4", "nan,0,1,1", "0.1e9,0,1,1", "0,0,inf,1"] {
            assert!(bad.parse::<Extent>().is_err(), "{bad}");
        }
    }
}
