//! The public Life board, which hides the engine that currently holds its cells.

mod advance;
mod editing;
mod forecast;
mod saving;

use biotope_core::files::InputFile;
use biotope_core::prelude::*;
use biotope_core::{I64Vec2, Result, i64vec2, refuse};

use self::advance::EngineCosts;
use super::area::{Area, HOME};
use super::automaton::{Automaton, is_rule_file};
use super::files::{self, Content, Pattern};
use super::kernel::Kernel;
use super::marks;
use super::planes::{BLOCK_SIDE, state_in};
use super::rule::Rule;
use super::sketch::Sketch;
use super::store::{Store, copy};
use super::tiles::{Snapshot, Tiles};
use super::tree::{Listing, Tree};

/// A plane of cells, a rule and a generation. Coordinates are Golly's: x to the right, y down.
///
/// ```
/// use biotope_automata::{Board, Pace};
/// use biotope_core::Workers;
///
/// let mut board = Board::read(b"b2o$2o$bo!")?;
/// board.advance(&Pace::of(1103), &Workers::default())?;
/// assert_eq!(board.population(), 116);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Resource)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Resource, Clone, Serialize, Deserialize)
)]
pub struct Board {
    rule: Rule,
    kernel: Kernel,
    generation: u64,
    cells: Cells,
    costs: EngineCosts,
    /// The buffer to which a failed step on tiles rolls back, reused to avoid allocation.
    snapshot: Snapshot,
}

/// Cloning copies the cells, the rule and the generation, but none of the engines' caches.
impl Clone for Board {
    fn clone(&self) -> Self {
        let cells = Cells::Tree(
            self.listing()
                .to_tree(self.rule.highest_state)
                .expect("a board's own listing is valid"),
        );
        Self { generation: self.generation, cells, ..Self::empty(self.rule.clone()) }
    }
}

/// The engine that currently holds the cells.
enum Cells {
    Tiles(Tiles),
    Tree(Tree),
}

impl Board {
    /// Creates an empty board. `rule` is a rule string such as `B3/S23`, `345/2/4`, `LifeHistory`
    /// or `B36/S23:T100,80`, or the whole text of a `.rule` file.
    pub fn new(rule: &str) -> Result<Self> {
        match is_rule_file(rule) {
            true => Automaton::read(rule).map(Rule::of_automaton),
            false => Rule::built_in(rule),
        }
        .map(Self::empty)
    }

    /// Reads a pattern, with its rule and generation, from the content of a file.
    ///
    /// The format may be RLE, plaintext, Life 1.05 or 1.06, macrocell, MCell, or gzip of any of
    /// them. If the rule is not built in, the text of its `.rule` file must follow the pattern.
    pub fn read(content: &[u8]) -> Result<Self> {
        let pattern = files::read(&InputFile::new("", content), None)?;
        Self::of_pattern(&pattern, pattern.rule.clone().defined()?).map(|(board, _)| board)
    }

    /// The current generation number.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The number of cells that are not in state 0.
    pub fn population(&self) -> u128 {
        self.store().population()
    }

    /// The state of the cell at (`x`, `y`). Cells outside the grid are in state 0.
    pub fn get(&self, x: i64, y: i64) -> u8 {
        let (place, mut state) = (i64vec2(x, y).saturating_add(HOME), 0);
        if Area::ALL.contains(place) {
            let within = place & (BLOCK_SIDE - 1);
            // This visit cannot fail.
            let _ = self.store().visit(Area::spanning(place, place), &mut |_, block| {
                state =
                    state_in(block.iter().map(|plane| plane.0[within.y as usize]), within.x as u32);
                Ok(())
            });
        }
        state
    }

    /// Sets the state of the cell at (`x`, `y`). Fails if the cell is outside the grid, or if the
    /// rule has no such state.
    pub fn set(&mut self, x: i64, y: i64, state: u8) -> Result<()> {
        let place = i64vec2(x, y).saturating_add(HOME);
        if !self.editable().contains(place) || state > self.rule.highest_state {
            refuse!("{} has no state {state} at ({x}, {y})", self.rule);
        }
        let mut cell = Sketch::default();
        cell.set_run(place, 1, state.max(1))?;
        if state == 0 {
            self.erase(&cell)
        } else {
            _ = self.stamp(&cell)
        }
        Ok(())
    }

    pub(crate) fn empty(rule: Rule) -> Self {
        Self {
            kernel: Kernel::of(&rule),
            generation: 0,
            cells: Cells::Tiles(Tiles::new(&rule)),
            costs: EngineCosts::default(),
            snapshot: Snapshot::default(),
            rule,
        }
    }

    /// Creates a board from a pattern. Also returns whether the whole pattern fitted the grid.
    pub(crate) fn of_pattern(pattern: &Pattern, rule: Rule) -> Result<(Self, bool)> {
        let content = pattern.content_for(&rule)?;
        let mut board = Self { generation: pattern.generation, ..Self::empty(rule) };
        let fits = match &*content {
            Content::Tree(listing) => board.load_listing(listing)?,
            Content::Placed(sketch) => board.stamp(sketch),
            Content::Loose(sketch, size) if board.rule.grid.is_bounded() => {
                // As in Golly, centre the pattern if its stated size fits the grid, and otherwise
                // put it in the top left corner.
                let grid = board.rule.grid.size;
                let fits = size.cmpgt(I64Vec2::ZERO).all()
                    && (size.cmple(grid) | grid.cmpeq(I64Vec2::ZERO)).all();
                board.stamp(&sketch.shifted(-if fits { *size } else { grid } / 2)?)
            }
            Content::Loose(sketch, _) => board.stamp(sketch),
        };
        Ok((board, fits))
    }

    /// Changes the rule, and returns whether all cells fitted the new rule's grid.
    pub(crate) fn set_rule(&mut self, rule: Rule) -> Result<bool> {
        let mut listing = self.listing();
        if self.rule.loses_marks_in(&rule) {
            listing = listing.mapped(marks::unmarked);
        }
        let mut board = Self { generation: self.generation, ..Self::empty(rule) };
        let fits = board.load_listing(&listing)?;
        *self = board;
        Ok(fits)
    }

    /// Fills an empty board, and returns whether all cells fitted the grid.
    fn load_listing(&mut self, listing: &Listing) -> Result<bool> {
        let (tree, grid) = (listing.to_tree(self.rule.highest_state)?, self.rule.grid.area());
        let fits = tree.bounds().is_none_or(|bounds| grid.covers(bounds));
        if fits {
            self.cells = Cells::Tree(tree);
        } else {
            self.stamp(&copy(&tree, grid)?);
        }
        Ok(fits)
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.rule
    }

    pub(crate) fn store(&self) -> &dyn Store {
        match &self.cells {
            Cells::Tiles(tiles) => tiles,
            Cells::Tree(tree) => tree,
        }
    }

    /// The tree, if HashLife holds the cells.
    pub(crate) fn tree(&self) -> Option<&Tree> {
        match &self.cells {
            Cells::Tiles(_) => None,
            Cells::Tree(tree) => Some(tree),
        }
    }

    /// The cells in canonical form, which does not depend on the engine.
    pub(crate) fn listing(&self) -> Listing {
        match &self.cells {
            Cells::Tiles(tiles) => {
                Listing::of(&Tree::of_blocks(self.rule.planes(), tiles.blocks()))
            }
            Cells::Tree(tree) => Listing::of(tree),
        }
    }
}
