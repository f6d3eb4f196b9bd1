//! Fields, and the types of what is kept from one step to the next.

/// A field of a [`Class`](crate::Class), or a model variable.
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    /// The field's or the variable's name.
    pub name: String,
    /// The field's type.
    pub kind: FieldType,
    /// The offset of the field's first word in a record, in bytes.
    pub offset: u32,
    /// The bits of each of the field's words in a new member. They are 0 for `None` and for an
    /// empty container.
    pub default: Vec<u64>,
}

/// The type of a [`Field`], or of the items in one. Each word takes 8 bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FieldType {
    /// A `bool`, stored as 0 or 1.
    Bool,
    /// A signed integer.
    Int,
    /// A float.
    Float,
    /// A `Vec`, stored as two floats.
    Vec,
    /// The [word](text_word) of a text.
    Text,
    /// A member of the [enumeration](crate::Outline::enums) with this index: the word of its name.
    Enum(usize),
    /// The address of a member's record, or 0 for `None`.
    Member {
        /// The index of the member's class.
        class: usize,
        /// Whether the reference may be `None`.
        may_be_none: bool,
    },
    /// The words of several values, one after another.
    Tuple(Vec<FieldType>),
    /// A bool that says whether there is a value, and then the value's words, which are 0 for
    /// `None`. The value holds no address.
    Optional(Box<FieldType>),
    /// The address of a container's [header](crate::layout::CONTAINER_BYTES).
    Container {
        /// Whether the container is a list, a dictionary, a set or a brain.
        collection: Collection,
        /// The type of the container's items.
        item: Box<FieldType>,
    },
    /// The type of a value that is always `None`, or of the items of a list that stays empty. It
    /// has no words.
    Nothing,
}

/// The kind of a container.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    /// A `list`.
    List,
    /// A `dict`, whose items are tuples of a key and a value.
    Dict,
    /// A `set`, which is stored as a dictionary whose values are `None`.
    Set,
    /// A `Brain`, whose items are ints that only the host interprets.
    Brain,
}

impl Collection {
    /// Whether items are found by their keys, through a hash table.
    pub fn is_keyed(self) -> bool {
        matches!(self, Self::Dict | Self::Set)
    }
}

impl Field {
    /// The offset of each of the field's words in a record, in bytes.
    pub fn offsets(&self) -> impl Iterator<Item = u32> + use<> {
        (self.offset..).step_by(8).take(self.default.len())
    }
}

impl FieldType {
    /// The type `Brain`.
    pub fn brain() -> Self {
        Self::Container { collection: Collection::Brain, item: Self::Int.into() }
    }

    /// Whether this is the type `Brain`.
    pub fn is_brain(&self) -> bool {
        matches!(self, Self::Container { collection: Collection::Brain, .. })
    }

    /// The type of each word of a value of this type. A `Vec` gives two floats.
    pub fn words<'a>(&'a self) -> Vec<&'a Self> {
        match self {
            Self::Vec => vec![&Self::Float; 2],
            Self::Tuple(items) => items.iter().flat_map(Self::words).collect(),
            Self::Optional(value) => {
                // The word 0 stands for the empty text, but for no member of an Enum.
                let allow_zero = |word: &'a Self| match word {
                    Self::Enum(_) => &Self::Text,
                    _ => word,
                };
                [&Self::Bool].into_iter().chain(value.words().into_iter().map(allow_zero)).collect()
            }
            Self::Nothing => Vec::new(),
            _ => vec![self],
        }
    }

    /// The size in bytes of a list item of this type. A reference to a member takes only 4.
    pub fn item_bytes(&self) -> usize {
        if matches!(self, Self::Member { .. }) { 4 } else { 8 * self.words().len().max(1) }
    }

    /// Whether any word of this type is an address.
    pub fn has_addresses(&self) -> bool {
        self.words().iter().any(|own| matches!(own, Self::Member { .. } | Self::Container { .. }))
    }
}

/// The word that stands for a text, in a running model and in its saved state.
///
/// The word is the 64-bit FNV-1a hash, less that of the empty text, so that a field starts as `""`.
/// Unlike an index in a table, it stays the same when the model is edited.
pub fn text_word(text: &str) -> u64 {
    const BASIS: u64 = 0xCBF2_9CE4_8422_2325;
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    text.bytes().fold(BASIS, mix).wrapping_sub(BASIS)
}
