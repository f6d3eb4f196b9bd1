//! Compiles the transitions of a `@TABLE`, expanded by its symmetries, into a lookup function.
//!
//! For each input and each state, a bit set records which transitions accept that state. ANDing the
//! sets of all inputs tests 64 transitions at a time, and the lowest set bit is the first match.

use biotope_core::{Result, refuse};
use hashbrown::HashMap;

use super::Neighbours;

const MAX_TRANSITIONS: usize = 1 << 20;

/// The memory limit for the bit sets that index the transitions.
const MAX_INDEX_BYTES: usize = 64 << 20;

/// A set of states, as 256 bits.
pub(super) type States = [u64; 4];

pub(super) fn members(states: States) -> impl Iterator<Item = u8> {
    let bits =
        move |word: usize| crate::life::planes::set_bits(states[word]).map(move |bit| (word, bit));
    (0..4).flat_map(bits).map(|(word, bit)| 64 * word as u8 + bit as u8)
}

/// The rearrangements of the neighbours under which a transition also applies.
#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    /// The number of rotations, and whether each is also reflected.
    Turns(usize, bool),
    /// The exchange of left and right, in one dimension.
    Swap,
    /// Every permutation of the neighbours.
    Permute,
}

/// A rule table under construction.
pub(super) struct Table {
    states: usize,
    /// For each input after the first, its index in `Neighbours`.
    sides: &'static [usize],
    symmetry: Symmetry,
    /// The distinct sets of states that the inputs use.
    sets: Vec<States>,
    /// The index of each set in `sets`.
    numbers: HashMap<States, u32>,
    /// The inputs of all transitions, concatenated, as indices into `sets`.
    inputs: Vec<u32>,
    outputs: Vec<u8>,
}

impl Table {
    pub fn new(states: usize, sides: &'static [usize], symmetry: Symmetry) -> Self {
        let (sets, inputs, outputs) = (Vec::new(), Vec::new(), Vec::new());
        Self { states, sides, symmetry, sets, numbers: HashMap::new(), inputs, outputs }
    }

    /// Adds a transition in each of its symmetries. The cell itself is the first input.
    pub fn add(&mut self, inputs: &[States], output: u8) -> Result<()> {
        let mut number = |set: &States| {
            *self.numbers.entry(*set).or_insert_with(|| {
                self.sets.push(*set);
                self.sets.len() as u32 - 1
            })
        };
        let (own, mut ring) = (number(&inputs[0]), Vec::from_iter(inputs[1..].iter().map(number)));
        match self.symmetry {
            Symmetry::Permute => {
                ring.sort_unstable();
                self.push(own, &ring, output)?;
                while next_permutation(&mut ring) {
                    self.push(own, &ring, output)?;
                }
            }
            Symmetry::Swap => {
                self.push(own, &ring, output)?;
                self.push(own, &[ring[1], ring[0]], output)?;
            }
            Symmetry::Turns(turns, is_mirrored) => {
                for _ in 0..turns {
                    for _ in 0..=usize::from(is_mirrored) {
                        self.push(own, &ring, output)?;
                        if is_mirrored {
                            // The mirror runs through the first neighbour.
                            ring[1..].reverse();
                        }
                    }
                    ring.rotate_left(self.sides.len() / turns);
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, own: u32, ring: &[u32], output: u8) -> Result<()> {
        let most = MAX_TRANSITIONS.min(8 * MAX_INDEX_BYTES / (self.states * (1 + ring.len())));
        if self.outputs.len() == most {
            refuse!(
                "with its variables and symmetries spelled out, the table has more than {most} \
                 transitions, which is the limit for {} states; write it as a @TREE",
                self.states
            );
        }
        self.inputs.extend([own].iter().chain(ring));
        self.outputs.push(output);
        Ok(())
    }

    /// Builds the transition function. The first matching transition gives the next state, and a
    /// cell that matches none keeps its state.
    pub fn into_transition(self) -> impl Fn(u8, Neighbours) -> u8 + Send + Sync {
        let Self { states, sides, sets, inputs, outputs, .. } = self;
        let (width, words) = (1 + sides.len(), outputs.len().div_ceil(64));
        // For each input and each state, a bit for each transition that allows it.
        let mut allowed = vec![0_u64; width * states * words];
        for (word, inputs) in inputs.chunks(64 * width).enumerate() {
            for input in 0..width {
                let mut users = Vec::<(u32, u64)>::new();
                for (bit, &set) in inputs[input..].iter().step_by(width).enumerate() {
                    match users.iter_mut().find(|(known, _)| *known == set) {
                        Some((_, bits)) => *bits |= 1 << bit,
                        None => users.push((set, 1 << bit)),
                    }
                }
                for (set, bits) in users {
                    for state in members(sets[set as usize]) {
                        allowed[(input * states + usize::from(state)) * words + word] |= bits;
                    }
                }
            }
        }
        move |own, neighbours| {
            let row = |input: usize, state: u8| (input * states + usize::from(state)) * words;
            let matching = |word: usize| {
                let rows = (1..).zip(sides).map(|(input, &side)| row(input, neighbours[side]));
                let narrow =
                    |bits: u64, row: usize| (bits != 0).then(|| bits & allowed[row + word]);
                let bits = rows.into_iter().try_fold(allowed[row(0, own) + word], narrow)?;
                (bits != 0).then(|| outputs[64 * word + bits.trailing_zeros() as usize])
            };
            (0..words).find_map(matching).unwrap_or(own)
        }
    }
}

/// Steps to the next permutation in lexicographic order. Returns `false` if there is none.
fn next_permutation(items: &mut [u32]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        return false;
    };
    let larger = items.iter().rposition(|&item| item > items[pivot]).unwrap_or(pivot);
    items.swap(pivot, larger);
    items[pivot + 1..].reverse();
    true
}
