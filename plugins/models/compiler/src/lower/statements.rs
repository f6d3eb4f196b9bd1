//! Statements, apart from assignments.

use ruff_python_ast::helpers::ReturnStatementVisitor;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{
    Expr, Identifier, Stmt, StmtAssert, StmtFor, StmtFunctionDef, StmtIf, StmtWhile,
};
use ruff_text_size::{Ranged, TextRange};

use super::calls::Closure;
use super::flow::JoinId;
use super::names::{Assigned, Slot};
use super::{Lowered, Lowering, Mode, Stop};
use crate::limits::{MAX_LOWERED, MAX_MISTAKES, MAX_VALUES};
use crate::mistake::{Mistake, mistake};
use crate::prelude::name_of;
use crate::symbols::Global;
use crate::types::{Type, Value};

impl<'a> Lowering<'a, '_> {
    pub(super) fn body(&mut self, body: &'a [Stmt]) -> Lowered<()> {
        for statement in body {
            let open = (self.joins.len(), self.slots.len());
            match self.within(heading(statement), |this| this.statement(statement)) {
                Err(Stop::Mistake(mistake)) if self.can_recover() => {
                    self.recover(statement, *mistake, open)?
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn can_recover(&self) -> bool {
        self.is_model()
            && self.mode != Mode::Constant
            && self.unit.mistakes.len() < 20 * MAX_MISTAKES
            && self.unit.lowered <= MAX_LOWERED
            && self.builder.variable_count() <= MAX_VALUES
    }

    /// Records a statement's mistake, so that later ones are found too. Code that depends on the
    /// statement is treated as unreachable, and so gives no mistakes that only follow from this
    /// one.
    fn recover(
        &mut self,
        statement: &'a Stmt,
        mistake: Mistake,
        (joins, slots): (usize, usize),
    ) -> Lowered<()> {
        self.unit.mistakes.push(mistake);
        self.joins.truncate(joins);
        self.slots.truncate(slots);
        let statement = std::slice::from_ref(statement);
        for slot in self.carried_by(&Assigned::in_body(statement)) {
            self.slots[slot] = Slot::Set(Value::of_type(Type::Undefined));
        }
        let mut returns = ReturnStatementVisitor::default();
        returns.visit_body(statement);
        if returns.returns.is_empty() { Ok(()) } else { Err(Stop::Diverged) }
    }

    fn declare_global(&self, names: &[Identifier]) -> Lowered<()> {
        for name in names {
            match self.symbols.globals.get(name.as_str()) {
                Some(Global::Variable(_)) if self.frame.slot_of(name).is_none() => {}
                Some(Global::Parameter(_)) => mistake!(
                    name,
                    "'{name}' is for the user to set; copy it to a model variable, and change that"
                ),
                Some(_) => mistake!(
                    name,
                    "'{name}' cannot be a model variable here; give it a line of its own at the top, as in '{name} = 0'"
                ),
                None => mistake!(
                    name,
                    "give '{name}' its first value at the top of the model, as in '{name} = 0'"
                ),
            }
        }
        Ok(())
    }

    fn assertion(&mut self, assertion: &'a StmtAssert) -> Lowered<()> {
        let holds = self.condition(&assertion.test)?;
        match assertion.msg.as_deref().and_then(Expr::as_string_literal_expr) {
            Some(message) => {
                self.require(holds, &format!("this assertion has failed: {}", message.value))
            }
            None => self.require(holds, "this assertion has failed"),
        }
    }

    fn statement(&mut self, statement: &'a Stmt) -> Lowered<()> {
        match statement {
            Stmt::Assign(assign) => {
                let value = match &*assign.value {
                    lambda @ Expr::Lambda(_) => self.callable_or_value(lambda)?,
                    other => self.expression(other)?,
                };
                assign
                    .targets
                    .iter()
                    .try_for_each(|target| self.assign(target, value.clone(), &assign.value))
            }
            Stmt::AnnAssign(assign) => self.annotated_assignment(assign),
            Stmt::AugAssign(change) => self.augmented_assignment(change),
            Stmt::Expr(alone) => self.expression_statement(&alone.value),
            Stmt::If(choice) => self.if_statement(choice),
            Stmt::Match(choice) => self.match_statement(choice),
            Stmt::While(repeat) => self.while_loop(repeat),
            Stmt::For(each) => self.for_loop(each),
            Stmt::Return(result) => {
                let value =
                    result.value.as_ref().map(|value| self.expression(value)).transpose()?;
                match self.frame.exit {
                    Some(exit) => self.jump(exit, value.unwrap_or(Value::NONE)),
                    None => self.refuse("this can stand only inside a function"),
                }
            }
            Stmt::Break(_) | Stmt::Continue(_) => match self.frame.innermost_loop {
                Some((exit, next)) => {
                    self.jump(if statement.is_break_stmt() { exit } else { next }, Value::NONE)
                }
                None => self.refuse("this can stand only inside a loop"),
            },
            Stmt::Pass(_) => Ok(()),
            Stmt::Global(own) => self.declare_global(&own.names),
            Stmt::Assert(assertion) => self.assertion(assertion),
            Stmt::Delete(own) => own.targets.iter().try_for_each(|target| self.delete(target)),
            Stmt::Import(_) | Stmt::ImportFrom(_) => {
                self.refuse("an import belongs at the top of the model")
            }
            Stmt::FunctionDef(nested) => self.nested_function(nested),
            Stmt::ClassDef(_) => self.refuse("a class cannot be defined inside a function"),
            _ => self.refuse("this belongs at the top of the model"),
        }
    }

    fn nested_function(&mut self, function: &'a StmtFunctionDef) -> Lowered<()> {
        let has_defaults = function.parameters.args.iter().any(|own| own.default.is_some());
        let is_plain = function.decorator_list.is_empty() && !has_defaults;
        let Some(slot) = self.frame.slot_of(&function.name).filter(|_| is_plain) else {
            return self.refuse(
                "a function inside another takes no decorator and no defaults; move it out",
            );
        };
        self.slots[slot] = Slot::Set(self.closure(Closure::Nested(function, self.frame.clone())));
        Ok(())
    }

    fn expression_statement(&mut self, expression: &'a Expr) -> Lowered<()> {
        if matches!(expression, Expr::StringLiteral(_) | Expr::EllipsisLiteral(_)) {
            return Ok(());
        } else if expression.is_compare_expr() {
            return self
                .refuse("this compares, and drops the answer; to give a value write a single '='");
        }
        let value = self.expression(expression)?;
        let method = expression.as_call_expr().and_then(|call| call.func.as_attribute_expr());
        let is_of_vec = method
            .is_some_and(|method| ["limit", "unit", "rotate"].contains(&method.attr.as_str()));
        if value.kind == Type::Vec && is_of_vec {
            return self
                .refuse("this makes a new Vec, and drops it; write 'v = v.limit(3)' or the like");
        }
        Ok(())
    }

    fn if_statement(&mut self, choice: &'a StmtIf) -> Lowered<()> {
        let later =
            choice.elif_else_clauses.iter().map(|clause| (clause.test.as_ref(), &clause.body[..]));
        let clauses = [(Some(&*choice.test), &choice.body[..])].into_iter().chain(later);
        let lower = |this: &mut Self, end| {
            for (test, body) in clauses {
                let condition = test.map_or(Ok(true.into()), |test| this.condition(test))?;
                let is_rare = !this.is_model() && test.is_some_and(is_marked_rare);
                this.divert(condition, is_rare, |this| {
                    this.body(body).and_then(|()| this.jump(end, Value::NONE))
                })?;
            }
            Ok(Value::NONE)
        };
        self.join(lower).map(drop)
    }

    /// The slots of the variables that a loop assigns.
    fn carried_by(&self, assigned: &Assigned) -> Vec<usize> {
        assigned.0.iter().filter_map(|name| self.frame.slot_of(name)).collect()
    }

    fn while_loop(&mut self, repeat: &'a StmtWhile) -> Lowered<()> {
        let carried = self.carried_by(&Assigned::in_body(&repeat.body));
        let lower = |this: &mut Self, exit| {
            this.join(|this, done| {
                let iteration = &mut |this: &mut Self| {
                    let condition = this.condition(&repeat.test)?;
                    this.jump_unless(
                        condition,
                        if repeat.orelse.is_empty() { exit } else { done },
                    )?;
                    this.join(|this, next| {
                        this.loop_body(&repeat.body, exit, next).map(|()| Value::NONE)
                    })
                    .map(drop)
                };
                match this.repeat(&carried, None, iteration)? {}
            })?;
            this.body(&repeat.orelse).map(|()| Value::NONE)
        };
        self.join(lower).map(drop)
    }

    fn for_loop(&mut self, each: &'a StmtFor) -> Lowered<()> {
        let items = self.callable_or_value(&each.iter)?;
        let (mut assigned, mut targets) = (Assigned::in_body(&each.body), Assigned::default());
        // Each iteration begins by giving the targets their values, so those are not carried over.
        targets.visit_expr(&each.target);
        assigned.0.retain(|name| !targets.0.contains(name));
        let (carried, targets) = (self.carried_by(&assigned), self.carried_by(&targets));
        let lower = |this: &mut Self, exit| {
            // Where an iteration may be skipped, a target could keep its value from an earlier one.
            if matches!(
                items.kind,
                Type::Closure(_)
                    | Type::Class(_)
                    | Type::Base(_)
                    | Type::Container(_)
                    | Type::Wrapped(..)
                    | Type::Optional(_)
            ) {
                targets.iter().for_each(|&slot| this.slots[slot] = Slot::Uncertain);
            }
            this.iterate(items, &carried, &mut |this, item, next| {
                this.assign(&each.target, item, &each.iter)?;
                this.loop_body(&each.body, exit, next)
            })?;
            this.body(&each.orelse).map(|()| Value::NONE)
        };
        self.join(lower).map(drop)
    }

    fn loop_body(&mut self, body: &'a [Stmt], exit: JoinId, next: JoinId) -> Lowered<()> {
        let outer = self.frame.innermost_loop.replace((exit, next));
        let outcome = self.body(body);
        self.frame.innermost_loop = outer;
        outcome
    }
}

/// The span to report for a statement: all of a simple one, and the first line of one with a body.
fn heading(statement: &Stmt) -> TextRange {
    let end = match statement {
        Stmt::If(choice) => choice.test.end(),
        Stmt::While(repeat) => repeat.test.end(),
        Stmt::For(each) => each.iter.end(),
        Stmt::Match(choice) => choice.subject.end(),
        Stmt::FunctionDef(nested) => nested.name.end(),
        _ => statement.end(),
    };
    TextRange::new(statement.start(), end)
}

/// Whether a test in the prelude is a call of `rarely`, or an `and` that starts with one.
fn is_marked_rare(test: &Expr) -> bool {
    match test {
        Expr::Call(call) => name_of(&call.func) == "rarely",
        Expr::BoolOp(chain) => is_marked_rare(&chain.values[0]),
        _ => false,
    }
}
