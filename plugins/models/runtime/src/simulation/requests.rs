//! What a game does to a model between steps: reading and writing values, spawning and despawning.

use std::sync::Arc;

use biotope_core::Result;
use biotope_model_compiler::{Field, Model};

use super::{Change, Simulation};
use crate::values::{span_in, write_field};
use crate::{Inputs, Members, Motion, State, Value, values_of};

/// A place in the state that holds one value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    /// The model variable with this index.
    Variable(usize),
    /// A field of a member.
    Field {
        /// The index of the member's class.
        class: usize,
        /// An agent's id, or a cell's index.
        id: u32,
        /// The index of the field in its class.
        field: usize,
    },
}

impl Slot {
    /// The declaration of the variable or the field.
    pub fn field(self, model: &Model) -> &Field {
        match self {
            Self::Variable(index) => &model.outline.variables[index].field,
            Self::Field { class, field, .. } => &model.outline.classes[class].fields[field],
        }
    }

    /// The columns that hold the slot, and the index of its member.
    fn locate<'a>(
        self,
        model: &Model,
        state: &'a mut State,
    ) -> Option<(&'a mut [Arc<Vec<u64>>], usize)> {
        match self {
            Self::Variable(index) => Some((&mut state.variables[index], 0)),
            Self::Field { class, id, .. } => {
                let (declared, members) =
                    (&model.outline.classes[class], &mut state.classes[class]);
                let index = members.index_of(declared, id)?;
                Some((
                    &mut members.columns[Members::columns_of(declared, self.field(model))],
                    index,
                ))
            }
        }
    }
}

impl Simulation {
    /// Whether a class has a living agent with this id.
    pub fn has_member(&mut self, class: usize, id: u32) -> Result<bool> {
        Ok(self.machine()?.record_of(class, id).is_some())
    }

    /// The value in a slot, or `None` if its member does not exist. A type with members or
    /// containers takes a copy of the whole state, once after each change. Others are read in
    /// place.
    pub fn read(&mut self, slot: Slot) -> Result<Option<Value>> {
        let executable = self.executable.clone();
        let kind = &slot.field(executable.model()).kind;
        let columns: Option<Vec<_>> = if kind.has_addresses() {
            slot.locate(executable.model(), &mut State::clone(&*self.state()?)).map(
                |(columns, index)| {
                    let own = |(kind, column): (_, &Arc<Vec<u64>>)| {
                        column[span_in(kind, column, index)].to_vec().into()
                    };
                    kind.words().into_iter().zip(&*columns).map(own).collect()
                },
            )
        } else {
            let words = self.machine()?.read_slot(slot);
            words.map(|words| words.into_iter().map(|word| vec![word].into()).collect())
        };
        Ok(columns.and_then(|columns| values_of(kind, &columns, 1).next()))
    }

    /// Puts a value in a slot whose member exists, and returns whether the slot can hold it. For a
    /// type with members or containers, the whole state is loaded afresh. Others are written in
    /// place.
    pub fn write(&mut self, slot: Slot, value: &Value) -> Result<bool> {
        let executable = self.executable.clone();
        let (model, kind) = (executable.model(), &slot.field(executable.model()).kind);
        let mut own = vec![Vec::new(); kind.words().len()];
        let is_of_type = write_field(kind, value, &mut own).is_some();
        let own = Vec::from_iter(own.into_iter().map(Arc::new));
        let members = if kind.has_addresses() { self.state()? } else { Arc::default() };
        if !is_of_type || !members.holds(model, kind, &own, 1) {
            return Ok(false);
        } else if !kind.has_addresses() {
            let words = own.iter().map(|column| column[0]).collect();
            return self.apply(Change::Write { slot, words }).map(|()| true);
        }
        let replace = |state: &mut State| {
            let Some((columns, index)) = slot.locate(model, state) else {
                return;
            };
            for ((kind, column), words) in kind.words().into_iter().zip(columns).zip(&own) {
                let span = span_in(kind, column, index);
                Arc::make_mut(column).splice(span, words.iter().copied());
            }
        };
        self.change_state(replace).map(|()| true)
    }

    /// Adds an agent at a position, runs its `setup`, and returns its id. The model must have been
    /// [compiled for a game](crate::Executable::compile_for_game), as for the next two methods.
    pub fn spawn(&mut self, class: usize, position: [f64; 2], inputs: &Inputs) -> Result<u32> {
        let id = self.machine()?.next_id();
        self.apply(Change::Spawn { class, position, inputs: inputs.clone() }).map(|()| id)
    }

    /// Kills those agents of a class that have these ids.
    pub fn despawn(&mut self, class: usize, ids: Vec<u32>, inputs: &Inputs) -> Result<()> {
        self.apply(Change::Despawn { class, ids, inputs: inputs.clone() })
    }

    /// Replaces `motions` by those of a class's agents, in order of id.
    pub fn read_motions(&mut self, class: usize, motions: &mut Vec<Motion>) -> Result<()> {
        self.machine()?.read_motions(class, motions)
    }
}
