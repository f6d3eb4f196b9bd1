//! A compiled model together with its machine code.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use biotope_core::{Error, Location, Result};
use biotope_model_compiler::data::{DataSource, NoData};
use biotope_model_compiler::{Mistake, Model, Target, compile_for_game, compile_with_data};

use crate::sandbox::Code;

/// Which checks the machine code has. Both kinds fail in the same steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Checks {
    /// Only the checks that no later check implies.
    Needed,
    /// All checks, so that a fault is reported where it has arisen.
    All,
}

/// A compiled model. Its machine code is generated when it is first run, and all its runs share
/// that.
pub struct Executable {
    model: Model,
    /// The machine code for each size of the grids. The version with all checks is generated only
    /// after a fault.
    codes: Mutex<HashMap<Target, Result<Code>>>,
}

impl Executable {
    /// Compiles a model's source. An error is located in it.
    pub fn compile(source: &str) -> Result<Arc<Self>> {
        Self::compile_with_data(source, &NoData)
    }

    /// Like [`compile`](Self::compile), for a model that may read data files.
    pub fn compile_with_data(source: &str, files: &dyn DataSource) -> Result<Arc<Self>> {
        let model =
            compile_with_data(source, files).map_err(|mistake| describe(source, &mistake))?;
        Ok(Arc::new(Self { model, codes: Default::default() }))
    }

    /// Like [`compile_with_data`](Self::compile_with_data), for a game, which can then spawn and
    /// despawn agents.
    pub fn compile_for_game(source: &str, files: &dyn DataSource) -> Result<Arc<Self>> {
        let model =
            compile_for_game(source, files).map_err(|mistake| describe(source, &mistake))?;
        Ok(Arc::new(Self { model, codes: Default::default() }))
    }

    /// What the model declares, and its passes.
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn code(&self, checks: Checks, word_strides: Vec<u32>) -> Result<Code> {
        let target = Target {
            is_shared: cfg!(not(target_family = "wasm")),
            keeps_all_checks: checks == Checks::All,
            word_strides,
        };
        let generate = |target: &Target| Code::new(&self.model.program, target);
        let mut codes = self.codes.lock().unwrap_or_else(PoisonError::into_inner);
        codes.entry(target).or_insert_with_key(generate).clone()
    }
}

/// An error that is located at a model's first mistake, and has a line for each further one.
fn describe(source: &str, mistake: &Mistake) -> Error {
    let others = mistake
        .others
        .iter()
        .map(|own| format!("\n{}", locate(source, own.span.clone(), &own.message)));
    located(source, mistake.span.clone(), printable(&mistake.message) + &String::from_iter(others))
}

/// An error about some bytes of a model's source, with their line and column.
pub fn locate(source: &str, span: Range<usize>, message: &str) -> Error {
    located(source, span, printable(message))
}

/// Replaces control characters by spaces: a message may quote any name, and a terminal would act on
/// them.
fn printable(message: &str) -> String {
    message.replace(char::is_control, " ")
}

fn located(source: &str, span: Range<usize>, message: String) -> Error {
    let location = Location::new(source, span);
    let place = format!("line {}, column {}", location.line, location.column);
    Error::input(message).located(location).at(place)
}
