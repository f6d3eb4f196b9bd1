//! All that a model's run carries from step to step.

use std::sync::Arc;

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::Grid;
use crate::class::{COLUMN, Class, ColumnId, FIRST_FIELD, ID, MARK, POSITION, ROW};
use crate::limits::{MAX_MEMBERS, MAX_WORLD_WORDS};
use crate::types::Type;

/// Clones share their columns, so a step can work on one and be dropped if it fails.
#[derive(Resource, Clone, Default, Serialize, Deserialize)]
pub(crate) struct State {
    pub next_id: u32,
    pub classes: Vec<Members>,
}

/// One class's members, in order of id.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Saved", from = "Saved")]
pub(crate) struct Members {
    pub is_grid: bool,
    pub columns: Vec<Arc<Vec<u32>>>,
}

/// The columns that do not follow from the model, as little-endian words.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Saved {
    /// All but the marks.
    Agents(Vec<ByteBuf>),
    /// The fields.
    Cells(Vec<ByteBuf>),
}

impl From<Members> for Saved {
    fn from(Members { is_grid, mut columns }: Members) -> Self {
        let first = if is_grid { ID } else { MARK };
        columns.drain(usize::from(first)..usize::from(FIRST_FIELD));
        let bytes = |column: &Arc<Vec<u32>>| {
            ByteBuf::from(
                Vec::from_iter(column.iter().map(|word| word.to_le_bytes())).into_flattened(),
            )
        };
        (if is_grid { Self::Cells } else { Self::Agents })(columns.iter().map(bytes).collect())
    }
}

impl From<Saved> for Members {
    /// It is not whole until it has been [restored](Members::restore).
    fn from(saved: Saved) -> Self {
        let is_grid = matches!(saved, Saved::Cells(_));
        let (Saved::Agents(columns) | Saved::Cells(columns)) = saved;
        let words = |bytes: &ByteBuf| {
            Arc::new(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
        };
        Self { is_grid, columns: columns.iter().map(words).collect() }
    }
}

impl State {
    pub fn room(&self) -> Room {
        let agents = self.classes.iter().filter(|members| !members.is_grid).map(Members::len).sum();
        let words = self.classes.iter().map(|members| members.len() * members.columns.len()).sum();
        let (agents, words) =
            (MAX_MEMBERS.saturating_sub(agents), MAX_WORLD_WORDS.saturating_sub(words));
        Room { agents, words, next_id: self.next_id }
    }
}

/// What is left for newborns.
#[derive(Default)]
pub(crate) struct Room {
    agents: usize,
    words: usize,
    pub next_id: u32,
}

impl Room {
    /// The id for an agent of so many words, if it fits.
    pub fn take(&mut self, words: usize) -> Option<u32> {
        let id = Some(self.next_id).filter(|&id| id < i32::MAX.cast_unsigned())?;
        *self = Self {
            agents: self.agents.checked_sub(1)?,
            words: self.words.checked_sub(words)?,
            next_id: id + 1,
        };
        Some(id)
    }
}

impl Members {
    /// Agents with these ids, at the origin.
    pub fn agents(class: &Class, ids: Vec<u32>) -> Self {
        let mut members = Self::of_defaults(class, ids.len());
        members.set(ID, ids);
        members
    }

    pub fn cells(class: &Class, grid: &Grid) -> Self {
        let mut members = Self::of_defaults(class, grid.cells());
        let places =
            || (0..grid.rows).flat_map(|row| (0..grid.columns).map(move |column| [column, row]));
        members.set(ID, (0..grid.cells() as u32).collect());
        for (axis, number) in [COLUMN, ROW].into_iter().enumerate() {
            members.set(number, places().map(|place| place[axis]).collect());
            let centres = places().map(|[column, row]| grid.centre(column, row)[axis].to_bits());
            members.set(POSITION + axis as ColumnId, centres.collect());
        }
        members
    }

    fn of_defaults(class: &Class, count: usize) -> Self {
        let columns = class.defaults.iter().map(|&word| Arc::new(vec![word; count]));
        Self { is_grid: class.is_grid(), columns: columns.collect() }
    }

    /// Completes what was read from a saved run, if it fits its class.
    pub fn restore(mut self, class: &Class, grid: Option<&Grid>, next_id: u32) -> Option<Self> {
        let (mut whole, skipped) = match grid {
            Some(grid) => (Self::cells(class, grid), ID..FIRST_FIELD),
            None => (Self::of_defaults(class, self.columns.first()?.len()), MARK..FIRST_FIELD),
        };
        let is_alike = self.is_grid == whole.is_grid
            && self.columns.len() + skipped.len() == whole.columns.len()
            && self.columns.iter().all(|column| column.len() == whole.len());
        let saved = (0..).zip(&mut whole.columns).filter(|(number, _)| !skipped.contains(number));
        saved.zip(self.columns.drain(..)).for_each(|((_, column), saved)| *column = saved);
        let is_sound = |column: ColumnId| {
            let mut words = whole.column(column).iter();
            match class.field_at(column).map(|field| &field.kind) {
                Some(Type::Float | Type::Vec) => {
                    words.all(|&word| f32::from_bits(word).is_finite())
                }
                Some(Type::Bool) => words.all(|&word| word < 2),
                _ => true,
            }
        };
        let is_numbered = || {
            whole.is_grid || whole.column(ID).iter().chain([&next_id]).is_sorted_by(|a, b| a < b)
        };
        (is_alike && is_numbered() && (0..whole.columns.len() as ColumnId).all(is_sound))
            .then_some(whole)
    }

    pub fn len(&self) -> usize {
        self.column(ID).len()
    }

    #[inline]
    pub fn column(&self, column: ColumnId) -> &[u32] {
        &self.columns[usize::from(column)]
    }

    /// It is copied first if a clone shares it.
    pub fn column_mut(&mut self, column: ColumnId) -> &mut Vec<u32> {
        Arc::make_mut(&mut self.columns[usize::from(column)])
    }

    pub fn set(&mut self, column: ColumnId, words: Vec<u32>) {
        self.columns[usize::from(column)] = Arc::new(words);
    }

    /// The values of a `Vec` field.
    pub fn vectors(&self, first: ColumnId) -> impl ExactSizeIterator<Item = Vec2> + Clone {
        let pairs = self.column(first).iter().zip(self.column(first + 1));
        pairs.map(|(&x, &y)| vec2(f32::from_bits(x), f32::from_bits(y)))
    }

    pub fn set_vector(&mut self, first: ColumnId, row: usize, vector: Vec2) {
        self.column_mut(first)[row] = vector.x.to_bits();
        self.column_mut(first + 1)[row] = vector.y.to_bits();
    }

    /// Takes out the agents that are marked as dead.
    pub fn bury(&mut self) {
        if self.is_grid || !self.column(MARK).contains(&1) {
            return;
        }
        let marks = self.column(MARK).iter().enumerate();
        let living = Vec::from_iter(marks.filter(|&(_, &mark)| mark == 0).map(|(row, _)| row));
        for column in &mut self.columns {
            *column = Arc::new(living.iter().map(|&row| column[row]).collect());
        }
    }
}
