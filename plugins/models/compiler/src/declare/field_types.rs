//! The type that an annotation gives a field or a model variable.

use ruff_python_ast::{Expr, Operator};
use ruff_text_size::Ranged;

use crate::limits::MAX_TUPLE_DEPTH;
use crate::mistake::{Checked, Mistake, suggestion};
use crate::symbols::{Symbols, last_name};
use crate::{Collection, FieldType};

/// The longest annotation in quotes, in bytes. It keeps the parser's recursion shallow.
const MAX_QUOTED_BYTES: usize = 120;

const ALLOWED: &str = "a field is a float, int, bool, Vec, str, Brain, an Enum, a class, or a list, dict, set or tuple of those";

/// The type of a field with this annotation. A member in it may always be `None`, as it starts so.
pub(crate) fn field_type(symbols: &Symbols, annotation: &Expr) -> Checked<FieldType> {
    let kind = read(symbols, annotation, 0).map_err(|message| Mistake::new(annotation, message))?;
    Ok(optional(kind))
}

fn optional(kind: FieldType) -> FieldType {
    match kind {
        FieldType::Member { class, .. } => FieldType::Member { class, may_be_none: true },
        FieldType::Tuple(items) => FieldType::Tuple(items.into_iter().map(optional).collect()),
        _ => kind,
    }
}

fn or_none(kind: FieldType) -> Result<FieldType, String> {
    match kind {
        FieldType::Member { .. } => Ok(optional(kind)),
        FieldType::Optional(_) => Ok(kind),
        _ if kind.is_brain() => Err("a brain in a field cannot be None; write only Brain".to_owned()),
        _ if kind.has_addresses() => Err(
            "a list in a field cannot be None, and nor can a tuple with members; let it be empty, or let each member be None".to_owned(),
        ),
        _ => Ok(FieldType::Optional(kind.into())),
    }
}

fn read(symbols: &Symbols, annotation: &Expr, depth: usize) -> Result<FieldType, String> {
    let inner = |annotation: &Expr| read(symbols, annotation, depth + 1);
    match annotation {
        _ if depth >= MAX_TUPLE_DEPTH => Err("this type is nested too deeply".to_owned()),
        Expr::StringLiteral(text) if text.range().len().to_usize() <= MAX_QUOTED_BYTES => {
            let parsed = ruff_python_parser::parse_expression(text.value.to_str().trim());
            read(symbols, parsed.map_err(|_| ALLOWED)?.expr(), depth)
        }
        Expr::BinOp(union) if union.op == Operator::BitOr => match (&*union.left, &*union.right) {
            (Expr::NoneLiteral(_), kind) | (kind, Expr::NoneLiteral(_)) => or_none(inner(kind)?),
            _ => Err("a field holds values of one type; declare a field for each".to_owned()),
        },
        Expr::Subscript(generic) => {
            let arguments = generic.slice.as_tuple_expr().map(|tuple| &tuple.elts[..]);
            let arguments = arguments.unwrap_or(std::slice::from_ref(&*generic.slice));
            let container = |collection, item: FieldType| FieldType::Container {
                collection,
                item: item.into(),
            };
            match (&*last_name(&generic.value).to_lowercase(), arguments) {
                ("optional", [kind]) => or_none(inner(kind)?),
                ("list", [item]) => Ok(container(Collection::List, inner(item)?)),
                ("set", [item]) => {
                    let entry = FieldType::Tuple(vec![inner(item)?, FieldType::Nothing]);
                    Ok(container(Collection::Set, entry))
                }
                ("dict", [key, value]) => Ok(container(
                    Collection::Dict,
                    FieldType::Tuple(vec![inner(key)?, inner(value)?]),
                )),
                ("tuple", [_, Expr::EllipsisLiteral(_)]) => {
                    Err("a tuple has a fixed length; write list[…] for any number of items"
                        .to_owned())
                }
                ("tuple", items) => {
                    items.iter().map(inner).collect::<Result<_, _>>().map(FieldType::Tuple)
                }
                _ => Err(ALLOWED.to_owned()),
            }
        }
        Expr::Name(name) => named(symbols, &name.id),
        _ => Err(ALLOWED.to_owned()),
    }
}

fn named(symbols: &Symbols, name: &str) -> Result<FieldType, String> {
    if let Some(class) = symbols.class_names.iter().position(|own| *own == name) {
        return Ok(FieldType::Member { class, may_be_none: false });
    } else if let Some(index) = symbols.outline.enums.iter().position(|own| own.name == name) {
        return Ok(FieldType::Enum(index));
    }
    let is_base = symbols.bases.iter().any(|base| base.name.as_str() == name);
    Ok(match name {
        "bool" => FieldType::Bool,
        "int" => FieldType::Int,
        "float" => FieldType::Float,
        "Vec" => FieldType::Vec,
        "str" => FieldType::Text,
        "Brain" => FieldType::brain(),
        "list" | "set" | "tuple" => return Err(format!("say what it holds, as in {name}[float]")),
        "dict" => return Err("say what it holds, as in dict[int, float]".to_owned()),
        "Colour" => return Err(
            "a field cannot hold a colour; keep a number or a state, and choose the colour in draw"
                .to_owned(),
        ),
        _ if is_base || ["Agent", "Cell", "Link"].contains(&name) => {
            return Err(format!(
                "a field holds members of one class; name one that is made from {name}"
            ));
        }
        _ => {
            let known = symbols.class_names.iter().copied().chain(["bool", "int", "float", "Vec"]);
            return Err(format!("{ALLOWED}{}", suggestion(name, known)));
        }
    })
}
