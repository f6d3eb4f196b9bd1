//! Type inference by iteration to a fixed point: what one round of lowering learns for the next.
//!
//! Most types follow the flow of control. Some depend on code further on, such as the items of a
//! list that starts empty. Each of those is held in a shared cell that can only widen, and the
//! whole model is lowered again until a round has changed nothing.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ruff_text_size::TextRange;

use crate::limits::MAX_TUPLE_DEPTH;
use crate::types::{ClassId, Type};

/// The facts that outlast a round.
#[derive(Default)]
pub(crate) struct Inference {
    has_changed: Rc<Cell<bool>>,
    types: HashMap<Site, Inferred>,
    /// Whether the model changes any list in place. If not, its lists need no identity.
    pub changes_lists: bool,
    /// The names of the functions that call themselves.
    pub recursive: HashSet<TextRange>,
    /// The classes of the source and the target of each class of links that the model creates.
    pub ends: HashMap<ClassId, [ClassId; 2]>,
    /// The lists that a simultaneous pass changes in place while others read them: the class, the
    /// name of the pass, and the offset in the record.
    pub shared_lists: HashSet<(ClassId, TextRange, u32)>,
}

/// The place that an inferred type belongs to: the acting class, and the calls that lead there.
pub(crate) type Site = (Option<ClassId>, Vec<TextRange>);

impl Inference {
    /// The type that belongs to a place. It starts as [`Type::Undefined`].
    pub fn type_at(&mut self, site: Site) -> Inferred {
        let new = || Inferred::new(Type::Undefined, Some(self.has_changed.clone()));
        self.types.entry(site).or_insert_with(new).clone()
    }

    pub fn note_change(&self) {
        self.has_changed.set(true);
    }

    /// Whether the present round has learnt something, so that its code must be discarded.
    pub fn has_changed(&self) -> bool {
        self.has_changed.get()
    }

    pub fn begin_round(&self) {
        self.has_changed.set(false);
    }
}

/// A type that may widen from round to round, or one that an annotation has fixed.
#[derive(Debug, Clone)]
pub(crate) struct Inferred(Rc<InferredState>);

#[derive(Debug)]
struct InferredState {
    kind: RefCell<Type>,
    holds_none: Cell<bool>,
    /// The flag to raise when it widens, or `None` if it is fixed.
    has_changed: Option<Rc<Cell<bool>>>,
}

impl Inferred {
    fn new(kind: Type, has_changed: Option<Rc<Cell<bool>>>) -> Self {
        let is_optional = |leaf: &Type| matches!(leaf, Type::Member(own) if own.may_be_none);
        let holds_none = kind.leaves().iter().any(is_optional).into();
        Self(Rc::new(InferredState { kind: kind.into(), holds_none, has_changed }))
    }

    pub fn fixed(kind: Type) -> Self {
        Self::new(kind, None)
    }

    pub fn get(&self) -> Type {
        self.0.kind.borrow().clone()
    }

    pub fn is_fixed(&self) -> bool {
        self.0.has_changed.is_none()
    }

    /// Whether `None` is meant to be among the values, as it is annotated or written out.
    pub fn holds_none(&self) -> bool {
        self.0.holds_none.get()
    }

    /// Widens the type so that it holds `kind` too. Returns whether it now does.
    pub fn widen(&self, kind: &Type) -> bool {
        let present = self.get();
        let Some(wider) = present.join(kind) else {
            return false;
        };
        let Some(has_changed) = &self.0.has_changed else {
            return wider.has_form_of(&present);
        };
        if wider.contains(self) || wider.depth() >= MAX_TUPLE_DEPTH {
            return false;
        }
        let is_first_none = kind.leaves().contains(&Type::None) && !self.0.holds_none.replace(true);
        if wider != present || is_first_none {
            self.0.kind.replace(wider);
            has_changed.set(true);
        }
        true
    }
}

impl PartialEq for Inferred {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.is_fixed() && other.is_fixed() && self.get() == other.get())
    }
}
