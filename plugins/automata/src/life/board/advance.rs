//! Advances the board, and chooses the engine for each step.
//!
//! The cost of tiles is predictable, but only a trial shows whether HashLife will be a thousand
//! times faster or slower. So `auto` spends a small fraction of the tiles' cost on trials of
//! HashLife, doubling their budget each time, and keeps HashLife for as long as it is cheaper.
//! Costs are estimated from operation counts, not timed, and both engines give the same cells.

use biotope_core::{Error, Result, Workers, refuse};

use super::{Board, Cells};
use crate::life::area::Area;
use crate::life::rule::Family;
use crate::life::store::{Budget, REPORT_EVERY, Stop, Store};
use crate::life::tiles::Tiles;
use crate::life::tree::{Leap, MAX_ROOT_LEVEL, Tree};
use crate::life::{Algorithm, MAX_STEP, Pace};

/// The ceiling on `Pace::memory`, in MiB. A browser has 2 GiB in all, and a growing table holds its
/// old and new allocations at once.
const MAX_MEBIBYTES: u32 = if cfg!(target_family = "wasm") { 512 } else { 1 << 20 };

/// Trials of HashLife receive the tiles' cost divided by this number.
const TRIAL_SHARE: u64 = 32;

/// The counterpart of `TRIAL_SHARE` for families other than Life and Generations. Their patterns
/// are mostly machines, which suit HashLife.
const MANY_STATES_TRIAL_SHARE: u64 = 3;

/// The minimum step, in generations, and the credit, in nanoseconds, for the first trial under an
/// `Automaton` rule. A small machine that grows gives no hint of what tiles will cost later.
const FIRST_TRIAL: (u64, i128) = (1024, 2_000_000_000);

/// The shortest step, in generations, for which `auto` tries HashLife. Shorter steps leave it too
/// little to skip.
const MIN_HASHLIFE_STEP: u64 = 16;

/// The estimated time to convert one block from one engine to the other, in nanoseconds.
const CONVERSION_COST: u64 = 2_000;

/// The accounts by which `auto` chooses an engine. Costs are in estimated nanoseconds.
#[derive(Default)]
pub(super) struct EngineCosts {
    /// The work that HashLife may do. A trial borrows against the rest of the step, so this can be
    /// negative.
    credit: i128,
    /// The smallest budget that justifies another trial.
    min_trial_budget: i128,
    /// The cost of one generation on tiles, when they last ran.
    tile_cost: Option<u64>,
    /// The longest step, in generations, that has been found not to explode since the last edit.
    pub longest_forecast: u64,
}

/// The parameters of one call to `Board::advance`.
#[derive(Clone, Copy)]
struct Step<'a> {
    generations: u64,
    /// The engine to use. Always `Tiles` for a rule that HashLife cannot run.
    algorithm: Algorithm,
    budget: Budget<'a>,
    workers: &'a Workers,
}

impl Board {
    /// Advances the board by `pace.step_size` generations.
    ///
    /// If the step is interrupted, or fails because it needs more than `pace.memory`, the board is
    /// left unchanged.
    pub fn advance(&mut self, pace: &Pace, workers: &Workers) -> Result<()> {
        let generations = pace.step_size;
        let Some(end) =
            self.generation.checked_add(generations).filter(|_| generations <= MAX_STEP)
        else {
            refuse!("a step may have {MAX_STEP} generations, and a run {}", u64::MAX);
        };
        let mebibytes = pace.memory.min(MAX_MEBIBYTES);
        let step = Step {
            generations,
            algorithm: if self.needs_tiles() { Algorithm::Tiles } else { pace.algorithm },
            budget: Budget {
                bytes: (mebibytes as usize).saturating_mul(1 << 20),
                interrupt: workers.interrupt(),
            },
            workers,
        };
        let outcome = match generations {
            0 => Ok(()),
            1 => self.run_step(&step),
            _ => workers.keep_awake(self.cost_of_a_generation(), || self.run_step(&step)),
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
                mebibytes
            ),
            Err(Stop::OutOfMemory | Stop::OutOfCredit) => {
                let advice = match (mebibytes < MAX_MEBIBYTES, pace.algorithm == Algorithm::Auto) {
                    (true, true) => "Raise memory",
                    (true, false) => "Raise memory, or set algorithm to auto",
                    (false, true) => "That is the most that it can have here",
                    (false, false) => "Set algorithm to auto",
                };
                refuse!("the pattern needs more than {mebibytes} MiB; {stays}. {advice}")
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

    /// Whether only tiles can run the rule. HashLife supports neither bounded grids, nor ranges
    /// above 1, nor rules that alternate between even and odd generations.
    pub(crate) fn needs_tiles(&self) -> bool {
        self.rule.grid.is_bounded() || self.rule.strobes() || self.kernel.stencil.is_some()
    }

    fn run_step(&mut self, step: &Step<'_>) -> Result<(), Stop> {
        if step.generations > self.costs.longest_forecast {
            self.forecast(step.generations, step.budget, step.workers)?;
            self.costs.longest_forecast = step.generations;
        }
        if self.rule.automaton().is_some()
            && step.generations >= FIRST_TRIAL.0
            && self.costs.min_trial_budget == 0
        {
            self.costs.credit = FIRST_TRIAL.1;
        }
        let mut cells = std::mem::replace(&mut self.cells, Cells::Tree(Tree::new(0)));
        let outcome = match &mut cells {
            Cells::Tree(tree) => self.advance_from_tree(tree, step),
            Cells::Tiles(tiles) => self.advance_from_tiles(tiles, step),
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

    /// Takes a step while HashLife holds the cells. Returns the new storage if the cells have moved
    /// out of `tree`.
    fn advance_from_tree(
        &mut self,
        tree: &mut Tree,
        step: &Step<'_>,
    ) -> Result<Option<Cells>, Stop> {
        let (Step { generations, algorithm, .. }, share) = (*step, self.trial_share());
        let fitting_blocks = |tree: &Tree| {
            let blocks = tree.count_blocks();
            // Under `auto`, tiles need room for their blank neighbours, and to grow.
            let margin = if algorithm == Algorithm::Auto { 4 } else { 1 };
            let fits = Tiles::bytes_for(blocks, self.rule.planes())
                <= (step.budget.bytes / margin) as u128;
            (fits && tree.level() <= MAX_ROOT_LEVEL).then_some(blocks as u64)
        };
        let may_use_hashlife = algorithm == Algorithm::Auto && generations >= MIN_HASHLIFE_STEP;
        // The cost of a generation on tiles, which HashLife has to beat. `None` if tiles are
        // excluded or would not fit in memory.
        let generation_cost = match self.costs.tile_cost {
            _ if algorithm == Algorithm::Hashlife => None,
            Some(cost) if may_use_hashlife => Some(cost),
            _ => fitting_blocks(tree)
                .map(|blocks| u64::from(may_use_hashlife) * blocks * self.kernel.cost() / share),
        };
        match generation_cost {
            None if algorithm == Algorithm::Tiles => return Err(Stop::OutOfMemory),
            None => return self.leap(tree, generations, u64::MAX, step).0.map(|()| None),
            Some(cost) if may_use_hashlife => {
                let credit = self.costs.credit.max(0) as u64;
                let saved = cost.saturating_mul(generations);
                let (outcome, left) =
                    self.leap(tree, generations, credit.saturating_add(saved), step);
                self.costs.credit = i128::from(left).min(self.costs.min_trial_budget);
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
        let mut tiles = self.tiles_of(tree, step.budget)?;
        Ok(Some(self.run_tiles(&mut tiles, step)?.map_or(Cells::Tiles(tiles), Cells::Tree)))
    }

    /// Copies the cells of either engine into new tiles.
    pub(super) fn tiles_of(&self, store: &dyn Store, budget: Budget<'_>) -> Result<Tiles, Stop> {
        let mut tiles = Tiles::new(&self.rule);
        let copied = store.visit(Area::ALL, &mut |key, block| {
            tiles.change(key, &|cells| cells.copy_from_slice(block));
            if budget.interrupt.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
        });
        copied.map(|()| tiles).map_err(|_| Stop::Interrupted)
    }

    /// Takes a step while tiles hold the cells. Returns the new storage if the cells have moved to
    /// HashLife.
    fn advance_from_tiles(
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
        // A single generation is atomic, so only longer steps need a snapshot to roll back to.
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

    /// Takes the step on tiles, with trials of HashLife under `auto`. Returns the tree if HashLife
    /// finished the step.
    fn run_tiles(&mut self, tiles: &mut Tiles, step: &Step<'_>) -> Result<Option<Tree>, Stop> {
        let (is_auto, share) = (step.algorithm == Algorithm::Auto, self.trial_share());
        let mut runs_trials = is_auto && step.generations >= MIN_HASHLIFE_STEP;
        let (mut left, mut unreported) = (step.generations, 0);
        while left > 0 {
            if step.budget.interrupt.is_raised() {
                return Err(Stop::Interrupted);
            }
            // Settled tiles repeat with period 2, so an even number of generations changes nothing.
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
                step.budget
                    .report(format_args!("{done} of {all} generations, with {cells} cells"), bytes);
            }
            let trial_budget = self.costs.credit + i128::from(left) * i128::from(cost / share);
            let conversion_cost = i128::from((tiles.count() + 50) * CONVERSION_COST);
            if runs_trials && trial_budget >= self.costs.min_trial_budget.max(3 * conversion_cost) {
                let mut tree = Tree::of_blocks(self.rule.planes(), tiles.blocks());
                let allowed = u64::try_from(trial_budget - conversion_cost).unwrap_or(u64::MAX);
                let (outcome, unspent) = self.leap(&mut tree, left, allowed, step);
                self.costs.min_trial_budget =
                    2 * (trial_budget - i128::from(unspent)).max(self.costs.min_trial_budget);
                self.costs.credit -= trial_budget - i128::from(unspent);
                match outcome {
                    Ok(()) => {
                        self.costs.credit = i128::from(unspent).min(self.costs.min_trial_budget);
                        return Ok(Some(tree));
                    }
                    Err(Stop::OutOfCredit) => {}
                    Err(Stop::OutOfMemory) => runs_trials = false,
                    Err(stop) => return Err(stop),
                }
            }
            let generation = self.generation + (step.generations - left);
            match tiles.step(generation, &self.kernel, step.budget, step.workers) {
                Err(Stop::OutOfMemory)
                    if is_auto && (runs_trials || step.generations < MIN_HASHLIFE_STEP) =>
                {
                    let mut tree = Tree::of_blocks(self.rule.planes(), tiles.blocks());
                    return self.leap(&mut tree, left, u64::MAX, step).0.map(|()| Some(tree));
                }
                outcome => outcome?,
            }
            self.costs.credit += i128::from(if runs_trials { cost / share } else { 0 });
            left -= 1;
        }
        Ok(None)
    }

    /// Runs HashLife with `credit` nanoseconds of work. Returns the outcome and the unspent credit.
    fn leap(
        &self,
        tree: &mut Tree,
        generations: u64,
        mut credit: u64,
        step: &Step<'_>,
    ) -> (Result<(), Stop>, u64) {
        let outcome = Leap::new(tree, &self.kernel, step.budget, step.workers.simd(), &mut credit)
            .run_step(generations);
        (outcome, credit)
    }
}
