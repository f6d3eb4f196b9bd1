//! The values in a state's columns.
//!
//! A field has a column for each of its words. A member is its id or its index, plus 1, and `None`
//! is 0. A container is the number of its items and then their words, so its column has no fixed
//! length.

use std::ops::Range;
use std::sync::Arc;

use biotope_model_compiler::limits::MAX_ITEMS;
use biotope_model_compiler::{Collection, FieldType};

use crate::Brain;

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
    /// The words of a [`Brain`], or none if it has no neurons yet.
    Brain(Vec<u64>),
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
        FieldType::Container { collection: Collection::Brain, .. } => {
            let count = word() as usize;
            Value::Brain(words.take(count).copied().collect())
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
                _ => Value::Set(items.filter_map(key).collect()),
            }
        }
        FieldType::Optional(value) => optional(read(&FieldType::Bool, words), read(value, words)),
    }
}

/// Appends a value to the columns of a field, or returns `None` if it is not of the field's type.
/// An int may stand for a float. Dictionaries and sets are never written, as their keys would have
/// to be checked.
pub(crate) fn write_field(kind: &FieldType, value: &Value, columns: &mut [Vec<u64>]) -> Option<()> {
    let mut parts = Vec::new();
    write(kind, value, &mut parts)?;
    columns.iter_mut().zip(parts).for_each(|(column, part)| column.extend(part));
    Some(())
}

/// Appends a part for each of a value's words. That of a container has all its items.
fn write(kind: &FieldType, value: &Value, parts: &mut Vec<Vec<u64>>) -> Option<()> {
    let word = match (kind, value) {
        (FieldType::Nothing, Value::Nothing) => return Some(()),
        (FieldType::Bool, &Value::Bool(truth)) => truth.into(),
        (FieldType::Int, &Value::Int(whole)) => whole.cast_unsigned(),
        (FieldType::Float, &Value::Int(whole)) => (whole as f64).to_bits(),
        (FieldType::Float, &Value::Float(real)) if real.is_finite() => real.to_bits(),
        (FieldType::Text | FieldType::Enum(_), &Value::Text(word)) => word,
        (FieldType::Member { .. }, Value::Nothing) => 0,
        (FieldType::Member { class, .. }, Value::Member(own, id)) if class == own => {
            u64::from(*id) + 1
        }
        (FieldType::Vec, Value::Vec(own)) => {
            return own
                .iter()
                .try_for_each(|&part| write(&FieldType::Float, &Value::Float(part), parts));
        }
        (FieldType::Tuple(kinds), Value::Tuple(items)) if kinds.len() == items.len() => {
            return kinds.iter().zip(items).try_for_each(|(kind, item)| write(kind, item, parts));
        }
        (FieldType::Optional(_), Value::Nothing) => {
            parts.extend(kind.words().iter().map(|_| vec![0]));
            return Some(());
        }
        (FieldType::Optional(inner), _) => {
            parts.push(vec![1]);
            return write(inner, value, parts);
        }
        (FieldType::Container { collection: Collection::List, item }, Value::List(items)) => {
            let mut own = vec![vec![items.len() as u64]];
            items.iter().try_for_each(|value| write(item, value, &mut own))?;
            parts.push(own.concat());
            return Some(());
        }
        _ => return None,
    };
    parts.push(vec![word]);
    Some(())
}

/// The indices of the words of the member with this index, in a column of a type of one word.
pub(crate) fn span_in(kind: &FieldType, column: &[u64], index: usize) -> Range<usize> {
    let mut words = column.iter();
    let mut skip = |count: usize| {
        (0..count).for_each(|_| _ = consume_value(kind, &mut words, &|_, _| true));
        column.len() - words.len()
    };
    skip(index)..skip(1)
}

/// Whether a column has exactly `count` values of a one-word type, and `is_sound` accepts every
/// word.
pub(crate) fn holds(
    kind: &FieldType,
    column: &[u64],
    count: usize,
    is_sound: &impl Fn(&FieldType, u64) -> bool,
) -> bool {
    let mut words = column.iter();
    (0..count).all(|_| consume_value(kind, &mut words, is_sound)) && words.next().is_none()
}

/// Advances `words` past one value, and returns whether that value is well formed.
fn consume_value(
    kind: &FieldType,
    words: &mut Words,
    is_sound: &impl Fn(&FieldType, u64) -> bool,
) -> bool {
    match (kind, words.next()) {
        (_, Some(&count)) if kind.is_brain() => {
            let own = Vec::from_iter(words.take(count.min(MAX_ITEMS as u64) as usize).copied());
            own.len() as u64 == count && (count == 0 || Brain::from_words(&own).is_some())
        }
        (FieldType::Container { item, .. }, Some(&count)) => {
            let kinds = item.words();
            let mut consume_item =
                |_| kinds.iter().all(|kind| consume_value(kind, words, is_sound));
            count <= MAX_ITEMS as u64 && (kinds.is_empty() || (0..count).all(&mut consume_item))
        }
        (_, word) => word.is_some_and(|&word| is_sound(kind, word)),
    }
}
