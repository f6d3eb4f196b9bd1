//! A scene's library: named starting points, such as Life patterns or Lenia species.
//!
//! One text parameter selects an [`Item`], which may set other parameters in turn. An input file
//! can add items of its own.

use std::sync::Arc;

use biotope_core::internal::{canonical, nearest};
use serde::{Deserialize, Serialize};

use crate::params::Value;
use crate::{CowStr, Error, Result, listed, quoted, refuse};

/// A named entry in a scene's [library](crate::Scene::library), such as a pattern or a species.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Item {
    /// The item's name, which is the parameter value that selects it.
    pub name: String,
    /// A short alias that also selects the item. Empty if there is none.
    pub code: String,
    /// A description of the item, with credit to its author.
    pub note: String,
    /// The parameter values that selecting the item sets.
    pub(crate) values: Vec<(CowStr, Value)>,
    /// The error that selecting the item gives, if it is invalid.
    pub(crate) flaw: Option<Error>,
}

impl Item {
    /// Creates an item that sets no other parameters.
    pub fn new(name: impl Into<String>, note: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            code: String::new(),
            note: note.into(),
            values: Vec::new(),
            flaw: None,
        }
    }

    /// Gives the item a short alias.
    #[must_use]
    pub fn with_code(self, code: impl Into<String>) -> Self {
        Self { code: code.into(), ..self }
    }

    /// Marks the item as invalid, so that one bad item need not spoil a whole library. The item is
    /// still listed, with `flaw` as its note, but selecting it returns that error.
    #[must_use]
    pub fn flawed(self, flaw: Error) -> Self {
        Self { note: flaw.to_string(), flaw: Some(flaw), ..self }
    }

    /// Makes selecting the item also set the parameter `name`. The user can then override the
    /// value.
    #[must_use]
    pub fn setting(mut self, name: impl Into<CowStr>, value: impl Into<Value>) -> Self {
        self.values.push((name.into(), value.into()));
        self
    }
}

/// A scene's built-in items, and the parameter that selects among them.
pub(crate) struct Library {
    /// Index of the selecting parameter in the scene's specs.
    pub param: usize,
    pub items: Arc<[Item]>,
}

/// Finds an item by name, by code, or by position from 1 (`#3` is the third).
///
/// An exact match is tried before one that ignores case and treats `-`, `_` and spaces alike,
/// because codes can differ by case alone.
pub(super) fn find<'a>(
    name: &str,
    items: impl Iterator<Item = &'a Item> + Clone,
) -> Result<&'a Item> {
    const MAX_LISTED: usize = 40;
    let (name, loose) = (name.trim(), canonical(name));
    let exact = items.clone().find(|item| item.name == name || item.code == name);
    let is_like = |item: &&Item| canonical(&item.name) == loose || canonical(&item.code) == loose;
    let like = || items.clone().find(is_like).filter(|_| !name.starts_with('#'));
    if let Some(item) = exact.or_else(like).filter(|_| !name.is_empty()) {
        return Ok(item);
    }
    let position = name.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
    if let Some(position) = position {
        let count = items.clone().count();
        return match position.checked_sub(1).and_then(|index| items.clone().nth(index)) {
            Some(item) => Ok(item),
            None => refuse!("there is no {name}; they go from #1 to #{count}"),
        };
    }
    let names: Vec<&str> = items.map(|item| item.name.as_str()).collect();
    let guess = nearest(&loose, &names)
        .map_or(".".to_owned(), |guess| format!("; did you mean {}?", quoted(guess)));
    let allowed = listed(names.iter().map(|name| quoted(name)), MAX_LISTED, ", ");
    refuse!("there is no {}{guess} Allowed: {allowed}", quoted(name))
}
