//! A board in a saved run. Which engine held it leaves no trace.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Board;
use crate::life::tree::Listing;

#[derive(Serialize, Deserialize)]
struct Saved {
    rule: String,
    generation: u64,
    cells: Listing,
}

impl Serialize for Board {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved { rule: self.rule.to_string(), generation: self.generation, cells: self.listing() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Board {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { rule, generation, cells } = Saved::deserialize(deserializer)?;
        let mut board = Self { generation, ..Self::new(&rule).map_err(D::Error::custom)? };
        board.load_listing(&cells).map_err(D::Error::custom)?;
        Ok(board)
    }
}
