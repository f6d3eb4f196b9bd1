//! A compiled model.

use biotope_engine::CowStr;
use biotope_engine::params::{Spec, Value};

use crate::class::Class;
use crate::code::{Input, Kernel};
use crate::types::{ClassId, Type};

/// The places of the world's size among the parameters.
pub(crate) const WIDTH: usize = 0;
pub(crate) const HEIGHT: usize = 1;

/// What a model declares, apart from its code.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub doc: String,
    pub wraps: bool,
    /// In steps a second, if it is given.
    pub pace: Option<f64>,
    pub params: Vec<Spec>,
    pub presets: Vec<Preset>,
    pub classes: Vec<Class>,
}

#[derive(Debug)]
pub(crate) struct Preset {
    pub name: String,
    pub doc: String,
    pub values: Vec<(CowStr, Value)>,
}

#[derive(Debug, Default)]
pub(crate) struct Model {
    pub source: String,
    pub outline: Outline,
    /// Each of these is in the order of the file.
    pub setups: Vec<Pass>,
    pub steps: Vec<Pass>,
    pub drawings: Vec<Pass>,
    pub metrics: Vec<Metric>,
    /// What is no mistake, but may be an oversight.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Pass {
    pub class: ClassId,
    pub is_in_turn: bool,
    pub kernel: Kernel,
}

#[derive(Debug)]
pub(crate) struct Metric {
    pub name: String,
    pub doc: String,
    /// The name of a plot that it shares with others.
    pub plot: Option<String>,
    pub kind: Type,
    pub kernel: Kernel,
}

impl Model {
    pub fn senses_pointer(&self) -> bool {
        let passes = self.steps.iter().chain(&self.drawings).map(|pass| &pass.kernel);
        let kernels = passes.chain(self.metrics.iter().map(|metric| &metric.kernel));
        kernels
            .flat_map(|kernel| &kernel.inputs)
            .any(|(_, input)| matches!(input, Input::Pointer(_)))
    }
}

/// A class's name as its parameters and its metric have it: `RedFish` is `red_fish`.
pub(crate) fn snake_case(name: &str) -> String {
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
