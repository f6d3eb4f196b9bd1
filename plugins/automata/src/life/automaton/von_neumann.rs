//! Von Neumann's automaton of 29 states, and Nobili's of 32, with Golly's numbers for the states.

use biotope_core::canvas::Colour;

use super::Neighbours;

/// A decoded state.
#[derive(Clone, Copy)]
enum Cell {
    /// The ground state (0), or a sensitised state. A cell under construction holds the bits that
    /// it has received, including the leading 1.
    Growing(u8),
    /// A transmission state. Directions count anticlockwise from east.
    Wire { is_special: bool, is_excited: bool, direction: usize },
    /// A confluent state, which ANDs its inputs and delays the result.
    Confluent { fires: bool, fires_next: bool },
    /// Nobili's crossing state: whether it carries a signal horizontally, and vertically.
    Crossing([bool; 2]),
}

const FIRST_WIRE: u8 = 9;
const CONFLUENT: u8 = 25;
const CROSSING: u8 = 29;

/// The states constructed by the bit sequences 1001 to 1111, 10000 and 10001.
const BUILT: [u8; 9] = [11, 12, 17, 18, 19, 20, CONFLUENT, 9, 10];

impl Cell {
    fn of(state: u8) -> Self {
        let bits = |number: u8| [number & 1 != 0, number & 2 != 0];
        match state {
            ..FIRST_WIRE => Self::Growing(state),
            FIRST_WIRE..CONFLUENT => {
                let [is_excited, is_special] = bits((state - FIRST_WIRE) / 4);
                Self::Wire {
                    is_special,
                    is_excited,
                    direction: usize::from(state - FIRST_WIRE) % 4,
                }
            }
            CONFLUENT..CROSSING => {
                let [fires_next, fires] = bits(state - CONFLUENT);
                Self::Confluent { fires, fires_next }
            }
            _ => Self::Crossing(bits(state - CROSSING + 1)),
        }
    }
}

/// The role of a neighbour, as seen from the cell that is being updated.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Quiet,
    /// An ordinary wire that points at the cell, and whether it is excited.
    Input(bool),
    /// An excited special wire that points at the cell.
    SpecialPulse,
    /// A wire that points elsewhere.
    Output,
    FiringConfluent,
}

fn side(state: u8, direction: usize) -> Side {
    match Cell::of(state) {
        Cell::Wire { direction: own, .. } if own != (direction + 2) % 4 => Side::Output,
        Cell::Wire { is_special: false, is_excited, .. } => Side::Input(is_excited),
        Cell::Wire { is_excited: true, .. } => Side::SpecialPulse,
        Cell::Confluent { fires: true, .. } => Side::FiringConfluent,
        Cell::Crossing(axes) if axes[direction % 2] => Side::FiringConfluent,
        _ => Side::Quiet,
    }
}

/// The transition function of JvN29, or of Nobili32 if `IS_NOBILIS` is set.
pub(super) fn next<const IS_NOBILIS: bool>(own: u8, neighbours: Neighbours) -> u8 {
    let sides: [Side; 4] =
        std::array::from_fn(|direction| side(neighbours[[2, 0, 6, 4][direction]], direction));
    let (ordinary, special) =
        (sides.contains(&Side::Input(true)), sides.contains(&Side::SpecialPulse));
    match Cell::of(own) {
        Cell::Growing(bits) => match 2 * bits + u8::from(ordinary || special) {
            bits @ ..FIRST_WIRE => bits,
            bits => BUILT[usize::from(bits - FIRST_WIRE)],
        },
        // A pulse from a wire of the opposite kind destroys a wire.
        Cell::Wire { is_special, .. } if if is_special { ordinary } else { special } => 0,
        Cell::Wire { is_excited, direction, .. } => {
            let excites = |other: usize| {
                matches!(
                    sides[other],
                    Side::Input(true) | Side::SpecialPulse | Side::FiringConfluent
                )
            };
            let will_be_excited = (0..4).any(|other| other != direction && excites(other));
            own - 4 * u8::from(is_excited) + 4 * u8::from(will_be_excited)
        }
        _ if special => 0,
        confluent => {
            let on = |axis: usize, kind: Side| sides[axis] == kind || sides[axis + 2] == kind;
            let carries = |axis| {
                on(axis, Side::Output)
                    && (on(axis, Side::Input(true)) || on(axis, Side::Input(false)))
            };
            if IS_NOBILIS && carries(0) && carries(1) {
                return match [0, 1].map(|axis| u8::from(on(axis, Side::Input(true)))) {
                    [0, 0] => CONFLUENT,
                    [row, column] => CROSSING - 1 + row + 2 * column,
                };
            }
            let is_due = matches!(confluent, Cell::Confluent { fires_next: true, .. });
            let is_triggered = ordinary && !sides.contains(&Side::Input(false));
            // Nobili's confluent state stores its signal while it has no output.
            if IS_NOBILIS && !is_triggered && !sides.contains(&Side::Output) && own < CROSSING {
                return own;
            }
            CONFLUENT + u8::from(is_triggered) + 2 * u8::from(is_due)
        }
    }
}

pub(super) fn colour(state: u8) -> Option<Colour> {
    let hex = match Cell::of(state) {
        Cell::Growing(0) => return None,
        Cell::Growing(_) => 0xe8_7d_1e,
        Cell::Wire { is_special: false, is_excited: false, .. } => 0x4f_6b_d8,
        Cell::Wire { is_special: false, .. } => 0x2f_cf_70,
        Cell::Wire { is_excited: false, .. } => 0xd8_45_45,
        Cell::Wire { .. } => 0xd0_62_e8,
        Cell::Confluent { fires: false, fires_next: false } => 0x8f_97_a6,
        _ => 0xe8_c8_1e,
    };
    Some(Colour::hex(hex))
}
