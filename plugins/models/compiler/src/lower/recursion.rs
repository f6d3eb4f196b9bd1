//! Functions that call themselves, which are real calls where all others are inlined.
//!
//! Such a function is specialised to the types of its arguments and to the pass. It takes the depth
//! of the recursion and the acting member first. The type of its result is inferred.

use ruff_python_ast::StmtFunctionDef;
use ruff_text_size::{TextRange, TextSize};

use super::calls::variables_of;
use super::{Lowered, Lowering, Mode, finished};
use crate::inference::Inferred;
use crate::ir::{Effect, FaultKind, FunctionId, Op, Operand};
use crate::limits::MAX_RECURSION;
use crate::types::{Type, Value};

/// The most specialisations of one function.
const MAX_SPECIALISATIONS: usize = 24;

/// The work of a call itself, in units of about one machine instruction.
const CALL_COST: u64 = 40;

pub(super) struct Specialisation {
    name: TextRange,
    mode: Mode,
    parameters: Vec<Type>,
    id: FunctionId,
    result: Inferred,
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn call_recursive(
        &mut self,
        function: &'a StmtFunctionDef,
        arguments: Vec<Value>,
    ) -> Lowered<Value> {
        if arguments.iter().any(|own| matches!(own.kind, Type::Closure(_))) {
            return self.refuse("a function that calls itself cannot be given a function");
        }
        let depth = self.recursion_depth.unwrap_or(Operand::Int(0));
        let has_room = self.op(Op::Less, [depth, MAX_RECURSION.into()]);
        self.require_room(
            has_room,
            "this recursion is 1,000 calls deep; if it does end, write it as a loop over a list of what is left to do",
        )?;
        let own = self.actor.as_ref().map(|(own, _)| own.clone());
        let depth = Value::int(self.op(Op::Add, [depth, Operand::Int(1)]));
        let all = Vec::from_iter([depth].into_iter().chain(own.clone()).chain(arguments));
        let (id, result) =
            self.specialise(function, all.iter().map(|own| own.kind.clone()).collect())?;
        self.note(Effect::Allocates);
        let result = self.emit_call(id, &all, result.get());
        if let Some(own) = own.filter(|own| self.symbols.is_mortal(&own.kind)) {
            self.call_prelude("end_turn_if_dead", vec![own])?;
        }
        match result.kind {
            Type::Undefined => self.fault("this never returns", FaultKind::Invalid),
            _ => Ok(result),
        }
    }

    fn specialise(
        &mut self,
        function: &'a StmtFunctionDef,
        parameters: Vec<Type>,
    ) -> Lowered<(FunctionId, Inferred)> {
        let (name, mode) = (function.name.range, self.mode.clone());
        let earlier = || self.unit.recursions.iter().filter(|own| own.name == name);
        if let Some(known) = earlier().find(|own| own.mode == mode && own.parameters == parameters)
        {
            return Ok((known.id, known.result.clone()));
        }
        let number = earlier().count();
        if number >= MAX_SPECIALISATIONS {
            return self
                .refuse(format!("'{}' calls itself with values of ever new types", function.name));
        }
        let site = vec![name, TextRange::empty(TextSize::new(number as u32))];
        let (id, result) =
            (self.unit.reserve_function(), self.unit.inference.type_at((None, site)));
        let known = Specialisation {
            name,
            mode: mode.clone(),
            parameters: parameters.clone(),
            id,
            result: result.clone(),
        };
        self.unit.recursions.push(known);

        let (callers, has_actor) = (self.callers.clone(), self.actor.is_some());
        let mut inner = self.nested(mode);
        // All specialisations share the types of the lists that they make, or each would lead to
        // another.
        (inner.callers, inner.call_sites) = (callers, vec![name]);
        let mut values = Vec::from_iter(parameters.into_iter().map(|kind| inner.fresh(kind)));
        let variables = variables_of(&values);
        let arguments = values.split_off(1 + usize::from(has_actor));
        inner.recursion_depth = Some(values[0].word());
        let value = finished(inner.recursive_body(function, values.get(1), arguments, &result))?;
        let nothing = || result.get().scalars().into_iter().map(Operand::zero).collect();
        let named_classes = std::mem::take(&mut inner.named_classes);
        inner.finish(
            id,
            function.name.to_string(),
            variables,
            value.map_or_else(nothing, |own| own.words),
        );
        self.unit.program.functions[id].is_recursive = true;
        self.named_classes.extend(named_classes);
        Ok((id, result))
    }

    /// Lowers the body. If the acting member dies, it returns at once, and its caller ends the
    /// turn.
    fn recursive_body(
        &mut self,
        function: &'a StmtFunctionDef,
        own: Option<&Value>,
        arguments: Vec<Value>,
        result: &Inferred,
    ) -> Lowered<Value> {
        let start = self.builder.hole();
        let value = self.join(|this, exit| {
            this.join(|this, end| {
                this.actor = own.map(|own| (own.clone(), end));
                let value = this.inline_model_function(function, arguments)?;
                this.jump(exit, value)
            })?;
            Ok(Value::of_type(Type::Undefined))
        });
        let cost = Operand::Int((self.builder.cost + CALL_COST) as i64);
        self.fill(start, |this| this.charge(cost))?;
        let value = value?;
        if !result.widen(&value.kind) {
            let (one, two) = (self.describe(&result.get()), self.describe(&value.kind));
            return self.refuse(format!(
                "the results of '{}' must be alike, but one is {one} and another is {two}",
                function.name
            ));
        }
        self.convert(value, &result.get())
    }
}
