//! Variables and their scopes, and what a name stands for.

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_pattern, walk_stmt};
use ruff_python_ast::{Expr, ExprContext, Pattern, Stmt};

use super::calls::Closure;
use super::flow::JoinId;
use super::lints::Origin;
use super::special::SPECIAL_WORDS;
use super::{Lowered, Lowering};
use crate::ParameterKind;
use crate::containers::Holders;
use crate::ir::{FaultKind, Scalar, Statement, Width};
use crate::layout::{PALETTE, PALETTE_NAMES, PARAMETERS};
use crate::mistake::suggestion;
use crate::prelude::{Definition, Dialect, PRELUDE};
use crate::symbols::Global;
use crate::types::{Type, Value};
use crate::words::{self, Place, Word};

/// A variable's state on the present path.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Slot {
    Unassigned,
    /// The variable is unassigned on some paths that lead here, or has types that cannot be joined.
    Uncertain,
    Set(Value),
}

impl Slot {
    pub fn value(&self) -> Option<&Value> {
        if let Self::Set(value) = self { Some(value) } else { None }
    }
}

/// The scope of one call.
#[derive(Clone)]
pub(crate) struct Frame<'a> {
    pub(super) dialect: Dialect,
    /// Each variable's name and slot. A later one hides an earlier one.
    pub(super) names: Vec<(&'a str, usize)>,
    /// Where `return` goes.
    pub(super) exit: Option<JoinId>,
    /// Where `break` and `continue` go.
    pub(super) innermost_loop: Option<(JoinId, JoinId)>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self { dialect, names: Vec::new(), exit: None, innermost_loop: None }
    }

    pub(super) fn slot_of(&self, name: &str) -> Option<usize> {
        self.names.iter().rev().find(|(own, _)| *own == name).map(|&(_, slot)| slot)
    }

    pub(super) fn name_of(&self, slot: usize) -> Option<&'a str> {
        self.names.iter().find(|&&(_, own)| own == slot).map(|&(name, _)| name)
    }
}

/// Collects the names that some code assigns, and those that it declares `global`. Comprehensions,
/// lambdas and nested functions have scopes of their own.
#[derive(Default)]
pub(super) struct Assigned<'a>(pub Vec<&'a str>, pub Vec<&'a str>);

impl<'a> Assigned<'a> {
    pub fn in_body(body: &'a [Stmt]) -> Self {
        let mut assigned = Self::default();
        assigned.visit_body(body);
        assigned
    }

    fn add(&mut self, name: &'a str) {
        self.0.extend((!self.0.contains(&name)).then_some(name));
    }
}

impl<'a> Visitor<'a> for Assigned<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.1.extend(
            statement.as_global_stmt().into_iter().flat_map(|own| &own.names).map(|own| &**own),
        );
        match statement {
            Stmt::FunctionDef(nested) => self.add(&nested.name),
            _ => walk_stmt(self, statement),
        }
    }

    fn visit_pattern(&mut self, pattern: &'a Pattern) {
        pattern.as_match_as().and_then(|own| own.name.as_ref()).inspect(|name| self.add(name));
        walk_pattern(self, pattern);
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        match expression {
            Expr::Name(name) if name.ctx == ExprContext::Store => self.add(&name.id),
            Expr::Tuple(_) | Expr::List(_) => walk_expr(self, expression),
            _ => {}
        }
    }
}

impl<'a> Lowering<'a, '_> {
    /// Adds a variable to the present scope, and returns its slot.
    pub(super) fn declare(&mut self, name: &'a str, state: Slot) -> usize {
        self.frame.names.push((name, self.slots.len()));
        self.slots.push(state);
        self.slots.len() - 1
    }

    /// Lowers code in another scope. The variables that it declares end with it.
    pub(super) fn in_frame<T>(
        &mut self,
        frame: Frame<'a>,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (outer, slot_count) = (std::mem::replace(&mut self.frame, frame), self.slots.len());
        let outcome = lower(self);
        self.frame = outer;
        self.slots.truncate(slot_count);
        outcome
    }

    pub(super) fn name(&mut self, name: &str) -> Lowered<Value> {
        match self.frame.slot_of(name).map(|slot| &self.slots[slot]) {
            // No path gives it a value yet, so this code is lowered again or never runs.
            Some(Slot::Set(Value { kind: Type::Undefined, .. })) => self.fault("this has no value", FaultKind::Invalid),
            Some(Slot::Set(value)) => Ok(value.clone()),
            Some(Slot::Uncertain) => self.refuse(format!(
                "'{name}' may have no value here, or values of unlike types; give it one before the 'if' or the loop"
            )),
            Some(Slot::Unassigned) => self.refuse(self.unassigned(name)),
            None if self.is_model() => self.global(name),
            None => self.prelude_name(name),
        }
    }

    fn unassigned(&self, name: &str) -> String {
        if self.symbols.globals.contains_key(name) {
            format!("to change '{name}', write 'global {name}' at the top of this function")
        } else if self.is_own_attribute(name) {
            format!("'{name}' has no value yet; did you mean 'self.{name}'?")
        } else {
            format!("'{name}' is used before it is given a value")
        }
    }

    /// Whether the variable `self` is a member that has this field or method.
    fn is_own_attribute(&self, name: &str) -> bool {
        let own = self.frame.slot_of("self").and_then(|slot| self.slots[slot].value());
        own.is_some_and(|own| self.attribute_names(&own.kind).contains(&name))
    }

    fn global(&mut self, name: &str) -> Lowered<Value> {
        match self.symbols.globals.get(name) {
            Some(Global::Constant(value)) => {
                match value.kind {
                    Type::Class(class) => self.named_classes.push(class),
                    Type::Base(base) => self.named_classes.extend(self.symbols.subclasses(base)),
                    _ => {}
                }
                Ok(value.clone())
            }
            Some(&Global::Parameter(index)) => self.parameter(index),
            Some(&Global::Variable(index)) => self.read_variable(index),
            Some(&Global::Word(word)) => self.implementation(word, None),
            Some(&Global::Themed(expression)) => {
                let value =
                    self.in_frame(Frame::new(Dialect::Model), |this| this.expression(expression))?;
                Ok(Value {
                    kind: value.kind.held_by(Holders { is_constant: true, ..Holders::default() }),
                    ..value
                })
            }
            Some(&Global::Function(function)) => {
                Ok(self.closure(Closure::function(function, Dialect::Model)))
            }
            None if self.symbols.is_word(name) => self.word(name),
            None => self.refuse(self.unknown(name)),
        }
    }

    /// The class whose size is set by a parameter of this name, such as `fish_count`.
    fn class_counted_by(&self, name: &str) -> Option<&str> {
        let stem = name.strip_suffix("_count")?.replace('_', "");
        self.symbols.class_names.iter().copied().find(|class| class.eq_ignore_ascii_case(&stem))
    }

    fn unknown(&self, name: &str) -> String {
        let advice = if self.is_own_attribute(name) {
            format!("; did you mean 'self.{name}'?")
        } else if words::find(name, Place::Module).is_some() {
            "; begin the model with 'from biotope import *'".to_owned()
        } else if let Some(class) = self.class_counted_by(name) {
            format!("; write len({class})")
        } else if let Some(advice) = words::advice(name) {
            format!("; {advice}")
        } else {
            let words = words::at(Place::Module).chain(words::at(Place::Python)).map(Word::name);
            let locals = self.frame.names.iter().map(|&(name, _)| name);
            suggestion(
                name,
                locals
                    .chain(self.symbols.globals.keys().copied())
                    .chain(words.map(|word| -> &str { word })),
            )
        };
        format!("'{name}' is not defined{advice}")
    }

    /// The value of one of the language's words.
    fn word(&mut self, name: &str) -> Lowered<Value> {
        if let Some(index) = PALETTE_NAMES.iter().position(|own| *own == name) {
            return self.palette_colour(index);
        }
        let Some(word) = words::find(name, Place::Module).or(words::find(name, Place::Python))
        else {
            return self.refuse(format!("'{name}' is not defined"));
        };
        match name {
            "world" => Ok(Value::of_type(Type::World)),
            _ if SPECIAL_WORDS.contains(&name) => Ok(self.closure(Closure::Special(word))),
            _ => self.implementation(word, None),
        }
    }

    fn prelude_name(&mut self, name: &str) -> Lowered<Value> {
        match PRELUDE.get(name) {
            Some(Definition::Function(function, dialect)) => {
                Ok(self.closure(Closure::function(function, dialect)))
            }
            Some(Definition::Constant(expression)) => {
                self.in_frame(Frame::new(Dialect::Machine), |this| this.expression(expression))
            }
            Some(Definition::Record(index)) => Ok(self.closure(Closure::Record(index))),
            None => self.word(name),
        }
    }

    /// A colour of the palette. Unlike the other inputs it may be read in a constant, which is then
    /// evaluated again wherever it is used.
    pub(super) fn palette_colour(&mut self, index: usize) -> Lowered<Value> {
        let packed = self.builder.define(Scalar::Int, |to| Statement::Load {
            to,
            width: Width::Unsigned32,
            address: i64::from(PALETTE).into(),
            offset: 8 * index as u32,
        });
        self.call_prelude("unpack_colour", vec![Value::int(packed)])
    }

    pub(super) fn parameter(&mut self, index: usize) -> Lowered<Value> {
        let (kind, width) = match self.symbols.outline.parameters[index].kind {
            ParameterKind::Int(_) => (Type::Int, Width::Int),
            ParameterKind::Float(_) => (Type::Float, Width::Float),
            ParameterKind::Bool => (Type::Bool, Width::Int),
            ParameterKind::Choice(_) => (Type::Text, Width::Int),
        };
        let word = self.load(width, i64::from(PARAMETERS).into(), 8 * index as u32)?;
        self.set_origin(word, Origin::Parameter(index));
        Ok(Value::new(kind, word))
    }
}
