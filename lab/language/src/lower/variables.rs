//! A function's variables, and which of them are sure to have a value.

use std::collections::{BTreeMap, HashMap};

use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};

use super::value::Value;
use super::{Abort, Lowered, Lowerer};
use crate::code::Reg;
use crate::limits::MAX_VARIABLES;
use crate::mistake::mistake;
use crate::types::Type;

/// For each name that is sure to have a value, its variable. There is none where the code cannot be reached.
pub(super) type Flow<'a> = Option<BTreeMap<&'a str, usize>>;

/// What holds on both of two ways to a place.
pub(super) fn meet<'a>(one: Flow<'a>, other: Flow<'a>) -> Flow<'a> {
    let (mut one, other) = match (one, other) {
        (Some(one), Some(other)) => (one, other),
        (one, other) => return one.or(other),
    };
    one.retain(|name, variable| other.get(name) == Some(variable));
    Some(one)
}

/// One call of a function.
#[derive(Default)]
pub(super) struct Frame<'a> {
    pub function: Option<&'a StmtFunctionDef>,
    /// A hash of the calls that led to it.
    pub path: u64,
    pub body: Body<'a>,
    /// A name that is used for values of unlike types has a variable for each.
    pub variables: Vec<Variable<'a>>,
    pub flow: Flow<'a>,
    /// The names that generators and lambdas have bound, innermost last.
    pub bound: Vec<(&'a str, Value)>,
    pub loops: Vec<Loop<'a>>,
    /// The depth of its region, and how many loops there are outside it.
    pub region: usize,
    pub outer_loops: usize,
    pub has_returned: bool,
}

pub(super) struct Variable<'a> {
    name: &'a str,
    pub value: Value,
    /// Whether it has registers of its own, and so can be given another value.
    is_mutable: bool,
}

/// A `for` or `while` statement.
pub(super) struct Loop<'a> {
    /// The depth of its region. That of one round is the next.
    pub region: usize,
    pub entry: Flow<'a>,
    /// What holds at every `break`.
    pub breaks: Flow<'a>,
    /// Whether it is `while True`, the only loop whose variables are sure to have values after it.
    pub is_endless: bool,
}

/// What some statements do, at any depth.
#[derive(Default)]
pub(super) struct Body<'a> {
    /// How many of them assign to each name.
    pub assignments: HashMap<&'a str, usize>,
    pub returns: usize,
    pub has_continue: bool,
    pub statements: usize,
}

impl<'a> Body<'a> {
    pub fn of(statements: &'a [Stmt]) -> Self {
        let mut body = Self::default();
        body.visit_body(statements);
        body
    }

    pub fn count(&mut self, target: &'a Expr) {
        match target {
            Expr::Name(name) => *self.assignments.entry(&name.id).or_default() += 1,
            Expr::Tuple(tuple) => tuple.elts.iter().for_each(|part| self.count(part)),
            _ => {}
        }
    }
}

impl<'a> StatementVisitor<'a> for Body<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.statements += 1;
        match statement {
            Stmt::Assign(assign) => assign.targets.iter().for_each(|target| self.count(target)),
            Stmt::AnnAssign(assign) => self.count(&assign.target),
            Stmt::AugAssign(assign) => self.count(&assign.target),
            Stmt::For(each) => self.count(&each.target),
            Stmt::Return(_) => self.returns += 1,
            Stmt::Continue(_) => self.has_continue = true,
            _ => {}
        }
        walk_stmt(self, statement);
    }
}

impl<'a> Frame<'a> {
    pub fn mark(&self) -> [usize; 2] {
        [self.bound.len(), self.loops.len()]
    }

    pub fn go_back_to(&mut self, [bound, loops]: [usize; 2]) {
        self.bound.truncate(bound);
        self.loops.truncate(loops);
    }

    /// Whether the name is the function's own, as it is everywhere once any line assigns to it.
    pub fn has(&self, name: &str) -> bool {
        self.body.assignments.contains_key(name) || self.bound.iter().any(|(own, _)| *own == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.body.assignments.keys().copied().chain(self.bound.iter().map(|&(name, _)| name))
    }

    pub fn variable(&self, name: &str) -> Option<&Variable<'a>> {
        self.flow.as_ref()?.get(name).map(|&number| &self.variables[number])
    }

    /// The variable that holds what the function returns, once a `return` has been seen.
    pub fn result(&self) -> Option<&Value> {
        self.variables
            .iter()
            .find(|variable| variable.name == RESULT)
            .map(|variable| &variable.value)
    }

    /// The registers of the variables that have values.
    pub fn carried(&self) -> impl Iterator<Item = Reg> {
        let variables =
            self.flow.iter().flat_map(BTreeMap::values).map(|&number| &self.variables[number]);
        variables
            .filter(|variable| variable.is_mutable)
            .flat_map(|variable| variable.value.regs.first().copied())
    }
}

/// No variable can have this name.
const RESULT: &str = "return";

impl<'a> Lowerer<'_, 'a> {
    /// The value of one of the function's own names.
    pub(super) fn read_variable(&mut self, name: &str) -> Lowered<Value> {
        let bound =
            self.frame.bound.iter().rev().find(|(own, _)| *own == name).map(|(_, value)| value);
        let Some(value) = bound.or(self.frame.variable(name).map(|variable| &variable.value))
        else {
            let span = self.code.span;
            if self.symbols.globals.contains_key(name) {
                mistake!(
                    span,
                    "'{name}' cannot be changed by a function; keep what changes in a field, or use another name"
                );
            } else if self.frame.variables.iter().any(|variable| variable.name == name) {
                mistake!(
                    span,
                    "'{name}' may have no value here, or values of unlike types; give it one before the 'if' or the loop"
                );
            } else if self.own_class().is_some_and(|class| class.field(name).is_some()) {
                mistake!(span, "'{name}' has no value yet; did you mean 'self.{name}'?");
            }
            mistake!(span, "'{name}' is used before it is given a value");
        };
        let value = Value { span: self.code.span, ..value.clone() };
        for &reg in value.regs.iter().filter(|&&reg| !self.code.is_uniform(reg)) {
            self.earliest_read.0 = self.earliest_read.0.min(reg);
        }
        if let Type::List(list, _) = value.kind {
            self.earliest_read.1 = self.earliest_read.1.min(list);
        }
        value.regs.first().into_iter().for_each(|&reg| self.note_read(reg));
        Ok(value)
    }

    pub(super) fn assign_variable(&mut self, name: &'a str, value: Value) -> Lowered<()> {
        // Those who have left an endless loop would see a register of its body go on changing.
        let is_endless = self.frame.loops.iter().any(|repeat| repeat.is_endless);
        if (self.frame.body.assignments.get(name) == Some(&1) && !is_endless)
            || value.regs.is_empty()
        {
            let value = self.frozen(value);
            return self.alias(name, value);
        }
        let number = self.variable_for(name, &value.kind)?;
        self.write_variable(number, value);
        self.point_to(name, number)
    }

    /// Has a name stand for registers that are not its own.
    pub(super) fn alias(&mut self, name: &'a str, value: Value) -> Lowered<()> {
        let number = self.add_variable(Variable { name, value, is_mutable: false })?;
        self.point_to(name, number)
    }

    pub(super) fn assign_result(&mut self, value: Value) -> Lowered<()> {
        let earlier = self.frame.result().map(|result| &result.kind);
        if let Some(earlier) = earlier.filter(|earlier| earlier.join(&value.kind).is_none()) {
            let (one, other) = (self.symbols.describe(earlier), self.describe(&value));
            mistake!(value, "this function returns {one} in one case and {other} in another");
        } else if value.regs.is_empty() {
            mistake!(
                value,
                "{} can be returned only by a function's last line, with no other 'return'",
                self.describe(&value)
            );
        }
        let number = self.variable_for(RESULT, &value.kind)?;
        self.write_variable(number, value);
        Ok(())
    }

    fn write_variable(&mut self, number: usize, value: Value) {
        let variable = self.frame.variables[number].value.clone();
        let mut value = self.widened(value, &variable.kind);
        // As in `v = Vec(v.y, v.x)`.
        if variable.regs.len() > 1 && value.regs.iter().any(|reg| variable.regs.contains(reg)) {
            value = self.frozen(value);
        }
        variable.regs.iter().zip(value.regs).for_each(|(&to, reg)| self.code.assign(to, reg));
        self.note_write(variable.regs[0], false);
    }

    /// The variable of this name that can hold a `kind`, which is made or widened if need be.
    fn variable_for(&mut self, name: &'a str, kind: &Type) -> Lowered<usize> {
        let variables = self.frame.variables.iter().enumerate();
        let namesakes =
            Vec::from_iter(variables.filter(|(_, other)| other.name == name && other.is_mutable));
        let current = self.frame.flow.as_ref().and_then(|flow| flow.get(name).copied());
        let fitting = namesakes.iter().enumerate().filter_map(|(rank, &(number, variable))| {
            Some((rank, number, &variable.value.kind, variable.value.kind.join(kind)?))
        });
        let key = |rank: usize| (self.frame.path, name.to_owned(), rank);
        match fitting.min_by_key(|&(_, number, ..)| Some(number) != current) {
            Some((_, number, old, joined)) if *old == joined => Ok(number),
            Some((rank, .., joined)) => {
                self.facts.types.insert(key(rank), joined);
                Err(Abort::Restart)
            }
            None => {
                let learned = self.facts.types.get(&key(namesakes.len()));
                let kind =
                    learned.and_then(|learned| learned.join(kind)).unwrap_or_else(|| kind.clone());
                let regs = Vec::from_iter((0..kind.words()).map(|_| self.code.mutable()));
                self.add_variable(Variable {
                    name,
                    value: self.value(kind, regs),
                    is_mutable: true,
                })
            }
        }
    }

    fn add_variable(&mut self, variable: Variable<'a>) -> Lowered<usize> {
        if self.frame.variables.len() >= MAX_VARIABLES {
            mistake!(self.code.span, "a function may have at most {MAX_VARIABLES} variables");
        }
        self.frame.variables.push(variable);
        Ok(self.frame.variables.len() - 1)
    }

    fn point_to(&mut self, name: &'a str, number: usize) -> Lowered<()> {
        let mut before_loops =
            self.frame.loops.iter().filter_map(|repeat| repeat.entry.as_ref()?.get(name));
        if let Some(&before) = before_loops.find(|&&before| before != number) {
            let [old, new] = [before, number].map(|number| &self.frame.variables[number].value);
            let advice = match (&old.kind, &new.kind) {
                (Type::Int | Type::Float, Type::Vec) => "start it as Vec(0, 0)",
                _ => "use another name",
            };
            let (old, new) = (self.describe(old), self.describe(new));
            mistake!(
                self.code.span,
                "'{name}' is {old} before this loop, and cannot become {new} within it; {advice}"
            );
        }
        self.frame.flow.iter_mut().for_each(|flow| _ = flow.insert(name, number));
        Ok(())
    }
}
