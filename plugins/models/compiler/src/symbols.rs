//! The symbol table: what the names at the top level of a model stand for.

use std::collections::{BTreeMap, BTreeSet};

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Expr, ExprCall, ExprContext, Stmt, StmtClassDef, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::Collection;
use crate::inference::Inferred;
use crate::mistake::Edit;
use crate::outline::Outline;
use crate::prelude::name_of;
use crate::types::{ClassId, Type, Value, Who, Wrapper};
use crate::words::{self, Place, Word};

/// The result of the `declare` stage, which lowering reads.
#[derive(Default)]
pub(crate) struct Symbols<'a> {
    pub source: &'a str,
    pub identifiers: Identifiers<'a>,
    pub outline: Outline,
    pub globals: BTreeMap<&'a str, Global<'a>>,
    /// The names of all classes that have members, so that an annotation can name a later one.
    pub class_names: Vec<&'a str>,
    /// For each class, its methods in the order of the file, those that it inherits first.
    pub methods: Vec<Vec<&'a StmtFunctionDef>>,
    /// For each class, its definition and then those of its base classes.
    pub lineages: Vec<Vec<&'a StmtClassDef>>,
    /// The abstract base classes, which have no members of their own.
    pub bases: Vec<&'a StmtClassDef>,
    /// For each enumeration, the values of its members.
    pub enum_values: Vec<Vec<Value>>,
    pub variables: Vec<ModelVariable<'a>>,
    /// The class, the index and the default of each field that holds a container with a default.
    pub container_defaults: Vec<(ClassId, usize, &'a Expr)>,
    /// The names that have been imported; `*` stands for all.
    pub imports: Vec<&'a str>,
    /// The end of the last name that is imported from `biotope`.
    pub imports_end: TextSize,
    /// The call of `World`, if there is one.
    pub world: Option<&'a ExprCall>,
    /// The value of each of [`SETTINGS`](crate::declare::SETTINGS), or nothing if the model never
    /// breeds.
    pub breeding_settings: Vec<Setting>,
    /// Whether a game runs the model, and may spawn and despawn its agents.
    pub is_for_game: bool,
}

/// Where a setting of `breed` comes from.
#[derive(Clone)]
pub(crate) enum Setting {
    /// The parameter with this index.
    Parameter(usize),
    /// The model variable with this index.
    Variable(usize),
    Constant(Value),
}

/// The names and attributes that a model's expressions use, as Python normalises them.
#[derive(Default)]
pub(crate) struct Identifiers<'a> {
    pub names: BTreeSet<&'a str>,
    pub attributes: BTreeSet<&'a str>,
    /// The names in `global` statements.
    pub declared_global: BTreeSet<&'a str>,
    /// The place of the first call of `breed`.
    pub first_breeding: Option<TextRange>,
    /// The names that are used as if they held a list that is changed in place.
    pub changed_in_place: BTreeSet<&'a str>,
}

impl<'a> Visitor<'a> for Identifiers<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Global(own) => self.declared_global.extend(own.names.iter().map(|own| &**own)),
            Stmt::AugAssign(change) => _ = self.changed_in_place.insert(name_of(&change.target)),
            _ => {}
        }
        walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        match expression {
            Expr::Name(name) => _ = self.names.insert(&name.id),
            Expr::Attribute(attribute) => {
                self.attributes.insert(&attribute.attr);
                if words::changes_list(&attribute.attr) {
                    self.changed_in_place.insert(outermost_name(&attribute.value));
                }
            }
            Expr::Subscript(item) if item.ctx != ExprContext::Load => {
                self.changed_in_place.insert(outermost_name(&item.value));
            }
            Expr::Call(call) => match (last_name(&call.func), &call.arguments.args[..]) {
                ("shuffle", [items]) => _ = self.changed_in_place.insert(name_of(items)),
                _ if name_of(&call.func) == "breed" => {
                    self.first_breeding.get_or_insert(call.range());
                }
                ("float", [Expr::StringLiteral(_)]) => _ = self.names.insert("inf"),
                _ => {}
            },
            _ => {}
        }
        walk_expr(self, expression);
    }
}

/// The name of the list that an item is in, at any depth: `grid` in `grid[row][column]`.
fn outermost_name(item: &Expr) -> &str {
    item.as_subscript_expr().map_or(name_of(item), |inner| outermost_name(&inner.value))
}

/// The name that an expression ends with, such as `Enum` in `enum.Enum`, or else an empty text.
pub(crate) fn last_name(expression: &Expr) -> &str {
    expression.as_attribute_expr().map_or(name_of(expression), |attribute| &attribute.attr)
}

/// A variable at the top of a model that is part of its state.
pub(crate) struct ModelVariable<'a> {
    pub name: &'a str,
    pub kind: Inferred,
    pub address: u32,
    pub first_value: &'a Expr,
    /// The first value, which is what later constants read, if that is a constant itself.
    pub constant: Option<Value>,
}

/// The meaning of a name at the top level of a model.
pub(crate) enum Global<'a> {
    /// A model variable, by its index.
    Variable(usize),
    /// A word that has been imported from one of Python's modules.
    Word(&'static Word),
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

    /// The concrete subclasses of a base class, in the order of the file.
    pub fn subclasses(&self, base: usize) -> Vec<ClassId> {
        let is_base = |own: &&StmtClassDef| own.range == self.bases[base].range;
        (0..self.lineages.len()).filter(|&class| self.lineages[class].iter().any(is_base)).collect()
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
        self.identifiers.names.contains(name) || self.identifiers.attributes.contains(name)
    }

    /// Whether any field or model variable holds a member or a container.
    pub fn has_addresses(&self) -> bool {
        let mut fields = self.outline.classes.iter().flat_map(|class| &class.fields);
        let is_address = |leaf: &Type| matches!(leaf, Type::Member(_) | Type::Container(_));
        fields.any(|field| field.kind.has_addresses())
            || self.variables.iter().any(|own| own.kind.get().any(&is_address))
    }

    /// Whether a type is that of an agent or a link, in a model in which something can die.
    pub fn is_mortal(&self, kind: &Type) -> bool {
        matches!(kind, Type::Member(own) if !self.outline.classes[own.class].is_grid())
            && self.can_die()
    }

    /// Whether any agent or link may die.
    pub fn can_die(&self) -> bool {
        self.mentions("die") || !self.breeding_settings.is_empty() || self.is_for_game
    }

    /// A type in a sentence: "a float".
    pub fn describe(&self, kind: &Type) -> String {
        let name = |class: ClassId| self.class_names[class];
        let fixed = match kind {
            Type::Member(own) if own.who == Who::Own => return format!("this {}", name(own.class)),
            Type::Member(member) => return format!("one {}", name(member.class)),
            Type::Tuple { items, is_list: false } => return format!("a tuple of {}", items.len()),
            Type::Class(class) => return format!("the whole class {}", name(*class)),
            Type::Base(base) => {
                return format!(
                    "the base class {}, which can only be counted and looped over; name each of its subclasses",
                    self.bases[*base].name
                );
            }
            Type::Enum(index) => return format!("one {}", self.outline.enums[*index].name),
            Type::Optional(value) => return format!("{} or None", self.describe(value)),
            Type::Row(_) => "a row of a table",
            kind if kind.is_brain() => "a brain",
            Type::Container(own) if own.collection == Collection::Dict => "a dictionary",
            Type::Container(own) if own.collection == Collection::Set => "a set",
            Type::Wrapped(Wrapper::Formatted, _) => {
                "text that is put together, which can only be shown"
            }
            Type::Wrapped(..) => "something to loop over; list(…) makes a list of it",
            Type::Layer(..) => "a field of a whole grid",
            Type::Module(_) => "a module",
            Type::Bool => "True or False",
            Type::Int | Type::Zero => "an int",
            Type::Float => "a float",
            Type::Vec => "a Vec",
            Type::Colour => "a colour",
            Type::None => "None",
            Type::Text => "text",
            Type::Range => "a range",
            Type::Tuple { .. } | Type::List(_) | Type::Container(_) => "a list",
            Type::World => "the world",
            Type::Pointer => "the pointer",
            Type::Closure(_) => "a function or a generator",
            Type::Record(_) | Type::Registers | Type::Undefined | Type::Absent => "nothing",
        };
        fixed.to_owned()
    }
}
