//! A `@TABLE` as transitions that are matched 64 at a time, and the symmetries that multiply them.

use biotope_core::{Result, refuse};
use hashbrown::HashMap;

use super::Neighbours;

const MAX_TRANSITIONS: usize = 1 << 20;

/// The most that the index of transitions may take.
const MAX_INDEX_BYTES: usize = 64 << 20;

/// A set of states, a bit each.
pub(super) type States = [u64; 4];

pub(super) fn members(states: States) -> impl Iterator<Item = u8> {
    let bits =
        move |word: usize| crate::life::planes::set_bits(states[word]).map(move |bit| (word, bit));
    (0..4).flat_map(bits).map(|(word, bit)| 64 * word as u8 + bit as u8)
}

#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    /// So many rotations, each with its mirror image if the flag is set.
    Turns(usize, bool),
    /// Left for right, in one dimension.
    Swap,
    Permute,
}

pub(super) struct Table {
    states: usize,
    /// The neighbour that each input after the first is.
    sides: &'static [usize],
    symmetry: Symmetry,
    sets: Vec<States>,
    numbers: HashMap<States, u32>,
    /// Each transition's inputs, as numbers of sets.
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
                while permute(&mut ring) {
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

    /// The first transition that matches gives the next state. With none, a cell stays.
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

/// Goes on to the next arrangement in dictionary order, if there is one.
fn permute(items: &mut [u32]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        return false;
    };
    let larger = items.iter().rposition(|&item| item > items[pivot]).unwrap_or(pivot);
    items.swap(pivot, larger);
    items[pivot + 1..].reverse();
    true
}
