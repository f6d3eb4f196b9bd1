//! Named starting points, such as patterns or species, that one parameter picks from.

use std::sync::Arc;

use biotope_core::internal::{canonical, nearest};

use crate::params::Value;
use crate::{Error, Result, listed, quoted, refuse};

/// One thing in a scene's [library](crate::Scene::library).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The value that picks it.
    pub name: String,
    /// A short name that also picks it; empty if it has none.
    pub code: String,
    /// What it is, and whose.
    pub note: String,
    pub(crate) values: Vec<(&'static str, Value)>,
    pub(crate) flaw: Option<Error>,
}

impl Item {
    /// An item that sets no other parameter.
    pub fn new(name: impl Into<String>, note: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            code: String::new(),
            note: note.into(),
            values: Vec::new(),
            flaw: None,
        }
    }

    /// Gives it a short name.
    #[must_use]
    pub fn with_code(self, code: impl Into<String>) -> Self {
        Self { code: code.into(), ..self }
    }

    /// It is listed, but picking it gives this error. So one bad item does not spoil a library.
    #[must_use]
    pub fn flawed(self, flaw: Error) -> Self {
        Self { note: flaw.to_string(), flaw: Some(flaw), ..self }
    }

    /// Picking it also sets a parameter, which the user can then override.
    #[must_use]
    pub fn setting(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.values.push((name, value.into()));
        self
    }
}

pub(crate) struct Library {
    pub param: usize,
    pub items: Arc<[Item]>,
}

/// Codes can differ by letter case alone, so exact matches come first. `#3` is the third.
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
    let place = name.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
    if let Some(place) = place {
        let count = items.clone().count();
        return match place.checked_sub(1).and_then(|index| items.clone().nth(index)) {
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
