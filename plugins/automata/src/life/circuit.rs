//! Compiles a two-state rule's truth table into a circuit of multiplexers.
//!
//! The circuit needs only bitwise operations, so `kernel` can evaluate it for a whole word of cells
//! at once (bit slicing).

use super::rule::Table;

/// An upper bound on a circuit's values: two constants, and layers of at most 14, 32, 8, 2 and 1
/// gates.
pub(crate) const MAX_VALUES: usize = 64;

/// A reduced ordered decision diagram that tests two cells in each layer.
///
/// Values 0 and 1 are the constants false and true. Each gate, in order, defines the next value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Circuit {
    pub layers: Vec<Layer>,
    /// The index of the value that gives the cell's next state.
    pub output: usize,
}

/// The gates that are selected by one pair of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Layer {
    /// The positions of the two selecting cells, as in [`CELLS`].
    pub cells: [(u8, u8); 2],
    /// Four-way multiplexers. Each lists the indices of the earlier values that it selects when
    /// neither cell is alive, only the first, only the second, and both.
    pub gates: Vec<[u8; 4]>,
}

/// The (column, row) in the 3 × 3 neighbourhood of each bit of a `Ring`, followed by that of the
/// centre cell, (1, 1).
pub(crate) const CELLS: [(u8, u8); 9] =
    [(1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0), (1, 1)];

impl Circuit {
    /// Builds the diagram from the bottom up, dropping redundant gates and merging equal ones.
    pub fn of(table: &Table) -> Self {
        // Nine cells do not pair up, so the last layer tests the centre cell twice.
        let mut values = Vec::from_iter(table.as_flattened().repeat(2).into_iter().map(u8::from));
        let (mut layers, mut count) = (Vec::new(), 2);
        for pair in CELLS.chunks(2) {
            let mut gates = Vec::new();
            let value = |&gate: &[u8; 4]| {
                if gate == [gate[0]; 4] {
                    return gate[0];
                }
                let known = gates.iter().position(|other| *other == gate);
                gates.extend(known.is_none().then_some(gate));
                count + known.unwrap_or(gates.len() - 1) as u8
            };
            values = values.as_chunks().0.iter().map(value).collect();
            count += gates.len() as u8;
            layers.push(Layer { cells: [pair[0], pair[pair.len() - 1]], gates });
        }
        layers.retain(|layer| !layer.gates.is_empty());
        Self { layers, output: values[0].into() }
    }

    pub fn gates(&self) -> usize {
        self.layers.iter().map(|layer| layer.gates.len()).sum()
    }
}
