//! Ghost cells for grids whose edges are joined with a twist or a shift.
//!
//! Before each generation, a one-cell border round the grid is filled with copies of the cells
//! across the edges. Afterwards it is cleared.

use biotope_core::{I64Vec2, i64vec2};

use super::Tiles;
use crate::life::area::Area;
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, code, occupied, set_bits, state_in};
use crate::life::store::Store;

impl Tiles {
    pub(super) fn fill_border(&mut self) {
        if !self.grid.has_seams() {
            return;
        }
        let (grid, mut images) = (self.grid.area(), Vec::new());
        let inner = grid.inflated(-1);
        for (key, block) in self.blocks().filter(|(key, _)| !inner.covers(Area::of_block(*key))) {
            let is_inner = inner.mask(key);
            for row in 0..BLOCK_SIDE as usize {
                for column in set_bits(occupied(block, row) & !is_inner(row)) {
                    let state = state_in(block.iter().map(|plane| plane.0[row]), column);
                    let cell = key * BLOCK_SIDE + i64vec2(column.into(), row as i64);
                    self.grid.for_each_image(cell - grid.min, |image| {
                        images.push((grid.min + image, state))
                    });
                }
            }
        }
        let key_of = |&(place, _): &(I64Vec2, u8)| place >> BLOCK_LEVEL;
        images.sort_by_key(|image| key_of(image).to_array());
        for images in images.chunk_by(|one, other| key_of(one) == key_of(other)) {
            self.change(key_of(&images[0]), &|block| {
                for &(place, state) in images {
                    let within = place & (BLOCK_SIDE - 1);
                    for plane in set_bits(code(state).into()) {
                        block[plane as usize].0[within.y as usize] |= 1 << within.x;
                    }
                }
            });
        }
    }

    pub(super) fn clear_border(&mut self) {
        if !self.grid.has_seams() {
            return;
        }
        let grid = self.grid.area();
        let outer = self.blocks().filter(|(key, _)| !grid.covers(Area::of_block(*key)));
        let spilled = outer.filter(|&(key, block)| {
            let inside = grid.mask(key);
            (0..64).any(|row| occupied(block, row) & !inside(row) != 0)
        });
        for key in Vec::from_iter(spilled.map(|(key, _)| key)) {
            let inside = grid.mask(key);
            self.change(key, &|block| {
                for plane in block {
                    (0..64).for_each(|row| plane.0[row] &= inside(row));
                }
            });
        }
    }
}
