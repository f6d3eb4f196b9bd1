//! Finding the members that are near a position.

use std::ops::Range;

use biotope_engine::prelude::{Vec2, vec2};

use super::sorted::{MAX_COORDINATE, held};
use super::view::{Finder, View};
use crate::arithmetic::shortest_from_afar;
use crate::class::{ID, MARK, POSITION};
use crate::types::{ClassId, NOBODY};

/// The most rows that are searched for together.
pub(crate) const GROUP: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Search {
    pub class: ClassId,
    pub centre: Vec2,
    /// A row that is left out.
    pub except: u32,
}

/// This also turns NaN into zero.
fn bounded(radius: f32) -> f32 {
    if radius > 0.0 { radius.min(4.0 * MAX_COORDINATE) } else { 0.0 }
}

impl View<'_> {
    /// [`near`](Self::near) for some rows of the class `own`, with a call of `done` for each one's
    /// part. Rows that lie close together are searched for faster than one by one.
    pub fn near_each(
        &self,
        [own, class]: [ClassId; 2],
        members: Range<u32>,
        radius: f32,
        rows: &mut Vec<u32>,
        done: &mut dyn FnMut(&mut [u32]),
    ) -> usize {
        let rows_of =
            |column| &self.column(own, column)[members.start as usize..members.end as usize];
        let mut centres = [(Vec2::ZERO, NOBODY); GROUP];
        for (((centre, row), &x), &y) in centres
            .iter_mut()
            .zip(members.clone())
            .zip(rows_of(POSITION))
            .zip(rows_of(POSITION + 1))
        {
            *centre = (
                held(&self.arena, vec2(f32::from_bits(x), f32::from_bits(y))),
                if class == own { row } else { NOBODY },
            );
        }
        let centres = &centres[..members.len()];
        if let Finder::Sorted(sorted) = &self.class(class).finder {
            return sorted.near(centres, bounded(radius), rows, done);
        }
        let one = |(centre, except)| {
            let (start, work) =
                (rows.len(), self.near(Search { class, centre, except }, radius, rows));
            done(&mut rows[start..]);
            work
        };
        centres.iter().copied().map(one).sum()
    }

    /// Adds the rows that are nearer than `radius`, in any order. Returns the work that it took.
    #[inline]
    pub fn near(&self, search: Search, radius: f32, rows: &mut Vec<u32>) -> usize {
        let radius = bounded(radius);
        let mut work = 0;
        let is_near = |&row: &u32| {
            work += 2;
            row != search.except && self.squared_distance(search, row) < radius * radius
        };
        match &self.class(search.class).finder {
            Finder::Sorted(sorted) => {
                return sorted.near(
                    &[(held(&self.arena, search.centre), search.except)],
                    radius,
                    rows,
                    &mut |_| (),
                );
            }
            Finder::Cells(grid) => rows.extend(grid.under(search.centre, radius).filter(is_near)),
            Finder::Buckets(buckets) => {
                let mut cells = 0;
                let under = buckets.grid.under(search.centre, radius).inspect(|_| cells += 1);
                rows.extend(under.flat_map(|cell| buckets.of(cell)).filter(is_near));
                return work + cells;
            }
            Finder::None => {}
        }
        work
    }

    /// Adds the `count` nearest, nearest first and then by id.
    pub fn nearest(&self, search: Search, count: i32, rows: &mut Vec<u32>) -> usize {
        let (count, start, mut work) = (count.max(0) as usize, rows.len(), 0);
        let (size, members) = (self.arena.size(), self.count(search.class, false).max(1) as f32);
        // Where members are evenly spread, this circle holds about twice as many as are wanted.
        let mut radius = (size.x / members * size.y * (count + 1) as f32 * 0.6).sqrt().max(1e-3);
        let is_dead = self.column(search.class, MARK).get(search.except as usize) == Some(&1);
        let wanted = count.min(members as usize - usize::from(search.except != NOBODY && !is_dead));
        while rows.len() - start < wanted.max(1) && radius < 8.0 * MAX_COORDINATE {
            rows.truncate(start);
            work += self.near(search, radius, rows);
            radius *= if radius > size.length() { 1e3 } else { 2.0 };
        }
        let ids = self.column(search.class, ID);
        // The bits of floats that are not negative are in their order.
        let key = |&row: &u32| (self.squared_distance(search, row).to_bits(), ids[row as usize]);
        work += 4 * (rows.len() - start);
        if rows.len() - start > count {
            rows[start..].select_nth_unstable_by_key(count, key);
            rows.truncate(start + count);
        }
        rows[start..].sort_unstable_by_key(key);
        work
    }

    pub fn sort_by_id(&self, class: ClassId, rows: &mut [u32]) {
        let ids = self.column(class, ID);
        rows.sort_unstable_by_key(|&row| ids[row as usize]);
    }

    fn squared_distance(&self, search: Search, row: u32) -> f32 {
        let (direct, size) = (self.position(search.class, row) - search.centre, self.arena.size());
        let round =
            || vec2(shortest_from_afar(direct.x, size.x), shortest_from_afar(direct.y, size.y));
        (if self.arena.wraps { round() } else { direct }).length_squared()
    }
}
