//! What a model declares apart from its code: the result of the stage that resolves names.

use std::ops::RangeInclusive;

use crate::layout::{AGENT_FIELDS, CELL_FIELDS, LINK_FIELDS, POSITION, SOURCE, TARGET, VELOCITY};
use crate::{Field, FieldType};

/// A model's world, parameters, presets and classes.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    /// The model's docstring.
    pub doc: String,
    /// What happens to an agent that crosses the world's edge.
    pub edges: Edges,
    /// The playback speed in steps per second, if the model sets one.
    pub pace: Option<f64>,
    /// The parameters. The first two are the world's width and height.
    pub parameters: Vec<Parameter>,
    /// The presets, in the order of the file.
    pub presets: Vec<Preset>,
    /// The classes, in the order of the file.
    pub classes: Vec<Class>,
    /// The enumerations, in the order of the file.
    pub enums: Vec<Enumeration>,
    /// The model variables, in the order of the file. They are known once the model is linked.
    pub variables: Vec<Variable>,
}

/// A subclass of `Enum` that a model declares.
#[derive(Debug, Clone)]
pub struct Enumeration {
    /// The name in the `class` statement.
    pub name: String,
    /// The names of the enumeration's members. A member's word is that of its name as a text.
    pub members: Vec<String>,
}

/// A variable at the top of a model that is part of its state.
#[derive(Debug, Clone)]
pub struct Variable {
    /// The variable's name and type. The offset is its address.
    pub field: Field,
    /// The source of the expression that gives its first value.
    pub first_value: String,
}

/// What happens to an agent that is outside the world at the end of a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Edges {
    /// The agent comes in at the opposite edge. Distances are measured the shortest way round.
    #[default]
    Wrap,
    /// The agent stops at the edge.
    Stop,
    /// The agent is reflected, and so is its velocity.
    Bounce,
    /// The agent stays outside.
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
    /// The name by which the parameter is set.
    pub name: String,
    /// The parameter's description, in one line.
    pub doc: String,
    /// The parameter's type and the values that it allows.
    pub kind: ParameterKind,
    /// The parameter's default value.
    pub default: Literal,
    /// Whether a change takes effect without a new run.
    pub is_live: bool,
    /// For a size, its unit, which is empty for a count of agents. Otherwise `None`.
    pub size_unit: Option<&'static str>,
    /// Whether `breed` has added this parameter. The genetics plugin then has its description.
    pub is_for_breeding: bool,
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
    /// A choice among these options. The model reads the number that goes with the chosen one.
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
    /// The name by which the preset is chosen.
    pub name: String,
    /// The preset's description, in one line.
    pub doc: String,
    /// The index of each parameter that the preset sets, and the value.
    pub values: Vec<(usize, Literal)>,
}

/// A class of agents, cells or links.
#[derive(Debug, Clone)]
pub struct Class {
    /// The name in the `class` statement.
    pub name: String,
    /// Whether the class has agents, cells or links, and how many.
    pub shape: Shape,
    /// An agent's `position` and `velocity`, or a link's `source` and `target`, and then the
    /// others.
    pub fields: Vec<Field>,
    /// Whether the class's last field is a `heading` that the model has not declared, and that
    /// starts random.
    pub has_own_heading: bool,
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
    /// Members that join two agents, and die with either.
    Links {
        /// Whether a link leads only from its source to its target.
        is_directed: bool,
        /// The source's end and the target's.
        ends: [End; 2],
    },
}

/// The source end or the target end of a class of links.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct End {
    /// The class of the agents at this end.
    pub class: usize,
    /// The offset in their records of the word that leads to their links.
    pub(crate) slot: u32,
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
            Shape::Links { ends, .. } => {
                let end = |name: &str, End { class, .. }, offset| Field {
                    name: name.to_owned(),
                    kind: FieldType::Member { class, may_be_none: false },
                    offset,
                    default: vec![0],
                };
                (vec![end("source", ends[0], SOURCE), end("target", ends[1], TARGET)], LINK_FIELDS)
            }
        };
        Self { name, shape, fields, has_own_heading: false, record_bytes, template: 0 }
    }

    /// Whether the class's members are agents, which move.
    pub fn is_of_agents(&self) -> bool {
        matches!(self.shape, Shape::Agents { .. })
    }

    /// The source and the target, if the class's members are links.
    pub fn ends(&self) -> Option<[End; 2]> {
        if let Shape::Links { ends, .. } = self.shape { Some(ends) } else { None }
    }

    /// Whether the class's members are cells.
    pub fn is_grid(&self) -> bool {
        matches!(self.shape, Shape::Cells { .. })
    }

    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The field `heading`, if the class has one that is an angle.
    pub fn heading(&self) -> Option<&Field> {
        self.field("heading").filter(|field| field.kind == FieldType::Float)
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
