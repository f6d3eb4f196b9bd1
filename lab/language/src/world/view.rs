//! The world as one pass sees it.

use std::borrow::Cow;

use biotope_engine::prelude::{Vec2, vec2};
use biotope_engine::{Arena, Workers};

use super::buckets::Buckets;
use super::sorted::Sorted;
use super::state::Room;
use super::{Grid, State, parallel};
use crate::class::{ColumnId, ID, MARK, POSITION};
use crate::code::{Kernel, Pack, Reg, Source};
use crate::types::ClassId;

/// The world's edges, and the grid of each class that has one.
#[derive(Clone, Default)]
pub(crate) struct Space {
    pub arena: Arena,
    pub grids: Vec<Option<Grid>>,
}

/// A member is known by its row. Rows are in order of id, unless the class has been sorted for searching.
#[derive(Default)]
pub(crate) struct View<'w> {
    pub arena: Arena,
    classes: Vec<ClassView<'w>>,
    /// For each of the kernel's packs, each row's words.
    pub packs: Vec<Vec<[u32; 4]>>,
    room: Room,
}

pub(super) struct ClassView<'w> {
    columns: Vec<Cow<'w, [u32]>>,
    rows: u32,
    dead: u32,
    pub finder: Finder,
    /// For the grids whose cells are asked for their agents of this class.
    lodgings: Vec<(ClassId, Buckets)>,
}

/// How a class is searched.
pub(super) enum Finder {
    None,
    Cells(Grid),
    Sorted(Box<Sorted>),
    Buckets(Buckets),
}

fn positions<'a>(columns: &'a [Cow<[u32]>]) -> impl ExactSizeIterator<Item = Vec2> + 'a {
    let [xs, ys] = [POSITION, POSITION + 1].map(|column| columns[usize::from(column)].iter());
    xs.zip(ys).map(|(&x, &y)| vec2(f32::from_bits(x), f32::from_bits(y)))
}

impl<'w> View<'w> {
    /// With what `kernel` needs. `uniforms` has its registers as the prologue left them. With no
    /// `workers`, members may change it.
    pub fn new(
        state: &'w State,
        space: &Space,
        kernel: &Kernel,
        uniforms: &[u32],
        workers: Option<&Workers>,
    ) -> Self {
        let view_of = |(class, members): (ClassId, &'w super::Members)| {
            let columns = members.columns.iter().map(|column| Cow::Borrowed(&column[..])).collect();
            let finder = space.grids[usize::from(class)].map_or(Finder::None, Finder::Cells);
            let mut view = ClassView {
                columns,
                rows: members.len() as u32,
                dead: 0,
                finder,
                lodgings: Vec::new(),
            };
            let searched = kernel.lists.iter().filter_map(|list| match list.source {
                Source::Near { class: own, radius, .. } if own == class => Some(Some(radius)),
                Source::Nearest { class: own, .. } if own == class => Some(None),
                _ => None,
            });
            let radius = |reg: Option<Reg>| {
                reg.map_or(0.0, |reg| f32::from_bits(uniforms[usize::from(reg)]))
            };
            if let (Finder::None, Some(radius)) =
                (&view.finder, searched.map(radius).reduce(f32::min))
            {
                match workers {
                    Some(workers) => view.sort(&space.arena, radius, workers, |column| {
                        kernel.reads.contains(&(class, column))
                    }),
                    None => {
                        let grid = Grid::of_about((members.len() / 2).max(256), space.arena);
                        view.finder = Finder::Buckets(Buckets::new(grid, positions(&view.columns)));
                    }
                }
            }
            for list in &kernel.lists {
                if let Source::Within { class: own, grid: host, .. } = list.source
                    && own == class
                    && view.lodgings.iter().all(|(other, _)| *other != host)
                    && let Some(grid) = space.grids[usize::from(host)]
                {
                    view.lodgings.push((host, Buckets::new(grid, positions(&view.columns))));
                }
            }
            view
        };
        let classes = (0..).zip(&state.classes).map(view_of).collect();
        let mut view = Self { arena: space.arena, classes, packs: Vec::new(), room: state.room() };
        view.packs =
            kernel.packs.iter().filter_map(|pack| Some(view.packed(pack, workers?))).collect();
        view
    }

    fn packed(&self, Pack { class, columns, .. }: &Pack, workers: &Workers) -> Vec<[u32; 4]> {
        parallel::collect(workers, self.count(*class, true) as usize, |rows| {
            let [a, b, c, d] = columns.map(|column| &self.column(*class, column)[rows.clone()]);
            a.iter().zip(b).zip(c).zip(d).map(|(((&a, &b), &c), &d)| [a, b, c, d])
        })
    }

    #[inline(always)]
    pub(super) fn class(&self, class: ClassId) -> &ClassView<'w> {
        &self.classes[usize::from(class)]
    }

    #[inline(always)]
    pub fn column(&self, class: ClassId, column: ColumnId) -> &[u32] {
        &self.class(class).columns[usize::from(column)]
    }

    #[inline]
    pub fn position(&self, class: ClassId, row: u32) -> Vec2 {
        let word = |column| f32::from_bits(self.column(class, column)[row as usize]);
        vec2(word(POSITION), word(POSITION + 1))
    }

    pub fn count(&self, class: ClassId, with_dead: bool) -> u32 {
        self.class(class).rows - if with_dead { 0 } else { self.class(class).dead }
    }

    #[inline]
    pub fn grid(&self, class: ClassId) -> &Grid {
        match &self.class(class).finder {
            Finder::Cells(grid) => grid,
            _ => unreachable!("the compiler asks only cells for their grid"),
        }
    }

    /// For a class that has been sorted, each row's place in order of id.
    pub fn places(&self, class: ClassId) -> Option<&[u32]> {
        match &self.class(class).finder {
            Finder::Sorted(sorted) => Some(sorted.index.sources()),
            _ => None,
        }
    }

    #[inline]
    pub fn place_of(&self, class: ClassId, row: u32) -> u32 {
        self.places(class).map_or(row, |places| places[row as usize])
    }

    /// The row at a place in order of id.
    pub fn row_of(&self, class: ClassId, place: u32) -> u32 {
        match &self.class(class).finder {
            Finder::Sorted(sorted) => {
                sorted.index.slots().get(place as usize).copied().unwrap_or(0)
            }
            _ => place,
        }
    }

    /// The rows of the agents in a cell, in any order.
    pub fn within(&self, class: ClassId, grid: ClassId, cell: u32) -> impl Iterator<Item = u32> {
        let lodging = self.class(class).lodgings.iter().find(|(host, _)| *host == grid);
        lodging.into_iter().flat_map(move |(_, buckets)| buckets.of(cell))
    }

    /// A position's y is stored last.
    #[inline]
    pub fn store(&mut self, class: ClassId, column: ColumnId, row: u32, word: u32) {
        self.classes[usize::from(class)].columns[usize::from(column)].to_mut()[row as usize] = word;
        if column == POSITION + 1 {
            let position = self.position(class, row);
            self.classes[usize::from(class)]
                .buckets()
                .for_each(|buckets| buckets.relocate(row, position));
        }
    }

    pub fn remove(&mut self, class: ClassId, row: u32) {
        if self.column(class, MARK)[row as usize] == 0 {
            self.store(class, MARK, row, 1);
            let view = &mut self.classes[usize::from(class)];
            view.dead += 1;
            view.buckets().for_each(|buckets| buckets.remove(row));
        }
    }

    /// Adds an agent with these words after its id, and returns whether there was room.
    pub fn add(&mut self, class: ClassId, words: impl Iterator<Item = u32>) -> bool {
        let view = &mut self.classes[usize::from(class)];
        let Some(id) = self.room.take(view.columns.len()) else {
            return false;
        };
        let words = [id].into_iter().chain(words);
        view.columns.iter_mut().zip(words).for_each(|(column, word)| column.to_mut().push(word));
        let row = view.rows;
        view.rows += 1;
        let position = self.position(class, row);
        self.classes[usize::from(class)].buckets().for_each(|buckets| buckets.add(position));
        true
    }

    /// The state as members in turn have left it, with the dead still in it.
    pub fn into_state(self, before: &State) -> State {
        let mut state = State { next_id: self.room.next_id, ..before.clone() };
        for (view, members) in self.classes.into_iter().zip(&mut state.classes) {
            for (column, kept) in view.columns.into_iter().zip(&mut members.columns) {
                if let Cow::Owned(words) = column {
                    *kept = words.into();
                }
            }
        }
        state
    }
}

impl ClassView<'_> {
    /// Neighbours then lie together in memory. Columns that are not read are left out.
    fn sort(
        &mut self,
        arena: &Arena,
        radius: f32,
        workers: &Workers,
        is_read: impl Fn(ColumnId) -> bool,
    ) {
        let radius = if radius > 0.0 { radius.min(arena.size().max_element()) } else { 0.0 };
        let sorted = Sorted::new(
            [POSITION, POSITION + 1].map(|axis| &*self.columns[usize::from(axis)]),
            arena,
            radius,
            workers,
        );
        for (number, column) in (0..).zip(&mut self.columns) {
            let is_needed = (ID..=POSITION + 1).contains(&number) || is_read(number);
            let (places, words) = (if is_needed { sorted.index.sources() } else { &[] }, &**column);
            *column = parallel::collect(workers, places.len(), |rows| {
                places[rows].iter().map(|&place| words[place as usize])
            })
            .into();
        }
        self.finder = Finder::Sorted(Box::new(sorted));
    }

    fn buckets(&mut self) -> impl Iterator<Item = &mut Buckets> {
        let own =
            if let Finder::Buckets(buckets) = &mut self.finder { Some(buckets) } else { None };
        own.into_iter().chain(self.lodgings.iter_mut().map(|(_, buckets)| buckets))
    }
}
