//! Classes of agents and of cells, with their fields and methods.

use ruff_python_ast::{Expr, Stmt, StmtAnnAssign, StmtClassDef, StmtFunctionDef};
use ruff_text_size::Ranged;

use super::params::size;
use super::{Declarer, check_function};
use crate::arguments::Call;
use crate::limits::{MAX_CLASSES, MAX_FIELD_WORDS, MAX_GRID_SIDE, MAX_MEMBERS};
use crate::lower::annotated_type;
use crate::mistake::{Checked, mistake, suggestion};
use crate::symbols::Global;
use crate::types::{Type, Value};
use crate::{Class, Field, FieldType, Literal, ParameterKind, Shape, snake_case};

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
        let mut class = Class::new(name.to_string(), self.shape(definition)?);
        // As in Python, a default sees the defaults above it.
        let (mut methods, mut defaults) = (Vec::new(), Vec::new());
        for statement in &definition.body {
            match statement {
                Stmt::AnnAssign(field) => self.field(field, &mut class, &methods, &mut defaults)?,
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
        self.define(name, name.range, Global::Constant(Value::of_type(Type::Class(number))))
    }

    fn shape(&mut self, definition: &'a StmtClassDef) -> Checked<Shape> {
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
                Ok(Shape::Agents {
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
                Ok(Shape::Cells { columns, rows, is_smooth: self.truth(given[2])? == Some(true) })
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
        if matches!(global, Some(Global::Parameter(_))) {
            mistake!(
                expression,
                "write a plain number here; the class gets a slider of its own, '{name}'"
            );
        }
        self.constant_of(expression, &Type::Int, &[])?;
        let default = Literal::Int(self.number(expression, &limits)? as i64);
        self.add_parameter(
            size(name, doc.to_owned(), unit, default, ParameterKind::Int(limits)),
            expression.range(),
        )
    }

    fn field(
        &mut self,
        field: &'a StmtAnnAssign,
        class: &mut Class,
        methods: &[&StmtFunctionDef],
        defaults: &mut Vec<(&'a str, Value)>,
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
        let kinds = [FieldType::Float, FieldType::Int, FieldType::Bool, FieldType::Vec];
        let Some(kind) = kinds.into_iter().find(|&own| kind == Some(own.into())) else {
            mistake!(&*field.annotation, "a field is a float, an int, a bool or a Vec");
        };
        let mut default = vec![0; Type::from(kind).word_count()];
        if let Some(value) = &field.value {
            let value = self.constant_of(value, &kind.into(), defaults)?;
            default = value.words.iter().filter_map(|word| word.bits()).collect();
            defaults.push((&name.id, value));
        }
        let offset = class.record_bytes;
        class.record_bytes += 8 * default.len() as u32;
        class.fields.push(Field { name: name.id.to_string(), kind, offset, default });
        if class.record_bytes - class.declared_fields()[0].offset > 8 * MAX_FIELD_WORDS {
            mistake!(field, "a class may have at most {MAX_FIELD_WORDS} numbers in its fields");
        }
        Ok(())
    }
}

fn check_name(
    name: &str,
    place: impl Ranged,
    class: &Class,
    methods: &[&StmtFunctionDef],
) -> Checked<()> {
    let built_in: &[&str] = if class.is_grid() {
        &["position", "column", "row"]
    } else {
        &["id", "position", "velocity"]
    };
    if class.declared_fields().iter().any(|field| field.name == name)
        || methods.iter().any(|method| method.name.as_str() == name)
    {
        mistake!(place, "{} has '{name}' twice", class.name);
    } else if built_in.contains(&name) {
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
