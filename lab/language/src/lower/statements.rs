//! Statements, but for loops.

use ruff_python_ast::{Expr, Operator, Stmt, StmtAugAssign, StmtIf};
use ruff_text_size::Ranged;

use super::value::Value;
use super::variables::meet;
use super::{Lowered, Lowerer, annotated_type};
use crate::code::{Op, Reg};
use crate::mistake::mistake;
use crate::types::Type;

impl<'a> Lowerer<'_, 'a> {
    /// The statements must be all that the innermost region has left, if any of them can leave it early.
    pub(super) fn block(&mut self, statements: &'a [Stmt]) -> Lowered<()> {
        for statement in statements {
            if self.frame.flow.is_none() {
                break;
            }
            let earlier = std::mem::replace(&mut self.code.outermost_exit, usize::MAX);
            self.forgiving(|this| {
                this.nested(statement.range(), |this| this.statement(statement))
            })?;
            if self.code.outermost_exit < self.code.depth() && self.frame.flow.is_some() {
                self.code.skip(Op::SkipIfNone { mask: self.code.mask(), skip: 0 });
            }
            self.code.outermost_exit = self.code.outermost_exit.min(earlier);
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'a Stmt) -> Lowered<()> {
        match statement {
            Stmt::Assign(assign) => {
                let mut value = self.expression(&assign.value)?;
                if !matches!(assign.targets[..], [Expr::Name(_) | Expr::Attribute(_)]) {
                    value = self.frozen(value);
                }
                assign.targets.iter().try_for_each(|target| self.assign(target, value.clone()))
            }
            Stmt::AnnAssign(assign) => {
                let Some(expression) = &assign.value else {
                    mistake!(statement, "give this a value, as in 'total: float = 0'");
                };
                let value = self.expression(expression)?;
                let value = self.as_annotated(
                    value,
                    annotated_type(self.symbols, &assign.annotation)?,
                    "this",
                )?;
                self.assign(&assign.target, value)
            }
            Stmt::AugAssign(change) => self.change(change),
            Stmt::If(choice) => self.choice(choice),
            Stmt::For(each) => self.for_loop(each),
            Stmt::While(repeat) => self.while_loop(repeat),
            Stmt::Break(_) => self.leave_round(true),
            Stmt::Continue(_) => self.leave_round(false),
            Stmt::Return(result) => self.return_early(result.value.as_deref()),
            Stmt::Pass(_) => Ok(()),
            Stmt::Expr(alone) => self.alone(&alone.value),
            Stmt::FunctionDef(inner) => {
                mistake!(&inner.name, "a function cannot be defined inside another; move it out")
            }
            Stmt::ClassDef(inner) => {
                mistake!(&inner.name, "a class cannot be defined inside a function")
            }
            _ => mistake!(statement, "this belongs at the top of the model"),
        }
    }

    /// An expression whose value is not used.
    fn alone(&mut self, expression: &'a Expr) -> Lowered<()> {
        if matches!(expression, Expr::StringLiteral(_) | Expr::EllipsisLiteral(_)) {
            return Ok(());
        }
        let value = self.expression(expression)?;
        match expression {
            Expr::Compare(_) => mistake!(
                expression,
                "this compares, and drops the answer; to give a value write a single '='"
            ),
            Expr::Call(call) if value.kind == Type::Vec && self.is_vector_method(call) => {
                mistake!(
                    expression,
                    "this makes a new Vec, and drops it; write 'v = v.limit(3)' or the like"
                )
            }
            _ => Ok(()),
        }
    }

    pub(super) fn assign(&mut self, target: &'a Expr, value: Value) -> Lowered<()> {
        match target {
            Expr::Name(name) => self.assign_variable(&name.id, value),
            Expr::Attribute(attribute) => {
                let owner = self.expression(&attribute.value)?;
                self.assign_field(&owner, &attribute.attr, &value)
            }
            Expr::Tuple(targets) => {
                let items = self.unpacked(&value, targets.len())?;
                targets.iter().zip(items).try_for_each(|(target, item)| self.assign(target, item))
            }
            _ => mistake!(target, "this cannot be changed; only variables and fields can"),
        }
    }

    pub(super) fn unpacked(&self, value: &Value, count: usize) -> Lowered<Vec<Value>> {
        match value.items().filter(|items| items.len() == count) {
            Some(items) => Ok(items),
            None => mistake!(
                value,
                "there are {count} names to fill, but this is {}",
                self.describe(value)
            ),
        }
    }

    fn change(&mut self, change: &'a StmtAugAssign) -> Lowered<()> {
        let name = match &*change.target {
            Expr::Name(name) => name.id.as_str(),
            Expr::Attribute(attribute) => {
                let owner = self.expression(&attribute.value)?;
                return self.change_field(&owner, &attribute.attr, change.op, &change.value);
            }
            other => mistake!(other, "this cannot be changed; only variables and fields can"),
        };
        let sum = self.frame.variable(name).map(|variable| variable.value.clone());
        let sum = sum.filter(|_| matches!(change.op, Operator::Add | Operator::Sub));
        let old = match sum {
            // Adding to a total does not depend on what it holds so far, so it is no read.
            Some(sum) => sum,
            None => self.expression(&change.target)?,
        };
        let amount = self.expression(&change.value)?;
        if self.increase(&old, change.op, &amount)? {
            return Ok(());
        }
        old.regs.first().into_iter().for_each(|&reg| self.note_read(reg));
        let new = self.arithmetic(change.op, &old, &amount)?;
        self.assign_variable(name, new)
    }

    /// Does `+=` or `-=` in place, and returns true, if the amount fits the total's type.
    pub(super) fn increase(
        &mut self,
        total: &Value,
        operator: Operator,
        amount: &Value,
    ) -> Lowered<bool> {
        let is_summable = matches!(total.kind, Type::Int | Type::Float | Type::Vec);
        let fits = is_summable && total.kind.join(&amount.kind).as_ref() == Some(&total.kind);
        if !fits || !matches!(operator, Operator::Add | Operator::Sub) {
            return Ok(false);
        }
        let amount = self.widened(amount.clone(), &total.kind);
        let amount = if operator == Operator::Sub { self.negated(&amount)? } else { amount };
        let is_own = amount.regs.iter().any(|reg| total.regs.contains(reg));
        let amount = if is_own { self.frozen(amount) } else { amount };
        for (&to, &value) in total.regs.iter().zip(&amount.regs) {
            self.add_to(to, value, &total.kind);
        }
        self.note_write(total.regs[0], true);
        Ok(true)
    }

    fn choice(&mut self, choice: &'a StmtIf) -> Lowered<()> {
        let others =
            choice.elif_else_clauses.iter().map(|clause| (clause.test.as_ref(), &clause.body[..]));
        let mut clauses =
            [(Some(&*choice.test), &choice.body[..])].into_iter().chain(others).peekable();
        let (outside, before, mut after) = (self.code.depth(), self.frame.flow.clone(), None);
        while let Some((test, body)) = clauses.next() {
            let depth = self.code.depth();
            let taken = test
                .map(|test| self.tested(test))
                .transpose()?
                .map(|truth| self.code.enter_if(truth, true));
            self.block(body)?;
            self.code.leave_to(depth);
            after = meet(after, std::mem::replace(&mut self.frame.flow, before.clone()));
            match (taken, clauses.peek()) {
                (Some(taken), Some(_)) => _ = self.code.enter_if(taken, false),
                (Some(_), None) => after = meet(after, before.clone()),
                (None, _) => {}
            }
        }
        self.code.leave_to(outside);
        self.frame.flow = after;
        Ok(())
    }

    /// The condition of a statement, whose body is looked at even if that has a mistake.
    pub(super) fn tested(&mut self, test: &'a Expr) -> Lowered<Reg> {
        Ok(self.forgiving(|this| this.condition(test))?.unwrap_or_else(|| self.code.constant(1)))
    }
}
