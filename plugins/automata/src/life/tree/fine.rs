//! HashLife below the leaves, for rules that are evaluated one cell at a time.
//!
//! Simulating a whole 32 × 32 square is too slow under such rules, so futures are memoised down to
//! squares of 8 × 8.
//!
//! Everything here is a cache, which garbage collection discards.

use std::array::from_fn;

use super::hashlife::{grandchildren_of, quad_at};
use super::table::{Table, hash_of_quad};
use super::{EMPTY, IS_LEAF, LEAF_LEVEL, Node, Quad, Tree, UNKNOWN};
use crate::life::automaton::Memo;
use crate::life::planes::{MAX_PLANES, pack, unpack};

/// The lowest level, at which a square is stored as four rows of four one-byte states.
const ROWS_LEVEL: u32 = 2;

#[derive(Clone, Copy)]
struct Square {
    /// The square's four children, or at `ROWS_LEVEL` its four rows.
    parts: Quad,
    /// The square's centre after 1, 2, 3 and 4 generations.
    futures: [Node; 4],
}

/// The hash-consed squares of one level. Index 0 is the empty square.
struct Level {
    squares: Vec<Square>,
    table: Table,
}

/// The sub-leaf squares of a tree, and their memoised futures.
pub(super) struct Fine {
    /// The levels from [`ROWS_LEVEL`] up to `LEAF_LEVEL`.
    levels: [Level; 3],
    /// The square equal to each leaf, by leaf index, or `UNKNOWN`.
    square_of_leaf: Vec<Node>,
    /// The leaf equal to each square of `LEAF_LEVEL`, or `UNKNOWN`.
    leaf_of_square: Vec<Node>,
    /// The estimated work that has not yet been charged to the step, in nanoseconds.
    cost: u64,
}

impl Default for Fine {
    fn default() -> Self {
        let empty = Square { parts: [EMPTY; 4], futures: [EMPTY; 4] };
        let levels = [(); 3].map(|()| Level { squares: vec![empty], table: Table::new() });
        Self { levels, square_of_leaf: vec![EMPTY], leaf_of_square: vec![EMPTY], cost: 0 }
    }
}

impl Fine {
    pub fn bytes(&self) -> usize {
        self.levels.iter().map(|level| level.squares.len() * (size_of::<Square>() + 16)).sum()
    }

    #[inline(always)]
    fn parts(&self, level: u32, square: Node) -> Quad {
        self.levels[(level - ROWS_LEVEL) as usize].squares[square as usize].parts
    }

    /// Finds or creates the square with these parts.
    #[inline(always)]
    fn square(&mut self, level: u32, parts: Quad) -> Node {
        if parts == [EMPTY; 4] {
            return EMPTY;
        }
        let (Level { squares, table }, hash) =
            (&mut self.levels[(level - ROWS_LEVEL) as usize], hash_of_quad(parts));
        table.find(hash, |square| squares[square as usize].parts == parts).unwrap_or_else(|| {
            table.insert(hash, squares.len() as Node);
            squares.push(Square { parts, futures: [UNKNOWN; 4] });
            squares.len() as Node - 1
        })
    }

    /// Loads several squares into the CPU cache, so that their cache misses overlap.
    #[inline(always)]
    fn prefetch<const N: usize>(&self, level: u32, quads: [Quad; N]) {
        let Level { squares, table } = &self.levels[(level - ROWS_LEVEL) as usize];
        let first_part = |quad: &Quad| squares[table.guess(hash_of_quad(*quad)) as usize].parts[0];
        std::hint::black_box(quads.iter().map(first_part).fold(0, |all, part| all ^ part));
    }

    /// The eight rows of the 8 × 8 square that four 4 × 4 squares form.
    #[inline(always)]
    fn rows(&self, quad: Quad) -> [u64; 8] {
        let parts = quad.map(|square| self.parts(ROWS_LEVEL, square));
        from_fn(|row| {
            u64::from(parts[row / 4 * 2][row % 4])
                | u64::from(parts[row / 4 * 2 + 1][row % 4]) << 32
        })
    }

    /// The centre, after `generations`, of the square of `level` whose children are `quad`. The
    /// result is memoised.
    #[inline(always)]
    fn future(&mut self, memo: &Memo, level: u32, quad: Quad, generations: u64) -> Node {
        if generations == 0 {
            return self.evaluate(memo, level, quad, 0);
        }
        let (square, place) = (self.square(level, quad) as usize, (level - ROWS_LEVEL) as usize);
        let kind = (generations - 1) as usize % 4;
        match self.levels[place].squares[square].futures[kind] {
            UNKNOWN => {
                let future = self.evaluate(memo, level, quad, generations);
                self.levels[place].squares[square].futures[kind] = future;
                future
            }
            known => known,
        }
    }

    /// Computes the same result as `future`, without consulting this square's own memoised futures.
    fn evaluate(&mut self, memo: &Memo, level: u32, quad: Quad, generations: u64) -> Node {
        self.cost += if generations == 0 { 15 } else { 150 };
        if level == ROWS_LEVEL + 1 {
            let mut rows = self.rows(quad);
            if generations == 2 {
                rows = next_rows::<1>(memo, &rows);
            }
            if generations > 0 {
                rows = next_rows::<2>(memo, &rows);
            }
            return self.square(ROWS_LEVEL, from_fn(|row| (rows[row + 2] >> 16) as u32));
        }
        let sixteen = grandchildren_of(quad.map(|square| self.parts(level - 1, square)));
        if generations == 0 {
            return self.square(level - 1, quad_at(&sixteen, 1, 1));
        }
        let half = 1 << (level - 3);
        let first = if generations > half { half } else { 0 };
        let (mut nine, mut four) = ([[EMPTY; 3]; 3], [EMPTY; 4]);
        if first > 0 {
            self.prefetch::<9>(
                level - 1,
                from_fn(|number| quad_at(&sixteen, number / 3, number % 3)),
            );
        }
        for (number, future) in nine.as_flattened_mut().iter_mut().enumerate() {
            *future =
                self.future(memo, level - 1, quad_at(&sixteen, number / 3, number % 3), first);
        }
        self.prefetch::<4>(level - 1, from_fn(|corner| quad_at(&nine, corner / 2, corner % 2)));
        for (corner, future) in four.iter_mut().enumerate() {
            *future = self.future(
                memo,
                level - 1,
                quad_at(&nine, corner / 2, corner % 2),
                generations - first,
            );
        }
        self.square(level - 1, four)
    }
}

/// The next generation of an 8 × 8 square, leaving a border of `MARGIN` cells at 0.
#[inline(always)]
fn next_rows<const MARGIN: usize>(memo: &Memo, rows: &[u64; 8]) -> [u64; 8] {
    let mut next = [0; 8];
    for (row, states) in next.iter_mut().enumerate().take(8 - MARGIN).skip(MARGIN) {
        for column in MARGIN..8 - MARGIN {
            let round = [row - 1, row, row + 1].map(|row| (rows[row] >> (8 * (column - 1))) as u32);
            *states |= u64::from(memo.next(round)) << (8 * column);
        }
    }
    next
}

impl Tree {
    /// The centre of four leaves after up to 8 generations, and the estimated work in nanoseconds.
    pub(super) fn fine_future(
        &mut self,
        memo: &Memo,
        leaves: Quad,
        generations: u64,
    ) -> (Node, u64) {
        let mut fine = self.fine.take().unwrap_or_default();
        let quad = leaves.map(|leaf| self.square_of(leaf, &mut fine));
        let future = fine.evaluate(memo, LEAF_LEVEL + 1, quad, generations);
        let outcome = (self.leaf_of(future, &mut fine), std::mem::take(&mut fine.cost));
        self.fine = Some(fine);
        outcome
    }

    #[inline(always)]
    fn square_of(&self, leaf: Node, fine: &mut Fine) -> Node {
        let number = (leaf & !IS_LEAF) as usize;
        if let Some(&known) = fine.square_of_leaf.get(number).filter(|&&known| known != UNKNOWN) {
            return known;
        }
        let planes = self.planes_of(leaf);
        let quad = from_fn(|outer| {
            let rows: [u64; 8] = from_fn(|row| {
                let [states] = unpack(planes.len(), |plane| {
                    (planes[plane][outer / 2 * 8 + row] >> (outer % 2 * 8) & 0xff).into()
                });
                states
            });
            let quad = from_fn(|inner| {
                fine.square(
                    ROWS_LEVEL,
                    from_fn(|row| (rows[inner / 2 * 4 + row] >> (inner % 2 * 32)) as u32),
                )
            });
            fine.square(ROWS_LEVEL + 1, quad)
        });
        let square = fine.square(LEAF_LEVEL, quad);
        fine.pair(leaf, square);
        square
    }

    #[inline(always)]
    fn leaf_of(&mut self, square: Node, fine: &mut Fine) -> Node {
        if let Some(&known) =
            fine.leaf_of_square.get(square as usize).filter(|&&known| known != UNKNOWN)
        {
            return known;
        }
        let mut planes = [[0; 16]; MAX_PLANES];
        for (corner, part) in fine.parts(LEAF_LEVEL, square).into_iter().enumerate() {
            let rows = fine.rows(fine.parts(ROWS_LEVEL + 1, part));
            for (row, states) in (corner / 2 * 8..).zip(rows).filter(|&(_, states)| states != 0) {
                pack(self.planes, states, |plane, cells| {
                    planes[plane][row] |= u16::from(cells) << (corner % 2 * 8)
                });
            }
        }
        let leaf = self.leaf(&planes);
        fine.pair(leaf, square);
        leaf
    }
}

impl Fine {
    /// Records that `leaf` and `square` hold the same cells.
    fn pair(&mut self, leaf: Node, square: Node) {
        let ways = [
            (&mut self.square_of_leaf, leaf & !IS_LEAF, square),
            (&mut self.leaf_of_square, square, leaf),
        ];
        for (list, number, other) in ways {
            list.resize(list.len().max(number as usize + 1), UNKNOWN);
            list[number as usize] = other;
        }
        self.cost += 300;
    }
}
