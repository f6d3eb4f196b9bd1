//! A model's state outside its sandbox, as columns.

use std::collections::VecDeque;
use std::sync::Arc;

use biotope_core::{Result, refuse};
use biotope_model_compiler::limits::MAX_MEMBERS;
use biotope_model_compiler::{Class, Field, FieldType, Model, text_word};

use crate::{Inputs, values};

/// The maximum number of pen marks that are kept. The oldest are dropped first.
pub(crate) const MAX_MARKS: usize = 100_000;

/// The maximum number of 8-byte words in all the records of a world.
pub(crate) const MAX_WORDS: usize = 36 * MAX_MEMBERS;

/// All that a model carries from one step to the next. Clones share their columns.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct State {
    /// The id of the next agent that is born.
    pub next_id: u32,
    /// The members of each class, in the order of the model's outline.
    pub classes: Vec<Members>,
    /// For each model variable, a column for each of its words, with one value.
    pub variables: Vec<Vec<Arc<Vec<u64>>>>,
    /// The marks of the pen, oldest first.
    pub marks: Arc<VecDeque<Mark>>,
    /// How often buttons and tools have been used.
    pub commands: u64,
    /// Whether the last step has called `stop`.
    pub is_stopped: bool,
}

/// A line that `pen` has drawn.
#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Mark {
    /// The line's start and end, in world units.
    pub ends: [[f32; 2]; 2],
    /// The line's red, green, blue and opacity, in the dark theme.
    pub colour: [u8; 4],
}

/// The members of one class: agents or links in order of id, or cells row by row from the bottom.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Members {
    /// The number of members.
    pub count: usize,
    /// Each agent's id. It is empty for cells.
    pub ids: Arc<Vec<u32>>,
    /// For each word of each of the class's fields in turn, the bits of every member's value.
    /// [`values_of`](crate::values_of) reads them.
    pub columns: Vec<Arc<Vec<u64>>>,
}

impl Members {
    /// `count` members with default fields. Agents have these ids.
    pub(crate) fn of_defaults(class: &Class, count: usize, ids: Arc<Vec<u32>>) -> Self {
        let defaults = class.fields.iter().flat_map(|field| &field.default);
        Self { count, ids, columns: defaults.map(|&bits| Arc::new(vec![bits; count])).collect() }
    }

    /// The indices of a field's columns: one for each of its words.
    pub fn columns_of(class: &Class, field: &Field) -> std::ops::Range<usize> {
        let earlier = class.fields.iter().take_while(|own| own.offset < field.offset);
        let first = earlier.map(|own| own.default.len()).sum();
        first..first + field.default.len()
    }

    /// A column's values, as floats.
    pub fn floats(&self, column: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
        self.columns[column].iter().map(|&bits| f64::from_bits(bits))
    }

    /// The index of the member with this id, or of a cell, if there is one.
    pub fn index_of(&self, class: &Class, id: u32) -> Option<usize> {
        match (class.is_grid(), self.ids.first()) {
            (true, _) => Some(id as usize).filter(|&index| index < self.count),
            // Until some agent dies, the ids have no gaps.
            (_, Some(first)) if self.ids.get(id.wrapping_sub(*first) as usize) == Some(&id) => {
                Some((id - first) as usize)
            }
            _ => self.ids.binary_search(&id).ok(),
        }
    }

    fn has_size(&self, class: &Class, inputs: &Inputs, next_id: u32) -> bool {
        let words = class.fields.iter().map(|field| field.default.len());
        self.columns.len() == words.sum::<usize>()
            && match inputs.grid(class) {
                Some([columns, rows]) => self.ids.is_empty() && self.count == columns * rows,
                None => {
                    self.ids.len() == self.count
                        && self.ids.iter().chain([&next_id]).is_sorted_by(|a, b| a < b)
                }
            }
    }
}

impl State {
    /// Refuses a state, such as one from a file, that is not of this model or is too large.
    pub(crate) fn check(&self, model: &Model, inputs: &Inputs) -> Result<()> {
        let (classes, variables) = (&model.outline.classes, &model.outline.variables);
        check_sizes(classes, &Vec::from_iter(self.classes.iter().map(|members| members.count)), 0)?;
        let has_fields = |(class, members): (&Class, &Members)| {
            let columns = |field| &members.columns[Members::columns_of(class, field)];
            class
                .fields
                .iter()
                .all(|field| self.holds(model, &field.kind, columns(field), members.count))
        };
        let fits = classes.len() == self.classes.len()
            && variables.len() == self.variables.len()
            && i32::try_from(self.next_id).is_ok()
            && self.marks.len() <= MAX_MARKS
            && self
                .marks
                .iter()
                .all(|mark| mark.ends.as_flattened().iter().all(|part| part.is_finite()))
            && classes
                .iter()
                .zip(&self.classes)
                .all(|(class, own)| own.has_size(class, inputs, self.next_id))
            && classes.iter().zip(&self.classes).all(has_fields)
            && variables
                .iter()
                .zip(&self.variables)
                .all(|(own, columns)| self.holds(model, &own.field.kind, columns, 1));
        if !fits {
            refuse!("the saved members do not fit the model");
        }
        Ok(())
    }

    /// Whether some columns have `count` values of a type, and refer only to members of this state.
    pub(crate) fn holds(
        &self,
        model: &Model,
        kind: &FieldType,
        columns: &[Arc<Vec<u64>>],
        count: usize,
    ) -> bool {
        let is_sound = |kind: &FieldType, word: u64| match *kind {
            FieldType::Bool => word < 2,
            FieldType::Float => !f64::from_bits(word).is_nan(),
            FieldType::Text => model.program.text(word).is_some(),
            FieldType::Enum(index) => {
                model.outline.enums[index].members.iter().any(|name| text_word(name) == word)
            }
            FieldType::Member { class, may_be_none } => {
                match word.checked_sub(1).map(u32::try_from) {
                    Some(id) => id.is_ok_and(|id| {
                        self.classes[class].index_of(&model.outline.classes[class], id).is_some()
                    }),
                    None => may_be_none,
                }
            }
            _ => true,
        };
        let kinds = kind.words();
        kinds.len() == columns.len()
            && kinds
                .iter()
                .zip(columns)
                .all(|(kind, column)| values::holds(kind, column, count, &is_sound))
    }
}

/// Refuses a world whose classes would have these sizes, if that is too large.
pub(crate) fn check_sizes(classes: &[Class], sizes: &[usize], next_id: u32) -> Result<()> {
    let total = |weight: &dyn Fn(&Class) -> u64| {
        classes
            .iter()
            .zip(sizes)
            .map(|(class, &size)| weight(class).saturating_mul(size as u64))
            .fold(0, u64::saturating_add)
    };
    let agents = total(&|class| (!class.is_grid()).into());
    let limits = [
        (agents, MAX_MEMBERS, "agents and links"),
        (total(&|class| class.is_grid().into()), MAX_MEMBERS, "cells"),
        (
            total(&|class| (class.record_bytes / 8).into()),
            MAX_WORDS,
            "numbers in its members' fields",
        ),
        (agents.saturating_add(next_id.into()), i32::MAX as usize, "ids"),
    ];
    match limits.into_iter().find(|&(count, most, _)| count > most as u64) {
        Some((count, most, what)) => {
            refuse!("the world would have {count} {what}; the limit is {most}")
        }
        None => Ok(()),
    }
}
