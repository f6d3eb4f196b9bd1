//! Reads what a menu needs to know about a model, without compiling it.

use ruff_python_ast::Stmt;

use crate::declare::docstring;
use crate::{Mistake, syntax};

/// The texts by which a model is listed and found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Synopsis {
    /// The model's docstring, or an empty string.
    pub doc: String,
    /// The names of the presets that are declared with a string literal.
    pub preset_names: Vec<String>,
}

/// Parses a model, and returns its [`Synopsis`]. Only mistakes of syntax are found.
pub fn synopsis(source: &str) -> Result<Synopsis, Box<Mistake>> {
    let body = syntax::parse(source)?.body;
    let preset_names = body.iter().filter_map(preset_name).map(String::from).collect();
    Ok(Synopsis { doc: docstring(&body).to_owned(), preset_names })
}

/// The name in a statement of the form `preset("name", …)`.
fn preset_name(statement: &Stmt) -> Option<&str> {
    let call = statement.as_expr_stmt()?.value.as_call_expr()?;
    let name = call.arguments.args.first()?.as_string_literal_expr()?;
    (call.func.as_name_expr()?.id == "preset").then(|| name.value.to_str())
}
