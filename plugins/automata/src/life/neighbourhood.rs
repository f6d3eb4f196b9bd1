//! The shapes of a cell's neighbourhood, which rule strings and rule files share.

/// A bit mask of a cell's eight neighbours, clockwise from north in bit 0.
pub(crate) type Ring = u8;

/// Which of the eight surrounding cells count as a cell's neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Neighbourhood {
    Moore,
    Hexagonal,
    VonNeumann,
}

impl Neighbourhood {
    /// The mask of the neighbours that count. A hexagonal grid is a sheared square grid without the
    /// north-east and south-west neighbours.
    pub fn ring(self) -> Ring {
        match self {
            Self::Moore => 0xff,
            Self::Hexagonal => 0xdd,
            Self::VonNeumann => 0x55,
        }
    }
}
