//! Seeing an explosion coming. In many rules a seed spreads as chaos for ever, and a long step
//! would grind on for an hour before it reached the memory cap.

use biotope_core::Workers;
use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::Board;
use crate::life::planes::Square;
use crate::life::rule::Family;
use crate::life::store::{Budget, Stop};
use crate::life::tiles::Tiles;

/// A shorter step ends soon enough either way.
const MIN_STEP: u64 = 4096;

/// A larger pattern takes too long to show how it grows.
const MAX_BLOCKS: u128 = 4096;

/// With fewer distinct blocks, growth may be chance.
const MIN_BLOCKS: usize = 400;

/// In the nanoseconds of [`Tiles::cost`].
const BUDGET: u64 = 2_000_000_000;

impl Board {
    /// Runs a copy a little way. It is exploding if its distinct blocks, which either engine has to
    /// hold, grow as a spreading square does, and would go on to fill twice the allowance.
    pub(super) fn forecast(
        &self,
        generations: u64,
        allowance: Budget<'_>,
        workers: &Workers,
    ) -> Result<(), Stop> {
        let block_bytes = self.rule.planes() * size_of::<Square>();
        let too_many = (2 * allowance.bytes / block_bytes) as f64;
        let room = self.rule.grid.area().blocks().size().as_dvec2().element_product();
        // Conway's rule grows without end only in orderly ways, which HashLife takes in its stride.
        // So do the machines of rule files, for which running a copy on tiles would cost the most.
        if self.kernel.grows_as_conways()
            || matches!(self.rule.family, Family::WireWorld | Family::Automaton(_))
            || generations < MIN_STEP
            || room <= too_many
            || self.count_blocks() > MAX_BLOCKS
        {
            return Ok(());
        }
        let mut tiles = self.tiles_of(self.store(), allowance)?;
        let (mut counts, mut spent) = ([0; 3], 0);
        for done in 1..=generations / 4 {
            spent += tiles.cost(&self.kernel);
            if allowance.interrupt.is_raised() {
                return Err(Stop::Interrupted);
            }
            if spent > BUDGET
                || tiles.step(self.generation + done - 1, &self.kernel, allowance, workers).is_err()
            {
                break;
            }
            if done.is_power_of_two() {
                counts = [counts[1], counts[2], distinct_blocks(&tiles)];
                if let Some(speed) = spreading_speed(counts, done) {
                    let side = (counts[2] as f64).sqrt() + speed * (generations - done) as f64;
                    return if side * side <= too_many { Ok(()) } else { Err(Stop::Exploding) };
                } else if done >= 1024 && counts[2] * 4 < counts[1] * 5 {
                    // It gained under a quarter while its age doubled, so it is settling.
                    break;
                }
            }
        }
        Ok(())
    }

    #[cfg(test)]
    pub(crate) fn skip_forecasts(&mut self) {
        self.costs.longest_forecast = u64::MAX;
    }

    fn count_blocks(&self) -> u128 {
        match &self.cells {
            super::Cells::Tiles(tiles) => tiles.count().into(),
            super::Cells::Tree(tree) => tree.count_blocks(),
        }
    }
}

/// The blocks of side gained in a generation, if these counts at a quarter, half and all of `done`
/// generations are those of a square whose side grows steadily.
fn spreading_speed(counts: [usize; 3], done: u64) -> Option<f64> {
    let [first, second, third] = counts.map(|count| (count as f64).sqrt());
    let (earlier, later) = (second - first, third - second);
    // Twice the time gains twice the side. A trail, whose area grows steadily, gains at most 1.5 times.
    let is_steady = (1.7 * earlier..2.4 * earlier).contains(&later);
    (is_steady && counts[2] >= MIN_BLOCKS.max(4 * counts[0])).then(|| later / (done / 2) as f64)
}

fn distinct_blocks(tiles: &Tiles) -> usize {
    let hash = |block: &[Square]| {
        block
            .iter()
            .fold(0, |hash: u64, plane| hash.rotate_left(7) ^ xxh3_64(bytemuck::bytes_of(&plane.0)))
    };
    tiles.blocks().map(|(_, block)| hash(block)).collect::<HashSet<u64>>().len()
}
