//! Reading and changing model variables, each of which has a fixed address.

use super::births::width_of;
use super::{Lowered, Lowering, Mode};
use crate::containers::Holders;
use crate::ir::{Effect, FaultKind, Operand, Width};
use crate::limits::MAX_VARIABLE_WORDS;
use crate::symbols::Global;
use crate::types::{Member, Type, Value};

impl Lowering<'_, '_> {
    /// The index of the model variable that a name stands for here, if it does.
    pub(super) fn variable_named(&self, name: &str) -> Option<usize> {
        match self.symbols.globals.get(name)? {
            &Global::Variable(index) if self.is_model() && self.frame.slot_of(name).is_none() => {
                Some(index)
            }
            _ => None,
        }
    }

    pub(super) fn read_variable(&mut self, index: usize) -> Lowered<Value> {
        let variable = &self.symbols.variables[index];
        if let (Mode::Constant, Some(first)) = (&self.mode, &variable.constant) {
            return Ok(first.clone());
        }
        self.require_run_time()?;
        let (kind, address) =
            (variable.kind.get().held_by(Holders::SHARED), i64::from(variable.address));
        if kind == Type::Undefined {
            return self.fault("this has no value yet", FaultKind::Invalid);
        }
        self.note(Effect::ReadsVariable(index));
        let load = |(offset, scalar)| self.load(width_of(scalar), address.into(), offset);
        let words = (0..).step_by(8).zip(kind.scalars()).map(load).collect::<Lowered<_>>()?;
        self.without_the_dead(Value { kind, words })
    }

    /// Widens a variable's type to hold a value, and converts the value to that type.
    fn fit_variable(&mut self, index: usize, value: Value) -> Lowered<Value> {
        let variable = &self.symbols.variables[index];
        let stored = value.kind.as_stored().map_leaves(&|leaf| match *leaf {
            Type::Member(member) => Type::Member(Member { may_be_none: true, ..member }),
            _ => leaf.clone(),
        });
        variable.kind.widen(&stored);
        let (kind, name) = (variable.kind.get(), variable.name);
        if kind.word_count() > MAX_VARIABLE_WORDS {
            return self.refuse(format!(
                "a model variable holds at most {MAX_VARIABLE_WORDS} numbers, or else a list"
            ));
        }
        self.coerce(value, &kind, &format!("'{name}'"))
    }

    pub(super) fn write_variable(&mut self, index: usize, value: Value) -> Lowered<()> {
        self.require_changes_allowed()?;
        if self.mode == Mode::Together {
            return Err(self.needs_turns(
                "while all act at once, a model variable can only be added to, with += or -=; to set it, write @in_turn above the pass",
            ));
        }
        let address = Operand::from(i64::from(self.symbols.variables[index].address));
        let value = self.fit_variable(index, value)?;
        let value = self.kept_in_place_of(value, |this| this.load(Width::Int, address, 0))?;
        let mut words = (0..).step_by(8).zip(value.kind.scalars()).zip(value.words);
        words.try_for_each(|((offset, scalar), word)| {
            self.store(width_of(scalar), address, offset, word)
        })
    }

    /// Logs an amount that is added to a variable after the pass.
    pub(super) fn add_to_variable(&mut self, index: usize, amount: Value) -> Lowered<()> {
        let amount = self.present(amount)?;
        if !(amount.kind.is_number() || amount.kind == Type::Vec) {
            return self.write_variable(index, amount);
        }
        let amount = if amount.kind == Type::Bool { Value::int(amount.word()) } else { amount };
        let amount = self.fit_variable(index, amount)?;
        let variable = &self.symbols.variables[index];
        if let Type::Optional(_) = amount.kind {
            return self.write_variable(index, amount);
        }
        self.note(Effect::AddsToVariable(index));
        let addresses =
            (i64::from(variable.address)..).step_by(8).take(amount.words.len()).map(Value::int);
        self.log_deposits(addresses.collect(), &amount, variable.name)
    }
}
