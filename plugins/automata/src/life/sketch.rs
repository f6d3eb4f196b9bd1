//! A sparse set of cells outside the engines, such as a file's content, a pen stroke or a
//! selection.

use std::collections::BTreeMap;

use biotope_core::{I64Vec2, Result, Stream, i64vec2, refuse};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::area::Area;
use super::planes::{
    BLOCK_LEVEL, BLOCK_SIDE, MAX_PLANES, Plane, Square, Stack, code, occupied, planes_for,
    set_bits, stack_of, state_in,
};

/// The memory limit of one sketch, in MiB.
const MAX_MEBIBYTES: usize = 256;
const MAX_SQUARES: usize = (MAX_MEBIBYTES << 20) / size_of::<Square>();

/// A sparse map of blocks that can be transformed, and stamped on a board.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sketch {
    /// The blocks, keyed by (row, column). Each has only as many planes as its states need.
    blocks: BTreeMap<(i64, i64), Vec<Square>>,
    /// The total number of planes in all blocks, for the memory limit.
    squares: usize,
}

impl Sketch {
    /// Fills `area` with random cells, each alive with probability `density`, rounded to 16 binary
    /// places.
    pub fn soup(area: Area, density: f32, stream_of_row: impl Fn(u64) -> Stream) -> Result<Self> {
        let chance = (density * 65_536.0).round() as u32;
        // This draws 64 cells at once. From the lowest binary digit of the chance upward, AND with
        // a random word halves the probability so far, and OR halves it and adds a half.
        let word = |stream: &mut Stream| match chance {
            65_536.. => u64::MAX,
            _ => (chance.trailing_zeros()..16).fold(0, |word, digit| match chance >> digit & 1 {
                1 => word | stream.bits(),
                _ => word & stream.bits(),
            }),
        };
        let (mut soup, keys) = (Self::default(), area.blocks());
        for y in area.min.y..area.max.y {
            let (mut stream, row) = (stream_of_row(y as u64), (y & (BLOCK_SIDE - 1)) as usize);
            for key in (keys.min.x..keys.max.x).map(|x| i64vec2(x, y >> BLOCK_LEVEL)) {
                soup.block_mut(key, 1)?[0].0[row] = word(&mut stream) & area.mask(key)(row);
            }
        }
        Ok(soup)
    }

    /// Yields each block's key and planes, in row-major order.
    pub fn blocks(&self) -> impl Iterator<Item = (I64Vec2, &[Square])> + Clone {
        self.blocks.iter().map(|(&(y, x), block)| (i64vec2(x, y), &block[..]))
    }

    /// Returns the block `key`, creating or extending it to have at least `planes` planes.
    pub fn block_mut(&mut self, key: I64Vec2, planes: usize) -> Result<&mut [Square]> {
        let block = self.blocks.entry((key.y, key.x)).or_default();
        if block.len() < planes {
            self.squares += planes - block.len();
            check_room(self.squares)?;
            block.reserve_exact(planes - block.len());
            block.resize(planes, Square::default());
        }
        Ok(block)
    }

    /// Sets `length` cells, from `start` to the right.
    pub fn set_run(&mut self, start: I64Vec2, length: i64, state: u8) -> Result<()> {
        let (run, planes) = (Area::sized(start, i64vec2(length, 1)), planes_for(state));
        check_room((length / BLOCK_SIDE) as usize * planes)?;
        let row = (start.y & (BLOCK_SIDE - 1)) as usize;
        for key in run.blocks().places() {
            let cells = run.mask(key)(row);
            for (number, plane) in self.block_mut(key, planes)?.iter_mut().enumerate() {
                let marked = if code(state) >> number & 1 == 1 { cells } else { 0 };
                plane.0[row] = plane.0[row] & !cells | marked;
            }
        }
        Ok(())
    }

    /// Calls `visit` with the position and state of each cell not in state 0, in row-major order.
    pub fn for_each_cell(&self, mut visit: impl FnMut(I64Vec2, u8)) {
        let blocks: Vec<(I64Vec2, &[Square])> = self.blocks().collect();
        for band in blocks.chunk_by(|left, right| left.0.y == right.0.y) {
            for row in 0..BLOCK_SIDE as usize {
                for &(key, block) in band {
                    for column in set_bits(occupied(block, row)) {
                        let state = state_in(block.iter().map(|plane| plane.0[row]), column);
                        visit(key * BLOCK_SIDE + i64vec2(column.into(), row as i64), state);
                    }
                }
            }
        }
    }

    pub fn bounds(&self) -> Option<Area> {
        self.blocks().filter_map(|(key, block)| bounds_of(key, block)).reduce(Area::union)
    }

    pub fn shifted(&self, offset: I64Vec2) -> Result<Self> {
        let (whole, part) = (offset >> BLOCK_LEVEL, offset & (BLOCK_SIDE - 1));
        let mut moved = Self::default();
        for (key, block) in self.blocks() {
            for (number, plane) in block.iter().enumerate() {
                let mut quarters = [[Square::default(); 2]; 2];
                for (row, &cells) in (part.y as usize..).zip(&plane.0) {
                    let ([left, right], wide) =
                        (&mut quarters[row / 64], u128::from(cells) << part.x);
                    (left.0[row % 64], right.0[row % 64]) = (wide as u64, (wide >> 64) as u64);
                }
                for (corner, quarter) in (0..).zip(quarters.as_flattened()) {
                    if *quarter != Square::default() {
                        let key = key + whole + i64vec2(corner % 2, corner / 2);
                        let target = &mut moved.block_mut(key, number + 1)?[number];
                        target.0.iter_mut().zip(quarter.0).for_each(|(row, cells)| *row |= cells);
                    }
                }
            }
        }
        Ok(moved)
    }

    /// Mirrors the sketch horizontally: column x becomes column −1 − x.
    pub fn mirrored(&self) -> Self {
        self.mapped(|key| i64vec2(-1 - key.x, key.y), |plane| plane.0.map(u64::reverse_bits))
    }

    /// Swaps the sketch's columns and rows.
    pub fn transposed(&self) -> Self {
        let transpose = |plane: &Square| {
            let mut turned = [0; 64];
            for (row, &cells) in plane.0.iter().enumerate() {
                set_bits(cells).for_each(|column| turned[column as usize] |= 1 << row);
            }
            turned
        };
        self.mapped(|key| i64vec2(key.y, key.x), transpose)
    }

    /// Moves each cell to the position that `moved` maps it to.
    pub fn rearranged(&self, moved: impl Fn(I64Vec2) -> I64Vec2) -> Result<Self> {
        let mut outcome = Ok(Self::default());
        self.for_each_cell(|place, state| {
            if let Some(error) =
                outcome.as_mut().ok().and_then(|new| new.set_run(moved(place), 1, state).err())
            {
                outcome = Err(error);
            }
        });
        outcome
    }

    /// Yields every row of every block.
    pub fn rows(&self) -> impl Iterator<Item = Stack> {
        self.blocks.values().flat_map(|block| (0..64).map(|row| stack_of(block, row)))
    }

    /// Applies `change` to every row of every block. Its result must fit in the block's existing
    /// planes.
    pub fn change_rows(&mut self, change: fn(Stack) -> Stack) {
        for block in self.blocks.values_mut() {
            for row in 0..64 {
                let stack = change(stack_of(block, row));
                block.iter_mut().zip(stack).for_each(|(plane, cells)| plane.0[row] = cells);
            }
        }
    }

    fn mapped(&self, move_key: fn(I64Vec2) -> I64Vec2, change: fn(&Square) -> [u64; 64]) -> Self {
        let blocks = self.blocks().map(|(key, block)| {
            let key = move_key(key);
            ((key.y, key.x), block.iter().map(|plane| Plane(change(plane))).collect())
        });
        Self { blocks: blocks.collect(), squares: self.squares }
    }
}

/// Each block is serialised as its key and the rows of all its planes.
impl Serialize for Sketch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rows = |block: &[Square]| block.iter().flat_map(|plane| plane.0).collect::<Vec<u64>>();
        serializer
            .collect_seq(self.blocks().map(|(key, block)| (key, rows(block))).collect::<Vec<_>>())
    }
}

impl<'de> Deserialize<'de> for Sketch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut sketch = Self::default();
        for (key, rows) in Vec::<(I64Vec2, Vec<u64>)>::deserialize(deserializer)? {
            let (planes, _) = rows.as_chunks();
            if !Area::IN_REACH.blocks().contains(key) || planes.len() > MAX_PLANES {
                return Err(D::Error::custom("a block of cells is impossible"));
            }
            let block = sketch.block_mut(key, planes.len()).map_err(D::Error::custom)?;
            block.iter_mut().zip(planes).for_each(|(plane, rows)| plane.0 = *rows);
        }
        Ok(sketch)
    }
}

fn check_room(squares: usize) -> Result<()> {
    if squares > MAX_SQUARES {
        refuse!(
            "there are too many cells: spelled out, they would take over {MAX_MEBIBYTES} MiB. \
             Only a macrocell file (.mc) holds more"
        );
    }
    Ok(())
}

/// The bounding box of a block's cells, or `None` if the block is empty.
#[inline(always)]
pub(crate) fn bounds_of(key: I64Vec2, block: &[Square]) -> Option<Area> {
    let (mut columns, mut rows) = (0, 0);
    for plane in block {
        for (row, &cells) in plane.0.iter().enumerate() {
            columns |= cells;
            rows |= u64::from(cells != 0) << row;
        }
    }
    let first = i64vec2(columns.trailing_zeros().into(), rows.trailing_zeros().into());
    let last = i64vec2(columns.checked_ilog2()?.into(), rows.checked_ilog2()?.into());
    Some(Area::spanning(first, last).shifted(key * BLOCK_SIDE))
}
