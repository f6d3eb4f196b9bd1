//! Rules that encode their whole truth table: `MAP` rules in base64, and Wolfram's rules by number.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};

use super::{Neighbourhood, Notation, Rule, Table};

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

/// The bit of a ring for each cell of the 3 × 3 neighbourhood, in row-major order. Bit 8 stands for
/// the centre cell.
const READING_ORDER: [u32; 9] = [7, 0, 1, 6, 8, 2, 5, 4, 3];

/// Like `READING_ORDER`, with the rows from the bottom up. Golly's two-state engines use this order
/// for hexagonal rules, and its other engines do not.
const UPWARD_ORDER: [u32; 9] = [5, 4, 3, 6, 8, 2, 7, 0, 1];

/// The index of the bit in a `MAP` string that gives the next state for `alive` and `ring`.
fn index(neighbourhood: Neighbourhood, has_two_states: bool, alive: usize, ring: usize) -> usize {
    let (cells, counted) = (alive << 8 | ring, 256 | usize::from(neighbourhood.ring()));
    let is_upward = has_two_states && neighbourhood == Neighbourhood::Hexagonal;
    let order = if is_upward { UPWARD_ORDER } else { READING_ORDER };
    let used = order.into_iter().filter(|bit| counted >> bit & 1 == 1);
    used.fold(0, |index, bit| index << 1 | cells >> bit & 1)
}

fn tabulate(next: impl Fn(usize, usize) -> bool) -> Table {
    [0, 1].map(|alive| std::array::from_fn(|ring| next(alive, ring)))
}

/// Parses the text after `MAP`. `has_marks` says whether it is the base of a History or Super rule.
pub(super) fn read(text: &str, has_marks: bool) -> Result<Rule, String> {
    let sizes = [
        (86, Neighbourhood::Moore),
        (22, Neighbourhood::Hexagonal),
        (6, Neighbourhood::VonNeumann),
    ];
    // The slash before a number of states is also a digit of base64.
    let reading = sizes.into_iter().find_map(|(length, neighbourhood)| {
        let (digits, rest) = text.split_at_checked(length)?;
        let states = match rest.strip_prefix("==").unwrap_or(rest) {
            "" => "2",
            rest => rest.strip_prefix('/').filter(|states| states.len() <= 3)?,
        };
        Some((BASE64.decode(digits).ok()?, states, neighbourhood))
    });
    let Some((bytes, states, neighbourhood)) = reading else {
        return Err(": MAP needs 86, 22 or 6 digits of base64".to_owned());
    };
    let table = tabulate(|alive, ring| {
        let bit = index(neighbourhood, states == "2" && !has_marks, alive, ring);
        bytes[bit / 8] << (bit % 8) & 0x80 != 0
    });
    Ok(Rule { notation: Notation::Map, ..Rule::of_table(table, states, neighbourhood)? })
}

pub(super) fn write(rule: &Rule) -> String {
    let mut bytes = vec![0; (2 << rule.neighbourhood.ring().count_ones()) / 8];
    for (cells, &lives) in rule.table.as_flattened().iter().enumerate() {
        let bit = index(rule.neighbourhood, rule.highest_state == 1, cells / 256, cells % 256);
        bytes[bit / 8] |= u8::from(lives) << (7 - bit % 8);
    }
    format!("MAP{}", BASE64.encode(bytes))
}

/// Emulates an elementary automaton in two dimensions: each row follows from the row above it, and
/// no cell dies.
pub(super) fn wolfram(number: u8) -> Result<Rule, String> {
    if number % 2 == 1 {
        return Err(": the number after W must be even".to_owned());
    }
    let table = tabulate(|alive, ring| {
        alive == 1 || number >> (index(Neighbourhood::Moore, true, alive, ring) >> 6) & 1 == 1
    });
    Ok(Rule {
        notation: Notation::Wolfram(number),
        ..Rule::of_table(table, "2", Neighbourhood::Moore)?
    })
}
