//! Bounded grids and their topologies, as in the suffix `:T100,80` of a rule string.

use std::fmt::{self, Display};

use biotope_core::{I64Vec2, i64vec2};

use crate::life::area::Area;

/// The longest side of a grid, in cells, as in Golly.
const MAX_SIDE: i64 = 2_000_000_000;

/// The size and topology of a board. The default is the unbounded plane.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    /// The width and height, in cells. 0 means unbounded along that axis.
    pub size: I64Vec2,
    pub topology: Topology,
}

/// How the edges are joined. An axis is 0 for the top and bottom edges, and 1 for the sides.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Topology {
    #[default]
    Plane,
    Torus,
    ShiftedTorus {
        axis: usize,
        shift: i64,
    },
    /// A Klein bottle. The edges of `axis` are joined with a twist, and shifted by 0 or 1.
    KleinBottle {
        axis: usize,
        shift: i64,
    },
    CrossSurface,
    Sphere,
}

/// A dimension of a grid suffix, such as `30*+1`.
#[derive(Clone, Copy)]
struct Side {
    length: i64,
    is_twisted: bool,
    shift: i64,
}

impl Side {
    fn parse(text: &str) -> Option<Self> {
        let (length, shift) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let plain = length.strip_suffix('*');
        Some(Self {
            length: plain.unwrap_or(length).parse().ok().filter(|length| *length <= MAX_SIDE)?,
            is_twisted: plain.is_some(),
            shift: if shift.is_empty() { 0 } else { shift.parse().ok()? },
        })
    }
}

impl Grid {
    /// Parses the text after a rule's colon. An error is the end of a sentence whose subject is the
    /// rule.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        if text.is_empty() {
            return Ok(Self::default());
        }
        let text = text.to_lowercase();
        Self::read(&text).map_err(|cause| {
            format!(
                "has a grid that cannot be run{cause}. Write :Tw,h for a torus, :Pw,h for a plane, \
                 :Kw*,h for a Klein bottle, :Cw,h for a cross-surface or :Sw for a sphere, with \
                 sides up to {MAX_SIDE}"
            )
        })
    }

    fn read(text: &str) -> Result<Self, &'static str> {
        let (kind, sides) = text.split_at_checked(1).ok_or("")?;
        let (width, height) = sides.split_once(',').unwrap_or((sides, ""));
        let width = Side::parse(width).ok_or("")?;
        let height = match height {
            "" => Side { is_twisted: false, shift: 0, ..width },
            height => Side::parse(height).ok_or("")?,
        };
        let (sides, size) = ([width, height], i64vec2(width.length, height.length));
        let is_endless = size.min_element() == 0;
        let shifted = sides.iter().position(|side| side.shift != 0);
        let twisted = sides.iter().position(|side| side.is_twisted);
        let topology = match (kind, shifted, twisted) {
            _ if sides.iter().all(|side| side.shift != 0) => {
                return Err(": only one pair of edges can be shifted");
            }
            _ if sides.iter().all(|side| side.is_twisted) => {
                return Err(": only one pair of edges can be twisted");
            }
            ("t" | "p", None, None) if size == I64Vec2::ZERO => Topology::Plane,
            ("t", None, None) => Topology::Torus,
            ("p", None, None) => Topology::Plane,
            _ if is_endless => return Err(": only a plain torus or plane can have a side of 0"),
            ("t", Some(axis), None) => match sides[axis].shift % size[axis] {
                0 => Topology::Torus,
                shift => Topology::ShiftedTorus { axis, shift },
            },
            ("k", ..) => {
                let axis = twisted.unwrap_or(1);
                if shifted.is_some_and(|shifted| shifted != axis) {
                    return Err(": only the twisted edges can be shifted");
                }
                // Golly takes any shift as 1 on an even side, and as none on an odd one.
                let shift = i64::from(shifted.is_some() && size[axis] % 2 == 0);
                Topology::KleinBottle { axis, shift }
            }
            ("c", None, None) => Topology::CrossSurface,
            ("s", None, None) if size.x == size.y => Topology::Sphere,
            _ => return Err(""),
        };
        Ok(Self { size, topology })
    }

    pub fn is_bounded(self) -> bool {
        self.size != I64Vec2::ZERO
    }

    /// Whether edges are joined in any way but straight across.
    pub fn has_seams(self) -> bool {
        !matches!(self.topology, Topology::Plane | Topology::Torus)
    }

    pub fn area(self) -> Area {
        let (endless, bounded) = (self.size.cmpeq(I64Vec2::ZERO), Area::centred(self.size));
        Area {
            min: I64Vec2::select(endless, Area::ALL.min, bounded.min),
            max: I64Vec2::select(endless, Area::ALL.max, bounded.max),
        }
    }

    /// On a grid [with seams](Self::has_seams), calls `take` with each position just outside the
    /// grid where `cell` appears as a ghost cell. Positions are relative to the grid's top left
    /// corner.
    pub fn for_each_image(self, cell: I64Vec2, mut take: impl FnMut(I64Vec2)) {
        let last = self.size - 1;
        for along in 0..2 {
            let (across, length) = (1 - along, self.size[along]);
            for is_far in [false, true] {
                if cell[across] != if is_far { last[across] } else { 0 } {
                    continue;
                }
                let (mut image, mut wraps_corners) = (cell, false);
                image[across] = if is_far { -1 } else { self.size[across] };
                match self.topology {
                    Topology::ShiftedTorus { axis, shift } if axis == along => {
                        image[along] += if is_far { shift } else { -shift };
                        wraps_corners = true;
                    }
                    // Golly shifts this way, though the diagram in its manual shows the other.
                    Topology::KleinBottle { axis, shift } if axis == along => {
                        image[along] = last[along] - cell[along] - shift;
                        wraps_corners = true;
                    }
                    Topology::CrossSurface => image[along] = last[along] - cell[along],
                    Topology::Sphere => {
                        image[across] = cell[along];
                        image[along] = if is_far { length } else { -1 };
                    }
                    _ => {}
                }
                let place = image[along].rem_euclid(length);
                for copy in [place - length, place, place + length] {
                    if wraps_corners && (-1..=length).contains(&copy) {
                        image[along] = copy;
                        take(image);
                    }
                }
                if !wraps_corners {
                    take(image);
                }
            }
        }
        if matches!(self.topology, Topology::CrossSurface | Topology::Sphere) {
            // A corner is its own diagonal neighbour.
            for side in (0..4).map(|corner| i64vec2(corner % 2, corner / 2)) {
                if cell == side * last {
                    take(cell + side * 2 - 1);
                }
            }
        }
    }
}

impl Display for Grid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sides = self.size.to_array().map(|side| side.to_string());
        let letter = match self.topology {
            _ if !self.is_bounded() => return Ok(()),
            Topology::Sphere => return write!(formatter, ":S{}", self.size.x),
            Topology::Plane => 'P',
            Topology::Torus => 'T',
            Topology::CrossSurface => 'C',
            Topology::ShiftedTorus { axis, shift } => {
                sides[axis] += &format!("{shift:+}");
                'T'
            }
            Topology::KleinBottle { axis, shift } => {
                sides[axis] += if shift == 0 { "*" } else { "*+1" };
                'K'
            }
        };
        write!(formatter, ":{letter}{},{}", sides[0], sides[1])
    }
}
