//! Names that have arrived as text, for the types that hold them as `&'static str`.

use std::cell::RefCell;
use std::collections::HashSet;

thread_local! {
    // The scenes' code has only so many names, so keeping one of each for good is no leak.
    static NAMES: RefCell<HashSet<&'static str>> = RefCell::default();
    static LISTS: RefCell<HashSet<&'static [&'static str]>> = RefCell::default();
}

pub(super) fn intern(name: String) -> &'static str {
    NAMES.with_borrow_mut(|names| {
        let kept = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
        names.insert(kept);
        kept
    })
}

pub(super) fn intern_list(names: Vec<String>) -> &'static [&'static str] {
    let list = Vec::from_iter(names.into_iter().map(intern));
    LISTS.with_borrow_mut(|lists| {
        let kept = lists.get(list.as_slice()).copied().unwrap_or_else(|| list.leak());
        lists.insert(kept);
        kept
    })
}
