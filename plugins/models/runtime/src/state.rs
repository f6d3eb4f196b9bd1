//! A model's state outside its sandbox, as columns.

use std::sync::Arc;

use biotope_core::{Result, refuse};
use biotope_model_compiler::limits::MAX_MEMBERS;
use biotope_model_compiler::{Class, Field, FieldType, Model};

use crate::Inputs;

/// The words of 8 bytes in all the records of a world.
pub(crate) const MAX_WORDS: usize = 36 * MAX_MEMBERS;

/// All that a model carries from one step to the next. Clones share their columns.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct State {
    /// The id of the next agent that is born.
    pub next_id: u32,
    /// The members of each class, in the order of the model's outline.
    pub classes: Vec<Members>,
}

/// The members of one class: agents in order of id, or cells row by row from the bottom.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Members {
    /// How many there are.
    pub count: usize,
    /// Each agent's id. It is empty for cells.
    pub ids: Arc<Vec<u32>>,
    /// For each word of each of the class's fields in turn, the bits of every member's value.
    pub columns: Vec<Arc<Vec<u64>>>,
}

impl Members {
    /// `count` members with default fields. Agents have these ids.
    pub(crate) fn of_defaults(class: &Class, count: usize, ids: Arc<Vec<u32>>) -> Self {
        let defaults = class.fields.iter().flat_map(|field| &field.default);
        Self { count, ids, columns: defaults.map(|&bits| Arc::new(vec![bits; count])).collect() }
    }

    /// The indices of a field's columns: two for a `Vec`, and one for any other.
    pub fn columns_of(class: &Class, field: &Field) -> std::ops::Range<usize> {
        let earlier = class.fields.iter().take_while(|own| own.offset < field.offset);
        let first = earlier.map(|own| own.default.len()).sum();
        first..first + field.default.len()
    }

    /// A column's values, as floats.
    pub fn floats(&self, column: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
        self.columns[column].iter().map(|&bits| f64::from_bits(bits))
    }

    fn fits(&self, class: &Class, inputs: &Inputs, next_id: u32) -> bool {
        let has_size = match inputs.grid(class) {
            Some([columns, rows]) => self.ids.is_empty() && self.count == columns * rows,
            None => {
                self.ids.len() == self.count
                    && self.ids.iter().chain([&next_id]).is_sorted_by(|a, b| a < b)
            }
        };
        let kinds = Vec::from_iter(
            class.fields.iter().flat_map(|field| field.offsets().map(|_| field.kind)),
        );
        let is_sound = |(column, kind): (&Arc<Vec<u64>>, &FieldType)| {
            column.len() == self.count
                && match kind {
                    FieldType::Bool => column.iter().all(|&bits| bits < 2),
                    FieldType::Int => true,
                    FieldType::Float | FieldType::Vec => {
                        column.iter().all(|&bits| !f64::from_bits(bits).is_nan())
                    }
                }
        };
        has_size
            && self.columns.len() == kinds.len()
            && self.columns.iter().zip(&kinds).all(is_sound)
    }
}

impl State {
    /// Refuses a state, such as one from a file, that is not of this model or is too large.
    pub(crate) fn check(&self, model: &Model, inputs: &Inputs) -> Result<()> {
        let (classes, mut parts) = (&model.outline.classes, self.classes.iter());
        check_sizes(classes, &Vec::from_iter(parts.clone().map(|members| members.count)), 0)?;
        let fits =
            |class| parts.next().is_some_and(|members| members.fits(class, inputs, self.next_id));
        if classes.len() != self.classes.len()
            || i32::try_from(self.next_id).is_err()
            || !classes.iter().all(fits)
        {
            refuse!("the saved members do not fit the model");
        }
        Ok(())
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
        (agents, MAX_MEMBERS, "agents"),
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
