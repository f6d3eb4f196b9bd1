//! The edges of the board, if it has any.

use std::fmt::{self, Display};

use biotope_core::{I64Vec2, i64vec2};

use crate::life::area::Area;

/// As in Golly.
const MAX_SIDE: i64 = 2_000_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    /// 0 along an axis that is endless.
    pub size: I64Vec2,
    pub wraps: bool,
}

impl Grid {
    /// Reads what follows the colon, in lower case. An error finishes a sentence about the rule.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let Some((kind, sides)) = text.split_at_checked(1) else {
            return if text.is_empty() { Ok(Self::default()) } else { Err(unknown()) };
        };
        let (width, height) = sides.split_once(',').unwrap_or((sides, sides));
        let side = |text: &str| {
            text.parse().ok().filter(|side| (0..=MAX_SIDE).contains(side) && !text.starts_with('+'))
        };
        match (kind, side(width), side(height)) {
            ("t" | "p", Some(0), Some(0)) => Ok(Self::default()),
            ("t" | "p", Some(width), Some(height)) => {
                Ok(Self { size: i64vec2(width, height), wraps: kind == "t" })
            }
            _ => Err(unknown()),
        }
    }

    pub fn is_bounded(self) -> bool {
        self.size != I64Vec2::ZERO
    }

    pub fn area(self) -> Area {
        let (endless, bounded) = (self.size.cmpeq(I64Vec2::ZERO), Area::centred(self.size));
        Area {
            min: I64Vec2::select(endless, Area::ALL.min, bounded.min),
            max: I64Vec2::select(endless, Area::ALL.max, bounded.max),
        }
    }
}

fn unknown() -> String {
    format!(
        "has a grid that cannot be run. Write :Tw,h for a torus or :Pw,h for a bounded plane, \
         with sides up to {MAX_SIDE}, or 0 for an endless one"
    )
}

impl Display for Grid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_bounded() {
            return Ok(());
        }
        write!(formatter, ":{}{},{}", if self.wraps { 'T' } else { 'P' }, self.size.x, self.size.y)
    }
}
