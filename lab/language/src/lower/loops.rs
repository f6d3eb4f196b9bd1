//! Loops, and whether the order of their items can matter.

use std::collections::BTreeSet;

use ruff_python_ast::{Expr, StmtFor, StmtWhile};
use ruff_text_size::Ranged;

use super::value::Value;
use super::variables::{Body, Loop, meet};
use super::{Lowered, Lowerer};
use crate::class::MARK;
use crate::code::{Op, Reg};
use crate::mistake::mistake;
use crate::types::{NOBODY, Type};

/// Neighbours come in order of id, which takes a sort. A loop that only adds to totals is spared that.
#[derive(Default)]
pub(super) struct Order {
    /// The first registers of the variables that one round hands to the next.
    carried: BTreeSet<Reg>,
    summed: BTreeSet<Reg>,
    read: BTreeSet<Reg>,
    matters: bool,
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn note_read(&mut self, reg: Reg) {
        if self.code.is_mutable(reg) {
            self.orders.iter_mut().for_each(|order| _ = order.read.insert(reg));
        }
    }

    pub(super) fn note_write(&mut self, reg: Reg, is_sum: bool) {
        let is_own = self.own.values().any(|&own| own == reg);
        for order in self.orders.iter_mut().filter(|order| is_own || order.carried.contains(&reg)) {
            order.summed.insert(reg);
            order.matters |= !is_sum;
        }
    }

    /// Says that order matters in all but the outermost `spared` loops.
    pub(super) fn note_order(&mut self, spared: usize) {
        self.orders.iter_mut().skip(spared).for_each(|order| order.matters = true);
    }

    /// For a draw, a birth or a shape, each of which depends on how many came before it.
    pub(super) fn note_effect(&mut self) {
        self.effects += 1;
        self.note_order(0);
    }

    /// Runs `body` for each item. It has a region of its own, one deeper than the loop's.
    pub(super) fn each(
        &mut self,
        items: &Value,
        has_continue: bool,
        body: &mut dyn FnMut(&mut Self, Value) -> Lowered<()>,
    ) -> Lowered<()> {
        let (list, end) = match items.kind {
            Type::List(list, _) => (Some(list), 0),
            _ => (None, self.places(items)?),
        };
        let (depth, before_first) = (self.code.depth(), self.code.constant(NOBODY));
        let (round, item) = (self.code.anew(|out| Op::Copy(out, before_first)), self.code.fresh());
        let mask = self.code.enter_copy();
        let jump = self.code.here();
        self.code.emit(Op::Jump(0));
        let start = self.begin_round(has_continue);
        let value = match &items.kind {
            Type::List(_, kind) => self.value((**kind).clone(), [item]),
            _ => self.item_at(items, round)?,
        };
        if let (Type::Class(class), true) = (&items.kind, self.context.is_in_turn()) {
            let is_dead = self.load(*class, MARK, value.regs[0]);
            self.code.enter_if(is_dead, false);
        }
        body(self, value)?;
        self.code.leave_to(depth + 1);
        self.code.routine.code[jump as usize] = Op::Jump(self.code.here());
        self.code.emit(match list {
            Some(list) => Op::NextItem { pack: None, item, round, list, mask, start },
            None => Op::NextRound { round, end, mask, start },
        });
        self.code.leave_to(depth);
        let order = self.orders.pop().unwrap_or_default();
        if order.matters || !order.summed.is_disjoint(&order.read) {
            self.keep_order(items);
        }
        Ok(())
    }

    pub(super) fn keep_order(&mut self, items: &Value) {
        if let Type::List(list, _) = items.kind {
            self.code.kernel.lists[usize::from(list)].is_ordered = true;
        }
    }

    fn begin_round(&mut self, has_continue: bool) -> u32 {
        self.orders.push(Order { carried: self.frame.carried().collect(), ..Order::default() });
        let start = self.code.begin_rounds();
        match has_continue {
            true => _ = self.code.enter_copy(),
            false => self.code.enter_with(self.code.mask()),
        }
        start
    }

    fn survey(&mut self, statements: &'a [ruff_python_ast::Stmt]) -> Lowered<Body<'a>> {
        let body = Body::of(statements);
        self.spend(body.statements / 4, self.code.span).map(|()| body)
    }

    pub(super) fn for_loop(&mut self, each: &'a StmtFor) -> Lowered<()> {
        let items = self.expression(&each.iter)?;
        let (items, body) = (self.frozen(items), self.survey(&each.body)?);
        let (region, mut entry) = (self.code.depth(), self.frame.flow.clone());
        self.each(&items, body.has_continue, &mut |this, item| {
            // A name that held something unlike the items is taken over, and holds nothing afterwards.
            let name = each.target.as_name_expr().map(|name| name.id.as_str());
            let is_alike = |name: &&str| {
                this.frame
                    .variable(name)
                    .is_some_and(|old| old.value.kind.join(&item.kind).is_some())
            };
            let taken_over = name.filter(|name| !is_alike(name));
            entry.iter_mut().zip(taken_over).for_each(|(entry, name)| _ = entry.remove(name));
            this.frame.loops.push(Loop {
                region,
                entry: entry.clone(),
                breaks: None,
                is_endless: false,
            });
            match taken_over.filter(|name| !body.assignments.contains_key(name)) {
                Some(name) => this.alias(name, item)?,
                None => this.assign(&each.target, item)?,
            }
            this.block(&each.body)?;
            this.frame.loops.pop();
            Ok(())
        })?;
        self.frame.flow = entry;
        Ok(())
    }

    pub(super) fn while_loop(&mut self, repeat: &'a StmtWhile) -> Lowered<()> {
        let is_endless = matches!(&*repeat.test, Expr::BooleanLiteral(truth) if truth.value);
        let (region, entry, body) =
            (self.code.depth(), self.frame.flow.clone(), self.survey(&repeat.body)?);
        self.frame.loops.push(Loop { region, entry: entry.clone(), breaks: None, is_endless });
        let mask = self.code.enter_copy();
        let start = self.code.begin_rounds();
        // The test is part of every round, as far as what may have changed is concerned.
        self.orders.push(Order::default());
        let condition = self.tested(&repeat.test)?;
        self.orders.pop();
        self.code.skip(Op::Branch { out: mask, mask, condition, wanted: true, skip: 0 });
        self.begin_round(body.has_continue);
        self.block(&repeat.body)?;
        self.code.leave_to(region + 1);
        self.code.span = repeat.test.range().cover_offset(repeat.start());
        self.code.emit(Op::Repeat { mask, start });
        self.code.leave_to(region);
        self.orders.pop();
        let mut breaks = self.frame.loops.pop().and_then(|ended| ended.breaks);
        // A list is filled anew for those who go round again.
        let is_list =
            |number: usize| matches!(self.frame.variables[number].value.kind, Type::List(..));
        let is_older = |name: &str| entry.as_ref().is_some_and(|entry| entry.contains_key(name));
        breaks
            .iter_mut()
            .for_each(|flow| flow.retain(|name, number| is_older(name) || !is_list(*number)));
        self.frame.flow = if is_endless { breaks } else { entry };
        Ok(())
    }

    /// `break`, or else `continue`.
    pub(super) fn leave_round(&mut self, is_break: bool) -> Lowered<()> {
        let Some(innermost) = self.frame.loops.last_mut() else {
            mistake!(self.code.span, "this can stand only inside a loop");
        };
        let flow = self.frame.flow.take();
        self.code.exit(innermost.region + usize::from(!is_break));
        if is_break {
            innermost.breaks = meet(innermost.breaks.take(), flow);
            self.note_order(self.orders.len().saturating_sub(1));
        }
        Ok(())
    }
}
