//! Outer-totalistic rules, for automata whose cells are not on a `Board`, such as entities and
//! boids.

use biotope_core::{Result, quoted, refuse};

use super::{Family, Rule};

/// A two-state rule that depends only on a cell's state and its number of live neighbours.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Counts([[bool; 9]; 2]);

impl Counts {
    /// Parses a rule string, and rejects any rule that needs more than neighbour counts.
    pub fn parse(text: &str) -> Result<Self> {
        let rule = Rule::built_in(text)?;
        let counts =
            Self(rule.table.map(|rings| std::array::from_fn(|count| rings[(1 << count) - 1])));
        let agrees = |ring: usize| {
            [false, true].map(|alive| counts.lives(alive, ring.count_ones()))
                == rule.table.map(|rings| rings[ring])
        };
        if rule.family != Family::Life || rule.grid.is_bounded() || !(0..256).all(agrees) {
            refuse!(
                "{} is too elaborate here; give only counts for birth and survival, as in B3/S23",
                quoted(text)
            );
        }
        Ok(counts)
    }

    pub fn lives(&self, alive: bool, neighbours: u32) -> bool {
        self.0[usize::from(alive)][neighbours as usize]
    }

    /// Whether `neighbours` counts as overcrowding: a cell would survive with some smaller number.
    pub fn is_crowd(&self, neighbours: u32) -> bool {
        (0..neighbours).any(|fewer| self.lives(true, fewer))
    }
}

/// A parsed [`Counts`] rule, which is parsed again only when its text changes.
#[derive(Default)]
pub(crate) struct CachedCounts(Option<(String, Counts)>);

impl CachedCounts {
    pub fn of(&mut self, text: &str) -> Result<Counts> {
        match &self.0 {
            Some((known, counts)) if known == text => Ok(*counts),
            _ => Ok(self.0.insert((text.to_owned(), Counts::parse(text)?)).1),
        }
    }
}
