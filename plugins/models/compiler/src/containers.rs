//! The types of mutable lists, dictionaries and sets, and how types are stored in fields.

use crate::inference::Inferred;
use crate::types::{Member, Type, Who};
use crate::{Collection, FieldType};

/// The type of a mutable list, dictionary or set. Its one word is the address of its header.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Container {
    pub collection: Collection,
    pub items: Inferred,
    pub holders: Holders,
}

/// Where a container may be kept, which decides who may change it. The default is a temporary one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Holders {
    /// A bit for each word of the acting member's record.
    pub own_words: u128,
    /// Whether the container may belong to another member, or be a model variable.
    pub is_shared: bool,
    /// Whether the container may be a constant or a parameter's default, which is made anew
    /// wherever it is used.
    pub is_constant: bool,
}

impl Holders {
    pub const SHARED: Self = Self { own_words: 0, is_shared: true, is_constant: false };

    fn union(self, other: Self) -> Self {
        Self {
            own_words: self.own_words | other.own_words,
            is_shared: self.is_shared | other.is_shared,
            is_constant: self.is_constant | other.is_constant,
        }
    }
}

impl Container {
    /// The type of an item that is read from this container.
    pub fn item(&self) -> Type {
        self.items.get().held_by(self.holders)
    }

    /// The type that holds this or a value of another type. It may widen the items of either.
    pub fn join(&self, other: &Type) -> Option<Self> {
        let Type::Container(other) = other else {
            let is_list = self.collection == Collection::List && other.is_list();
            return (is_list && self.items.widen(&other.item()?.as_stored())).then(|| self.clone());
        };
        if self.collection != other.collection {
            return None;
        }
        let wider = self.items.get().join(&other.items.get())?;
        // Neither is copied, so both must come to have items of the same form.
        let [fits_own, fits_other] = [self, other].map(|own| own.items.widen(&wider));
        let has_form = [self, other].iter().all(|own| own.items.get().has_form_of(&wider));
        let items = match (fits_own, fits_other) {
            (true, true) if other.items.is_fixed() && !self.items.is_fixed() => &other.items,
            (true, _) => &self.items,
            (false, true) => &other.items,
            (false, false) => return None,
        };
        let holders = self.holders.union(other.holders);
        has_form.then(|| Self { collection: self.collection, items: items.clone(), holders })
    }
}

impl Type {
    fn fixed_container(collection: Collection, item: Self) -> Self {
        let (items, holders) = (Inferred::fixed(item), Holders::default());
        Self::Container(Container { collection, items, holders })
    }

    /// Whether Python would call a value of this type a list.
    pub fn is_list(&self) -> bool {
        match self {
            Self::Container(container) => container.collection == Collection::List,
            _ => matches!(self, Self::List(_) | Self::Tuple { is_list: true, .. }),
        }
    }

    pub fn brain() -> Self {
        Self::from(&FieldType::brain())
    }

    pub fn is_brain(&self) -> bool {
        matches!(self, Self::Container(own) if own.collection == Collection::Brain)
    }

    /// Whether this is the type of a set.
    pub fn is_set(&self) -> bool {
        matches!(self, Self::Container(own) if own.collection == Collection::Set)
    }

    /// The leaves of this type, in order: the types that remain when nested tuples are flattened.
    pub fn leaves(&self) -> Vec<Self> {
        match self {
            Self::Tuple { items, .. } => items.iter().flat_map(Self::leaves).collect(),
            _ => vec![self.clone()],
        }
    }

    /// This type with each of its [leaves](Self::leaves) replaced.
    pub fn map_leaves(&self, map: &impl Fn(&Self) -> Self) -> Self {
        match *self {
            Self::Tuple { ref items, is_list } => Self::Tuple {
                items: items.iter().map(|own| own.map_leaves(map)).collect(),
                is_list,
            },
            _ => map(self),
        }
    }

    /// Whether this type or any within it, at any depth, passes a test.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Tuple { items, .. } => items.iter().any(|item| item.any(test)),
                Self::List(inner) | Self::Wrapped(_, inner) | Self::Optional(inner) => {
                    inner.any(test)
                }
                Self::Container(container) => container.items.get().any(test),
                _ => false,
            }
    }

    /// Whether this type contains, at any depth, a container whose item type is `items`.
    pub fn contains(&self, items: &Inferred) -> bool {
        self.any(&|kind| matches!(kind, Self::Container(own) if own.items == *items))
    }

    /// This type, for a value that may be kept by `holders` too.
    pub fn held_by(&self, holders: Holders) -> Self {
        self.map_leaves(&|leaf| match leaf {
            Self::Container(own) => {
                Self::Container(Container { holders: own.holders.union(holders), ..own.clone() })
            }
            Self::Optional(value) => Self::Optional(value.held_by(holders).into()),
            _ => leaf.clone(),
        })
    }

    /// The type that a value of this one has once it is put in a container or a model variable.
    pub fn as_stored(&self) -> Self {
        match (self, self.item()) {
            (Self::List(_) | Self::Tuple { is_list: true, .. }, Some(item)) => {
                Self::fixed_container(Collection::List, item.as_stored())
            }
            (Self::Tuple { items, is_list }, _) => Self::Tuple {
                items: items.iter().map(Self::as_stored).collect(),
                is_list: *is_list,
            },
            (&Self::Member(member), _) => Self::Member(Member { who: Who::Either, ..member }),
            (Self::Optional(value), _) => Self::Optional(value.as_stored().into()),
            (Self::Zero, _) => Self::Int,
            _ => self.clone(),
        }
    }

    /// The type of a field that holds this, if a field can.
    pub fn as_field(&self) -> Option<FieldType> {
        Some(match self {
            Self::Bool => FieldType::Bool,
            Self::Int | Self::Row(_) => FieldType::Int,
            Self::Optional(value) => {
                FieldType::Optional(value.as_field().filter(|own| !own.has_addresses())?.into())
            }
            Self::Float => FieldType::Float,
            Self::Vec => FieldType::Vec,
            Self::Text => FieldType::Text,
            &Self::Enum(index) => FieldType::Enum(index),
            &Self::Member(Member { class, may_be_none, .. }) => {
                FieldType::Member { class, may_be_none }
            }
            Self::None | Self::Undefined => FieldType::Nothing,
            Self::Tuple { items, .. } => {
                FieldType::Tuple(items.iter().map(Self::as_field).collect::<Option<_>>()?)
            }
            Self::Container(Container { collection, items, .. }) => FieldType::Container {
                collection: *collection,
                item: items.get().as_field()?.into(),
            },
            _ => return None,
        })
    }
}

impl From<&FieldType> for Type {
    fn from(kind: &FieldType) -> Self {
        match *kind {
            FieldType::Bool => Self::Bool,
            FieldType::Int => Self::Int,
            FieldType::Float => Self::Float,
            FieldType::Vec => Self::Vec,
            FieldType::Text => Self::Text,
            FieldType::Enum(index) => Self::Enum(index),
            FieldType::Member { class, may_be_none } => {
                Self::Member(Member { class, who: Who::Either, may_be_none })
            }
            FieldType::Nothing => Self::None,
            FieldType::Optional(ref value) => Self::Optional(Self::from(&**value).into()),
            FieldType::Tuple(ref items) => {
                Self::Tuple { items: items.iter().map(Self::from).collect(), is_list: false }
            }
            FieldType::Container { collection, ref item } => {
                Self::fixed_container(collection, Self::from(&**item))
            }
        }
    }
}
