//! What a model reads from outside its own state.

use biotope_model_compiler::{Class, Literal, Model, Parameter, ParameterKind, Shape};

/// What a step, a metric or a drawing depends on, apart from the state.
#[derive(Debug, Clone, PartialEq)]
pub struct Inputs {
    /// The [word](Self::word) of each parameter, in the order of the model's outline.
    pub parameters: Vec<u64>,
    /// The seed of all random streams.
    pub seed: u64,
    /// The number of steps that have been completed.
    pub step: u64,
    /// The pointer's position in world units, if it is over the world.
    pub pointer: Option<[f64; 2]>,
}

impl Inputs {
    /// The inputs of the first step, with default parameters and the seed 1.
    pub fn defaults(model: &Model) -> Self {
        let parameters = model.outline.parameters.iter().map(|own| Self::word(own, &own.default));
        Self { parameters: parameters.collect(), seed: 1, step: 0, pointer: None }
    }

    /// A parameter's value as the model's code reads it. The value must be one that it allows.
    pub fn word(parameter: &Parameter, value: &Literal) -> u64 {
        let number = value.as_number().unwrap_or(0.0);
        match (&parameter.kind, value) {
            (ParameterKind::Float(_), _) => number.to_bits(),
            (ParameterKind::Choice(options), Literal::Text(text)) => options
                .iter()
                .find(|(option, _)| option == text)
                .map_or(0, |own| own.1.cast_unsigned()),
            (_, &Literal::Bool(truth)) => truth.into(),
            _ => (number as i64).cast_unsigned(),
        }
    }

    /// The world's width and height.
    pub fn world_size(&self) -> [f64; 2] {
        [0, 1].map(|axis| f64::from_bits(self.parameters[axis]))
    }

    /// The columns and rows of a class of cells, or `None` for any other class.
    pub fn grid(&self, class: &Class) -> Option<[usize; 2]> {
        match class.shape {
            Shape::Cells { columns, rows, .. } => {
                Some([columns, rows].map(|index| self.parameters[index] as usize))
            }
            Shape::Agents { .. } | Shape::Links { .. } => None,
        }
    }

    /// How many members a class has at the start.
    pub fn starting_size(&self, class: &Class) -> usize {
        match class.shape {
            Shape::Cells { .. } => self.grid(class).into_iter().flatten().product(),
            Shape::Agents { count } => self.parameters[count] as usize,
            Shape::Links { .. } => 0,
        }
    }
}
