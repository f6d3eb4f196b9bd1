//! What the names at the top of a model stand for.

use std::collections::{BTreeMap, BTreeSet};

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, ExprCall, StmtFunctionDef};
use ruff_text_size::TextSize;

use crate::mistake::Edit;
use crate::outline::Outline;
use crate::types::{ClassId, Type, Value, Who};
use crate::words::{self, Place};

#[derive(Default)]
pub(crate) struct Symbols<'a> {
    pub source: &'a str,
    pub identifiers: Identifiers<'a>,
    pub outline: Outline,
    pub globals: BTreeMap<&'a str, Global<'a>>,
    /// For each class, its methods in the order of the file.
    pub methods: Vec<Vec<&'a StmtFunctionDef>>,
    /// The names that have been imported; `*` stands for all.
    pub imports: Vec<&'a str>,
    /// The end of the last name that is imported from `biotope`.
    pub imports_end: TextSize,
    /// The call of `World`, if there is one.
    pub world: Option<&'a ExprCall>,
}

/// The names and attributes that a model's expressions use, as Python normalises them.
#[derive(Default)]
pub(crate) struct Identifiers<'a>(BTreeSet<&'a str>);

impl<'a> Visitor<'a> for Identifiers<'a> {
    fn visit_expr(&mut self, expression: &'a Expr) {
        match expression {
            Expr::Name(name) => _ = self.0.insert(&name.id),
            Expr::Attribute(attribute) => _ = self.0.insert(&attribute.attr),
            _ => {}
        }
        walk_expr(self, expression);
    }
}

pub(crate) enum Global<'a> {
    /// A parameter, by its index.
    Parameter(usize),
    Constant(Value),
    /// A constant that depends on the theme's colours, and is evaluated wherever it is used.
    Themed(&'a Expr),
    Function(&'a StmtFunctionDef),
}

impl<'a> Symbols<'a> {
    pub fn method(&self, class: ClassId, name: &str) -> Option<&'a StmtFunctionDef> {
        self.methods[class].iter().copied().find(|method| method.name.as_str() == name)
    }

    /// Whether this name is one of the language's, and has been imported if it must be.
    pub fn is_word(&self, name: &str) -> bool {
        !self.globals.contains_key(name)
            && (words::find(name, Place::Python).is_some()
                || (words::find(name, Place::Module).is_some() && self.is_imported(name)))
    }

    fn is_imported(&self, name: &str) -> bool {
        self.imports.iter().any(|import| ["*", name].contains(import))
    }

    /// The edit that imports a word, unless it is imported already.
    pub fn import(&self, name: &str) -> Option<Edit> {
        (!self.is_imported(name)).then(|| Edit::insert(self.imports_end, format!(", {name}")))
    }

    /// Whether any of the model's expressions has this name or attribute.
    pub fn mentions(&self, name: &str) -> bool {
        self.identifiers.0.contains(name)
    }

    /// A type in a sentence: "a float".
    pub fn describe(&self, kind: &Type) -> String {
        let name = |class: ClassId| &self.outline.classes[class].name;
        let fixed = match kind {
            Type::Member(own) if own.who == Who::Own => return format!("this {}", name(own.class)),
            Type::Member(member) => return format!("one {}", name(member.class)),
            Type::Tuple { items, is_list: false } => return format!("a tuple of {}", items.len()),
            Type::Class(class) => return format!("the whole class {}", name(*class)),
            Type::Bool => "True or False",
            Type::Int | Type::Zero => "an int",
            Type::Float => "a float",
            Type::Vec => "a Vec",
            Type::Colour => "a colour",
            Type::None => "None",
            Type::Text => "text",
            Type::Range => "a range",
            Type::Tuple { .. } | Type::List(_) => "a list",
            Type::World => "the world",
            Type::Pointer => "the pointer",
            Type::Closure(_) => "a function or a generator",
            Type::Record(_) | Type::Registers | Type::Undefined | Type::Absent => "nothing",
        };
        fixed.to_owned()
    }
}
