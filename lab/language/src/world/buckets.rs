//! Which agents are in each cell of a grid, kept true as they come, move and go.

use biotope_engine::prelude::Vec2;

use super::Grid;
use crate::types::NOBODY;

pub(super) struct Buckets {
    pub grid: Grid,
    /// For each cell, the row of one of its agents.
    firsts: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    cell: u32,
    previous: u32,
    next: u32,
}

impl Buckets {
    pub fn new(grid: Grid, positions: impl ExactSizeIterator<Item = Vec2>) -> Self {
        let links = Vec::with_capacity(positions.len());
        let mut buckets = Self { grid, firsts: vec![NOBODY; grid.cells()], links };
        positions.for_each(|position| buckets.add(position));
        buckets
    }

    /// The rows of a cell's agents, in any order.
    pub fn of(&self, cell: u32) -> impl Iterator<Item = u32> {
        let some = |row: u32| Some(row).filter(|&row| row != NOBODY);
        std::iter::successors(some(self.firsts[cell as usize]), move |&row| {
            some(self.links[row as usize].next)
        })
    }

    /// Takes in the next row.
    pub fn add(&mut self, position: Vec2) {
        self.links.push(Link { cell: NOBODY, previous: NOBODY, next: NOBODY });
        self.link(self.links.len() as u32 - 1, self.grid.cell_at(position));
    }

    /// One that has been removed stays so.
    pub fn relocate(&mut self, row: u32, position: Vec2) {
        let cell = self.grid.cell_at(position);
        if ![cell, NOBODY].contains(&self.links[row as usize].cell) {
            self.remove(row);
            self.link(row, cell);
        }
    }

    pub fn remove(&mut self, row: u32) {
        let Link { cell, previous, next } = self.links[row as usize];
        self.links[row as usize].cell = NOBODY;
        match self.links.get_mut(previous as usize) {
            Some(link) => link.next = next,
            None => self.firsts[cell as usize] = next,
        }
        if let Some(link) = self.links.get_mut(next as usize) {
            link.previous = previous;
        }
    }

    fn link(&mut self, row: u32, cell: u32) {
        let next = std::mem::replace(&mut self.firsts[cell as usize], row);
        self.links[row as usize] = Link { cell, previous: NOBODY, next };
        if let Some(link) = self.links.get_mut(next as usize) {
            link.previous = row;
        }
    }
}
