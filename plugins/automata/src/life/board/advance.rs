//! Running the board, on the engine that suits it.
//!
//! What tiles will cost is known, but only trying tells whether HashLife will be a thousand times
//! quicker or slower. So `auto` spends a small share of the tiles' cost on trials of HashLife, each
//! twice as long as the last, and keeps it for as long as it is the cheaper. Costs are counted,
//! not timed, and the cells are the same either way.

use biotope_core::{Error, Result, Workers, refuse};

use super::{Board, Cells};
use crate::life::area::Area;
use crate::life::rule::Family;
use crate::life::store::{Budget, REPORT_EVERY, Stop, Store};
use crate::life::tiles::Tiles;
use crate::life::tree::{Leap, MAX_ROOT_LEVEL, Tree};
use crate::life::{Algorithm, MAX_STEP, Pace};

/// A browser has 2 GiB for everything, and a table that grows needs room for its old and new self.
const MAX_MEBIBYTES: u32 = if cfg!(target_family = "wasm") { 512 } else { 1 << 20 };

/// One part in this many of the tiles' cost goes to trials.
const TRIAL_SHARE: u64 = 32;

/// The same where cells have kinds. Such patterns are mostly machines, which HashLife suits.
const MANY_STATES_TRIAL_SHARE: u64 = 3;

/// A small machine that grows gives no hint of what tiles will cost. So under a rule file, the first
/// step of at least this many generations may spend so many nanoseconds on a trial.
const FIRST_TRIAL: (u64, i128) = (1024, 2_000_000_000);

/// With fewer generations in a step, HashLife has too little to skip.
const MIN_HASHLIFE_STEP: u64 = 16;

/// Roughly the nanoseconds that moving a block from one engine to the other takes.
const MOVING_COST: u64 = 2_000;

/// In rough nanoseconds.
#[derive(Default)]
pub(super) struct EngineCosts {
    /// What HashLife may spend. A trial borrows against the rest of the step, so it can be negative.
    credit: i128,
    /// The least that is worth another trial.
    stake: i128,
    /// A generation on tiles, when they last ran.
    tile_cost: Option<u64>,
    /// The longest step, in generations, that has been found not to explode since the last edit.
    pub longest_forecast: u64,
}

#[derive(Clone, Copy)]
struct Step<'a> {
    generations: u64,
    /// Never `Auto` for a rule that only tiles can run.
    algorithm: Algorithm,
    allowance: Budget<'a>,
    workers: &'a Workers,
}

impl Board {
    /// Goes on by `pace.step_size` generations. If it is interrupted, or refused for want of
    /// memory, the board stays as it was.
    pub fn advance(&mut self, pace: &Pace, workers: &Workers) -> Result<()> {
        let generations = pace.step_size;
        let Some(end) =
            self.generation.checked_add(generations).filter(|_| generations <= MAX_STEP)
        else {
            refuse!("a step may have {MAX_STEP} generations, and a run {}", u64::MAX);
        };
        let step = Step {
            generations,
            algorithm: if self.needs_tiles() { Algorithm::Tiles } else { pace.algorithm },
            allowance: Budget {
                bytes: (pace.memory.min(MAX_MEBIBYTES) as usize).saturating_mul(1 << 20),
                interrupt: workers.interrupt(),
            },
            workers,
        };
        let outcome = match generations {
            0 => Ok(()),
            1 => self.take(&step),
            _ => workers.keep_awake(self.cost_of_a_generation(), || self.take(&step)),
        };
        workers.interrupt().report_progress(None);
        let stays = format_args!("the board stays at generation {}", self.generation);
        match outcome {
            Ok(()) => self.generation = end,
            Err(Stop::Interrupted) => return Err(Error::Interrupted),
            Err(Stop::OutOfReach) => {
                refuse!("the pattern would grow wider than 2^{MAX_ROOT_LEVEL} cells; {stays}")
            }
            Err(Stop::Exploding) => refuse!(
                "the pattern is exploding, and would need more than {} MiB within this step; {stays}. Lower step_size",
                pace.memory
            ),
            Err(Stop::OutOfMemory | Stop::OutOfCredit) => {
                let hint = if pace.algorithm == Algorithm::Auto {
                    ""
                } else {
                    ", or set algorithm to auto"
                };
                refuse!(
                    "the pattern needs more than {} MiB; {stays}. Raise memory{hint}",
                    pace.memory
                )
            }
        }
        Ok(())
    }

    fn trial_share(&self) -> u64 {
        match self.rule.family {
            Family::Life | Family::Generations => TRIAL_SHARE,
            _ => MANY_STATES_TRIAL_SHARE,
        }
    }

    fn cost_of_a_generation(&self) -> usize {
        match &self.cells {
            Cells::Tiles(tiles) => tiles.cost(&self.kernel) as usize,
            Cells::Tree(_) => 0,
        }
    }

    /// HashLife knows of neither edges, nor far neighbours, nor odd and even generations.
    pub(crate) fn needs_tiles(&self) -> bool {
        self.rule.grid.is_bounded() || self.rule.strobes() || self.kernel.stencil.is_some()
    }

    fn take(&mut self, step: &Step<'_>) -> Result<(), Stop> {
        if step.generations > self.costs.longest_forecast {
            self.forecast(step.generations, step.allowance, step.workers)?;
            self.costs.longest_forecast = step.generations;
        }
        if self.rule.automaton().is_some()
            && step.generations >= FIRST_TRIAL.0
            && self.costs.stake == 0
        {
            self.costs.credit = FIRST_TRIAL.1;
        }
        let mut cells = std::mem::replace(&mut self.cells, Cells::Tree(Tree::new(0)));
        let outcome = match &mut cells {
            Cells::Tree(tree) => self.go_on_from_tree(tree, step),
            Cells::Tiles(tiles) => self.go_on_from_tiles(tiles, step),
        };
        match outcome {
            Ok(moved) => self.cells = moved.unwrap_or(cells),
            Err(stop) => {
                self.cells = cells;
                return Err(stop);
            }
        }
        Ok(())
    }

    /// Returns the cells if they have moved to a new engine.
    fn go_on_from_tree(&mut self, tree: &mut Tree, step: &Step<'_>) -> Result<Option<Cells>, Stop> {
        let (Step { generations, algorithm, .. }, share) = (*step, self.trial_share());
        let fitting_blocks = |tree: &Tree| {
            let blocks = tree.count_blocks();
            // Under `auto`, tiles need room for their blank neighbours, and to grow.
            let margin = if algorithm == Algorithm::Auto { 4 } else { 1 };
            let fits = Tiles::bytes_for(blocks, self.rule.planes())
                <= (step.allowance.bytes / margin) as u128;
            (fits && tree.level() <= MAX_ROOT_LEVEL).then_some(blocks as u64)
        };
        let is_wanted = algorithm == Algorithm::Auto && generations >= MIN_HASHLIFE_STEP;
        let generation_cost = match self.costs.tile_cost {
            _ if algorithm == Algorithm::Hashlife => None,
            Some(cost) if is_wanted => Some(cost),
            _ => fitting_blocks(tree)
                .map(|blocks| u64::from(is_wanted) * blocks * self.kernel.cost() / share),
        };
        match generation_cost {
            None if algorithm == Algorithm::Tiles => return Err(Stop::OutOfMemory),
            None => return self.leap(tree, generations, u64::MAX, step).0.map(|()| None),
            Some(cost) if is_wanted => {
                let credit = self.costs.credit.max(0) as u64;
                let saved = cost.saturating_mul(generations);
                let (outcome, left) =
                    self.leap(tree, generations, credit.saturating_add(saved), step);
                self.costs.credit = i128::from(left).min(self.costs.stake);
                match outcome {
                    Err(Stop::OutOfCredit) if fitting_blocks(tree).is_none() => {
                        self.costs.tile_cost = None;
                        return self.leap(tree, generations, u64::MAX, step).0.map(|()| None);
                    }
                    Err(Stop::OutOfCredit | Stop::OutOfMemory)
                        if fitting_blocks(tree).is_some() => {}
                    _ => return outcome.map(|()| None),
                }
            }
            Some(_) => {}
        }
        let mut tiles = self.tiles_of(tree, step.allowance)?;
        Ok(Some(self.run_tiles(&mut tiles, step)?.map_or(Cells::Tiles(tiles), Cells::Tree)))
    }

    pub(super) fn tiles_of(&self, store: &dyn Store, allowance: Budget<'_>) -> Result<Tiles, Stop> {
        let mut tiles = Tiles::new(&self.rule);
        let copied = store.visit(Area::ALL, &mut |key, block| {
            tiles.change(key, &|cells| cells.copy_from_slice(block));
            if allowance.interrupt.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
        });
        copied.map(|()| tiles).map_err(|_| Stop::Interrupted)
    }

    fn go_on_from_tiles(
        &mut self,
        tiles: &mut Tiles,
        step: &Step<'_>,
    ) -> Result<Option<Cells>, Stop> {
        if step.algorithm == Algorithm::Hashlife {
            let mut tree = Tree::of_blocks(self.rule.planes(), tiles.blocks());
            return self
                .leap(&mut tree, step.generations, u64::MAX, step)
                .0
                .map(|()| Some(Cells::Tree(tree)));
        }
        // A single generation is all or nothing by itself.
        let can_stop_halfway = step.generations > 1;
        if can_stop_halfway {
            tiles.snapshot(&mut self.snapshot);
        }
        let outcome = self.run_tiles(tiles, step);
        if outcome.is_err() && can_stop_halfway {
            *tiles = Tiles::restored(&self.snapshot, &self.rule);
        }
        Ok(outcome?.map(Cells::Tree))
    }

    /// Takes the step on tiles, or returns the tree of the trial that finished it.
    fn run_tiles(&mut self, tiles: &mut Tiles, step: &Step<'_>) -> Result<Option<Tree>, Stop> {
        let (is_auto, share) = (step.algorithm == Algorithm::Auto, self.trial_share());
        let mut holds_trials = is_auto && step.generations >= MIN_HASHLIFE_STEP;
        let (mut left, mut unreported) = (step.generations, 0);
        while left > 0 {
            if step.allowance.interrupt.is_raised() {
                return Err(Stop::Interrupted);
            }
            if tiles.is_settled() && left.is_multiple_of(2) {
                break;
            }
            let cost = tiles.cost(&self.kernel);
            self.costs.tile_cost = Some(cost);
            unreported += cost;
            if unreported > REPORT_EVERY {
                unreported = 0;
                let (done, all, cells) =
                    (step.generations - left, step.generations, tiles.population());
                let bytes = Tiles::bytes_for(tiles.count().into(), self.rule.planes());
                step.allowance
                    .report(format_args!("{done} of {all} generations, with {cells} cells"), bytes);
            }
            let budget = self.costs.credit + i128::from(left) * i128::from(cost / share);
            let moving = i128::from((tiles.count() + 50) * MOVING_COST);
            if holds_trials && budget >= self.costs.stake.max(3 * moving) {
                let mut tree = Tree::of_blocks(self.rule.planes(), tiles.blocks());
                let allowed = u64::try_from(budget - moving).unwrap_or(u64::MAX);
                let (outcome, unspent) = self.leap(&mut tree, left, allowed, step);
                self.costs.stake = 2 * (budget - i128::from(unspent)).max(self.costs.stake);
                self.costs.credit -= budget - i128::from(unspent);
                match outcome {
                    Ok(()) => {
                        self.costs.credit = i128::from(unspent).min(self.costs.stake);
                        return Ok(Some(tree));
                    }
                    Err(Stop::OutOfCredit) => {}
                    Err(Stop::OutOfMemory) => holds_trials = false,
                    Err(stop) => return Err(stop),
                }
            }
            let generation = self.generation + (step.generations - left);
            match tiles.step(generation, &self.kernel, step.allowance, step.workers) {
                Err(Stop::OutOfMemory)
                    if is_auto && (holds_trials || step.generations < MIN_HASHLIFE_STEP) =>
                {
                    let mut tree = Tree::of_blocks(self.rule.planes(), tiles.blocks());
                    return self.leap(&mut tree, left, u64::MAX, step).0.map(|()| Some(tree));
                }
                outcome => outcome?,
            }
            self.costs.credit += i128::from(if holds_trials { cost / share } else { 0 });
            left -= 1;
        }
        Ok(None)
    }

    /// Also returns the credit that is left.
    fn leap(
        &self,
        tree: &mut Tree,
        generations: u64,
        mut credit: u64,
        step: &Step<'_>,
    ) -> (Result<(), Stop>, u64) {
        let outcome =
            Leap::new(tree, &self.kernel, step.allowance, step.workers.simd(), &mut credit)
                .take(generations);
        (outcome, credit)
    }
}
