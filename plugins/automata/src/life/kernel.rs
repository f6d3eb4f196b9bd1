//! Bit-sliced kernels that advance a square of cells by one generation, for both engines.
//!
//! Each bit of a word is a cell, so one bitwise operation acts on a whole row. The loops are kept
//! simple, so that the compiler vectorises them for the SIMD level that the caller dispatched to.
#![expect(clippy::needless_range_loop, reason = "loops over fixed ranges vectorise best")]

use std::sync::Arc;

use super::automaton::Memo;
use super::circuit::{CELLS, Circuit, MAX_VALUES};
use super::marks::{self, HISTORY_PLANES};
use super::planes::{Plane, Word, code};
use super::rule::{Family, Ring, Rule};
use super::stencil::Stencil;

/// The index of row 0 in a `Column`. A multiple of 16 keeps the rows aligned for SIMD.
const TOP: usize = 16;
/// The rows of a square, with padding for the halo rows above and below.
type Column<W> = Plane<W, 96>;

/// The number of rows for which a circuit is evaluated at once, so that its values stay in L1
/// cache.
const BAND: usize = 16;

/// Scratch buffer for a circuit's intermediate values.
pub(crate) type Scratch<W> = Vec<Plane<W, BAND>>;

/// The live cells of a square and of its one-cell halo.
///
/// Each row is given as three words, in which a cell's bit holds its west neighbour, the cell
/// itself and its east neighbour. `row` maps a row's index to those words, and `above` and `below`
/// are the halo rows.
pub(crate) struct Surroundings<W, F> {
    pub above: [W; 3],
    pub row: F,
    pub below: [W; 3],
}

/// A rule, compiled into the form in which the engines run it.
#[derive(Clone)]
pub(crate) struct Kernel {
    /// The circuits for even and odd generations. `None` for Conway's rule, which has a fast path.
    circuits: Option<[Circuit; 2]>,
    family: Family,
    /// The plane code of the rule's highest state.
    last_code: u16,
    ring: Ring,
    /// The transition cache, for rules or states that are evaluated one cell at a time.
    pub memo: Option<Arc<Memo>>,
    /// The neighbourhood-sum stencil, for Larger than Life.
    pub stencil: Option<Arc<Stencil>>,
}

impl Kernel {
    pub fn of(rule: &Rule) -> Self {
        let conway = |alive: usize, ring: usize| {
            ring.count_ones() == 3 || (alive == 1 && ring.count_ones() == 2)
        };
        let is_conway = (0..512)
            .all(|index| rule.table[index / 256][index % 256] == conway(index / 256, index % 256));
        let (table, has_fast_path) = (rule.table, rule.family == Family::Life || rule.has_marks());
        Self {
            circuits: (!is_conway || !has_fast_path)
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

    /// Whether the live cells follow Conway's rule, ignoring any History or Super marks.
    pub fn has_conway_dynamics(&self) -> bool {
        self.circuits.is_none()
    }

    #[inline(always)]
    pub fn has_marks(&self) -> bool {
        matches!(self.family, Family::History | Family::Super)
    }

    /// The estimated time to advance one block by one generation, in nanoseconds.
    pub fn cost(&self) -> u64 {
        let gates = self.circuits.as_ref().map_or(0, |both| 60 + 8 * both[0].gates() as u64);
        match (&self.stencil, &self.family) {
            (Some(stencil), _) => stencil.cost(),
            (_, Family::Automaton(_)) => 400,
            _ => gates + if self.has_marks() { 400 } else { 80 },
        }
    }

    /// Like [`step`](Self::step), for a History or Super rule whose cells are all in states up to
    /// 6. `walls` may be `None` if no wall is near.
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
            Some(circuits) => lives = run_circuit(&circuits[0], living, scratch),
        }
        if let Some(walls) = walls {
            by_wall = adjacent_cells(walls, self.ring);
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

    /// Writes the successor of `now` to `next`. `generation` is the generation number of `now`,
    /// whose parity selects the circuit.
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
            Some(circuits) => run_circuit(&circuits[(generation % 2) as usize], around, scratch),
        };
        match self.family {
            Family::WireWorld => step_wireworld(&lives, now, next),
            _ => self.write_next_states(&lives, now, next),
        }
    }

    /// Writes the next generation, given the cells that the two-state rule makes alive. Under a
    /// multi-state rule, dying cells decay and cannot be reborn.
    #[inline(always)]
    pub fn write_next_states<W: Word, const N: usize>(
        &self,
        lives: &Plane<W, N>,
        now: &[Plane<W, N>],
        next: &mut [Plane<W, N>],
    ) {
        match next {
            [only] => *only = *lives,
            _ => step_generations(lives, self.last_code, now, next),
        }
    }
}

/// The cells that have a set cell of `around` among the neighbours selected by `ring`.
#[inline(always)]
pub(crate) fn adjacent_cells<W: Word, const N: usize>(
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

/// Stores the west, centre and east words of every row, halo included, in three arrays.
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

/// Adds three bits in each position, and returns (sum, carry).
#[inline(always)]
fn full_adder<W: Word>([a, b, c]: [W; 3]) -> (W, W) {
    (a ^ b ^ c, a & b | c & (a ^ b))
}

/// Scratch buffer for [`conway`]: the two bits of the sum of each three horizontally adjacent
/// cells.
#[derive(Default)]
pub(crate) struct Sums<W: Word> {
    ones: Column<W>,
    twos: Column<W>,
}

/// Advances a square by Conway's rule, with a network of full adders.
///
/// A cell lives if its 3 × 3 block, itself included, has three live cells, or if it is alive and
/// the block has four. Returns a mask of the columns in which `next` differs from its previous
/// content.
#[inline(always)]
pub(crate) fn conway<W: Word, const N: usize>(
    around: Surroundings<W, impl Fn(usize) -> [W; 3]>,
    Sums { ones, twos }: &mut Sums<W>,
    next: &mut Plane<W, N>,
) -> W {
    (ones.0[TOP - 1], twos.0[TOP - 1]) = full_adder(around.above);
    (ones.0[TOP + N], twos.0[TOP + N]) = full_adder(around.below);
    for row in 0..N {
        (ones.0[TOP + row], twos.0[TOP + row]) = full_adder((around.row)(row));
    }
    let mut changed = W::default();
    for row in 0..N {
        let at = TOP + row;
        let (one, carried) = full_adder([ones.0[at - 1], ones.0[at], ones.0[at + 1]]);
        let (two, four) = full_adder([twos.0[at - 1], twos.0[at], twos.0[at + 1]]);
        let (is_from_2_to_5, is_3_or_4) = (four ^ (two | carried), !(one ^ two ^ carried));
        let lives = is_from_2_to_5 & is_3_or_4 & (one | (around.row)(row)[1]);
        changed = changed | (lives ^ next.0[row]);
        next.0[row] = lives;
    }
    changed
}

/// Evaluates `circuit` for every cell of a square, and returns the cells that it makes alive.
#[inline(always)]
fn run_circuit<W: Word, const N: usize>(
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
    let mux = |cell: W, dead: W, alive: W| dead ^ (cell & (dead ^ alive));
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
                        mux(second, mux(first, a[row], b[row]), mux(first, c[row], d[row]));
                }
                values[count % MAX_VALUES] = value;
                count += 1;
            }
        }
        lives.copy_from_slice(&values[circuit.output].0);
    }
    lives
}

/// Advances a Generations rule. Dying cells move to the next state, by a ripple-carry increment
/// across the planes, and those in the last state are cleared.
#[inline(always)]
fn step_generations<W: Word, const N: usize>(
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

/// Advances WireWorld. `excited` marks the cells that have one or two electron heads as neighbours.
#[inline(always)]
fn step_wireworld<W: Word, const N: usize>(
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
