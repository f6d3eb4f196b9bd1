//! One generation of a square of cells, for both engines. The loops are plain, so that the
//! compiler turns them into whatever SIMD their caller was dispatched to.
#![expect(clippy::needless_range_loop, reason = "loops over fixed ranges vectorise best")]

use std::sync::Arc;

use super::automaton::Memo;
use super::circuit::{CELLS, Circuit, MAX_VALUES};
use super::marks::{self, HISTORY_PLANES};
use super::planes::{Plane, Word, code};
use super::rule::{Family, Ring, Rule};
use super::stencil::Stencil;

/// Where row 0 is in a column that has room above and below. It keeps rows aligned.
const TOP: usize = 16;
type Column<W> = Plane<W, 96>;

/// A circuit is run on so many rows at a time, which keeps its values in the nearest cache.
const BAND: usize = 16;

/// Working room for a circuit.
pub(crate) type Scratch<W> = Vec<Plane<W, BAND>>;

/// The live cells round a square. Each row comes three times: as seen from one cell to its east,
/// as it is, and as seen from one cell to its west.
pub(crate) struct Surroundings<W, F> {
    pub above: [W; 3],
    pub row: F,
    pub below: [W; 3],
}

#[derive(Clone)]
pub(crate) struct Kernel {
    /// For even and odd generations; none for Conway's rule, which has a shorter way.
    circuits: Option<[Circuit; 2]>,
    family: Family,
    last_code: u16,
    ring: Ring,
    /// For the rules, or the states, that are run a cell at a time.
    pub memo: Option<Arc<Memo>>,
    /// For Larger than Life.
    pub stencil: Option<Arc<Stencil>>,
}

impl Kernel {
    pub fn of(rule: &Rule) -> Self {
        let conway = |alive: usize, ring: usize| {
            ring.count_ones() == 3 || (alive == 1 && ring.count_ones() == 2)
        };
        let is_conway = (0..512)
            .all(|index| rule.table[index / 256][index % 256] == conway(index / 256, index % 256));
        let (table, has_short_way) = (rule.table, rule.family == Family::Life || rule.has_marks());
        Self {
            circuits: (!is_conway || !has_short_way)
                .then(|| rule.tables().each_ref().map(Circuit::of)),
            family: rule.family.clone(),
            last_code: code(rule.highest_state),
            ring: rule.neighbourhood.ring(),
            memo: match &rule.family {
                Family::Automaton(automaton) => Some(automaton.memo()),
                Family::Super => {
                    let next = move |own, neighbours| marks::next_super(&table, own, neighbours);
                    Some(Arc::new(Memo::new(Arc::new(next), rule.neighbourhood)))
                }
                _ => None,
            },
            stencil: match &rule.family {
                Family::LargerThanLife(range) => Some(Arc::new(Stencil::of(range.clone()))),
                _ => None,
            },
        }
    }

    #[inline(always)]
    pub fn is_conway(&self) -> bool {
        self.circuits.is_none() && !self.has_marks()
    }

    /// Whether its live cells follow Conway's rule, whatever marks they leave.
    pub fn grows_as_conways(&self) -> bool {
        self.circuits.is_none()
    }

    #[inline(always)]
    pub fn has_marks(&self) -> bool {
        matches!(self.family, Family::History | Family::Super)
    }

    /// Roughly the nanoseconds that a generation of one block takes.
    pub fn cost(&self) -> u64 {
        let gates = self.circuits.as_ref().map_or(0, |both| 60 + 8 * both[0].gates() as u64);
        match (&self.stencil, &self.family) {
            (Some(stencil), _) => stencil.cost(),
            (_, Family::Automaton(_)) => 400,
            _ => gates + if self.has_marks() { 400 } else { 80 },
        }
    }

    /// The same as [`step`](Self::step), for a rule with marks and cells in states up to 6.
    #[inline(always)]
    pub fn step_history<W: Word, const N: usize>(
        &self,
        living: Surroundings<W, impl Fn(usize) -> [W; 3]>,
        walls: Option<Surroundings<W, impl Fn(usize) -> [W; 3]>>,
        now: &[Plane<W, N>],
        next: &mut [Plane<W, N>],
        scratch: &mut Scratch<W>,
    ) {
        let (mut lives, mut by_wall) = (Plane::<W, N>::default(), Plane::<W, N>::default());
        match &self.circuits {
            None => _ = conway(living, &mut Sums::default(), &mut lives),
            Some(circuits) => lives = switched(&circuits[0], living, scratch),
        }
        if let Some(walls) = walls {
            by_wall = touching(walls, self.ring);
        }
        let mut new = [Plane::default(); HISTORY_PLANES];
        for row in 0..N {
            let cells = [now[0].0[row], now[1].0[row], now[2].0[row], now[3].0[row]];
            [new[0].0[row], new[1].0[row], new[2].0[row], new[3].0[row]] =
                marks::next_history(cells, lives.0[row], by_wall.0[row]);
        }
        next[..HISTORY_PLANES].copy_from_slice(&new);
        next[HISTORY_PLANES..].fill(Plane::default());
    }

    /// Writes the generation after `now`, which is numbered `generation`.
    #[inline(always)]
    pub fn step<W: Word, const N: usize>(
        &self,
        generation: u64,
        around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
        now: &[Plane<W, N>],
        next: &mut [Plane<W, N>],
        scratch: &mut Scratch<W>,
    ) {
        let lives = match &self.circuits {
            None => {
                conway(around, &mut Sums::default(), &mut next[0]);
                return;
            }
            Some(circuits) => switched(&circuits[(generation % 2) as usize], around, scratch),
        };
        match self.family {
            Family::WireWorld => conduct(&lives, now, next),
            _ => self.settle(&lives, now, next),
        }
    }

    /// Writes the generation in which these cells live, as far as the dying leave them room.
    #[inline(always)]
    pub fn settle<W: Word, const N: usize>(
        &self,
        lives: &Plane<W, N>,
        now: &[Plane<W, N>],
        next: &mut [Plane<W, N>],
    ) {
        match next {
            [only] => *only = *lives,
            _ => age(lives, self.last_code, now, next),
        }
    }
}

/// The cells that have any of these as a neighbour within `ring`.
#[inline(always)]
pub(crate) fn touching<W: Word, const N: usize>(
    around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
    ring: Ring,
) -> Plane<W, N> {
    let (columns, mut near) = (columns_of::<W, N>(around), Plane::default());
    for (side, &(column, row)) in CELLS[..8].iter().enumerate() {
        if ring >> side & 1 == 1 {
            let cells = &columns[usize::from(column)].0[TOP - 1 + usize::from(row)..][..N];
            for row in 0..N {
                near.0[row] = near.0[row] | cells[row];
            }
        }
    }
    near
}

#[inline(always)]
fn columns_of<W: Word, const N: usize>(
    around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
) -> [Column<W>; 3] {
    let mut columns = [Column::default(); 3];
    for side in 0..3 {
        (columns[side].0[TOP - 1], columns[side].0[TOP + N]) =
            (around.above[side], around.below[side]);
    }
    for row in 0..N {
        [columns[0].0[TOP + row], columns[1].0[TOP + row], columns[2].0[TOP + row]] =
            (around.row)(row);
    }
    columns
}

#[inline(always)]
fn add<W: Word>([a, b, c]: [W; 3]) -> (W, W) {
    (a ^ b ^ c, a & b | c & (a ^ b))
}

/// Working room for [`conway`]: the two binary digits of the sum of each three cells in a row.
#[derive(Default)]
pub(crate) struct Sums<W: Word> {
    ones: Column<W>,
    twos: Column<W>,
}

/// A cell lives if its nine hold three, or if it is alive and they hold four. Returns the columns
/// in which `next` has changed.
#[inline(always)]
pub(crate) fn conway<W: Word, const N: usize>(
    around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
    Sums { ones, twos }: &mut Sums<W>,
    next: &mut Plane<W, N>,
) -> W {
    (ones.0[TOP - 1], twos.0[TOP - 1]) = add(around.above);
    (ones.0[TOP + N], twos.0[TOP + N]) = add(around.below);
    for row in 0..N {
        (ones.0[TOP + row], twos.0[TOP + row]) = add((around.row)(row));
    }
    let mut changed = W::default();
    for row in 0..N {
        let at = TOP + row;
        let (one, carried) = add([ones.0[at - 1], ones.0[at], ones.0[at + 1]]);
        let (two, four) = add([twos.0[at - 1], twos.0[at], twos.0[at + 1]]);
        let (is_from_2_to_5, is_3_or_4) = (four ^ (two | carried), !(one ^ two ^ carried));
        let lives = is_from_2_to_5 & is_3_or_4 & (one | (around.row)(row)[1]);
        changed = changed | (lives ^ next.0[row]);
        next.0[row] = lives;
    }
    changed
}

#[inline(always)]
fn switched<W: Word, const N: usize>(
    circuit: &Circuit,
    around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
    scratch: &mut Scratch<W>,
) -> Plane<W, N> {
    let columns = columns_of::<W, N>(around);
    if scratch.is_empty() {
        scratch.resize(MAX_VALUES, Plane::default());
        scratch[1] = Plane([!W::default(); BAND]);
    }
    let (values, mut lives) = (&mut scratch[..MAX_VALUES], Plane::default());
    let pick = |cell: W, dead: W, alive: W| dead ^ (cell & (dead ^ alive));
    for (band, lives) in lives.0.chunks_exact_mut(BAND).enumerate() {
        let mut count = 2;
        for layer in &circuit.layers {
            let mut cells = [[W::default(); BAND]; 2];
            for (cells, (column, row)) in cells.iter_mut().zip(layer.cells) {
                let top = TOP - 1 + usize::from(row) + band * BAND;
                cells.copy_from_slice(&columns[usize::from(column)].0[top..][..BAND]);
            }
            for gate in &layer.gates {
                let input = |number: usize| &values[usize::from(gate[number]) % MAX_VALUES].0;
                let (a, b, c, d, mut value) =
                    (input(0), input(1), input(2), input(3), Plane::default());
                for row in 0..BAND {
                    let (first, second) = (cells[0][row], cells[1][row]);
                    value.0[row] =
                        pick(second, pick(first, a[row], b[row]), pick(first, c[row], d[row]));
                }
                values[count % MAX_VALUES] = value;
                count += 1;
            }
        }
        lives.copy_from_slice(&values[circuit.output].0);
    }
    lives
}

/// Counts the dying cells on by one, and clears those in the last state.
#[inline(always)]
fn age<W: Word, const N: usize>(
    lives: &Plane<W, N>,
    last_code: u16,
    now: &[Plane<W, N>],
    next: &mut [Plane<W, N>],
) {
    let (mut carry, mut stays) = ([W::default(); N], [W::default(); N]);
    for plane in 1..now.len() {
        let last = if last_code >> plane & 1 == 1 { !W::default() } else { W::default() };
        for row in 0..N {
            carry[row] = carry[row] | now[plane].0[row];
            stays[row] = stays[row] | (now[plane].0[row] ^ last);
        }
    }
    let mut new = Plane::default();
    for row in 0..N {
        new.0[row] = lives.0[row] & !carry[row];
        carry[row] = carry[row] | now[0].0[row] & !lives.0[row];
    }
    next[0] = new;
    for plane in 1..now.len() {
        for row in 0..N {
            new.0[row] = (now[plane].0[row] ^ carry[row]) & stays[row];
            carry[row] = carry[row] & now[plane].0[row];
        }
        next[plane] = new;
    }
}

#[inline(always)]
fn conduct<W: Word, const N: usize>(
    excited: &Plane<W, N>,
    now: &[Plane<W, N>],
    next: &mut [Plane<W, N>],
) {
    let (heads, tails, wire) = (&now[0], &now[1], &now[2]);
    let (mut new_heads, mut new_wire) = (Plane::default(), Plane::default());
    for row in 0..N {
        new_heads.0[row] = wire.0[row] & excited.0[row];
        new_wire.0[row] = tails.0[row] | wire.0[row] & !excited.0[row];
    }
    (next[0], next[1], next[2]) = (new_heads, *heads, new_wire);
}
