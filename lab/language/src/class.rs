//! What a class of agents or cells holds. Each word of a member is in a column of its own.

use biotope_engine::CowStr;

use crate::types::Type;

/// A column's place among those of its class.
pub(crate) type ColumnId = u8;

/// An agent's id, or a cell's place when they are counted row by row.
pub(crate) const ID: ColumnId = 0;
/// Two columns.
pub(crate) const POSITION: ColumnId = 1;
/// Two columns, of agents.
pub(crate) const VELOCITY: ColumnId = 3;
pub(crate) const COLUMN: ColumnId = 3;
pub(crate) const ROW: ColumnId = 4;
/// Within a pass, whether an agent has died; in drawing, a cell's colour. Otherwise zero.
pub(crate) const MARK: ColumnId = 5;
pub(crate) const FIRST_FIELD: ColumnId = 6;

#[derive(Debug)]
pub(crate) struct Class {
    pub name: String,
    pub layout: Layout,
    /// Those that the model declares.
    pub fields: Vec<Field>,
    /// A new member's word in each column.
    pub defaults: Vec<u32>,
}

/// The numbers are places among the model's parameters.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Layout {
    Agents { count: usize },
    Cells { columns: usize, rows: usize, is_smooth: bool },
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Field {
    pub name: CowStr,
    pub kind: Type,
    /// The first of its columns.
    pub column: ColumnId,
}

impl Field {
    pub fn columns(&self) -> std::ops::Range<ColumnId> {
        self.column..self.column + self.kind.words() as ColumnId
    }
}

static AGENT_FIELDS: [Field; 3] = [
    Field { name: CowStr::Borrowed("id"), kind: Type::Int, column: ID },
    Field { name: CowStr::Borrowed("position"), kind: Type::Vec, column: POSITION },
    Field { name: CowStr::Borrowed("velocity"), kind: Type::Vec, column: VELOCITY },
];

static CELL_FIELDS: [Field; 3] = [
    Field { name: CowStr::Borrowed("position"), kind: Type::Vec, column: POSITION },
    Field { name: CowStr::Borrowed("column"), kind: Type::Int, column: COLUMN },
    Field { name: CowStr::Borrowed("row"), kind: Type::Int, column: ROW },
];

impl Class {
    pub fn is_grid(&self) -> bool {
        matches!(self.layout, Layout::Cells { .. })
    }

    /// Those that every agent or every cell has, and then its own.
    pub fn all_fields(&self) -> impl Iterator<Item = &Field> {
        (if self.is_grid() { &CELL_FIELDS } else { &AGENT_FIELDS }).iter().chain(&self.fields)
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.all_fields().find(|field| field.name == name)
    }

    pub fn can_change(&self, field: &Field) -> bool {
        field.column >= if self.is_grid() { FIRST_FIELD } else { POSITION }
    }

    pub fn changing_fields(&self) -> impl Iterator<Item = &Field> {
        self.all_fields().filter(|field| self.can_change(field))
    }

    pub fn field_at(&self, column: ColumnId) -> Option<&Field> {
        self.all_fields().find(|field| field.columns().contains(&column))
    }
}
