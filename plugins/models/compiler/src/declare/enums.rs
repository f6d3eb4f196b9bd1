//! Declares the subclasses of `Enum`.

use ruff_python_ast::{Expr, Stmt, StmtClassDef};

use super::{Declarer, is_inert};
use crate::Enumeration;
use crate::limits::MAX_DECLARED;
use crate::mistake::{Checked, mistake};
use crate::symbols::{Global, last_name};
use crate::types::{Type, Value};

impl<'a> Declarer<'_, 'a> {
    /// Declares an enumeration. Its name stands for the tuple of its members.
    pub(super) fn enumeration(&mut self, definition: &'a StmtClassDef) -> Checked<()> {
        let (mut members, mut values): (Vec<String>, Vec<Value>) = Default::default();
        for statement in definition.body.iter().filter(|statement| !is_inert(statement)) {
            let (name, value) = match statement {
                Stmt::Assign(assign) if let [Expr::Name(name)] = &assign.targets[..] => {
                    (name, &*assign.value)
                }
                _ => mistake!(statement, "an Enum holds only lines such as 'SICK = 1'"),
            };
            let is_automatic =
                value.as_call_expr().is_some_and(|call| last_name(&call.func) == "auto");
            let last = values.last().and_then(|last| last.word().as_int()).unwrap_or(0);
            let value = match is_automatic {
                true => Value::int(last.wrapping_add(1)),
                false => self.constant(value, &[])?,
            };
            if members.iter().any(|own| *own == *name.id) || values.contains(&value) {
                mistake!(statement, "each member of an Enum needs a name and a value of its own");
            } else if !value.is_constant() || members.len() >= MAX_DECLARED {
                mistake!(
                    statement,
                    "an Enum has up to {MAX_DECLARED} members, whose values are numbers or text"
                );
            }
            members.push(name.id.to_string());
            values.push(value);
        }
        let name = &definition.name;
        if members.is_empty() {
            mistake!(name, "an Enum needs members, such as 'SICK = 1'");
        }
        let kind = Type::Enum(self.symbols.outline.enums.len());
        let items =
            members.iter().map(|own| Value::new(kind.clone(), self.unit.intern(own).into()));
        let all = Value::tuple(items.collect(), false);
        self.symbols.outline.enums.push(Enumeration { name: name.to_string(), members });
        self.symbols.enum_values.push(values);
        self.define(name, name.range, Global::Constant(all))
    }
}
