//! The types of values, and values as the lowering holds them: a type and its machine words.

use std::rc::Rc;

use crate::containers::Container;
use crate::ir::{Operand, Scalar};
use crate::words::Place;

/// A class's index in its model.
pub(crate) type ClassId = usize;

/// The static type of a value. A value is made of zero or more 64-bit words.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Type {
    Bool,
    Int,
    Float,
    Vec,
    /// Red, green, blue and opacity.
    Colour,
    None,
    /// The [hash](crate::text_word) of a text that is written in the model.
    Text,
    /// A member of the enumeration with this index: the hash of its name.
    Enum(usize),
    Container(Container),
    /// A value or `None`: a word that is 1 if there is a value, and then the value's words. A
    /// member has no need of this, as its address can be 0.
    Optional(Rc<Type>),
    /// The index of a row in the table that has this index among the model's data files.
    Row(usize),
    /// A tuple with a special meaning, which only the prelude can look into.
    Wrapped(Wrapper, Rc<Type>),
    /// The address of a record, or 0 for `None`.
    Member(Member),
    /// A tuple, or a list that is written out, whose items' words follow one another.
    Tuple {
        items: Rc<[Type]>,
        is_list: bool,
    },
    /// A list in memory that does not change: a base that is added to its members' addresses, an
    /// address and a length.
    List(Rc<Type>),
    /// A start, a stop and a step.
    Range,
    // The following types have no words.
    Class(ClassId),
    /// An abstract base class, by its index in `Symbols::bases`.
    Base(usize),
    /// A field of a grid, such as `Patch.scent`, by its offset.
    Layer(ClassId, u32),
    /// An imported Python module, such as `math`.
    Module(Place),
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

/// What a [`Type::Wrapped`] stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wrapper {
    Enumerate,
    Zip,
    Reversed,
    /// Text that is put together when it is shown: pairs of a value and its format specification.
    Formatted,
}

/// The type of a reference to an agent, a cell or a link.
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

impl Type {
    pub fn member(class: ClassId, who: Who) -> Self {
        Self::Member(Member { class, who, may_be_none: false })
    }

    /// The machine type of each word of a value of this type.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Self::Tuple { items, .. } => items.iter().flat_map(Self::scalars).collect(),
            Self::Wrapped(_, inner) => inner.scalars(),
            Self::Optional(value) => [vec![Scalar::Int], value.scalars()].concat(),
            Self::Float | Self::Vec | Self::Colour => vec![Scalar::Float; self.word_count()],
            _ => vec![Scalar::Int; self.word_count()],
        }
    }

    pub fn word_count(&self) -> usize {
        match self {
            Self::Bool | Self::Int | Self::Float | Self::Text | Self::Row(_) => 1,
            Self::Optional(value) => 1 + value.word_count(),
            Self::Member(_) | Self::Record(_) | Self::Enum(_) | Self::Container(_) => 1,
            Self::Wrapped(_, inner) => inner.word_count(),
            Self::Vec => 2,
            Self::List(_) | Self::Range => 3,
            Self::Colour => 4,
            Self::Tuple { items, .. } => items.iter().map(Self::word_count).sum(),
            _ => 0,
        }
    }

    /// The size in bytes of a list item of this type.
    pub fn item_bytes(&self) -> i64 {
        if matches!(self, Self::Member(_)) { 4 } else { 8 * self.word_count().max(1) as i64 }
    }

    /// The nesting depth of tuples and lists in this type.
    pub fn depth(&self) -> usize {
        match self {
            Self::Tuple { items, .. } => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Self::List(item) | Self::Wrapped(_, item) => 1 + item.depth(),
            Self::Optional(value) => value.depth(),
            Self::Container(container) => 1 + container.items.get().depth(),
            _ => 0,
        }
    }

    /// The size of this type with nested tuples flattened: the words of its leaves, each counted as
    /// at least one.
    pub fn leaf_count(&self) -> usize {
        match self {
            Self::Tuple { items, .. } => items.iter().map(Self::leaf_count).sum::<usize>().max(1),
            Self::Wrapped(_, inner) | Self::Optional(inner) => inner.leaf_count(),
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
        self.any(&|kind| matches!(kind, Self::List(_) | Self::Container(_)))
    }

    /// The type of the items of a list or a tuple, if they have one in common.
    pub fn item(&self) -> Option<Self> {
        match self {
            Self::List(item) => Some((**item).clone()),
            Self::Container(list) if self.is_list() => Some(list.item()),
            Self::Tuple { items, .. } => {
                items.iter().try_fold(Self::Undefined, |joined, item| joined.join(item))
            }
            _ => None,
        }
    }

    /// The narrowest type that holds any value of either (their least upper bound), if there is
    /// one.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            _ if self == other => self.clone(),
            (Self::Undefined, kind) | (kind, Self::Undefined) => kind.clone(),
            (Self::Optional(_), Self::None) => self.clone(),
            (Self::None, Self::Optional(_)) => other.clone(),
            (Self::Optional(value), kind) | (kind, Self::Optional(value)) => {
                Self::Optional(value.join(kind.if_present())?.into())
            }
            (Self::Zero, Self::Vec) | (Self::Vec, Self::Zero) => Self::Vec,
            (Self::Zero, kind) | (kind, Self::Zero) => kind.join(&Self::Int)?,
            _ if self.is_whole() && other.is_whole() => Self::Int,
            _ if self.is_number() && other.is_number() => Self::Float,
            (Self::Member(member), Self::None) | (Self::None, Self::Member(member)) => {
                Self::Member(Member { may_be_none: true, ..*member })
            }
            (Self::None, kind) | (kind, Self::None) => {
                (kind.word_count() > 0).then(|| Self::Optional(kind.clone().into()))?
            }
            (Self::Member(one), Self::Member(two)) if one.class == two.class => {
                Self::Member(Member {
                    class: one.class,
                    who: if one.who == two.who { one.who } else { Who::Either },
                    may_be_none: one.may_be_none || two.may_be_none,
                })
            }
            (Self::Container(container), kind) | (kind, Self::Container(container)) => {
                Self::Container(container.join(kind)?)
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

    /// The type that a value has when it is not `None`.
    pub fn if_present(&self) -> &Self {
        if let Self::Optional(value) = self { value } else { self }
    }

    /// Whether values of this type are already represented as those of the wider type `wide`.
    pub fn has_form_of(&self, wide: &Self) -> bool {
        match (self, wide) {
            (Self::Tuple { items, .. }, Self::Tuple { items: wider, .. }) => {
                items.len() == wider.len()
                    && items.iter().zip(&**wider).all(|(own, wide)| own.has_form_of(wide))
            }
            (Self::Container(own), Self::Container(wide)) => {
                own.collection == wide.collection && own.items.get().has_form_of(&wide.items.get())
            }
            (Self::Member(own), Self::Member(wide)) => {
                own.class == wide.class && (wide.may_be_none || !own.may_be_none)
            }
            (Self::Optional(own), Self::Optional(wide)) => own.has_form_of(wide),
            (Self::Bool, Self::Int) => true,
            (Self::List(_), Self::List(_)) => true,
            _ => self == wide,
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

    /// The value's first word, or zero if it has none.
    pub fn word(&self) -> Operand {
        self.words.first().copied().unwrap_or(Operand::Int(0))
    }

    /// The items, if this value is a tuple or a list that is written out.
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

    /// The leaves of this value, in order: the values that remain when nested tuples are flattened.
    pub fn leaves(&self) -> Vec<Self> {
        match self.items() {
            Some(items) => items.iter().flat_map(Self::leaves).collect(),
            None => vec![self.clone()],
        }
    }

    pub fn wrapped(self, wrapper: Wrapper) -> Self {
        Self { kind: Type::Wrapped(wrapper, self.kind.into()), words: self.words }
    }

    /// The tuple within a wrapped value. Any other value is returned as it is.
    pub fn unwrapped(&self) -> Self {
        match &self.kind {
            Type::Wrapped(_, inner) => Self { kind: (**inner).clone(), words: self.words.clone() },
            _ => self.clone(),
        }
    }

    /// Splits a value that may be optional into whether it is present, and what it is if so.
    pub fn split_optional(&self) -> (Operand, Self) {
        match &self.kind {
            Type::Optional(kind) => {
                (self.words[0], Self { kind: (**kind).clone(), words: self.words[1..].to_vec() })
            }
            _ => (true.into(), self.clone()),
        }
    }

    /// Whether all the value's words are known at compile time.
    pub fn is_constant(&self) -> bool {
        self.words.iter().all(|word| word.bits().is_some())
    }
}
