//! Any rule as layers of switches, which can be thrown for many cells at once.

use super::rule::Table;

/// No circuit has more values: the constants, and layers of at most 14, 32, 8, 2 and 1 gates.
pub(crate) const MAX_VALUES: usize = 64;

/// A reduced decision diagram that asks about two cells at a time. Values 0 and 1 are the constants,
/// and each gate gives the next.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Circuit {
    pub layers: Vec<Layer>,
    pub output: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Layer {
    /// As in [`CELLS`].
    pub cells: [(u8, u8); 2],
    /// Each picks one of four earlier values: for neither cell alive, the first, the second and both.
    pub gates: Vec<[u8; 4]>,
}

/// The column and row of each bit of a ring, and last of the cell itself, which is at (1, 1).
pub(crate) const CELLS: [(u8, u8); 9] =
    [(1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0), (1, 1)];

impl Circuit {
    pub fn of(table: &Table) -> Self {
        // The cell itself is asked about twice, to make up the last pair.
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
