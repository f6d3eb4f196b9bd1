//! What members do to the world: logged for later when they act together, or done at once in turn.

use std::sync::atomic::Ordering::Relaxed;

use super::{Access, Limit, Machine, Stop};
use crate::code::{Effect, Kernel, Op, Record, Reg};
use crate::limits::MAX_LOGGED;

/// Deposits, births and shapes.
#[derive(Default)]
pub(crate) struct Log {
    /// Its maker's place in order of id, and where it starts among the words.
    entries: Vec<[u32; 2]>,
    /// For each entry, its record's number and then its own words.
    words: Vec<u32>,
}

impl Log {
    /// The entries of several logs in the order of their makers, and each maker's as they were made.
    pub fn merged(logs: impl IntoIterator<Item = Self>, makers: usize) -> Self {
        let logs = Vec::from_iter(logs.into_iter().filter(|log| !log.entries.is_empty()));
        if logs.is_empty() {
            return Self::default();
        }
        let mut next = vec![0_u32; makers + 1];
        logs.iter()
            .flat_map(|log| &log.entries)
            .for_each(|&[place, _]| next[place as usize + 1] += 1);
        (1..=makers).for_each(|place| next[place] += next[place - 1]);
        let words = Vec::with_capacity(logs.iter().map(|log| log.words.len()).sum());
        let mut merged = Self { entries: vec![[0; 2]; next[makers] as usize], words };
        for log in logs {
            for [place, start] in log.entries {
                let slot = &mut next[place as usize];
                merged.entries[*slot as usize] = [place, start + merged.words.len() as u32];
                *slot += 1;
            }
            merged.words.extend(log.words);
        }
        merged
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Each entry's maker, record and words.
    pub fn iter<'a>(
        &'a self,
        kernel: &'a Kernel,
    ) -> impl Iterator<Item = (u32, &'a Record, &'a [u32])> {
        self.entries.iter().map(|&[place, start]| {
            let record = &kernel.records[self.words[start as usize] as usize];
            (place, record, &self.words[start as usize + 1..][..record.words.len()])
        })
    }
}

impl<const W: usize> Machine<'_, W> {
    pub(super) fn record(&mut self, number: u16, mask: Reg) -> Result<(), Stop> {
        let (record, before) =
            (&self.job.kernel.records[usize::from(number)], self.log.words.len());
        let (size, count) = (1 + record.words.len(), self.registers[mask].iter().sum::<u32>());
        self.log.words.resize(before + size * count as usize, number.into());
        let mut last = 0;
        for (lane, start) in self.registers.active(mask).zip((before..).step_by(size)) {
            self.log.entries.push([self.places[lane], start as u32]);
            for (word, &reg) in self.log.words[start + 1..].iter_mut().zip(&record.words) {
                *word = self.registers[reg][lane];
            }
            last = lane;
        }
        let added = (self.log.words.len() - before) as u64;
        if self.job.logged.fetch_add(added, Relaxed) + added > MAX_LOGGED as u64 {
            return Err(Stop::Limit(last, Limit::Logged));
        }
        Ok(())
    }

    /// In turn there is one lane, and it runs only the code that it is in the mask of.
    #[inline]
    pub(super) fn change(&mut self, op: Op, world: &mut Access) -> Result<(), Stop> {
        let Access::Exclusive(world) = world else {
            unreachable!("{op:?} is only for members that act in turn");
        };
        let word = |reg: Reg| self.registers[reg][0];
        match op {
            Op::Store { class, column, member, value } => {
                world.store(class, column, word(member), word(value))
            }
            Op::Die { class, member } => world.remove(class, word(member)),
            Op::Spawn(record) => {
                let record = &self.job.kernel.records[usize::from(record)];
                if let Effect::Birth(class) = record.effect
                    && !world.add(class, record.words.iter().map(|&reg| word(reg)))
                {
                    return Err(Stop::Limit(0, Limit::Population));
                }
            }
            _ => unreachable!("{op:?} changes nothing"),
        }
        Ok(())
    }
}
