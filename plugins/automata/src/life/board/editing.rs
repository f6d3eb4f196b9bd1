//! Copies cells between the board and sketches, whichever engine holds them.

use biotope_core::{I64Vec2, Result};

use super::{Board, Cells};
use crate::life::area::Area;
use crate::life::planes::{Square, capped, occupied, stack_of};
use crate::life::sketch::Sketch;
use crate::life::store::{Store, copy, copy_block};

impl Board {
    /// The area in which cells can be placed.
    pub(crate) fn editable(&self) -> Area {
        self.rule.grid.area().intersection(Area::IN_REACH)
    }

    pub(crate) fn copy(&self, area: Area) -> Result<Sketch> {
        copy(self.store(), area)
    }

    /// Copies the board's cells that stamping `sketch` would overwrite.
    pub(crate) fn copy_under(&self, sketch: &Sketch) -> Result<Sketch> {
        let mut covered = Sketch::default();
        for (key, source) in sketch.blocks() {
            self.store().visit(Area::of_block(key), &mut |_, block| {
                copy_block(&mut covered, key, block, |row| occupied(source, row))
            })?;
        }
        Ok(covered)
    }

    /// Writes a sketch's non-zero cells to the board, clamping their states to the rule's highest.
    /// Returns whether they all fitted the grid.
    pub(crate) fn stamp(&mut self, sketch: &Sketch) -> bool {
        let (editable, highest, mut fits) = (self.editable(), self.rule.highest_state, true);
        for (key, source) in sketch.blocks() {
            let inside = editable.mask(key);
            fits &= (0..64).all(|row| occupied(source, row) & !inside(row) == 0);
            self.change(key, &|block| {
                for row in 0..64 {
                    let mut cells = stack_of(source, row);
                    if source.len() > 1 {
                        cells = capped(cells, highest);
                    }
                    let covered = occupied(source, row) & inside(row);
                    for (plane, cells) in block.iter_mut().zip(cells) {
                        plane.0[row] = plane.0[row] & !covered | cells & covered;
                    }
                }
            });
        }
        fits
    }

    /// Clears the board wherever `sketch` has a non-zero cell.
    pub(crate) fn erase(&mut self, sketch: &Sketch) {
        for (key, source) in sketch.blocks() {
            self.change(key, &|block| {
                for plane in block {
                    (0..64).for_each(|row| plane.0[row] &= !occupied(source, row));
                }
            });
        }
    }

    fn change(&mut self, key: I64Vec2, change: &dyn Fn(&mut [Square])) {
        if self.editable().blocks().contains(key) {
            self.costs.longest_forecast = 0;
            match &mut self.cells {
                Cells::Tiles(tiles) => tiles.change(key, change),
                Cells::Tree(tree) => tree.change(key, change),
            }
        }
    }
}
