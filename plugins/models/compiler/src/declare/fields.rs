//! The fields and methods of a class, with those that it inherits or is given.

use ruff_python_ast::{Expr, ExprName, Stmt, StmtClassDef, StmtFunctionDef};
use ruff_text_size::Ranged;

use super::field_types::field_type;
use super::{Declarer, check_function, is_inert};
use crate::limits::MAX_FIELD_WORDS;
use crate::mistake::{Checked, mistake};
use crate::prelude::name_of;
use crate::types::{Type, Value};
use crate::{Class, Field, FieldType, Shape, text_word};

/// A class while its definitions are read, from the first base to its own.
pub(super) struct Draft<'a> {
    pub class: Class,
    pub methods: Vec<&'a StmtFunctionDef>,
    /// The defaults so far, which later ones see, as in Python.
    defaults: Vec<(&'a str, Value)>,
    /// The names that the present definition has declared.
    declared: Vec<&'a str>,
}

impl Draft<'_> {
    pub fn new(class: Class) -> Self {
        Self { class, methods: Vec::new(), defaults: Vec::new(), declared: Vec::new() }
    }
}

/// Appends a field whose words are all 0.
pub(super) fn add_field(class: &mut Class, name: &str, kind: FieldType) {
    let (offset, default) = (class.record_bytes, vec![0; kind.words().len()]);
    class.record_bytes += 8 * default.len() as u32;
    class.fields.push(Field { name: name.to_owned(), kind, offset, default });
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn class_body(&mut self, definition: &'a StmtClassDef, draft: &mut Draft<'a>) {
        draft.declared.clear();
        for statement in definition.body.iter().filter(|statement| !is_inert(statement)) {
            let outcome = self.class_statement(statement, draft);
            self.unit.mistakes.extend(outcome.err().map(|mistake| *mistake));
        }
    }

    fn class_statement(&mut self, statement: &'a Stmt, draft: &mut Draft<'a>) -> Checked<()> {
        match statement {
            Stmt::AnnAssign(field) => match field.target.as_name_expr() {
                Some(name) => {
                    self.field(name, Some(&field.annotation), field.value.as_deref(), draft)
                }
                None => mistake!(&*field.target, "a field has a plain name, as in 'energy: float'"),
            },
            Stmt::Assign(assign) => match &assign.targets[..] {
                [Expr::Name(name)] if draft.class.field(&name.id).is_some() => {
                    self.field(name, None, Some(&assign.value), draft)
                }
                _ => mistake!(statement, "a field needs its type, as in 'energy: float = 10'"),
            },
            Stmt::FunctionDef(method) => add_method(method, draft),
            _ => mistake!(statement, "a class holds only fields and methods; put this in a method"),
        }
    }

    /// Declares a field, or gives an inherited one another default.
    fn field(
        &mut self,
        name: &'a ExprName,
        annotation: Option<&Expr>,
        default: Option<&'a Expr>,
        draft: &mut Draft<'a>,
    ) -> Checked<()> {
        // The types of a link's ends follow from its use, and may be written out as well.
        if draft.class.ends().is_some() && ["source", "target"].contains(&&*name.id) {
            return Ok(());
        }
        check_name(&name.id, name, draft)?;
        let kind = annotation.map(|own| field_type(&self.symbols, own)).transpose()?;
        let class = &mut draft.class;
        match (class.field(&name.id), kind) {
            _ if draft.methods.iter().any(|method| method.name.as_str() == name.id) => {
                mistake!(name, "'{}' is a method of the base class", name.id)
            }
            (Some(inherited), Some(kind)) if inherited.kind != kind => {
                mistake!(name, "'{}' has another type in the base class", name.id)
            }
            (None, Some(kind)) => add_field(class, &name.id, kind),
            _ => {}
        }
        if class.record_bytes - class.declared_fields()[0].offset > 8 * MAX_FIELD_WORDS {
            mistake!(name, "a class may have at most {MAX_FIELD_WORDS} numbers in its fields");
        }
        let index = class.fields.iter().position(|own| own.name == *name.id).unwrap_or_default();
        self.set_default(index, default, &name.id, draft)
    }

    fn set_default(
        &mut self,
        index: usize,
        default: Option<&'a Expr>,
        name: &'a str,
        draft: &mut Draft<'a>,
    ) -> Checked<()> {
        let (number, field) = (self.symbols.outline.classes.len(), &mut draft.class.fields[index]);
        let kind = Type::from(&field.kind);
        for (word, kind) in field.default.iter_mut().zip(field.kind.words()) {
            if let (&FieldType::Enum(index), 0) = (kind, *word) {
                *word = text_word(&self.symbols.outline.enums[index].members[0]);
            }
        }
        match default {
            Some(default) if kind.holds_list() => {
                if default.as_call_expr().is_some_and(|call| name_of(&call.func) == "field") {
                    mistake!(
                        default,
                        "leave this out: each member starts with an empty one of its own"
                    );
                }
                self.symbols.container_defaults.retain(|own| (own.0, own.1) != (number, index));
                self.symbols.container_defaults.push((number, index, default));
            }
            Some(default) => {
                let value = self.constant_of(default, &kind, &draft.defaults)?;
                field.default = value.words.iter().filter_map(|word| word.bits()).collect();
                draft.defaults.push((name, value));
            }
            None => {}
        }
        Ok(())
    }
}

fn check_name<'a>(name: &'a str, place: impl Ranged, draft: &mut Draft<'a>) -> Checked<()> {
    let class = &draft.class;
    let built_in: &[&str] = match class.shape {
        Shape::Agents { .. } => &["id", "position", "velocity"],
        Shape::Cells { .. } => &["position", "column", "row"],
        Shape::Links { .. } => &["id", "source", "target"],
    };
    if draft.declared.contains(&name) {
        mistake!(place, "{} has '{name}' twice", class.name);
    } else if built_in.contains(&name) {
        mistake!(place, "every {} has '{name}' already, with no need to declare it", class.name);
    } else if name == "__init__" {
        mistake!(
            place,
            "write 'def setup(self):' to give members their first values, and declare each field above it, as in 'energy: float'"
        );
    } else if name.starts_with("__") {
        mistake!(place, "a model cannot use names that begin with two underscores");
    }
    draft.declared.push(name);
    Ok(())
}

/// Adds a method. One that overrides another takes its place in the order of the passes.
fn add_method<'a>(method: &'a StmtFunctionDef, draft: &mut Draft<'a>) -> Checked<()> {
    let name = &method.name;
    check_name(name, name, draft)?;
    if method.parameters.args.is_empty() {
        mistake!(
            &*method.parameters,
            "a method's first parameter is 'self': write 'def {name}(self):'"
        );
    } else if draft.class.field(name).is_some() {
        mistake!(name, "'{name}' is a field of the base class");
    }
    check_function(method)?;
    match draft.methods.iter_mut().find(|own| own.name.id == name.id) {
        Some(overridden) => *overridden = method,
        None => draft.methods.push(method),
    }
    Ok(())
}
