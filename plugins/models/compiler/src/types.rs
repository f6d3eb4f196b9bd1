//! The types of values, and values as the lowering holds them: a type and its machine words.

use std::rc::Rc;

use crate::FieldType;
use crate::ir::{Operand, Scalar};

/// A class's index in its model.
pub(crate) type ClassId = usize;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Type {
    Bool,
    Int,
    Float,
    Vec,
    /// Red, green, blue and opacity.
    Colour,
    None,
    /// The number of an interned string.
    Text,
    /// The address of a record, or 0 for `None`.
    Member(Member),
    /// A tuple, or a list that is written out, whose items' words follow one another.
    Tuple {
        items: Rc<[Type]>,
        is_list: bool,
    },
    /// A list in memory: a base that is added to its members' addresses, an address and a length.
    List(Rc<Type>),
    /// A start, a stop and a step.
    Range,
    // The following types have no words.
    Class(ClassId),
    World,
    Pointer,
    /// A function, a lambda or a generator, by its index among the lowering's closures.
    Closure(usize),
    // The following types occur only in the prelude; `intrinsics.pyi` describes them.
    /// The address of a record, whose type has this index in the prelude.
    Record(usize),
    Registers,
    Zero,
    Undefined,
    Absent,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Member {
    pub class: ClassId,
    pub who: Who,
    pub may_be_none: bool,
}

/// Whether a member is the one whose turn it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Who {
    Own,
    Other,
    /// Only a comparison at run time can tell.
    Either,
}

impl From<FieldType> for Type {
    fn from(kind: FieldType) -> Self {
        match kind {
            FieldType::Bool => Self::Bool,
            FieldType::Int => Self::Int,
            FieldType::Float => Self::Float,
            FieldType::Vec => Self::Vec,
        }
    }
}

impl Type {
    pub fn member(class: ClassId, who: Who) -> Self {
        Self::Member(Member { class, who, may_be_none: false })
    }

    /// The machine type of each of its words.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Self::Tuple { items, .. } => items.iter().flat_map(Self::scalars).collect(),
            Self::Float | Self::Vec | Self::Colour => vec![Scalar::Float; self.word_count()],
            _ => vec![Scalar::Int; self.word_count()],
        }
    }

    pub fn word_count(&self) -> usize {
        match self {
            Self::Bool | Self::Int | Self::Float | Self::Text => 1,
            Self::Member(_) | Self::Record(_) => 1,
            Self::Vec => 2,
            Self::List(_) | Self::Range => 3,
            Self::Colour => 4,
            Self::Tuple { items, .. } => items.iter().map(Self::word_count).sum(),
            _ => 0,
        }
    }

    /// The bytes that it takes as an item of a list in memory.
    pub fn item_bytes(&self) -> i64 {
        if matches!(self, Self::Member(_)) { 4 } else { 8 * self.word_count().max(1) as i64 }
    }

    /// How many tuples and lists deep it is.
    pub fn depth(&self) -> usize {
        match self {
            Self::Tuple { items, .. } => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Self::List(item) => 1 + item.depth(),
            _ => 0,
        }
    }

    /// How many items it has at all depths, counting a type that is no tuple as one.
    pub fn leaf_count(&self) -> usize {
        match self {
            Self::Tuple { items, .. } => items.iter().map(Self::leaf_count).sum::<usize>().max(1),
            _ => self.word_count().max(1),
        }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Bool | Self::Int)
    }

    pub fn is_number(&self) -> bool {
        self.is_whole() || *self == Self::Float
    }

    /// Whether a value of this type may point into the arena.
    pub fn holds_list(&self) -> bool {
        match self {
            Self::Tuple { items, .. } => items.iter().any(Self::holds_list),
            other => matches!(other, Self::List(_)),
        }
    }

    /// The type of the items of a list or a tuple, if they have one in common.
    pub fn item(&self) -> Option<Self> {
        match self {
            Self::List(item) => Some((**item).clone()),
            Self::Tuple { items, .. } => {
                items.iter().try_fold(Self::Undefined, |joined, item| joined.join(item))
            }
            _ => None,
        }
    }

    /// The narrowest type that holds any value of either, if there is one.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            _ if self == other => self.clone(),
            (Self::Undefined, kind) | (kind, Self::Undefined) => kind.clone(),
            (Self::Zero, Self::Vec) | (Self::Vec, Self::Zero) => Self::Vec,
            (Self::Zero, kind) | (kind, Self::Zero) => kind.join(&Self::Int)?,
            _ if self.is_whole() && other.is_whole() => Self::Int,
            _ if self.is_number() && other.is_number() => Self::Float,
            (Self::Member(member), Self::None) | (Self::None, Self::Member(member)) => {
                Self::Member(Member { may_be_none: true, ..*member })
            }
            (Self::Member(one), Self::Member(two)) if one.class == two.class => {
                Self::Member(Member {
                    class: one.class,
                    who: if one.who == two.who { one.who } else { Who::Either },
                    may_be_none: one.may_be_none || two.may_be_none,
                })
            }
            (Self::Tuple { items, is_list }, Self::Tuple { items: others, is_list: also })
                if items.len() == others.len() && is_list == also =>
            {
                let joined = items.iter().zip(&**others).map(|(one, two)| one.join(two));
                Self::Tuple { items: joined.collect::<Option<_>>()?, is_list: *is_list }
            }
            _ => {
                let item = self.item()?.join(&other.item()?)?;
                // A list in memory cannot be converted, so its items must keep their form.
                let keeps_form = |kind: &Self| match kind {
                    Self::List(own) => **own == Self::Undefined || own.has_form_of(&item),
                    _ => true,
                };
                (keeps_form(self) && keeps_form(other)).then(|| Self::List(item.into()))?
            }
        })
    }

    /// Whether values of this type are already represented as those of the wider type `wide`.
    fn has_form_of(&self, wide: &Self) -> bool {
        match (self, wide) {
            (Self::Tuple { items, .. }, Self::Tuple { items: wider, .. }) => {
                items.iter().zip(&**wider).all(|(own, wide)| own.has_form_of(wide))
            }
            (Self::Tuple { .. }, _) => false,
            _ => self.scalars() == wide.scalars(),
        }
    }
}

/// A typed value. Its words are constants or IR variables.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Value {
    pub kind: Type,
    pub words: Vec<Operand>,
}

impl Value {
    pub const NONE: Self = Self::of_type(Type::None);

    /// The only value of a type that has no words.
    pub const fn of_type(kind: Type) -> Self {
        Self { kind, words: Vec::new() }
    }

    pub fn new(kind: Type, word: Operand) -> Self {
        Self { kind, words: vec![word] }
    }

    pub fn int(word: impl Into<Operand>) -> Self {
        Self::new(Type::Int, word.into())
    }

    pub fn bool(word: impl Into<Operand>) -> Self {
        Self::new(Type::Bool, word.into())
    }

    pub fn tuple(items: Vec<Self>, is_list: bool) -> Self {
        let words = items.iter().flat_map(|item| item.words.iter().copied()).collect();
        let items = items.into_iter().map(|item| item.kind).collect();
        Self { kind: Type::Tuple { items, is_list }, words }
    }

    /// The first word, or zero if it has none.
    pub fn word(&self) -> Operand {
        self.words.first().copied().unwrap_or(Operand::Int(0))
    }

    /// The items, if it is a tuple or a list that is written out.
    pub fn items(&self) -> Option<Vec<Self>> {
        let (Type::Tuple { items, .. }, mut words) = (&self.kind, self.words.iter().copied())
        else {
            return None;
        };
        let item = |kind: &Type| Self {
            kind: kind.clone(),
            words: words.by_ref().take(kind.word_count()).collect(),
        };
        Some(items.iter().map(item).collect())
    }

    /// Whether all its words are known at compile time.
    pub fn is_constant(&self) -> bool {
        self.words.iter().all(|word| word.bits().is_some())
    }
}
