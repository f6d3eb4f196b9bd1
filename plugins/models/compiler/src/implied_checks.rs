//! Finds the checks on floats that later checks imply.
//!
//! A float that is not finite stays so through `+`, `-`, `*`, a square root, and as a dividend. A
//! division by zero gives such a float too. If every path from a check leads its value through
//! those operations to another check, the step fails either way, and the first check only tells
//! where. The fast code leaves it out, and the runtime repeats a failed step with all checks to
//! find the place.
//!
//! This is a backward "must" data-flow analysis. The fact at each point is the set of conditions
//! that are certain to cause a fault later. Loops start from "all conditions" and iterate to the
//! greatest fixed point.

use std::collections::{BTreeSet, HashMap};

use crate::ir::{Function, Label, Op, Operand, Statement, Var, walk};

/// Something that may be true of a variable's value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    NotFinite,
    Zero,
}

/// The conditions that are certain to cause a fault. `None` stands for all of them.
type Fatal = Option<BTreeSet<(u32, Condition)>>;

/// Wraps each check in a function that a later check implies in [`Statement::Implied`].
pub(crate) fn mark(function: &mut Function) {
    let mut analysis = Analysis::default();
    walk(&function.body, &mut |statement| {
        if let Statement::Let(test, Op::FloatNotEqual, operands) = statement
            && let [Operand::Var(divisor), Operand::Float(0.0)] = operands[..]
        {
            analysis.zero_tests.insert(*test, divisor);
        }
    });
    while !std::mem::replace(&mut analysis.is_stable, true) {
        analysis.before(&mut function.body, Some(BTreeSet::new()));
    }
    analysis.is_marking = true;
    analysis.before(&mut function.body, Some(BTreeSet::new()));
}

#[derive(Default)]
struct Analysis {
    /// For each variable that holds `x != 0.0`, that `x`.
    zero_tests: HashMap<Var, Var>,
    /// What is fatal at the target of each label.
    targets: HashMap<u32, Fatal>,
    /// Whether the last round has changed nothing at the head of any loop.
    is_stable: bool,
    is_marking: bool,
}

impl Analysis {
    /// What is fatal before some statements, given what is fatal after them.
    fn before(&mut self, body: &mut [Statement], after: Fatal) -> Fatal {
        body.iter_mut().rev().fold(after, |fatal, statement| self.before_one(statement, fatal))
    }

    fn before_one(&mut self, statement: &mut Statement, after: Fatal) -> Fatal {
        match statement {
            Statement::Fault(_) => None,
            Statement::Jump(Label(label)) => self.targets.get(label).cloned().flatten(),
            Statement::Block(Label(label), body) => {
                self.targets.insert(*label, after.clone());
                self.before(body, after)
            }
            Statement::Loop(Label(label), body) => {
                let head = self.before(body, None);
                self.is_stable &= self.targets.insert(*label, head.clone()).flatten() == head;
                head
            }
            Statement::If { then, .. } => match (self.before(then, after.clone()), after) {
                (Some(taken), Some(skipped)) => Some(&taken & &skipped),
                (taken, skipped) => taken.or(skipped),
            },
            // The spatial indexes and other members' turns must never meet a NaN, and a loop must
            // not run out of fuel because of one.
            Statement::Call { .. } | Statement::WriteField(..) | Statement::Charge(..) => {
                Some(BTreeSet::new())
            }
            _ => after.map(|fatal| self.before_plain(statement, fatal)),
        }
    }

    fn before_plain(
        &self,
        statement: &mut Statement,
        mut fatal: BTreeSet<(u32, Condition)>,
    ) -> BTreeSet<(u32, Condition)> {
        // Before its definition, nothing is known of a variable.
        let mut define = |Var(index): Var| {
            fatal.remove(&(index, Condition::Zero));
            fatal.remove(&(index, Condition::NotFinite))
        };
        let mut causes = Vec::new();
        match *statement {
            Statement::Let(to, op, ref operands) => match (define(to), op) {
                (true, Op::FloatDivide) => {
                    causes =
                        vec![(operands[0], Condition::NotFinite), (operands[1], Condition::Zero)];
                }
                (
                    true,
                    Op::FloatAdd
                    | Op::FloatSubtract
                    | Op::FloatMultiply
                    | Op::FloatNegate
                    | Op::FloatAbs
                    | Op::Sqrt,
                ) => causes.extend(operands.iter().map(|&own| (own, Condition::NotFinite))),
                _ => {}
            },
            Statement::Copy(ref copies) => {
                let fatal_copies = copies.iter().filter(|(to, _)| define(*to));
                causes.extend(fatal_copies.map(|&(_, source)| (source, Condition::NotFinite)));
            }
            Statement::Load { to, .. } | Statement::ReadField(to, _) => _ = define(to),
            Statement::RequireFinite(value, _) => causes.push((value, Condition::NotFinite)),
            Statement::Require(Operand::Var(test), _) => {
                let divisor = self.zero_tests.get(&test);
                causes.extend(divisor.map(|&own| (Operand::Var(own), Condition::Zero)));
            }
            _ => {}
        }
        let is_check = matches!(statement, Statement::Require(..) | Statement::RequireFinite(..));
        for (operand, condition) in causes {
            let Operand::Var(Var(index)) = operand else {
                continue;
            };
            if !fatal.insert((index, condition)) && is_check && self.is_marking {
                *statement = Statement::Implied(statement.clone().into());
            }
        }
        fatal
    }
}
