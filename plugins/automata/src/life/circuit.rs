//! Any rule as a list of switches, which can be thrown for many cells at once.

use super::rule::Table;

/// A reduced binary decision diagram. Values 0 and 1 are the constants, and gate `n` gives value
/// `n + 2`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    pub output: usize,
}

/// Picks one of two earlier values by one of the nine cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Gate {
    /// From 0 to 2, with the cell itself in the middle.
    pub column: u8,
    pub row: u8,
    pub if_dead: usize,
    pub if_alive: usize,
}

/// The column and row of each bit of a ring, and last of the cell itself.
pub(crate) const CELLS: [(u8, u8); 9] =
    [(1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0), (1, 1)];

impl Circuit {
    pub fn of(table: &Table) -> Self {
        let mut circuit = Self::default();
        circuit.output = circuit.value(table.as_flattened());
        circuit
    }

    fn value(&mut self, outcomes: &[bool]) -> usize {
        if let [only] = outcomes {
            return usize::from(*only);
        }
        let (dead, alive) = outcomes.split_at(outcomes.len() / 2);
        let (column, row) = CELLS[dead.len().ilog2() as usize];
        let gate = Gate { column, row, if_dead: self.value(dead), if_alive: self.value(alive) };
        if gate.if_dead == gate.if_alive {
            return gate.if_dead;
        }
        let known = self.gates.iter().position(|other| *other == gate);
        2 + known.unwrap_or_else(|| {
            self.gates.push(gate);
            self.gates.len() - 1
        })
    }
}
