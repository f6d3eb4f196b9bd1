//! Serialises a board for saved runs, in a form that does not depend on the engine.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Board;
use crate::life::automaton::Automaton;
use crate::life::rule::Rule;
use crate::life::tree::Listing;

#[derive(Serialize, Deserialize)]
struct Saved {
    rule: String,
    generation: u64,
    cells: Listing,
    /// The text of the rule file, if the rule came from one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<String>,
}

impl Serialize for Board {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (rule, source) = (self.rule.to_string(), self.rule.source().map(String::from));
        Saved { rule, generation: self.generation, cells: self.listing(), source }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Board {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { rule, generation, cells, source } = Saved::deserialize(deserializer)?;
        let file = source.as_deref().map(Automaton::read).transpose();
        let rule = file.and_then(|file| Rule::with_file(&rule, file)?.defined());
        let mut board = Self { generation, ..Self::empty(rule.map_err(D::Error::custom)?) };
        board.load_listing(&cells).map_err(D::Error::custom)?;
        Ok(board)
    }
}
