//! The [`Wall`] component: a polyline or polygon that blocks agents.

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
    /// The vertices, in world units relative to the wall's position.
    pub corners: Vec<Vec2>,
    /// Whether the last corner is joined to the first.
    pub is_closed: bool,
}

impl Wall {
    /// Creates a wall of one segment.
    pub fn segment(start: Vec2, end: Vec2) -> Self {
        Self::polyline([start, end])
    }

    /// Creates an open wall through `corners`.
    pub fn polyline(corners: impl IntoIterator<Item = Vec2>) -> Self {
        Self { corners: corners.into_iter().collect(), is_closed: false }
    }

    /// Creates a closed wall, of any shape and winding order. It keeps agents out, or in.
    pub fn polygon(corners: impl IntoIterator<Item = Vec2>) -> Self {
        Self { is_closed: true, ..Self::polyline(corners) }
    }

    /// Creates a closed wall from the four sides of a rectangle.
    pub fn rectangle(Rect { min, max }: Rect) -> Self {
        Self::polygon([min, vec2(max.x, min.y), max, vec2(min.x, max.y)])
    }

    /// The wall's segments in world coordinates, when the wall is at `position`.
    pub fn segments(&self, position: Vec2) -> impl Iterator<Item = Segment> {
        let closing = self.corners.first().filter(|_| self.is_closed);
        let ends = self.corners.iter().skip(1).chain(closing);
        let pairs = self.corners.iter().zip(ends);
        pairs.map(move |(&start, &end)| Segment { start: position + start, end: position + end })
    }
}
