//! The transitions of Golly's History and Super rules.
//!
//! Odd states are alive and follow a two-state rule. Even states are dead, and those above 0 are
//! *marks*, which record where cells have been or annotate the pattern. States 0 to 6 are the same
//! in both families.

use super::automaton::Neighbours;
use super::planes::{MAX_PLANES, Stack, Word};
use super::rule::Table;

/// The boundary state, which never changes and kills adjacent live cells.
const WALL: u8 = 6;

/// The number of bit planes needed for states up to 6.
pub(crate) const HISTORY_PLANES: usize = 4;

/// The number of bit planes needed for states up to 25.
pub(crate) const SUPER_PLANES: usize = 6;

/// The mask of a row's cells in odd states. `row` gives the row's word in each plane, and plane 1
/// is set for the even states from 2 up.
#[inline(always)]
pub(crate) fn living<W: Word>(planes: usize, row: impl Fn(usize) -> W) -> W {
    row(0) | (2..planes).fold(W::default(), |cells, plane| cells | row(plane)) & !row(1)
}

/// The mask of a row's cells in state 6, provided that none is in a higher state.
#[inline(always)]
pub(crate) fn walls<W: Word>(row: impl Fn(usize) -> W) -> W {
    row(1) & row(3)
}

/// The mask of a row's cells in states above 6.
#[inline(always)]
pub(crate) fn beyond_history<W: Word>(planes: usize, row: impl Fn(usize) -> W) -> W {
    (HISTORY_PLANES..planes).fold(row(2) & row(3), |cells, plane| cells | row(plane))
}

/// Removes the marks from a row, and puts its living cells in state 1.
pub(crate) fn unmarked(stack: Stack) -> Stack {
    let mut plain = Stack::default();
    plain[0] = living(MAX_PLANES, |plane| stack[plane]);
    plain
}

/// The next generation of one row in each plane, for states up to 6. `lives` is the result of the
/// two-state rule.
#[inline(always)]
pub(crate) fn next_history<W: Word>(
    now: [W; HISTORY_PLANES],
    lives: W,
    is_by_wall: W,
) -> [W; HISTORY_PLANES] {
    let [plain, is_even, is_3_or_4, is_5_or_6] = now;
    let (wall, five) = (is_5_or_6 & is_even, is_5_or_6 & !is_even);
    let alive = living(HISTORY_PLANES, |plane| now[plane]);
    let lives = lives & !(alive & is_by_wall) & !wall;
    [
        lives & !(is_3_or_4 | five),
        !lives & (plain | is_even | alive),
        is_3_or_4 | five & !lives,
        wall | five & lives,
    ]
}

/// A cell's next state under a Super rule. Neighbours that do not count must be given as 0.
pub(crate) fn next_super(table: &Table, own: u8, neighbours: Neighbours) -> u8 {
    let ring = (0..8).map(|side| usize::from(neighbours[side] % 2) << side).sum::<usize>();
    let (is_alive, touches) = (own % 2 == 1, |state: u8| neighbours.contains(&state));
    let lives = table[usize::from(is_alive)][ring];
    let parents = neighbours.iter().filter(|state| *state % 2 == 1);
    let parents = parents.fold(0, |set: u32, state| set | 1 << state);
    match own {
        WALL => WALL,
        7 | 8 | 13.. if touches(WALL) => 0,
        _ if is_alive && lives && !touches(WALL) => own,
        5 => 4,
        ..13 if is_alive => own + 1,
        _ if is_alive => 0,
        4 | 8 if lives => own - 1,
        _ if lives => inherited_state(parents),
        // Label states: 14 vanishes, 16 burns away, 24 turns into 18, and 18, 20 and 22 cycle.
        14 => 0,
        16 if parents != 0 || touches(14) => 14,
        18 if touches(22) => 22,
        20 | 22 if touches(own - 2) => own - 2,
        24 if parents != 0 || touches(14) || touches(18) => 18,
        _ => own,
    }
}

/// The state that a newborn cell inherits. Bit `n` of `parents` is set if a live neighbour is in
/// state `n`.
fn inherited_state(parents: u32) -> u8 {
    const TRAILING: u32 = 1 << 9 | 1 << 11;
    const TRACELESS: u32 = u32::MAX << 13;
    let only = |kinds: u32, ignored: u32| {
        let rest = parents & !ignored;
        (rest.is_power_of_two() && rest & kinds != 0).then(|| rest.trailing_zeros() as u8)
    };
    // The marked states 3 and 7 yield to a single other state. Parents that disagree give 13 if all
    // are traceless or in state 7, and otherwise 1.
    let agreed = only(TRACELESS, 1 << 3).or_else(|| only(TRAILING, 1 << 7));
    agreed.unwrap_or(if parents != 0 && parents & !(TRACELESS | 1 << 7) == 0 { 13 } else { 1 })
}

/// Golly's colours for the states of a Super rule, from state 1.
pub(crate) const SUPER_COLOURS: [u32; 25] = [
    0x00ff00, 0x0000a0, 0xffd8ff, 0xff0000, 0xffff00, 0x606060, 0xff69b4, 0x800080, 0x00bfff,
    0x004080, 0x40e0d0, 0x008040, 0xffffff, 0xff6347, 0xfa8072, 0xdb7093, 0xffa500, 0xf5deb3,
    0x00ffff, 0xc0c0c0, 0xc0ff80, 0xffb6c1, 0x00ff7f, 0x010101, 0xff007f,
];

/// Golly's colours for the states of a History rule, from state 1.
pub(crate) const HISTORY_COLOURS: [u32; 6] =
    [0x00ff00, 0x000080, 0xd8ffd8, 0xff0000, 0xffff00, 0x606060];
