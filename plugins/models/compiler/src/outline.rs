//! What a model declares apart from its code: the result of the stage that resolves names.

use std::ops::RangeInclusive;

use crate::layout::{AGENT_FIELDS, CELL_FIELDS, POSITION, VELOCITY};

/// A model's world, parameters, presets and classes.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    /// The model's docstring.
    pub doc: String,
    /// What happens to an agent that crosses the world's edge.
    pub edges: Edges,
    /// The steps that it plays in a second, if the model says so.
    pub pace: Option<f64>,
    /// The parameters. The first two are the world's width and height.
    pub parameters: Vec<Parameter>,
    /// The presets, in the order of the file.
    pub presets: Vec<Preset>,
    /// The classes, in the order of the file.
    pub classes: Vec<Class>,
}

/// What happens to an agent that is outside the world at the end of a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Edges {
    /// It comes in at the opposite edge. Distances are measured the shortest way round.
    #[default]
    Wrap,
    /// It stops at the edge.
    Stop,
    /// It is reflected, and so is its velocity.
    Bounce,
    /// It stays outside.
    Open,
}

impl Edges {
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("wrap", Self::Wrap),
        ("stop", Self::Stop),
        ("bounce", Self::Bounce),
        ("open", Self::Open),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// A slider, a toggle, a chooser, or a size of the world or of a class.
#[derive(Debug, Clone)]
pub struct Parameter {
    /// The name by which it is set.
    pub name: String,
    /// Its description, in one line.
    pub doc: String,
    /// Its type and the values that it allows.
    pub kind: ParameterKind,
    /// The value that it has unless it is set.
    pub default: Literal,
    /// Whether a change takes effect without a new run.
    pub is_live: bool,
    /// For a size, its unit, which is empty for a count of agents. Otherwise `None`.
    pub size_unit: Option<&'static str>,
}

/// The type of a [`Parameter`], with the values that it allows.
#[derive(Debug, Clone)]
pub enum ParameterKind {
    /// A whole number within these limits.
    Int(RangeInclusive<f64>),
    /// A float within these limits.
    Float(RangeInclusive<f64>),
    /// True or false.
    Bool,
    /// One of these words. The model reads the number that goes with it.
    Choice(Vec<(String, i64)>),
}

/// A value that is written in a declaration.
#[derive(Debug, Clone, PartialEq)]
pub enum Literal {
    /// `True` or `False`.
    Bool(bool),
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// Text in quotes.
    Text(String),
}

impl Literal {
    /// The value of an int or a float.
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(whole) => Some(whole as f64),
            Self::Float(real) => Some(real),
            _ => None,
        }
    }
}

/// A named set of parameter values.
#[derive(Debug, Clone)]
pub struct Preset {
    /// The name by which it is chosen.
    pub name: String,
    /// Its description, in one line.
    pub doc: String,
    /// The index of each parameter that it sets, and the value.
    pub values: Vec<(usize, Literal)>,
}

/// A class of agents or of cells.
#[derive(Debug, Clone)]
pub struct Class {
    /// The name in its `class` statement.
    pub name: String,
    /// Whether it has agents or cells, and how many.
    pub shape: Shape,
    /// The fields that can change: an agent's `position` and `velocity`, and then those declared.
    pub fields: Vec<Field>,
    /// The size of a member's record, in bytes. It is known once the model is linked.
    pub record_bytes: u32,
    /// The address of a record with the default values. It is known once the model is linked.
    pub template: u32,
}

/// The kind of a class's members. The numbers are indices of the parameters that give its size.
#[derive(Debug, Clone, Copy)]
pub enum Shape {
    /// Members that move, are born and die.
    Agents {
        /// The parameter for their number at the start.
        count: usize,
    },
    /// A grid over the world.
    Cells {
        /// The parameter for the number of columns.
        columns: usize,
        /// The parameter for the number of rows.
        rows: usize,
        /// Whether the cells' colours are blended.
        is_smooth: bool,
    },
}

/// A field of a [`Class`].
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    /// The name after the dot.
    pub name: String,
    /// Its type.
    pub kind: FieldType,
    /// The offset of its first word in a record, in bytes.
    pub offset: u32,
    /// The bits of each of its words in a new member.
    pub default: Vec<u64>,
}

/// The type of a [`Field`]. Each number in it takes a word of 8 bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldType {
    /// 0 or 1.
    Bool,
    /// A signed integer.
    Int,
    /// A float.
    Float,
    /// Two floats.
    Vec,
}

impl Field {
    /// The offset of each of its words in a record, in bytes.
    pub fn offsets(&self) -> impl Iterator<Item = u32> + use<> {
        (self.offset..).step_by(8).take(self.default.len())
    }
}

impl Class {
    pub(crate) fn new(name: String, shape: Shape) -> Self {
        let vector = |name: &str, offset| Field {
            name: name.to_owned(),
            kind: FieldType::Vec,
            offset,
            default: vec![0; 2],
        };
        let (fields, record_bytes) = match shape {
            Shape::Agents { .. } => {
                (vec![vector("position", POSITION), vector("velocity", VELOCITY)], AGENT_FIELDS)
            }
            Shape::Cells { .. } => (Vec::new(), CELL_FIELDS),
        };
        Self { name, shape, fields, record_bytes, template: 0 }
    }

    /// Whether its members are cells.
    pub fn is_grid(&self) -> bool {
        matches!(self.shape, Shape::Cells { .. })
    }

    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The fields that the model declares itself.
    pub fn declared_fields(&self) -> &[Field] {
        &self.fields[if self.is_grid() { 0 } else { 2 }..]
    }

    /// The field that has a word at this offset.
    pub(crate) fn field_at(&self, offset: u32) -> Option<&Field> {
        self.fields.iter().find(|field| field.offsets().any(|own| own == offset))
    }
}

/// A text with each run of white space or control characters replaced by one space.
pub fn one_line(text: &str) -> String {
    let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

/// A class's name as its parameters and its metric have it: `RedFish` is `red_fish`.
pub fn snake_case(name: &str) -> String {
    let (mut snake, mut follows_lower) = (String::new(), false);
    for letter in name.chars() {
        if letter.is_uppercase() && follows_lower {
            snake.push('_');
        }
        follows_lower = letter.is_lowercase() || letter.is_numeric();
        snake.extend(letter.to_lowercase());
    }
    snake
}
