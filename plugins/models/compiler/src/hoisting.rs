//! Loop-invariant code motion: moves the work that is the same for every member out of a turn.
//!
//! A value is invariant if it depends only on constants and on the inputs of the step, such as the
//! sine of a slider. Its code goes to the function's prologue, which runs once for a range of
//! members. Only code that cannot fault is moved, so it does no harm if no turn needs the value.

use std::collections::{HashMap, HashSet};

use crate::ir::{Function, Label, Op, Operand, Scalar, Statement, Var, walk};
use crate::layout;

/// Moves a function's invariant statements into its prologue.
pub(crate) fn hoist(function: &mut Function) {
    let mut hoister = Hoister {
        scalars: &function.scalars,
        copies: count_copies(&function.body),
        invariants: HashSet::new(),
        prologue: Vec::new(),
    };
    hoister.hoist_from(&mut function.body);
    function.prologue = hoister.prologue;
}

/// How many copies assign each merged variable.
fn count_copies(body: &[Statement]) -> HashMap<Var, usize> {
    let mut counts = HashMap::new();
    walk(body, &mut |statement| {
        if let Statement::Copy(copies) = statement {
            copies.iter().for_each(|&(target, _)| *counts.entry(target).or_default() += 1);
        }
    });
    counts
}

struct Hoister<'a> {
    scalars: &'a [Scalar],
    /// How many copies assign each merged variable in the whole function.
    copies: HashMap<Var, usize>,
    invariants: HashSet<Var>,
    prologue: Vec<Statement>,
}

/// What a piece of code defines.
#[derive(Default)]
struct Definitions {
    variables: HashSet<Var>,
    labels: Vec<Label>,
}

impl Hoister<'_> {
    fn hoist_from(&mut self, body: &mut Vec<Statement>) {
        body.retain_mut(|statement| {
            if let Some(variables) = self.invariants_of(statement) {
                self.invariants.extend(variables);
                self.prologue.push(statement.clone());
                return self.is_cheap(statement);
            }
            if let Statement::If { then: inner, .. }
            | Statement::Block(_, inner)
            | Statement::Loop(_, inner) = statement
            {
                self.hoist_from(inner);
            }
            true
        });
    }

    /// Whether repeating a statement in each turn costs less than keeping its result in a register.
    fn is_cheap(&self, statement: &Statement) -> bool {
        match *statement {
            Statement::Let(Var(to), ..) => self.scalars[to as usize] == Scalar::Flag,
            _ => matches!(statement, Statement::Load { .. }),
        }
    }

    /// The variables that a statement defines, if it can be moved as a whole.
    fn invariants_of(&self, statement: &Statement) -> Option<HashSet<Var>> {
        let mut defined = Definitions::default();
        let is_alone = |(variable, count): (Var, usize)| self.copies[&variable] == count;
        let is_movable = !matches!(statement, Statement::Copy(_))
            && self.is_pure(statement, &mut defined)
            && count_copies(std::slice::from_ref(statement)).into_iter().all(is_alone);
        is_movable.then_some(defined.variables)
    }

    /// Whether a statement only computes from invariants and from what is `defined`, to which it
    /// adds.
    fn is_pure(&self, statement: &Statement, defined: &mut Definitions) -> bool {
        let is_known = |operand: &Operand| match operand {
            Operand::Var(own) => self.invariants.contains(own) || defined.variables.contains(own),
            _ => true,
        };
        match statement {
            Statement::Let(_, Op::Quotient | Op::Remainder, _) => return false,
            Statement::Let(to, _, operands) if operands.iter().all(is_known) => {
                defined.variables.insert(*to);
            }
            &Statement::Load { to, address: Operand::Int(address), offset, .. }
                if layout::is_input(address + i64::from(offset)) =>
            {
                defined.variables.insert(to);
            }
            Statement::Copy(copies) if copies.iter().all(|(_, source)| is_known(source)) => {
                defined.variables.extend(copies.iter().map(|&(target, _)| target));
            }
            Statement::If { condition, .. } if is_known(condition) => {}
            Statement::Block(label, _) => defined.labels.push(*label),
            Statement::Jump(label) => return defined.labels.contains(label),
            _ => return false,
        }
        statement.inner().iter().all(|inner| self.is_pure(inner, defined))
    }
}
