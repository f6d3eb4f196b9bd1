//! Classes of agents and of cells, with their fields and methods.

use biotope_engine::params::Value;
use ruff_python_ast::{Expr, Stmt, StmtAnnAssign, StmtClassDef, StmtFunctionDef};
use ruff_text_size::Ranged;

use super::params::size_spec;
use super::{Declarer, check_function};
use crate::arguments::Call;
use crate::class::{Class, ColumnId, FIRST_FIELD, Field, Layout};
use crate::limits::{MAX_CLASSES, MAX_FIELD_WORDS, MAX_GRID_SIDE, MAX_MEMBERS};
use crate::lower::annotated_type;
use crate::mistake::{Checked, mistake, suggestion};
use crate::model::snake_case;
use crate::symbols::Global;
use crate::types::{ClassId, Type};

impl<'a> Declarer<'_, 'a> {
    pub(super) fn class(&mut self, definition: &'a StmtClassDef) -> Checked<()> {
        let (name, number) = (&definition.name, self.symbols.outline.classes.len());
        if let Some(decorator) = definition.decorator_list.first() {
            mistake!(decorator, "a class takes no decorator");
        } else if number >= MAX_CLASSES {
            mistake!(name, "a model may have at most {MAX_CLASSES} classes");
        } else if self.symbols.globals.contains_key(name.as_str()) {
            mistake!(name, "'{name}' is defined twice");
        }
        let (layout, defaults) = (self.layout(definition)?, vec![0; FIRST_FIELD.into()]);
        let (mut class, mut methods) =
            (Class { name: name.to_string(), layout, fields: Vec::new(), defaults }, Vec::new());
        for statement in &definition.body {
            match statement {
                Stmt::AnnAssign(field) => self.field(field, &mut class, &methods)?,
                Stmt::FunctionDef(method) => {
                    check_method(method, &class, &methods)?;
                    methods.push(method);
                }
                Stmt::Pass(_) => {}
                Stmt::Expr(alone)
                    if matches!(
                        *alone.value,
                        Expr::StringLiteral(_) | Expr::EllipsisLiteral(_)
                    ) => {}
                Stmt::Assign(_) => {
                    mistake!(statement, "a field needs its type, as in 'energy: float = 10'")
                }
                _ => mistake!(
                    statement,
                    "a class holds only fields and methods; put this in a method"
                ),
            }
        }
        self.symbols.outline.classes.push(class);
        self.symbols.methods.push(methods);
        self.define(name, name.range, Global::Class(number as ClassId))
    }

    fn layout(&mut self, definition: &'a StmtClassDef) -> Checked<Layout> {
        let (name, prefix) = (&definition.name, snake_case(&definition.name));
        let (agents, cells) = (
            format!("class {name}(Agent, count=100)"),
            format!("class {name}(Cell, columns=100, rows=60)"),
        );
        let call =
            definition.arguments.as_deref().map(|arguments| Call::of(arguments.range, arguments));
        let Some((mut call, base)) =
            call.and_then(|mut call| call.positional.pop().map(|base| (call, base)))
        else {
            mistake!(name, "write '{agents}' or '{cells}'");
        };
        let base_name = base
            .as_name_expr()
            .filter(|_| call.positional.is_empty())
            .map_or("", |base| base.id.as_str());
        call.positional.clear();
        match base_name {
            "Agent" | "Cell" if !self.symbols.is_word(base_name) => {
                mistake!(
                    base,
                    "'{base_name}' is not defined; begin the model with 'from biotope import *'"
                )
            }
            "Agent" => {
                let given = call.bind(&agents, &[("count", false)])?;
                let doc = format!("How many of {name} there are at the start.");
                Ok(Layout::Agents {
                    count: self.size(given[0], format!("{prefix}_count"), &doc, "")?,
                })
            }
            "Cell" => {
                let given =
                    call.bind(&cells, &[("columns", false), ("rows", false), ("smooth", true)])?;
                let mut side = |given, what: &str| {
                    self.size(
                        given,
                        format!("{prefix}_{what}"),
                        &format!("How many {what} of {name} there are."),
                        "cells",
                    )
                };
                let (columns, rows) = (side(given[0], "columns")?, side(given[1], "rows")?);
                Ok(Layout::Cells { columns, rows, is_smooth: self.truth(given[2])? == Some(true) })
            }
            other => mistake!(
                base,
                "a class is made from Agent or from Cell, and nothing else{}",
                suggestion(other, ["Agent", "Cell"])
            ),
        }
    }

    /// Declares a count of agents, or with a unit one of cells, and returns its place among the parameters.
    fn size(
        &mut self,
        given: Option<&'a Expr>,
        name: String,
        doc: &str,
        unit: &'static str,
    ) -> Checked<usize> {
        let limits =
            if unit.is_empty() { 0.0..=MAX_MEMBERS as f64 } else { 1.0..=f64::from(MAX_GRID_SIDE) };
        let Some(expression) = given else {
            unreachable!("binding refuses a call without it");
        };
        let global =
            expression.as_name_expr().and_then(|name| self.symbols.globals.get(name.id.as_str()));
        if matches!(global, Some(Global::Param(_))) {
            mistake!(
                expression,
                "write a plain number here; the class gets a slider of its own, '{name}'"
            );
        }
        self.constant_of(expression, &Type::Int)?;
        let default = Value::Int(self.number(expression, &limits)? as i64);
        self.add_param(size_spec(&name, doc, unit, default, limits), expression.range())
    }

    fn field(
        &mut self,
        field: &'a StmtAnnAssign,
        class: &mut Class,
        methods: &[&StmtFunctionDef],
    ) -> Checked<()> {
        let Some(name) = field.target.as_name_expr() else {
            mistake!(&*field.target, "a field has a plain name, as in 'energy: float'");
        };
        check_name(&name.id, name, class, methods)?;
        let is_own_class =
            field.annotation.as_name_expr().is_some_and(|kind| kind.id == *class.name);
        let kind = if is_own_class || !field.annotation.is_name_expr() {
            None
        } else {
            annotated_type(&self.symbols, &field.annotation)?
        };
        let Some(kind @ (Type::Float | Type::Int | Type::Bool | Type::Vec)) = kind else {
            mistake!(&*field.annotation, "a field is a float, an int, a bool or a Vec");
        };
        let words = match &field.value {
            Some(value) => {
                self.constant_of(value, &kind)?.words.into_iter().map(|[word, _]| word).collect()
            }
            None => vec![0; kind.words()],
        };
        if class.defaults.len() + words.len() > usize::from(FIRST_FIELD) + MAX_FIELD_WORDS {
            mistake!(field, "a class may have at most {MAX_FIELD_WORDS} numbers in its fields");
        }
        class.fields.push(Field {
            name: name.id.to_string().into(),
            kind,
            column: class.defaults.len() as ColumnId,
        });
        class.defaults.extend::<Vec<u32>>(words);
        Ok(())
    }
}

fn check_name(
    name: &str,
    place: impl Ranged,
    class: &Class,
    methods: &[&StmtFunctionDef],
) -> Checked<()> {
    if class.fields.iter().any(|field| field.name == name)
        || methods.iter().any(|method| method.name.as_str() == name)
    {
        mistake!(place, "{} has '{name}' twice", class.name);
    } else if class.field(name).is_some() {
        mistake!(place, "every {} has '{name}' already, with no need to declare it", class.name);
    } else if name == "__init__" {
        mistake!(place, "write 'def setup(self):' to give members their first values");
    } else if name.starts_with("__") {
        mistake!(place, "a model cannot use names that begin with two underscores");
    }
    Ok(())
}

fn check_method(
    method: &StmtFunctionDef,
    class: &Class,
    earlier: &[&StmtFunctionDef],
) -> Checked<()> {
    check_name(&method.name, &method.name, class, earlier)?;
    if method.parameters.args.is_empty() {
        mistake!(
            &*method.parameters,
            "a method's first parameter is 'self': write 'def {}(self):'",
            method.name
        );
    }
    check_function(method)
}
