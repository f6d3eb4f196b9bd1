//! Names that arrive as text, for the types that hold them as `&'static str`.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

static TEXTS: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
static LISTS: Mutex<BTreeSet<&'static [&'static str]>> = Mutex::new(BTreeSet::new());

/// A copy that lasts as long as the program. Equal texts share one.
pub fn intern(text: impl AsRef<str>) -> &'static str {
    let (text, mut texts) = (text.as_ref(), TEXTS.lock().unwrap_or_else(PoisonError::into_inner));
    let kept = texts.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
    texts.insert(kept);
    kept
}

/// The same for a list of texts.
pub fn intern_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> &'static [&'static str] {
    let list = Vec::from_iter(texts.into_iter().map(intern));
    let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = lists.get(list.as_slice()).copied().unwrap_or_else(|| list.leak());
    lists.insert(kept);
    kept
}
