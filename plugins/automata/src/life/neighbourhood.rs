//! The shapes of a cell's neighbourhood, which rule strings and rule files share.

/// A cell's eight neighbours, a bit each, clockwise from the one above.
pub(crate) type Ring = u8;

/// Which of the eight surrounding cells count as a cell's neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Neighbourhood {
    Moore,
    Hexagonal,
    VonNeumann,
}

impl Neighbourhood {
    /// The neighbours that count. Hexagons are squares sheared, without north-east and south-west.
    pub fn ring(self) -> Ring {
        match self {
            Self::Moore => 0xff,
            Self::Hexagonal => 0xdd,
            Self::VonNeumann => 0x55,
        }
    }
}
