//! The component for a wall.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Segment;

/// A chain of segments, or a polygon, that [`Confined`](crate::Confined) agents never cross from
/// either side. Its corners are measured from its [`Position`]; it neither turns nor scales.
#[derive(Component, Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
#[non_exhaustive]
pub struct Wall {
    /// In world units from its position.
    pub corners: Vec<Vec2>,
    /// Whether the last corner is joined to the first.
    pub is_closed: bool,
}

impl Wall {
    /// One straight piece.
    pub fn segment(start: Vec2, end: Vec2) -> Self {
        Self::polyline([start, end])
    }

    /// An open chain through these corners.
    pub fn polyline(corners: impl IntoIterator<Item = Vec2>) -> Self {
        Self { corners: corners.into_iter().collect(), is_closed: false }
    }

    /// A closed one, of any shape and winding. It keeps agents out, or in.
    pub fn polygon(corners: impl IntoIterator<Item = Vec2>) -> Self {
        Self { is_closed: true, ..Self::polyline(corners) }
    }

    /// The four sides of a rectangle.
    pub fn rectangle(Rect { min, max }: Rect) -> Self {
        Self::polygon([min, vec2(max.x, min.y), max, vec2(min.x, max.y)])
    }

    /// Its pieces, when it stands at `position`.
    pub fn segments(&self, position: Vec2) -> impl Iterator<Item = Segment> {
        let closing = self.corners.first().filter(|_| self.is_closed);
        let ends = self.corners.iter().skip(1).chain(closing);
        let pairs = self.corners.iter().zip(ends);
        pairs.map(move |(&start, &end)| Segment { start: position + start, end: position + end })
    }
}
