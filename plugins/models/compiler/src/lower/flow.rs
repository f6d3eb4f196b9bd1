//! Branches, loops, and the merging of variables where paths join.
//!
//! Each jump to a [`Join`] records the variables as they are on its path, and leaves a hole in the
//! code. When all jumps are known, each variable that differs between them gets a type that holds
//! all its values and new IR variables, and the holes are filled with conversions and copies.
//!
//! This is SSA construction for structured control flow: the copies take the place of phi nodes.
//!
//! The head of a loop is a join whose later jumps come from code that depends on its types. So the
//! body is lowered with the types from before the loop, and again whenever it widens one of them.

use super::names::Slot;
use super::{Lowered, Lowering, Mode, Stop, finished};
use crate::ir::{FaultKind, Hole, Label, Op, Operand, Statement};
use crate::types::{Type, Value};

/// The work that a loop's own control adds to each iteration.
const ITERATION_COST: u64 = 8;

const ENDLESS: &str = "this takes too long in one turn; does the loop ever end?";

/// An open [`Join`], by its index in the stack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct JoinId(usize);

/// A place at which paths merge.
pub(super) struct Join {
    label: Label,
    /// How many variables there were when it was opened. Later ones end before it.
    slot_count: usize,
    arrivals: Vec<Arrival>,
}

/// An incoming edge of a join, with the variables and the value on that path.
struct Arrival {
    edge: Hole,
    slots: Vec<Slot>,
    value: Value,
}

/// The state of a lowering, to which it can go back in order to lower some code again.
pub(super) struct Attempt {
    builder: crate::ir::Checkpoint,
    slots: Vec<Slot>,
    arrivals: Vec<usize>,
}

impl<'a> Lowering<'a, '_> {
    /// Collects the statements that `lower` emits, instead of appending them.
    pub(super) fn collect<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(Vec<Statement>, Option<T>)> {
        let outer = std::mem::take(&mut self.builder.block);
        let outcome = lower(self);
        Ok((std::mem::replace(&mut self.builder.block, outer), finished(outcome)?))
    }

    /// Appends to a hole what `lower` emits.
    pub(super) fn fill<T>(
        &mut self,
        hole: Hole,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (statements, result) = self.collect(lower)?;
        self.builder.fill(hole, statements);
        result.ok_or(Stop::Diverged)
    }

    /// Lowers `body`, which may jump to the join after it, and merges its paths and their values.
    pub(super) fn join(
        &mut self,
        body: impl FnOnce(&mut Self, JoinId) -> Lowered<Value>,
    ) -> Lowered<Value> {
        self.join_results("the possible results here", body)
    }

    /// Like [`join`](Self::join). `what` names the values in the message if they are unlike.
    pub(super) fn join_results(
        &mut self,
        what: &str,
        body: impl FnOnce(&mut Self, JoinId) -> Lowered<Value>,
    ) -> Lowered<Value> {
        let (id, label, slot_count) =
            (JoinId(self.joins.len()), self.builder.label(), self.slots.len());
        self.joins.push(Join { label, slot_count, arrivals: Vec::new() });
        let (mut statements, result) = self.collect(|this| {
            let value = body(this, id)?;
            if this.joins[id.0].arrivals.is_empty() { Ok(value) } else { this.jump(id, value) }
        })?;
        let mut arrivals = self.joins.pop().map_or_else(Vec::new, |join| join.arrivals);
        self.slots.truncate(slot_count);
        let ends_with_jump = matches!(statements.last(), Some(Statement::Jump(to)) if *to == label);
        if ends_with_jump {
            statements.pop();
        }
        // With no jump other than the last statement, the code needs no block.
        if arrivals.len() == usize::from(ends_with_jump) {
            self.builder.block.append(&mut statements);
        } else {
            self.builder.block.push(Statement::Block(label, statements));
        }
        if arrivals.len() > 1 {
            return self.merge(&arrivals, what);
        }
        match arrivals.pop() {
            Some(Arrival { slots, value, .. }) => {
                self.slots = slots;
                Ok(value)
            }
            None => result.ok_or(Stop::Diverged),
        }
    }

    pub(super) fn jump<T>(&mut self, JoinId(index): JoinId, value: Value) -> Lowered<T> {
        let (edge, join) = (self.builder.hole(), &mut self.joins[index]);
        join.arrivals.push(Arrival { edge, slots: self.slots[..join.slot_count].to_vec(), value });
        self.builder.push(Statement::Jump(join.label));
        self.unit.lowered += join.slot_count / 16;
        Err(Stop::Diverged)
    }

    fn merge(&mut self, arrivals: &[Arrival], what: &str) -> Lowered<Value> {
        let mut copies = vec![Vec::new(); arrivals.len()];
        for index in 0..self.slots.len() {
            let first = &arrivals[0].slots[index];
            if arrivals.iter().all(|arrival| arrival.slots[index] == *first) {
                self.slots[index] = first.clone();
                continue;
            }
            let values: Option<Vec<&Value>> =
                arrivals.iter().map(|arrival| arrival.slots[index].value()).collect();
            self.slots[index] = match values.filter(|values| joined_type(values).is_ok()) {
                Some(values) => {
                    Slot::Set(self.merge_values(arrivals, &values, &mut copies, what)?)
                }
                None => Slot::Uncertain,
            };
        }
        let values = Vec::from_iter(arrivals.iter().map(|arrival| &arrival.value));
        let merged = self.merge_values(arrivals, &values, &mut copies, what)?;
        for (arrival, copies) in arrivals.iter().zip(copies).filter(|(_, own)| !own.is_empty()) {
            self.builder.fill(arrival.edge, vec![Statement::Copy(copies)]);
        }
        Ok(merged)
    }

    /// Merges one value from each arrival, and adds to each arrival's copies.
    fn merge_values(
        &mut self,
        arrivals: &[Arrival],
        values: &[&Value],
        copies: &mut [Vec<(crate::ir::Var, Operand)>],
        what: &str,
    ) -> Lowered<Value> {
        let kind = joined_type(values).or_else(|(one, two)| {
            let (one, two) = (self.describe(&one), self.describe(&two));
            self.refuse(format!("{what} must be alike, but one is {one} and another is {two}"))
        })?;
        let mut converted = Vec::new();
        for (arrival, &value) in arrivals.iter().zip(values) {
            converted.push(self.fill(arrival.edge, |this| this.convert(value.clone(), &kind))?);
        }
        let mut words = converted[0].words.clone();
        for (index, scalar) in kind.scalars().into_iter().enumerate() {
            // A word that is the same on all paths was computed before they parted.
            if converted.iter().any(|value| value.words[index] != words[index]) {
                let variable = self.builder.variable(scalar);
                words[index] = Operand::Var(variable);
                for (copies, value) in copies.iter_mut().zip(&converted) {
                    copies.push((variable, value.words[index]));
                }
            }
        }
        Ok(Value { kind, words })
    }

    /// Lowers code that runs only if the condition holds, and that ends by jumping away.
    pub(super) fn divert(
        &mut self,
        condition: Operand,
        is_rare: bool,
        body: impl FnOnce(&mut Self) -> Lowered<std::convert::Infallible>,
    ) -> Lowered<()> {
        match condition.as_int() {
            Some(0) => return Ok(()),
            Some(_) => return body(self).map(drop),
            None => {}
        }
        let slots = self.slots.clone();
        let (then, _) = self.collect(body)?;
        self.slots = slots;
        self.builder.push(Statement::If { condition, is_rare, then });
        Ok(())
    }

    /// Jumps to `target` unless the condition holds.
    pub(super) fn jump_unless(&mut self, condition: Operand, target: JoinId) -> Lowered<()> {
        let fails = self.op(Op::Equal, [condition, Operand::Int(0)]);
        self.divert(fails, false, |this| this.jump(target, Value::NONE))
    }

    /// Lowers a choice between two pieces of code, and merges their values.
    pub(super) fn branch(
        &mut self,
        condition: Operand,
        then: impl FnOnce(&mut Self) -> Lowered<Value>,
        otherwise: impl FnOnce(&mut Self) -> Lowered<Value>,
    ) -> Lowered<Value> {
        self.join(|this, end| {
            this.divert(condition, false, |this| {
                then(this).and_then(|value| this.jump(end, value))
            })?;
            otherwise(this)
        })
    }

    pub(super) fn begin_attempt(&self) -> Attempt {
        let arrivals = self.joins.iter().map(|join| join.arrivals.len()).collect();
        Attempt { builder: self.builder.checkpoint(), slots: self.slots.clone(), arrivals }
    }

    /// Discards all that has been lowered since an attempt began.
    pub(super) fn discard(&mut self, attempt: &Attempt) {
        self.builder.restore(&attempt.builder);
        self.slots.clone_from(&attempt.slots);
        let joins = self.joins.iter_mut().zip(&attempt.arrivals);
        joins.for_each(|(join, &count)| join.arrivals.truncate(count));
        let count = self.builder.variable_count();
        self.origins.retain(|variable, _| (variable.0 as usize) < count);
    }

    /// Lowers a loop that repeats `body` until that jumps out. `carried` are the slots that the
    /// body may assign. The loop's work is charged for each iteration, or beforehand if their
    /// number is known to be at most `iterations`.
    pub(super) fn repeat(
        &mut self,
        carried: &[usize],
        iterations: Option<Operand>,
        body: &mut dyn FnMut(&mut Self) -> Lowered<()>,
    ) -> Lowered<std::convert::Infallible> {
        if self.mode == Mode::Constant {
            loop {
                self.within(self.span, &mut *body)?;
            }
        }
        let start = |&slot: &usize| Some((slot, self.slots[slot].value()?.kind.clone()));
        let mut carried = Vec::from_iter(carried.iter().filter_map(start));
        let attempt = self.begin_attempt();
        while !self.try_loop(&mut carried, iterations, body)? {
            self.discard(&attempt);
        }
        Err(Stop::Diverged)
    }

    /// Lowers a loop whose carried slots have the given types. If that widens one of them, returns
    /// `false`, and the code must be discarded.
    fn try_loop(
        &mut self,
        carried: &mut [(usize, Type)],
        iterations: Option<Operand>,
        body: &mut dyn FnMut(&mut Self) -> Lowered<()>,
    ) -> Lowered<bool> {
        let heads = Vec::from_iter(carried.iter().map(|(_, kind)| self.fresh(kind.clone())));
        self.copy_to_heads(carried, &heads)?;
        carried
            .iter()
            .zip(&heads)
            .for_each(|(&(slot, _), head)| self.slots[slot] = Slot::Set(head.clone()));

        let (before, label) = (self.builder.hole(), self.builder.label());
        let (cost, allocations, mut is_stable) = (self.builder.cost, self.allocations, true);
        let mut each_time = before;
        let (statements, _) = self.collect(|this| {
            each_time = this.builder.hole();
            body(this)?;
            is_stable = this.widen(carried)?;
            if is_stable {
                this.copy_to_heads(carried, &heads)?;
                this.builder.push(Statement::Jump(label));
            }
            Ok(())
        })?;
        self.builder.block.push(Statement::Loop(label, statements));
        if !is_stable {
            return Ok(false);
        }

        let cost = Operand::Int((self.builder.cost - cost + ITERATION_COST) as i64);
        if self.frame.dialect != crate::prelude::Dialect::Machine {
            self.fill(if iterations.is_some() { before } else { each_time }, |this| {
                let amount = this.op(Op::Multiply, [cost, iterations.unwrap_or(Operand::Int(1))]);
                this.charge(amount)
            })?;
        }
        // The lists of one iteration are freed at the start of the next, unless one is carried
        // over.
        if self.allocations > allocations && !carried.iter().any(|(_, kind)| kind.holds_list()) {
            let mark = self.fill(before, |this| this.call_prelude("mark_arena", Vec::new()))?;
            self.fill(each_time, |this| this.call_prelude("release_arena", vec![mark]))?;
        }
        Ok(true)
    }

    pub(super) fn charge(&mut self, amount: Operand) -> Lowered<()> {
        self.require_run_time()?;
        let code = self.site(ENDLESS, FaultKind::Limit);
        self.builder.push(Statement::Charge(amount, code));
        Ok(())
    }

    /// Widens the carried types to hold the slots' present values. Returns whether none has
    /// changed.
    fn widen(&mut self, carried: &mut [(usize, Type)]) -> Lowered<bool> {
        let mut is_stable = true;
        for (slot, kind) in carried {
            let wider = self.slots[*slot].value().and_then(|value| kind.join(&value.kind));
            match wider.filter(|wider| wider.depth() <= crate::limits::MAX_TUPLE_DEPTH) {
                Some(wider) => is_stable &= std::mem::replace(kind, wider) == *kind,
                None => return self.refuse_type_change(*slot, kind),
            }
        }
        Ok(is_stable)
    }

    fn refuse_type_change<T>(&self, slot: usize, before: &Type) -> Lowered<T> {
        let now = self.slots[slot].value().map(|value| self.describe(&value.kind));
        let (before, now) = (self.describe(before), now.unwrap_or("something else".to_owned()));
        match self.frame.name_of(slot).filter(|_| self.is_model()) {
            Some(name) => self.refuse(format!(
                "'{name}' is {before} before this loop, and cannot become {now} within it; start it with a value of the right kind"
            )),
            None => self.refuse(format!("this cannot combine {before} with {now}")),
        }
    }

    fn copy_to_heads(&mut self, carried: &[(usize, Type)], heads: &[Value]) -> Lowered<()> {
        let mut copies = Vec::new();
        for ((slot, kind), head) in carried.iter().zip(heads) {
            let value =
                self.slots[*slot].value().cloned().unwrap_or(Value::of_type(Type::Undefined));
            for (&target, source) in head.words.iter().zip(self.convert(value, kind)?.words) {
                if let Operand::Var(variable) = target {
                    copies.extend((target != source).then_some((variable, source)));
                }
            }
        }
        self.builder.block.push(Statement::Copy(copies));
        Ok(())
    }
}

/// The type that holds all these values, or else two types that no type holds.
fn joined_type(values: &[&Value]) -> Result<Type, (Type, Type)> {
    let join =
        |joined: Type, value: &&Value| joined.join(&value.kind).ok_or((joined, value.kind.clone()));
    values.iter().try_fold(Type::Undefined, join)
}
