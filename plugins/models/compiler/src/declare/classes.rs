//! Declares classes of agents, cells and links, and flattens their inheritance.

use ruff_python_ast::{Expr, Stmt, StmtClassDef};
use ruff_text_size::Ranged;

use super::Declarer;
use super::fields::{Draft, add_field};
use super::params::size;
use crate::arguments::Call;
use crate::limits::{MAX_CLASSES, MAX_GRID_SIDE, MAX_MEMBERS};
use crate::mistake::{Checked, mistake, suggestion};
use crate::prelude::name_of;
use crate::symbols::{Global, last_name};
use crate::types::{Type, Value};
use crate::{Class, End, FieldType, Literal, ParameterKind, Shape, snake_case};

/// The words that give every agent a `heading`, unless the model uses their names for its own ends.
const STEERING_WORDS: [&str; 4] = ["heading", "turn", "forward", "in_cone"];

/// The name of a class's base class, or an empty string unless it has exactly one.
fn base_name(definition: &StmtClassDef) -> &str {
    if let [base] = definition.bases() { last_name(base) } else { "" }
}

fn is_enum(definition: &StmtClassDef) -> bool {
    base_name(definition).ends_with("Enum")
}

impl<'a> Declarer<'_, 'a> {
    /// Sorts the classes into concrete ones, which have members, and abstract base classes.
    pub(super) fn list_classes(&mut self, body: &'a [Stmt]) {
        let all = || body.iter().filter_map(Stmt::as_class_def_stmt).filter(|own| !is_enum(own));
        for definition in all() {
            let is_base = all().any(|other| base_name(other) == definition.name.as_str());
            if is_base && definition.keywords().is_empty() {
                self.symbols.bases.push(definition);
            } else {
                self.symbols.class_names.push(&definition.name);
            }
        }
    }

    pub(super) fn class(&mut self, definition: &'a StmtClassDef) -> Checked<()> {
        let (name, number) = (&definition.name, self.symbols.outline.classes.len());
        if let Some(decorator) = definition.decorator_list.first() {
            mistake!(decorator, "a class takes no decorator");
        } else if is_enum(definition) {
            return self.enumeration(definition);
        } else if self.symbols.globals.contains_key(name.as_str()) {
            mistake!(name, "'{name}' is defined twice");
        }
        let lineage = self.lineage(definition)?;
        if let Some(base) = self.symbols.bases.iter().position(|own| own.range == definition.range)
        {
            return self.define(
                name,
                name.range,
                Global::Constant(Value::of_type(Type::Base(base))),
            );
        } else if number >= MAX_CLASSES {
            mistake!(name, "a model may have at most {MAX_CLASSES} classes");
        }
        let shape = self.shape(definition, base_name(lineage[lineage.len() - 1]))?;
        let mut draft = Draft::new(Class::new(name.to_string(), shape));
        lineage.iter().rev().for_each(|own| self.class_body(own, &mut draft));
        self.symbols.outline.classes.push(draft.class);
        self.symbols.methods.push(draft.methods);
        self.symbols.lineages.push(lineage);
        self.define(name, name.range, Global::Constant(Value::of_type(Type::Class(number))))
    }

    /// A class's definition followed by those of its base classes, nearest first.
    fn lineage(&self, definition: &'a StmtClassDef) -> Checked<Vec<&'a StmtClassDef>> {
        let (name, [base]) = (&definition.name, definition.bases()) else {
            let name = &definition.name;
            mistake!(
                name,
                "write 'class {name}(Agent, count=100)' or 'class {name}(Cell, columns=100, rows=60)'"
            );
        };
        let rest = match (name_of(base), self.symbols.globals.get(name_of(base))) {
            (_, Some(&Global::Constant(Value { kind: Type::Base(base), .. }))) => {
                self.lineage(self.symbols.bases[base])?
            }
            (other, Some(Global::Constant(Value { kind: Type::Class(_), .. }))) => mistake!(
                base,
                "{other} has members of its own, so {name} cannot be made from it; move what they share into a base class without a count"
            ),
            (root @ ("Agent" | "Cell" | "Link"), _) if !self.symbols.is_word(root) => {
                mistake!(
                    base,
                    "'{root}' is not defined; begin the model with 'from biotope import *'"
                )
            }
            ("Agent" | "Cell" | "Link", _) => Vec::new(),
            _ if last_name(base) == "Model" => mistake!(
                base,
                "there is no class for the model: write its variables, 'def setup():' and 'def step():' at the top of the file"
            ),
            (other, _) => mistake!(
                base,
                "a class is made from Agent, Cell, Link, Enum or a base class above it{}",
                suggestion(other, ["Agent", "Cell", "Link"])
            ),
        };
        Ok([definition].into_iter().chain(rest).collect())
    }

    /// The shape of a class that goes back to `root`: Agent, Cell or Link.
    fn shape(&mut self, definition: &'a StmtClassDef, root: &str) -> Checked<Shape> {
        let (name, prefix, base) =
            (&definition.name, snake_case(&definition.name), base_name(definition));
        let Some(arguments) = definition.arguments.as_deref() else {
            unreachable!("a class with a lineage has a base");
        };
        let call = Call { positional: Vec::new(), ..Call::of(arguments.range, arguments) };
        match root {
            "Agent" => {
                let given =
                    call.bind(&format!("class {name}({base}, count=100)"), &[("count", false)])?;
                let doc = format!("How many of {name} there are at the start.");
                Ok(Shape::Agents {
                    count: self.size(given[0], format!("{prefix}_count"), &doc, "")?,
                })
            }
            "Cell" => {
                let usage = format!("class {name}({base}, columns=100, rows=60)");
                let given =
                    call.bind(&usage, &[("columns", false), ("rows", false), ("smooth", true)])?;
                let mut side = |given, what: &str| {
                    let doc = format!("How many {what} of {name} there are.");
                    self.size(given, format!("{prefix}_{what}"), &doc, "cells")
                };
                let (columns, rows) = (side(given[0], "columns")?, side(given[1], "rows")?);
                Ok(Shape::Cells { columns, rows, is_smooth: self.truth(given[2])? == Some(true) })
            }
            _ => {
                let given = call.bind(
                    &format!("class {name}({base}, directed=False)"),
                    &[("directed", true)],
                )?;
                let is_directed = self.truth(given[0])? == Some(true);
                Ok(Shape::Links { is_directed, ends: [End::default(); 2] })
            }
        }
    }

    /// Gives the classes what depends on the whole model: headings, and the ends of links.
    pub(super) fn complete_classes(&mut self) -> Checked<()> {
        let symbols = &mut self.symbols;
        let is_declared = |name: &str| {
            let mut classes = symbols.outline.classes.iter().enumerate();
            classes.any(|(index, class)| {
                class.field(name).is_some() || symbols.method(index, name).is_some()
            })
        };
        let is_used =
            |name: &&str| symbols.identifiers.attributes.contains(name) && !is_declared(name);
        let steers = STEERING_WORDS.iter().any(is_used);
        let classes = &mut symbols.outline.classes;
        for class in classes.iter_mut().filter(|own| steers && own.is_of_agents()) {
            if class.field("heading").is_none() {
                class.has_own_heading = true;
                add_field(class, "heading", FieldType::Float);
            }
        }
        (0..classes.len()).try_for_each(|class| self.place_ends(class))
    }

    /// Gives the agents at each end of a class of links a word that leads to their links. Until a
    /// call of `link` shows otherwise, both ends are taken to be of the first class of agents.
    fn place_ends(&mut self, number: usize) -> Checked<()> {
        let classes = &mut self.symbols.outline.classes;
        let Shape::Links { is_directed, .. } = classes[number].shape else {
            return Ok(());
        };
        let guess = classes.iter().position(Class::is_of_agents).map(|class| [class; 2]);
        let Some([source, target]) = self.unit.inference.ends.get(&number).copied().or(guess)
        else {
            mistake!(
                &self.symbols.lineages[number][0].name,
                "links join agents, but the model has no class of agents"
            );
        };
        let mut end = |class: usize| {
            classes[class].record_bytes += 8;
            End { class, slot: classes[class].record_bytes - 8 }
        };
        let first = end(source);
        let ends = [first, if is_directed || source != target { end(target) } else { first }];
        classes[number].shape = Shape::Links { is_directed, ends };
        for (field, End { class, .. }) in classes[number].fields.iter_mut().zip(ends) {
            field.kind = FieldType::Member { class, may_be_none: false };
        }
        Ok(())
    }

    /// Declares a count of agents, or with a unit one of cells, and returns its place among the
    /// parameters.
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
}
