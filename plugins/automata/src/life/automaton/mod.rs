//! Rules defined by an arbitrary function of a cell and its eight neighbours: those of Golly's
//! `.rule` files, and a few that are built in.
//!
//! Such rules are not bit-sliced. The engines evaluate them one cell at a time, through a `Memo`.

mod ant;
mod file;
mod memo;
mod section;
mod table;
mod table_text;
#[cfg(test)]
mod tests;
mod tree;
mod von_neumann;

use std::fmt;
use std::sync::{Arc, OnceLock};

use biotope_core::canvas::Colour;
pub(crate) use file::{is_rule_file, split_off_rule};
pub(crate) use memo::Memo;

use super::neighbourhood::Neighbourhood;

/// The states of a cell's neighbours, clockwise from north.
pub(crate) type Neighbours = [u8; 8];

/// A function from a cell's state and its neighbours' states to its next state.
pub(crate) type Transition = Arc<dyn Fn(u8, Neighbours) -> u8 + Send + Sync>;

const MAX_NAME_BYTES: usize = 200;

/// A named transition function, with its number of states and its colours.
pub(crate) struct Automaton {
    pub name: String,
    /// The text of the rule file without its icons, or `None` for a built-in rule.
    pub source: Option<String>,
    pub highest_state: u8,
    pub neighbourhood: Neighbourhood,
    /// The colour of each state, where the rule specifies one.
    pub colours: Vec<Option<Colour>>,
    transition: Transition,
    memo: OnceLock<Arc<Memo>>,
}

impl Automaton {
    /// Looks up a built-in automaton by its lower-case name.
    pub fn built_in(name: &str) -> Option<Arc<Self>> {
        use von_neumann::{colour, next};
        let (name, highest_state, transition, colour): (_, _, Transition, fn(u8) -> _) = match name
        {
            "langtons-ant" => ("Langtons-Ant", 9, Arc::new(ant::next), ant::colour),
            "jvn29" | "jvn-29" => ("JvN29", 28, Arc::new(next::<false>), colour),
            "nobili32" | "jvn-32" => ("Nobili32", 31, Arc::new(next::<true>), colour),
            _ => return None,
        };
        Some(Arc::new(Self {
            name: name.to_owned(),
            source: None,
            highest_state,
            neighbourhood: Neighbourhood::VonNeumann,
            colours: (0..=highest_state).map(colour).collect(),
            transition,
            memo: OnceLock::new(),
        }))
    }

    /// Whether `name` is valid for a rule file. A valid name cannot be a path into another folder.
    pub fn is_name(name: &str) -> bool {
        (1..=MAX_NAME_BYTES).contains(&name.len())
            && !name.starts_with('.')
            && name.chars().all(|letter| letter.is_alphanumeric() || "-_+.()'".contains(letter))
    }

    /// The memoised transition function, which all boards with this automaton share.
    pub fn memo(&self) -> Arc<Memo> {
        let make = || Arc::new(Memo::new(self.transition.clone(), self.neighbourhood));
        self.memo.get_or_init(make).clone()
    }
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.source) == (&other.name, &other.source)
    }
}

impl Eq for Automaton {}

impl fmt::Debug for Automaton {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}
