//! The tile engine: the board as a sparse set of 64 × 64 tiles, each holding the current and the
//! previous generation.
//!
//! A tile sleeps while it and its halo, the cells adjacent to it, are the same as two generations
//! ago. Its previous generation is then also its next, so still lifes and period-2 oscillators cost
//! nothing. Space without a tile is empty, and a tile is created when a neighbour wakes it.

mod frame;
mod many_states;
mod range;
mod seams;
mod step;

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use biotope_core::{I64Vec2, Result, SimdLevel};
use fearless_simd::dispatch;
use frame::{DIRECTIONS, Frame};
use hashbrown::HashMap;
use many_states::Changes;

use super::area::Area;
use super::planes::{MAX_PLANES, Square, difference, is_blank, occupied};
use super::rule::{Family, Grid, Rule};
use super::sketch::bounds_of;
use super::store::{Store, Visit};

/// The index of the blank sentinel tile that stands for a neighbour not yet created.
const MISSING: u32 = 0;
/// The index of the blank sentinel tile that stands for a neighbour outside the grid.
const WALL: u32 = 1;
/// The index of the first real tile.
const FIRST: usize = 2;

/// The cells of a board, as parallel arrays indexed by tile.
pub(crate) struct Tiles {
    planes: usize,
    grid: Grid,
    /// The index of the tile at each key.
    indices: HashMap<I64Vec2, u32>,
    /// The key of each tile, or `None` if its index is not in use.
    keys: Vec<Option<I64Vec2>>,
    links: Vec<Links>,
    /// The planes of each tile in the current generation.
    now: Vec<Square>,
    /// The planes of each tile in the previous generation, which the next one overwrites.
    before: Vec<Square>,
    /// Whether each tile is awake, for the next generation and for the one after it.
    awake: [Vec<AtomicBool>; 2],
    /// Requests to create a missing neighbour, as (requesting tile, direction).
    requested: Mutex<Vec<(u32, usize)>>,
    free_list: Vec<u32>,
    /// The number of tiles that the last generation computed.
    busy: u64,
    /// The changed cells of the current and previous generations, for the rules in `many_states`.
    changes: Option<[Vec<Changes>; 2]>,
    /// The number of cells that the last generation evaluated one at a time.
    busy_cells: u64,
}

#[derive(Clone, Copy)]
struct Links {
    /// The indices of the adjacent tiles, in the order of [`DIRECTIONS`].
    neighbours: [u32; 8],
    frame: Frame,
}

/// A copy of the cells, to which a failed step rolls back.
#[derive(Default)]
pub(crate) struct Snapshot {
    keys: Vec<Option<I64Vec2>>,
    cells: Vec<Square>,
}

impl Tiles {
    pub fn new(rule: &Rule) -> Self {
        let blank = vec![Square::default(); FIRST * rule.planes()];
        Self {
            planes: rule.planes(),
            grid: rule.grid,
            indices: HashMap::new(),
            keys: vec![None; FIRST],
            links: vec![Links { neighbours: [WALL; 8], frame: Frame::WHOLE }; FIRST],
            now: blank.clone(),
            before: blank,
            awake: [(); 2].map(|()| (0..FIRST).map(|_| AtomicBool::new(false)).collect()),
            requested: Mutex::default(),
            free_list: Vec::new(),
            busy: 0,
            changes: (rule.has_marks() || matches!(rule.family, Family::Automaton(_)))
                .then(|| [(); 2].map(|()| vec![Changes::default(); FIRST])),
            busy_cells: 0,
        }
    }

    /// The estimated memory for `tiles` tiles and a snapshot of them, in bytes.
    pub fn bytes_for(tiles: u128, planes: usize) -> u128 {
        tiles.saturating_mul((3 * planes * size_of::<Square>() + 128) as u128)
    }

    pub fn count(&self) -> u64 {
        self.indices.len() as u64
    }

    pub fn snapshot(&self, into: &mut Snapshot) {
        into.keys.clone_from(&self.keys);
        into.cells.clone_from(&self.now);
    }

    pub fn restored(snapshot: &Snapshot, rule: &Rule) -> Self {
        let mut tiles = Self::new(rule);
        for (key, block) in snapshot.keys.iter().zip(snapshot.cells.chunks(rule.planes())) {
            if let Some(key) = key.filter(|_| !is_blank(block)) {
                tiles.change(key, &|cells| cells.copy_from_slice(block));
            }
        }
        tiles
    }

    pub fn blocks(&self) -> impl Iterator<Item = (I64Vec2, &[Square])> {
        self.keys
            .iter()
            .zip(self.now.chunks(self.planes))
            .filter_map(|(key, block)| Some(((*key)?, block)))
    }

    fn planes_of(&self, tile: usize) -> std::ops::Range<usize> {
        tile * self.planes..(tile + 1) * self.planes
    }

    fn find_or_make(&mut self, key: I64Vec2) -> usize {
        if let Some(&tile) = self.indices.get(&key) {
            return tile as usize;
        }
        let tile = self.free_list.pop().unwrap_or_else(|| {
            self.keys.push(None);
            self.links.push(self.links[0]);
            self.awake.iter_mut().for_each(|flags| flags.push(AtomicBool::new(false)));
            for cells in [&mut self.now, &mut self.before] {
                cells.resize(self.keys.len() * self.planes, Square::default());
            }
            self.changes.iter_mut().flatten().for_each(|changes| changes.push(Changes::default()));
            self.keys.len() as u32 - 1
        });
        self.indices.insert(key, tile);
        let neighbours =
            DIRECTIONS.map(|direction| match frame::neighbour(self.grid, key, direction) {
                Some(other) => self.indices.get(&other).copied().unwrap_or(MISSING),
                None => WALL,
            });
        self.keys[tile as usize] = Some(key);
        self.links[tile as usize] = Links { neighbours, frame: Frame::of(self.grid, key) };
        self.relink(tile as usize, tile);
        tile as usize
    }

    /// Makes the links from a tile's neighbours to it point at `replacement`.
    fn relink(&mut self, tile: usize, replacement: u32) {
        for (direction, neighbour) in self.links[tile].neighbours.into_iter().enumerate() {
            if neighbour > WALL {
                self.links[neighbour as usize].neighbours[(direction + 4) % 8] = replacement;
            }
        }
    }

    fn wake_neighbour(&mut self, tile: usize, direction: usize) {
        let key =
            self.keys[tile].and_then(|key| frame::neighbour(self.grid, key, DIRECTIONS[direction]));
        if let Some(neighbour) = key.map(|key| self.find_or_make(key)) {
            *self.awake[0][neighbour].get_mut() = true;
        }
    }

    /// Frees the tiles that are asleep and blank in both generations.
    fn sweep(&mut self) {
        for tile in FIRST..self.keys.len() {
            let is_idle = !self.awake.iter_mut().any(|flags| *flags[tile].get_mut())
                && [&self.now, &self.before]
                    .iter()
                    .all(|cells| is_blank(&cells[self.planes_of(tile)]));
            if let Some(key) = self.keys[tile].take_if(|_| is_idle) {
                self.relink(tile, MISSING);
                self.indices.remove(&key);
                self.free_list.push(tile as u32);
            }
        }
    }
}

impl Store for Tiles {
    fn visit(&self, area: Area, visit: Visit<'_>) -> Result<()> {
        let keys = area.blocks();
        if keys.size().x.saturating_mul(keys.size().y) >= self.count() as i64 {
            return self
                .blocks()
                .filter(|(key, _)| keys.contains(*key))
                .try_for_each(|(key, block)| visit(key, block));
        }
        let mut found =
            keys.places().filter_map(|key| Some((key, *self.indices.get(&key)? as usize)));
        found.try_for_each(|(key, tile)| visit(key, &self.now[self.planes_of(tile)]))
    }

    fn change(&mut self, key: I64Vec2, change: &dyn Fn(&mut [Square])) {
        let tile = self.find_or_make(key);
        let planes = self.planes_of(tile);
        let (mut old, seen) =
            ([Square::default(); MAX_PLANES], if self.changes.is_some() { self.planes } else { 1 });
        old[..seen].copy_from_slice(&self.now[planes.clone()][..seen]);
        change(&mut self.now[planes.clone()]);
        let changed = difference(&old[..seen], &self.now[planes]);
        if let Some([changes, _]) = &mut self.changes {
            changes[tile].add_edit(&changed);
        }
        // An edited tile does not follow from its previous generation, so it stays awake for two.
        self.awake.iter_mut().for_each(|flags| *flags[tile].get_mut() = true);
        let wake_set = self.links[tile].frame.wake_set(&changed);
        for direction in (0..8).filter(|&direction| wake_set.neighbours[direction]) {
            self.wake_neighbour(tile, direction);
        }
        self.busy = self.count();
    }

    fn population(&self) -> u128 {
        let mut population = 0_u64;
        dispatch!(SimdLevel::best().level(), _ => {
            for block in self.now.chunks(self.planes) {
                match block {
                    [only] => only.0.iter().for_each(|row| population += u64::from(row.count_ones())),
                    _ => (0..64).for_each(|row| population += u64::from(occupied(block, row).count_ones())),
                }
            }
        });
        population.into()
    }

    fn bounds(&self) -> Option<Area> {
        self.blocks().fold(None, |bounds: Option<Area>, (key, block)| match bounds {
            Some(known) if known.covers(Area::of_block(key)) => bounds,
            _ => bounds.into_iter().chain(bounds_of(key, block)).reduce(Area::union),
        })
    }
}
