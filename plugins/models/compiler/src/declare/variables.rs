//! Model variables: the names at the top of a model whose values are part of its state.

use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Expr, ExprName};
use ruff_text_size::Ranged;

use super::Declarer;
use super::field_types::field_type;
use crate::layout::PALETTE_NAMES;
use crate::limits::MAX_LOWERED;
use crate::limits::{MAX_DECLARED, MAX_VARIABLE_WORDS};
use crate::mistake::{Checked, mistake};
use crate::prelude::name_of;
use crate::symbols::{Global, Identifiers, ModelVariable};
use crate::types::{Type, Value};

/// The expressions and statements that are evaluated to find a constant from a data file. A value
/// that needs more, such as the greatest of a large grid, is computed by the running model.
const MAX_LOWERED_FROM_DATA: usize = 20_000;

/// Whether an expression is written as a list, a dictionary, a set or a brain.
fn is_container(expression: &Expr) -> bool {
    match expression {
        Expr::List(_) | Expr::ListComp(_) | Expr::Dict(_) | Expr::DictComp(_) => true,
        Expr::Set(_) | Expr::SetComp(_) => true,
        Expr::BinOp(operation) => is_container(&operation.left) || is_container(&operation.right),
        Expr::Call(call) => ["list", "dict", "set", "sorted", "shuffled", "sample", "Brain"]
            .contains(&name_of(&call.func)),
        _ => false,
    }
}

impl<'a> Declarer<'_, 'a> {
    /// What a name with this value stands for, unless it is a plain constant.
    ///
    /// A name that a function declares `global` is a model variable. So is a container, or a value
    /// from a data file, unless it can be treated as a constant, or holds colours.
    pub(super) fn variable(
        &mut self,
        name: &'a ExprName,
        value: &'a Expr,
        annotation: Option<&Expr>,
    ) -> Checked<Option<Global<'a>>> {
        let is_declared = self.symbols.identifiers.declared_global.contains(&*name.id);
        let is_from_data = self.uses_data(value);
        if !is_declared && !is_container(value) && !is_from_data {
            return Ok(None);
        }
        self.from_data.extend(is_from_data.then_some(&*name.id));
        let constant =
            if is_from_data { self.cheap_constant(value) } else { self.constant(value, &[]).ok() };
        let is_changed =
            is_container(value) || self.symbols.identifiers.changed_in_place.contains(&*name.id);
        let is_storable = |own: &Value| {
            own.kind.is_list()
                && own.kind.item().is_some()
                && own.kind.as_stored().as_field().is_some()
        };
        let may_change =
            |own: &Value| self.unit.inference.changes_lists && is_changed && is_storable(own);
        match &constant {
            _ if is_declared => {}
            Some(constant) if !may_change(constant) => return Ok(None),
            None if self.has_colours(value) => return Ok(Some(Global::Themed(value))),
            _ => {}
        }
        if self.symbols.variables.len() >= MAX_DECLARED {
            mistake!(name, "a model may have at most {MAX_DECLARED} model variables");
        }
        let kind = self.unit.inference.type_at((None, vec![name.range()]));
        if let Some(Ok(annotated)) = annotation.map(|own| field_type(&self.symbols, own)) {
            kind.widen(&Type::from(&annotated));
        }
        let address = self.unit.reserve_words(MAX_VARIABLE_WORDS);
        let constant = constant.filter(Value::is_constant);
        let variable =
            ModelVariable { name: &name.id, kind, address, first_value: value, constant };
        self.symbols.variables.push(variable);
        Ok(Some(Global::Variable(self.symbols.variables.len() - 1)))
    }

    fn uses_data(&self, expression: &'a Expr) -> bool {
        let mut identifiers = Identifiers::default();
        identifiers.visit_expr(expression);
        let mut sources = ["read_table", "read_grid"].iter().chain(&self.from_data);
        !self.unit.datasets.is_empty() && sources.any(|name| identifiers.names.contains(name))
    }

    /// The value of an expression, if it is a constant that is quick to evaluate.
    fn cheap_constant(&mut self, expression: &'a Expr) -> Option<Value> {
        let before = std::mem::replace(&mut self.unit.lowered, MAX_LOWERED - MAX_LOWERED_FROM_DATA);
        let constant = self.constant(expression, &[]).ok();
        self.unit.lowered = before + self.unit.lowered - (MAX_LOWERED - MAX_LOWERED_FROM_DATA);
        constant
    }

    fn has_colours(&self, expression: &'a Expr) -> bool {
        let mut identifiers = Identifiers::default();
        identifiers.visit_expr(expression);
        identifiers.names.iter().any(|&name| match self.symbols.globals.get(name) {
            Some(Global::Constant(constant)) => constant.kind.any(&|own| *own == Type::Colour),
            Some(global) => matches!(global, Global::Themed(_)),
            None => PALETTE_NAMES.contains(&name) || ["rgb", "hue"].contains(&name),
        })
    }
}
