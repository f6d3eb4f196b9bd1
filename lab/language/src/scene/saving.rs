//! A model's state as a saved run holds it, and the widening of what version 1 of the language saved.

use std::sync::Arc;

use biotope_model_compiler::{Class, FieldType, Model};
use biotope_model_runtime::{Inputs, Mark, Members, State};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub(super) struct SavedState {
    next_id: u32,
    classes: Vec<SavedMembers>,
    /// For each model variable, its columns.
    #[serde(default, skip_serializing_if = "is_default")]
    variables: Vec<Vec<ByteBuf>>,
    /// For each mark of the pen, four floats of 32 bits and four bytes of colour.
    #[serde(default, skip_serializing_if = "is_default")]
    marks: ByteBuf,
    #[serde(default, skip_serializing_if = "is_default")]
    commands: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    is_stopped: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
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
        let columns = |columns: &Vec<Arc<Vec<u64>>>| {
            columns.iter().map(|column| encode(column, u64::to_le_bytes)).collect()
        };
        let bytes_of = |mark: &Mark| {
            [mark.ends[0][0], mark.ends[0][1], mark.ends[1][0], mark.ends[1][1]]
                .map(f32::to_le_bytes)
                .into_iter()
                .chain([mark.colour])
                .flatten()
        };
        Self {
            next_id: state.next_id,
            classes: state.classes.iter().map(saved).collect(),
            variables: state.variables.iter().map(columns).collect(),
            marks: ByteBuf::from(Vec::from_iter(state.marks.iter().flat_map(bytes_of))),
            commands: state.commands,
            is_stopped: state.is_stopped,
        }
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
        let columns = |columns: &Vec<ByteBuf>| {
            columns.iter().map(|column| decode(column, u64::from_le_bytes)).collect()
        };
        let mark = |&[x, y, end_x, end_y, colour]: &[[u8; 4]; 5]| Mark {
            ends: [[x, y], [end_x, end_y]].map(|end| end.map(f32::from_le_bytes)),
            colour,
        };
        Some(State {
            next_id: self.next_id,
            classes,
            variables: self.variables.iter().map(columns).collect(),
            marks: Arc::new(self.marks.as_chunks().0.as_chunks().0.iter().map(mark).collect()),
            commands: self.commands,
            is_stopped: self.is_stopped,
        })
    }
}

/// Columns of 32 bits with 64, and the same values.
fn widened(columns: &[ByteBuf], class: &Class) -> Option<Vec<Arc<Vec<u64>>>> {
    let kinds = Vec::from_iter(class.fields.iter().flat_map(|field| field.kind.words()));
    let widen = |(column, kind): (&ByteBuf, &&FieldType)| match kind {
        FieldType::Float => decode(column, |bytes| f64::from(f32::from_le_bytes(bytes)).to_bits()),
        _ => decode(column, |bytes| i64::from(i32::from_le_bytes(bytes)).cast_unsigned()),
    };
    (kinds.len() == columns.len()).then(|| columns.iter().zip(&kinds).map(widen).collect())
}
