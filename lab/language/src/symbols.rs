//! What the names at the top of a model stand for.

use std::collections::BTreeMap;

use ruff_python_ast::StmtFunctionDef;

use crate::model::Outline;
use crate::types::{ClassId, Constant, Type, Who};
use crate::words::{self, Place};

#[derive(Default)]
pub(crate) struct Symbols<'a> {
    pub outline: Outline,
    pub globals: BTreeMap<&'a str, Global<'a>>,
    /// For each class, its methods in the order of the file.
    pub methods: Vec<Vec<&'a StmtFunctionDef>>,
    /// The names that have been imported; `*` stands for all.
    pub imports: Vec<&'a str>,
}

pub(crate) enum Global<'a> {
    World,
    /// Its place among the parameters.
    Param(usize),
    Constant(Constant),
    Class(ClassId),
    Function(&'a StmtFunctionDef),
}

impl<'a> Symbols<'a> {
    pub fn method(&self, class: ClassId, name: &str) -> Option<&'a StmtFunctionDef> {
        self.methods[usize::from(class)].iter().copied().find(|method| method.name.as_str() == name)
    }

    /// Whether this name is one of the language's, and has been imported if it must be.
    pub fn is_word(&self, name: &str) -> bool {
        let is_imported = || self.imports.iter().any(|import| ["*", name].contains(import));
        !self.globals.contains_key(name)
            && (words::find(name, Place::Python).is_some()
                || (words::find(name, Place::Module).is_some() && is_imported()))
    }

    /// A type in a sentence: "a float".
    pub fn describe(&self, kind: &Type) -> String {
        let name = |class: ClassId| &self.outline.classes[usize::from(class)].name;
        match kind {
            Type::Bool => "True or False".to_owned(),
            Type::Int => "an int".to_owned(),
            Type::Float => "a float".to_owned(),
            Type::Vec => "a Vec".to_owned(),
            Type::Colour => "a colour".to_owned(),
            Type::None => "None".to_owned(),
            Type::Member(member) if member.who == Who::Own => {
                format!("this {}", name(member.class))
            }
            Type::Member(member) => format!("one {}", name(member.class)),
            Type::Tuple(items) => format!("a tuple of {}", items.len()),
            Type::Range => "a range".to_owned(),
            Type::List(..) => "a list".to_owned(),
            Type::Class(class) => format!("the whole class {}", name(*class)),
            Type::Text(_) => "text".to_owned(),
            Type::Option(_) => "a chooser's option".to_owned(),
        }
    }
}
