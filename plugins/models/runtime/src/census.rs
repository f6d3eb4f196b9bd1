//! A read-only view of a model's state: finds members by their ids in the lab, and formats their
//! names and values.

use biotope_core::canvas::rounded;
use biotope_core::prelude::*;
use biotope_model_compiler::{Class, Model, with_even_tie};

use crate::{Brain, Inputs, Members, State, Value, values_of};

/// The first of the two columns of an agent's position.
pub const POSITION: usize = 0;
/// The first of the two columns of an agent's velocity.
pub(crate) const VELOCITY: usize = 2;

/// The low bits of a cell's id in the lab, which hold its index. The bits above hold its class's
/// index plus 1.
const INDEX_BITS: u32 = 32;

/// The largest coordinate that is shown, in world units. A model's own go far beyond an `f32`.
const MAX_SHOWN: f64 = 1e12;

/// Converts a point of a model to `f32` for display, clamping very large coordinates.
#[inline]
pub fn shown(point: [f64; 2]) -> Vec2 {
    Vec2::from(point.map(|part| part.clamp(-MAX_SHOWN, MAX_SHOWN) as f32))
}

/// The values of the `Vec` field that starts at this column.
pub fn vectors(members: &Members, column: usize) -> impl ExactSizeIterator<Item = Vec2> + Clone {
    members.floats(column).zip(members.floats(column + 1)).map(|(x, y)| shown([x, y]))
}

/// A member, by the index of its class and its own index there.
pub type Place = (usize, usize);

/// A model's state, with what is needed to read it.
pub struct Census<'a> {
    /// The compiled model.
    pub model: &'a Model,
    /// The members and variables of the model.
    pub state: &'a State,
    /// The inputs, which have the sizes of the world and the grids.
    pub inputs: &'a Inputs,
}

impl Census<'_> {
    fn class(&self, number: usize) -> &Class {
        &self.model.outline.classes[number]
    }

    /// The lab's id for an agent's or a link's id, or a cell's index.
    pub fn id_of(&self, class: usize, own: u32) -> Id {
        let tag = if self.class(class).is_grid() { class as u64 + 1 } else { 0 };
        Id(tag << INDEX_BITS | u64::from(own))
    }

    /// The member with this id in the lab.
    pub fn find(&self, id: Id) -> Option<Place> {
        let mut classes =
            (0..self.state.classes.len()).filter(|&class| self.id_of(class, id.0 as u32) == id);
        classes.find_map(|class| self.find_in(class, id.0 as u32))
    }

    /// The member of a class with this id, or the cell with this index.
    pub fn find_in(&self, class: usize, own: u32) -> Option<Place> {
        Some((class, self.state.classes[class].index_of(self.class(class), own)?))
    }

    /// The source of a link, and the shortest way from there to its target.
    pub fn span_of(&self, (class, index): Place) -> Option<(Vec2, Vec2)> {
        let ends = self.class(class).ends()?;
        let [source, target] = [0, 1].map(|end| {
            let id = self.state.classes[class].columns[end][index] as u32 - 1;
            self.find_in(ends[end].class, id).map_or(Vec2::ZERO, |own| self.position_of(own))
        });
        Some((source, target - source))
    }

    /// Where an agent is, or the middle of a cell or a link.
    pub fn position_of(&self, (class, index): Place) -> Vec2 {
        if let Some((source, offset)) = self.span_of((class, index)) {
            return source + offset / 2.0;
        }
        let Some([columns, rows]) = self.inputs.grid(self.class(class)) else {
            let columns = &self.state.classes[class].columns;
            return shown([0, 1].map(|axis| f64::from_bits(columns[POSITION + axis][index])));
        };
        let ([width, height], column, row) =
            (self.inputs.world_size(), index % columns, index / columns);
        shown([
            (column as f64 + 0.5) * width / columns as f64,
            (row as f64 + 0.5) * height / rows as f64,
        ])
    }

    /// The name of the member with this id or index: "Fish 7", or "Patch at column 3, row 4".
    pub fn name_of(&self, class: usize, own: u32) -> String {
        let (name, own) = (&self.class(class).name, own as usize);
        match self.inputs.grid(self.class(class)) {
            Some([columns, _]) => {
                format!("{name} at column {}, row {}", own % columns, own / columns)
            }
            None => format!("{name} {own}"),
        }
    }

    /// Each member's value of the field with this index.
    pub fn values(&self, class: usize, field: usize) -> impl Iterator<Item = Value> {
        let (members, field) = (&self.state.classes[class], &self.class(class).fields[field]);
        values_of(
            &field.kind,
            &members.columns[Members::columns_of(self.class(class), field)],
            members.count,
        )
    }

    /// Formats a value for the inspector: numbers are rounded, and members are named.
    pub fn brief(&self, value: &Value) -> String {
        self.text(value, false)
    }

    /// Formats a value for a table: numbers are exact, and members are their ids.
    pub fn exact(&self, value: &Value) -> String {
        if *value == Value::Nothing { String::new() } else { self.text(value, true) }
    }

    fn text(&self, value: &Value, is_exact: bool) -> String {
        let joined = |items: &[Value], separator: &str| {
            Vec::from_iter(items.iter().map(|item| self.text(item, is_exact))).join(separator)
        };
        match *value {
            Value::Nothing => "None".to_owned(),
            Value::Bool(truth) => if truth { "True" } else { "False" }.to_owned(),
            Value::Int(whole) => whole.to_string(),
            Value::Float(real) if is_exact => with_even_tie(real, real.to_string()),
            Value::Float(real) => rounded(real),
            Value::Vec(parts) => format!("({})", joined(&parts.map(Value::Float), ", ")),
            Value::Text(word) => self.model.program.text(word).unwrap_or_default().to_owned(),
            Value::Member(_, own) if is_exact => own.to_string(),
            Value::Member(class, own) => self.name_of(class, own),
            Value::Tuple(ref items) => format!("({})", joined(items, ", ")),
            Value::List(ref items) => format!("[{}]", joined(items, ", ")),
            Value::Brain(ref words) => match Brain::from_words(words) {
                Some((brain, _)) if is_exact => {
                    let weights = brain.weights().into_iter().map(|own| Value::Float(own.into()));
                    self.text(&Value::List(weights.collect()), true)
                }
                Some((brain, _)) => {
                    let sizes = brain.sizes().into_iter().map(|size| size.to_string());
                    format!("{} neurons", Vec::from_iter(sizes).join(" + "))
                }
                None => "[]".to_owned(),
            },
            Value::Set(ref items) => format!("{{{}}}", joined(items, ", ")),
            Value::Dict(ref entries) => {
                let entry = |entry: &Value| {
                    if let Value::Tuple(pair) = entry { joined(pair, ": ") } else { String::new() }
                };
                format!("{{{}}}", Vec::from_iter(entries.iter().map(entry)).join(", "))
            }
        }
    }
}
