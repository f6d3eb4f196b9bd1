//! A model's state as a saved run holds it, and the widening of what version 1 of the language saved.

use std::sync::Arc;

use biotope_model_compiler::{Class, FieldType, Model};
use biotope_model_runtime::{Inputs, Members, State};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub(super) struct SavedState {
    next_id: u32,
    classes: Vec<SavedMembers>,
}

/// One class's members. Each column is a run of little-endian numbers.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedMembers {
    /// The ids with 32 bits, and each word of the fields with 64.
    Members { count: usize, ids: ByteBuf, columns: Vec<ByteBuf> },
    /// Version 1: the ids and then each word of the fields, all with 32 bits.
    Agents(Vec<ByteBuf>),
    /// Version 1: each word of the fields, with 32 bits.
    Cells(Vec<ByteBuf>),
}

fn encode<T: Copy, const N: usize>(numbers: &[T], bytes_of: fn(T) -> [u8; N]) -> ByteBuf {
    ByteBuf::from(Vec::from_iter(numbers.iter().copied().map(bytes_of)).into_flattened())
}

fn decode<T, const N: usize>(bytes: &[u8], number_of: impl Fn([u8; N]) -> T) -> Arc<Vec<T>> {
    Arc::new(bytes.as_chunks().0.iter().copied().map(number_of).collect())
}

impl SavedState {
    pub fn of(state: &State) -> Self {
        let saved = |members: &Members| SavedMembers::Members {
            count: members.count,
            ids: encode(&members.ids, u32::to_le_bytes),
            columns: members
                .columns
                .iter()
                .map(|column| encode(column, u64::to_le_bytes))
                .collect(),
        };
        Self { next_id: state.next_id, classes: state.classes.iter().map(saved).collect() }
    }

    /// The state, which has yet to be checked, or `None` if it is not of this model.
    pub fn into_state(self, model: &Model, inputs: &Inputs) -> Option<State> {
        let classes =
            Some(&model.outline.classes).filter(|classes| classes.len() == self.classes.len())?;
        let members = |(saved, class): (SavedMembers, &Class)| match saved {
            SavedMembers::Members { count, ids, columns } => {
                let columns =
                    columns.iter().map(|column| decode(column, u64::from_le_bytes)).collect();
                Some(Members { count, ids: decode(&ids, u32::from_le_bytes), columns })
            }
            SavedMembers::Agents(columns) => {
                let (ids, columns) = columns.split_first()?;
                let ids = decode(ids, u32::from_le_bytes);
                Some(Members { count: ids.len(), ids, columns: widened(columns, class)? })
            }
            SavedMembers::Cells(columns) => {
                let count = inputs.starting_size(class);
                Some(Members { count, ids: Arc::default(), columns: widened(&columns, class)? })
            }
        };
        let classes = self.classes.into_iter().zip(classes).map(members).collect::<Option<_>>()?;
        Some(State { next_id: self.next_id, classes })
    }
}

/// Columns of 32 bits with 64, and the same values.
fn widened(columns: &[ByteBuf], class: &Class) -> Option<Vec<Arc<Vec<u64>>>> {
    let kinds =
        Vec::from_iter(class.fields.iter().flat_map(|field| field.offsets().map(|_| field.kind)));
    let widen = |(column, kind): (&ByteBuf, &FieldType)| match kind {
        FieldType::Float | FieldType::Vec => {
            decode(column, |bytes| f64::from(f32::from_le_bytes(bytes)).to_bits())
        }
        FieldType::Bool | FieldType::Int => {
            decode(column, |bytes| i64::from(i32::from_le_bytes(bytes)).cast_unsigned())
        }
    };
    (kinds.len() == columns.len()).then(|| columns.iter().zip(&kinds).map(widen).collect())
}
