//! The types of a model's values. Each is some words of 32 bits.

use biotope_engine::CowStr;

/// A class's place among those of its model.
pub(crate) type ClassId = u8;

/// The word for `None`, where a member could be.
pub(crate) const NOBODY: u32 = u32::MAX;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Type {
    /// 0 or 1.
    Bool,
    Int,
    Float,
    Vec,
    Colour,
    None,
    /// The row of an agent or a cell.
    Member(Member),
    Tuple(Vec<Type>),
    /// Its start, end and stride.
    Range,
    /// The number of a machine's list, and what its items are. It takes no words.
    List(u16, Box<Type>),
    /// It takes no words.
    Class(ClassId),
    /// It takes no words.
    Text(String),
    /// The place of a chooser's value among these options.
    Option(Vec<CowStr>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Member {
    pub class: ClassId,
    pub who: Who,
    pub may_be_none: bool,
}

/// Whether a member is the one whose pass it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Who {
    Own,
    Other,
    Either,
}

impl Type {
    pub fn member(class: ClassId, who: Who) -> Self {
        Self::Member(Member { class, who, may_be_none: false })
    }

    pub fn words(&self) -> usize {
        match self {
            Self::List(..) | Self::Class(_) | Self::Text(_) => 0,
            Self::Vec => 2,
            Self::Range => 3,
            Self::Tuple(items) => items.iter().map(Self::words).sum(),
            _ => 1,
        }
    }

    /// How many tuples deep it is.
    pub fn depth(&self) -> usize {
        match self {
            Self::Tuple(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Bool | Self::Int)
    }

    pub fn is_number(&self) -> bool {
        self.is_whole() || *self == Self::Float
    }

    /// The narrowest type that holds any value of either, if there is one.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            _ if self == other => self.clone(),
            _ if self.is_whole() && other.is_whole() => Self::Int,
            _ if self.is_number() && other.is_number() => Self::Float,
            (Self::Member(member), Self::None) | (Self::None, Self::Member(member)) => {
                let who = if member.who == Who::Own { Who::Either } else { member.who };
                Self::Member(Member { who, may_be_none: true, ..*member })
            }
            (Self::Member(one), Self::Member(two)) if one.class == two.class => {
                Self::Member(Member {
                    class: one.class,
                    who: if one.who == two.who { one.who } else { Who::Either },
                    may_be_none: one.may_be_none || two.may_be_none,
                })
            }
            (Self::Tuple(one), Self::Tuple(two)) if one.len() == two.len() => Self::Tuple(
                one.iter().zip(two).map(|(one, two)| one.join(two)).collect::<Option<_>>()?,
            ),
            _ => return None,
        })
    }
}

/// A value that is known before the run.
#[derive(Debug, Clone)]
pub(crate) struct Constant {
    pub kind: Type,
    /// Each in the dark theme and in the light one. Only colours differ.
    pub words: Vec<[u32; 2]>,
}
