//! The lists of a batch: each lane's neighbours, or what it has gathered.

use biotope_engine::prelude::vec2;

use super::registers::Word;
use super::{Limit, Machine, Stop};
use crate::class::ID;
use crate::code::{Reg, Source};
use crate::limits::MAX_LISTED;
use crate::types::ClassId;
use crate::world::{GROUP, Search, View};

pub(crate) struct List<const W: usize> {
    /// Those of one lane stand together, from its start.
    pub items: Vec<u32>,
    pub starts: [u32; W],
    pub counts: [u32; W],
    /// Whether the items are instead every lane's first, then every lane's second, and so on.
    pub is_by_rounds: bool,
    /// It is kept only for its memory.
    pub of_one_lane: Vec<u32>,
    /// Each lane's, until the list is filled from them.
    pushed: Vec<(u32, u32)>,
}

impl<const W: usize> Default for List<W> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            starts: [0; W],
            counts: [0; W],
            is_by_rounds: false,
            of_one_lane: Vec::new(),
            pushed: Vec::new(),
        }
    }
}

impl<const W: usize> List<W> {
    /// Where one of a lane's items is.
    #[inline(always)]
    pub fn place(&self, lane: usize, index: u32) -> u32 {
        match self.is_by_rounds {
            true => index.wrapping_mul(W as u32).wrapping_add(lane as u32),
            false => self.starts[lane].wrapping_add(index),
        }
    }
}

impl<const W: usize> Machine<'_, W> {
    #[inline(never)]
    pub(super) fn fill(&mut self, number: u16, mask: Reg, world: &View) -> Result<(), Stop> {
        let (number, mut work) = (usize::from(number), 0);
        let (plan, room) = (&self.job.kernel.lists[number], self.room_for(number));
        let (r, list) = (&self.registers, &mut self.lists[number]);
        list.items.clear();
        (list.counts, list.is_by_rounds) = ([0; W], false);
        list.pushed.sort_by_key(|&(lane, _)| lane);
        let mut pushed = list.pushed.drain(..).peekable();
        for lane in r.active(mask) {
            let (start, items) = (list.items.len(), &mut list.items);
            let word = |reg: Reg| r[reg][lane];
            let search = |class, centre: [Reg; 2], except| Search {
                class,
                centre: vec2(f32::of(word(centre[0])), f32::of(word(centre[1]))),
                except: word(except),
            };
            match plan.source {
                Source::Near { class, centre, radius, except } => {
                    work += world.near(search(class, centre, except), f32::of(word(radius)), items);
                    if plan.is_ordered {
                        world.sort_by_id(class, &mut items[start..]);
                    }
                }
                Source::Nearest { class, centre, count, except } => {
                    work +=
                        world.nearest(search(class, centre, except), i32::of(word(count)), items);
                }
                Source::Around { class, cell, radius } => {
                    world.grid(class).around(word(cell), i32::of(word(radius)), items);
                }
                Source::Beside { class, cell } => world.grid(class).beside(word(cell), items),
                Source::Within { class, grid, cell } => {
                    items.extend(world.within(class, grid, word(cell)));
                    let ids = world.column(class, ID);
                    items[start..].sort_unstable_by_key(|&row| ids[row as usize]);
                }
                Source::Pushed => {
                    let own =
                        std::iter::from_fn(|| pushed.next_if(|&(own, _)| own as usize == lane));
                    items.extend(own.map(|(_, item)| item));
                }
            }
            if items.len() > room {
                return Err(Stop::Limit(lane, Limit::Listed));
            }
            (list.starts[lane], list.counts[lane]) = (start as u32, (items.len() - start) as u32);
        }
        drop(pushed);
        work += list.items.len();
        self.charge(work, mask)
    }

    pub(super) fn push(&mut self, number: u16, item: Reg, mask: Reg) -> Result<(), Stop> {
        let room = self.room_for(number.into());
        let pushed = &mut self.lists[usize::from(number)].pushed;
        for lane in self.registers.active(mask) {
            pushed.push((lane as u32, self.registers[item][lane]));
            if pushed.len() > room {
                return Err(Stop::Limit(lane, Limit::Listed));
            }
        }
        Ok(())
    }

    /// Fills the [common list](crate::code::Kernel::common_list) for as many of these rows as fit,
    /// and returns each of those with its start and its count.
    pub fn fill_common(
        &mut self,
        number: u16,
        rows: std::ops::Range<u32>,
        own: ClassId,
        world: &View,
    ) -> Result<Vec<[u32; 3]>, (u32, Stop)> {
        let (number, mut work) = (usize::from(number), 0);
        let (plan, mut filled) = (&self.job.kernel.lists[number], Vec::with_capacity(rows.len()));
        let Source::Near { class, radius, .. } = plan.source else {
            return Ok(filled);
        };
        let (items, radius) = (&mut self.lists[number].items, f32::of(self.registers[radius][0]));
        items.clear();
        // Growing step by step would copy it again and again.
        items.reserve(128 * rows.len());
        for first in rows.clone().step_by(GROUP) {
            let mut start = items.len() as u32;
            let mut done = |found: &mut [u32]| {
                if plan.is_ordered {
                    world.sort_by_id(class, found);
                }
                filled.push([rows.start + filled.len() as u32, start, found.len() as u32]);
                start += found.len() as u32;
            };
            work += world.near_each(
                [own, class],
                first..rows.end.min(first + GROUP as u32),
                radius,
                items,
                &mut done,
            );
            if items.len() > MAX_LISTED {
                return Err((first, Stop::Limit(0, Limit::Listed)));
            } else if items.len() > MAX_LISTED / 16 && filled.len() % W == 0 {
                break;
            }
        }
        work += items.len() / if plan.is_ordered { 1 } else { 8 };
        self.unreported += work as u64;
        Ok(filled)
    }

    /// How many items one list may have beside the others.
    fn room_for(&self, number: usize) -> usize {
        let others = self.lists.iter().enumerate().filter(|&(other, _)| other != number);
        MAX_LISTED
            .saturating_sub(others.map(|(_, list)| list.items.len() + list.pushed.len()).sum())
    }
}
