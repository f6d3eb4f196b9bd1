//! The values in a state's columns.
//!
//! A field has a column for each of its words. A member is its id or its index, plus 1, and `None` is 0.
//! A container is the number of its items and then their words, so its column has no fixed length.

use std::sync::Arc;

use biotope_model_compiler::limits::MAX_ITEMS;
use biotope_model_compiler::{Collection, FieldType};

/// The value of a field or a model variable.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// `None`.
    Nothing,
    /// `True` or `False`.
    Bool(bool),
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// A `Vec`.
    Vec([f64; 2]),
    /// The [word](biotope_model_compiler::text_word) of a text, or of the name of an Enum's member.
    Text(u64),
    /// The index of a member's class, and an agent's or a link's id or a cell's index.
    Member(usize, u32),
    /// A tuple.
    Tuple(Vec<Value>),
    /// A list.
    List(Vec<Value>),
    /// A dictionary's entries, each a tuple of a key and a value.
    Dict(Vec<Value>),
    /// A set.
    Set(Vec<Value>),
}

/// The words of a column that are yet to be read.
pub(crate) type Words<'a> = std::slice::Iter<'a, u64>;

/// Each member's value of a field, from its columns in a state that fits the model.
pub fn values_of<'a>(
    kind: &'a FieldType,
    columns: &'a [Arc<Vec<u64>>],
    count: usize,
) -> impl Iterator<Item = Value> + 'a {
    let mut columns = Vec::from_iter(columns.iter().map(|column| column.iter()));
    (0..count).map(move |_| read_field(kind, &mut columns.iter_mut()))
}

/// Reads a value whose words come each from the next of some columns.
fn read_field(kind: &FieldType, columns: &mut std::slice::IterMut<Words>) -> Value {
    let mut next = |kind| columns.next().map_or(Value::Nothing, |words| read(kind, words));
    match kind {
        FieldType::Vec => Value::Vec([(); 2].map(|()| match next(&FieldType::Float) {
            Value::Float(part) => part,
            _ => 0.0,
        })),
        FieldType::Tuple(items) => {
            Value::Tuple(items.iter().map(|item| read_field(item, columns)).collect())
        }
        FieldType::Optional(value) => optional(next(&FieldType::Bool), read_field(value, columns)),
        FieldType::Nothing => Value::Nothing,
        _ => next(kind),
    }
}

fn optional(is_present: Value, value: Value) -> Value {
    if is_present == Value::Bool(true) { value } else { Value::Nothing }
}

/// Reads a value whose words follow one another.
fn read(kind: &FieldType, words: &mut Words) -> Value {
    let mut word = || words.next().copied().unwrap_or(0);
    match kind {
        FieldType::Nothing => Value::Nothing,
        FieldType::Bool => Value::Bool(word() != 0),
        FieldType::Int => Value::Int(word().cast_signed()),
        FieldType::Float => Value::Float(f64::from_bits(word())),
        FieldType::Vec => Value::Vec([word(), word()].map(f64::from_bits)),
        FieldType::Text | FieldType::Enum(_) => Value::Text(word()),
        &FieldType::Member { class, .. } => {
            word().checked_sub(1).map_or(Value::Nothing, |id| Value::Member(class, id as u32))
        }
        FieldType::Tuple(items) => {
            Value::Tuple(items.iter().map(|item| read(item, words)).collect())
        }
        FieldType::Container { collection, item } => {
            let items = (0..word()).map(|_| read(item, words));
            let key = |entry| match entry {
                Value::Tuple(pair) => pair.into_iter().next(),
                _ => None,
            };
            match collection {
                Collection::List => Value::List(items.collect()),
                Collection::Dict => Value::Dict(items.collect()),
                Collection::Set => Value::Set(items.filter_map(key).collect()),
            }
        }
        FieldType::Optional(value) => optional(read(&FieldType::Bool, words), read(value, words)),
    }
}

/// Whether a column has exactly `count` values of a type of one word, in which every word passes a test.
pub(crate) fn holds(
    kind: &FieldType,
    column: &[u64],
    count: usize,
    is_sound: &impl Fn(&FieldType, u64) -> bool,
) -> bool {
    let mut words = column.iter();
    (0..count).all(|_| takes(kind, &mut words, is_sound)) && words.next().is_none()
}

fn takes(kind: &FieldType, words: &mut Words, is_sound: &impl Fn(&FieldType, u64) -> bool) -> bool {
    match (kind, words.next()) {
        (FieldType::Container { item, .. }, Some(&count)) => {
            let kinds = item.words();
            let mut takes_item = |_| kinds.iter().all(|kind| takes(kind, words, is_sound));
            count <= MAX_ITEMS as u64 && (kinds.is_empty() || (0..count).all(&mut takes_item))
        }
        (_, word) => word.is_some_and(|&word| is_sound(kind, word)),
    }
}
