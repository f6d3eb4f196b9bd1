//! A model's state as a saved run holds it, and the widening of what version 1 of the language
//! saved.

use std::sync::Arc;

use crate::{Inputs, Mark, Members, State};
use biotope_model_compiler::{Class, FieldType, Model};
use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

/// A model's state in the form that is saved and digested.
#[derive(Serialize, Deserialize)]
pub struct SavedState {
    next_id: u32,
    classes: Vec<SavedMembers>,
    /// For each model variable, its columns.
    #[serde(default, skip_serializing_if = "is_default")]
    variables: Vec<Vec<Column<u64>>>,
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

/// A state's column, which is saved as its little-endian bytes without being copied first.
#[derive(PartialEq)]
struct Column<T>(Arc<Vec<T>>);

const _: () = assert!(cfg!(target_endian = "little"));

impl<T: Pod> Serialize for Column<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(&self.0))
    }
}

impl<'de, T: Pod> Deserialize<'de> for Column<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = ByteBuf::deserialize(deserializer)?;
        let numbers = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned);
        Ok(Self(Arc::new(numbers.collect())))
    }
}

/// The saved members of one class.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedMembers {
    /// The ids with 32 bits, and each word of the fields with 64.
    Members { count: usize, ids: Column<u32>, columns: Vec<Column<u64>> },
    /// Version 1: the ids and then each word of the fields, all with 32 bits.
    Agents(Vec<ByteBuf>),
    /// Version 1: each word of the fields, with 32 bits.
    Cells(Vec<ByteBuf>),
}

fn decode<T, const N: usize>(bytes: &[u8], number_of: impl Fn([u8; N]) -> T) -> Arc<Vec<T>> {
    Arc::new(bytes.as_chunks().0.iter().copied().map(number_of).collect())
}

impl SavedState {
    /// The saved form of a state, which shares its columns.
    pub fn of(state: &State) -> Self {
        let columns = |columns: &Vec<Arc<Vec<u64>>>| columns.iter().cloned().map(Column).collect();
        let saved = |members: &Members| SavedMembers::Members {
            count: members.count,
            ids: Column(members.ids.clone()),
            columns: columns(&members.columns),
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
        let unwrapped = |columns: Vec<Column<u64>>| columns.into_iter().map(|own| own.0).collect();
        let members = |(saved, class): (SavedMembers, &Class)| match saved {
            SavedMembers::Members { count, ids, columns } => {
                Some(Members { count, ids: ids.0, columns: unwrapped(columns) })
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
        let mark = |&[x, y, end_x, end_y, colour]: &[[u8; 4]; 5]| Mark {
            ends: [[x, y], [end_x, end_y]].map(|end| end.map(f32::from_le_bytes)),
            colour,
        };
        Some(State {
            next_id: self.next_id,
            classes,
            variables: self.variables.into_iter().map(unwrapped).collect(),
            marks: Arc::new(self.marks.as_chunks().0.as_chunks().0.iter().map(mark).collect()),
            commands: self.commands,
            is_stopped: self.is_stopped,
        })
    }
}

/// Converts version 1's 32-bit columns to 64-bit ones with the same values.
fn widened(columns: &[ByteBuf], class: &Class) -> Option<Vec<Arc<Vec<u64>>>> {
    let kinds = Vec::from_iter(class.fields.iter().flat_map(|field| field.kind.words()));
    let widen = |(column, kind): (&ByteBuf, &&FieldType)| match kind {
        FieldType::Float => decode(column, |bytes| f64::from(f32::from_le_bytes(bytes)).to_bits()),
        _ => decode(column, |bytes| i64::from(i32::from_le_bytes(bytes)).cast_unsigned()),
    };
    (kinds.len() == columns.len()).then(|| columns.iter().zip(&kinds).map(widen).collect())
}
