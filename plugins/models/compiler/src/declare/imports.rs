//! Imports: the language's own words, and the few modules of Python that models may use.

use ruff_python_ast::{Alias, StmtImport, StmtImportFrom};
use ruff_text_size::Ranged;

use super::Declarer;
use crate::mistake::{Checked, mistake, suggestion};
use crate::symbols::Global;
use crate::types::{Type, Value};
use crate::words::{self, Place, Word};

/// The modules whose names mean something only in declarations and annotations.
const DECLARATIVE: [&str; 4] = ["__future__", "enum", "typing", "collections.abc"];

/// Where the words of a module are listed.
fn place_of(module: &str, place: impl Ranged) -> Checked<Place> {
    let advice = match module.split('.').next().unwrap_or(module) {
        "math" => return Ok(Place::Math),
        "random" => return Ok(Place::Random),
        "statistics" => return Ok(Place::Statistics),
        "biotope" => "write 'from biotope import *'",
        "numpy" | "scipy" => {
            "write Vec(x, y) for a vector, a list for an array, and uniform, normal, pick or sample for chance"
        }
        "mesa" => "write 'from biotope import *', and 'class Wolf(Agent, count=50)'",
        "networkx" => "write 'class Road(Link)', and link, random_network or small_world",
        "matplotlib" | "pandas" => "write @metric, @histogram or @scatter above a function",
        "collections" => "write a list for a deque, and counts.get(key, 0) for a Counter",
        "dataclasses" => "declare fields in a class that is made from Agent, Cell or Link",
        _ => "it can import only biotope, math, random, statistics, enum and typing",
    };
    mistake!(place, "a model cannot import {module}; {advice}")
}

fn bound_name(alias: &Alias) -> &str {
    alias.asname.as_ref().unwrap_or(&alias.name)
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn import_modules(&mut self, import: &'a StmtImport) -> Checked<()> {
        for alias in import.names.iter().filter(|alias| !DECLARATIVE.contains(&&*alias.name)) {
            let module = Value::of_type(Type::Module(place_of(&alias.name, alias)?));
            self.define(bound_name(alias), alias.range(), Global::Constant(module))?;
        }
        Ok(())
    }

    pub(super) fn import_words(&mut self, import: &'a StmtImportFrom) -> Checked<()> {
        let module = import.module.as_deref().filter(|_| import.level == 0).unwrap_or("that");
        let place = match module {
            _ if DECLARATIVE.contains(&module) => return Ok(()),
            "biotope" => Place::Module,
            _ => place_of(module, import)?,
        };
        for alias in &import.names {
            let name = alias.name.as_str();
            let named =
                Vec::from_iter(words::at(place).filter(|own| ["*", own.name()].contains(&name)));
            if named.is_empty() {
                let guess = suggestion(name, words::at(place).map(Word::name));
                mistake!(alias, "a model's {module} has no '{name}'{guess}");
            } else if place != Place::Module {
                for word in named {
                    let bound = if name == "*" { word.name() } else { bound_name(alias) };
                    self.define(bound, alias.range(), Global::Word(word))?;
                }
            } else if alias.asname.is_some() {
                mistake!(alias, "the words of biotope cannot be renamed with 'as'");
            } else {
                self.symbols.imports.push(name);
                self.symbols.imports_end = alias.end();
            }
        }
        Ok(())
    }
}
