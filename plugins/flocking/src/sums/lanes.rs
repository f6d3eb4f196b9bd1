//! Applying a rule to what several agents saw, all at once.

use biotope_core::prelude::*;

use super::{NeighbourSums, Neighbourhood};

/// The most agents in one call of [`NeighbourSums::in_lanes`].
pub(crate) const BATCH: usize = 32;

impl<T: Component> NeighbourSums<T> {
    /// What `rule` makes of each agent's row in the batch, its neighbourhood less the sidestep, and `N`
    /// numbers of its own. They are laid out in plain columns first, so that the compiler turns the
    /// rule into SIMD. Rows beyond the last agent are zeros, and their results mean nothing.
    #[inline(always)]
    pub fn in_lanes<const N: usize>(
        &self,
        hash: &SpatialHash<T>,
        agents: &[Entity],
        numbers: impl Iterator<Item = [f32; N]>,
        rule: impl Fn(usize, Neighbourhood, [f32; N]) -> Vec2,
    ) -> [Vec2; BATCH] {
        let (mut sums, mut counts, mut own) = ([[0.0; BATCH]; 6], [0; BATCH], [[0.0; BATCH]; N]);
        let mut note = |row: usize, Neighbourhood { away, heading, centre, count, .. }| {
            let cells = [away.x, away.y, heading.x, heading.y, centre.x, centre.y];
            sums.iter_mut().zip(cells).for_each(|(column, cell)| column[row] = cell);
            counts[row] = count;
        };
        match hash.run_of(agents) {
            Some(sources) => (0..BATCH)
                .zip(&self.entries[sources])
                .for_each(|(row, entry)| note(row, entry.get())),
            None => {
                (0..BATCH).zip(agents).for_each(|(row, &agent)| note(row, self.of(hash, agent)))
            }
        }
        for (row, numbers) in (0..BATCH).zip(numbers) {
            own.iter_mut().zip(numbers).for_each(|(column, cell)| column[row] = cell);
        }

        let (mut xs, mut ys) = ([0.0; BATCH], [0.0; BATCH]);
        for row in 0..BATCH {
            let vector = |column: usize| vec2(sums[column][row], sums[column + 1][row]);
            let (away, heading, centre) = (vector(0), vector(2), vector(4));
            let seen = Neighbourhood { away, heading, centre, count: counts[row], sidestep: 0.0 };
            (xs[row], ys[row]) =
                rule(row, seen, std::array::from_fn(|column| own[column][row])).into();
        }
        std::array::from_fn(|row| vec2(xs[row], ys[row]))
    }
}
