//! Type annotations. They are optional, and those that name a single type are checked.

use ruff_python_ast::Expr;

use super::{Lowered, Lowering};
use crate::mistake::{Checked, mistake, suggestion};
use crate::prelude::name_of;
use crate::symbols::{Global, Symbols};
use crate::types::{Type, Value, Who};

/// The names of types that say too little to be checked.
const GENERAL: [&str; 13] = [
    "Agent", "Cell", "Link", "Callable", "tuple", "list", "dict", "set", "range", "str", "type",
    "object", "Any",
];

fn simple_type(name: &str) -> Option<Type> {
    Some(match name {
        "bool" => Type::Bool,
        "int" => Type::Int,
        "float" => Type::Float,
        "Vec" => Type::Vec,
        "Colour" => Type::Colour,
        _ => return None,
    })
}

/// The type that an annotation in a model names, or `None` if it allows several.
pub(crate) fn annotated_type(symbols: &Symbols, annotation: &Expr) -> Checked<Option<Type>> {
    let name = match annotation {
        Expr::Name(name) => name.id.as_str(),
        Expr::NoneLiteral(_) => return Ok(Some(Type::None)),
        Expr::StringLiteral(_) | Expr::Subscript(_) | Expr::BinOp(_) => return Ok(None),
        _ => {
            mistake!(annotation, "this is no type; write float, int, bool, Vec, Colour or a class")
        }
    };
    match (symbols.globals.get(name), simple_type(name)) {
        (Some(Global::Constant(Value { kind: Type::Class(class), .. })), _) => {
            Ok(Some(Type::member(*class, Who::Either)))
        }
        (_, Some(kind)) => Ok(Some(kind)),
        _ if name == "Brain" && symbols.is_word(name) => Ok(Some(Type::brain())),
        _ if GENERAL.contains(&name)
            || symbols.bases.iter().any(|own| own.name.as_str() == name) =>
        {
            Ok(None)
        }
        _ if let Some(index) = symbols.outline.enums.iter().position(|own| own.name == name) => {
            Ok(Some(Type::Enum(index)))
        }
        _ => {
            let classes = symbols.outline.classes.iter().map(|class| class.name.as_str());
            let known = classes.chain(["bool", "int", "float", "Vec", "Colour"]);
            mistake!(annotation, "there is no type '{name}'{}", suggestion(name, known))
        }
    }
}

impl Lowering<'_, '_> {
    /// Checks a value against its annotated type, and converts an int that is meant as a float.
    pub(super) fn conform(
        &mut self,
        value: Value,
        wanted: Option<&Type>,
        what: &str,
    ) -> Lowered<Value> {
        match (&value.kind, wanted) {
            (Type::Undefined, _) | (_, None) | (Type::None, Some(Type::Member(_))) => Ok(value),
            (Type::Member(own), Some(Type::Member(wanted))) if own.class == wanted.class => {
                Ok(value)
            }
            (Type::Optional(_), Some(wanted)) => {
                self.coerce(value, &Type::Optional(wanted.clone().into()), what)
            }
            (_, Some(wanted)) => self.coerce(value, wanted, what),
        }
    }

    /// Checks an argument of a prelude function against the parameter's annotation.
    pub(super) fn conform_to_prelude(
        &mut self,
        value: Value,
        annotation: Option<&Expr>,
        name: &str,
    ) -> Lowered<Value> {
        match annotation.map_or("", name_of) {
            "Kind" if !matches!(value.kind, Type::Class(_)) => self.refuse(format!(
                "'{name}' must be a class, but this is {}",
                self.describe(&value.kind)
            )),
            annotation => match simple_type(annotation) {
                Some(wanted) if wanted != value.kind => {
                    self.coerce(value, &wanted, &format!("'{name}'"))
                }
                _ => Ok(value),
            },
        }
    }
}
