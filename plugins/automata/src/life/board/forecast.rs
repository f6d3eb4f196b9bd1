//! Predicts explosive growth before a long step.
//!
//! In many rules a seed spreads chaotically without limit, and a long step could run for an hour
//! before it reached the memory limit.

use biotope_core::Workers;
use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::Board;
use crate::life::planes::Square;
use crate::life::rule::Family;
use crate::life::store::{Budget, Stop};
use crate::life::tiles::Tiles;

/// The shortest step, in generations, that is forecast. A shorter step ends soon enough anyway.
const MIN_STEP: u64 = 4096;

/// The largest pattern, in blocks, that is forecast. A larger one takes too long to show its trend.
const MAX_BLOCKS: u128 = 4096;

/// The fewest distinct blocks at which growth is taken as a trend and not as noise.
const MIN_BLOCKS: usize = 400;

/// The work allowed for a forecast, in the estimated nanoseconds of [`Tiles::cost`].
const BUDGET: u64 = 2_000_000_000;

impl Board {
    /// Runs a copy of the pattern briefly, and returns `Stop::Exploding` if the step is set to
    /// fail.
    ///
    /// Either engine has to store every distinct block. A pattern is exploding if their number
    /// grows quadratically, like the area of a spreading square, and extrapolates to twice the
    /// memory limit.
    pub(super) fn forecast(
        &self,
        generations: u64,
        budget: Budget<'_>,
        workers: &Workers,
    ) -> Result<(), Stop> {
        let block_bytes = self.rule.planes() * size_of::<Square>();
        let too_many = (2 * budget.bytes / block_bytes) as f64;
        let room = self.rule.grid.area().blocks().size().as_dvec2().element_product();
        // Unbounded growth in Conway's rule is regular, which HashLife handles well. The same holds
        // for the machines of rule files, which would also be the costliest to forecast.
        if self.kernel.has_conway_dynamics()
            || matches!(self.rule.family, Family::WireWorld | Family::Automaton(_))
            || generations < MIN_STEP
            || room <= too_many
            || self.count_blocks() > MAX_BLOCKS
        {
            return Ok(());
        }
        let mut tiles = self.tiles_of(self.store(), budget)?;
        let (mut counts, mut spent) = ([0; 3], 0);
        for done in 1..=generations / 4 {
            spent += tiles.cost(&self.kernel);
            if budget.interrupt.is_raised() {
                return Err(Stop::Interrupted);
            }
            if spent > BUDGET
                || tiles.step(self.generation + done - 1, &self.kernel, budget, workers).is_err()
            {
                break;
            }
            if done.is_power_of_two() {
                counts = [counts[1], counts[2], distinct_blocks(&tiles)];
                if let Some(speed) = spreading_speed(counts, done) {
                    let side = (counts[2] as f64).sqrt() + speed * (generations - done) as f64;
                    return if side * side <= too_many { Ok(()) } else { Err(Stop::Exploding) };
                } else if done >= 1024 && counts[2] * 4 < counts[1] * 5 {
                    // Growth of under a quarter while the age doubled means that it is settling.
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

/// The rate at which the pattern's side grows, in blocks per generation, or `None` if it does not
/// grow linearly. `counts` are the distinct blocks at a quarter, half and all of `done`
/// generations.
fn spreading_speed(counts: [usize; 3], done: u64) -> Option<f64> {
    let [first, second, third] = counts.map(|count| (count as f64).sqrt());
    let (earlier, later) = (second - first, third - second);
    // The second interval is twice as long, so a spreading square's side gains twice as much. For a
    // trail, whose area grows linearly, the ratio is at most 1.5.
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
