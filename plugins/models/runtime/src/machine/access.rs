//! Reading and writing single values in a sandbox, without copying the whole state.

use biotope_core::Result;
use biotope_model_compiler::layout::{self, GATHERED_WORDS, POSITION};

use super::Machine;
use crate::Slot;

/// Where an agent is, and which way it goes.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Motion {
    /// The agent's id.
    pub id: u32,
    /// The rest of the record's first word.
    unused: u32,
    /// The position, in world units.
    pub position: [f64; 2],
    /// The velocity, in world units a step.
    pub velocity: [f64; 2],
    /// The heading in radians, or 0 if the class has none.
    pub heading: f64,
}

impl Machine {
    /// The address of the record of an agent or a link with this id, or of a cell with this index.
    pub fn record_of(&mut self, class: usize, id: u32) -> Option<u32> {
        let (order, count) =
            (self.sandbox.read_word(layout::population(class, "order")), self.count(class));
        let is_grid = self.columns[class] > 0;
        let mut half_word = |address: u64| {
            let mut cell = [0_u32];
            self.sandbox.read(address as usize, &mut cell);
            cell[0]
        };
        if is_grid {
            return ((id as usize) < count).then(|| half_word(order + 4 * u64::from(id)));
        }
        let (mut low, mut high) = (0, count as u64);
        while low < high {
            let middle = low.midpoint(high);
            let record = half_word(order + 4 * middle);
            match half_word(record.into()).cmp(&id) {
                std::cmp::Ordering::Equal => return Some(record),
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// The address of each of a slot's words, or `None` if its member does not exist.
    fn addresses_of(&mut self, slot: Slot) -> Option<Vec<u32>> {
        let executable = self.executable.clone();
        let offsets = slot.field(executable.model()).offsets();
        let Slot::Field { class, id, .. } = slot else {
            return Some(offsets.collect());
        };
        let stride = self.sandbox.read_word(layout::population(class, "word_stride")) as u32;
        let record = self.record_of(class, id)?;
        Some(offsets.map(|offset| record + offset / 8 * stride).collect())
    }

    /// The words in a slot, or `None` if its member does not exist.
    pub fn read_slot(&mut self, slot: Slot) -> Option<Vec<u64>> {
        Some(self.addresses_of(slot)?.into_iter().map(|own| self.sandbox.read_word(own)).collect())
    }

    /// Overwrites a slot whose type has no addresses.
    pub(super) fn write_slot(&mut self, slot: Slot, words: &[u64]) {
        for (address, &word) in self.addresses_of(slot).into_iter().flatten().zip(words) {
            self.sandbox.write_word(address, word);
        }
        if let Slot::Field { class, .. } = slot
            && slot.field(self.executable.model()).offset == POSITION
        {
            // An index begins with its flag of validity.
            for index in ["grid", "tree"] {
                self.sandbox.write_word(layout::population(class, index), 0);
            }
        }
    }

    /// Replaces `motions` by those of a class's agents, in order of id.
    pub fn read_motions(&mut self, class: usize, motions: &mut Vec<Motion>) -> Result<()> {
        let model = self.executable.model();
        let heading = model.outline.classes[class].heading().map_or(0, |own| own.offset as usize);
        let gather = model.entries.gather_motions.expect("the model is compiled for a game");
        motions.resize(self.count(class), bytemuck::Zeroable::zeroed());
        for (start, chunk) in (0..).step_by(GATHERED_WORDS).zip(motions.chunks_mut(GATHERED_WORDS))
        {
            let buffer = self.call(gather, &[class, start, heading])?;
            self.sandbox.read(buffer, chunk);
        }
        Ok(())
    }
}
