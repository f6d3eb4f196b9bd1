//! The mapping between the world and a picture.

use std::fmt::{self, Display};
use std::str::FromStr;

use bevy_math::{I64Vec2, Rect, Vec2, i64vec2, vec2};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, quoted, refuse};

/// The farthest that an origin goes from zero, which leaves room to subtract two of them.
const MAX_ORIGIN: i64 = 1 << 61;

/// A fitted picture is this many times as large as what it must show.
const MARGIN: f32 = 1.03;

/// A part of the world, which may lie farther out than floats can tell exactly. As text it is its
/// middle and its size: `X,Y,WIDTH,HEIGHT`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Extent {
    /// What `area` is measured from.
    pub origin: I64Vec2,
    /// In world units.
    pub area: Rect,
}

impl Extent {
    /// An area measured from `origin`.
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
        let place = |part: &str| {
            let (whole, digits) = part.split_once('.').unwrap_or((part, "0"));
            let fraction =
                format!("0.{digits}").parse::<f32>().ok().filter(|share| *share <= 1.0)?;
            let reach = -2 * MAX_ORIGIN..=2 * MAX_ORIGIN;
            let whole = whole.parse::<i64>().ok().filter(|whole| reach.contains(whole))?;
            Some((whole, if part.starts_with('-') { -fraction } else { fraction }))
        };
        let side =
            |part: &str| part.parse::<f32>().ok().filter(|side| (1e-6..=1e20).contains(side));
        if let [x, y, width, height] = text.split(',').map(str::trim).collect::<Vec<_>>()[..]
            && let (Some(x), Some(y), Some(width), Some(height)) =
                (place(x), place(y), side(width), side(height))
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

/// What a picture shows. Picture coordinates are points from its top left corner, y down.
///
/// World positions, here and on the canvas, are measured from its [`origin`](Self::origin).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct View {
    origin: I64Vec2,
    centre: Vec2,
    point: f32,
    size: Vec2,
    pixels_per_point: f32,
}

impl View {
    /// A picture of `size` points, centred on `centre`, in which a point is `point` world units.
    pub fn new(centre: Vec2, point: f32, size: Vec2) -> Self {
        Self {
            origin: I64Vec2::ZERO,
            centre,
            point,
            size: size.max(Vec2::ONE),
            pixels_per_point: 1.0,
        }
    }

    /// A picture of `size` points that shows all of `extent`, with a thin margin.
    pub fn fitting(extent: impl Into<Extent>, size: Vec2) -> Self {
        let Extent { origin, area } = extent.into();
        let point = (area.size() / size.max(Vec2::ONE)).max_element() * MARGIN;
        Self { origin, ..Self::new(area.center(), point.max(1e-6), size) }
    }

    /// What [`fitting`](Self::fitting) must be given to come to this view.
    pub fn fitted(&self) -> Extent {
        Extent::new(
            self.origin,
            Rect::from_center_size(self.centre, self.size * self.point / MARGIN),
        )
    }

    /// The view with another centre and scale.
    #[must_use]
    pub fn moved(self, centre: Vec2, point: f32) -> Self {
        Self { centre, point, ..self }
    }

    /// The view in a picture of another size.
    #[must_use]
    pub fn resized(self, size: Vec2) -> Self {
        Self { size: size.max(Vec2::ONE), ..self }
    }

    /// The same view, measured from another origin.
    #[must_use]
    pub fn measured_from(self, origin: I64Vec2) -> Self {
        Self { origin, centre: self.centre + self.origin.saturating_sub(origin).as_vec2(), ..self }
    }

    /// The same view with its origin in its middle, where floats are then at their most exact.
    #[must_use]
    pub fn recentred(self) -> Self {
        let (whole, limit) = (self.centre.round(), I64Vec2::splat(MAX_ORIGIN));
        let origin = self.origin.saturating_add(whole.as_i64vec2()).clamp(-limit, limit);
        Self { origin, centre: self.centre - whole, ..self }
    }

    /// What positions are measured from. It is zero unless the scene is unbounded.
    pub fn origin(&self) -> I64Vec2 {
        self.origin
    }

    /// The same view on a display with this scale factor.
    #[must_use]
    pub fn with_pixels_per_point(self, pixels_per_point: f32) -> Self {
        Self { pixels_per_point, ..self }
    }

    /// The world position in the middle of the picture.
    pub fn centre(&self) -> Vec2 {
        self.centre
    }

    /// The size of one point, in world units.
    pub fn point(&self) -> f32 {
        self.point
    }

    /// The picture's size, in points.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// The display's scale factor.
    pub fn pixels_per_point(&self) -> f32 {
        self.pixels_per_point
    }

    /// The picture's width and height, in pixels.
    pub fn pixels(&self) -> [usize; 2] {
        (self.size * self.pixels_per_point)
            .round()
            .max(Vec2::ONE)
            .to_array()
            .map(|side| side as usize)
    }

    /// The part of the world that is in the picture.
    pub fn visible(&self) -> Rect {
        Rect::from_center_size(self.centre, self.size * self.point)
    }

    /// What is worth drawing of things that reach so many world units from where they are. It has a
    /// margin, which keeps the picture whole while a pan waits for the next one.
    pub fn nearby(&self, reach: f32) -> Rect {
        self.visible().inflate(reach + 0.1 * self.visible().size().max_element())
    }

    /// Where a world position is in the picture.
    pub fn to_picture(&self, position: Vec2) -> Vec2 {
        (position - self.centre) / self.point * vec2(1.0, -1.0) + self.size / 2.0
    }

    /// The world position at a place in the picture.
    pub fn to_world(&self, place: Vec2) -> Vec2 {
        (place - self.size / 2.0) * vec2(1.0, -1.0) * self.point + self.centre
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_far_out_is_spelled_exactly() {
        let area = Rect::from_center_size(vec2(0.25, -0.5), vec2(8.0, 4.0));
        let text = Extent::new(i64vec2(-(1 << 60), 0), area).to_string();
        assert_eq!(text, "-1152921504606846975.75,-0.5,8,4");
        assert_eq!(text.parse::<Extent>().unwrap().to_string(), text);
        for bad in ["1,2,3", "1,2,0,4", "nan,0,1,1", "0.1e9,0,1,1", "0,0,inf,1"] {
            assert!(bad.parse::<Extent>().is_err(), "{bad}");
        }
    }
}
